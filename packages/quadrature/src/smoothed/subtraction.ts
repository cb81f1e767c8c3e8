// The terms of a smoothed operator beside its punctured sum: multiples of the density and its derivatives at the target.
import type { Layout } from '@huygens/core';
import { type Complex, complex, plus, times } from '@huygens/numerics';
import type { OwnRows } from '../kress/own-rows.ts';
import { gradedHalves, type Piece } from '../kress/ring.ts';
import { differences, type LocalRule, spectral, type Stencil } from './rules.ts';

/**
 * Where nodes are this much closer than on average, a Dirichlet equation leaves out p1. The rule's error there is far
 * below that elsewhere, and the slope would only magnify the error of the distant part of the sum.
 */
const CROWDED = 1e-3;

/** The logarithmic derivative of the weight from node to node. */
function stretching({ walls }: Layout, { wall, first, count }: Piece, grading: number | undefined): Float64Array {
  const even = Array.from({ length: count }, (_, j) => ({ value: j / count, slope: 1, bend: 0 }));
  const halves = grading ? gradedHalves({ first, count }, grading) : [{ from: 'start' as const, first, maps: even }];
  const rates = halves.flatMap(({ from, maps }) => {
    const { dx, dy, ddx, ddy } = walls[wall].edge.sample(
      Float64Array.from(maps, ({ value }) => value),
      from,
    );
    return maps.map(({ slope, bend }, j) => {
      const ofWall = (dx[j] * ddx[j] + dy[j] * ddy[j]) / (dx[j] * dx[j] + dy[j] * dy[j]);
      return (slope * ofWall + (from === 'start' ? bend : -bend) / slope) / count;
    });
  });
  return Float64Array.from(rates);
}

/** Adds slope × φ' + bend × φ'' at a node. On a graded wall, where φ is flat at both ends, it is reflected. */
function addDerivatives(
  rows: OwnRows,
  { piece, node, stencil, row }: { piece: Piece; node: number; stencil: Stencil; row: Float64Array },
  factors: Record<keyof Stencil, Complex>,
): void {
  const { first, count } = piece;
  const period = rows.ring.grading ? 2 * count : count;
  const folded = (index: number): number => {
    const j = ((index % period) + period) % period;
    return j < count ? j : period - 1 - j;
  };
  const i = node - first;
  const whole = 2 * stencil.slope.length >= period;
  for (const key of ['slope', 'bend'] as const) {
    const [weights, factor] = [stencil[key], factors[key]];
    if (factor.re === 0 && factor.im === 0) continue;
    const add = whole
      ? (j: number, weight: number): void => void (row[j] += weight)
      : (j: number, weight: number): void => rows.add(node, first + j, factor, weight);
    if (whole) row.fill(0);
    for (let m = weights.length; m >= 1; m--) {
      add(folded(i + m), weights[m - 1]);
      add(folded(i - m), key === 'slope' ? -weights[m - 1] : weights[m - 1]);
      if (key === 'bend') add(i, -2 * weights[m - 1]);
    }
    if (whole) rows.addRow(node, piece, factor, row);
  }
}

/**
 * Completes rows that hold the punctured sum. `residuals` has four numbers for each node of the ring. The smoothed
 * operator is the limit from outside, so the jump, which the equation adds by itself, is taken off.
 */
export function subtractPlaneWaves(rows: OwnRows, residuals: Float64Array, layout: Layout, rule?: LocalRule): void {
  const { trace, nodes, ring } = rows;
  for (const piece of ring.pieces) {
    const { wall, count } = piece;
    const targets = rows.targetsOn(piece);
    const [value, derivative] = [trace.value[wall] ?? 0, trace.derivative[wall]];
    const strength = trace.potential.single[wall]!;
    const stencil = rule ? differences(rule.reach) : spectral(ring.grading ? 2 * count : count);
    // Kapur and Rokhlin's rule never uses the integrand's limit. For a value the limit is zero.
    const withLimit = derivative && !rule?.corrections.length && targets.length > 0;
    const stretch = withLimit ? stretching(layout, piece, ring.grading) : undefined;
    const jump = plus(times(0.5, value), times(times(-0.5, strength), derivative ?? 0));
    const row = new Float64Array(count);
    for (const node of targets) {
      const at = 4 * (node - ring.first);
      const weight = nodes.weight[node];
      const crowded = !derivative && weight < (CROWDED * layout.walls[wall].length) / count;
      let slope = crowded ? complex(0) : complex(-residuals[at + 2] / weight, -residuals[at + 3] / weight);
      let bend = complex(0);
      rows.add(node, node, plus(jump, complex(residuals[at], residuals[at + 1])), -1);
      if (stretch) {
        // The limit is (φ_ss + iη κ φ) / 4π.
        bend = times(derivative!, 1 / (4 * Math.PI * weight));
        slope = plus(slope, times(bend, -stretch[node - piece.first]));
        rows.add(node, node, times(derivative!, strength), (-weight * nodes.curvature[node]) / (4 * Math.PI));
      }
      addDerivatives(rows, { piece, node, stencil, row }, { slope, bend });
    }
  }
}

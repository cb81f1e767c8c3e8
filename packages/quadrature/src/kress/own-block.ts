// The diagonal and the hypersingular part of Kress's rule (1991, 1995), and its corrections at corners.
import { RUN, type Sources, type Targets } from '@huygens/core';
import { type Complex, plus, times, type Workspace } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import { finitePart, radiates, singularities } from '../rule/trace.ts';
import type { Defects, NodeDefects } from './defects.ts';
import { fillOffDiagonal, logFactors } from './log-factors.ts';
import type { OwnRows } from './own-rows.ts';
import type { Piece } from './ring.ts';

/** What turns the trapezoidal rule for 1/(2π s²) into the multiplier -|m|/2, m places from the diagonal, at unit spacing. */
const poleFactors = memoized((count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, m) => {
    const sine = count * Math.sin((Math.PI * Math.min(m, count - m)) / count);
    return m === 0 ? 0 : (m % 2 === 1 ? Math.PI : -Math.PI) / (2 * sine * sine);
  }),
);

/**
 * Row i of the pole's corrections, which sum to zero. On a graded wall a density is flat at both ends, so it is
 * continued by reflection, and the wall needs nothing from its neighbours.
 */
function poleRow({ count }: Piece, graded: boolean, i: number, weight: number, row: Float64Array): void {
  const factors = poleFactors(graded ? 2 * count : count);
  const slowness = 1 / weight;
  let sum = 0;
  if (graded)
    for (let j = 0; j < count; j++) sum += row[j] = slowness * (factors[Math.abs(i - j)] + factors[i + j + 1]);
  else for (let j = 0; j < count; j++) sum += row[j] = slowness * factors[Math.abs(i - j)];
  row[i] -= sum;
}

/** Adds the limits of the split kernel on the diagonal, and the corrections for its pole. */
function addSingularities(rows: OwnRows): void {
  const { trace, nodes, ring } = rows;
  const singularityAt = singularities(trace, nodes);
  const central = logFactors(ring.count)[0];
  const row = new Float64Array(ring.count);
  for (const piece of ring.pieces) {
    if (!radiates(trace.potential, piece.wall)) continue;
    for (const node of rows.targetsOn(piece)) {
      const singularity = singularityAt(node);
      const { pole, log } = singularity;
      const logSpeed = Math.log((nodes.weight[node] * ring.count) / (2 * Math.PI));
      const limit = plus(finitePart(singularity, nodes.curvature[node]), times(log, central + logSpeed));
      rows.add(node, node, limit, nodes.weight[node]);
      if (pole.re === 0 && pole.im === 0) continue;
      poleRow(piece, Boolean(ring.grading), node - piece.first, nodes.weight[node], row);
      rows.addRow(node, piece, pole, row);
    }
  }
}

/** Of the ring's nodes that carry a dipole, the nearest to one node. */
function nearestDipole({ trace, nodes }: OwnRows, { nearest }: NodeDefects, node: number): number {
  if (trace.potential.double[nodes.wall[node]]) return node;
  const gap = (axis: number, other: number): number =>
    nodes.position[axis][other] - nodes.position[axis][node] + (nodes.residue[axis][other] - nodes.residue[axis][node]);
  const distance = (other: number): number => Math.hypot(gap(0, other), gap(1, other));
  return nearest
    .filter((other) => trace.potential.double[nodes.wall[other]])
    .reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

function product(left: Complex | undefined, right: Complex | undefined): Complex | undefined {
  return left && right && times(left, right);
}

/**
 * Makes the leading part of D and D' exact for a density that is constant on each wall (Domínguez, Lyon and Turc 2016,
 * for D on a whole curve). The D' of a family's kernels has no leading part that is known here.
 */
function addDefects(rows: OwnRows, defects: Defects): void {
  const { value, derivative, potential } = rows.trace;
  const { pieces, grading } = rows.ring;
  for (const own of pieces) {
    const targets = rows.targetsOn(own);
    for (const [column, { wall }] of pieces.entries()) {
      const hypersingular = potential.kernel.member ? undefined : product(derivative[own.wall], potential.double[wall]);
      const double = grading && product(value[own.wall], potential.double[wall]);
      for (const node of (hypersingular ?? double) ? targets : []) {
        const missed = defects.at(node, potential.kernel.tensor);
        // The ends of neighbouring walls give D' large terms that cancel, and so must meet in one entry.
        if (hypersingular)
          rows.add(node, nearestDipole(rows, missed, node), hypersingular, missed.hypersingular[column]);
        if (double) rows.add(node, missed.nearest[column], double, defects.ofDouble(potential.kernel, node, column));
      }
    }
  }
}

/** Writes what the trapezoidal rule lacks of a smooth kernel: its limit on the diagonal. Each run is one such entry. */
export function fillDiagonal({
  trace,
  nodes,
  runs,
  out,
  complex,
}: Pick<OwnRows, 'trace' | 'nodes' | 'out' | 'complex'> & { runs: readonly number[] }): void {
  const singularityAt = singularities(trace, nodes);
  for (let at = 0; at < runs.length; at += RUN) {
    const [node, entry] = [runs[at], runs[at + 3]];
    const { re, im } = times(finitePart(singularityAt(node), nodes.curvature[node]), nodes.weight[node]);
    out[complex ? 2 * entry : entry] = re;
    if (complex) out[2 * entry + 1] = im;
  }
}

/** Writes the entries between the nodes of one ring. */
export function fillOwnBlock(
  rows: OwnRows,
  sides: { targets: Targets; sources: Sources },
  defects: Defects,
  workspace: Workspace,
): void {
  fillOffDiagonal(rows, sides, rows.trace.potential.kernel.wavenumber.im, workspace);
  addSingularities(rows);
  addDefects(rows, defects);
}

// Crouzeix–Raviart elements have one value on a facet and no derivative along a cut. Differences between facets stand in.
import type { Axes, Values } from '@huygens/core';
import { sparseFromTriplets, type SparseMatrix, type Workspace } from '@huygens/numerics';
import { cornersOf, valueAt } from './cells.ts';
import type { Border } from './slot.ts';

/** Two facets that meet, in either order: the size of what they share, and the step between their centres. */
interface Joint {
  readonly from: number;
  readonly to: number;
  readonly size: number;
  readonly step: readonly number[];
}

function jointsOf({ cells, piece: { cut }, sides }: Border): Joint[] {
  const ends = new Map<string, number[]>();
  const joints: Joint[] = [];
  for (const [from, side] of sides.entries()) {
    if (side === 0) continue;
    const beyond = cornersOf(cells, cut.outside[from]);
    const vertices = cornersOf(cells, cut.inside[from]).filter((vertex) => beyond.includes(vertex));
    for (const omitted of vertices) {
      const end = vertices.filter((vertex) => vertex !== omitted).sort();
      const size =
        end.length === 1 ? 1 : Math.hypot(...cells.vertices.position.map((axis) => axis[end[0]] - axis[end[1]]));
      const met = ends.get(String(end)) ?? [];
      for (const to of met) {
        const step = cut.centres.position.map((axis) => axis[to] - axis[from]);
        joints.push({ from, to, size, step }, { from: to, to: from, size, step: step.map((along) => -along) });
      }
      ends.set(String(end), [...met, from]);
    }
  }
  return joints;
}

/** Row `from` gets factor × (u(to) - u(from)) for each joint. */
function ofDifferences(
  border: Border,
  complex: boolean,
  factorOf: (joint: Joint) => number[],
  workspace: Workspace,
): SparseMatrix {
  const { unknowns, cut } = border.piece;
  const joints = jointsOf(border);
  return sparseFromTriplets(workspace, {
    rows: unknowns.length,
    columns: unknowns.length,
    complex,
    row: joints.flatMap(({ from }) => [cut.unknowns[from], cut.unknowns[from]]),
    column: joints.flatMap(({ from, to }) => [cut.unknowns[to], cut.unknowns[from]]),
    values: joints.map(factorOf).flatMap((factor) => [...factor, ...factor.map((part) => -part)]),
  });
}

/** The cut's `stiffness` and `transport`, for any element. */
export function alongCut(border: Border): Pick<Border['piece']['cut'], 'stiffness' | 'transport'> {
  if (border.piece.cut.perFacet > 1) return border.piece.cut;
  return {
    stiffness(weight: Values, workspace) {
      const factorOf = ({ from, to, size, step }: Joint): number[] => {
        const [a, b, scale] = [valueAt(weight, from), valueAt(weight, to), -size / (2 * Math.hypot(...step))];
        return weight.im ? [scale * (a.re + b.re), scale * (a.im + b.im)] : [scale * (a.re + b.re)];
      };
      return ofDifferences(border, weight.im !== undefined, factorOf, workspace);
    },
    transport(direction: Axes, workspace) {
      const factorOf = ({ from, size, step }: Joint): number[] => [
        (size * step.reduce((sum, along, axis) => sum + along * direction[axis][from], 0)) / (2 * Math.hypot(...step)),
      ];
      return ofDifferences(border, false, factorOf, workspace);
    },
  };
}

// Among many small bodies, most neighbours are reached more cheaply by the trapezoidal rule on a finer ring than by panels.
import type { Layout, Nodes, Trace } from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { gemm, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import { pointsOnWall } from '../rule/nodes.ts';
import { sidesOf } from '../rule/trace.ts';
import { writeInterpolation } from './fourier.ts';
import type { Ring } from './ring.ts';

const FACTORS = [2, 4, 8, 16];
/** The matrices that interpolate to the finer rings are kept, so those must be small. */
const MOST_FINE_NODES = 512;

function fractionsOf(count: number): Float64Array {
  return new Float64Array(count).map((_, j) => j / count);
}

const interpolation = memoized((count: number, fine: number): Float64Array => {
  const matrix = new Float64Array(fine * count);
  writeInterpolation(count, fractionsOf(fine), matrix);
  return matrix;
});

/** The least distance of a target from a node, in the spacing of that node. */
function clearance({ position: [x, y], weight, count }: Nodes, { position: [targetX, targetY] }: Nodes): number {
  let least = Infinity;
  for (let i = 0; i < targetX.length; i++)
    for (let j = 0; j < count; j++)
      least = Math.min(least, ((targetX[i] - x[j]) ** 2 + (targetY[i] - y[j]) ** 2) / weight[j] ** 2);
  return Math.sqrt(least);
}

/** The coarsest finer ring that has no target within `reach` of its spacings, if there is a small one. */
export function upsampledFor({ walls }: Layout, ring: Ring, targets: Nodes, reach: number): Nodes | undefined {
  const [{ wall }] = ring.pieces;
  let least = 0;
  for (const count of ring.grading ? [] : FACTORS.map((factor) => factor * ring.count)) {
    if (count < least || count > MOST_FINE_NODES) continue;
    const nodes = pointsOnWall(walls[wall], fractionsOf(count), 'start');
    for (let j = 0; j < count; j++) nodes.weight[j] /= count;
    nodes.wall.fill(wall);
    least = (count * reach) / clearance(nodes, targets);
    if (count >= least) return nodes;
  }
  return undefined;
}

/** The entries of a trace from a ring of `count` nodes to the targets, through its finer ring. */
export function upsampledRows(
  trace: Trace,
  { fine, count, targets }: { fine: Nodes; count: number; targets: Nodes },
  complex: boolean,
  workspace: Workspace,
): Matrix {
  const rows = zeroMatrix(workspace, targets.count, count, complex);
  workspace.scoped((scratch) => {
    const wide = zeroMatrix(scratch, targets.count, fine.count, complex);
    const sides = { targets: sidesOf(trace, targets).targets, sources: sidesOf(trace, fine).sources };
    trace.potential.kernel.fill({ ...sides, runs: runsOfMatrix(wide), out: wide.data, complex }, scratch);
    const data = scratch.copy(interpolation(count, fine.count));
    gemm(scratch, wide, { rows: fine.count, columns: count, stride: count, complex: false, data }, rows);
  });
  return rows;
}

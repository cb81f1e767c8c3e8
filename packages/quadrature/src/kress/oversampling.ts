// Across a sharp corner the opposite side lies closer than the next node, and the trapezoidal rule needs finer steps
// than the density does. The rule is then applied to the density's interpolant on a finer ring.
import { type BoundarySystem, type Context, type Layout, RUN } from '@huygens/core';
import { gemm, type Matrix, subMatrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { radiates } from '../rule/trace.ts';
import { sigmoidMap } from './grading.ts';
import { OwnRows } from './own-rows.ts';
import { buildRings, type Piece, type Ring, type Rings } from './ring.ts';

const ENTRIES_AT_ONCE = 2 ** 20;
export const MOST_UPSAMPLING = 199;

/** The least angle between two walls at any vertex, on whichever side; π if there is none. */
function sharpestAngle({ vertices, walls }: Layout): number {
  let least = Math.PI;
  for (const { ends } of vertices) {
    const directions = ends.map(({ wall, end }) => {
      const { dx, dy } = walls[wall].edge.sample(Float64Array.of(0), end);
      return end === 'start' ? Math.atan2(dy[0], dx[0]) : Math.atan2(-dy[0], -dx[0]);
    });
    directions.forEach((left, index) => {
      for (const right of directions.slice(0, index))
        least = Math.min(least, Math.abs(left - right), 2 * Math.PI - Math.abs(left - right));
    });
  }
  return least;
}

/** The odd factor that puts about six steps of the finer ring across the sharpest corner for each step along it. */
export function upsamplingFor(layout: Layout): number {
  if (layout.vertices.length === 0) return 1;
  return Math.min(MOST_UPSAMPLING, Math.max(3, 2 * Math.round(3 / sharpestAngle(layout) - 0.42) + 1));
}

/** The cosine interpolant of a piece's density at `factor` times as many nodes. A flux is interpolated weighted. */
function finer(count: number, factor: number, fluxGrading: number | undefined, workspace: Workspace): Matrix {
  const fine = factor * count;
  const cardinal = Float64Array.from({ length: 2 * fine }, (_, step) =>
    step === 0
      ? 1
      : Math.sin((Math.PI * (step % (2 * factor))) / factor) / (2 * count * Math.tan((Math.PI * step) / (2 * fine))),
  );
  const slopes = Float64Array.from({ length: fine }, (_, i) =>
    fluxGrading ? sigmoidMap(Math.min(i + 0.5, fine - i - 0.5) / fine, fluxGrading).slope : 1,
  );
  const matrix = zeroMatrix(workspace, fine, count, false);
  for (let i = 0; i < fine; i++) {
    for (let j = 0, own = factor >> 1; j < count; j++, own += factor)
      matrix.data[i * count + j] = ((cardinal[Math.abs(i - own)] + cardinal[i + own + 1]) * slopes[own]) / slopes[i];
  }
  return matrix;
}

/** A graded ring with `factor` times as many nodes. The factor is odd, so that it has all the nodes of the first. */
export function finerRing(layout: Layout, { pieces, grading }: Ring, factor: number): Rings {
  const counts: number[] = [];
  for (const { wall, count } of pieces) counts[wall] = factor * count;
  return buildRings(layout, [{ walls: pieces.map(({ wall }) => wall), grading }], counts);
}

/** Fills whole rows of a graded ring from the same rows of its finer ring, which `fill` writes. */
export async function fillOversampled(
  rows: OwnRows,
  {
    fine: { rings, nodes },
    system,
    fill,
  }: { fine: Rings; system: BoundarySystem; fill: (rows: OwnRows, context: Context) => Promise<void> | void },
  context: Context,
): Promise<void> {
  const { trace, ring, complex } = rows;
  const factor = nodes.count / ring.count;
  const width = widthOf(complex);
  const { scaling } = system.densities[trace.potential.density];
  const sources = ring.pieces.filter(({ wall }) => radiates(trace.potential, wall));
  const fineFirst = ({ first }: Piece): number => factor * (first - ring.first);
  const targets = rows.targetsOn(ring);
  const step = Math.ceil(ENTRIES_AT_ONCE / nodes.count);
  await context.workspace.scoped(async (outer) => {
    const interpolations = sources.map(({ wall, count }) =>
      finer(count, factor, scaling[wall] === 'flux' ? ring.grading : undefined, outer),
    );
    for (let done = 0; done < targets.length; done += step) {
      const some = targets.slice(done, done + step);
      const runs = new Int32Array(RUN * some.length * sources.length);
      for (let row = 0, at = 0; row < some.length; row++) {
        for (const piece of sources) {
          runs[at] = factor * (some[row] - ring.first) + (factor >> 1);
          runs[at + 1] = fineFirst(piece);
          runs[at + 2] = factor * piece.count;
          runs[at + 3] = row * nodes.count + fineFirst(piece);
          at += RUN;
        }
      }
      await outer.scoped(async (workspace) => {
        const wide = zeroMatrix(workspace, some.length, nodes.count, complex);
        await fill(new OwnRows(trace, nodes, rings[0], runs, wide.data, complex), {
          ...context,
          workspace,
        });
        sources.forEach((piece, index) => {
          const block = zeroMatrix(workspace, some.length, piece.count, complex);
          gemm(
            workspace,
            subMatrix(wide, 0, fineFirst(piece), some.length, factor * piece.count),
            interpolations[index],
            block,
          );
          const length = width * piece.count;
          some.forEach((target, row) =>
            rows.out.set(
              block.data.subarray(row * length, (row + 1) * length),
              width * rows.entry(target, piece.first),
            ),
          );
        });
      });
      await context.checkpoint('integrating along curves', done / targets.length);
    }
  });
}

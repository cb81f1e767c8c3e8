// From the error that each cell shows to a finer mesh.
import type { Layout, Mesh } from '@huygens/core';
import { indicesWhere } from '@huygens/numerics/internal';
import { bisectMesh } from '../mesh/bisect.ts';
import { ballsOf, distanceTo } from './boxes.ts';

/** A cell is bisected once its squared error is this many times that of a mesh on which all are equal. */
const SLACK = 6;
/** Keeping the mesh conforming adds neighbours to the cells that are marked. */
const CLOSURE = 2;
const MOST_BISECTIONS = { cell: 4, vertex: 16 };
/** A vertex whose cells hold this share of the squared error is taken for a singularity, as every corner may be. */
const SINGULAR_SHARE = 0.05;
/** No cell gets smaller than this share of its coordinates. */
const SMALLEST = 1e-11;

/** How often to bisect each cell, and the cells at each singular vertex. */
export interface Marking {
  readonly depths: Float64Array;
  readonly foci: ReadonlyMap<number, number>;
  /** By what factors the squared error should fall, and the cells grow in number. */
  readonly gain: number;
  readonly growth: number;
}

/** In the plane, the error at a corner falls only as √h or so, and the cells there are halved many times over. */
function fociOf(mesh: Mesh, { vertices }: Layout, errors: Float64Array, level: number): Map<number, number> {
  const foci = new Map<number, number>();
  if (mesh.shape !== 'triangle') return foci;
  const [x, y] = mesh.vertices.position;
  const patches = new Float64Array(x.length);
  mesh.corners.forEach((vertex, at) => (patches[vertex] += errors[Math.floor(at / 3)]));
  const total = errors.reduce((a, b) => a + b);
  const corners = new Set(vertices.map(({ at }) => at.join()));
  errors.forEach((error, cell) => {
    if (error <= level) return;
    const own = [...mesh.corners.subarray(3 * cell, 3 * cell + 3)];
    const corner = own.find((vertex) => corners.has([x[vertex], y[vertex]].join()));
    const vertex = corner ?? own.reduce((a, b) => (patches[b] > patches[a] ? b : a));
    if (corner === undefined && patches[vertex] < SINGULAR_SHARE * total) return;
    foci.set(vertex, Math.min(MOST_BISECTIONS.vertex, Math.ceil(1.5 * Math.log2(patches[vertex] / level))));
  });
  return foci;
}

/**
 * Aims for equal errors, as far as cells that grow in number by `budget` allow. A bisection divides the squared error of
 * a cell by 2^(1 + 2p/d), if the field is smooth.
 */
export function markingOf(mesh: Mesh, layout: Layout, errors: Float64Array, order: number, budget: number): Marking {
  const rate = 1 + (2 * order) / layout.dimension;
  const even = (errors.reduce((sum, error) => sum + error ** (1 / rate), 0) / errors.length) ** rate;
  for (let level = SLACK * even; ; level *= 2) {
    const depths = errors.map((error) =>
      error > level ? Math.min(MOST_BISECTIONS.cell, Math.ceil(Math.log2(error / level) / rate)) : 0,
    );
    const growth = depths.reduce((sum, depth) => sum + 1 + CLOSURE * (2 ** depth - 1), 0) / depths.length;
    if (growth > budget) continue;
    const before = errors.reduce((a, b) => a + b);
    const after = errors.reduce((sum, error, cell) => sum + error * 2 ** ((1 - rate) * depths[cell]), 0);
    return { depths, foci: fociOf(mesh, layout, errors, level), gain: before / after || 1, growth };
  }
}

/** The cells within a few of their own radii of some places. */
export function cellsRound(mesh: Mesh, places: readonly (readonly number[])[], radii: number): Int32Array {
  if (places.length === 0) return new Int32Array(0);
  const balls = ballsOf(mesh);
  return indicesWhere(mesh.count, (cell) =>
    places.some((at) => distanceTo(at, balls, cell) < radii * balls.radius[cell]),
  );
}

function isDivisible({ corners, vertices }: Mesh, first: number): boolean {
  const [a, b] = [corners[first], corners[first + 1]];
  const [apart, away] = [vertices.position.map((own) => own[a] - own[b]), vertices.position.map((own) => own[a])];
  return Math.hypot(...apart) > SMALLEST * Math.hypot(...away);
}

/** Bisects every cell `base` times, and as the marking says beyond that. */
export function refined(start: Mesh, { walls }: Layout, marking: Pick<Marking, 'depths' | 'foci'>, base: number): Mesh {
  const perCell = start.corners.length / start.count;
  let [mesh, depths] = [start, marking.depths.map((depth) => depth + base)];
  const bisect = (wanted: (cell: number) => boolean): boolean => {
    const { count, region } = mesh;
    const marked = indicesWhere(count, (cell) => wanted(cell) && isDivisible(mesh, perCell * cell));
    if (marked.length === 0) return false;
    // Children inherit their region, so numbering the cells there tells each its parent.
    const finer = bisectMesh({ ...mesh, region: region.map((_, cell) => cell) }, marked, walls);
    const children = new Float64Array(count);
    for (const parent of finer.region) children[parent]++;
    const before = depths;
    depths = new Float64Array(finer.count).map(
      (_, cell) => before[finer.region[cell]] - Math.log2(children[finer.region[cell]]),
    );
    mesh = { ...finer, region: finer.region.map((parent) => region[parent]) };
    return true;
  };
  // Each round costs a pass over the mesh, so the many rounds at corners come while it is small.
  const rounds = new Uint8Array(start.vertices.count);
  for (const [vertex, count] of marking.foci) rounds[vertex] = count + base;
  const isDue = (cell: number, round: number): boolean =>
    [0, 1, 2].some((i) => rounds[mesh.corners[3 * cell + i]] > round);
  for (let round = 0; marking.foci.size > 0 && bisect((cell) => isDue(cell, round)); round++);
  while (bisect((cell) => depths[cell] > 0.5));
  return mesh;
}

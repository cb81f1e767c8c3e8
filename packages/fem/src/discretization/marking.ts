// From the error that each cell shows to a finer mesh.
import type { Layout, Mesh } from '@huygens/core';
import { bisectMesh } from '../mesh/bisect.ts';
import { ballsOf, indicesWhere } from './boxes.ts';

/** A cell is bisected once its squared error is this many times that of a mesh on which all are equal. */
const SLACK = 6;
const MOST_BISECTIONS = { cell: 4, vertex: 24 };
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
    if (error < SLACK * level) return;
    const own = [...mesh.corners.subarray(3 * cell, 3 * cell + 3)];
    const corner = own.find((vertex) => corners.has([x[vertex], y[vertex]].join()));
    const vertex = corner ?? own.reduce((a, b) => (patches[b] > patches[a] ? b : a));
    if (corner === undefined && patches[vertex] < SINGULAR_SHARE * total) return;
    foci.set(vertex, Math.min(MOST_BISECTIONS.vertex, Math.ceil(2 * Math.log2(patches[vertex] / (SLACK * level)))));
  });
  return foci;
}

/** Aims for equal errors. A bisection divides the squared error of a cell by 2^(1 + 2p/d), if the field is smooth. */
export function markingOf(mesh: Mesh, layout: Layout, errors: Float64Array, order: number): Marking {
  const rate = 1 + (2 * order) / layout.dimension;
  const level = (errors.reduce((sum, error) => sum + error ** (1 / rate), 0) / errors.length) ** rate;
  const depths = errors.map((error) =>
    error > SLACK * level ? Math.min(MOST_BISECTIONS.cell, Math.ceil(Math.log2(error / (SLACK * level)) / rate)) : 0,
  );
  const before = errors.reduce((a, b) => a + b);
  const after = errors.reduce((sum, error, cell) => sum + error * 2 ** ((1 - rate) * depths[cell]), 0);
  const growth = depths.reduce((sum, depth) => sum + 2 ** depth, 0) / depths.length;
  return {
    depths,
    foci: level > 0 ? fociOf(mesh, layout, errors, level) : new Map(),
    gain: before / after || 1,
    growth,
  };
}

/** Bisects every cell `base` times, and as the marking says beyond that. */
export function refined(start: Mesh, { walls }: Layout, marking: Pick<Marking, 'depths' | 'foci'>, base: number): Mesh {
  const foci = new Map([...marking.foci].map(([vertex, rounds]) => [vertex, rounds + base]));
  let [mesh, depths] = [start, marking.depths.map((depth) => depth + base)];
  for (let round = 0; ; round++) {
    const { corners, count, region } = mesh;
    const perCell = corners.length / count;
    const active = new Uint8Array(mesh.vertices.count);
    for (const [vertex, rounds] of foci) active[vertex] = Number(round < rounds);
    const wanted = Uint8Array.from(depths, (depth) => Number(depth > 0.5));
    corners.forEach((vertex, at) => (wanted[Math.floor(at / perCell)] |= active[vertex]));
    const { position, radius } = ballsOf(mesh);
    const marked = indicesWhere(
      count,
      (cell) => wanted[cell] > 0 && position.every((own) => radius[cell] > SMALLEST * Math.abs(own[cell])),
    );
    if (marked.length === 0) return mesh;
    // Children inherit their region, so numbering the cells there tells each its parent.
    const finer = bisectMesh({ ...mesh, region: region.map((_, cell) => cell) }, marked, walls);
    const children = new Float64Array(count);
    for (const parent of finer.region) children[parent]++;
    const before = depths;
    depths = Float64Array.from(finer.region, (parent) => before[parent] - Math.log2(children[parent]));
    mesh = { ...finer, region: finer.region.map((parent) => region[parent]) };
  }
}

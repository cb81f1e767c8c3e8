// From a draft to a mesh: slits are opened, and vertices and cells are numbered along a Z-order curve.
import type { Bounds, Facets, Mesh } from '@huygens/core';
import type { Draft } from './draft.ts';
import { next, previous } from './triangulation.ts';

/** Gives the cells on the right of each slit their own vertices, save at its tips. */
function openSlits(draft: Draft): void {
  const { corner, twin, bond, bonded } = draft;
  draft.segments.forEach(({ track, to }, index) => {
    if (!draft.tracks[track].slit) return;
    const fan = [bonded[2 * index + 1]];
    let last = previous(fan[0]);
    for (; bond[last] < 0; last = previous(twin[last])) fan.push(twin[last]);
    if (bond[last] >> 1 === index) return;
    const copy = draft.addVertex(draft.x[to], draft.y[to]);
    for (const edge of fan) corner[edge] = copy;
  });
}

/** The items with keys from 0 up to `limit`, in the order of those keys. Items with a key of -1 are left out. */
function sortedBy(keys: Int32Array, limit: number): Int32Array {
  const start = new Int32Array(limit + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let key = 0; key < limit; key++) start[key + 1] += start[key];
  const order = new Int32Array(start[limit]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) order[start[keys[i]]++] = i;
  return order;
}

function vertexOrder({ x, y, corner, region }: Draft, { min, max }: Bounds): Int32Array {
  const bits = Math.min(12, Math.ceil(Math.log2(x.length) / 2));
  const scale = (2 ** bits - 1) / Math.max(max[0] - min[0], max[1] - min[1]);
  const spread = new Int32Array(2 ** bits);
  for (let i = 1; i < spread.length; i++) spread[i] = (spread[i >> 1] << 2) | (i & 1);
  const keys = new Int32Array(x.length).fill(-1);
  for (let edge = 0; edge < corner.length; edge++) {
    const vertex = corner[edge];
    if (keys[vertex] >= 0 || region[(edge / 3) | 0] < 0) continue;
    keys[vertex] = spread[((x[vertex] - min[0]) * scale) | 0] | (spread[((y[vertex] - min[1]) * scale) | 0] << 1);
  }
  return sortedBy(keys, 4 ** bits);
}

function facetsOf({ corner, bonded, segments, tracks }: Draft, numbers: Int32Array): Facets {
  const [corners, sides, parameter]: number[][] = [[], [], []];
  bonded.forEach((edge, bond) => {
    const { track, start, end } = segments[bond >> 1];
    const { side, slit } = tracks[track];
    const against = (bond & 1) === 1;
    if (edge < 0 || side === undefined || (against && !slit && bonded[bond - 1] >= 0)) return;
    corners.push(numbers[corner[against ? next(edge) : edge]], numbers[corner[against ? edge : next(edge)]]);
    sides.push(side);
    parameter.push(side < 0 ? 0 : start, side < 0 ? 0 : end);
  });
  return {
    count: sides.length,
    corners: Int32Array.from(corners),
    side: Int32Array.from(sides),
    parameter: Float64Array.from(parameter),
  };
}

export function meshOf(draft: Draft, bounds: Bounds): Mesh {
  openSlits(draft);
  const { corner } = draft;
  const vertices = vertexOrder(draft, bounds);
  const numbers = new Int32Array(draft.x.length);
  const position = [new Float64Array(vertices.length), new Float64Array(vertices.length)];
  for (let i = 0; i < vertices.length; i++) {
    numbers[vertices[i]] = i;
    position[0][i] = draft.x[vertices[i]];
    position[1][i] = draft.y[vertices[i]];
  }
  const keys = new Int32Array(draft.region.length);
  for (let i = 0; i < keys.length; i++) {
    const least = Math.min(numbers[corner[3 * i]], numbers[corner[3 * i + 1]], numbers[corner[3 * i + 2]]);
    keys[i] = draft.region[i] < 0 ? -1 : least;
  }
  const cells = sortedBy(keys, vertices.length);
  const corners = new Int32Array(3 * cells.length);
  const region = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    region[i] = draft.region[cells[i]];
    for (let k = 0; k < 3; k++) corners[3 * i + k] = numbers[corner[3 * cells[i] + k]];
  }
  return {
    shape: 'triangle',
    vertices: { count: vertices.length, position },
    count: cells.length,
    corners,
    region,
    facets: facetsOf(draft, numbers),
  };
}

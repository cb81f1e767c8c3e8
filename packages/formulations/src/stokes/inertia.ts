// The centroid of a shape, and the moments of its outline.
import { diameterOf, type Edge, type Layout, type Loop } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';

const ORDER = 24;
const MOST_PARTS = 2 ** 10;
const ACCURACY = 1e-13;

export interface Inertia {
  readonly length: number;
  /** The points below are offsets from this one, so that they keep their digits far from the origin. */
  readonly origin: readonly number[];
  /** Of the area; for an open arc, of the curve. */
  readonly centroid: readonly number[];
  /** The mean point of the outline, and the root mean square distance of the outline from it. */
  readonly middle: readonly number[];
  readonly radius: number;
}

/** ∫ 1, x, y and x² + y² ds, then ∫ 1, x and y over the fan from the origin, in units of `size`. */
function momentsOn(edge: Edge, origin: readonly number[], size: number, parts: number): number[] {
  const { nodes, weights } = gaussLegendre(ORDER);
  const ends = [0, ...(edge.breaks ?? []), 1];
  const count = (ends.length - 1) * parts * ORDER;
  const [t, weight] = [new Float64Array(count), new Float64Array(count)];
  for (let at = 0; at < count; at++) {
    const [interval, part] = [Math.floor(at / (parts * ORDER)), Math.floor(at / ORDER) % parts];
    const width = (ends[interval + 1] - ends[interval]) / parts;
    t[at] = ends[interval] + width * (part + (1 + nodes[at % ORDER]) / 2);
    weight[at] = (width * weights[at % ORDER]) / (2 * size);
  }
  const samples = edge.sample(t, 'start');
  const moments = new Array<number>(7).fill(0);
  for (let at = 0; at < count; at++) {
    const x = (edge.start[0] - origin[0] + samples.x[at]) / size;
    const y = (edge.start[1] - origin[1] + samples.y[at]) / size;
    const length = weight[at] * Math.hypot(samples.dx[at], samples.dy[at]);
    const area = (weight[at] * (x * samples.dy[at] - y * samples.dx[at])) / 2;
    moments[0] += length;
    moments[1] += length * x;
    moments[2] += length * y;
    moments[3] += length * (x * x + y * y);
    moments[4] += area;
    moments[5] += (2 / 3) * area * x;
    moments[6] += (2 / 3) * area * y;
  }
  return moments;
}

function settledMoments(edge: Edge, origin: readonly number[], size: number): number[] {
  let moments = momentsOn(edge, origin, size, 1);
  for (let parts = 2; parts * (1 + (edge.breaks?.length ?? 0)) <= MOST_PARTS; parts *= 2) {
    const coarse = moments;
    moments = momentsOn(edge, origin, size, parts);
    if (moments.every((moment, index) => Math.abs(moment - coarse[index]) < ACCURACY)) break;
  }
  return moments;
}

export function inertiaOf({ walls }: Layout, loop: Loop): Inertia {
  const origin = walls[loop.walls[0]].edge.start;
  const size = diameterOf(loop.bounds);
  const [length, x, y, square, area, areaX, areaY] = loop.walls
    .map((wall) => settledMoments(walls[wall].edge, origin, size))
    .reduce((sum, moments) => sum.map((moment, index) => moment + moments[index]));
  const middle = [(size * x) / length, (size * y) / length];
  return {
    length: size * length,
    origin,
    centroid: loop.closed ? [(size * areaX) / area, (size * areaY) / area] : middle,
    middle,
    radius: size * Math.sqrt(square / length - (x * x + y * y) / length ** 2),
  };
}

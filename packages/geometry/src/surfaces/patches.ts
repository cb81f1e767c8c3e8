// Pieces as the patches of the contract, with their folds, borders and tips.
import type { Patch, PatchSamples } from '@huygens/core';
import { cross, dot } from '../shapes/motion.ts';
import { angleBetween, type Chart, CORNERS, difference, framesOf, normalOf, type Vector } from './chart.ts';
import { Joints, type Piece } from './pieces.ts';

/** Normals are taken this far inside a piece, since a formula may have a kink on its very edge. */
const INSET = 1e-8;
/** Smaller angles come from that, or from rounding. */
const LEAST_ANGLE = 1e-6;

/** The corners, then a point early on each edge, then one as late on each. */
function stations(corners: Vector): number[] {
  const along = (share: number): number[] =>
    corners.map((at, i) => at + share * (corners[(i + 1) % corners.length] - at));
  const centre = corners.reduce((sum, at) => sum + at) / corners.length;
  return [0, 0.25, 0.75].flatMap(along).map((at) => at + INSET * (centre - at));
}

const STATIONS = {
  triangle: [stations(CORNERS.triangle.u), stations(CORNERS.triangle.v)],
  quadrilateral: [stations(CORNERS.quadrilateral.u), stations(CORNERS.quadrilateral.v)],
};

class ChartPatch implements Patch {
  readonly shape: Patch['shape'];
  readonly degree?: number;

  constructor(
    private readonly chart: Chart,
    readonly shell: number,
    readonly genus: number,
    readonly folds: readonly number[],
    readonly borders: readonly boolean[],
    readonly tips: readonly number[],
  ) {
    this.shape = chart.shape;
    this.degree = chart.degree;
  }

  sample(u: Float64Array, v: Float64Array): PatchSamples {
    const n = u.length;
    const out = new Float64Array(9 * n);
    this.chart.fill(u, v, out);
    const runs = (first: number): Float64Array[] =>
      [0, 1, 2].map((k) => out.subarray((first + k) * n, (first + k + 1) * n));
    return { position: runs(0), du: runs(3), dv: runs(6) };
  }
}

/** The corners of a piece, and its normals at the stations. */
interface Rim {
  readonly points: readonly Vector[];
  readonly normals: readonly Vector[];
}

function rimOf({ chart, corners }: Piece): Rim {
  const [u, v] = STATIONS[chart.shape];
  const { length } = chart.flat ? corners : u;
  const frames = framesOf(chart, u.slice(0, length), v.slice(0, length));
  const normals = chart.flat ? [normalOf(frames[0])] : frames.map(normalOf);
  return { points: frames.slice(0, corners.length).map(({ at }) => at), normals };
}

function normalAt({ normals }: Rim, station: number): Vector {
  return normals[station % normals.length];
}

const larger = (a: number, b: number): number => (Math.abs(b) > Math.max(Math.abs(a), LEAST_ANGLE) ? b : a);

/** The larger fold between two pieces, at the two stations of their edge. */
function foldOf(joints: Joints, rims: readonly Rim[], edge: number, other: number): number {
  const [own, beyond] = [rims[edge >> 2], rims[other >> 2]];
  const [start, end, from] = [edge & 3, joints.after(edge) & 3, other & 3];
  const tangent = difference(own.points[end], own.points[start]);
  const agree = joints.agree(edge, other);
  const between = (station: number, opposite: number): number => {
    const a = normalAt(own, station);
    const b = agree ? normalAt(beyond, opposite) : normalAt(beyond, opposite).map((value) => -value);
    return angleBetween(a, b) * (dot(cross(a, b), tangent) < 0 ? -1 : 1);
  };
  const [size, facing] = [own.points.length, beyond.points.length];
  const early = between(size + start, (agree ? 2 : 1) * facing + from);
  if (own.normals.length + beyond.normals.length === 2) return early;
  return larger(early, between(2 * size + start, (agree ? 1 : 2) * facing + from));
}

/** At each vertex, how far the normals stray from their mean. At the tip of a cone they do so without any fold. */
function spreadsOf({ pieces, vertexCount }: Joints, rims: readonly Rim[]): Float64Array {
  const sums = new Float64Array(3 * vertexCount);
  const spreads = new Float64Array(vertexCount);
  pieces.forEach(({ corners }, piece) =>
    corners.forEach((vertex, i) => normalAt(rims[piece], i).forEach((value, k) => (sums[3 * vertex + k] += value))),
  );
  pieces.forEach(({ corners }, piece) =>
    corners.forEach((vertex, i) => {
      const mean = [sums[3 * vertex], sums[3 * vertex + 1], sums[3 * vertex + 2]];
      spreads[vertex] = larger(spreads[vertex], angleBetween(normalAt(rims[piece], i), mean));
    }),
  );
  return spreads;
}

/** By Euler's formula. An edge that has shrunk to a point does not count. */
function genusOf(joints: Joints, members: readonly number[]): number {
  const corners = members.map((piece) => joints.pieces[piece].corners);
  const sides = corners.flatMap((own) => own.filter((vertex, i) => vertex !== own[(i + 1) % own.length]));
  return Math.max(0, Math.round(1 - (new Set(corners.flat()).size - sides.length / 2 + members.length) / 2));
}

/** The patches of each face. Their shells are numbered from `firstShell`. */
export function patchesOf(faces: readonly (readonly Piece[])[], firstShell = 0): Patch[][] {
  const pieces = faces.flat();
  const faceOf = faces.flatMap((own, face) => own.map(() => face));
  const joints = new Joints(pieces);
  const rims = pieces.map(rimOf);
  const folds = new Float64Array(joints.across.length);
  const borders = new Uint8Array(joints.across.length);
  const tips = spreadsOf(joints, rims);
  joints.across.forEach((first, edge) => {
    if (first < 0) return;
    for (let other = first; other !== edge; other = joints.across[other]) {
      folds[edge] = larger(folds[edge], foldOf(joints, rims, edge, other));
      borders[edge] |= Number(faceOf[other >> 2] !== faceOf[edge >> 2]);
    }
    for (const vertex of [joints.start(edge), joints.start(joints.after(edge))])
      tips[vertex] = Math.max(tips[vertex], Math.abs(folds[edge]));
  });
  const patches = faces.map((): Patch[] => []);
  joints.components().members.forEach((members, shell) => {
    const genus = genusOf(joints, members);
    for (const piece of members) {
      const { chart, corners } = pieces[piece];
      const patch = new ChartPatch(
        chart,
        firstShell + shell,
        genus,
        corners.map((_, i) => folds[4 * piece + i]),
        corners.map((_, i) => borders[4 * piece + i] === 1),
        corners.map((vertex) => tips[vertex]),
      );
      patches[faceOf[piece]].push(patch);
    }
  });
  return patches;
}

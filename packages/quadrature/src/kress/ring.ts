import type { EdgeEnd, Layout, Wall } from '@huygens/core';
import { type CurveNodes, emptyNodes, pointsOnWall } from '../rule/nodes.ts';
import { sigmoidMap } from './grading.ts';

/** Consecutive nodes. */
export interface Range {
  readonly first: number;
  readonly count: number;
}

/** The nodes of one wall, in its own direction. */
export interface Piece extends Range {
  readonly wall: number;
}

/**
 * The nodes of one closed curve, equally spaced in a parameter of period 2π. A node's weight is 2π |x'| / count.
 * Walls that meet at junctions are chained into one ring: the weights vanish wherever the chain jumps.
 */
export interface Ring extends Range {
  readonly pieces: readonly Piece[];
  /**
   * The sigmoid's power. Node j of a piece then lies at w((j + 1/2) / count) in its wall's parameter; without it the
   * ring is one periodic wall, and node j lies at j / count.
   */
  readonly grading?: number;
}

export interface Rings {
  readonly rings: readonly Ring[];
  readonly nodes: CurveNodes;
}

/** The walls that are joined through vertices, group by group, in the order of their loops. */
export function joinedWalls({ walls, loops, vertices }: Layout): number[][] {
  const parent = walls.map((_, wall) => wall);
  const root = (wall: number): number => {
    while (parent[wall] !== wall) wall = parent[wall] = parent[parent[wall]];
    return wall;
  };
  for (const { ends } of vertices) for (const { wall } of ends) parent[root(wall)] = root(ends[0].wall);
  const groups = new Map<number, number[]>();
  for (const wall of new Set(loops.flatMap((loop) => loop.walls))) {
    if (!groups.has(root(wall))) groups.set(root(wall), []);
    groups.get(root(wall))!.push(wall);
  }
  return [...groups.values()];
}

function copyPoints(points: CurveNodes, nodes: CurveNodes, first: number): void {
  for (const key of ['position', 'residue', 'normal'] as const)
    points[key].forEach((axis, index) => nodes[key][index].set(axis, first));
  nodes.curvature.set(points.curvature, first);
}

function placeEvenly(wall: Wall, { first, count }: Range, nodes: CurveNodes): void {
  const parameters = Float64Array.from({ length: count }, (_, j) => j / count);
  const points = pointsOnWall(wall, parameters, 'start');
  copyPoints(points, nodes, first);
  for (let j = 0; j < count; j++) nodes.weight[first + j] = points.weight[j] / count;
  nodes.spacing.fill(wall.length / count, first, first + count);
}

/** The two halves of a graded piece, each node measured from the nearer end of its wall. */
export function gradedHalves(
  { first, count }: Range,
  grading: number,
): { from: EdgeEnd; first: number; maps: ReturnType<typeof sigmoidMap>[] }[] {
  const maps = Array.from({ length: Math.ceil(count / 2) }, (_, j) => sigmoidMap((j + 0.5) / count, grading));
  return [
    { from: 'start', first, maps },
    { from: 'end', first: first + maps.length, maps: maps.slice(0, count - maps.length).reverse() },
  ];
}

function placeGraded(wall: Wall, piece: Range, grading: number, nodes: CurveNodes): void {
  for (const { from, first, maps } of gradedHalves(piece, grading)) {
    const parameters = Float64Array.from(maps, ({ value }) => value);
    const points = pointsOnWall(wall, parameters, from);
    copyPoints(points, nodes, first);
    maps.forEach(({ slope }, j) => {
      nodes.weight[first + j] = nodes.spacing[first + j] = (points.weight[j] * slope) / piece.count;
    });
  }
}

/** One ring for each group of walls. `counts` is by wall. */
export function buildRings(
  { walls }: Layout,
  groups: readonly { readonly walls: readonly number[]; readonly grading?: number }[],
  counts: readonly number[],
): Rings {
  const nodes = emptyNodes(counts.reduce((sum, count) => sum + count, 0));
  let next = 0;
  const rings = groups.map(({ walls: members, grading }) => {
    const first = next;
    const pieces = members.map((wall) => {
      const piece = { wall, first: next, count: counts[wall] };
      if (grading) placeGraded(walls[wall], piece, grading, nodes);
      else placeEvenly(walls[wall], piece, nodes);
      nodes.wall.fill(wall, next, (next += piece.count));
      return piece;
    });
    return { first, count: next - first, pieces, grading };
  });
  return { rings, nodes };
}

/** One ring for each wall, all of which are periodic, with a node at t = 0. */
export function periodicRings(layout: Layout, counts: readonly number[]): Rings {
  const groups = counts.map((_, wall) => ({ walls: [wall] }));
  return buildRings(layout, groups, counts);
}

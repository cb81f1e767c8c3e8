import type { Layout } from '@huygens/core';
import { type CurveNodes, emptyNodes, pointsOnWall } from '../rule/nodes.ts';

/** The nodes of one closed curve, equally spaced in a parameter of period 2π. A node's weight is 2π |x'| / count. */
export interface Ring {
  readonly first: number;
  readonly count: number;
}

/** One ring for each wall, all of which are periodic, with a node at t = 0. */
export function periodicRings({ walls }: Layout, counts: readonly number[]): { rings: Ring[]; nodes: CurveNodes } {
  const nodes = emptyNodes(counts.reduce((sum, count) => sum + count, 0));
  let first = 0;
  const rings = counts.map((count, wall) => {
    const points = pointsOnWall(
      walls[wall],
      Float64Array.from({ length: count }, (_, j) => j / count),
      'start',
    );
    for (const key of ['position', 'residue', 'normal'] as const)
      points[key].forEach((axis, index) => nodes[key][index].set(axis, first));
    nodes.weight.set(
      points.weight.map((speed) => speed / count),
      first,
    );
    nodes.curvature.set(points.curvature, first);
    nodes.spacing.fill(walls[wall].length / count, first, first + count);
    nodes.wall.fill(wall, first, first + count);
    first += count;
    return { first: first - count, count };
  });
  return { rings, nodes };
}

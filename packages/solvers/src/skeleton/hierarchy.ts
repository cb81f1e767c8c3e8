import { boundsOf, gatherPoints, type Points } from '@huygens/core';
import { buildTree, type SpatialTree } from '@huygens/numerics';

/** Nested boxes of unknowns, numbered level by level from the root. */
export type Hierarchy = Pick<SpatialTree, 'boxes' | 'levelStart' | 'firstChild' | 'order' | 'start' | 'end'>;

/** A gap is narrow if this share of the unknowns lies within `HAIR` of the whole extent from its middle. */
const CROWD = 0.02;
const HAIR = 1e-4;

function crowdsTheMiddle(points: Points): boolean {
  const { min, max } = boundsOf(points);
  return points.position.some((along, axis) => {
    const near = along.filter((x) => Math.abs(x - (min[axis] + max[axis]) / 2) < HAIR * (max[axis] - min[axis]));
    return near.length > CROWD * along.length;
  });
}

/**
 * Two walls across a narrow gap can be compressed only together, so no side of a box may run along it. Otherwise the
 * boxes are centred, which halves the time for a lattice of bodies.
 */
export function spatialHierarchy(points: Points, unknowns: Int32Array, leafSize: number): Hierarchy {
  const items = gatherPoints(points, unknowns);
  const tree = buildTree(items, { leafSize, offCentre: crowdsTheMiddle(items) });
  return { ...tree, order: tree.order.map((index) => unknowns[index]) };
}

/** Equal runs of consecutive unknowns, merged in pairs. */
export function pairedRuns(unknowns: Int32Array, runs: number): Hierarchy {
  const count = Math.min(runs, unknowns.length);
  const boxes = [{ first: 0, end: count, level: 0 }];
  const [firstChild, levelStart]: number[][] = [[], []];
  for (const [box, { first, end, level }] of boxes.entries()) {
    if (level === levelStart.length) levelStart.push(box);
    firstChild.push(boxes.length);
    const middle = (first + end) >> 1;
    if (middle > first) boxes.push({ first, end: middle, level: level + 1 }, { first: middle, end, level: level + 1 });
  }
  const place = (run: number): number => Math.round((run * unknowns.length) / count);
  return {
    boxes: boxes.length,
    levelStart: Int32Array.from([...levelStart, boxes.length]),
    firstChild: Int32Array.from([...firstChild, boxes.length]),
    order: unknowns,
    start: Int32Array.from(boxes, ({ first }) => place(first)),
    end: Int32Array.from(boxes, ({ end }) => place(end)),
  };
}

import type { EdgeEnd, Nodes, Points, Wall } from '@huygens/core';
import { sumError } from '@huygens/numerics/internal';

/** Nodes with the curvature of their wall, which is 1 on the unit circle. */
export interface CurveNodes extends Nodes {
  readonly residue: readonly Float64Array[];
  readonly curvature: Float64Array;
}

export function emptyNodes(count: number): CurveNodes {
  const storage = new Float64Array(9 * count);
  const column = (index: number): Float64Array => storage.subarray(index * count, (index + 1) * count);
  return {
    count,
    position: [column(0), column(1)],
    residue: [column(2), column(3)],
    normal: [column(4), column(5)],
    weight: column(6),
    spacing: column(7),
    curvature: column(8),
    wall: new Int32Array(count),
  };
}

/** Puts one coordinate of a point at anchor + offset, without losing the offset to rounding. */
export function setCoordinate(points: Points, axis: number, index: number, anchor: number, offset: number): void {
  const sum = anchor + offset;
  points.position[axis][index] = sum;
  points.residue![axis][index] = sumError(anchor, offset);
}

/** Points of a wall at distances `s` in its parameter from one end. Their `weight` is the speed |dz/dt|. */
export function pointsOnWall({ edge }: Wall, s: Float64Array, from: EdgeEnd): CurveNodes {
  const { x, y, dx, dy, ddx, ddy } = edge.sample(s, from);
  const points = emptyNodes(s.length);
  const anchor = edge[from];
  for (let i = 0; i < s.length; i++) {
    const speed = Math.sqrt(dx[i] * dx[i] + dy[i] * dy[i]);
    setCoordinate(points, 0, i, anchor[0], x[i]);
    setCoordinate(points, 1, i, anchor[1], y[i]);
    points.normal[0][i] = dy[i] / speed;
    points.normal[1][i] = -dx[i] / speed;
    points.weight[i] = speed;
    points.curvature[i] = (dx[i] * ddy[i] - dy[i] * ddx[i]) / (speed * speed * speed);
  }
  return points;
}

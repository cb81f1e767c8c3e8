// What rounding leaves in the field at some points, at every resolution alike.
import { diameterOf, type Layout, type Points } from '@huygens/core';

/** Within this share of the shapes' size from a wall, a derivative magnifies the rounding of the wall itself to the floor. */
const AT_WALL = { distance: 1e-3, floor: 3e-13 };
/** Among more points, some are taken to be that near. */
const MOST_TESTED = 1000;
/** How far a corner typically lies from its true place, as a share of its distance from the origin. */
const MISPLACED = Number.EPSILON / 16;

/** Relative errors. */
export interface Floors {
  readonly value: number;
  readonly derivative: number;
}

function reachesWall(layout: Layout, { count, position }: Points, regions: Int32Array): boolean {
  if (count > MOST_TESTED) return true;
  const step = AT_WALL.distance * diameterOf(layout.bounds);
  return position.some((along, axis) =>
    [step, -step].some((shift) => {
      const moved = position.with(
        axis,
        along.map((x) => x + shift),
      );
      return layout.locate({ count, position: moved }).some((own, i) => regions[i] >= 0 && own !== regions[i]);
    }),
  );
}

/** Far from the origin a corner is placed with few digits, and the field beside it may go as the root of the distance. */
function atCorners({ vertices, bounds }: Layout, { count, position: [x, y] }: Points): Floors {
  const size = diameterOf(bounds);
  let [value, derivative] = [0, 0];
  for (const { at } of vertices) {
    const slack = MISPLACED * (Math.hypot(...at) - 2 * size);
    for (let i = 0; i < count && slack > 0; i++) {
      const distance = Math.sqrt((x[i] - at[0]) ** 2 + (y[i] - at[1]) ** 2);
      // A point that is on the corner to rounding moves with it.
      if (distance < 100 * slack) continue;
      value = Math.max(value, slack / Math.sqrt(distance * size));
      derivative = Math.max(derivative, slack / distance);
    }
  }
  return { value, derivative };
}

export function floorsAt(layout: Layout, points: Points, regions: Int32Array, gradient: boolean): Floors {
  const { value, derivative } = atCorners(layout, points);
  return {
    value,
    derivative: Math.max(derivative, gradient && reachesWall(layout, points, regions) ? AT_WALL.floor : 0),
  };
}

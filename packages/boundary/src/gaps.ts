// Walls are placed to the rounding of their coordinates. Between two that are held at different values, that changes
// the field by its share of the gap, at every resolution alike.
import type { Condition, Layout, Nodes } from '@huygens/core';
import { magnitude, SpatialIndex } from '@huygens/numerics';

/** A gap is looked for within this many spacings of a node. */
const REACH = 8;

/** The parts of the value at which a wall is held, if that is the same all along it. */
function levelOf(condition?: Condition): number[] | undefined {
  if (!condition || condition.free || magnitude(condition.derivative) > 0) return undefined;
  const values = condition.components ?? [condition.data];
  if (values.some(({ constant }) => !constant)) return undefined;
  return values.flatMap(({ constant }) => [constant!.re, constant!.im]);
}

/** The relative error that this leaves. */
export function roundingInGaps({ walls, bounds }: Layout, { count, position, wall, weight }: Nodes): number {
  const levels = walls.map(({ condition }) => levelOf(condition));
  const held = levels.filter((level) => level !== undefined);
  if (held.every((level) => level.every((part, index) => part === held[0][index]))) return 0;
  const size = held.reduce((most, level) => Math.max(most, Math.hypot(...level)), 0);
  const [x, y] = position;
  const slack = bounds.min.map((low, axis) => (Number.EPSILON / 4) * Math.max(-low, bounds.max[axis]));
  const index = new SpatialIndex({ position });
  let worst = 0;
  for (let node = 0; node < count; node++) {
    const own = levels[wall[node]];
    if (!own) continue;
    for (let at = index.within(REACH * weight[node], x[node], y[node]) - 1; at >= 0; at--) {
      const other = index.found[at];
      const theirs = levels[wall[other]];
      if (!theirs || walls[wall[other]].loop === walls[wall[node]].loop) continue;
      const [dx, dy] = [Math.abs(x[other] - x[node]), Math.abs(y[other] - y[node])];
      const jump = Math.hypot(...own.map((part, i) => part - theirs[i])) / size;
      worst = Math.max(worst, (Math.min(jump, 1) * (slack[0] * dx + slack[1] * dy)) / (dx * dx + dy * dy));
    }
  }
  return worst;
}

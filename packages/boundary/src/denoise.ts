// Data such as x² + y² - 1 on the unit circle are zero but for rounding, which no refinement would ever resolve.
import {
  type BoundarySystem,
  diameterOf,
  isInputError,
  type Layout,
  type Points,
  type WallFunction,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';

const PLACES = Float64Array.of(0.11, 0.29, 0.47, 0.67, 0.83);
/** In sizes of the shape: how far off the wall the data are sampled, to see how they feel the rounding of a point. */
const STEP = 1e-6;
const ROUNDINGS = 64 * Number.EPSILON;

function pointsOff({ walls }: Layout, wall: number, height: number): Points {
  const { edge } = walls[wall];
  const { x, y, dx, dy } = edge.sample(PLACES, 'start');
  const normal = [
    dy.map((slope, i) => slope / Math.hypot(dx[i], slope)),
    dx.map((slope, i) => -slope / Math.hypot(slope, dy[i])),
  ];
  const position = [x, y].map((offsets, axis) =>
    offsets.map((offset, i) => edge.start[axis] + offset + height * normal[axis][i]),
  );
  return { count: PLACES.length, position, normal };
}

/** What rounding a point's coordinates does to the data at a typical place of a wall. */
function noiseOn(layout: Layout, wall: number, data: WallFunction, workspace: Workspace): number {
  const size = diameterOf(layout.loops[layout.walls[wall].loop].bounds);
  try {
    const [on, off] = [0, STEP * size].map((height) => data(wall, pointsOff(layout, wall, height), workspace));
    const changes = on.re.map((re, i) => Math.hypot(re - off.re[i], (on.im?.[i] ?? 0) - (off.im?.[i] ?? 0))).sort();
    const remoteness = 1 + Math.hypot(...layout.walls[wall].edge.start) / (8 * size);
    return (ROUNDINGS * remoteness * changes[PLACES.length >> 1]) / STEP;
  } catch (error) {
    // Data need not be defined off their wall.
    if (isInputError(error)) return 0;
    throw error;
  }
}

function withoutNoise(layout: Layout, data: WallFunction): WallFunction {
  const noise: number[] = [];
  return (wall, points, workspace) => {
    const values = data(wall, points, workspace);
    const { re, im } = values;
    const level = (noise[wall] ??= noiseOn(layout, wall, data, workspace));
    const isNoise = re.every((value, i) => Math.abs(value) + Math.abs(im ? im[i] : 0) <= level);
    return isNoise ? { re: re.map(() => 0), im: im?.map(() => 0) } : values;
  };
}

/** The same system, with data that are only rounding set to zero. */
export function denoised<System extends BoundarySystem>(system: System, layout: Layout): System {
  const densities = system.densities.map((density) =>
    density.data ? { ...density, data: withoutNoise(layout, density.data) } : density,
  );
  return { ...system, densities };
}

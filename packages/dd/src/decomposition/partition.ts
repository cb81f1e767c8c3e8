import {
  type Axes,
  type Cells,
  defineSlot,
  type Points,
  type Refusal,
  type Settings,
  type VolumeForecast,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';

/** Keeps a centre that lies on a cut to one side of it, whatever the rounding. */
const TIE = 1e-7;

export interface PartitionPlan {
  readonly count: number;
  /** Its options with every automatic one filled in. */
  readonly settings: Settings;
  /** The part of each cell, the same on every rank. Parts may be empty. */
  divide(cells: Cells, workspace: Workspace): Int32Array;
}

export interface Partitioner {
  /** `wanted` is the number of parts to aim at, if the options give none. */
  plan(volume: VolumeForecast, wanted: number): PartitionPlan | Refusal;
}

export const partitions = defineSlot<Partitioner>('partition', { summary: 'How cells are divided among subdomains.' });

/** The middle of each cell's span, which the triangles or tetrahedra of one box of a grid have in common. */
function centresAlong({ count, cornersPerCell, corners, vertices }: Cells, axis: number): Float64Array {
  const position = vertices.position[axis];
  const centres = new Float64Array(count);
  for (let cell = 0, corner = 0; cell < count; cell++) {
    let [low, high] = [Infinity, -Infinity];
    for (const end = corner + cornersPerCell; corner < end; corner++) {
      low = Math.min(low, position[corners[corner]]);
      high = Math.max(high, position[corners[corner]]);
    }
    centres[cell] = (low + high) / 2;
  }
  return centres;
}

export function cellCentres(cells: Cells): Axes {
  return cells.vertices.position.map((_, axis) => centresAlong(cells, axis));
}

export function spanOf(numbers: Float64Array): { low: number; length: number } {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < numbers.length; i++) {
    low = Math.min(low, numbers[i]);
    high = Math.max(high, numbers[i]);
  }
  return { low, length: high - low };
}

/** That of the box round the points; 0 if there are none. */
export function diameterRound({ count, position }: Points): number {
  return count > 0 ? Math.hypot(...position.map((axis) => spanOf(axis).length)) : 0;
}

/** Strips of equal width, numbered along the axis. */
export function stripsOf(cells: Cells, count: number, axis: number): Int32Array {
  const { low, length } = spanOf(cells.vertices.position[axis]);
  const centres = centresAlong(cells, axis);
  const strips = new Int32Array(cells.count);
  for (let cell = 0; cell < cells.count; cell++) {
    strips[cell] = Math.min(count - 1, Math.floor(count * ((centres[cell] - low) / length + TIE)));
  }
  return strips;
}

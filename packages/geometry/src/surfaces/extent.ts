import { type Bounds, InputError } from '@huygens/core';
import { showNumber } from '../messages.ts';
import { EPSILON, type Extent } from '../precision.ts';
import { difference, lengthOf, type Vector } from './chart.ts';

/** Surfaces that are closer than this share of their size touch. */
const CONTACT = 1e-9;

export function boundsOf(points: Iterable<Vector>, margin = 0): Bounds {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  // Made before the loop, which V8 may compile on a long first call and then leave, at a price, on every other.
  const bounds = { min, max };
  for (const point of points) {
    for (let k = 0; k < 3; k++) {
      min[k] = Math.min(min[k], point[k] - margin);
      max[k] = Math.max(max[k], point[k] + margin);
    }
  }
  return bounds;
}

export function extentIn({ min, max }: Bounds): Extent {
  const size = lengthOf(difference(max, min));
  return { size, rounding: 4 * EPSILON * (size + Math.max(...min.map(Math.abs), ...max.map(Math.abs))) };
}

/** The distance below which two surfaces, or two parts of one, touch. */
export function leastGap(a: Extent, b: Extent = a): number {
  return CONTACT * Math.min(a.size, b.size) + 2 * Math.max(a.rounding, b.rounding);
}

/** Refuses a solid whose volume would overflow, or whose `width` is lost in the rounding of its coordinates. */
export function checkSize(bounds: Bounds, width: number): void {
  const { size, rounding } = extentIn(bounds);
  if (!(size < 1e60) || (width < 1e-60 && width > 1e4 * rounding))
    throw new InputError(`The shape has a size of ${showNumber(size, 3)}.`, { mend: 'Use other units of length.' });
  if (width <= 1e4 * rounding) {
    throw new InputError('The shape is so small or so thin, for where it lies, that rounding loses it.', {
      mend: 'Make it thicker, or move the origin near it.',
    });
  }
}

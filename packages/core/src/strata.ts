// Places among plane layers.
import type { Layout } from './contracts/geometry.ts';
import type { Stack } from './contracts/layers.ts';
import { diameterOf } from './values.ts';

/** How far a height may be from an interface, and still lie on it: the rounding of the shapes and of the levels. */
export function levelSlack({ bounds, faces = [] }: Pick<Layout, 'bounds' | 'faces'>): number {
  const rounding = 32 * Number.EPSILON * Math.max(Math.abs(bounds.min[2]), Math.abs(bounds.max[2]));
  return faces.length > 0 ? rounding + 1e-12 * diameterOf(bounds) : 0;
}

/** The layer of a height. On an interface it is the one above, or with a negative `slack` the one below. */
export function layerAt({ levels }: Stack, height: number, slack: number): number {
  return levels.filter((level) => height >= level - slack).length;
}

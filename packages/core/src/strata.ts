// Places among plane layers.
import type { Face, Layout } from './contracts/geometry.ts';
import type { Stack } from './contracts/layers.ts';
import { diameterOf } from './points.ts';

/** How far a height may be from an interface, and still lie on it: the rounding of the shapes and of the levels. */
export function levelSlack({ bounds, faces = [] }: Pick<Layout, 'bounds' | 'faces'>): number {
  const rounding = 32 * Number.EPSILON * Math.max(Math.abs(bounds.min[2]), Math.abs(bounds.max[2]));
  return faces.length > 0 ? rounding + 1e-12 * diameterOf(bounds) : 0;
}

/** The layer of a height. On an interface it is the one above, or with a negative `slack` the one below. */
export function layerAt({ levels }: Stack, height: number, slack: number): number {
  return levels.filter((level) => height >= level - slack).length;
}

/** The layers of a stack just below and just above a face. They differ only if it lies in an interface. */
export function layersAround(stack: Stack, { stratum }: Face, layout: Layout): [below: number, above: number] {
  const [height, slack] = [stratum?.height ?? 0, stratum?.facing ? levelSlack(layout) : 0];
  return [layerAt(stack, height, -slack), layerAt(stack, height, slack)];
}

/** If a region has layers: the greatest λ that they have at one of its faces. */
export function screeningBeside(layout: Layout, face: Face, region: number): number | undefined {
  const { layers } = layout.regions[region].equation;
  return layers && Math.max(...layersAround(layers, face, layout).map((layer) => layers.lambda[layer]));
}

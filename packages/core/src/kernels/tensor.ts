// The principal part -div(A grad u) of an equation, where A is not the identity.
import { isRefusal } from '../contracts/context.ts';
import type { Layout } from '../contracts/geometry.ts';
import type { Tensor } from '../contracts/kernel.ts';
import type { Values } from '../contracts/points.ts';
import { addScaled, scaled } from '../values.ts';

export const IDENTITY: Tensor = { xx: 1, xy: 0, yy: 1 };

/** x·A y. */
export function bilinear({ xx, xy, yy }: Tensor, x0: number, x1: number, y0: number, y1: number): number {
  return x0 * (xx * y0 + xy * y1) + x1 * (xy * y0 + yy * y1);
}

export function inverseOf({ xx, xy, yy }: Tensor): Tensor {
  const determinant = xx * yy - xy * xy;
  return { xx: yy / determinant, xy: -xy / determinant, yy: xx / determinant };
}

export interface Metric {
  /** A⁻¹, scaled to determinant 1. By the distances that it measures, the principal part is Laplace's. */
  readonly form: Tensor;
  /** √det A. */
  readonly mean: number;
  /** The longest that it makes a unit vector, over the shortest. */
  readonly stretch: number;
}

export function metricOf({ xx, xy, yy }: Tensor = IDENTITY): Metric {
  const mean = Math.sqrt(xx * yy - xy * xy);
  const largest = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
  return { form: { xx: yy / mean, xy: -xy / mean, yy: xx / mean }, mean, stretch: largest / mean };
}

/** A grad u, from grad u. */
export function fluxOf(tensor: Tensor | undefined, gradient: readonly Values[]): readonly Values[] {
  if (!tensor) return gradient;
  const [x, y] = gradient;
  return [addScaled(scaled(tensor.xx, x), tensor.xy, y), addScaled(scaled(tensor.xy, x), tensor.yy, y)];
}

/** grad u, from the A grad u that a kernel and its sums give. */
export function gradientOf(tensor: Tensor | undefined, flux: readonly Values[]): readonly Values[] {
  return fluxOf(tensor && inverseOf(tensor), flux);
}

/** That of a region's kernel, if it has one. */
export function tensorIn({ regions, dimension }: Layout, region: number): Tensor | undefined {
  const kernel = regions[region].equation.kernel(dimension);
  return isRefusal(kernel) ? undefined : kernel.tensor;
}

// Complex vectors at many points, by Cartesian components.
import { addScaled, along, type Axes, type Samples, scaled, type Values } from '@huygens/core';
import type { Scalar } from '@huygens/numerics';

export type Vector = readonly Values[];
/** One number, or one for each point. */
type Factor = Scalar | Values;

/** The next two axes after each. */
const CYCLES = [
  [1, 2],
  [2, 0],
  [0, 1],
];

export function multiple(factor: Factor, vector: Vector): Values[] {
  return vector.map((component) => scaled(factor, component));
}

export function addMultiple(sum: Vector, factor: Factor, vector: Vector): Values[] {
  return sum.map((component, axis) => addScaled(component, factor, vector[axis]));
}

export function realVector(axes: Axes): Vector {
  return axes.map((re) => ({ re }));
}

export function cross(left: Vector, right: Vector): Values[] {
  return CYCLES.map(([j, k]) => addScaled(scaled(left[j], right[k]), -1, scaled(left[k], right[j])));
}

/** The part across some unit vectors. */
export function across(directions: Axes, vector: Vector): Values[] {
  return addMultiple(vector, scaled(-1, along(directions, vector)), realVector(directions));
}

/** The product with a real 3 × 3 matrix at each point, which is given by rows. */
export function transformed(matrix: Axes, vector: Vector): Values[] {
  return [0, 3, 6].map((row) => along(matrix.slice(row, row + 3), vector));
}

export function traceOf(matrix: Axes): Values {
  return { re: matrix[0].map((x, point) => x + matrix[4][point] + matrix[8][point]) };
}

export function curl(components: readonly Samples[]): Values[] {
  return CYCLES.map(([j, k]) => addScaled(components[k].gradient![j], -1, components[j].gradient![k]));
}

export function divergence([x, y, z]: readonly Samples[]): Values {
  return addScaled(addScaled(x.gradient![0], 1, y.gradient![1]), 1, z.gradient![2]);
}

/** The components one after another, as samples hold them. */
export function stacked(vector: Vector): Values {
  const count = vector[0].re.length;
  const all = { re: new Float64Array(3 * count), im: new Float64Array(3 * count) };
  vector.forEach(({ re, im }, axis) => {
    all.re.set(re, axis * count);
    if (im) all.im.set(im, axis * count);
  });
  return all;
}

export function unstacked({ re, im }: Values): Values[] {
  const count = re.length / 3;
  return [0, count, 2 * count].map((at) => ({ re: re.subarray(at, at + count), im: im?.subarray(at, at + count) }));
}

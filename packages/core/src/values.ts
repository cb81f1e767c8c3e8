// Small operations on points and values that plugins share.
import { complex, joined, type Matrix, type Scalar, type Workspace } from '@huygens/numerics';
import type { Context } from './contracts/context.ts';
import type { Strengths } from './contracts/evaluator.ts';
import type { PerWall, WallFunction } from './contracts/formulation.ts';
import type { KnownPotential } from './contracts/quadrature.ts';
import { RUN } from './contracts/kernel.ts';
import type { Data } from './contracts/physics.ts';
import type { Axes, Bounds, Points, Values } from './contracts/points.ts';

export function zeroValues(count: number, isComplex: boolean): Values {
  const re = new Float64Array(count);
  return isComplex ? { re, im: new Float64Array(count) } : { re };
}

export function constantValues(count: number, value: Scalar): Values {
  const { re, im } = complex(value);
  const values = zeroValues(count, im !== 0);
  values.re.fill(re);
  values.im?.fill(im);
  return values;
}

export function constantData(value: Scalar): Data {
  const constant = complex(value);
  return { constant, complex: constant.im !== 0, sample: ({ count }) => constantValues(count, constant) };
}

/** a + factor × b, where the factor is one number or one for each point. */
export function addScaled(a: Values, factor: Scalar | Values, b: Values): Values {
  const count = a.re.length;
  const f =
    typeof factor === 'number' || typeof factor.re === 'number'
      ? constantValues(count, factor as Scalar)
      : (factor as Values);
  const sum = zeroValues(count, Boolean(a.im ?? f.im ?? b.im));
  for (let i = 0; i < count; i++) {
    const fIm = f.im ? f.im[i] : 0;
    const bIm = b.im ? b.im[i] : 0;
    sum.re[i] = a.re[i] + f.re[i] * b.re[i] - fIm * bIm;
    if (sum.im) sum.im[i] = (a.im ? a.im[i] : 0) + f.re[i] * bIm + fIm * b.re[i];
  }
  return sum;
}

export function scaled(factor: Scalar | Values, values: Values): Values {
  return addScaled(zeroValues(values.re.length, false), factor, values);
}

/** The component of a gradient along the given directions. */
export function along(directions: Axes, gradient: readonly Values[]): Values {
  const zero = zeroValues(directions[0].length, false);
  return directions.reduce((sum, axis, index) => addScaled(sum, { re: axis }, gradient[index]), zero);
}

/** The largest magnitude; NaN if any value is. */
export function largest({ re, im }: Values): number {
  let most = 0;
  for (let i = 0; i < re.length; i++) most = Math.max(most, im ? Math.hypot(re[i], im[i]) : Math.abs(re[i]));
  return most;
}

export function gather(array: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = array[indices[i]];
  return picked;
}

export function gatherValues({ re, im }: Values, indices: ArrayLike<number>): Values {
  return { re: gather(re, indices), im: im && gather(im, indices) };
}

/** Consecutive values, sharing their storage. */
export function sliceValues({ re, im }: Values, start: number, end: number): Values {
  return { re: re.subarray(start, end), im: im?.subarray(start, end) };
}

/** The parts laid end to end; complex if any is. */
export function joinedValues(parts: readonly Values[]): Values {
  const im = parts.some((part) => part.im) ? joined(parts.map((part) => part.im ?? part.re.map(() => 0))) : undefined;
  return { re: joined(parts.map(({ re }) => re)), im };
}

export function gatherPoints({ position, residue, normal }: Points, indices: ArrayLike<number>): Points {
  const pick = (axis: Float64Array): Float64Array => gather(axis, indices);
  return {
    count: indices.length,
    position: position.map(pick),
    residue: residue?.map(pick),
    normal: normal?.map(pick),
  };
}

/** Consecutive points, sharing their storage. */
export function slicePoints(points: Points, start: number, end: number): Points {
  const { position, residue, normal, curvature } = points;
  const cut = (axis: Float64Array): Float64Array => axis.subarray(start, end);
  const part = {
    count: end - start,
    position: position.map(cut),
    residue: residue?.map(cut),
    normal: normal?.map(cut),
  };
  return curvature ? { ...part, curvature: cut(curvature) } : part;
}

/** A function on the walls at points that are listed wall by wall. */
export function onNodes(
  nodes: Points & { readonly wall: Int32Array },
  sample: WallFunction,
  workspace: Workspace,
): Values {
  const { count, wall } = nodes;
  const re = new Float64Array(count);
  let im: Float64Array | undefined;
  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && wall[end] === wall[start]) end++;
    const part = sample(wall[start], slicePoints(nodes, start, end), workspace);
    re.set(part.re, start);
    if (part.im) (im ??= new Float64Array(count)).set(part.im, start);
  }
  return im ? { re, im } : { re };
}

export function pointsFrom(rows: readonly (readonly number[])[], dimension = rows[0]?.length ?? 2): Points {
  const position = Array.from({ length: dimension }, (_, axis) => Float64Array.from(rows, (row) => row[axis]));
  return { count: rows.length, position };
}

export function boundsOf({ position }: Points): Bounds {
  return {
    min: position.map((axis) => axis.reduce((least, x) => Math.min(least, x), Infinity)),
    max: position.map((axis) => axis.reduce((most, x) => Math.max(most, x), -Infinity)),
  };
}

export function widened({ min, max }: Bounds, margin: number): Bounds {
  return { min: min.map((low) => low - margin), max: max.map((high) => high + margin) };
}

/** The least box round one or more. */
export function hullOf(boxes: readonly Bounds[]): Bounds {
  return boxes.reduce((hull, { min, max }) => ({
    min: hull.min.map((low, axis) => Math.min(low, min[axis])),
    max: hull.max.map((high, axis) => Math.max(high, max[axis])),
  }));
}

export function diameterOf({ min, max }: Bounds): number {
  return Math.hypot(...min.map((low, axis) => max[axis] - low));
}

/** A context for use outside a solve: it reports nothing and is never cancelled. */
export function quietContext(workspace: Workspace): Context {
  return { workspace, checkpoint: () => Promise.resolve(), warn: () => undefined };
}

/** Writes values into `out` from entry `start` on, interleaved if `isComplex`. */
export function interleave({ re, im }: Values, isComplex: boolean, out: Float64Array, start = 0): Float64Array {
  if (!isComplex) out.set(re, start);
  for (let i = 0; isComplex && i < re.length; i++) {
    out[2 * (start + i)] = re[i];
    out[2 * (start + i) + 1] = im ? im[i] : 0;
  }
  return out;
}

/** A copy of `count` entries of an array that is interleaved if `isComplex`. */
export function deinterleave(data: Float64Array, isComplex: boolean, count: number, start = 0): Values {
  const values = zeroValues(count, isComplex);
  const { re, im } = values;
  if (!im) re.set(data.subarray(start, start + count));
  for (let i = 0; im && i < count; i++) {
    re[i] = data[2 * (start + i)];
    im[i] = data[2 * (start + i) + 1];
  }
  return values;
}

/** A number for each wall, spread over nodes and multiplied by their weights. Undefined if no wall has one. */
export function perNode(numbers: PerWall, wall: Int32Array, weight?: Float64Array): Values | undefined {
  let values: Values | undefined;
  for (let i = 0; i < wall.length; i++) {
    const number = numbers[wall[i]];
    if (!number) continue;
    values ??= zeroValues(
      wall.length,
      numbers.some((other) => other !== undefined && other.im !== 0),
    );
    const factor = weight ? weight[i] : 1;
    values.re[i] = number.re * factor;
    if (values.im) values.im[i] = number.im * factor;
  }
  return values;
}

/** The charge and dipole strengths of some potentials of one kernel, before any weights. */
export function strengthsOf(potentials: readonly KnownPotential[], wall: Int32Array): Strengths {
  const total = (layer: 'single' | 'double'): Values | undefined =>
    potentials.reduce<Values | undefined>((sum, { potential, density }) => {
      const factor = perNode(potential[layer], wall);
      return factor ? addScaled(sum ?? zeroValues(wall.length, false), factor, density) : sum;
    }, undefined);
  return { charge: total('single'), dipole: total('double') };
}

/** Runs that fill a matrix, row by row. */
export function runsOfMatrix({ rows, columns, stride }: Pick<Matrix, 'rows' | 'columns' | 'stride'>): Int32Array {
  const runs = new Int32Array(RUN * rows);
  for (let row = 0; row < rows; row++) {
    runs[RUN * row] = row;
    runs[RUN * row + 2] = columns;
    runs[RUN * row + 3] = row * stride;
  }
  return runs;
}

// Smooth maps of the unit triangle or square into space.
import type { Patch } from '@huygens/core';
import { cross, dot, type Motion } from '../shapes/motion.ts';

export type Vector = readonly number[];

export interface Chart extends Pick<Patch, 'shape' | 'degree'> {
  /** Whether its image is the plane polygon of its corners. */
  readonly flat?: boolean;
  /** Writes nine runs, each as long as `u`: x, y and z, then their derivatives in u, then those in v. */
  fill(u: ArrayLike<number>, v: ArrayLike<number>, out: Float64Array): void;
}

/** The parameters of the corners. */
export const CORNERS: Readonly<Record<Patch['shape'], { readonly u: Vector; readonly v: Vector }>> = {
  triangle: { u: [0, 1, 0], v: [0, 0, 1] },
  quadrilateral: { u: [0, 1, 1, 0], v: [0, 0, 1, 1] },
};

/** A quadrilateral, from a function that writes the nine numbers of one point. */
export function pointwise(at: (u: number, v: number, out: Float64Array) => void): Chart {
  const point = new Float64Array(9);
  return {
    shape: 'quadrilateral',
    fill(u, v, out) {
      for (let i = 0, n = u.length; i < n; i++) {
        at(u[i], v[i], point);
        for (let k = 0; k < 9; k++) out[k * n + i] = point[k];
      }
    },
  };
}

/** The same surface with the opposite normal. */
export function transposed(chart: Chart): Chart {
  const { shape, degree, flat } = chart;
  const fill: Chart['fill'] = (u, v, out) => {
    chart.fill(v, u, out);
    for (let n = 3 * u.length, i = n; i < 2 * n; i++) {
      const du = out[i];
      out[i] = out[i + n];
      out[i + n] = du;
    }
  };
  return { shape, degree, flat, fill };
}

export function movedChart(chart: Chart, { images: [a, b, c], shift }: Motion): Chart {
  const { shape, degree, flat } = chart;
  const fill: Chart['fill'] = (u, v, out) => {
    chart.fill(u, v, out);
    const n = u.length;
    for (let run = 0; run < 9 * n; run += 3 * n) {
      for (let i = run; i < run + n; i++) {
        const x = out[i];
        const y = out[i + n];
        const z = out[i + 2 * n];
        for (let k = 0; k < 3; k++) out[i + k * n] = a[k] * x + b[k] * y + c[k] * z + (run === 0 ? shift[k] : 0);
      }
    }
  };
  return { shape, degree, flat, fill };
}

export function difference(a: Vector, b: Vector): number[] {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function lengthOf(a: Vector): number {
  return Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
}

export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(lengthOf(cross(a, b)), dot(a, b));
}

/** A point of a chart. */
export interface Frame {
  readonly at: Vector;
  readonly du: Vector;
  readonly dv: Vector;
}

const scratch = new Float64Array(9 * 16);

export function framesOf(chart: Chart, u: Vector, v: Vector): Frame[] {
  const n = u.length;
  const out = 9 * n <= scratch.length ? scratch : new Float64Array(9 * n);
  chart.fill(u, v, out);
  const run = (first: number): Vector => [out[first], out[first + n], out[first + 2 * n]];
  return u.map((_, i) => ({ at: run(i), du: run(3 * n + i), dv: run(6 * n + i) }));
}

export function cornersOf(chart: Chart): Vector[] {
  const { u, v } = CORNERS[chart.shape];
  return framesOf(chart, u, v).map(({ at }) => at);
}

/** The unit normal. */
export function normalOf({ du, dv }: Frame): Vector {
  const normal = cross(du, dv);
  const length = lengthOf(normal) || 1;
  return [normal[0] / length, normal[1] / length, normal[2] / length];
}

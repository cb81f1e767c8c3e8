// A panel's geometry as a Chebyshev series in s and t, which WebAssembly can evaluate whatever the patch is.
import { placeOf } from './element.ts';
import { type Panel, shapeOf, within } from './panel.ts';

export interface Chart {
  /** Terms in each direction. */
  readonly size: number;
  /**
   * The centre, half the lengths along s and t, and the degree that bending adds to an integrand. Then the series of
   * jets about the centre, by degree in s and then in t, and those of the edges t = -1 and t = 1.
   */
  readonly data: Float64Array;
  /** Of a ball about the centre that holds the panel. */
  readonly radius: number;
  /** Of the edges' chords. */
  readonly lengths: readonly number[];
  /** Whether the series has converged. */
  readonly fits: boolean;
}

const MOST_SIZE = 16;
const HEADER = 6;
/** A position, its derivatives in s and t, and a spare number. */
const JET = 10;
/** Gaps between panels must be far below the tolerance, since they are seen from nearby. */
const DROPPED = 1e-4;
const MISFIT = 1e-2;

const transforms: Float64Array[] = [];

/** From values at cos(πj / (size - 1)) to coefficients. Those points include the ends, so that neighbours meet. */
function transformOf(size: number): Float64Array {
  const last = size - 1;
  return (transforms[size] ??= Float64Array.from({ length: size * size }, (_, at) => {
    const [n, j] = [Math.floor(at / size), at % size];
    return ((n % last ? 2 : 1) * (j % last ? 1 : 0.5) * Math.cos((Math.PI * n * j) / last)) / last;
  }));
}

function expand(values: Float64Array, size: number): Float64Array {
  const transform = transformOf(size);
  for (let pass = 0; pass < 2; pass++) {
    const turned = new Float64Array(size * size);
    for (let n = 0; n < size; n++)
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < size; j++) sum += transform[n * size + j] * values[i * size + j];
        turned[n * size + i] = sum;
      }
    values = turned;
  }
  return values;
}

function differentiate(data: Float64Array, from: number, to: number, stride: number, size: number): void {
  for (let n = size - 2; n >= 0; n--) {
    const sum = 2 * (n + 1) * data[from + (n + 1) * stride] + (n + 2 < size ? data[to + (n + 2) * stride] : 0);
    data[to + n * stride] = n ? sum : sum / 2;
  }
}

function jetsOf(series: readonly Float64Array[], sampled: number, size: number): Float64Array {
  const data = new Float64Array(HEADER + JET * size * (size + 2));
  series.forEach((coefficients, axis) => {
    const first = HEADER + axis;
    for (let m = 0; m < size; m++)
      for (let n = 0; n < size; n++) data[first + JET * (m * size + n)] = coefficients[m * sampled + n];
    for (let n = 0; n < size; n++) {
      differentiate(data, first + JET * n, first + JET * n + 3, JET * size, size);
      differentiate(data, first + JET * size * n, first + JET * size * n + 6, JET, size);
    }
  });
  for (let m = 0; m < size; m++) {
    for (let n = 0; n < size; n++) {
      for (let part = HEADER; part < HEADER + JET; part++) {
        const term = data[part + JET * (m * size + n)];
        data[part + JET * (size * size + m)] += n % 2 ? -term : term;
        data[part + JET * (size * (size + 1) + m)] += term;
      }
    }
  }
  return data;
}

export function chartOf({ patch, corners }: Panel, tolerance: number): Chart {
  const sampled = Math.min((patch.degree ?? Infinity) + 1, MOST_SIZE);
  const [shape, last, count] = [shapeOf(corners), sampled - 1, sampled * sampled];
  const [u, v] = [new Float64Array(count), new Float64Array(count)];
  const nodes = Array.from({ length: sampled }, (_, j) => Math.cos((Math.PI * j) / last));
  nodes.forEach((s, row) => {
    // Along t the map is affine.
    const [from, to] = [-1, 1].map((t) => within(corners, placeOf(shape, s, t)));
    for (let j = 0; j < sampled; j++) {
      const share = (1 + nodes[j]) / 2;
      u[row * sampled + j] = from[0] + share * (to[0] - from[0]);
      v[row * sampled + j] = from[1] + share * (to[1] - from[1]);
    }
  });
  const { position } = patch.sample(u, v);
  const ends = shape === 'triangle' ? [count - 1, last, count - sampled] : [count - 1, last, 0, count - sampled];
  const lengths = ends.map((from, edge) => {
    const to = ends[(edge + 1) % ends.length];
    return Math.hypot(...position.map((axis) => axis[to] - axis[from]));
  });
  const centre = position.map((axis) => {
    if (sampled === 2) return ends.reduce((sum, at) => sum + axis[at], 0) / ends.length;
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < count; at++) {
      low = Math.min(low, axis[at]);
      high = Math.max(high, axis[at]);
    }
    return (low + high) / 2;
  });
  const [x, y, z] = position.map((axis, index) => axis.map((value) => value - centre[index]));
  let radius = 0;
  for (let at = 0; at < count; at++) radius = Math.max(radius, Math.sqrt(x[at] ** 2 + y[at] ** 2 + z[at] ** 2));

  const series = [x, y, z].map((values) => expand(values, sampled));
  const sizes = new Float64Array(sampled);
  for (let at = 0; at < count; at++) {
    const degree = Math.max(Math.floor(at / sampled), at % sampled);
    for (const coefficients of series) sizes[degree] = Math.max(sizes[degree], Math.abs(coefficients[at]));
  }
  const rounding = 1e-15 * (radius + Math.hypot(...centre));
  const width = Math.max(Math.min(radius, ...lengths), 1e-3 * radius);
  let size = sampled;
  while (size > 2 && sizes[size - 1] <= DROPPED * tolerance * width + rounding) size--;
  const data = jetsOf(series, sampled, size);
  const [inS, inT] =
    shape === 'triangle'
      ? [radius, lengths[2] / 2]
      : [0, 1].map((edge) => Math.max(lengths[edge], lengths[edge + 2]) / 2);
  const bending = size > 2 ? Math.min(4, (40 * sizes[2]) / radius) : 0;
  data.set([...centre, inS, inT, bending]);
  const fits = sampled < MOST_SIZE || Math.max(sizes[last], sizes[last - 1]) <= MISFIT * tolerance * radius + rounding;
  return { size, data, radius, lengths, fits };
}

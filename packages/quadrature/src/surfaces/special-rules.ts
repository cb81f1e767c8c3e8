// Rules that are computed, not tabulated: nodes on the triangle, and a rule for logarithms and finite parts.
import { denseEigen, gaussLegendre, type Workspace, zeroMatrix } from '@huygens/numerics';

/** A point of the unit triangle or square. */
export type Place = readonly [number, number];

export interface Rule {
  readonly places: readonly Place[];
  readonly weights: readonly number[];
  /** The highest degree that it integrates. */
  readonly exactness: number;
}

/** The degree that is reached at each order, which is that of Vioreanu and Rokhlin (2014). */
const EXACTNESS = [0, 1, 2, 4, 5, 7, 8, 10, 12, 14];
export const MOST_TRIANGLE_ORDER = EXACTNESS.length - 1;

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The shortest x with rows · x = sides, for any sides. Rows that depend on earlier ones are left out. */
export function leastNorm(rows: readonly ArrayLike<number>[]): (sides: ArrayLike<number>) => Float64Array {
  const basis: { vector: Float64Array; row: number; shares: Float64Array; length: number }[] = [];
  rows.forEach((given, row) => {
    const vector = Float64Array.from(given);
    const shares = new Float64Array(basis.length);
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach(({ vector: unit }, index) => {
        const share = dot(unit, vector);
        shares[index] += share;
        for (let i = 0; i < vector.length; i++) vector[i] -= share * unit[i];
      });
    }
    const length = Math.sqrt(dot(vector, vector));
    if (length > 1e-12 * Math.sqrt(dot(given, given)))
      basis.push({ vector: vector.map((x) => x / length), row, shares, length });
  });
  return (sides) => {
    const x = new Float64Array(rows[0].length);
    const found: number[] = [];
    for (const { vector, row, shares, length } of basis) {
      const amount = (sides[row] - dot(shares, found)) / length;
      found.push(amount);
      for (let i = 0; i < x.length; i++) x[i] += amount * vector[i];
    }
    return x;
  };
}

/** The Jacobi polynomials of weight (1 - x)^alpha, below the degree `count`. */
export function jacobi(count: number, alpha: number, x: number): number[] {
  const values = [1, ((alpha + 2) * x + alpha) / 2];
  for (let n = 2; n < count; n++) {
    const c = 2 * n + alpha;
    const next = (c - 1) * (c * (c - 2) * x + alpha ** 2) * values[n - 1];
    values.push((next - 2 * (n + alpha - 1) * (n - 1) * c * values[n - 2]) / (2 * n * (n + alpha) * (c - 2)));
  }
  return values.slice(0, count);
}

/** Dubiner's polynomials below the degree `order`, by increasing degree. Each has the mean square 1. */
export function dubiner(order: number, [a, b]: Place): number[] {
  const values = new Array<number>((order * (order + 1)) / 2);
  jacobi(order, 0, (2 * b) / (1 - a) - 1).forEach((across, i) => {
    jacobi(order - i, 2 * i + 1, 2 * a - 1).forEach((along, j) => {
      values[((i + j) * (i + j + 1)) / 2 + i] = Math.sqrt((2 * i + 1) * (i + j + 1)) * across * (1 - a) ** i * along;
    });
  });
  return values;
}

/** Gauss's rule on the unit square. Its weights sum to 1. */
export function squareRule(order: number): Rule {
  const { nodes, weights } = gaussLegendre(order);
  return {
    places: [...nodes].flatMap((s) => [...nodes].map((t): Place => [(1 + s) / 2, (1 + t) / 2])),
    weights: [...weights].flatMap((first) => [...weights].map((second) => (first * second) / 4)),
    exactness: 2 * order - 1,
  };
}

/** The eigenvalues of multiplication by x + iy, on the polynomials of an equilateral triangle. */
function spectralPlaces(order: number, workspace: Workspace): Place[] {
  const count = (order * (order + 1)) / 2;
  const height = Math.sqrt(3) / 2;
  return workspace.scoped((scratch) => {
    const matrix = zeroMatrix(scratch, count, count, true);
    const { places, weights } = squareRule(order + 1);
    places.forEach(([a, t], point) => {
      const b = (1 - a) * t;
      const values = dubiner(order, [a, b]);
      for (let at = 0; at < count * count; at++) {
        const product = 2 * (1 - a) * weights[point] * values[Math.floor(at / count)] * values[at % count];
        matrix.data[2 * at] += product * (a + b / 2);
        matrix.data[2 * at + 1] += product * height * b;
      }
    });
    const [{ re, im }] = denseEigen(scratch, [{ a: matrix }]);
    return Array.from(re, (x, index): Place => [x - im[index] / height / 2, im[index] / height]);
  });
}

/** Levenberg and Marquardt's method on nodes and weights. Steps are measured so as to keep the triangle's symmetry. */
function sharpened({ places, weights }: Rule, exactness: number): Rule | undefined {
  const step = 1e-6;
  const slant = 1 / Math.sqrt(3);
  const moved = ([a, b]: Place, x: number, y: number): Place => [a + x - slant * y, b + 2 * slant * y];
  const basis = (place: Place): number[] => dubiner(exactness + 1, place);
  for (let round = 0; round < 40; round++) {
    const values = places.map(basis);
    const excess = values[0].map((_, k) => values.reduce((sum, at, i) => sum + weights[i] * at[k], k ? 0 : -1));
    if (Math.hypot(...excess) < 2e-14) {
      const inside = places.every(([a, b], i) => Math.min(a, b, 1 - a - b, weights[i]) > 1e-3);
      return inside ? { places, weights, exactness } : undefined;
    }
    const columns = places.flatMap((place, i) => {
      const slope = (x: number, y: number): number[] => {
        const behind = basis(moved(place, -x, -y));
        return basis(moved(place, x, y)).map((ahead, k) => (weights[i] * (ahead - behind[k])) / (2 * step));
      };
      return [slope(step, 0), slope(0, step), values[i].map((value) => weights[i] * value)];
    });
    const slack = 0.1 * Math.hypot(...excess);
    const rows = excess.map((_, k) => [
      ...columns.map((column) => column[k]),
      ...excess.map((_, other) => (other === k ? slack : 0)),
    ]);
    const change = leastNorm(rows)(excess).subarray(0, columns.length);
    const longest = Math.max(...change.map((x, index) => Math.abs(x) * (index % 3 === 2 ? 1 : exactness)));
    const damping = -Math.min(1, 0.25 / longest);
    places = places.map((place, i) => moved(place, damping * change[3 * i], damping * change[3 * i + 1]));
    weights = weights.map((weight, i) => weight * (1 + damping * change[3 * i + 2]));
  }
  return undefined;
}

/** Nodes that interpolate well below the degree `order` and integrate far beyond it (Vioreanu and Rokhlin 2014). */
export function triangleRule(order: number, workspace: Workspace): Rule {
  const places = spectralPlaces(order, workspace);
  // Christoffel's weights are those of a Gauss rule. Interpolatory ones may nearly vanish, and lead to poor nodes.
  const shares = places.map((place) => Math.hypot(...dubiner(order, place)) ** -2);
  const total = shares.reduce((sum, share) => sum + share);
  const rule = sharpened({ places, weights: shares.map((share) => share / total), exactness: 0 }, EXACTNESS[order]);
  if (!rule) throw new Error(`No rule of order ${order} was found for the triangle.`);
  return rule;
}

/**
 * A rule on (0, 1) for x^2j and x^2j log x with j < `terms`, and for the finite part of 1/x² if asked: its count, and
 * then each node with its weight. It is Gauss's rule in √x, changed as little as possible.
 */
export function logarithmicRule(terms: number, finitePart: boolean): number[] {
  const gauss = gaussLegendre(2 * terms + (finitePart ? 3 : 1));
  const nodes = Array.from(gauss.nodes, (t) => ((1 + t) / 2) ** 2);
  const plain = nodes.map((x, i) => Math.sqrt(x) * gauss.weights[i]);
  const wanted: [(x: number) => number, number][] = finitePart ? [[(x) => x ** -2, -1]] : [];
  for (let n = 0; n < 2 * terms; n += 2)
    wanted.push([(x) => x ** n, 1 / (n + 1)], [(x) => x ** n * Math.log(x), -1 / (n + 1) ** 2]);
  const rows = wanted.map(([f]) => nodes.map((x, i) => f(x) * plain[i]));
  const change = leastNorm(rows)(wanted.map(([, integral], k) => rows[k].reduce((left, x) => left - x, integral)));
  return [nodes.length, ...nodes.flatMap((x, i) => [x, plain[i] * (1 + change[i])])];
}

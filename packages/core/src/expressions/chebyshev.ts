/** The derivatives of an interpolant. */
export interface ChebyshevFit {
  first(t: number): number;
  second(t: number): number;
}

const POINTS = 128;
/** So many last coefficients must be rounding noise. */
const TAIL = 48;

let cosines: Float64Array | undefined;

/** cos(multiple × π / (2 POINTS)). */
function cosine(multiple: number): number {
  cosines ??= Float64Array.from({ length: 4 * POINTS }, (_, k) => Math.cos((Math.PI * k) / (2 * POINTS)));
  return cosines[multiple % (4 * POINTS)];
}

function clenshaw(coefficients: readonly number[], x: number): number {
  let next = 0;
  let after = 0;
  for (let k = coefficients.length - 1; k > 0; k--) {
    const current = coefficients[k] + 2 * x * next - after;
    after = next;
    next = current;
  }
  return coefficients[0] / 2 + x * next - after;
}

function derivativeOf(coefficients: readonly number[], radius: number): number[] {
  const derivative = new Array<number>(coefficients.length + 1).fill(0);
  for (let k = coefficients.length - 1; k > 0; k--) {
    derivative[k - 1] = derivative[k + 1] + (2 * k * coefficients[k]) / radius;
  }
  return derivative;
}

/** Nothing if the function is not resolved to rounding on the interval, or not defined on all of it. */
export function fitChebyshev(f: (t: number) => number, low: number, high: number): ChebyshevFit | undefined {
  const [middle, radius] = [(low + high) / 2, (high - low) / 2];
  const nodes = Array.from({ length: POINTS }, (_, j) => middle + radius * cosine(2 * j + 1));
  let values: number[];
  try {
    values = nodes.map((t) => f(t));
  } catch {
    return undefined;
  }
  if (!values.every(Number.isFinite)) return undefined;

  // Each value carries its own rounding, and that of t magnified by the slope.
  const slope = Math.max(
    ...values.slice(1).map((value, j) => Math.abs((value - values[j]) / (nodes[j + 1] - nodes[j]))),
  );
  const noise = Number.EPSILON * (Math.max(...values.map(Math.abs)) + slope * (Math.abs(middle) + radius));
  const mean = values.reduce((sum, value) => sum + value, 0) / POINTS;
  const coefficients = values.map(
    (_, k) => (2 / POINTS) * values.reduce((sum, value, j) => sum + (value - mean) * cosine(k * (2 * j + 1)), 0),
  );
  const tail = Math.max(...coefficients.slice(-TAIL).map(Math.abs));
  if (tail > 16 * noise) return undefined;

  const kept = coefficients.slice(0, coefficients.findLastIndex((value) => Math.abs(value) > 2 * tail) + 1);
  const first = derivativeOf(kept, radius);
  const second = derivativeOf(first, radius);
  return {
    first: (t) => clenshaw(first, (t - middle) / radius),
    second: (t) => clenshaw(second, (t - middle) / radius),
  };
}

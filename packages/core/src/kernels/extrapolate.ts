import { complex, type Complex, plus, type Scalar, times } from '@huygens/numerics';

/** Chebyshev points in (-1, 1). An even count leaves out 0. */
export function chebyshevPoints(count: number): number[] {
  return Array.from({ length: count }, (_, j) => Math.cos((Math.PI * (j + 0.5)) / count));
}

/** The polynomial through values at `chebyshevPoints`, at some other point, by the barycentric formula. */
export function interpolate(values: readonly Scalar[], at: number): Complex {
  const weights = chebyshevPoints(values.length).map((t, j) => ((-1) ** j * Math.sqrt(1 - t * t)) / (at - t));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return values.reduce<Complex>((sum, value, j) => plus(sum, times(weights[j] / total, value)), complex(0));
}

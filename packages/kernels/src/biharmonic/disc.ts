// Askham's spectral solver for Δ(Δ - λ²)u = 0 inside or outside a circle about the origin.
import { InputError } from '@huygens/core';
import { fft } from '@huygens/numerics';
import { type DiscSetting, modeMatrices, pairsAt } from './disc-basis.ts';

/** Beyond this λR, I_n and K_n leave the range of doubles. */
const LARGEST_ARGUMENT = 500;

export interface DiscProblem extends DiscSetting {
  /** u and du/dr on the circle, at equally spaced angles from 0 on. */
  readonly value: ArrayLike<number>;
  readonly slope: ArrayLike<number>;
}

export interface DiscSample {
  readonly value: number;
  readonly gradient: readonly [x: number, y: number];
  readonly hessian: readonly [xx: number, xy: number, yy: number];
}

/** Why the solver cannot take a setting, if it cannot. */
export function discFault({ lambda, radius, side, farAway, basis }: DiscSetting): string | undefined {
  if (!(radius > 0 && lambda >= 0)) return 'it needs a radius above 0, and a lambda of at least 0';
  if (!(lambda * radius <= LARGEST_ARGUMENT)) return `lambda times the radius must be at most ${LARGEST_ARGUMENT}`;
  if (farAway === 'logarithmic' && (side === 'inside' || lambda === 0))
    return 'logarithmic growth is for the outside of a disc, with lambda above 0';
  return basis === 'naive' && lambda === 0 ? 'the naive basis needs lambda above 0' : undefined;
}

function spectrumOf(samples: ArrayLike<number>): Float64Array {
  const spectrum = Float64Array.from({ length: 2 * samples.length }, (_, at) => (at % 2 ? 0 : samples[at / 2]));
  fft(spectrum);
  return spectrum;
}

/** For each mode, the complex factors of its two functions. u is the real part of their sum. */
function coefficientsOf(problem: DiscProblem): number[][] {
  const count = problem.value.length;
  const [values, slopes] = [problem.value, problem.slope].map(spectrumOf);
  const conjugation = problem.side === 'inside' ? 1 : -1;
  return modeMatrices(problem, count >> 1).map(([a, b, c, d], n) => {
    // For two unknowns Cramer's rule is as accurate as complete pivoting, and blind to the sizes of the columns.
    const share = (n === 0 || 2 * n === count ? 1 : 2) / count;
    const solved = (part: number, sign: number): number[] => {
      const [f, g] = [values[2 * n + part], slopes[2 * n + part]];
      // Only naive columns can be parallel to rounding.
      if (a * d === b * c) return [(sign * share * f) / a, 0];
      return [f * d - g * b, g * a - f * c].map((minor) => (sign * share * minor) / (a * d - b * c));
    };
    return [...solved(0, 1), ...solved(1, conjugation)];
  });
}

function sampleAt(setting: DiscSetting, coefficients: readonly number[][], x: number, y: number): DiscSample {
  const { radius } = setting;
  const inside = setting.side === 'inside';
  const s = x * x + y * y;
  const pairs = pairsAt(setting, coefficients.length - 1, s);
  const [stepRe, stepIm] = inside ? [x, y] : [x / s, -y / s];
  // w^(m-j) for j = 0, 1 and 2. Inside, negative powers are never needed.
  const re = inside ? [1, 0, 0] : [1, stepRe, stepRe ** 2 - stepIm ** 2];
  const im = inside ? [0, 0, 0] : [0, stepIm, 2 * stepRe * stepIm];
  // Entry 3j + k has j derivatives in w, and k in s.
  const [sumRe, sumIm] = [new Float64Array(9), new Float64Array(9)];
  coefficients.forEach(([firstRe, secondRe, firstIm, secondIm], n) => {
    const [first, second] = pairs(n);
    const m = inside ? n : -n;
    for (let j = 0, falling = 1; j < 3; falling *= m - j++) {
      for (let k = 0; j + k < 3; k++) {
        const factorRe = falling * (firstRe * first[k] + secondRe * second[k]);
        const factorIm = falling * (firstIm * first[k] + secondIm * second[k]);
        sumRe[3 * j + k] += factorRe * re[j] - factorIm * im[j];
        sumIm[3 * j + k] += factorRe * im[j] + factorIm * re[j];
      }
      if (inside && n + 1 === j) re[j] = 1;
      else [re[j], im[j]] = [re[j] * stepRe - im[j] * stepIm, re[j] * stepIm + im[j] * stepRe];
    }
  });
  const [value, rate, bend, alongX, rateX, , twiceX] = sumRe;
  const [alongY, rateY, mixed] = [-sumIm[3], -sumIm[4], -sumIm[6]];
  return {
    value,
    gradient: [(alongX + 2 * x * rate) / radius, (alongY + 2 * y * rate) / radius],
    hessian: [
      (twiceX + 4 * x * rateX + 2 * rate + 4 * x * x * bend) / radius ** 2,
      (mixed + 2 * y * rateX + 2 * x * rateY + 4 * x * y * bend) / radius ** 2,
      (-twiceX + 4 * y * rateY + 2 * rate + 4 * y * y * bend) / radius ** 2,
    ],
  };
}

/** The solution, as a function of a point on its side of the circle. */
export function solveDisc(problem: DiscProblem): (x: number, y: number) => DiscSample {
  const { value, slope, radius } = problem;
  const uneven = value.length === 0 || value.length !== slope.length;
  const fault = uneven ? 'it needs as many slopes as values, and at least one' : discFault(problem);
  if (fault) throw new InputError(`The disc cannot be solved: ${fault}.`, { mend: 'Correct the arguments.' });
  const coefficients = coefficientsOf(problem);
  return (x, y) => sampleAt(problem, coefficients, x / radius, y / radius);
}

// The radial functions of each Fourier mode on the unit disc and outside it (Askham 2018, sections 2 and 3).
import { reducedRegular, reducedSingular } from '@huygens/numerics';
import { screenedLog } from '@huygens/numerics/internal';

export interface DiscSetting {
  readonly lambda: number;
  readonly radius: number;
  readonly side: 'inside' | 'outside';
  /** Outside: the mean of u tends to a constant, or it is a multiple of log r with no constant. Bounded by default. */
  readonly farAway?: 'bounded' | 'logarithmic';
  /** The naive pairs (r^n, I_n) and (r^-n, K_n) lose digits as (λR)^-2, and serve for comparison. Stable by default. */
  readonly basis?: 'stable' | 'naive';
}

/** F(s) and its two derivatives, where s = |w|² and w = (x + iy) / R. A mode is F w^n inside, and F w^-n outside. */
export type Factor = readonly [number, number, number];
type Pairs = (n: number) => readonly [Factor, Factor];

const ONE: Factor = [1, 0, 0];

/** (r^n, P_n). */
function insidePairs({ lambda, radius, basis }: DiscSetting, last: number, s: number): Pairs {
  const mu = (lambda * radius) ** 2 / 4;
  const { bessel, stable } = reducedRegular(last + 2, lambda * radius, Math.sqrt(s));
  return (n) => {
    const [slope, bend] = [bessel[n + 1] / (n + 1), (mu * bessel[n + 2]) / ((n + 1) * (n + 2))];
    return [ONE, basis === 'naive' ? [bessel[n], mu * slope, mu * bend] : [s * stable[n], slope, bend]];
  };
}

/** (Q_n, K_n). For λ = 0, r takes the place of Q_1, which would grow as r log r. */
function outsidePairs({ lambda, radius, basis, farAway }: DiscSetting, last: number, s: number): Pairs {
  const mu = (lambda * radius) ** 2 / 4;
  const { bessel, stable } = reducedSingular(last + 2, lambda * radius, Math.sqrt(s));
  const slopeOf = (n: number): number => -bessel[n - 1] / Math.max(n - 1, 1);
  const growing = (): Factor =>
    basis === 'naive'
      ? [Math.log(radius * Math.sqrt(s)), 1 / (2 * s), -1 / (2 * s * s)]
      : [(mu * s * stable[0]) / 2 - screenedLog(lambda, 1), (-mu * stable[1]) / 2, (mu * stable[2]) / (2 * s)];
  return (n) => {
    if (n === 0)
      return [
        farAway === 'logarithmic' ? growing() : ONE,
        [bessel[0], -bessel[1] / s, (bessel[1] / s + mu * bessel[0]) / s],
      ];
    const [slope, bend] = [slopeOf(n), n === 1 ? bessel[1] / s : (-mu * slopeOf(n - 1)) / (n - 1)];
    const screened: Factor = [bessel[n], mu * slope, mu * bend];
    if (basis === 'naive') return [ONE, screened];
    return [n === 1 && lambda === 0 ? [s, 1, 0] : [s * stable[n], slope, bend], screened];
  };
}

/** The two functions of each mode up to `last`, at s. */
export function pairsAt(setting: DiscSetting, last: number, s: number): Pairs {
  return (setting.side === 'inside' ? insidePairs : outsidePairs)(setting, last, s);
}

/** For each mode: the values of its two functions on the circle, and then their derivatives in r. */
export function modeMatrices(setting: DiscSetting, last: number): (readonly [number, number, number, number])[] {
  const pairs = pairsAt(setting, last, 1);
  return Array.from({ length: last + 1 }, (_, n) => {
    const [first, second] = pairs(n);
    const slope = ([value, rate]: Factor): number =>
      ((setting.side === 'inside' ? n : -n) * value + 2 * rate) / setting.radius;
    return [first[0], second[0], slope(first), slope(second)];
  });
}

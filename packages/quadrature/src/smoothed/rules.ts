// The rules for the smoothed integrands, which are continuous with a logarithm in a higher derivative.
import { memoized } from '../rule/memo.ts';

export const RULE_NAMES = ['martensen-kussmaul', 'trapezoidal', 'kapur-rokhlin'] as const;

/** A rule that differs from the trapezoidal one, and takes derivatives, only within `reach` nodes of the target. */
export interface LocalRule {
  readonly order: number;
  readonly reach: number;
  /** What is added to the weight 1 of the nodes 1, 2, ... places away. */
  readonly corrections: readonly number[];
}

/** With differences of fourth order, which are more accurate than those of second at the same cost. */
export const TRAPEZOIDAL: LocalRule = { order: 3, reach: 2, corrections: [] };

/**
 * Kapur and Rokhlin's rules (1997) for φ + ψ log|t|. These solve, for j from 0 to order/2 - 1,
 * Σ γ(l) l^2j = -ζ(-2j) and Σ γ(l) l^2j log l = ζ'(-2j); they were computed to 60 digits.
 */
export const KAPUR_ROKHLIN: Record<6 | 10, LocalRule> = {
  6: {
    order: 6,
    reach: 6,
    corrections: [
      4.967362978287758, -16.20501504859126, 25.851537618326386, -22.22599466791883, 9.930104998037537,
      -1.8179958781415941,
    ],
  },
  10: {
    order: 10,
    reach: 10,
    corrections: [
      7.832432020568779, -45.651616703747486, 145.21688463546775, -290.1348302886379, 387.08621625799,
      -352.382138357068, 217.24215475193424, -87.0779608738299, 20.535842660726345, -2.1669841034038226,
    ],
  },
};

/** The weights of f(m) - f(-m) in f'(0), and of f(m) - 2 f(0) + f(-m) in f''(0), for m from 1 on, at unit spacing. */
export interface Stencil {
  readonly slope: Float64Array;
  readonly bend: Float64Array;
}

/** Centred differences of order 2 × reach. */
export const differences = memoized((reach: number): Stencil => {
  const slope = new Float64Array(reach);
  for (let m = 1, ratio = -1; m <= reach; m++) slope[m - 1] = (ratio *= -(reach - m + 1) / (reach + m)) / m;
  return { slope, bend: slope.map((weight, index) => (2 * weight) / (index + 1)) };
});

/** The derivatives of the trigonometric interpolant of an even number of values. */
export const spectral = memoized((period: number): Stencil => {
  const unit = Math.PI / period;
  const term = (weight: (angle: number) => number): Float64Array =>
    Float64Array.from({ length: period / 2 }, (_, index) => {
      // The last node is reached from both sides.
      const share = index === period / 2 - 1 ? 0.5 : 1;
      return (index % 2 === 0 ? share : -share) * weight(unit * (index + 1));
    });
  return { slope: term((angle) => unit / Math.tan(angle)), bend: term((angle) => 2 * (unit / Math.sin(angle)) ** 2) };
});

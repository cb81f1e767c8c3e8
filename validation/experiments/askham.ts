// Askham's two experiments on a disc: the conditioning of the bases, and the accuracy of the solvers.
import { solveDisc } from '@huygens/kernels';
import { complex, type Complex, plus, reducedSingular, times } from '@huygens/numerics';
import { screenedLog } from '@huygens/numerics/internal';
import { type DiscSetting, modeMatrices } from '../../packages/kernels/src/biharmonic/disc-basis.ts';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = 'Askham 2018';
const POINTS = 100;
const SIDES = ['inside', 'outside'] as const;

/** Of one mode's matrix, with columns of length 1. The naive determinant cancels, and is λ²R²/4 times the stable one. */
function conditionOf(setting: DiscSetting, mode: number): number {
  const [a, b, c, d] = modeMatrices(setting, mode)[mode];
  const [e, f, g, h] = modeMatrices({ ...setting, basis: 'stable' }, mode)[mode];
  const area = Math.abs(e * h - f * g) * (setting.basis === 'naive' ? (setting.lambda * setting.radius) ** 2 / 4 : 1);
  return (Math.hypot(a, c) * Math.hypot(b, d) + Math.abs(a * b + c * d)) / area;
}

const PAIRS = [
  { name: '(r^n, I_n)', side: 'inside', basis: 'naive' },
  { name: '(r^n, P_n)', side: 'inside', basis: 'stable' },
  { name: '(r^-n, K_n)', side: 'outside', basis: 'naive' },
  { name: '(Q_n, K_n)', side: 'outside', basis: 'stable' },
] as const;

/** The powers of two of λ and R, the mode, and the condition numbers of the pairs. */
const CONDITIONS = [
  [-10, -1, 1, 8.3886e7, 6.6504, 2.7093e6, 1.8725],
  [-10, -1, 5, 5.0835e9, 70.514, 3.389e9, 30.533],
  [-20, -1, 1, 8.7961e13, 6.6504, 1.4988e12, 1.9323],
  [-1, -10, 5, 2.577e12, 35840, 1.718e12, 15360],
];

const conditioning: Experiment = {
  title: 'The stable and the naive bases of the modified biharmonic equation',
  source: `${SOURCE}, the figures of condition numbers`,
  setUp:
    'The condition number of the 2 × 2 system of one Fourier mode on a disc, with columns of length 1. The paper has only plots, so the reference figures come from its formulas in extended precision.',
  run: () =>
    Promise.resolve(
      CONDITIONS.flatMap(([lambda, radius, mode, ...figures]) =>
        PAIRS.map(({ name, ...pair }, index) => ({
          name: `λ = 2^${lambda}, R = 2^${radius}, n = ${mode}: ${name}`,
          published: figures[index],
          ours: conditionOf({ lambda: 2 ** lambda, radius: 2 ** radius, ...pair }, mode),
          margin: { relative: 1e-4 },
        })),
      ),
    ),
};

/** The derivative of G = -(log r + K0) / 2πλ² along up to four directions, as a function of them. */
function derivativesAt(lambda: number, x: number, y: number): (...directions: Complex[]) => number {
  const [s, mu] = [x * x + y * y, lambda ** 2 / 4];
  const { bessel, stable } = reducedSingular(4, lambda, Math.sqrt(s));
  const powers = [complex(-1 / (16 * Math.PI))];
  for (let n = 0; n < 4; n++)
    powers.push(times(powers[n], complex((-Math.max(n, 1) * x) / s, (Math.max(n, 1) * y) / s)));
  const constant = screenedLog(lambda, 1) / (2 * Math.PI * lambda ** 2);
  /** With a more derivatives in z, and b in its conjugate. */
  const applied = (a: number, b: number, [along, ...rest]: Complex[]): Complex => {
    if (along)
      return plus(times(along, applied(a + 1, b, rest)), times(complex(along.re, -along.im), applied(a, b + 1, rest)));
    const [n, laplacians] = [Math.abs(a - b), Math.min(a, b)];
    const { re, im } = times(powers[n], laplacians > 0 ? mu ** (laplacians - 1) * bessel[n] : s * stable[n]);
    return complex(a + b === 0 ? re + constant : re, a < b ? -im : im);
  };
  return (...directions) => applied(0, 0, directions).re;
}

/** The relative errors of u, of its gradient and of its Hessian. */
function errorsOf(setting: DiscSetting): number[] {
  const { lambda, radius, side } = setting;
  let seed = 2018;
  const random = (): number => (seed = (seed * 16807) % 2147483647) / 2147483647;
  const place = (least: number, most: number): number[] => {
    const at = [0, 1].map(() => 4 * random() - 2);
    return Math.hypot(...at) > least && Math.hypot(...at) < most ? at.map((x) => radius * x) : place(least, most);
  };
  const direction = (): Complex => {
    const [x, y] = [random() - 0.5, random() - 0.5];
    return times(complex(x, y), 1 / Math.hypot(x, y));
  };
  const sources = Array.from({ length: POINTS }, () => ({
    at: side === 'inside' ? place(2, Infinity) : place(0, 0.5),
    strengths: [lambda ** 2 * (2 * random() - 1), lambda * random(), random()],
    axes: [[], [direction()], [direction(), direction()]],
  }));
  const exact = ([x, y]: number[], views: Complex[][]): number[] =>
    sources.reduce(
      (sums, { at, strengths, axes }) => {
        const green = derivativesAt(lambda, x - at[0], y - at[1]);
        return views.map((view, part) =>
          strengths.reduce((sum, own, k) => sum + own * green(...axes[k], ...view), sums[part]),
        );
      },
      views.map(() => 0),
    );
  const data = Array.from({ length: POINTS }, (_, j) => {
    const normal = complex(Math.cos((2 * Math.PI * j) / POINTS), Math.sin((2 * Math.PI * j) / POINTS));
    return exact([radius * normal.re, radius * normal.im], [[], [normal]]);
  });
  const farAway = side === 'outside' ? 'logarithmic' : undefined;
  const solution = solveDisc({
    ...setting,
    farAway,
    value: data.map(([u]) => u),
    slope: data.map(([, slope]) => slope),
  });
  const [X, Y] = [complex(1), complex(0, 1)];
  const results = Array.from({ length: POINTS }, () => {
    const at = side === 'inside' ? place(0, 1) : place(1, Infinity);
    const { value, gradient, hessian } = solution(at[0], at[1]);
    return { found: [value, ...gradient, ...hessian], wanted: exact(at, [[], [X], [Y], [X, X], [X, Y], [Y, Y]]) };
  });
  return [[0], [1, 2], [3, 4, 5]].map(
    (parts) =>
      Math.hypot(...results.flatMap(({ found, wanted }) => parts.map((part) => found[part] - wanted[part]))) /
      Math.hypot(...results.flatMap(({ wanted }) => parts.map((part) => wanted[part]))),
  );
}

const BOUNDS = { u: 1e-13, gradient: 1e-11, Hessian: 1e-9 };
/** The powers of two of λ and R, and the error of u in the naive basis inside the disc, where there is a reference. */
const CASES = [
  [-20, -1, 6e-6],
  [0, -1, 4e-16],
  [-10, -1, 2e-11],
  [-1, -20, 1e-5],
  [-24, -1],
  [-1, -24],
  [4, -1],
  [8, -1],
  [-1, 8],
];

function accuracyRows([lambda, radius, naive]: number[]): Row[] {
  const disc = { lambda: 2 ** lambda, radius: 2 ** radius };
  const label = `λ = 2^${lambda}, R = 2^${radius}`;
  const rows: Row[] = SIDES.flatMap((side) => {
    const errors = errorsOf({ ...disc, side });
    return Object.entries(BOUNDS).map(([part, published], index) => ({
      name: `${label}, ${side}: ${part}`,
      published,
      ours: errors[index],
      margin: { atMost: 1 },
    }));
  });
  if (naive === undefined) return rows;
  const [ours] = errorsOf({ ...disc, side: 'inside', basis: 'naive' });
  return [...rows, { name: `${label}, inside: u in the naive basis`, published: naive, ours }];
}

const accuracy: Experiment = {
  title: 'The modified biharmonic equation inside and outside a disc',
  source: `${SOURCE}, the figures of errors`,
  setUp:
    'The field of 100 random charges, dipoles and quadrupoles is recovered from 100 points of the circle. The rows are relative 2-norms of the error at 100 random targets. The paper has only plots, which show u near rounding and some loss in the derivatives: the figures for the stable bases are bounds of that size. The naive basis fails by rounding, so its rows, beside those of an independent program, are only reported.',
  run: (quick) => Promise.resolve(CASES.slice(0, quick ? 1 : undefined).flatMap(accuracyRows)),
};

export const askhamExperiments: readonly Experiment[] = [conditioning, accuracy];

// Tables for assembly/special/cylinder.ts: a power series near 0, polynomial pieces, and Hankel's expansion far out.
// Each function fills a zeroed table that lies in the workspace.
import { complex, type Complex, over, plus, type Scalar, times } from '../complex.ts';
import { binary } from '../generated/special.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { EULER_GAMMA, hankelRatio, squareRoot } from './series.ts';

// The layout of a table, in doubles.
const SERIES_TERMS = 5;
const WAVES = 8 * SERIES_TERMS;
const WAVE_TERMS = 8;
const WAVE_LENGTH = 4 + 4 * WAVE_TERMS;
const PIECES = WAVES + 2 * WAVE_LENGTH;
export const RAY_TABLE_LENGTH = PIECES + 20 * 593;
const FIRST_CENTRE = 1 / 16;
const LAST_CENTRE = 128;
const MARCH_SCRATCH = 32;

/** A function and its derivative at one point. */
type State = readonly [Complex, Complex];

function add(table: Float64Array, at: number, { re, im }: Complex): void {
  table[at] += re;
  table[at + 1] += im;
}

/** Adds (a log x + b) J0(ωx) - a Σ h_n (-ω²x²/4)^n / n!², with harmonic numbers h_n. Returns it at the first centre. */
function addSeries(table: Float64Array, square: Complex, a: Scalar, b: Scalar): State {
  const x = FIRST_CENTRE;
  let [value, slope, term] = [complex(0), complex(0), complex(1)];
  for (let n = 0, harmonic = 0; n <= SERIES_TERMS; n++, harmonic += 1 / n) {
    const logarithmic = times(term, a);
    const plain = times(term, plus(b, times(a, -harmonic)));
    const parts = [logarithmic, plain, times(logarithmic, 2 * n), plus(logarithmic, times(plain, 2 * n))];
    if (n < SERIES_TERMS) parts.forEach((part, row) => add(table, 2 * (row * SERIES_TERMS + n), part));
    value = plus(value, times(plus(times(parts[0], Math.log(x)), parts[1]), x ** (2 * n)));
    slope = plus(slope, times(plus(times(parts[2], Math.log(x)), parts[3]), x ** (2 * n - 1)));
    term = times(term, times(square, -0.25 / (n + 1) ** 2));
  }
  return [value, slope];
}

/** Sets a wave to amplitude × exp(μx) / √x × Σ a_k / (-μx)^k. Returns f'/f at the last centre. */
function setWave(table: Float64Array, wave: number, mu: Complex, amplitude: Scalar): Complex {
  const at = WAVES + wave * WAVE_LENGTH;
  const x = LAST_CENTRE;
  const inverse = { re: -mu.re, im: mu.im };
  table.set([mu.re, mu.im, 1], at);
  const [value, slope] = [0, 1].map((order) => {
    let term = times(amplitude, order === 0 ? 1 : mu);
    let sum = complex(0);
    for (let k = 0; k < WAVE_TERMS; k++) {
      add(table, at + 4 + 2 * (order * WAVE_TERMS + k), term);
      sum = plus(sum, times(term, x ** -k));
      term = times(term, times(inverse, hankelRatio(order, k + 1)));
    }
    return sum;
  });
  return over(slope, value);
}

function march(
  workspace: Workspace,
  routine: 'marchOutward' | 'marchInward',
  table: Float64Array,
  numbers: readonly Complex[],
): void {
  const parts = numbers.flatMap(({ re, im }) => [re, im]);
  workspace.scoped((scope) => scope.call(binary, routine, table, scope.float64(MARCH_SCRATCH), ...parts));
}

/** √(2 / πω) exp(∓iπ/4): the amplitude of the Hankel function of the first (sign 1) or second kind. */
function hankelAmplitude(omega: Complex, sign: 1 | -1): Complex {
  return over(complex(1, -sign), times(squareRoot(omega), Math.sqrt(Math.PI)));
}

/** The table of H0(ωx), of the first kind, for |ω| = 1 and 0 ≤ arg ω < π. Its slope is -ωx H1(ωx). */
export function hankelTable(workspace: Workspace, table: Float64Array, omega: Complex): void {
  const square = times(omega, omega);
  const constant = complex(
    1 - (2 / Math.PI) * Math.atan2(omega.im, omega.re),
    (2 / Math.PI) * (EULER_GAMMA - Math.LN2),
  );
  const near = addSeries(table, square, complex(0, 2 / Math.PI), constant);
  const farRatio = setWave(table, 0, complex(-omega.im, omega.re), hankelAmplitude(omega, 1));
  // On the real axis neither direction is unstable, and outward keeps the relative accuracy of J1 at small x.
  if (omega.im === 0) march(workspace, 'marchOutward', table, [square, ...near]);
  else march(workspace, 'marchInward', table, [square, farRatio, near[1]]);
}

/** The table of J0(ωx), for |ω| = 1. Its slope is -ωx J1(ωx). */
export function besselTable(workspace: Workspace, table: Float64Array, { re, im }: Complex): void {
  // J0 is even, and Hankel's expansions of both kinds hold in the right half plane.
  const omega = re < 0 ? complex(-re, -im) : complex(re, im);
  const square = times(omega, omega);
  march(workspace, 'marchOutward', table, [square, ...addSeries(table, square, 0, 1)]);
  setWave(table, 0, complex(-omega.im, omega.re), times(hankelAmplitude(omega, 1), 0.5));
  setWave(table, 1, complex(omega.im, -omega.re), times(hankelAmplitude(omega, -1), 0.5));
}

/** The table of K0(x) + i I0(x). Its slope is -x K1(x) + i x I1(x). */
export function modifiedTable(workspace: Workspace, table: Float64Array): void {
  const square = complex(-1);
  const near = addSeries(table, square, -1, Math.LN2 - EULER_GAMMA);
  const farRatio = setWave(table, 0, complex(-1), Math.sqrt(Math.PI / 2));
  march(workspace, 'marchInward', table, [square, farRatio, near[1]]);
  march(workspace, 'marchOutward', table, [square, ...addSeries(table, square, 0, complex(0, 1))]);
  setWave(table, 1, complex(1), complex(0, 1 / Math.sqrt(2 * Math.PI)));
}

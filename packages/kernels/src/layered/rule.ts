// The rule that fills a cell of a layered table. J0 is the real part of H0, and the path of Sommerfeld's integral turns
// to arg k = π/4, where H0 decays. The trapezoidal rule in log k then converges geometrically, at every distance and
// for every stack, since all singularities lie on the imaginary axis.
import { complex, hankel01, type Workspace } from '@huygens/numerics';

/** Distances are in units of the cell's width, and a cell starts at one of the first four multiples of that. */
const COLUMNS = [0, 1, 2, 3];
const HIGHEST_K = 45;

function stepOf(order: number): number {
  return Math.PI ** 2 / (2 * Math.LN10 * (order + 1));
}

/** A decade of small k is a digit beside 1/r. The best tables go on, since a self-energy has no 1/r to be measured by. */
export function nodesOf(order: number): number {
  const decades = Math.max(order, 4 * order - 38);
  return Math.ceil((Math.log(HIGHEST_K) + decades * Math.LN10) / stepOf(order));
}

/** By rows: from values at Chebyshev's points to his series, and from that to powers. */
function matricesOf(angles: readonly number[]): number[] {
  const order = angles.length;
  const analysis = angles.flatMap((_, n) => angles.map((angle) => ((n ? 2 : 1) * Math.cos(n * angle)) / order));
  const polynomials = [0, 1].map((n) => angles.map((_, power) => Number(power === n)));
  for (let n = 2; n < order; n++)
    polynomials.push(angles.map((_, power) => 2 * (polynomials[n - 1][power - 1] ?? 0) - polynomials[n - 2][power]));
  return [...analysis, ...angles.flatMap((_, power) => polynomials.map((polynomial) => polynomial[power]))];
}

/** As numerics/assembly/layered/cells.ts reads it. */
export function sommerfeldRule(order: number, workspace: Workspace): number[] {
  const angles = Array.from({ length: order }, (_, j) => (Math.PI * (j + 0.5)) / order);
  const places = angles.map((angle) => (1 + Math.cos(angle)) / 2);
  const distances = COLUMNS.flatMap((column) => places.map((place) => (column ? column + place : Math.sqrt(place))));
  const step = stepOf(order);
  const sizes = Array.from({ length: nodesOf(order) }, (_, node) => HIGHEST_K * Math.exp(-step * node));
  const phases = Float64Array.from(sizes.flatMap((k) => distances.map((distance) => k * distance)));
  const [hankel, unused] = [0, 1].map(() => new Float64Array(2 * phases.length));
  hankel01(complex(Math.SQRT1_2, Math.SQRT1_2), phases, hankel, unused, workspace);
  const nodes = sizes.flatMap((k, node) => {
    // k dk = i |k|² d log k.
    const weight = (step * k * k) / (2 * Math.PI);
    const part = (column: number, offset: number): number[] =>
      places.map((_, j) => -weight * hankel[2 * ((node * COLUMNS.length + column) * order + j) + offset]);
    return [k * k, ...COLUMNS.flatMap((column) => [...part(column, 1), ...part(column, 0)])];
  });
  return [...places, ...matricesOf(angles), ...nodes];
}

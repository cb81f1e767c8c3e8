// A linear PDE with constant coefficients, as the polynomial that is its symbol.
import { InputError } from '@huygens/core';
import { type Step, stepsOf } from '@huygens/core/internal';
import { complex, type Complex, magnitude, plus, times } from '@huygens/numerics';
import type { Formula, Parameters } from './formula.ts';
import { degreeOf, indicesUpTo, range, unit } from './indices.ts';
import { Tape } from './tape.ts';

/** The coefficient of each derivative. */
export type Pde = ReadonlyMap<number, Complex>;
/** In the derivatives along the axes, and in u, which counts as a fourth axis. */
type Polynomial = ReadonlyMap<number, number>;

const U = unit(3);
const HIGHEST_ORDER = 12;
/** A larger residual refuses the PDE, unless it changes when sums are disturbed: then it is rounding. */
const MOST_RESIDUAL = 1e-10;
const EXAMPLE = 'Write it as u_xx + u_yy + k^2 u, or as laplacian(u) + k^2 u.';

function refusal(cause: string): InputError {
  return new InputError(`The PDE ${cause}.`, { mend: EXAMPLE });
}

function sum(a: Polynomial, b: Polynomial, factor: number): Polynomial {
  const total = new Map(a);
  for (const [index, value] of b) total.set(index, (total.get(index) ?? 0) + factor * value);
  return total;
}

function product(a: Polynomial, b: Polynomial): Polynomial {
  const total = new Map<number, number>();
  for (const [i, x] of a) {
    for (const [j, y] of b) {
      if (i + j >= 2 * U) throw refusal('is not linear in u');
      if (degreeOf(i + j) > HIGHEST_ORDER) throw refusal(`has an order above ${HIGHEST_ORDER}`);
      total.set(i + j, (total.get(i + j) ?? 0) + x * y);
    }
  }
  return total;
}

function operate({ op }: Step, [a, b]: readonly Polynomial[]): Polynomial {
  const number = b?.size === 1 ? (b.get(0) ?? NaN) : NaN;
  if (op === 'add' || op === 'subtract') return sum(a, b, op === 'add' ? 1 : -1);
  if (op === 'negate') return sum(new Map(), a, -1);
  if (op === 'multiply') return product(a, b);
  if (op === 'divide' && Number.isFinite(1 / number)) return sum(new Map(), a, 1 / number);
  if (op === 'pow' && Number.isInteger(number) && number > 0 && number <= HIGHEST_ORDER)
    return range(number - 1).reduce((power) => product(power, a), a);
  throw refusal('is not a sum of derivatives of u with finite, constant coefficients');
}

/** The Laplacian becomes a factor, so that Δ(Δ - λ²)u and laplacian(laplacian(u)) are products. */
function respell(text: string): string {
  const sides = text
    .replace(/[Δ∆]|∇(?:²|\^2)|\b(?:laplacian|laplace|lap)\b/gi, ' laplacian ')
    .replace(/(laplacian|\b\w+_\w+|\bu) *\(/g, '$1 * (')
    .replace(/_\{(\w+)\}/g, '_$1')
    .split(/=+/);
  if (sides.length > 2) throw refusal('has more than one = sign');
  return sides.length === 2 ? `${sides[0]} - (${sides[1]})` : sides[0];
}

export function readPde(written: string, dimension: number, parameters: Parameters = {}): Pde {
  const text = respell(written);
  const axes = ['x', 'y', 'z'].slice(0, dimension);
  const names = new Map<string, Polynomial>([
    ['u', new Map([[U, 1]])],
    ['laplacian', new Map(axes.map((_, axis) => [2 * unit(axis), 1]))],
  ]);
  for (const [name, letters] of text.matchAll(/(?<![\p{L}_])u_?([xyz]+)\b/gu)) {
    if (dimension === 2 && letters.includes('z')) throw refusal(`has ${name}, and the points lie in the plane`);
    if (letters.length > HIGHEST_ORDER) throw refusal(`has an order above ${HIGHEST_ORDER}`);
    names.set(name, new Map([[[...letters].reduce((index, letter) => index + unit(axes.indexOf(letter)), U), 1]]));
  }
  const { steps, parts } = stepsOf(text, [...names.keys(), 'r', ...axes], parameters);
  const variables = [...names.values()];
  const values: Polynomial[] = [];
  for (const step of steps) {
    const { op, operands, value } = step;
    if (op === 'input' && !variables[value]) throw refusal('has a coefficient that varies in space');
    if (op === 'constant' || op === 'input') values.push(op === 'input' ? variables[value] : new Map([[0, value]]));
    else
      values.push(
        operate(
          step,
          operands.map((operand) => values[operand]),
        ),
      );
  }
  const [re, im] = parts.map((part) => values[part]);
  const pde = new Map<number, Complex>();
  for (const index of [...re.keys(), ...(im?.keys() ?? [])]) {
    const coefficient = complex(re.get(index) ?? 0, im?.get(index) ?? 0);
    if (magnitude(coefficient) === 0) continue;
    if (index < U) throw refusal('has a term without u');
    pde.set(index - U, coefficient);
  }
  if (orderOf(pde) === 0) throw refusal('has no derivative');
  return pde;
}

export function orderOf(pde: Pde): number {
  return Math.max(0, ...[...pde.keys()].map(degreeOf));
}

/** The PDE applied to the formula, over the size that its terms have for a function with such derivatives. */
function residualAt(formula: Formula, pde: Pde, point: readonly number[], tape?: Tape): Complex {
  const length = Math.hypot(...point);
  const derivative = formula.at(point, length, tape);
  let [residual, size] = [complex(0), 0];
  for (const [index, coefficient] of pde) {
    const factor = times(coefficient, length ** (orderOf(pde) - degreeOf(index)));
    const lower = indicesUpTo(point.length, degreeOf(index)).map((other) => magnitude(derivative(other)));
    residual = plus(residual, times(factor, derivative(index)));
    size += magnitude(factor) * Math.max(...lower);
  }
  // Numbers near the end of the range have few digits.
  return size > 1e-200 ? times(residual, 1 / size) : complex(0);
}

/** Nothing gives the unit of length, so all are tried. */
export function checkPde(formula: Formula, pde: Pde): void {
  let worst = { residual: MOST_RESIDUAL, point: [] as number[] };
  let turns = 0;
  const disturb = (total: number): number => total * (1 + 1e-14 * Math.sin((++turns) ** 2));
  for (let step = -40; step <= 40; step++) {
    const point = range(formula.dimension).map((axis) => 3 ** step * Math.sin(1 + 2.4 * step + (1.7 + step) * axis));
    const residual = residualAt(formula, pde, point);
    if (!(magnitude(residual) > worst.residual)) continue;
    const disturbed = [1, 2].map(() => residualAt(formula, pde, point, new Tape(0, disturb)));
    if (disturbed.every((other) => magnitude(plus(other, times(-1, residual))) < 0.01 * magnitude(residual)))
      worst = { residual: magnitude(residual), point };
  }
  if (worst.point.length === 0) return;
  const place = worst.point.map((x) => Number(x.toPrecision(3))).join(', ');
  throw new InputError(
    `The formula does not satisfy the PDE: at (${place}) the residual is ${worst.residual.toPrecision(2)} of its terms.`,
    { mend: 'Correct one of the two, or leave the PDE out: the sum is then slower, and as accurate.' },
  );
}

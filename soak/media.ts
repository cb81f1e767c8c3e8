// Laplace's, Helmholtz's and Yukawa's equations as one: Δu = λ²u, where λ = -ik for waves.
import type { Settings } from '@huygens/core';
import { type Complex, complex, magnitude, times } from '@huygens/numerics';
import {
  besselK,
  distance,
  exp,
  formula,
  type Formula,
  from,
  gradient,
  log,
  normalPart,
  type Point,
  power,
  product,
} from './formula.ts';
import type { Random } from './random.ts';
import type { Placed } from './scene.ts';
import { I } from './special.ts';

export const SCALAR_EQUATIONS = ['laplace', 'helmholtz', 'helmholtz', 'yukawa'];

export interface Medium {
  readonly type: string;
  readonly lambda: Complex;
  /** What multiplies du/dn in the flux that is continuous between media. */
  readonly weight: number;
  /** As an equation or a material has them. */
  readonly options: Settings;
}

export function weighted({ type, lambda }: Pick<Medium, 'type' | 'lambda'>, weight: number): Medium {
  const k = times(I, lambda);
  const own = { helmholtz: { k: k.im ? { ...k } : k.re }, yukawa: { lambda: lambda.re } }[type];
  const contrast = weight === 1 ? {} : { [type === 'helmholtz' ? 'rho' : 'epsilon']: weight };
  return { type, lambda, weight, options: { ...own, ...contrast } };
}

/** |λ| lies between `least` and `most` over the length. */
export function drawMedium(random: Random, type: string, length: number, [least, most]: Point, weight = 1): Medium {
  const size = random.spread(least, most) / length;
  if (type !== 'helmholtz') return weighted({ type, lambda: complex(type === 'yukawa' ? size : 0) }, weight);
  return weighted({ type, lambda: complex(size * random.pick([0, 0, 0, 0.02, 0.5]), -size) }, weight);
}

/** The field of a unit source in free space. The logarithm vanishes at this length. */
export function greenOf({ lambda }: Pick<Medium, 'lambda'>, pole: Point, length: number): Formula {
  const r = distance(from(pole, length));
  const decay = product(times(lambda, length), r);
  const isHarmonic = magnitude(lambda) === 0;
  if (pole.length === 2) return product(1 / (2 * Math.PI), isHarmonic ? product(-1, log(r)) : besselK(0, decay));
  return product(1 / (4 * Math.PI * length), power(r, -1), isHarmonic ? 1 : exp(product(-1, decay)));
}

export function conditionTypes({ type }: Medium): string[] {
  return ['dirichlet', 'neumann', 'robin', ...(type === 'helmholtz' ? ['impedance'] : [])];
}

/** A condition of this type that the field meets. Robin's has the sign that makes the problem well posed. */
export function conditionOn(random: Random, part: Placed, type: string, field: Formula, lambda = complex(0)): Settings {
  const { side, length, origin } = part;
  const slope = normalPart(gradient(field, origin.length));
  if (type === 'dirichlet') return { type, value: field.text };
  if (type === 'neumann') return { type, value: slope };
  if (type === 'impedance')
    return { type, value: `${formula(-side).text} * (${slope}) + ${product(lambda, field).text}` };
  const alpha = (-side * random.spread(0.1, 20)) / length;
  return { type, alpha, value: `${slope} + ${product(alpha, field).text}` };
}

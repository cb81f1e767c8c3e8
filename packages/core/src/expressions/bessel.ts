import { besselI, besselJ, besselK, besselY, type Complex, hankel1, hankel2 } from '@huygens/numerics';
import { InputError } from '../errors.ts';
import { LIMITS } from '../problem/limits.ts';
import { add, imaginary, multiply, type Value } from './complex-terms.ts';
import type { Graph, Special, Term } from './graph.ts';

interface Family {
  readonly evaluate: (order: number, z: Complex) => Complex;
  /** f'_n = below × f_(n-1) + above × f_(n+1) (DLMF 10.6.1, 10.29.1). */
  readonly below: number;
  readonly above: number;
  /** Whether it is real for a real argument, wherever the argument is in its real domain. */
  readonly real: boolean;
}

export const BESSEL_FAMILIES: Readonly<Record<string, Family>> = {
  besselj: { evaluate: besselJ, below: 0.5, above: -0.5, real: true },
  bessely: { evaluate: besselY, below: 0.5, above: -0.5, real: true },
  besseli: { evaluate: besselI, below: 0.5, above: 0.5, real: true },
  besselk: { evaluate: besselK, below: -0.5, above: -0.5, real: true },
  hankel1: { evaluate: hankel1, below: 0.5, above: -0.5, real: false },
  hankel2: { evaluate: hankel2, below: 0.5, above: -0.5, real: false },
};

function ofOrder(g: Graph, name: string, order: number, z: Value): Value {
  const { evaluate, below, above, real } = BESSEL_FAMILIES[name];
  const isReal = real && z.im === undefined;
  const part = (which: 're' | 'im'): Term => {
    const special: Special = {
      name: `${name} ${order} ${isReal ? 'real' : which}`,
      bessel: { family: name, order, part: isReal ? 'real' : which },
      apply(re, im) {
        try {
          const value = evaluate(order, { re, im });
          return isReal && value.im !== 0 ? NaN : value[which];
        } catch (error) {
          // The argument is singular or not finite, which the caller reports with the point.
          if (error instanceof RangeError) return NaN;
          throw error;
        }
      },
      slope(_graph, _operands, [re, im]) {
        const neighbour = (factor: number, step: number): Value =>
          multiply(g, { re: g.constant(factor) }, ofOrder(g, name, order + step, z));
        return multiply(g, add(g, neighbour(below, -1), neighbour(above, 1)), { re, im })[which] as Term;
      },
    };
    return g.apply(special, z.re, imaginary(g, z));
  };
  return isReal ? { re: part('re') } : { re: part('re'), im: part('im') };
}

export function bessel(g: Graph, name: string, order: Value, z: Value): Value {
  const n = imaginary(g, order) === g.zero ? g.valueOf(order.re) : undefined;
  if (n !== undefined && Number.isInteger(n) && Math.abs(n) <= LIMITS.besselOrder) return ofOrder(g, name, n, z);
  throw new InputError(`The order of ${name} must be a constant whole number, up to ${LIMITS.besselOrder}.`, {
    mend: `Write the order first: ${name}(0, x).`,
  });
}

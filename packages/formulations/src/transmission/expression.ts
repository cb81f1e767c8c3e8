// Functions on the walls that depend on the unknowns, and their sums and multiples. Each costs in proportion to its walls.
import type { LayerPotential, Multiplier, WallFunction } from '@huygens/core';
import { type Complex, complex, plus, type Scalar, times } from '@huygens/numerics';
import { isZero } from '../walls.ts';

/** A number on some walls. */
export type Factors = ReadonlyMap<number, Complex>;

/** One number for all walls, or one for each. Where it is undefined the product is absent. */
export type Coefficient = Scalar | ((wall: number) => Scalar | undefined);

/** Potentials of one kernel, which are summed in one pass. */
export type Layers = readonly LayerPotential[];

export type Atom =
  | { readonly kind: 'density'; readonly density: number; readonly weight?: WallFunction }
  /** The principal value of layer potentials, or the finite part of their normal derivative. */
  | { readonly kind: 'value' | 'derivative'; readonly layers: Layers }
  | ({ readonly kind: 'multiplier' } & Omit<Multiplier, 'factor'>)
  | { readonly kind: 'constant'; readonly constant: number }
  | { readonly kind: 'known'; readonly sample: WallFunction };

/** A sum of atoms, each with its factors. */
export type Expression = ReadonlyMap<Atom, Factors>;

export const NOTHING: Expression = new Map();

/** The atom on some walls, and nothing on the others. */
export function atomOn(walls: Iterable<number>, atom: Atom): Expression {
  const factors = new Map(Array.from(walls, (wall) => [wall, complex(1)]));
  return factors.size > 0 ? new Map([[atom, factors]]) : NOTHING;
}

export function known(walls: Iterable<number>, sample: WallFunction): Expression {
  return atomOn(walls, { kind: 'known', sample });
}

export function multiple(coefficient: Coefficient, expression: Expression): Expression {
  const product = new Map<Atom, Factors>();
  for (const [atom, factors] of expression) {
    const scaled = new Map<number, Complex>();
    for (const [wall, factor] of factors) {
      const number = typeof coefficient === 'function' ? coefficient(wall) : coefficient;
      if (number !== undefined && !isZero(number)) scaled.set(wall, times(number, factor));
    }
    if (scaled.size > 0) product.set(atom, scaled);
  }
  return product;
}

export function sum(terms: readonly Expression[]): Expression {
  const total = new Map<Atom, Map<number, Complex>>();
  for (const term of terms) {
    for (const [atom, factors] of term) {
      const added = total.get(atom) ?? new Map<number, Complex>();
      for (const [wall, factor] of factors) added.set(wall, plus(added.get(wall) ?? 0, factor));
      total.set(atom, added);
    }
  }
  for (const [atom, factors] of total) {
    for (const [wall, factor] of factors) if (isZero(factor)) factors.delete(wall);
    if (factors.size === 0) total.delete(atom);
  }
  return total;
}

export function difference(left: Expression, right: Expression): Expression {
  return sum([left, multiple(-1, right)]);
}

export function wallsOf(expression: Expression): Set<number> {
  return new Set([...expression.values()].flatMap((factors) => [...factors.keys()]));
}

/** A field's value and normal derivative on the walls, or anything else that scales as they do. */
export interface Cauchy {
  readonly value: Expression;
  readonly flux: Expression;
}

/** diag(ofValue, ofFlux) × data. */
export function diagonal(ofValue: Coefficient, ofFlux: Coefficient, { value, flux }: Cauchy): Cauchy {
  return { value: multiple(ofValue, value), flux: multiple(ofFlux, flux) };
}

/** Σ coefficient × data. */
export function combination(terms: readonly (readonly [Coefficient, Cauchy])[]): Cauchy {
  const total = (part: keyof Cauchy): Expression =>
    sum(terms.map(([coefficient, data]) => multiple(coefficient, data[part])));
  return { value: total('value'), flux: total('flux') };
}

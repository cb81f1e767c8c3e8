// Turns equations between expressions into the densities and constants of a BoundarySystem.
import {
  addScaled,
  type BoundarySystem,
  type Constant,
  type Density,
  type Kernel,
  type LayerPotential,
  type Multiplier,
  type PerWall,
  type Scaling,
  scaled,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { piecewise } from '../walls.ts';
import {
  type Atom,
  atomOn,
  type Cauchy,
  type Expression,
  type Factors,
  type Layers,
  sum,
  wallsOf,
} from './expression.ts';

function perWall<T>(entries: Iterable<readonly [number, T]> = []): PerWall<T> {
  const list: T[] = [];
  for (const [wall, entry] of entries) list[wall] = entry;
  return list;
}

function termsOf<Kind extends Atom['kind']>(expression: Expression, kind: Kind): [Atom & { kind: Kind }, Factors][] {
  return [...expression].filter((term): term is [Atom & { kind: Kind }, Factors] => term[0].kind === kind);
}

function tracesOf(expression: Expression): Density['traces'] {
  const observed = new Map<Layers, { value: PerWall; derivative: PerWall }>();
  for (const kind of ['value', 'derivative'] as const) {
    for (const [{ layers }, factors] of termsOf(expression, kind))
      observed.set(layers, { value: [], derivative: [], ...observed.get(layers), [kind]: perWall(factors) });
  }
  return [...observed].flatMap(([layers, seen]) => layers.map((potential) => ({ potential, ...seen })));
}

function weighted(factors: Factors, weight?: WallFunction): WallFunction {
  if (!weight) return piecewise(perWall(factors));
  return (wall, points, workspace) =>
    factors.has(wall) ? scaled(factors.get(wall)!, weight(wall, points, workspace)) : zeroValues(points.count, false);
}

/** The known terms, moved to the right-hand side. */
function dataOf(expression: Expression): WallFunction | undefined {
  const terms = termsOf(expression, 'known').map(([{ sample }, factors]) => weighted(factors, sample));
  if (terms.length === 0) return undefined;
  return (wall, points, workspace) =>
    terms.reduce((total, term) => addScaled(total, -1, term(wall, points, workspace)), zeroValues(points.count, false));
}

function isPlain(expression: Expression): boolean {
  return [...expression.keys()].every((atom) => atom.kind === 'density' && !atom.weight);
}

interface Draft {
  readonly walls: ReadonlySet<number>;
  readonly scaling: Scaling;
  readonly intermediate: boolean;
  readonly equations: Expression[];
  readonly equationScaling: Map<number, Scaling>;
}

export interface Unknown {
  readonly density: number;
  readonly itself: Expression;
  /** The density on some of its walls. It costs in proportion to those. */
  on(walls: Iterable<number>): Expression;
}

/** ∫ integrand ds + own × the constant = data, where the integrand holds densities only. */
export interface Constraint extends Pick<Constant, 'intermediate'> {
  readonly integrand: Expression;
  readonly own?: Complex;
  readonly data: Complex;
}

export class SystemBuilder {
  private readonly drafts: Draft[] = [];
  private readonly constraints: Constraint[] = [];
  private readonly held = new Map<Expression, Unknown>();

  unknown(scaling: Scaling, walls: Iterable<number>): Unknown {
    return this.density(scaling, walls, false);
  }

  /** Makes `residual` = 0 the equation of an unknown, on the walls that the residual lives on. */
  equate({ density }: Unknown, residual: Expression, scaling = this.drafts[density].scaling): void {
    const { equations, equationScaling } = this.drafts[density];
    equations.push(residual);
    for (const wall of wallsOf(residual)) equationScaling.set(wall, scaling);
  }

  /** A new unknown number. */
  constant(constraint: Constraint): Atom & { kind: 'constant' } {
    return { kind: 'constant', constant: this.constraints.push(constraint) - 1 };
  }

  /** An expression as an intermediate density, so that it is computed once and operators can act on it. */
  hold(expression: Expression, scaling: Scaling): Unknown {
    let held = this.held.get(expression);
    if (!held) {
      this.held.set(expression, (held = this.density(scaling, wallsOf(expression), true)));
      this.equate(held, expression);
    }
    return held;
  }

  /** S[single] + D[double]. */
  layers(kernel: Kernel, arguments_: { readonly single?: Expression; readonly double?: Expression }): Layers {
    return (['double', 'single'] as const).flatMap((layer) => {
      const given = arguments_[layer];
      if (!given) return [];
      const plain = isPlain(given) ? given : this.hold(given, layer === 'single' ? 'flux' : 'value').itself;
      return termsOf(plain, 'density').map(([{ density }, factors]): LayerPotential => ({
        kernel,
        density,
        single: [],
        double: [],
        [layer]: perWall(factors),
      }));
    });
  }

  /** A Fourier multiplier that acts on an expression of the given scaling. */
  multiplier(symbol: Multiplier['symbol'], expression: Expression, scaling: Scaling): Expression {
    return atomOn(wallsOf(expression), { kind: 'multiplier', density: this.hold(expression, scaling).density, symbol });
  }

  build(): Pick<BoundarySystem, 'densities' | 'constants'> {
    const columns = this.constraints.map((): { equation: number; factors: Factors }[] => []);
    const densities = this.drafts.map(({ walls, scaling, intermediate, equations, equationScaling }, equation) => {
      const residual = sum(equations);
      for (const [{ constant }, factors] of termsOf(residual, 'constant'))
        columns[constant].push({ equation, factors });
      return {
        intermediate,
        scaling: perWall(Array.from(walls, (wall) => [wall, scaling])),
        equationScaling: perWall(equationScaling),
        traces: tracesOf(residual),
        local: termsOf(residual, 'density').map(([{ density, weight }, factors]) => ({
          density,
          factor: weighted(factors, weight),
        })),
        multipliers: termsOf(residual, 'multiplier').map(([{ density, symbol }, factors]) => ({
          density,
          symbol,
          factor: perWall(factors),
        })),
        data: dataOf(residual),
      } satisfies Density;
    });
    const constants = this.constraints.map(({ integrand, own, data, intermediate }, constant): Constant => ({
      intermediate,
      walls: [...new Set([...wallsOf(integrand), ...columns[constant].flatMap(({ factors }) => [...factors.keys()])])],
      columns: columns[constant].map(({ equation, factors }) => ({ equation, factor: weighted(factors) })),
      integrals: termsOf(integrand, 'density').map(([{ density }, factors]) => ({
        density,
        weight: weighted(factors),
      })),
      constants: own && [{ constant, factor: own }],
      data,
    }));
    return { densities, constants };
  }

  private density(scaling: Scaling, given: Iterable<number>, intermediate: boolean): Unknown {
    const walls = new Set(given);
    const density = this.drafts.push({ walls, scaling, intermediate, equations: [], equationScaling: new Map() }) - 1;
    const atom: Atom = { kind: 'density', density };
    const on = (some: Iterable<number>): Expression =>
      atomOn(
        [...some].filter((wall) => walls.has(wall)),
        atom,
      );
    return { density, itself: on(walls), on };
  }
}

/** The mean of the two limits of layer potentials on some walls: of S, K, K' and N. */
export function traces(layers: Layers, walls: readonly number[]): Cauchy {
  const on = layers.length > 0 ? walls : [];
  return { value: atomOn(on, { kind: 'value', layers }), flux: atomOn(on, { kind: 'derivative', layers }) };
}

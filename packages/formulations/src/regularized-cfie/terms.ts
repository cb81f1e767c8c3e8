// Sums of layer operators with the same factors on every wall, from which a boundary system is put together.
import {
  addScaled,
  type BoundarySystem,
  type Constant,
  type Density,
  type Kernel,
  type LayerPotential,
  type Layout,
  type PerWall,
  type Scaling,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, plus, type Scalar, times } from '@huygens/numerics';
import { isZero, onWalls, piecewise } from '../walls.ts';

export type Term = { readonly factor: Complex } & (
  | { readonly kind: 'value' | 'derivative'; readonly of: LayerPotential }
  | { readonly kind: 'density' | 'constant'; readonly of: number }
  | { readonly kind: 'known'; readonly of: WallFunction }
);

/** A function on the walls: the sum of its terms. */
export type Terms = readonly Term[];

const ONE = complex(1);

/** The index of the one unknown density. */
export const UNKNOWN = 0;

export function valueOf(...potentials: LayerPotential[]): Terms {
  return potentials.map((of) => ({ kind: 'value', of, factor: ONE }));
}

export function derivativeOf(...potentials: LayerPotential[]): Terms {
  return potentials.map((of) => ({ kind: 'derivative', of, factor: ONE }));
}

export function itself(density: number): Terms {
  return [{ kind: 'density', of: density, factor: ONE }];
}

export function known(function_: WallFunction): Terms {
  return [{ kind: 'known', of: function_, factor: ONE }];
}

/** A linear combination: each part is a factor and what it multiplies. */
export function sum(...parts: (readonly [Scalar, Terms])[]): Terms {
  return parts.flatMap(([factor, terms]) => terms.map((term) => ({ ...term, factor: times(factor, term.factor) })));
}

/** Collects the intermediate densities and constants by which operators are composed. */
export class Composition {
  private readonly intermediates: { terms: Terms; scaling: Scaling }[] = [];
  private readonly integrals: Constant['integrals'][] = [];
  /** Traces that share their lists of factors can share a pass of the evaluator. */
  private readonly lists = new Map<string, PerWall>();

  constructor(private readonly layout: Layout) {}

  single(kernel: Kernel, density: number, factor: Scalar = 1): LayerPotential {
    return { kernel, density, single: this.everywhere(factor), double: [] };
  }

  double(kernel: Kernel, density: number, factor: Scalar = 1): LayerPotential {
    return { kernel, density, single: [], double: this.everywhere(factor) };
  }

  /** Makes the terms a density, on which further operators can act. */
  store(terms: Terms, scaling: Scaling): number {
    return UNKNOWN + this.intermediates.push({ terms, scaling });
  }

  /** The constant function weight × ∫ density ds. */
  integral(density: number, weight: Scalar): Terms {
    const count = this.integrals.push([{ density, weight: piecewise(this.everywhere(weight)) }]);
    return [{ kind: 'constant', of: count - 1, factor: ONE }];
  }

  /** The system that says terms = 0. They, and the unknown, scale as the field does. */
  vanishing(terms: Terms): Pick<BoundarySystem, 'densities' | 'constants'> {
    const equations = [{ terms, scaling: 'value' as const }, ...this.intermediates];
    return {
      densities: equations.map(({ terms, scaling }, index) => ({
        ...this.densityOf(terms, scaling),
        intermediate: index !== UNKNOWN,
      })),
      constants: this.integrals.map((integrals, constant) => ({
        columns: equations.flatMap(({ terms }, equation) =>
          terms
            .filter(({ kind, of }) => kind === 'constant' && of === constant)
            .map(({ factor }) => ({ equation, factor: piecewise(this.everywhere(factor)) })),
        ),
        integrals,
        constants: [{ constant, factor: complex(-1) }],
        data: complex(0),
      })),
    };
  }

  private densityOf(terms: Terms, scaling: Scaling): Density {
    const observed = new Map<LayerPotential, Record<'value' | 'derivative', Complex>>();
    for (const { kind, of, factor } of terms) {
      if (kind !== 'value' && kind !== 'derivative') continue;
      const before = observed.get(of) ?? { value: complex(0), derivative: complex(0) };
      observed.set(of, { ...before, [kind]: plus(before[kind], factor) });
    }
    const given = terms.filter((term) => term.kind === 'known');
    const data: WallFunction = (wall, points, workspace) =>
      given.reduce(
        (rest, { of, factor }) => addScaled(rest, times(-1, factor), of(wall, points, workspace)),
        zeroValues(points.count, false),
      );
    const scalings = this.layout.walls.map(() => scaling);
    return {
      scaling: scalings,
      equationScaling: scalings,
      traces: Array.from(observed, ([potential, { value, derivative }]) => ({
        potential,
        value: this.everywhere(value),
        derivative: this.everywhere(derivative),
      })),
      local: terms.flatMap(({ kind, of, factor }) =>
        kind === 'density' ? [{ density: of, factor: piecewise(this.everywhere(factor)) }] : [],
      ),
      data: given.length > 0 ? data : undefined,
    };
  }

  private everywhere(factor: Scalar): PerWall {
    const { re, im } = complex(factor);
    const key = `${re} ${im}`;
    if (!this.lists.has(key)) this.lists.set(key, isZero(factor) ? [] : onWalls(this.layout, () => factor));
    return this.lists.get(key)!;
  }
}

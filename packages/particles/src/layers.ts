// Integral equations for the screened field as a single layer, u = S q.
import {
  type Choice,
  constantValues,
  type Density,
  type Formulation,
  isRefusal,
  type LayerPotential,
  type PerWall,
  type WallFunction,
} from '@huygens/core';
import { complex } from '@huygens/numerics';

type Terms = Pick<Density, 'traces' | 'local' | 'data'> & { readonly equation: 'value' | 'flux' };

function times(density: number, factor: number): Density['local'][number] {
  return { density, factor: (_, { count }) => constantValues(count, factor) };
}

function singleLayer(equations: (potential: LayerPotential, ones: PerWall) => Terms[]): Choice<Formulation> {
  const formulate: Formulation['formulate'] = ({ equation, layout: { walls } }) => {
    const kernel = equation.kernel(2);
    if (isRefusal(kernel)) return kernel;
    const ones = walls.map(() => complex(1));
    const potential = { kernel, density: 0, single: ones, double: [] };
    const all = equations(potential, ones);
    return {
      complex: false,
      densities: all.map(({ equation: kind, ...terms }) => ({
        ...terms,
        scaling: walls.map(() => 'flux'),
        equationScaling: walls.map(() => kind),
      })),
      constants: [],
      fields: [{ potentials: [potential] }],
      secondKind: all.every(({ equation: kind }) => kind === 'flux'),
    };
  };
  return { type: 'inner-flux', settings: {}, create: () => ({ formulate }) };
}

/** (I/2 + S' + αS) q = data: the layer that has du/dn + αu = data just inside each wall. */
export function fromInside(alphas: readonly number[], data: WallFunction): Choice<Formulation> {
  return singleLayer((potential, ones) => [
    {
      equation: 'flux',
      traces: [{ potential, value: alphas.map((alpha) => complex(alpha)), derivative: ones }],
      local: [times(0, 0.5)],
      data,
    },
  ]);
}

/** S q = f and (I/2 + S') q - g = 0: the second density is the inner flux of the field with the values f. */
export function toInnerFlux(values: WallFunction): Choice<Formulation> {
  return singleLayer((potential, ones) => [
    { equation: 'value', traces: [{ potential, value: ones, derivative: [] }], local: [], data: values },
    { equation: 'flux', traces: [{ potential, value: [], derivative: ones }], local: [times(0, 0.5), times(1, -1)] },
  ]);
}

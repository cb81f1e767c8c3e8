// Maxwell's equations, their materials, and the perfect conductor.
import {
  type Condition,
  conditions,
  constantData,
  type Contribution,
  type Data,
  type ElectromagneticMedium,
  type Equation,
  equations,
  InputError,
  type KeyPath,
  materials,
  z,
} from '@huygens/core';
import { complex, type Complex, squareRoot, times } from '@huygens/numerics';
import { helmholtz3d } from '../helmholtz.ts';
import { checked, frozenAt, type Rule } from './coefficients.ts';

/** An expression such as (3i)^2 leaves an imaginary part of this relative size, and of either sign. */
const ROUNDING = 1e-14;

const NONZERO: Rule = {
  demand: 'other than 0',
  mend: 'Give a small value. A perfect conductor has the boundary conductor, and no material.',
  holds: (re, im) => re !== 0 || im !== 0,
};
const PASSIVE: Rule = {
  demand: 'without gain (a negative imaginary part)',
  mend: 'Time goes as exp(-iωt), so loss is a positive imaginary part: take the complex conjugate.',
  holds: (re, im) => im >= -ROUNDING * Math.abs(re),
};

function passive(name: string, data: Data): Data {
  const valid = checked(name, checked(name, data, NONZERO), PASSIVE);
  const { constant, key } = valid;
  const isReal = constant && Math.abs(constant.im) <= ROUNDING * Math.abs(constant.re);
  return isReal ? { ...constantData(constant.re), key } : valid;
}

/** k √ε √μ of a uniform medium. Each root lies in the upper half plane, so the real part is negative where the index is. */
export function wavenumberIn({ k, epsilon, mu }: ElectromagneticMedium): Complex {
  return times(k, times(squareRoot(epsilon.constant!), squareRoot(mu.constant!)));
}

function grows({ re, im }: Complex): boolean {
  return im < 0 || (im === 0 && re < 0);
}

function maxwellIn(electromagnetic: ElectromagneticMedium): Equation {
  const { k, epsilon, mu } = electromagnetic;
  const common = {
    type: 'maxwell',
    electromagnetic,
    vector: true,
    conductivity: complex(1),
    sourceStrength: complex(1),
  };
  if (epsilon.constant && mu.constant) {
    // Inside a body either root gives a Green's function.
    const wavenumber = wavenumberIn(electromagnetic);
    const kernel = helmholtz3d(times(grows(wavenumber) ? -1 : 1, wavenumber));
    return { ...common, kernel: () => kernel };
  }
  return {
    ...common,
    kernel: () => ({
      refused: `${epsilon.constant ? 'mu' : 'epsilon'} varies in space, so that there is no Green's function`,
    }),
    frozen: (at) =>
      maxwellIn({ k, epsilon: passive('epsilon', frozenAt(at, epsilon)), mu: passive('mu', frozenAt(at, mu)) }),
  };
}

function demandSpace(dimension: number): void {
  if (dimension === 3) return;
  throw new InputError('The equation maxwell is for shapes in 3D, and these are in 2D.', {
    key: ['equation'],
    mend: 'In the plane, use helmholtz. For E along z a conductor is sound-soft; for H along z it is sound-hard, and a material has rho = 1 / epsilon.',
  });
}

function demandConductor({ type, conducting }: Condition, key: KeyPath): void {
  if (conducting) return;
  throw new InputError(`The condition ${type} has no meaning for the electric field of maxwell.`, {
    key,
    mend: 'Use conductor, which is n × E = 0, or give the body a material instead.',
  });
}

/** The medium of an equation that a choice needs to be Maxwell's. */
export function demandMaxwell({ electromagnetic, type }: Equation, what: string, mend: string): ElectromagneticMedium {
  if (electromagnetic) return electromagnetic;
  throw new InputError(`${what} belongs to maxwell, and the equation is ${type}.`, { mend });
}

export const maxwellContributions: readonly Contribution[] = [
  equations.provide('maxwell', {
    summary: 'Electromagnetic waves in 3D: curl E = ikμH and curl H = -ikεE. The value is E.',
    options: (fields) =>
      z.strictObject({
        k: fields.complex().describe('The wavenumber in the vacuum, 2π / wavelength.'),
        epsilon: fields.complex().prefault(1).describe('The permittivity of the background, relative to the vacuum.'),
        mu: fields.complex().prefault(1).describe('The permeability of the background, relative to the vacuum.'),
      }),
    create({ k, epsilon, mu }) {
      const uniform = (name: string, value: Complex): Data =>
        passive(name, { ...constantData(value), key: ['equation', name] });
      const medium = { k: helmholtz3d(k).wavenumber, epsilon: uniform('epsilon', epsilon), mu: uniform('mu', mu) };
      if (!grows(wavenumberIn(medium)))
        return { ...maxwellIn(medium), checkDimension: demandSpace, checkCondition: demandConductor };
      throw new InputError('The background has a negative index, so that its outgoing waves run inward.', {
        key: ['epsilon'],
        mend: 'Put that medium into a body, or give it some loss.',
      });
    },
  }),
  materials.provide('maxwell', {
    summary: 'The parts of E and H along the surface are continuous.',
    options: (fields) =>
      z.strictObject({
        epsilon: fields
          .data()
          .optional()
          .describe(
            'The permittivity relative to the vacuum; that of the background if left out. It may be negative, have Im ε > 0 for loss, and vary in space.',
          ),
        mu: fields.data().optional().describe('The permeability relative to the vacuum, likewise.'),
      }),
    create({ epsilon, mu }, { background }) {
      const outer = background.electromagnetic!;
      return maxwellIn({
        k: outer.k,
        epsilon: epsilon ? passive('epsilon', epsilon) : outer.epsilon,
        mu: mu ? passive('mu', mu) : outer.mu,
      });
    },
  }),
  conditions.provide('conductor', {
    summary: 'n × E = 0: a perfect electric conductor.',
    create(_options, { equation }) {
      demandMaxwell(equation, 'The condition conductor', 'Use dirichlet to fix the value, or neumann for its slope.');
      return {
        type: 'conductor',
        conducting: true,
        value: constantData(1),
        derivative: complex(0),
        data: constantData(0),
      };
    },
  }),
];

import {
  type Contribution,
  type Data,
  type Equation,
  equations,
  type Fields,
  InputError,
  isRefusal,
  type Kernel,
  materials,
  z,
} from '@huygens/core';
import { complex, type Complex, magnitude, over } from '@huygens/numerics';
import { helmholtz2d } from '../helmholtz.ts';
import { laplace2d } from '../laplace.ts';
import { yukawa2d } from '../yukawa.ts';

type Coefficients = Pick<Equation, 'conductivity' | 'sourceStrength'>;

function equationOf(type: string, kernel: Kernel, coefficients: Coefficients, source?: Data): Equation {
  const vanishes = source?.constant !== undefined && magnitude(source.constant) === 0;
  return {
    type,
    kernel: (dimension) => (dimension === 2 ? kernel : { refused: `the kernel of ${type} is only available in 2D` }),
    ...coefficients,
    source: vanishes ? undefined : source,
  };
}

function nonZero(key: string, value: Complex): Complex {
  if (magnitude(value) > 0) return value;
  throw new InputError(`${key} must not be 0.`, {
    key: [key],
    mend: 'Give another value. A body that no flux enters has the boundary neumann, and no material.',
  });
}

/** For -div(ε grad u), which is ε times the operator of the kernel. */
function permittivity(epsilon: Complex): Coefficients {
  return { conductivity: nonZero('epsilon', epsilon), sourceStrength: over(1, epsilon) };
}

/** ρ weights the flux across an interface, and is no part of the equation. */
function fluxWeight(rho: Complex): Coefficients {
  return { conductivity: nonZero('rho', rho), sourceStrength: complex(1) };
}

/** k, or iλ for a screened equation. It is the same in every dimension. */
export function wavenumberOf(equation: Equation): Complex {
  const kernel = equation.kernel(2);
  if (isRefusal(kernel)) throw new Error(`The equation ${equation.type} has no wavenumber: ${kernel.refused}.`);
  return kernel.wavenumber;
}

function sourceOption(fields: Fields): z.ZodType<Data> {
  return fields.data().prefault(0).describe('The right-hand side.');
}

function epsilonOption(fields: Fields): z.ZodType<Complex> {
  return fields.complex().prefault(1).describe('The permittivity or conductivity ε.');
}

function materialEpsilonOption(fields: Fields): z.ZodType<Complex | undefined> {
  return fields.complex().optional().describe('ε inside the body; that of the background if left out.');
}

export const equationContributions: readonly Contribution[] = [
  equations.provide('laplace', {
    summary: 'Potentials: -div(ε grad u) = source.',
    options: (fields) => z.strictObject({ epsilon: epsilonOption(fields), source: sourceOption(fields) }),
    create: ({ epsilon, source }) => equationOf('laplace', laplace2d(), permittivity(epsilon), source),
  }),
  materials.provide('laplace', {
    summary: 'u and ε du/dn are continuous.',
    options: (fields) => z.strictObject({ epsilon: materialEpsilonOption(fields) }),
    create: ({ epsilon }, { background }) =>
      equationOf('laplace', laplace2d(), permittivity(epsilon ?? background.conductivity), background.source),
  }),

  equations.provide('helmholtz', {
    summary: 'Time-harmonic waves: -Δu - k²u = source, with time going as exp(-iωt).',
    options: (fields) =>
      z.strictObject({
        k: fields.complex().describe('The wavenumber, 2π / wavelength: positive, or with Im k > 0 for loss.'),
        source: sourceOption(fields),
      }),
    create: ({ k, source }) => equationOf('helmholtz', helmholtz2d(k), fluxWeight(complex(1)), source),
  }),
  materials.provide('helmholtz', {
    summary: 'u and ρ du/dn are continuous, with ρ = 1 in the background.',
    options: (fields) =>
      z.strictObject({
        k: fields.complex().optional().describe('The wavenumber inside the body; that of the background if left out.'),
        rho: fields.complex().prefault(1).describe('The factor ρ of du/dn inside the body.'),
      }),
    create: ({ k, rho }, { background }) =>
      equationOf('helmholtz', helmholtz2d(k ?? wavenumberOf(background)), fluxWeight(rho), background.source),
  }),

  equations.provide('yukawa', {
    summary: 'Screened potentials: -div(ε grad u) + ελ²u = 0.',
    options: (fields) =>
      z.strictObject({
        lambda: fields.real().describe('The inverse screening length λ, above 0.'),
        epsilon: epsilonOption(fields),
      }),
    create: ({ lambda, epsilon }) => equationOf('yukawa', yukawa2d(lambda), permittivity(epsilon)),
  }),
  materials.provide('yukawa', {
    summary: 'u and ε du/dn are continuous.',
    options: (fields) =>
      z.strictObject({
        lambda: fields
          .real({ min: 0 })
          .optional()
          .describe('λ inside the body, or 0 for no screening; that of the background if left out.'),
        epsilon: materialEpsilonOption(fields),
      }),
    create({ lambda, epsilon }, { background }) {
      const kernel = lambda === 0 ? laplace2d() : yukawa2d(lambda ?? wavenumberOf(background).im);
      return equationOf('yukawa', kernel, permittivity(epsilon ?? background.conductivity));
    },
  }),
];

import {
  constantData,
  type Contribution,
  type Data,
  equations,
  type Fields,
  InputError,
  materials,
  z,
} from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { layeredMedium, layersOption, materialAmong } from '../layered/medium.ts';
import { yukawa2d } from '../yukawa.ts';
import { checked, product, reciprocal, type Rule, vanishes } from './coefficients.ts';
import { HELMHOLTZ, LAPLACE, type Medium, mediumOf, YUKAWA } from './scalar.ts';

const VARIES = 'It may vary in space.';

/** A uniform material may be negative, as a metal is; one that varies must not pass through 0. */
function conductive(name: string, data: Data): Data {
  if (vanishes(data)) {
    throw new InputError(`${name} must not be 0.`, {
      key: [name],
      mend: 'Give another value. A body that no flux enters has the boundary neumann, and no material.',
    });
  }
  const mend = 'Keep it above 0 in the whole region. A uniform material may be negative.';
  return data.constant
    ? data
    : checked(name, data, { demand: 'positive', mend, holds: (re, im) => re > 0 || im !== 0 });
}

const OUTGOING: Rule = {
  demand: 'positive, or have a positive imaginary part',
  mend: 'Time goes as exp(-iωt), so loss is Im k > 0.',
  holds: (re, im) => im > 0 || (im === 0 && re > 0),
};
const SPEED: Rule = {
  demand: 'positive',
  mend: 'Give the speed of the waves in the whole region. Loss is a negative imaginary part.',
  holds: (re, im) => re > 0 && im <= 0,
};
const SCREENING: Rule = {
  demand: 'real and at least 0',
  mend: 'Give the inverse screening length.',
  holds: (re, im) => re >= 0 && im === 0,
};

type Waves = Medium<'k' | 'rho'> & { readonly omega?: Complex };

/** Nothing if neither k nor a speed is given. A constant k is checked by its kernel. */
function wavenumberFrom(k?: Data, speed?: Data, omega?: Complex): Data | undefined {
  if (k && speed) throw new InputError('Both k and a speed are given.', { key: ['speed'], mend: 'Keep one of them.' });
  if (!speed) return k && (k.constant ? k : checked('k', k, OUTGOING));
  if (omega)
    return product(checked('omega', constantData(omega), OUTGOING), reciprocal(checked('speed', speed, SPEED)));
  throw new InputError('A speed needs the angular frequency.', {
    key: ['speed'],
    mend: 'Give the equation "omega" and "speed" in place of k, which is then omega / speed.',
  });
}

function sourceOption(fields: Fields): z.ZodType<Data> {
  return fields.data().prefault(0).describe('The right-hand side.');
}

function epsilonOption(fields: Fields): z.ZodType<Data | undefined> {
  return fields.data().optional().describe(`The permittivity or conductivity ε; 1 if left out. ${VARIES}`);
}

function materialEpsilonOption(fields: Fields): z.ZodType<Data | undefined> {
  return fields.data().optional().describe('ε inside the body; that of the background if left out.');
}

export const equationContributions: readonly Contribution[] = [
  equations.provide('laplace', {
    summary: 'Potentials: -div(ε grad u) = source.',
    options: (fields) =>
      z.strictObject({
        epsilon: epsilonOption(fields),
        source: sourceOption(fields),
        layers: layersOption(fields, false),
      }),
    create({ epsilon, source, layers }) {
      if (layers) return layeredMedium('laplace', layers, { epsilon, source: vanishes(source) ? undefined : source });
      return mediumOf(LAPLACE, { epsilon: conductive('epsilon', epsilon ?? constantData(1)) }, source);
    },
  }),
  materials.provide('laplace', {
    summary: 'u and ε du/dn are continuous.',
    options: (fields) =>
      z.strictObject({ epsilon: materialEpsilonOption(fields), layers: layersOption(fields, false) }),
    create({ epsilon, layers }, { background }) {
      if (layers) return layeredMedium('laplace', layers, { epsilon, source: background.source });
      if (background.layers) return materialAmong(background, { epsilon: epsilon && conductive('epsilon', epsilon) });
      const { given, source } = background as Medium<'epsilon'>;
      return mediumOf(LAPLACE, epsilon ? { epsilon: conductive('epsilon', epsilon) } : given, source);
    },
  }),

  equations.provide('helmholtz', {
    summary: 'Time-harmonic waves: -Δu - k²u = source, with time going as exp(-iωt).',
    options: (fields) =>
      z.strictObject({
        k: fields
          .data()
          .optional()
          .describe(`The wavenumber, 2π / wavelength: positive, or with Im k > 0 for loss. ${VARIES}`),
        omega: fields.complex().optional().describe('The angular frequency, with `speed` in place of k.'),
        speed: fields.data().optional().describe(`The speed of the waves: k = omega / speed. ${VARIES}`),
        source: sourceOption(fields),
      }),
    create({ k, omega, speed, source }): Waves {
      const wavenumber = wavenumberFrom(k, speed, omega);
      if (!wavenumber) {
        throw new InputError('"k" is missing.', {
          key: ['k'],
          mend: 'Add it: the wavenumber, 2π / wavelength. Or give omega and speed.',
        });
      }
      if (k && omega)
        throw new InputError('Both k and omega are given.', {
          key: ['omega'],
          mend: 'Keep k alone, or give omega and speed.',
        });
      return { ...mediumOf(HELMHOLTZ, { k: wavenumber, rho: constantData(1) }, source), omega };
    },
  }),
  materials.provide('helmholtz', {
    summary: 'u and ρ du/dn are continuous, with ρ = 1 in the background.',
    options: (fields) =>
      z.strictObject({
        k: fields.data().optional().describe('The wavenumber inside the body; that of the background if left out.'),
        speed: fields
          .data()
          .optional()
          .describe('The speed inside the body, in place of k, if the equation has omega.'),
        rho: fields.data().prefault(1).describe('The factor ρ of du/dn inside the body.'),
      }),
    create({ k, speed, rho }, { background }) {
      const { given, omega, source } = background as Waves;
      return mediumOf(
        HELMHOLTZ,
        { k: wavenumberFrom(k, speed, omega) ?? given.k, rho: conductive('rho', rho) },
        source,
      );
    },
  }),

  equations.provide('yukawa', {
    summary: 'Screened potentials: -div(ε grad u) + ελ²u = 0.',
    options: (fields) =>
      z.strictObject({
        lambda: fields.data().optional().describe(`The inverse screening length λ, above 0. ${VARIES}`),
        epsilon: epsilonOption(fields),
        layers: layersOption(fields, true),
      }),
    create({ lambda, epsilon, layers }) {
      if (layers) return layeredMedium('yukawa', layers, { lambda, epsilon });
      if (!lambda) {
        throw new InputError('"lambda" is missing.', {
          key: ['lambda'],
          mend: 'Add it: the inverse screening length. Or give layers.',
        });
      }
      // Only a material may be unscreened, and the kernel says so.
      if (lambda.constant?.im === 0) yukawa2d(lambda.constant.re);
      return mediumOf(YUKAWA, {
        lambda: checked('lambda', lambda, SCREENING),
        epsilon: conductive('epsilon', epsilon ?? constantData(1)),
      });
    },
  }),
  materials.provide('yukawa', {
    summary: 'u and ε du/dn are continuous.',
    options: (fields) =>
      z.strictObject({
        lambda: fields
          .data()
          .optional()
          .describe('λ inside the body, or 0 for no screening; that of the background if left out.'),
        epsilon: materialEpsilonOption(fields),
        layers: layersOption(fields, true),
      }),
    create({ lambda, epsilon, layers }, { background }) {
      if (layers) return layeredMedium('yukawa', layers, { lambda, epsilon });
      const set = {
        ...(lambda && { lambda: checked('lambda', lambda, SCREENING) }),
        ...(epsilon && { epsilon: conductive('epsilon', epsilon) }),
      };
      if (background.layers) return materialAmong(background, set);
      return mediumOf(YUKAWA, { ...(background as Medium<'lambda' | 'epsilon'>).given, ...set });
    },
  }),
];

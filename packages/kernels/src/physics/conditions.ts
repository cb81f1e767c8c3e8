import {
  conditions,
  constantData,
  type Contribution,
  type Data,
  type Fields,
  InputError,
  scaled,
  z,
} from '@huygens/core';
import { complex, type Complex, times } from '@huygens/numerics';
import { wavenumberOf } from './equations.ts';

function valueOption(fields: Fields): z.ZodType<Data> {
  return fields.data().prefault(0).describe('The right-hand side of the condition, for the total field.');
}

function fixedCondition(type: string, summary: string, value: number, derivative: number): Contribution {
  return conditions.provide(type, {
    summary,
    options: (fields) => z.strictObject({ value: valueOption(fields) }),
    create: ({ value: data }) => ({ type, value: constantData(value), derivative: complex(derivative), data }),
  });
}

function multiple(factor: Complex, data: Data): Data {
  if (data.constant) return constantData(times(factor, data.constant));
  return { complex: data.complex || factor.im !== 0, sample: (points) => scaled(factor, data.sample(points)) };
}

export const conditionContributions: readonly Contribution[] = [
  fixedCondition('dirichlet', 'u = value.', 1, 0),
  fixedCondition('sound-soft', 'u = value, as acoustics calls it.', 1, 0),
  fixedCondition('neumann', 'du/dn = value, with n pointing out of the shape.', 0, 1),
  fixedCondition('sound-hard', 'du/dn = value, as acoustics calls it.', 0, 1),
  conditions.provide('robin', {
    summary: 'du/dn + α u = value, with n pointing out of the shape.',
    options: (fields) =>
      z.strictObject({
        alpha: fields.data().describe('The factor α of u. It may vary along the boundary.'),
        value: valueOption(fields),
      }),
    create: ({ alpha, value }) => ({ type: 'robin', value: alpha, derivative: complex(1), data: value }),
  }),
  conditions.provide('impedance', {
    summary:
      'du/dν - i k β u = value, with ν pointing out of the region: it absorbs on a body and on the domain alike.',
    options: (fields) =>
      z.strictObject({
        admittance: fields.data().prefault(1).describe('The relative admittance β. It may vary along the boundary.'),
        value: valueOption(fields),
      }),
    create({ admittance, value }, { equation, side }) {
      if (equation.type !== 'helmholtz') {
        throw new InputError(`An impedance condition needs the k of helmholtz, and the equation is ${equation.type}.`, {
          mend: 'Use robin, which takes the factor of u directly.',
        });
      }
      const factor = times(complex(0, -1), wavenumberOf(equation));
      return { type: 'impedance', value: multiple(factor, admittance), derivative: complex(-side), data: value };
    },
  }),
];

import {
  type Condition,
  conditions,
  type ConditionSetting,
  constantData,
  type Contribution,
  type Data,
  type Fields,
  InputError,
  z,
} from '@huygens/core';
import { complex, over } from '@huygens/numerics';
import { componentsOf, dataOrList, product } from './coefficients.ts';
import { wavenumberOf } from './scalar.ts';

function valueOption(fields: Fields): z.ZodType<Data | Data[]> {
  return dataOrList(fields)
    .prefault(0)
    .describe('The right-hand side of the condition, for the total field. A list for a vector field.');
}

function dataOf(
  value: Data | Data[],
  { equation, dimension }: ConditionSetting,
): Pick<Condition, 'data' | 'components'> {
  const refuse = (cause: string, mend: string): InputError => new InputError(cause, { key: ['value'], mend });
  if (!equation.vector) {
    if (!Array.isArray(value)) return { data: value };
    throw refuse(
      `The value is a list, and the field of ${equation.type} is a scalar.`,
      'Give one number or expression.',
    );
  }
  const zero = constantData(0);
  const components = componentsOf('value', value) ?? new Array<Data>(dimension).fill(zero);
  if (components.length === dimension) return { data: zero, components };
  throw refuse(
    `The value has ${components.length} ${components.length === 1 ? 'component' : 'components'}, and the problem is in ${dimension}D.`,
    `Give ${dimension} components.`,
  );
}

function fixedCondition(type: string, summary: string, value: number, derivative: number): Contribution {
  return conditions.provide(type, {
    summary,
    options: (fields) => z.strictObject({ value: valueOption(fields) }),
    create: ({ value: given }, setting) => ({
      type,
      value: constantData(value),
      derivative: complex(derivative),
      ...dataOf(given, setting),
    }),
  });
}

export const conditionContributions: readonly Contribution[] = [
  fixedCondition('dirichlet', 'u = value.', 1, 0),
  fixedCondition('sound-soft', 'u = value, as acoustics calls it.', 1, 0),
  fixedCondition(
    'neumann',
    'du/dn = value, with n pointing out of the shape. For a vector field, the traction σ n.',
    0,
    1,
  ),
  fixedCondition('sound-hard', 'du/dn = value, as acoustics calls it.', 0, 1),
  conditions.provide('robin', {
    summary: 'du/dn + α u = value, with n pointing out of the shape.',
    options: (fields) =>
      z.strictObject({
        alpha: fields.data().describe('The factor α of u. It may vary along the boundary.'),
        value: valueOption(fields),
      }),
    create: ({ alpha, value }, setting) => ({
      type: 'robin',
      value: alpha,
      derivative: complex(1),
      ...dataOf(value, setting),
    }),
  }),
  conditions.provide('impedance', {
    summary:
      'du/dν - i k β u = value, with ν pointing out of the region: it absorbs on a body and on the domain alike.',
    options: (fields) =>
      z.strictObject({
        admittance: fields.data().prefault(1).describe('The relative admittance β. It may vary along the boundary.'),
        order: fields
          .integer({ min: 1, max: 2 })
          .prefault(1)
          .describe(
            '2 adds -(i / 2k) times the second derivative along the wall, which absorbs oblique waves better. It needs finite elements.',
          ),
        value: valueOption(fields),
      }),
    create({ admittance, order, value }, setting) {
      const { equation, side } = setting;
      const k = wavenumberOf(equation);
      if (!k) {
        throw new InputError(`An impedance condition needs the k of helmholtz, and the equation is ${equation.type}.`, {
          mend: equation.electromagnetic
            ? 'Use conductor, or give the body a lossy material.'
            : 'Use robin, which takes the factor of u directly.',
        });
      }
      const factor = product(product(complex(0, -1), k), admittance);
      const condition = { type: 'impedance', value: factor, derivative: complex(-side), ...dataOf(value, setting) };
      if (order === 1) return condition;
      if (k.constant) return { ...condition, tangential: over(complex(0, -0.5), k.constant) };
      throw new InputError('An impedance of order 2 needs a uniform k beside it.', {
        key: ['order'],
        mend: 'Use order 1.',
      });
    },
  }),
];

// What the driver needs to know of a problem's equations.
import {
  addScaled,
  type Data,
  type Equation,
  type Points,
  pointsFrom,
  type ScalarForm,
  scaled,
  type Values,
  zeroValues,
} from '@huygens/core';
import { coefficientsOf } from '@huygens/core/internal';
import { complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';

export function scalarFormOf({ form }: Equation): ScalarForm | undefined {
  return form?.kind === 'scalar' ? form : undefined;
}

/** The source, or the components of a force. */
export function sourcesOf({ form, source }: Equation): readonly Data[] {
  return (form?.kind === 'elastic' ? form.force : source && [source]) ?? [];
}

export function varyingDataOf(equation: Equation): Data[] {
  return [...coefficientsOf(equation), ...sourcesOf(equation)].filter(({ constant }) => !constant);
}

export function valueAt({ re, im }: Values, index: number): Complex {
  return complex(re[index], im?.[index]);
}

/** The whole factor of u. */
export function reactionAt({ diffusion, reaction, wavenumber }: ScalarForm, points: Points): Values {
  const own = reaction?.sample(points) ?? zeroValues(points.count, false);
  if (!wavenumber) return own;
  const k = wavenumber.sample(points);
  return addScaled(own, scaled(-1, diffusion.sample(points)), scaled(k, k));
}

/** The root whose imaginary part is not negative. */
export function upperRoot({ re, im }: Complex): Complex {
  const size = Math.hypot(re, im);
  return complex((im < 0 ? -1 : 1) * Math.sqrt((size + re) / 2), Math.sqrt((size - re) / 2));
}

/** The k with which the field goes as exp(ikr) there: 0 for a potential or a solid, and iλ for a screened one. */
export function wavenumberAt(equation: Equation, at: readonly number[]): Complex {
  const form = scalarFormOf(equation);
  const point = pointsFrom([at]);
  if (form?.wavenumber) return valueAt(form.wavenumber.sample(point), 0);
  if (!form?.reaction) return complex(0);
  return upperRoot(times(-1, over(valueAt(form.reaction.sample(point), 0), valueAt(form.diffusion.sample(point), 0))));
}

/** Whether both are uniform, and the same to rounding. */
export function sameMedium(one: Equation, other: Equation): boolean {
  const theirs = coefficientsOf(other);
  return coefficientsOf(one).every(({ constant }, index) => {
    const wanted = theirs[index].constant;
    return constant && wanted && magnitude(plus(constant, times(-1, wanted))) <= 1e-13 * magnitude(wanted);
  });
}

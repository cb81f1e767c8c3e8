// How numbers appear in a result.
import {
  type Context,
  type Data,
  type ElectromagneticMedium,
  type Equation,
  isRefusal,
  type OutputSetting,
  type Values,
} from '@huygens/core';
import { coefficientsOf, sidesOf } from '@huygens/core/internal';
import { magnitude } from '@huygens/numerics';

export type Posed = OutputSetting['problem'];

/** Null stands where there is no value. */
export type Reported = number | { readonly re: number; readonly im: number } | null;

/** One thing, or lists of them: the components of a vector, or the rows of a matrix. */
export type Nested<T> = T | readonly Nested<T>[];

/** Arranges the entries 0, 1, 2... in lists of these lengths, the last innermost. */
export function nest<T>(shape: readonly number[], entry: (index: number) => T, first = 0): Nested<T> {
  if (shape.length === 0) return entry(first);
  return Array.from({ length: shape[0] }, (_, i) => nest(shape.slice(1), entry, first * shape[0] + i));
}

/** Whether the field is reported as complex. That follows from the problem, and never from the method that solved it. */
export function isComplex({ layout, incident, dimension }: Posed, computed: Values): boolean {
  const some = (...all: (Data | undefined)[]): boolean => all.some((data) => data?.complex);
  const hasComplexOperator = (equation: Equation): boolean => {
    const { form, electromagnetic } = equation;
    if (electromagnetic) return true;
    if (form?.kind === 'elastic') return some(...(form.force ?? []));
    if (form) return form.wavenumber !== undefined || some(...coefficientsOf(equation));
    const kernel = equation.kernel(dimension);
    return (isRefusal(kernel) ? computed.im !== undefined : kernel.complex) || equation.conductivity.im !== 0;
  };
  return (
    incident.some((field) => field.complex) ||
    sidesOf(layout).some(
      ({ condition: c }) => c && (c.derivative.im !== 0 || some(c.value, c.data, ...(c.components ?? []))),
    ) ||
    layout.regions.some(({ equation }) => hasComplexOperator(equation) || some(equation.source))
  );
}

/** |H| / |E| in a plane wave in a uniform medium. */
export function admittanceOf({ epsilon, mu }: ElectromagneticMedium): number {
  return Math.sqrt(magnitude(epsilon.constant!) / magnitude(mu.constant!));
}

export function isFiniteAt({ re, im }: Values, index: number): boolean {
  return Number.isFinite(re[index]) && (!im || Number.isFinite(im[index]));
}

export function reported(values: Values, index: number, complex: boolean): Reported {
  if (!isFiniteAt(values, index)) return null;
  return complex ? { re: values.re[index], im: values.im?.[index] ?? 0 } : values.re[index];
}

export function warnIfNotFinite(name: string, values: Values, context: Context): void {
  if (values.re.every((_, index) => isFiniteAt(values, index))) return;
  context.warn(`${name}: some values are not finite numbers, and are null.`);
}

/** Writes `part` at the given places, and returns `whole` with an imaginary part if it now needs one. */
export function scatter(whole: Values, places: ArrayLike<number>, part: Values): Values {
  const im = whole.im ?? (part.im && new Float64Array(whole.re.length));
  for (let i = 0; i < places.length; i++) {
    whole.re[places[i]] = part.re[i];
    if (im) im[places[i]] = part.im ? part.im[i] : 0;
  }
  return { re: whole.re, im };
}

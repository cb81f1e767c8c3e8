// How numbers appear in a result.
import { type Context, isRefusal, type OutputSetting, type Values } from '@huygens/core';

export type Posed = OutputSetting['problem'];

/** Null stands where there is no value. */
export type Reported = number | { readonly re: number; readonly im: number } | null;

/** Whether the field is reported as complex. That follows from the problem, and never from the method that solved it. */
export function isComplex({ layout, incident, dimension }: Posed, computed: Values): boolean {
  return (
    incident.some((field) => field.complex) ||
    layout.walls.some(({ condition: c }) => c && (c.value.complex || c.derivative.im !== 0 || c.data.complex)) ||
    layout.regions.some(({ equation }) => {
      const kernel = equation.kernel(dimension);
      const complexOperator = isRefusal(kernel) ? computed.im !== undefined : kernel.complex;
      return complexOperator || equation.conductivity.im !== 0 || equation.source?.complex;
    })
  );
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

export function indicesWhere(count: number, holds: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) if (holds(index)) found[length++] = index;
  return found.subarray(0, length);
}

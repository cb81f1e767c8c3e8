// What is read of a field at a point: its value, H beside E, and with the gradient the equation's companions.
import { diameterOf, type Samples, type Values } from '@huygens/core';
import { admittanceOf, type Posed } from './numbers.ts';

export interface Quantity {
  readonly name: string;
  readonly shape: readonly number[];
  /** How many components it has. */
  readonly width: number;
  /** Its natural size for a field of size 1. */
  readonly unit: number;
  /** Whether it comes with the gradient, and so is missing where that is. */
  readonly withGradient: boolean;
  /** One component of it, from the samples at `count` points. */
  pick(samples: Samples, component: number, count: number): Values | undefined;
}

function componentOf(values: Values | undefined, component: number, count: number): Values | undefined {
  const cut = (part: Float64Array): Float64Array => part.subarray(component * count, (component + 1) * count);
  return values && { re: cut(values.re), im: values.im && cut(values.im) };
}

/** The value comes first. The gradient of a vector has a row for each component. */
export function quantitiesOf({ equation, dimension, layout }: Posed, gradient: boolean): Quantity[] {
  const quantity = (name: string, rank: number, unit: number, pick: Quantity['pick']): Quantity => ({
    name,
    shape: new Array<number>(rank).fill(dimension),
    width: dimension ** rank,
    unit,
    withGradient: true,
    pick,
  });
  const rank = equation.vector ? 1 : 0;
  const value = quantity('value', rank, 1, (samples, index, count) => componentOf(samples.value, index, count));
  const admittance = equation.electromagnetic ? admittanceOf(equation.electromagnetic) : 0;
  const magnetic = quantity('magnetic', 1, admittance, (samples, index, count) =>
    componentOf(samples.magnetic, index, count),
  );
  const plain = (equation.electromagnetic ? [value, magnetic] : [value]).map((own) => ({
    ...own,
    withGradient: false,
  }));
  if (!gradient) return plain;
  const slope = 1 / diameterOf(layout.bounds);
  return [
    ...plain,
    quantity('gradient', rank + 1, slope, (samples, index, count) =>
      componentOf(samples.gradient?.[index % dimension], Math.floor(index / dimension), count),
    ),
    ...(equation.companions ?? []).map(({ name, rank: own, unit = 1 }, place) =>
      quantity(name, own, unit * slope, (samples, index, count) =>
        componentOf(samples.companions?.[place], index, count),
      ),
    ),
  ];
}

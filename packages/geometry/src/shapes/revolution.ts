import { InputError, type Parametric, shapes, z } from '@huygens/core';
import { showNumber } from '../messages.ts';
import { norm } from '../precision.ts';
import { difference, lengthOf } from '../surfaces/chart.ts';
import { partsOf, tubeCharts } from '../surfaces/exact-charts.ts';
import { exactSolid, type Model } from '../surfaces/exact.ts';
import { motionOptions } from './motion.ts';
import { alongAxis, CYLINDER, endOptions } from './solids.ts';

const STEPS = 1024;
/** Samples may miss the widest place by this share of the radius. */
const MISSED = 1e-3;

/** The greatest radius, and the length of the profile over the length of the axis. */
function survey(radius: Parametric, length: number): { widest: number; stretch: number } {
  const places = Float64Array.from({ length: STEPS + 1 }, (_, index) => index / STEPS);
  const { value, first } = radius(places);
  const widest = Math.max(...value);
  const refuse = (index: number, what: string, mend: string): never => {
    throw new InputError(`The radius ${what} t = ${showNumber(places[index], 3)}.`, { key: ['radius'], mend });
  };
  const thin = value.findIndex((own) => !(own > 1e-6 * widest && own > 0));
  if (thin >= 0)
    refuse(
      thin,
      'is not above 0 at',
      'Keep it positive from t = 0 to 1. A shape that closes on its axis is a `surface`.',
    );
  let stretch = 0;
  for (let index = 1; index <= STEPS; index++) {
    const rise = value[index] - value[index - 1];
    const slope = Math.max(Math.abs(first[index]), Math.abs(first[index - 1]));
    if (Math.abs(rise) > (2 * slope) / STEPS + MISSED * widest)
      refuse(index, 'jumps near', 'Make it continuous, as with tanh.');
    stretch += norm(rise / length, 1 / STEPS);
  }
  return { widest: (1 + MISSED) * widest, stretch };
}

export const revolution = shapes.provide('revolution', {
  summary: 'A cylinder whose radius varies along its axis, with flat ends. Its sides are bottom, top and mantle.',
  options: (fields) =>
    z.strictObject({
      ...endOptions(fields),
      radius: fields
        .parametric()
        .describe('Its radius, as an expression in t, which runs from 0 at `from` to 1 at `to`.'),
      ...motionOptions(fields),
    }),
  create({ from, to, radius, ...motion }) {
    const { widest, stretch } = survey(radius, lengthOf(difference(to, from)));
    const width = (t: number): [number, number] => {
      const { value, first } = radius(Float64Array.of(Math.min(1, Math.max(0, t))));
      return [value[0] / widest, first[0] / widest];
    };
    const model: Model = {
      sides: CYLINDER.sides,
      support: CYLINDER.support,
      radius: (t) => width(t)[0],
      charts: ([x, y, z]) => tubeCharts(partsOf(2 * z * stretch, (Math.PI / 4) * (x + y)), width),
      height: (x, y, z) => Math.max(norm(x, y) - width((z + 1) / 2)[0], Math.abs(z) - 1),
    };
    return exactSolid('revolution', model, alongAxis(from, to, widest), motion);
  },
});

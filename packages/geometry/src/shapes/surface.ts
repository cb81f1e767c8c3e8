import { InputError, shapes, z } from '@huygens/core';
import { cornersOf, movedChart } from '../surfaces/chart.ts';
import { boundsOf, checkSize, extentIn } from '../surfaces/extent.ts';
import { formulaCharts } from '../surfaces/formula.ts';
import { stitched } from '../surfaces/pieces.ts';
import { shellsOf, type SolidShape } from '../surfaces/skin.ts';
import { motionOf, motionOptions } from './motion.ts';

function fault(clause: string): InputError {
  return new InputError(`The surface crosses or covers itself, so that it ${clause}.`, {
    mend: 'Choose formulas, and ranges `u` and `v`, that pass through each point once.',
  });
}

export const surface = shapes.provide('surface', {
  summary: 'A closed surface given by formulas in u and v. It closes as a torus does, or as a sphere with two poles.',
  options(fields) {
    const range = (name: string): z.ZodType<number[] | undefined> =>
      fields
        .vector(2)
        .refine(([first, last]) => first !== last, 'A range cannot be empty.')
        .optional()
        .describe(
          `The first and last values of ${name}. If left out: 0 to π, -π/2 to π/2, 0 to 2π or 0 to 1, whichever closes.`,
        );
    return z.strictObject({
      x: fields.bivariate().describe('x as an expression in u and v.'),
      y: fields.bivariate().describe('y as an expression in u and v.'),
      z: fields.bivariate().describe('z as an expression in u and v.'),
      u: range('u'),
      v: range('v'),
      ...motionOptions(fields),
    });
  },
  create(options): SolidShape {
    const motion = motionOf(options, 3);
    const given = formulaCharts([options.x, options.y, options.z], options.u, options.v);
    const charts = motion ? given.map((chart) => movedChart(chart, motion)) : given;
    const bounds = boundsOf(charts.flatMap(cornersOf));
    checkSize(bounds, extentIn(bounds).size);
    const shells = shellsOf(
      stitched(given).map((piece, i) => ({ ...piece, chart: charts[i] })),
      fault,
    );
    return { kind: 'surface', dimension: 3, sides: [[]], skin: () => ({ shells }) };
  },
});

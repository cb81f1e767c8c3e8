import { type Contribution, incidentFields, InputError, type Points, type Samples, scaled, z } from '@huygens/core';
import { mediumAtInfinity } from '@huygens/core/internal';
import { complex, type Complex, times } from '@huygens/numerics';
import { planeWaveAt } from '../phase.ts';
import { vectorOption } from './complex-vectors.ts';
import { demandMaxwell } from './maxwell.ts';
import { polarizedWave } from './polarized-wave.ts';
import { wavenumberOf } from './scalar.ts';

function unitDirection(dimension: number, angle?: number, direction?: readonly number[]): number[] {
  if (angle !== undefined && direction) {
    throw new InputError('A plane wave has both an angle and a direction.', {
      key: ['angle'],
      mend: 'Keep one of them.',
    });
  }
  if (angle !== undefined) return [Math.cos(angle), Math.sin(angle), 0].slice(0, dimension);
  if (!direction) {
    throw new InputError('A plane wave needs an angle or a direction.', {
      mend: 'Write, for example, { type: plane-wave, angle: 30 deg }.',
    });
  }
  if (direction.length !== dimension) {
    throw new InputError(`The direction has ${direction.length} components, and the problem is in ${dimension}D.`, {
      key: ['direction'],
      mend: `Give ${dimension} components.`,
    });
  }
  const length = Math.hypot(...direction);
  if (length === 0) {
    throw new InputError('The direction is zero.', { key: ['direction'], mend: 'Give the way that the wave travels.' });
  }
  return direction.map((component) => component / length);
}

function samplePlaneWave(
  k: Complex,
  direction: number[],
  amplitude: Complex,
  points: Points,
  gradient: boolean,
): Samples {
  const value = { re: new Float64Array(points.count), im: new Float64Array(points.count) };
  for (let i = 0; i < points.count; i++) {
    const { re, im } = planeWaveAt(k, direction, points, i);
    value.re[i] = amplitude.re * re - amplitude.im * im;
    value.im[i] = amplitude.re * im + amplitude.im * re;
  }
  if (!gradient) return { value };
  return { value, gradient: direction.map((component) => scaled(times(complex(0, component), k), value)) };
}

export const planeWave: Contribution = incidentFields.provide('plane-wave', {
  summary: 'amplitude × exp(i k d·x), travelling in the direction d.',
  options: (fields) =>
    z.strictObject({
      angle: fields.real().optional().describe('The direction of travel, anticlockwise from the x axis.'),
      direction: fields.vector().optional().describe('The direction of travel, of any length, in place of `angle`.'),
      amplitude: fields.complex().prefault(1).describe('The value at the origin.'),
      polarization: vectorOption(fields)
        .optional()
        .describe(
          'For maxwell: E is this vector, as given, times the wave. It lies across the direction, and may be complex.',
        ),
    }),
  create({ angle, direction, amplitude, polarization }, { layout }) {
    const { equation } = layout.regions[0];
    if (equation.electromagnetic || polarization) {
      const medium = demandMaxwell(equation, 'A polarization', 'Remove polarization.');
      return polarizedWave(medium, unitDirection(3, angle, direction), amplitude, polarization);
    }
    if (!wavenumberOf(equation)) {
      throw new InputError(`A plane wave solves helmholtz or maxwell, and the equation is ${equation.type}.`, {
        mend: 'Use a point-source, or put the applied field into the boundary values.',
      });
    }
    const medium = mediumAtInfinity(layout);
    if (!medium) {
      throw new InputError('A plane wave comes from a uniform medium, and k differs between directions far away.', {
        mend: 'Let k tend to one value, or put its variation into the material of a body, or use a point-source.',
      });
    }
    const k = wavenumberOf(medium)!.constant!;
    const unit = unitDirection(layout.dimension, angle, direction);
    return {
      region: 0,
      complex: true,
      amplitude,
      direction: unit,
      ...(medium !== equation && { medium }),
      sample: (points, gradient) => samplePlaneWave(k, unit, amplitude, points, gradient),
    };
  },
});

import {
  constantValues,
  type Contribution,
  diameterOf,
  incidentFields,
  InputError,
  isRefusal,
  type Kernel,
  type Layout,
  type Points,
  pointsFrom,
  type Samples,
  type Targets,
  type Values,
  z,
  zeroValues,
} from '@huygens/core';
import { gradientOf, sidesOf } from '@huygens/core/internal';
import { type Complex, over, times, type Workspace } from '@huygens/numerics';
import { sourceInLayers } from '../layered/source.ts';
import { combination, nonzero, vectorOption } from './complex-vectors.ts';
import { dipoleField } from './dipole-field.ts';
import { freeSpaceField } from './free-space.ts';
import { demandMaxwell } from './maxwell.ts';

/** G(x - p) = G((-p) - (-x)), so the mirrored pole can be the one target of a single long run. */
function samplePole(
  kernel: Kernel,
  at: readonly number[],
  charge: Complex,
  { count, position, residue }: Points,
  gradient: boolean,
  workspace: Workspace,
): Samples {
  const mirror = (axis: Float64Array): Float64Array => axis.map((x) => -x);
  const sources = {
    count,
    position: position.map(mirror),
    residue: residue?.map(mirror),
    charge: constantValues(count, 1),
  };
  const pole = pointsFrom([at.map((x) => -x)]);
  const strength = constantValues(1, charge);
  const complex = kernel.complex || charge.im !== 0;
  return workspace.scoped((scope) => {
    const out = scope.float64(complex ? 2 * count : count);
    const sample = (targets: Targets): Values => {
      kernel.fill({ targets, sources, runs: Int32Array.of(0, 0, count, 0, 0), out, complex }, scope);
      const values = zeroValues(count, complex);
      for (let i = 0; i < count; i++) {
        values.re[i] = out[complex ? 2 * i : i];
        if (values.im) values.im[i] = out[2 * i + 1];
      }
      return values;
    };
    const value = sample({ ...pole, value: strength });
    if (!gradient) return { value };
    const unit = (axis: number): Float64Array[] => at.map((_, other) => Float64Array.of(other === axis ? 1 : 0));
    const flux = at.map((_, axis) => sample({ ...pole, normal: unit(axis), derivative: strength }));
    return { value, gradient: gradientOf(kernel.tensor, flux) };
  });
}

/** On a boundary the data would be infinite, so the points just around the source must lie in its region too. */
function regionOf(at: readonly number[], layout: Layout): number {
  const size = sidesOf(layout).length > 0 ? diameterOf(layout.bounds) : 0;
  const gap = 1e-12 * size + 64 * Number.EPSILON * Math.hypot(...at);
  // From an edge or a corner, only a diagonal step leads into the body.
  const around = at.reduce<number[][]>(
    (points, x) => points.flatMap((point) => [x - gap, x, x + gap].map((own) => [...point, own])),
    [[]],
  );
  const [region, ...others] = layout.locate(pointsFrom([at, ...around]));
  const source = `The source at (${at.join(', ')})`;
  if (region < 0) {
    throw new InputError(`${source} is inside an impenetrable body or outside the domain.`, {
      key: ['at'],
      mend: 'Move it to where there is a field.',
    });
  }
  if (others.some((other) => other !== region)) {
    throw new InputError(`${source} lies on a boundary.`, { key: ['at'], mend: 'Move it off the boundary.' });
  }
  return region;
}

export const pointSource: Contribution = incidentFields.provide('point-source', {
  summary: 'amplitude × δ on the right of the equation, in the region where it lies.',
  options: (fields) =>
    z.strictObject({
      at: fields.vector().describe('Where the source is.'),
      amplitude: fields.complex().prefault(1).describe('Its strength.'),
      polarization: vectorOption(fields)
        .optional()
        .describe('For maxwell: the vector that multiplies δ on the right of curl(curl E / μ) - k²εE.'),
    }),
  create({ at, amplitude, polarization }, { layout }) {
    const { dimension, regions } = layout;
    if (at.length !== dimension) {
      throw new InputError(`The source has ${at.length} coordinates, and the problem is in ${dimension}D.`, {
        key: ['at'],
        mend: `Give ${dimension} coordinates.`,
      });
    }
    const region = regionOf(at, layout);
    const { equation } = regions[region];
    if (equation.electromagnetic || polarization) {
      const { k } = demandMaxwell(equation, 'A polarization', 'Remove polarization.');
      if (!polarization) {
        throw new InputError('An electromagnetic point source needs a polarization, the direction of its current.', {
          key: ['polarization'],
          mend: 'Add it, such as polarization: [0, 0, 1]. Or use { type: dipole, at, moment }.',
        });
      }
      const moment = combination([over(amplitude, times(k, k)), nonzero('polarization', polarization)]);
      return dipoleField({ kind: 'electric', at, moment }, region, equation);
    }
    if (equation.layers) return { region, ...sourceInLayers(equation.layers, layout, at, amplitude) };
    const medium = equation.frozen?.(at) ?? equation;
    const charge = times(amplitude, medium.sourceStrength);
    const source = { region, pole: { at, charge }, ...(medium !== equation && { medium }) };
    const kernel = medium.kernel(dimension);
    if (equation.vector) {
      throw new InputError(`A point source drives a scalar field, and that of ${equation.type} is a vector.`, {
        mend: 'Drive the problem by its boundary values, or by a source that is spread out.',
      });
    }
    if (!isRefusal(kernel)) {
      return {
        ...source,
        complex: kernel.complex || charge.im !== 0,
        sample: (points, gradient, workspace) => samplePole(kernel, at, charge, points, gradient, workspace),
      };
    }
    if (medium.form?.kind === 'scalar') return { ...source, ...freeSpaceField(medium.form, at, charge) };
    throw new InputError(`A point source needs the Green's function, but ${kernel.refused}.`, {
      mend: 'Drive the problem by its boundary values.',
    });
  },
});

export const dipole: Contribution = incidentFields.provide('dipole', {
  summary: 'An electric or magnetic point dipole, in the region where it lies.',
  options: (fields) =>
    z.strictObject({
      at: fields.vector(3).describe('Where the dipole is.'),
      moment: vectorOption(fields).describe(
        'With g = exp(iκr) / 4πr, an electric moment p has E = curl curl(g p) / ε, and a magnetic one m has H = curl curl(g m).',
      ),
      kind: z.enum(['electric', 'magnetic']).prefault('electric').describe('A short current, or a small loop of one.'),
    }),
  create({ at, moment, kind }, { layout }) {
    demandMaxwell(layout.regions[0].equation, 'A dipole', 'Use two point sources of opposite amplitudes.');
    const region = regionOf(at, layout);
    return dipoleField({ kind, at, moment: nonzero('moment', moment) }, region, layout.regions[region].equation);
  },
});

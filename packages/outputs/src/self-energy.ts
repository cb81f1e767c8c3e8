// The energy of each point charge in the field that it alone calls forth (Zinser, chapter 2).
import {
  addScaled,
  constantValues,
  type Field,
  type IncidentField,
  InputError,
  largest,
  type Measure,
  type Output,
  outputs,
  pointsFrom,
  scaled,
  type Values,
  z,
  zeroValues,
} from '@huygens/core';
import { sidesOf } from '@huygens/core/internal';
import { magnitude, over, times, type Workspace } from '@huygens/numerics';
import { isComplex, type Posed, reported } from './numbers.ts';

const KEY = ['outputs', 'selfEnergy'];

function check({ dimension, equation, incident, layout }: Posed): void {
  if (dimension !== 3 || !['laplace', 'yukawa'].includes(equation.type))
    throw new InputError('The self-energy is that of charges in 3D, under laplace or yukawa.', { mend: 'Remove it.' });
  if (incident.length === 0 || incident.some(({ pole }) => !pole)) {
    throw new InputError('The self-energy needs charges, and no other incident fields.', {
      mend: 'Give each charge under incident, as { type: point-source, at, amplitude: 4 * pi }.',
    });
  }
  if (layout.regions.some(({ equation: own }) => own.frozen)) {
    throw new InputError('The self-energy needs materials that are uniform or layered, and one varies in space.', {
      mend: 'Give the materials as bodies or as layers.',
    });
  }
}

/** The field of each charge alone. That of a single one is the whole field, unless something else drives it too. */
function fieldsOf(field: Field, { incident, layout }: Posed): readonly Field[] {
  if (field.alone) return field.alone;
  const isDriven =
    layout.regions.some(({ equation }) => equation.source) ||
    sidesOf(layout).some(({ condition }) => condition && magnitude(condition.data.constant ?? 1) > 0);
  if (incident.length === 1 && !isDriven) return [field];
  throw new InputError('This discretization cannot tell the field of one charge from the rest.', {
    key: KEY,
    mend: 'Choose the discretization boundary, or keep one charge and no other data, and sweep its place.',
  });
}

function joined(parts: readonly Values[]): Values {
  const all = zeroValues(
    parts.length,
    parts.some(({ im }) => im),
  );
  parts.forEach(({ re, im }, index) => {
    all.re[index] = re[0];
    if (im) all.im![index] = im[0];
  });
  return all;
}

function ofLayers({ pole, reaction }: IncidentField, workspace: Workspace): Values {
  const value = reaction ? reaction(workspace) : zeroValues(1, false);
  if (value) return value;
  throw new InputError(`The charge at (${pole!.at.join(', ')}) lies where ε jumps, so its self-energy is infinite.`, {
    key: KEY,
    mend: 'Move it off the interface.',
  });
}

function selfEnergyOutput(problem: Posed): Output {
  check(problem);
  const poles = problem.incident.map(({ pole }) => pole!);
  // In Gaussian units a charge q has the amplitude 4πq, and the energy is q/2 times the potential of the reaction.
  const halves = joined(
    problem.incident.map(({ pole, region }) => {
      const { sourceStrength } = problem.layout.regions[region].equation;
      return constantValues(1, over(pole!.charge, times(8 * Math.PI, sourceStrength)));
    }),
  );
  return {
    separates: true,
    async measure(field, context) {
      const scattered: Values[] = [];
      for (const [index, own] of fieldsOf(field, problem).entries()) {
        const { region } = problem.incident[index];
        scattered.push((await own.sample(pointsFrom([poles[index].at]), region, false, context)).value);
      }
      const known = joined(problem.incident.map((source) => ofLayers(source, context.workspace)));
      const potentials = addScaled(known, 1, joined(scattered));
      const values = scaled(halves, joined(scattered));
      const size = Math.max(largest(values), largest(scaled(halves, potentials)));
      return [{ name: 'selfEnergy', values, size, unit: largest(halves), potentials }];
    },
    report(_field, measures) {
      const [{ potentials }] = measures as readonly (Measure & { potentials: Values })[];
      const [energies, complex] = [scaled(halves, potentials), isComplex(problem, potentials)];
      const rows = poles.map(({ at }, index) => ({
        at,
        value: reported(energies, index, complex),
        reaction: reported(potentials, index, complex),
      }));
      return Promise.resolve({ selfEnergy: rows });
    },
  };
}

export const selfEnergy = outputs.provide('selfEnergy', {
  summary:
    'For each point source alone: q/2 times the potential that bodies and layers return to it, with q = amplitude/4π.',
  options: () => z.boolean(),
  create: (wanted, { problem }) => (wanted ? selfEnergyOutput(problem) : undefined),
});

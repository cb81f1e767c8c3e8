// The equation of slow viscous flow, the condition on a body that moves freely in it, and background flows.
import {
  conditions,
  constantData,
  type Contribution,
  type Equation,
  equations,
  incidentFields,
  InputError,
  type Points,
  type Samples,
  z,
} from '@huygens/core';
import { complex } from '@huygens/numerics';
import { stokes2d } from './kernels.ts';

const AXES = [0, 1];

function demandStokes({ type }: Equation, what: string): void {
  if (type === 'stokes') return;
  throw new InputError(`${what} belongs to stokes, and the equation is ${type}.`, {
    mend: 'Change the equation, or give the boundary values instead.',
  });
}

const stokes = equations.provide('stokes', {
  summary: 'Slow viscous flow in 2D: -μΔu + grad p = 0 and div u = 0. The value is the velocity u.',
  options: (fields) =>
    z.strictObject({ viscosity: fields.real({ above: 0 }).prefault(1).describe('The dynamic viscosity μ.') }),
  create({ viscosity }) {
    const [[kernel]] = stokes2d(viscosity).kernels;
    return {
      type: 'stokes',
      kernel: (dimension) => (dimension === 2 ? kernel : { refused: 'the kernel of stokes is only available in 2D' }),
      conductivity: complex(viscosity),
      sourceStrength: complex(1 / viscosity),
      vector: true,
      companions: [{ name: 'pressure', rank: 0, unit: viscosity }],
    };
  },
});

const rigid = conditions.provide('rigid', {
  summary: 'A rigid body that moves freely in Stokes flow, under a given force and torque.',
  options: (fields) =>
    z.strictObject({
      force: fields.vector(2).prefault([0, 0]).describe('The force that is applied at its centroid, per unit depth.'),
      torque: fields.real().prefault(0).describe('The torque that is applied to it, anticlockwise.'),
      slip: z
        .tuple([fields.data(), fields.data()])
        .prefault([0, 0])
        .describe("The fluid's velocity on the wall relative to the body, as on a swimmer."),
    }),
  create({ force, torque, slip }, { equation, side }) {
    demandStokes(equation, 'The condition rigid');
    if (side < 0) {
      throw new InputError('The domain cannot move freely.', { mend: 'Give its velocity, with dirichlet.' });
    }
    const given = { value: constantData(1), derivative: complex(0), data: constantData(0), components: slip };
    return { type: 'rigid', ...given, free: { force, torque } };
  },
});

interface LinearFlow {
  readonly velocity: readonly number[];
  readonly gradient: readonly (readonly number[])[];
  readonly at: readonly number[];
}

function sampleFlow({ velocity, gradient, at }: LinearFlow, points: Points, withGradient: boolean): Samples {
  const { count, position, residue } = points;
  const value = new Float64Array(2 * count);
  for (const row of AXES) {
    value.fill(velocity[row], row * count, (row + 1) * count);
    for (const axis of AXES) {
      for (let i = 0; i < count; i++)
        value[row * count + i] += gradient[row][axis] * (position[axis][i] - at[axis] + (residue?.[axis][i] ?? 0));
    }
  }
  if (!withGradient) return { value: { re: value } };
  return {
    value: { re: value },
    gradient: AXES.map((axis) => ({ re: value.map((_, entry) => gradient[entry < count ? 0 : 1][axis]) })),
    companions: [{ re: new Float64Array(count) }],
  };
}

const linearFlow = incidentFields.provide('linear-flow', {
  summary:
    'A background Stokes flow, velocity + gradient × (x - at), at pressure 0: uniform, shear, strain or rotation.',
  options: (fields) =>
    z.strictObject({
      velocity: fields.vector(2).prefault([0, 0]).describe('The velocity at the point `at`.'),
      gradient: z
        .tuple([fields.vector(2), fields.vector(2)])
        .prefault([
          [0, 0],
          [0, 0],
        ])
        .describe('Row i holds the derivatives of component i: [[0, 1], [0, 0]] is the shear (y, 0).'),
      at: fields.vector(2).prefault([0, 0]).describe('Where it has that velocity.'),
    }),
  create(flow, { layout }) {
    demandStokes(layout.regions[0].equation, 'A linear flow');
    const [[xx], [, yy]] = flow.gradient;
    if (Math.abs(xx + yy) > 4 * Number.EPSILON * Math.abs(xx)) {
      throw new InputError(`The flow has the divergence ${xx + yy}, and the fluid is incompressible.`, {
        key: ['gradient'],
        mend: 'Give a gradient whose diagonal sums to zero.',
      });
    }
    return { region: 0, complex: false, sample: (points, gradient) => sampleFlow(flow, points, gradient) };
  },
});

export const stokesContributions: readonly Contribution[] = [stokes, rigid, linearFlow];

import { type Contribution, type Data, equations, z } from '@huygens/core';
import { checked, positive, type Rule, vanishes } from './coefficients.ts';
import { type Coefficients, mediumOf } from './scalar.ts';

const REAL: Rule = { demand: 'real', mend: 'Give the real velocity of the flow.', holds: (_re, im) => im === 0 };

function form({ diffusion, reaction, ...velocity }: Coefficients<string>): {
  diffusion: Data;
  reaction?: Data;
  velocity: Data[];
} {
  return { diffusion, reaction: vanishes(reaction) ? undefined : reaction, velocity: Object.values(velocity) };
}

export const convectionDiffusion: Contribution = equations.provide('convection-diffusion', {
  summary: 'Transport by a flow: -div(ν grad u) + a·grad u + c u = source.',
  options: (fields) =>
    z.strictObject({
      diffusion: fields.data().describe('The diffusivity ν, above 0. It may vary in space, as may the others.'),
      velocity: z.array(fields.data()).min(2).max(3).describe('The velocity a, with a component for each axis.'),
      reaction: fields.data().prefault(0).describe('The rate of decay c.'),
      source: fields.data().prefault(0).describe('The right-hand side.'),
    }),
  create: ({ diffusion, velocity, reaction, source }) =>
    mediumOf(
      { type: 'convection-diffusion', form },
      {
        diffusion: checked(
          'diffusion',
          diffusion,
          positive('Give a small positive value for a flow with little diffusion.'),
        ),
        reaction,
        ...Object.fromEntries(velocity.map((part, axis) => [`velocity[${axis}]`, checked('velocity', part, REAL)])),
      },
      source,
    ),
});

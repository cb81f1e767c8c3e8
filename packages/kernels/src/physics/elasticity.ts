import { type Contribution, type Data, type ElasticForm, type Equation, equations, materials, z } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { checked, componentsOf, dataOrList, positive, type Rule } from './coefficients.ts';

const STIFF = positive('Give the stiffness of the solid. A hole is a body with the boundary neumann.');
const COMPRESSIBLE: Rule = {
  demand: 'real, above -1 and below 0.5',
  mend: 'For a solid that keeps its volume, such as rubber, take 0.4999.',
  holds: (re, im) => re > -1 && re < 0.5 && im === 0,
};

function solid(young: Data, poisson: Data, force?: readonly Data[]): Equation {
  return {
    type: 'elasticity',
    kernel: () => ({ refused: 'there is no kernel of elasticity' }),
    conductivity: complex(1),
    sourceStrength: complex(1),
    form: { kind: 'elastic', young, poisson, force },
    vector: true,
    companions: [{ name: 'stress', rank: 2, unit: young.constant?.re }],
  };
}

export const elasticityContributions: readonly Contribution[] = [
  equations.provide('elasticity', {
    summary: 'The displacement of an isotropic solid: -div σ(u) = source, in plane strain in 2D.',
    options: (fields) =>
      z.strictObject({
        young: fields.data().describe("Young's modulus. It may vary in space, as may the others."),
        poisson: fields.data().describe("Poisson's ratio, above -1 and below 0.5."),
        source: dataOrList(fields).prefault(0).describe('The force on a unit of volume, as a list.'),
      }),
    create: ({ young, poisson, source }) =>
      solid(checked('young', young, STIFF), checked('poisson', poisson, COMPRESSIBLE), componentsOf('source', source)),
  }),
  materials.provide('elasticity', {
    summary: 'The displacement and the traction are continuous.',
    options: (fields) =>
      z.strictObject({
        young: fields
          .data()
          .optional()
          .describe("Young's modulus inside the body; that of the background if left out."),
        poisson: fields.data().optional().describe("Poisson's ratio inside the body, likewise."),
        source: dataOrList(fields).optional().describe('The force on a unit of volume inside the body, likewise.'),
      }),
    create({ young, poisson, source }, { background }) {
      const outer = background.form as ElasticForm;
      return solid(
        young ? checked('young', young, STIFF) : outer.young,
        poisson ? checked('poisson', poisson, COMPRESSIBLE) : outer.poisson,
        source ? componentsOf('source', source) : outer.force,
      );
    },
  }),
];

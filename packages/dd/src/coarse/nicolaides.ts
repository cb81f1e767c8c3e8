import { rowOf, zeroMatrix } from '@huygens/numerics';
import { coarseSpaces, slowSteps } from './slot.ts';

export const nicolaides = coarseSpaces.provide('nicolaides', {
  summary: 'The constant on each subdomain, or for elasticity its rigid motions.',
  create: () => ({
    assess: ({ volume: { kind, dimension } }, local) => ({
      modes: kind === 'elasticity' ? 3 * (dimension - 1) : 1,
      seconds: 0,
      stepsPerDigit: slowSteps(local) * (1 + 4 * local.wavelengths),
      vectors: async ({ problems, context }) =>
        problems.map(({ subdomain: { piece, size } }) => {
          const motions = piece.motions();
          const block = zeroMatrix(context.workspace, motions.length, size, false);
          motions.forEach((motion, row) => rowOf(block, row).set(motion));
          return block;
        }),
    }),
  }),
});

import { type Contribution, type Fields, preconditioners, solvers, z } from '@huygens/core';
import { assess, type Candidate, identity, type Options } from './approach.ts';
import { bicgstab } from './bicgstab.ts';
import { cg } from './cg.ts';
import { gmres } from './gmres.ts';
import { stationary } from './stationary.ts';

function iterative<Own extends z.ZodRawShape>(
  name: string,
  summary: string,
  own: (fields: Fields) => Own,
  candidate: (options: z.output<z.ZodObject<Own>>) => Candidate,
  onlyByName = false,
): Contribution {
  return solvers.provide<Options & z.output<z.ZodObject<Own>>>(name, {
    summary,
    onlyByName,
    options: (fields) =>
      z.strictObject({
        tolerance: fields
          .real({ above: 0, below: 1 })
          .optional()
          .describe("The relative true residual to reach. By default it follows from the problem's tolerance."),
        ...own(fields),
        maxIterations: fields.integer({ min: 1 }).prefault(5000).describe('The most steps for each right-hand side.'),
        preconditioner: fields
          .choice(preconditioners)
          .optional()
          .describe('By default the one with the least forecast time, which may be none.'),
      }) as z.ZodType as z.ZodType<Options & z.output<z.ZodObject<Own>>>,
    create: (options, catalogue) => ({ assess: (system) => assess(candidate(options), options, system, catalogue) }),
  });
}

export const iterativeContributions: readonly Contribution[] = [
  iterative(
    'gmres',
    'GMRES with right preconditioning, stopped on the true residual.',
    (fields) => ({
      restart: fields
        .integer({ min: 1 })
        .optional()
        .describe('Steps between restarts. By default it restarts only when memory is full.'),
    }),
    () => ({ method: gmres, products: 1 }),
  ),
  iterative(
    'cg',
    'Conjugate gradients, for a positive definite system and preconditioner. It keeps no basis.',
    () => ({}),
    () => ({ method: cg, products: 1, needsDefinite: true }),
  ),
  iterative(
    'bicgstab',
    'BiCGStab, for any system. It keeps no basis, takes two products a step, and is less sure than GMRES.',
    () => ({}),
    () => ({ method: bicgstab, products: 4 }),
  ),
  iterative(
    'stationary',
    'The preconditioner as a method of its own: x += relaxation M⁻¹ (b - A x).',
    (fields) => ({
      relaxation: fields
        .real({ above: 0, below: 2 })
        .prefault(1)
        .describe('The share of each correction that is taken.'),
    }),
    ({ relaxation }) => ({ method: stationary(relaxation), products: 20, needsConvergent: true }),
    true,
  ),
  preconditioners.provide('none', { summary: 'No preconditioner.', create: () => identity }),
];

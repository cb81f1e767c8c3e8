// The file of `huygens sum`.
import { type Choice, commands, type Contribution, type Equation, equations, type SourceFile, z } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { LEAST_TOLERANCE } from '../fast.ts';
import { runSum } from './run.ts';

export type Rows = readonly (readonly number[])[];

export interface TableKeys {
  readonly file: SourceFile;
  readonly columns?: readonly string[];
}

export interface SourceKeys extends Partial<TableKeys> {
  readonly points?: Rows;
  readonly charges?: Complex | readonly Complex[];
  readonly dipoles?: Complex | readonly Complex[];
  readonly directions?: Rows;
}

export interface SumKeys {
  readonly kernel: Choice<Equation> | { readonly formula: string; readonly pde?: string };
  readonly sources: SourceKeys;
  readonly targets?: Rows | TableKeys;
  readonly gradient: boolean;
  readonly tolerance: number;
}

export const sumCommand: Contribution = commands.provide<SumKeys>('sum', {
  summary: 'Sum a kernel over sources at targets, by the fast multipole method.',
  options(fields) {
    const columns = z.array(z.string()).optional().describe('The names of the columns, for a table with no header.');
    const strengths = z.union([z.array(fields.complex()), fields.complex()]).optional();
    return z.strictObject({
      kernel: z
        .union([
          fields.choice(equations),
          z.strictObject({
            formula: z.string().describe('The kernel for a source at the origin, in x, y, z and the distance r.'),
            pde: z
              .string()
              .optional()
              .describe('A PDE that it satisfies, such as laplacian(u) + k^2 u. It speeds the sum.'),
          }),
        ])
        .describe('An equation, for the field of its point source, or { formula, pde }.'),
      sources: z
        .strictObject({
          file: fields.file().optional().describe('A table with x, y, z, charge, dipole, nx, ny and nz, as needed.'),
          columns,
          points: z.array(fields.vector()).optional().describe('In place of a file.'),
          charges: strengths.describe('One for each source, or one for all.'),
          dipoles: strengths.describe('One for each source, or one for all.'),
          directions: z.array(fields.vector()).optional().describe('Of the dipoles, one for each source.'),
        })
        .describe('A file or points, with charges, dipoles or both.'),
      targets: z
        .union([
          z.array(fields.vector()),
          z.strictObject({ file: fields.file().describe('A table of points.'), columns }),
        ])
        .optional()
        .describe('A list of points, or { file }. The sources, if left out.'),
      gradient: z.boolean().prefault(false).describe('Whether to give the gradient too.'),
      tolerance: fields
        .real({ min: LEAST_TOLERANCE, max: 0.1 })
        .prefault(1e-6)
        .describe('The error of the values, and of the gradients, relative to the largest.'),
    });
  },
  create: (keys, { parameters }) => ({
    run: (context) => runSum(keys, parameters, context),
  }),
});

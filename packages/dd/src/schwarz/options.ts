import { type Choice, type Fields, type LocalSolver, localSolvers, z } from '@huygens/core';
import { type CoarseSpace, coarseSpaces } from '../coarse/slot.ts';
import type { Weights } from '../decomposition/overlap.ts';
import { type Partitioner, partitions } from '../decomposition/partition.ts';
import { type InterfaceCondition, interfaces } from '../transmission/slot.ts';
import type { Variant } from './first-level.ts';
import { type Combination, COMBINATIONS } from './second-level.ts';

export interface Options {
  readonly variant?: Variant;
  readonly partition: Choice<Partitioner>;
  readonly overlap?: number;
  readonly weights: Weights;
  readonly interface?: Choice<InterfaceCondition>;
  readonly coarse?: Choice<CoarseSpace>;
  readonly combine?: Combination;
  readonly localSolver: Choice<LocalSolver>;
}

export function optionsOf(fields: Fields): z.ZodType<Options> {
  return z.strictObject({
    variant: z
      .enum(['asm', 'ras', 'oras', 'soras', 'alternating'])
      .optional()
      .describe(
        'The first level. By default asm with cg, ras on other definite systems, soras for mixed elasticity, or oras.',
      ),
    partition: fields.choice(partitions).prefault('graph').describe('How the cells are divided.'),
    overlap: fields
      .integer({ min: 0, max: 1000 })
      .optional()
      .describe('The layers of cells added to each part. By default 2 in 2D and 1 in 3D.'),
    weights: z
      .enum(['smooth', 'multiplicity', 'boolean'])
      .prefault('smooth')
      .describe(
        'The partition of unity: falling over the overlap, shared equally, or with one owner for each unknown.',
      ),
    interface: fields
      .choice(interfaces)
      .optional()
      .describe(
        'The condition on the cuts, for oras, soras and geneo2. By default impedance for waves, and else robin.',
      ),
    coarse: fields
      .choice(coarseSpaces)
      .optional()
      .describe(
        'The second level. By default none if the variant is given, and otherwise one that suits the equation.',
      ),
    combine: z.enum(COMBINATIONS).optional().describe('How the two levels are joined. By default balancing.'),
    localSolver: fields
      .choice(localSolvers)
      .prefault('sparse-lu')
      .describe('The direct solver of the subdomains and of the coarse problem.'),
  });
}

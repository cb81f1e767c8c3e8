import type { Context, LinearOperator, LocalSolver, Preconditioning } from '@huygens/core';
import type { SparseMatrix } from '@huygens/numerics';
import { CoarseBasis } from '../coarse/basis.ts';
import type { Batch, CoarsePlan } from '../coarse/slot.ts';
import { asComplex } from '../decomposition/arithmetic.ts';
import { decompose, type Overlap, type Subdomain } from '../decomposition/decompose.ts';
import { factorInBatches, refuseSingular } from '../decomposition/local-solves.ts';
import type { PartitionPlan } from '../decomposition/partition.ts';
import { shareOf, spreadSystem } from '../decomposition/system.ts';
import { RankVectors } from '../decomposition/vectors.ts';
import type { Transmission } from '../transmission/slot.ts';
import { additive, alternating, FORMS, localInverses, type Variant } from './first-level.ts';
import { localProblems } from './local-problems.ts';
import { type Combination, twoLevel } from './second-level.ts';

/** A Schwarz method with every choice made. */
export interface Method extends Overlap {
  readonly variant: Variant;
  /** Whether it iterates in complex numbers, as it may on a real system. */
  readonly complex: boolean;
  readonly partition: PartitionPlan;
  readonly transmission?: Transmission;
  readonly coarse?: CoarsePlan;
  readonly combine: Combination;
  readonly solver: LocalSolver;
}

export async function prepareSchwarz(
  operator: LinearOperator,
  method: Method,
  context: Context,
): Promise<Preconditioning> {
  const { variant, transmission, coarse, solver } = method;
  const { workspace } = context;
  const cells = operator.cells!;
  const form = FORMS[variant];
  const decomposition = await decompose(cells, method.partition.divide(cells, workspace), method, context);
  const vectors = new RankVectors(decomposition, method.complex, workspace, operator.complex);
  const problemOf = localProblems(cells, decomposition, transmission);

  const shares: SparseMatrix[] = [];
  const orders: number[] = [];
  const factors = await factorInBatches(
    decomposition.held,
    (subdomain, scratch) => {
      const { neumann, dirichlet, robin } = problemOf(subdomain, scratch);
      const local = form.robin ? robin() : dirichlet();
      const matrix = method.complex ? asComplex(scratch, local) : local;
      shares.push(shareOf(decomposition, subdomain, form.robin || method.overlap === 0 ? neumann() : local, workspace));
      orders.push(matrix.rows);
      const places = matrix.rows === subdomain.size ? subdomain.piece.points : undefined;
      return { matrix, symmetry: form.robin ? transmission!.symmetry : operator.symmetry, places };
    },
    solver,
    context,
  );
  await refuseSingular(
    [factors],
    context,
    (count) => `The local problem of schwarz is singular on ${count} of its subdomains.`,
    'Change the partition or the overlap, or take the variant oras.',
  );

  const recast = spreadSystem(operator, vectors, shares);
  const solve = localInverses(vectors, factors, orders);
  const precondition =
    variant === 'alternating' ? alternating(vectors, recast.operator, solve) : additive(vectors, form, solve);
  const { partition } = decomposition;
  if (!coarse) return { precondition, recast, partition };

  const batchOf = (subdomains: readonly Subdomain[], passing: Context): Batch => ({
    problems: subdomains.map((subdomain) => problemOf(subdomain, passing.workspace)),
    cells,
    symmetry: (coarse.robin ? transmission! : operator).symmetry,
    solver,
    context: passing,
  });
  const basis = await CoarseBasis.build(vectors, coarse, batchOf, context);
  const level = { vectors, shares, recast, form, solve, precondition };
  return { ...(await twoLevel(level, basis, method.combine, solver, context)), partition };
}

import { type Contribution, type LocalSolver, localSolvers, solvers } from '@huygens/core';
import { sparseSolver } from '@huygens/core/internal';
import { factorSparse } from '@huygens/numerics';
import { forecastSparseLu } from './sparse-lu-forecast.ts';

const multifrontal: LocalSolver = {
  forecast: forecastSparseLu,
  factor: (systems, context) =>
    factorSparse(
      context.workspace,
      systems.map(({ matrix, symmetry, places }) => ({
        matrix,
        symmetric: symmetry !== undefined,
        places: places?.position,
      })),
      (fraction) => context.checkpoint('factoring', fraction),
    ),
};

export const sparseLu: readonly Contribution[] = [
  solvers.provide('sparse-lu', {
    summary: 'Multifrontal LU or LDLᵀ with nested dissection, pivoting and iterative refinement, for finite elements.',
    create: () => sparseSolver(multifrontal),
  }),
  localSolvers.provide('sparse-lu', {
    summary: 'Multifrontal LU or LDLᵀ with nested dissection and pivoting, one subdomain to a thread.',
    create: () => multifrontal,
  }),
];

import {
  type Context,
  type LinearOperator,
  type LinearSolution,
  type LocalSolver,
  localSolvers,
  type PreparedSolver,
  solvers,
  type Solver,
} from '@huygens/core';
import { type Inverse, SINGULAR, sparseSolver } from '@huygens/core/internal';
import { copyMatrix, sparseToDense, widthOf, zeroMatrix } from '@huygens/numerics';
import { factorBalanced } from './balanced-lu.ts';
import { entryBytes, luSeconds, substitutionSeconds } from './costs.ts';
import { largest, split, toResidual } from './vectors.ts';

/** LU is backward stable, so a residual this far above rounding shows a matrix that is all but singular. */
const SINGULAR_RESIDUAL = 1e-6;

/** The fixed cost of a system that is factored from this thread and not in a task. */
const SYSTEM_SECONDS = 3e-4;

async function prepare(operator: LinearOperator, context: Context): Promise<PreparedSolver> {
  const { workspace } = context;
  const { size, complex, matrix } = operator;
  if (!matrix) throw new Error('The solver lu was given an operator that does not store its matrix.');
  const copy = zeroMatrix(workspace, size, size, complex);
  copyMatrix(workspace, matrix, copy);
  const inverse = await factorBalanced(workspace, copy, (fraction) => context.checkpoint('factoring', fraction));
  return {
    async solve(b, count): Promise<LinearSolution> {
      const given = b.subarray(0, count * size * widthOf(complex));
      const x = workspace.copy(given);
      inverse.solveVectors(x, count);
      const finite = x.every(Number.isFinite);
      if (!finite) x.fill(0);
      const residual = await workspace.scoped(async (scratch) => {
        const products = scratch.float64(x.length);
        await operator.apply(x, products, count);
        const sides = split(operator, scratch.adopt(given), count);
        return largest(split(operator, products, count).map((product, i) => toResidual(scratch, product, sides[i])));
      });
      if (finite && !inverse.singular && residual < SINGULAR_RESIDUAL) return { x, converged: true };
      const reason = Number.isFinite(residual) ? SINGULAR : 'the matrix or the right-hand side is not finite';
      return { x, converged: false, residual, reason };
    },
  };
}

const expanded: LocalSolver = {
  forecast: ({ size, complex }) => ({
    seconds: SYSTEM_SECONDS + luSeconds(size, complex),
    bytes: size * (size + 400) * entryBytes(complex),
    solveSeconds: substitutionSeconds(size, complex, 1),
  }),
  async factor(systems, context) {
    const { workspace } = context;
    const inverses: Inverse[] = [];
    for (const [index, { matrix }] of systems.entries()) {
      const checkpoint = (fraction: number): Promise<void> =>
        context.checkpoint('factoring', (index + fraction) / systems.length);
      await checkpoint(0);
      inverses.push(await factorBalanced(workspace, sparseToDense(workspace, matrix), checkpoint));
    }
    return {
      deficiency: inverses.map(({ singular }) => Number(singular)),
      solve: (solves) => solves.forEach(({ system, vectors, count }) => inverses[system].solveVectors(vectors, count)),
    };
  },
};

const solver: Solver = {
  assess(system) {
    const { size, complex, offers, rightHandSides } = system;
    if (offers.includes('sparse') && !offers.includes('matrix')) return sparseSolver(expanded).assess(system);
    if (!offers.includes('matrix')) return { refused: 'it needs the stored matrix of a dense evaluator' };
    return {
      needs: ['matrix'],
      settings: {},
      seconds: luSeconds(size, complex) + 2 * substitutionSeconds(size, complex, rightHandSides),
      bytes: size * (size + 3 * rightHandSides + 400) * entryBytes(complex),
      prepare: (operator, _tolerance, context) => prepare(operator, context),
    };
  },
};

export const lu = solvers.provide('lu', {
  summary: 'Dense LU with partial pivoting: exact to rounding, in cubic time.',
  create: () => solver,
});

export const localLu = localSolvers.provide('lu', {
  summary: 'Dense LU with partial pivoting, for very small subdomains.',
  create: () => expanded,
});

import { constantValues, localSolvers, readChoice } from '@huygens/core';
import { denseEigen, sparseToDense, subSparse } from '@huygens/numerics';
import { Extensions } from '../../packages/dd/src/coarse/extension.ts';
import { decompose } from '../../packages/dd/src/decomposition/decompose.ts';
import { stripsOf } from '../../packages/dd/src/decomposition/partition.ts';
import { localProblems } from '../../packages/dd/src/schwarz/local-problems.ts';
import { registry, withSystem } from '../../packages/dd/test/schwarz-harness.ts';
import type { GridProblem } from '../../packages/fem/test/problems.ts';

/** The Dirichlet-to-Neumann eigenvalues of the middle one of 5 × 5 boxes with two layers of overlap. */
export function centralDtnValues(problem: GridProblem): Promise<number[]> {
  return withSystem(problem, async ({ operator, context }) => {
    const { workspace } = context;
    const cells = operator.cells!;
    const rows = stripsOf(cells, 5, 1);
    const middle = stripsOf(cells, 5, 0).map((column, cell) => Number(column === 2 && rows[cell] === 2));
    const decomposition = await decompose(cells, middle, { overlap: 2, weights: 'smooth' }, context);
    const subdomain = decomposition.held[1];
    const solver = (await readChoice(registry, localSolvers, 'sparse-lu')).create();
    const problems = [localProblems(cells, decomposition)(subdomain, workspace)];
    const extensions = await Extensions.of({ problems, cells, symmetry: operator.symmetry, solver, context });
    const [a] = await extensions.schurComplements();
    const { cut } = subdomain.piece;
    const mass = subSparse(
      workspace,
      cut.mass(constantValues(cut.measure.length, 1), workspace),
      extensions.splits[0].cut,
    );
    return [...denseEigen(workspace, [{ a, mass: sparseToDense(workspace, mass), symmetric: true }])[0].re];
  });
}

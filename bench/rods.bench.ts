// A lattice of 400 dielectric rods, 20 wavelengths across, beside 40 of them: a product must grow linearly.
import {
  type ChoiceInput,
  definePlugin,
  type LinearOperator,
  type ProblemInput,
  type Solver,
  solve as solveWith,
  solvers,
} from '@huygens/core';
import { WORKSPACE_BYTES, type Workspace } from '@huygens/numerics';
import { solve, standardPlugins } from '@huygens/standard';
import { leastSeconds, target } from './measure.ts';
import { milliseconds } from './problems.ts';

const TOLERANCE = 1e-6;
/** Ten times the rods, with half as much again for the deeper tree of the fast sum. */
const LINEAR = 15;

interface Product {
  readonly unknowns: number;
  readonly seconds: number;
  readonly bytes: number;
}

/** One rod in each square wavelength. With a `spread`, no two have the same index. */
function lattice(columns: number, rows: number, spread = 0): ProblemInput {
  const count = columns * rows;
  return {
    equation: { type: 'helmholtz', k: '2 pi' },
    bodies: Array.from({ length: count }, (_, rod) => ({
      shape: { type: 'circle', center: [rod % columns, Math.floor(rod / columns)], radius: 0.2 },
      material: { k: 2 * Math.PI * (1.5 + (spread * rod) / count) },
    })),
    incident: { type: 'plane-wave', angle: 0.3 },
    tolerance: TOLERANCE,
    outputs: { farField: { count: 360 } },
  };
}

async function timed(operator: LinearOperator, workspace: Workspace): Promise<Product> {
  const [x, y] = [workspace.float64(2 * operator.size).fill(1), workspace.float64(2 * operator.size)];
  const seconds = await leastSeconds(8, () => operator.apply(x, y, 1));
  return { unknowns: operator.size, seconds, bytes: WORKSPACE_BYTES - workspace.freeBytes };
}

/** A solver that times the first operator that it is given, and solves nothing. */
async function productOf(problem: ProblemInput, quadrature: ChoiceInput<'quadrature'>): Promise<Product> {
  let product: Product | undefined;
  const stopwatch: Solver = {
    assess: () => ({
      needs: [],
      settings: {},
      seconds: 0,
      bytes: 0,
      async prepare(operator, _, { workspace }) {
        product ??= await timed(operator, workspace);
        return { solve: (b) => Promise.resolve({ x: workspace.float64(b.length), converged: true }) };
      },
    }),
  };
  const provided = solvers.provide('stopwatch', { summary: 'Times a product.', create: () => stopwatch });
  const plugins = [...standardPlugins, definePlugin({ name: 'stopwatch', contributes: [provided] })];
  await solveWith({ ...problem, method: { quadrature, evaluator: 'fmm', solver: 'stopwatch' } }, { plugins });
  return product!;
}

async function solveLattice(columns: number, rows: number): Promise<ChoiceInput<'quadrature'>> {
  const { unknowns, iterations, seconds, errorEstimate, method } = await solve(lattice(columns, rows));
  const names = Object.values(method).map(({ type }) => type);
  console.log(
    `  ${columns * rows} rods: ${unknowns} unknowns, ${seconds.total.toFixed(1)} s, ${iterations ?? 'no'} steps (${names.join(', ')})`,
  );
  target('the estimate over the tolerance', (errorEstimate ?? Infinity) / TOLERANCE, { atMost: 1 });
  const { nodes } = method.quadrature;
  return { ...method.quadrature, nodes: Array.isArray(nodes) ? Math.max(...(nodes as number[])) : nodes };
}

await solveLattice(8, 5);
const quadrature = await solveLattice(20, 20);
for (const spread of [0, 0.1]) {
  console.log(spread ? '  A product, with a different k in each rod' : '  A product, with one material');
  const few = await productOf(lattice(8, 5, spread), quadrature);
  const many = await productOf(lattice(20, 20, spread), quadrature);
  for (const { unknowns, seconds, bytes } of [few, many])
    console.log(`    ${unknowns} unknowns: ${milliseconds(seconds)}, ${(bytes / 2 ** 20).toFixed(0)} MB`);
  target('time, 400 rods over 40', many.seconds / few.seconds, { atMost: LINEAR });
  target('memory, 400 rods over 40', many.bytes / few.bytes, { atMost: LINEAR });
}

import {
  type ChoiceInput,
  type Context,
  definePlugin,
  type LinearOperator,
  type LinearSolution,
  type RealInput,
  solvers,
  z,
} from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import { type Goal, iterate } from './iterate.ts';
import { firstResidual, random, shadows } from './shadows.ts';

export { type Shadow, shadows } from './shadows.ts';

/** What it keeps beside the solutions, however many steps it takes. */
const VECTORS = 7;

async function solve(
  operator: LinearOperator,
  b: Float64Array,
  count: number,
  goal: Goal,
  context: Context,
): Promise<LinearSolution> {
  const length = operator.size * widthOf(operator.complex);
  const x = context.workspace.float64(count * length);
  let [iterations, residual] = [0, 0];
  for (let at = 0; at < x.length; at += length) {
    const run = await context.workspace.scoped((workspace) =>
      iterate(operator, workspace.adopt(b.subarray(at, at + length)), x.subarray(at, at + length), goal, {
        ...context,
        workspace,
      }),
    );
    iterations = Math.max(iterations, run.iterations);
    residual = Math.max(residual, run.residual);
  }
  if (residual <= goal.tolerance) return { x, converged: true, iterations, residual };
  const reason = `cgs stopped at a residual of ${residual.toPrecision(2)}: try the shadow random, or gmres`;
  return { x, converged: false, iterations, residual, reason };
}

const cgs = solvers.provide('cgs', {
  summary: 'Conjugate gradients squared, whose memory does not grow with its steps.',
  options: (fields) =>
    z.strictObject({
      maxIterations: fields.integer({ min: 1 }).prefault(1000).describe('The most steps for each right-hand side.'),
      shadow: fields.choice(shadows).prefault('residual').describe('What residuals are tested against.'),
    }),
  create: ({ maxIterations, shadow }) => ({
    assess: ({ size, complex, iterations, applySeconds, rightHandSides }) => ({
      needs: [],
      iterations,
      settings: { maxIterations, shadow: { type: shadow.type, ...shadow.settings } },
      // It takes about as many steps as GMRES at worst, with two products in each.
      seconds: 2 * iterations * rightHandSides * (applySeconds + 5e-5),
      bytes: 8 * widthOf(complex) * size * (VECTORS + rightHandSides),
      prepare: async (operator, prepared, context) => ({
        solve: (b, count, tolerance = prepared) =>
          solve(operator, b, count, { tolerance, maxIterations, shadow: shadow.create() }, context),
      }),
    }),
  }),
});

export default definePlugin({ name: 'huygens-plugin-cgs', contributes: [cgs, firstResidual, random] });

declare module '@huygens/core' {
  interface KnownChoices {
    'solver:cgs': { maxIterations?: RealInput; shadow?: ChoiceInput<'shadow'> };
    'shadow:residual': object;
    'shadow:random': { seed?: RealInput };
  }
}

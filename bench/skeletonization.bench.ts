// The fast direct solver on the operators of real problems: how factoring grows, and what a further solve costs.
import {
  definePlugin,
  isRefusal,
  type LinearOperator,
  type Plugin,
  type ProblemInput,
  type Solver,
  solvers,
} from '@huygens/core';
import { solve, standardPlugins } from '@huygens/standard';
import { flag, hasTwoCores, leastSeconds, target } from './measure.ts';

const ORDER = 16;
const SIZES = [1e4, 1e5];
const star = { type: 'curve', x: '(1 + 0.3 * cos(5 * t)) * cos(t)', y: '(1 + 0.3 * cos(5 * t)) * sin(t)' } as const;
const PROBLEMS: Record<string, ProblemInput> = {
  'Laplace, inside a star': {
    equation: 'laplace',
    domain: { shape: star, boundary: { type: 'dirichlet', value: 'log((x - 2)^2 + (y - 1.5)^2)' } },
    outputs: { points: [[0.1, 0.2]] },
  },
  'Helmholtz at k = 2, outside it': {
    equation: { type: 'helmholtz', k: 2 },
    bodies: [{ shape: star, boundary: 'sound-soft' }],
    incident: { type: 'plane-wave', angle: 0.3 },
    outputs: { points: [[3, 2]] },
  },
};

interface Figures {
  readonly size: number;
  readonly bytes: number;
  readonly factoring: number;
  /** One more right-hand side, and the part of that which is the product that checks its residual. */
  readonly solving: number;
  readonly checking: number;
  readonly residual: number;
}

/** Runs the solver on the first system that it is given, records the figures, and cancels the rest of the solve. */
function timed(inner: Solver, repeats: number, record: (figures: Figures) => void): Solver {
  return {
    assess(system) {
      const approach = inner.assess(system);
      if (isRefusal(approach)) return approach;
      return {
        ...approach,
        async prepare(operator: LinearOperator, tolerance, context) {
          const { workspace } = context;
          const earlier = await leastSeconds(repeats - 1, () =>
            workspace.scoped((scratch) => approach.prepare(operator, tolerance, { ...context, workspace: scratch })),
          );
          const [free, started] = [workspace.freeBytes, performance.now()];
          const solver = await approach.prepare(operator, tolerance, context);
          const factoring = Math.min(earlier, (performance.now() - started) / 1000);
          const bytes = free - workspace.freeBytes;
          return {
            async solve(b, count) {
              const solution = await solver.solve(b, count);
              const product = workspace.float64(b.length);
              // Enough products for the fast sum to have stored its near field, as it has in a long series.
              const checking = await leastSeconds(16, () => operator.apply(solution.x, product, count));
              const solving = await leastSeconds(5, () => solver.solve(b, count));
              record({ size: operator.size, bytes, factoring, solving, checking, residual: solution.residual! });
              return solution;
            },
          };
        },
      };
    },
  };
}

async function measure(problem: ProblemInput, size: number, threads: number, repeats: number): Promise<Figures> {
  const controller = new AbortController();
  let figures: Figures | undefined;
  const record = (found: Figures): void => {
    figures ??= found;
    controller.abort();
  };
  const provider = solvers.provide('timed', {
    summary: 'Times the solver skeletonization.',
    create(_, catalogue) {
      const choice = catalogue.defaults(solvers).find(({ type }) => type === 'skeletonization')!;
      return timed(choice.create(catalogue), repeats, record);
    },
  });
  const plugins: Plugin[] = [...standardPlugins, definePlugin({ name: 'timed', contributes: [provider] })];
  const quadrature = { type: 'lcn', order: ORDER, panels: size / ORDER } as const;
  const method = { quadrature, evaluator: 'fmm', solver: 'timed' } as const;
  await solve({ ...problem, tolerance: 1e-8, method }, { plugins, threads, signal: controller.signal }).catch(
    (error: unknown) => {
      if (!figures) throw error;
    },
  );
  const { bytes, factoring, solving, checking, residual } = figures!;
  console.log(
    `  N = ${figures!.size}, ${threads === 1 ? 'one thread' : `${threads} threads`}: factors in ${factoring.toFixed(2)} s and ${Math.round(bytes / 1e6)} MB; ` +
      `solves in ${(1e3 * solving).toFixed(1)} ms, of which ${(1e3 * checking).toFixed(1)} check the residual of ${residual.toExponential(1)}`,
  );
  return figures!;
}

for (const [name, problem] of Object.entries(PROBLEMS)) {
  console.log(name);
  const small = await measure(problem, SIZES[0], 1, 4);
  const large = await measure(problem, SIZES[1], 1, 2);
  const slope = Math.log(large.factoring / small.factoring) / Math.log(large.size / small.size);
  target('slope of the factoring time', slope, { atMost: 1.15 });
  target('factoring over a further solve', large.factoring / large.solving, { atLeast: 30 });
  console.log(
    `  without the check of its residual: ${(large.factoring / (large.solving - large.checking)).toFixed(1)}`,
  );
  if (hasTwoCores) {
    const shared = await measure(problem, SIZES[1], 2, 2);
    console.log(`  two threads over one: ${(large.factoring / shared.factoring).toFixed(2)}`);
  }
}
const size = flag('size');
if (size) await measure(Object.values(PROBLEMS)[0], Number(size), 1, 1);

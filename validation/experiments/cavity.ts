import { decomposed, inWorkspace, vectorOf } from '../../packages/dd/test/sweeping.ts';
import { absorbing, dirichlet, onGrid } from '../../packages/fem/test/problems.ts';
import { gmres } from '../../packages/solvers/src/iterative/gmres.ts';
import { solveIteratively } from '../../packages/solvers/src/iterative/solve.ts';
import { seeded } from '../../packages/solvers/test/harness.ts';
import type { Experiment, Row } from '../experiment.ts';

const CONDITIONS = [0, 2].flatMap((order) => ['taylor', 'optimized'].map((type) => ({ type, order })));
/** By k/π and then for h = 1/50, 1/100, and so on. */
const PUBLISHED = {
  9.5: [
    [26, 16, 28, 9],
    [34, 21, 33, 10],
    [44, 26, 40, 13],
    [57, 34, 50, 15],
  ],
  10: [
    [24, 15, 27, 9],
    [35, 21, 35, 11],
    [44, 26, 41, 13],
    [56, 33, 52, 16],
  ],
};

function steps(k: number, cells: number, condition: object): Promise<number> {
  return inWorkspace(async (context) => {
    const conditions = { all: absorbing(k), bottom: dirichlet(), top: dirichlet() };
    const system = onGrid(context.workspace, {
      cells: [cells, cells],
      element: 'q1',
      form: { wavenumber: k },
      conditions,
    });
    const method = {
      type: 'sweep',
      strips: 2,
      variant: 'block-gauss-seidel',
      unknowns: 'interface',
      interface: condition,
    };
    const {
      recast: { operator },
      precondition,
    } = await decomposed(method, system.operator, context);
    // The start is random data of the second strip, and the first strip's that follow from them.
    const [random, start, residual] = [0, 1, 2].map(() => vectorOf(operator, context));
    random.set(Float64Array.from({ length: operator.size }, seeded(1)), operator.size);
    await precondition(random, start);
    await operator.apply(start, residual, 1);
    const limits = { tolerance: 1e-6, maxIterations: 200 };
    return (await solveIteratively(gmres, operator, precondition, residual, 1, limits, context)).iterations!;
  });
}

export const cavityExperiments: readonly Experiment[] = [
  {
    title: 'Taylor and optimized interface conditions in a cavity',
    source: 'Dolean, Jolivet and Nataf (2015), chapter 2',
    setUp:
      'The unit square with soft walls and absorbing ends, bilinear elements, and two strips without overlap. GMRES on the interface system reduces the residual of a random start by 1e-6. One step is a full alternating sweep.',
    async run(quick) {
      const rows: Row[] = [];
      for (const [multiple, table] of Object.entries(PUBLISHED)) {
        for (const [level, counts] of table.slice(0, quick ? 1 : undefined).entries()) {
          for (const [index, condition] of CONDITIONS.entries()) {
            const [cells, published] = [50 * 2 ** level, counts[index]];
            rows.push({
              name: `k = ${multiple}π, h = 1/${cells}, ${condition.type} of order ${condition.order}: steps`,
              published,
              ours: await steps(Number(multiple) * Math.PI, cells, condition),
              margin: published > 10 ? { relative: 0.2 } : { absolute: 2 },
            });
          }
        }
      }
      return rows;
    },
  },
];

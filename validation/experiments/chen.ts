import { interleave } from '@huygens/core';
import { inWorkspace, stepsOf, undecomposed, vectorOf } from '../../packages/dd/test/sweeping.ts';
import { absorbing, dirichlet, onGrid } from '../../packages/fem/test/problems.ts';
import { stationary } from '../../packages/solvers/src/iterative/stationary.ts';
import { relativeError } from '../../packages/solvers/test/harness.ts';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = 'Chen, Liu and Xu (2016)';
const TOLERANCE = 1e-10;
const SQUARE =
  'Crouzeix–Raviart elements on the unit square, and a Gaussian source of width h. `robin-robin` with its defaults, to 1e-10.';

interface Case {
  readonly name: string;
  readonly published: number;
  readonly k: number;
  readonly cells: number;
  readonly options: object;
  /** The abscissa of the source, if it is not 1/2. */
  readonly at?: number;
}

function rowOf({ name, published, k, cells, options, at = 0.5 }: Case, guide: boolean, byGmres: boolean): Promise<Row> {
  return inWorkspace(async (context) => {
    const walls = guide ? { bottom: dirichlet(), top: dirichlet() } : {};
    const conditions = { all: absorbing(k), ...walls };
    const { operator } = onGrid(context.workspace, {
      cells: [cells, cells],
      element: 'cr',
      form: { wavenumber: k },
      conditions,
    });
    // By the rule on the midpoints of the edges, at which the unknowns lie.
    const [x, y] = operator.places().position;
    const re = x.map(
      (_, node) => Math.exp(-((x[node] - at) ** 2 + (y[node] - 0.5) ** 2) * cells ** 2) / (3 * cells ** 2),
    );
    const b = interleave({ re }, true, vectorOf(operator, context));
    const method = { type: 'robin-robin', ...options };
    const row = { name, published, margin: { absolute: 1 } };
    if (byGmres) return { ...row, ours: await stepsOf(method, operator, b, { tolerance: TOLERANCE }, context) };
    const exact = await undecomposed(operator, b, context);
    const until = (field: Float64Array): boolean => relativeError(field, exact) <= TOLERANCE;
    // The field after n updates of the data is that of the paper's round n + 1.
    return { ...row, ours: 1 + (await stepsOf(method, operator, b, { method: stationary(), until }, context)) };
  });
}

function experiment(
  title: string,
  table: string,
  setUp: string,
  kind: { guide: boolean; byGmres: boolean },
  cases: readonly Case[],
): Experiment {
  return {
    title,
    source: `${SOURCE}, ${table}`,
    setUp: `${SQUARE} ${setUp}`,
    async run(quick) {
      const rows: Row[] = [];
      for (const one of quick ? cases.filter(({ cells }) => cells <= 60) : cases)
        rows.push(await rowOf(one, kind.guide, kind.byGmres));
      return rows;
    },
  };
}

const TWO = { strips: 2 };
const refined = (counts: readonly number[]): Case[] =>
  counts.map((published, level) => {
    const cells = 60 * 2 ** level;
    return { name: `k = 9.5π, h = 1/${cells}: steps`, published, k: 9.5 * Math.PI, cells, options: TWO };
  });

export const chenExperiments: readonly Experiment[] = [
  experiment(
    'Robin–Robin on two strips, as a stationary iteration',
    'tables 1 and 5',
    'A guide, cut at x = 1/2. It stops on the distance to the undecomposed solution.',
    { guide: true, byGmres: false },
    [
      ...refined([6, 7, 7]),
      ...[90, 40, 23, 14, 7, 12, 21, 35, 73].map((published, index) => {
        const theta = (index + 1) / 10;
        return {
          name: `k = 19.5π, h = 1/122, θ = ${theta}: steps`,
          published,
          k: 19.5 * Math.PI,
          cells: 122,
          options: { ...TWO, theta },
        };
      }),
    ],
  ),
  experiment(
    'Robin–Robin on two strips, by GMRES',
    'table 2',
    'A guide, cut at x = 1/2.',
    { guide: true, byGmres: true },
    refined([5, 5, 4]),
  ),
  experiment(
    'Robin–Robin on uneven strips and on many, by GMRES',
    'tables 7 and 11',
    'Every wall absorbs. For the uneven cut, it and the source lie at x = 1/3.',
    { guide: false, byGmres: true },
    [
      ...[6, 7].map((published, level) => {
        const options = { partition: { type: 'planes', x: [1 / 3] } };
        const times = 2 ** level;
        return {
          name: `k = ${10 * times}π, uneven: steps`,
          published,
          k: 10 * times * Math.PI,
          cells: 63 * times,
          options,
          at: 1 / 3,
        };
      }),
      ...Object.entries({ 16: [10, 15, 22], 32: [11, 16, 22], 64: [11, 15, 22] }).flatMap(([k, counts]) =>
        counts.map((published, level) => {
          const strips = 4 * 2 ** level;
          return {
            name: `k = ${k}, ${strips} strips: steps`,
            published,
            k: Number(k),
            cells: 2 * Number(k),
            options: { strips },
          };
        }),
      ),
    ],
  ),
];

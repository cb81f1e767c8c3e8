import { type LinearOperator, quietContext } from '@huygens/core';
import { singularValues, Workspace, zeroMatrix } from '@huygens/numerics';
import { type Compression, entriesOf, skeletonize, wholeOf } from '../../packages/solvers/src/skeleton/factor.ts';
import type { Experiment, Row } from '../experiment.ts';
import { starOperator } from './fikl-matrix.ts';

const SOURCE = 'Fikl (2017)';
const MATRIX =
  'The interior Dirichlet matrix I/2 + D on the star (16): 128 panels equal in t, q Gauss nodes on each, expansions of ' +
  'order p on both sides at half a panel length, and no upsampling.';
const SOLVE =
  'The relative error of one solve with the factors, without refinement, for a random solution. The published ' +
  'figures are upper bounds.';
const ORDERS = [3, 5, 7];
const NODES = [4, 8, 16];
const DEFAULTS: Compression = { accuracy: 1e-10, blocks: 16, levels: 4, proxies: 50, proxyRatio: 1.25 };
const AGAINST = ['blocks', 'proxies'] as const;

type Table = readonly (readonly number[])[];

/** Rows by p, columns by q. */
const CONDITION: Table = [
  [8.06155, 8.39672, 8.54373],
  [7.92243, 8.39019, 8.54077],
  [7.84448, 8.37186, 8.54133],
];
const BY_ORDER: Record<(typeof AGAINST)[number], Table> = {
  blocks: [
    [9.12872e-9, 2.76578e-8, 5.01436e-9],
    [1.39169e-9, 4.96305e-9, 1.90317e-9],
    [2.39623e-10, 5.33001e-10, 3.3878e-10],
  ],
  proxies: [
    [2.54206e-8, 6.51848e-8, 3.66725e-8],
    [4.11533e-9, 8.23051e-9, 4.38584e-9],
    [7.07775e-10, 5.7593e-10, 9.00992e-10],
  ],
};
/** Rows by 16, 32 and 64 blocks, columns by 2, 3 and 4 levels. */
const BY_LEVELS: Record<(typeof AGAINST)[number], Table> = {
  blocks: [
    [2.31175e-9, 2.26341e-9, 1.80893e-9],
    [7.19358e-9, 6.56725e-9, 6.68821e-9],
    [7.9696e-9, 8.8656e-9, 8.83224e-9],
  ],
  proxies: [
    [5.18507e-9, 8.49552e-9, 4.44692e-9],
    [7.67471e-9, 1.01932e-8, 1.2775e-8],
    [6.31291e-9, 8.10852e-9, 1.03811e-8],
  ],
};
/** Rows by 30, 50 and 70 proxies, columns by δ. */
const BY_PROXIES: Table = [
  [2.17671e-4, 5.641e-8, 1.07313e-8],
  [1.33253e-4, 2.63332e-8, 1.3658e-8],
  [6.9432e-5, 1.98028e-8, 1.04501e-8],
];

async function onStar(
  p: number,
  q: number,
  use: (operator: LinearOperator, workspace: Workspace) => Promise<Row[]> | Row[],
): Promise<Row[]> {
  const workspace = Workspace.open();
  try {
    return await use(await starOperator(p, q, workspace), workspace);
  } finally {
    workspace.release();
  }
}

async function overOrders(
  quick: boolean,
  use: (
    name: string,
    row: number,
    column: number,
    ...on: Parameters<Parameters<typeof onStar>[2]>
  ) => Promise<Row[]> | Row[],
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [row, p] of ORDERS.slice(0, quick ? 1 : undefined).entries()) {
    for (const [column, q] of NODES.slice(0, quick ? 1 : undefined).entries())
      rows.push(...(await onStar(p, q, (...on) => use(`p = ${p}, q = ${q}`, row, column, ...on))));
  }
  return rows;
}

/** A half turn maps the star to itself, so A = [B C; C B] has the singular values of B + C and B - C. */
function conditionNumber({ matrix, size }: LinearOperator, workspace: Workspace): number {
  const { data, stride } = matrix!;
  const half = size / 2;
  const values = [1, -1].flatMap((sign) => {
    const part = zeroMatrix(workspace, half, half, false);
    for (let i = 0; i < half; i++)
      for (let j = 0; j < half; j++)
        part.data[i * part.stride + j] = data[i * stride + j] + sign * data[i * stride + half + j];
    return [...singularValues(workspace, part)];
  });
  return Math.max(...values) / Math.min(...values);
}

function solveError(operator: LinearOperator, changes: Partial<Compression>, workspace: Workspace): Promise<number> {
  return workspace.scoped(async (scratch) => {
    const [exact, found] = [scratch.float64(operator.size), scratch.float64(operator.size)];
    for (let i = 0, state = 1; i < exact.length; i++) exact[i] = (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
    await operator.apply(exact, found, 1);
    const inverse = await skeletonize(
      operator,
      wholeOf(entriesOf(operator)),
      { ...DEFAULTS, ...changes },
      quietContext(scratch),
    );
    inverse.solveVectors(found, 1);
    return Math.hypot(...found.map((value, i) => value - exact[i])) / Math.hypot(...exact);
  });
}

function bounded(name: string, published: number, ours: number): Row {
  return { name, published, ours, margin: { atMost: 1 } };
}

/** Each case is a name, the published error, and what differs from the defaults. */
function withDefaultOrders(cases: readonly (readonly [string, number, Partial<Compression>])[]): Promise<Row[]> {
  return onStar(5, 16, async (operator, workspace) => {
    const rows: Row[] = [];
    for (const [name, published, changes] of cases)
      rows.push(bounded(name, published, await solveError(operator, changes, workspace)));
    return rows;
  });
}

export const fiklExperiments: readonly Experiment[] = [
  {
    title: 'Condition numbers of QBX',
    source: `${SOURCE}, Table 1`,
    setUp: `${MATRIX} The table cuts off its last digit.`,
    run: (quick) =>
      overOrders(quick, (name, row, column, operator, workspace) => [
        {
          name,
          published: CONDITION[row][column],
          ours: conditionNumber(operator, workspace),
          margin: { absolute: 2e-5 },
        },
      ]),
  },
  {
    title: 'Skeletonization of the QBX matrix, by order',
    source: `${SOURCE}, Tables 2 and 3`,
    setUp: `${MATRIX} One level of 16 blocks, compressed to 1e-10 against whole blocks, or against 50 proxies at 1.25 radii. ${SOLVE} With q = 4 a block has only 32 unknowns, of which few or none are redundant.`,
    run: (quick) =>
      overOrders(quick, async (name, row, column, operator, workspace) => {
        const rows: Row[] = [];
        for (const against of AGAINST) {
          const error = await solveError(operator, { levels: 1, against }, workspace);
          rows.push(bounded(`${name}, ${against}`, BY_ORDER[against][row][column], error));
        }
        return rows;
      }),
  },
  {
    title: 'Skeletonization of the QBX matrix, by levels',
    source: `${SOURCE}, Tables 4 and 5`,
    setUp: `${MATRIX} p = 5 and q = 16, compressed to 1e-10 against whole blocks, or against 50 proxies at 1.25 radii. ${SOLVE}`,
    run: async (quick) =>
      quick
        ? []
        : withDefaultOrders(
            AGAINST.flatMap((against) =>
              [16, 32, 64].flatMap((blocks, row) =>
                [2, 3, 4].map(
                  (levels, column) =>
                    [
                      `${blocks} blocks, ${levels} levels, ${against}`,
                      BY_LEVELS[against][row][column],
                      { blocks, levels, against },
                    ] as const,
                ),
              ),
            ),
          ),
  },
  {
    title: 'Skeletonization of the QBX matrix, by proxies',
    source: `${SOURCE}, Table 6`,
    setUp: `${MATRIX} p = 5 and q = 16, four levels from 16 blocks, compressed to 1e-10 against proxies at 1 + δ radii. ${SOLVE} With δ < 0 the proxies cut through their block, and the method fails by design.`,
    run: async (quick) =>
      quick
        ? []
        : withDefaultOrders(
            [30, 50, 70].flatMap((proxies, row) =>
              [-0.2, 0.5, 1.2].map(
                (delta, column) =>
                  [
                    `${proxies} proxies, δ = ${delta}`,
                    BY_PROXIES[row][column],
                    { proxies, proxyRatio: 1 + delta },
                  ] as const,
              ),
            ),
          ),
  },
];

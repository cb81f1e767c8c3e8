import {
  addScaled,
  type ChoiceInput,
  definePlugin,
  isRefusal,
  largest,
  type ProblemInput,
  quadratures,
  type Values,
  z,
} from '@huygens/core';
import { gradedOptions } from '../../packages/quadrature/src/sigmoid/options.ts';
import { sigmoid } from '../../packages/quadrature/src/sigmoid/sigmoid.ts';
import type { Experiment, Margin, Row } from '../experiment.ts';
import { type FirstSolve, solveOnce } from '../first-resolution.ts';

const SOURCE = 'Domínguez, Lyon and Turc (2016)';
const DIRECTIONS = Array.from({ length: 1024 }, (_, index) => (2 * Math.PI * index) / 1024);
/** Beyond this many nodes, products are cheaper than composing the matrices. */
const MOST_DENSE = 128;

const COLUMNS = ['CFIEFK²', 'CFIESK', 'SCFIE', 'CFIER', 'CFIERPS'] as const;
type Column = (typeof COLUMNS)[number];

interface Square {
  readonly k1: number;
  readonly k2: number;
  readonly rho: number;
  /** Im κ. */
  readonly damping: number;
  readonly residual: number;
}

/** The paper's X, which is twice the nodes, and its steps and errors in the order of the columns. */
interface Line {
  readonly unknowns: number;
  readonly steps: readonly number[];
  readonly errors: readonly number[];
  /** Whether an independent implementation has confirmed it. The others are only reported. */
  readonly checked?: boolean;
}

/** `sigmoid` in the paper's norm, on which steps depend: it weights a flux by |x'|, and we by the spacing, h |x'|. */
const paperNorm = definePlugin({
  name: 'paper-norm',
  contributes: [
    quadratures.provide('sigmoid-in-paper-norm', {
      summary: "sigmoid, with fluxes weighted by |x'|.",
      options: (fields) => z.strictObject(gradedOptions(fields)),
      create: (options) => ({
        assess(request) {
          const plan = sigmoid(options).assess(request);
          if (isRefusal(plan)) return plan;
          const start: typeof plan.start = () => {
            const resolution = plan.start();
            const { count, spacing, weight } = resolution.nodes;
            spacing.set(weight.map((step) => (step * count) / (2 * Math.PI)));
            return resolution;
          };
          return { ...plan, start };
        },
      }),
    }),
  ],
});

function formulationOf(column: Column, { k1, k2, damping }: Square): ChoiceInput<'formulation'> {
  const kappa = { re: (k1 + k2) / 2, im: damping };
  return {
    'CFIEFK²': { type: 'first-kind', squared: true },
    CFIESK: { type: 'second-kind' },
    SCFIE: { type: 'single-equation', eta: k1, weighted: true },
    CFIER: { type: 'regularized', kappa },
    CFIERPS: { type: 'regularized-symbol', kappa },
  }[column];
}

function solveSquare({ k1, k2, rho }: Square, tolerance: number, method: ProblemInput['method']): Promise<FirstSolve> {
  const bodies = [{ shape: { type: 'rectangle', min: [-2, -2], max: [2, 2] }, material: { k: k2, rho } }];
  const incident = { type: 'plane-wave', direction: [0, -1] };
  return solveOnce({ equation: { type: 'helmholtz', k: k1 }, bodies, incident, tolerance, method }, DIRECTIONS, [
    paperNorm,
  ]);
}

function run(square: Square, column: Column, nodes: number): Promise<FirstSolve> {
  return solveSquare(square, Math.max(square.residual, 1e-11), {
    formulation: formulationOf(column, square),
    quadrature: { type: 'sigmoid-in-paper-norm', nodes, grading: column === 'SCFIE' ? 4 : 3 },
    evaluator: nodes > MOST_DENSE && column !== 'CFIESK' ? 'fmm' : 'dense',
    solver: { type: 'gmres', tolerance: square.residual, preconditioner: 'none' },
  });
}

/** By another quadrature, with its corners condensed. */
async function reference(square: Square): Promise<Values> {
  const tolerance = square.residual < 1e-6 ? 1e-11 : 1e-7;
  return (await solveSquare(square, tolerance, { quadrature: 'lcn', solver: 'lu' })).farField;
}

async function rowsOf(
  square: Square,
  label: string,
  lines: readonly Line[],
  margins: (column: Column) => { steps: Margin; error: Margin },
  columns: readonly Column[] = COLUMNS,
): Promise<Row[]> {
  const exact = await reference(square);
  const rows: Row[] = [];
  for (const { unknowns, steps, errors, checked } of lines) {
    for (const column of columns) {
      const index = COLUMNS.indexOf(column);
      const { iterations, farField } = await run(square, column, unknowns / 2);
      const name = `${label}X = ${unknowns}, ${column}`;
      const margin = checked ? margins(column) : undefined;
      const error = largest(addScaled(farField, -1, exact));
      rows.push(
        { name: `${name}: steps`, published: steps[index], ours: iterations!, margin: margin?.steps },
        { name: `${name}: error`, published: errors[index], ours: error, margin: margin?.error },
      );
    }
  }
  return rows;
}

const BOUND = { atMost: 1 };
/** The paper gives two digits. */
const TWO_DIGITS = { relative: 0.06 };

const SET_UP = `A plane wave along -y falls on the square [-2, 2]², with \`sigmoid\` on X/2 nodes of grading 3 (4 for SCFIE) and
GMRES with no preconditioner, in the paper's norm (a flux times |x'|, where \`solve\` takes it times the node spacing).
The columns are \`first-kind\` squared, \`second-kind\`, \`single-equation\` weighted with
η = k1, \`regularized\` and \`regularized-symbol\`. The error is the far field's largest in 1024 directions, against
\`lcn\`. Rows that an independent implementation has confirmed have a margin, and the others are reported.`;

const TABLE_1: Line[] = [
  { unknowns: 256, steps: [32, 34, 43, 43, 32], errors: [6.6e-3, 2.4e-6, 3.8e-3, 3.2e-3, 3.1e-3], checked: true },
  { unknowns: 512, steps: [31, 34, 46, 43, 33], errors: [8.0e-4, 1.8e-7, 5.5e-4, 3.9e-4, 3.7e-4], checked: true },
  { unknowns: 1024, steps: [31, 34, 49, 47, 34], errors: [1.0e-4, 1.1e-8, 8.0e-5, 4.8e-5, 4.6e-5] },
  { unknowns: 2048, steps: [31, 34, 54, 47, 34], errors: [1.2e-5, 4.1e-10, 1.2e-5, 6.0e-6, 5.8e-6] },
];

const table1: Experiment = {
  title: 'Five transmission formulations on a square, ρ = 1',
  source: `${SOURCE}, table 1`,
  setUp: `${SET_UP} Here k = 1 outside and 4 inside, κ = 2.5 + i, and the residual is 1e-12. The paper applies the
hypersingular operator by differentiation and we by its finite part, so the three columns that hold it alone differ more.`,
  run: (quick) =>
    rowsOf(
      { k1: 1, k2: 4, rho: 1, damping: 1, residual: 1e-12 },
      '',
      TABLE_1.slice(0, quick ? 1 : undefined),
      (column) => ({
        steps: column === 'CFIESK' ? { absolute: 1 } : BOUND,
        error: column === 'CFIESK' || column === 'SCFIE' ? TWO_DIGITS : BOUND,
      }),
      quick ? ['CFIESK', 'SCFIE'] : COLUMNS,
    ),
};

const TABLE_3: Line[] = [
  { unknowns: 256, steps: [58, 39, 48, 60, 76], errors: [9.9e-4, 1.5e-5, 2.1e-3, 2.0e-4, 4.1e-4] },
  { unknowns: 512, steps: [56, 39, 49, 52, 80], errors: [1.2e-4, 9.0e-7, 3.3e-4, 4.5e-5, 5.2e-5], checked: true },
  { unknowns: 1024, steps: [54, 37, 51, 57, 84], errors: [1.5e-5, 6.0e-8, 5.0e-5, 6.0e-6, 6.5e-6] },
  { unknowns: 2048, steps: [53, 37, 52, 57, 87], errors: [1.9e-6, 4.1e-9, 7.6e-6, 7.0e-7, 8.2e-7] },
];

const table3: Experiment = {
  title: 'Five transmission formulations on a square, ρ = 1/16',
  source: `${SOURCE}, table 3`,
  setUp: 'As for table 1, with ρ = 1/16, where the flux is unbounded at the corners.',
  run: async (quick) =>
    quick
      ? []
      : rowsOf({ k1: 1, k2: 4, rho: 1 / 16, damping: 1, residual: 1e-12 }, '', TABLE_3, (column) => ({
          steps: column === 'CFIESK' ? { absolute: 3 } : BOUND,
          error: column === 'SCFIE' ? TWO_DIGITS : BOUND,
        })),
};

const TABLE_10: (Line & { k2: number })[] = [
  { k2: 1, unknowns: 256, steps: [16, 23, 21, 20, 21], errors: [2.1e-3, 8.1e-4, 1.1e-3, 1.7e-3, 3.3e-3] },
  { k2: 2, unknowns: 512, steps: [29, 41, 24, 20, 30], errors: [1.7e-3, 2.0e-3, 4.4e-4, 2.1e-3, 2.0e-3] },
  {
    k2: 4,
    unknowns: 1024,
    steps: [59, 56, 35, 22, 57],
    errors: [8.9e-3, 1.7e-1, 3.2e-4, 1.1e-3, 4.2e-3],
    checked: true,
  },
  { k2: 8, unknowns: 2048, steps: [85, 94, 39, 25, 87], errors: [4.1e-2, 9.4e-2, 5.5e-4, 1.1e-3, 1.2e-2] },
];

const table10: Experiment = {
  title: 'Five transmission formulations at rising frequency',
  source: `${SOURCE}, table 10`,
  setUp: `As for table 1, with k1 = 3.5 k2, κ = (k1 + k2)/2 + 4i and a residual of 1e-4. The error then comes from where GMRES
stops, and only its order of magnitude is checked.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const line of quick ? [] : TABLE_10) {
      const square = { k1: 3.5 * line.k2, k2: line.k2, rho: 1, damping: 4, residual: 1e-4 };
      const margins = (column: Column): { steps: Margin; error: Margin } => ({
        steps: column === 'CFIESK' ? { absolute: 1 } : BOUND,
        error: { atMost: 10 },
      });
      rows.push(...(await rowsOf(square, `k1 = ${square.k1}, `, [line], margins)));
    }
    return rows;
  },
};

export const dominguezExperiments: readonly Experiment[] = [table1, table3, table10];

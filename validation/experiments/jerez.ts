import { addScaled, largest } from '@huygens/core';
import type { Experiment, Margin, Row } from '../experiment.ts';
import { type FirstSolve, solveOnce } from '../first-resolution.ts';

const DIRECTIONS = Array.from({ length: 1024 }, (_, index) => (2 * Math.PI * index) / 1024);
const RESIDUAL = 1e-4;
/** The multitrace systems of larger rows take minutes. */
const MOST_MULTITRACE_NODES = 128;
const EXACT: Margin = { absolute: 2 };
const NEAR: Margin = { relative: 0.25 };

interface Line {
  readonly omega: number;
  /** On each of the three edges. */
  readonly nodes: number;
  readonly terms: number;
  /** In the order of the columns. */
  readonly steps: readonly number[];
  /** Those of the columns that have one. */
  readonly errors: readonly number[];
}

interface Column {
  readonly name: string;
  readonly formulation: { readonly type: string; readonly [option: string]: unknown };
  readonly margin?: Margin;
  /** Its place among a line's errors. */
  readonly error?: number;
  readonly grading?: number;
  readonly quick?: boolean;
}

function columnsOf({ terms }: Line): Column[] {
  const robin = { type: 'boundary-dd', transmission: 'robin' };
  return [
    { name: 'classical Robin', formulation: robin, margin: EXACT, error: 0 },
    { name: 'DtN', formulation: { ...robin, transmission: 'dtn' }, margin: NEAR },
    { name: 'square root', formulation: { ...robin, transmission: 'square-root' }, margin: NEAR, quick: true },
    { name: 'Schur by LU', formulation: { ...robin, elimination: 'lu' }, margin: EXACT, error: 1, quick: true },
    { name: `Schur by ${terms} terms`, formulation: { ...robin, elimination: 'neumann', terms }, error: 2 },
    { name: 'multitrace', formulation: { type: 'multitrace' }, margin: EXACT, error: 3 },
    { name: 'multitrace, Calderón', formulation: { type: 'multitrace', variant: 'calderon' }, margin: EXACT },
    { name: 'multitrace, Schur', formulation: { type: 'multitrace', variant: 'schur' }, margin: EXACT },
    { name: 'global multitrace', formulation: { type: 'global-multitrace' }, margin: NEAR, error: 4, grading: 4 },
  ];
}

function halfDiscs(omega: number, permittivities: readonly number[], method: object): Promise<FirstSolve> {
  const bodies = permittivities.map((epsilon, index) => {
    const sign = index === 0 ? 1 : -1;
    const pieces = [
      { x: `${sign} * cos(t)`, y: `${sign} * sin(t)`, range: [0, 'pi'] },
      { from: [-sign, 0], to: [sign, 0] },
    ];
    return { shape: { type: 'path', pieces }, material: { k: omega * Math.sqrt(epsilon), rho: 1 / epsilon } };
  });
  const problem = {
    equation: { type: 'helmholtz', k: omega },
    bodies,
    incident: { type: 'plane-wave', angle: 0 },
    method: { evaluator: 'dense', ...method },
  };
  return solveOnce(problem, DIRECTIONS);
}

function sigmoid(nodes: number, grading: number): object {
  return { type: 'sigmoid', nodes: [nodes, nodes, nodes], grading };
}

async function rowsOf(permittivities: readonly number[], line: Line, checked: boolean, quick: boolean): Promise<Row[]> {
  const { omega, nodes, steps, errors } = line;
  const solver = { type: 'gmres', tolerance: RESIDUAL, preconditioner: 'none' };
  const finer = { formulation: 'second-kind', quadrature: sigmoid(1.5 * nodes, 6), solver: 'lu' };
  const reference = quick ? undefined : await halfDiscs(omega, permittivities, finer);
  const rows: Row[] = [];
  for (const [index, column] of columnsOf(line).entries()) {
    const { formulation, margin, error, grading = 3 } = column;
    if (quick ? !column.quick : formulation.type === 'multitrace' && nodes > MOST_MULTITRACE_NODES) continue;
    const found = await halfDiscs(omega, permittivities, { formulation, quadrature: sigmoid(nodes, grading), solver });
    const name = `ω = ${omega}, ${column.name}`;
    rows.push({
      name: `${name}: steps`,
      published: steps[index],
      ours: found.iterations!,
      margin: checked ? margin : undefined,
    });
    if (!reference || error === undefined) continue;
    rows.push({
      name: `${name}: error`,
      published: errors[error],
      ours: largest(addScaled(found.farField, -1, reference.farField)),
      margin: checked && margin ? { atMost: 1 } : undefined,
    });
  }
  return rows;
}

function table(number: number, title: string, permittivities: readonly number[], lines: readonly Line[]): Experiment {
  return {
    title,
    source: `Jerez-Hanckes, Pérez-Arancibia and Turc (2017), Table ${number}`,
    setUp:
      `The unit disc is cut along the incident direction into halves with ε = ${permittivities.join(' and ')}, so that ` +
      "k = ω√ε and ρ = 1/ε. `sigmoid` has the paper's nodes and grading, and GMRES stops at a residual of 1e-4. The " +
      'error is the largest in the far field, against `second-kind` on a finer mesh. Only the first frequency has ' +
      "margins. Our hypersingular operator and corner corrections are taken wall by wall, and the paper's on each " +
      'closed curve; the longest counts differ by a few per cent. Our Dirichlet-to-Neumann operators take fewer steps.',
    async run(quick) {
      const rows: Row[] = [];
      for (const line of quick ? lines.slice(0, 1) : lines)
        rows.push(...(await rowsOf(permittivities, line, line === lines[0], quick)));
      return rows;
    },
  };
}

// prettier-ignore
export const jerezExperiments: readonly Experiment[] = [
  table(1, 'Multitrace and domain decomposition at high contrast', [64, 256], [
    { omega: 1, nodes: 64, terms: 40, steps: [137, 16, 25, 15, 15, 431, 242, 160, 159], errors: [4.8e-3, 4.9e-3, 3.2e-2, 5.3e-3, 3.9e-3] },
    { omega: 2, nodes: 128, terms: 80, steps: [182, 19, 40, 18, 19, 750, 433, 293, 270], errors: [1.8e-3, 2.6e-3, 4.8e-2, 2.4e-3, 3.2e-3] },
    { omega: 4, nodes: 256, terms: 80, steps: [282, 19, 68, 20, 21, 1335, 732, 508, 430], errors: [2.9e-3, 1.3e-3, 1.0e-2, 3.4e-3, 2.8e-3] },
  ]),
  table(3, 'Multitrace and domain decomposition at high frequency', [4, 16], [
    { omega: 4, nodes: 64, terms: 20, steps: [88, 25, 27, 25, 26, 212, 150, 109, 108], errors: [3.6e-3, 3.5e-3, 8.5e-3, 4.3e-3, 1.8e-3] },
    { omega: 8, nodes: 128, terms: 20, steps: [142, 40, 41, 40, 42, 342, 235, 176, 174], errors: [4.4e-3, 4.3e-3, 4.2e-2, 5.8e-3, 4.1e-3] },
    { omega: 16, nodes: 256, terms: 30, steps: [176, 49, 57, 45, 48, 483, 361, 267, 280], errors: [3.1e-3, 3.0e-3, 4.9e-2, 6.3e-3, 5.8e-3] },
  ]),
];

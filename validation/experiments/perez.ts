import { addScaled, largest, type Values } from '@huygens/core';
import type { Experiment, Margin, Row } from '../experiment.ts';
import { type FirstSolve, solveOnce } from '../first-resolution.ts';

const SOURCE = 'Pérez-Arancibia (2018)';
const KITE = { type: 'curve', x: 'cos(t) + 0.65 * (cos(2 * t) - 1)', y: '1.5 * sin(t)' };
const ANGLES = Array.from({ length: 256 }, (_, index) => (2 * Math.PI * index) / 256);
const CONDITIONS = { Dirichlet: 'sound-soft', Neumann: 'sound-hard' };
const RULES = {
  TR: { type: 'smoothed-cfie', rule: 'trapezoidal' },
  'MK, not smoothed': { type: 'kress' },
  MK: { type: 'smoothed-cfie', rule: 'martensen-kussmaul' },
  'KR-6': { type: 'smoothed-cfie', rule: 'kapur-rokhlin', order: 6 },
  'KR-10': { type: 'smoothed-cfie', rule: 'kapur-rokhlin', order: 10 },
};

type Condition = keyof typeof CONDITIONS;
type Rule = keyof typeof RULES;
type Choice = string | { readonly type: string; readonly [option: string]: unknown };
type Cell = readonly [steps: number, error: number];

function solveKite(k: number, condition: Condition, quadrature: Choice, solver: Choice): Promise<FirstSolve> {
  const problem = {
    equation: { type: 'helmholtz', k },
    bodies: [{ shape: KITE, boundary: CONDITIONS[condition] }],
    incident: { type: 'plane-wave', angle: Math.PI / 8 },
    // With the nodes fixed, the tolerance sets only how exactly the rule's own sums are taken.
    tolerance: 1e-12,
    method: { formulation: 'cfie', quadrature, evaluator: 'dense', solver },
  };
  return solveOnce(problem, ANGLES);
}

async function errorMeasure(k: number, condition: Condition): Promise<(farField: Values) => number> {
  const { farField: exact } = await solveKite(k, condition, { type: 'kress', nodes: 128 + 16 * k }, 'lu');
  return (farField) => largest(addScaled(farField, -1, exact)) / largest(exact);
}

const WAVENUMBERS = [1, 4, 16, 64];
/** A cell for each wavenumber. */
// prettier-ignore
const TABLE_1: Record<Condition, Partial<Record<Rule, readonly Cell[]>>> = {
  Dirichlet: {
    TR: [[8, 7.15e-4], [10, 9.52e-5], [12, 8.15e-5], [16, 1.05e-4]],
    'MK, not smoothed': [[8, 1.01e-5], [10, 2.05e-5], [12, 2.19e-5], [16, 1.39e-5]],
    MK: [[8, 6.08e-4], [10, 2.05e-5], [12, 2.19e-5], [16, 1.39e-5]],
    'KR-10': [[58, 5.59e-1], [83, 4.21e-3], [215, 2.13e-3], [809, 1.67e-3]],
  },
  Neumann: {
    TR: [[17, 3.35e-4], [24, 1.8e-4], [23, 1e-4], [12, 1.03e-4]],
    'MK, not smoothed': [[20, 2.16e-5], [29, 5.49e-5], [27, 3.04e-5], [14, 2.22e-5]],
    MK: [[20, 7.32e-5], [29, 4.74e-5], [27, 3.03e-5], [14, 2.19e-5]],
    'KR-10': [[58, 2.88], [84, 3.41e-3], [230, 9.61e-4], [719, 7.97e-4]],
  },
};

function marginsOf(condition: Condition, rule: Rule, k: number): { steps?: Margin; error?: Margin } {
  if (rule === 'KR-10' || k === 64) return {};
  if (condition === 'Neumann') return { steps: { absolute: rule === 'TR' ? 3 : 0 }, error: { factor: 2 } };
  return { steps: { absolute: 0 }, error: k > 1 ? { relative: 0.01 } : undefined };
}

const table1: Experiment = {
  title: 'Smoothed combined field equations on a kite: GMRES steps and errors',
  source: `${SOURCE}, Table 1`,
  setUp: [
    'A plane wave at the angle π/8 meets the kite; η = k, and there are 30k nodes. TR, MK and KR-10 are the rules',
    '`trapezoidal`, `martensen-kussmaul` and `kapur-rokhlin` of `smoothed-cfie`; the rule that is not smoothed is `kress`.',
    "The paper's figures belong to a GMRES tolerance of 1e-4, though its caption says 1e-6, and to the largest error of",
    'the far field over its largest value. Entries that an independent implementation did not check (KR-10, k = 64) or',
    'did not reproduce (Dirichlet errors at k = 1) are only reported.',
    "`kress` splits the hypersingular kernel directly, which is not the paper's rule for it: the two differ where 30 nodes",
    'do not resolve the kite.',
  ].join(' '),
  async run(quick) {
    const rows: Row[] = [];
    for (const condition of ['Dirichlet', 'Neumann'] as const) {
      for (const [index, k] of WAVENUMBERS.entries()) {
        if (quick && k !== 4) continue;
        const errorOf = await errorMeasure(k, condition);
        for (const [rule, cells] of Object.entries(TABLE_1[condition]) as [Rule, Cell[]][]) {
          const solver = { type: 'gmres', tolerance: 1e-4, preconditioner: 'none' };
          const { iterations, farField } = await solveKite(k, condition, { ...RULES[rule], nodes: 30 * k }, solver);
          const [name, margins] = [`${condition}, k = ${k}, ${rule}`, marginsOf(condition, rule, k)];
          rows.push(
            { name: `${name}: steps`, published: cells[index][0], ours: iterations!, margin: margins.steps },
            { name: `${name}: error`, published: cells[index][1], ours: errorOf(farField), margin: margins.error },
          );
        }
      }
    }
    return rows;
  },
};

const ORDERS: readonly { rule: Rule; order: number; nodes: readonly [number, number]; margin: Margin }[] = [
  { rule: 'TR', order: 3, nodes: [256, 512], margin: { absolute: 0.1 } },
  { rule: 'KR-6', order: 6, nodes: [384, 768], margin: { slack: 0.5 } },
  { rule: 'KR-10', order: 10, nodes: [256, 512], margin: { slack: 0.5 } },
];

const orders: Experiment = {
  title: 'Smoothed combined field equations on a kite: orders of convergence',
  source: `${SOURCE}, Figure 4`,
  setUp: [
    'The same kite at k = 4, with a direct solver. An order is taken from the errors of the far field at two node counts.',
    'The order of MK is spectral: it must exceed that of every other rule, and reach rounding at 128 nodes.',
  ].join(' '),
  async run(quick) {
    const rows: Row[] = [];
    for (const condition of ['Dirichlet', 'Neumann'] as const) {
      const errorOf = await errorMeasure(4, condition);
      const errorAt = async (rule: Rule, nodes: number): Promise<number> =>
        errorOf((await solveKite(4, condition, { ...RULES[rule], nodes }, 'lu')).farField);
      const spectral = { rule: 'MK', order: 10, nodes: [48, 96], margin: { slack: 0 } } as const;
      for (const { rule, order, nodes, margin } of quick ? [spectral] : [...ORDERS, spectral]) {
        const ours = Math.log2((await errorAt(rule, nodes[0])) / (await errorAt(rule, nodes[1])));
        rows.push({
          name: `${condition}, ${rule}: order from ${nodes.join(' to ')} nodes`,
          published: order,
          ours,
          margin,
        });
      }
      const ours = await errorAt('MK', 128);
      rows.push({ name: `${condition}, MK: error at 128 nodes`, published: 0, ours, margin: { absolute: 1e-13 } });
    }
    return rows;
  },
};

export const perezExperiments: readonly Experiment[] = [table1, orders];

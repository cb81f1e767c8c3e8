// Compressed against plain Taylor expansions: their sizes, their M2M, and what their operators cost.
import type { Dimension } from '@huygens/core';
import { loadParser } from '@huygens/core/internal';
import { Workspace } from '@huygens/numerics';
import { range } from '../../packages/fmm/src/synthesis/indices.ts';
import { define, type KernelFormula } from '../../packages/fmm/src/synthesis/kernel.ts';
import { pairsOf, sweep } from '../../packages/fmm/src/synthesis/machine.ts';
import { Operators } from '../../packages/fmm/src/synthesis/operators.ts';
import { Peers } from '../../packages/fmm/src/synthesis/peers.ts';
import { Translations } from '../../packages/fmm/src/synthesis/translations.ts';
import type { Experiment, Row } from '../experiment.ts';
import { ellipseExperiment } from './fernando-ellipse.ts';

const CHARGES = { charges: true, dipoles: false, derivatives: 0 } as const;
const KERNELS = {
  'Laplace 2D': { dimension: 2, formula: 'log(r)', pde: 'Δu' },
  'Laplace 3D': { dimension: 3, formula: '1 / r', pde: 'Δu' },
  'biharmonic 2D': { dimension: 2, formula: 'r^2 * log(r)', pde: 'Δ^2 u' },
  'biharmonic 3D': { dimension: 3, formula: 'r', pde: 'Δ^2 u' },
} as const;
const HELMHOLTZ = { dimension: 2, formula: 'hankel1(0, r)', pde: 'Δu + u' } as const;
/** For orders 2, 4 and 6, at R = 1/8, 1/16 and 1/32. */
const HELMHOLTZ_DIFFERENCES = [
  [5.2e-4, 6.6e-5, 8.3e-6],
  [2.5e-6, 7.7e-8, 2.4e-9],
  [7.2e-8, 5.3e-10, 4.0e-12],
];

/** Compressed, and plain. */
async function operatorsOf(given: KernelFormula): Promise<Operators[]> {
  await loadParser();
  return [given.pde, undefined].map((pde) => new Operators(define({ ...given, pde })));
}

function grid(dimension: number, perAxis: number, low: number, high: number, workspace: Workspace): Float64Array[] {
  return range(dimension).map((axis) => {
    const place = (index: number): number =>
      low + ((high - low) * (Math.floor(index / perAxis ** axis) % perAxis)) / (perAxis - 1);
    return workspace.copy(Float64Array.from(range(perAxis ** dimension), place));
  });
}

/** The field of a multipole that is formed at (R, ..., R) and shifted to the origin. */
function shiftedField(
  operators: Operators,
  order: number,
  radius: number,
  perAxis: number,
  workspace: Workspace,
): Float64Array {
  const { dimension, parts } = operators;
  const count = perAxis ** dimension;
  const scene = {
    sources: { count, position: grid(dimension, perAxis, 0, 2 * radius, workspace) },
    targets: { count, position: grid(dimension, perAxis, 0.5, 1.5, workspace) },
    boxes: { position: range(dimension).map(() => workspace.copy(Float64Array.of(radius, 0))) },
    halves: workspace.copy(Float64Array.of(radius, 2 * radius)),
  };
  const [strengths, sums] = [workspace.float64(parts * count), workspace.float64(parts * count)];
  for (let index = 0, seed = 1; index < count; index++)
    strengths[index] = (seed = (seed * 48271) % 2147483647) / 2147483647;
  const translations = new Translations(operators, order, CHARGES, scene, { strengths, sums }, workspace);
  const run = (to: number, from: number, length: number): ReturnType<typeof pairsOf> =>
    pairsOf(1, workspace, (_, add) => add(to, from, length));
  sweep(translations.formMultipoles(), run(0, 0, count), workspace);
  sweep(translations.shiftMultipoles(), run(1, 0, 1), workspace);
  sweep(translations.evaluateMultipoles(), { ...run(0, 1, count), spreads: true }, workspace);
  return sums.slice();
}

function difference(both: readonly Operators[], order: number, radius: number, perAxis = 50): number {
  const workspace = Workspace.open();
  const [compressed, plain] = both.map((operators) => shiftedField(operators, order, radius, perAxis, workspace));
  workspace.release();
  const squares = (entry: (at: number) => number): number => plain.reduce((sum, _, at) => sum + entry(at) ** 2, 0);
  return Math.sqrt(squares((at) => compressed[at] - plain[at]) / squares((at) => plain[at]));
}

async function shiftRows(quick: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, given] of Object.entries(KERNELS)) {
    if (quick && given.dimension === 3) continue;
    const both = await operatorsOf(given);
    const differences = (quick ? [6] : [4, 8, 12]).flatMap((order) =>
      [3, 6].map((k) => difference(both, order, 2 ** -k)),
    );
    rows.push({
      name: `${name}: largest difference`,
      published: 1e-14,
      ours: Math.max(...differences),
      margin: { atMost: 1 },
    });
  }
  const both = await operatorsOf(HELMHOLTZ);
  HELMHOLTZ_DIFFERENCES.forEach((references, row) => {
    const order = 2 * row + 2;
    const ours = references.map((_, column) => difference(both, order, 2 ** -(3 + column)));
    references.forEach((published, column) =>
      rows.push({
        name: `Helmholtz, p = ${order}, R = 1/${8 << column}`,
        published,
        ours: ours[column],
        margin: { relative: 0.1 },
      }),
    );
    const slope = Math.log2(ours[0] / ours[2]) / 2;
    rows.push({
      name: `Helmholtz, p = ${order}: order in R`,
      published: order + 1,
      ours: slope,
      margin: { absolute: 0.15 },
    });
  });
  return rows;
}

async function countRows(): Promise<Row[]> {
  const mixed = { dimension: 2, formula: 'exp(x) + exp(y)', pde: 'u_xy' } as const;
  const cases: [name: string, KernelFormula, count: number][] = [
    ['plain 2D', { ...mixed, pde: undefined }, 153],
    ['Laplace 2D', KERNELS['Laplace 2D'], 33],
    ['biharmonic 2D', KERNELS['biharmonic 2D'], 62],
    ['u_xy = 0', mixed, 33],
    ['Laplace 3D', KERNELS['Laplace 3D'], 17 ** 2],
    ['biharmonic 3D', KERNELS['biharmonic 3D'], 2 * 16 ** 2 + 2],
  ];
  const rows: Row[] = [];
  for (const [name, given, published] of cases)
    rows.push({ name, published, ours: (await operatorsOf(given))[0].size(16), margin: { absolute: 0 } });
  return rows;
}

/** Each operator's multiply-adds, and the power of the order that they should grow with. */
function costsOf(
  [compressed, plain]: readonly Operators[],
  order: number,
): [name: string, count: number, power: number][] {
  const d = compressed.dimension as Dimension;
  const peers = new Peers(compressed, order);
  const transforms = peers.spectrumProgram(1).operations + peers.inverseProgram().operations;
  return [
    ['P2M', compressed.formMultipole(order, CHARGES).operations, d],
    ['P2L', compressed.formLocal(order, CHARGES).operations, d - 1],
    ['M2P', compressed.evaluateMultipole(order, CHARGES).operations, d - 1],
    ['L2P', compressed.evaluateLocal(order, CHARGES).operations, d],
    ['M2M', compressed.shiftMultipole(order).operations, d],
    ['L2L', compressed.shiftLocal(order).operations, d],
    ['M2L, direct', peers.operations.direct, 2 * d - 2],
    ['M2L, by FFT', peers.operations.spectral + transforms / (6 ** d - 3 ** d), d - 1],
    ['M2M, plain', plain.shiftMultipole(order).operations, d + 1],
  ];
}

async function slopeRows(quick: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  for (const name of quick ? (['Laplace 2D'] as const) : (['Laplace 2D', 'Laplace 3D'] as const)) {
    const both = await operatorsOf(KERNELS[name]);
    const [low, high] = [15, 31].map((order) => costsOf(both, order));
    low.forEach(([operator, count, published], row) => {
      const ours = Math.log2(high[row][1] / count);
      rows.push({ name: `${name}: ${operator}`, published, ours, margin: { absolute: 0.35 } });
    });
  }
  return rows;
}

export const fernandoExperiments: readonly Experiment[] = [
  {
    title: 'The terms that a PDE leaves of a Taylor expansion',
    source: 'Fernando and Klöckner (2023), figure 1 and section 3',
    setUp: 'Stored coefficients at order 16.',
    run: countRows,
  },
  {
    title: 'Compressed against plain M2M',
    source: 'Fernando and Klöckner (2023), section 5.1',
    setUp:
      'A multipole of 50 sources an axis in [0, 2R]^d is shifted from its centre to the origin, and evaluated at 50 targets an axis in [0.5, 1.5]^d. ' +
      'The figure is the relative 2-norm of the difference. For Laplace and the biharmonic it is the largest over orders 4, 8 and 12 and R = 1/8 and 1/64. ' +
      'The paper gives Helmholtz (k = 1) only as curves of order p + 1: the differences set beside ours come from an independent computation.',
    run: shiftRows,
  },
  {
    title: 'What the synthesised operators cost',
    source: 'Fernando and Klöckner (2023), section 5.2',
    setUp:
      'The power of p + 1 with which multiply-adds grow from order 15 to 31, counted in the programs that the FMM runs. ' +
      'As in the paper, the transforms are shared among 27 or 189 translations, and tables are not counted.',
    run: slopeRows,
  },
  ellipseExperiment,
];

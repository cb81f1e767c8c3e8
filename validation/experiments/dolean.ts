import { createRegistry, definePlugin } from '@huygens/core';
import { ddPlugin, interfaces } from '@huygens/dd';
import { axpy, norm } from '@huygens/numerics';
import { solversPlugin } from '@huygens/solvers';
import { type Bench, schwarzOn, solveBy, spectrumOf, withSystem } from '../../packages/dd/test/schwarz-harness.ts';
import { dirichlet, type GridProblem } from '../../packages/fem/test/problems.ts';
import { cg } from '../../packages/solvers/src/iterative/cg.ts';
import { solveIteratively } from '../../packages/solvers/src/iterative/solve.ts';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = 'Dolean, Jolivet and Nataf (2015)';

const ALPHA = 10;

/** The book's Robin term: α M for a scalar whatever its coefficient, and 2αμ(2μ + λ)/(λ + 3μ) M for a solid. */
const bookRobin = interfaces.provide('book', {
  summary: 'The Robin term of section 7.7.',
  create: () => ({
    assess: ({ symmetry }) => ({
      symmetry,
      auxiliary: 0,
      matrix({ cells, piece: { cut } }, workspace) {
        const { diffusion, lame } = cells.coefficients(cut.inside);
        const weight = (mu: number, facet: number): number =>
          lame ? (2 * ALPHA * mu * (2 * mu + lame[facet])) / (lame[facet] + 3 * mu) : ALPHA;
        return cut.mass({ re: diffusion.re.map(weight) }, workspace);
      },
    }),
  }),
});
const registry = createRegistry([solversPlugin, ddPlugin, definePlugin({ name: 'book', contributes: [bookRobin] })]);

function layers(_x: number, y: number): number {
  if (y > 0.2 && y < 0.4) return 1e6;
  return y > 0.6 && y < 0.8 ? 1e5 : 1;
}

/** Conjugate gradients from zero, until M⁻¹ r has fallen by 1e-6, as in the book's scripts. */
function countSteps(bench: Bench, options: object): Promise<number> {
  const { operator, b } = bench;
  return bench.context.workspace.scoped(async (workspace) => {
    const context = { ...bench.context, workspace };
    const { precondition } = await schwarzOn({ ...bench, context }, options);
    const [r, z] = [0, 1].map(() => workspace.float64(operator.size));
    await precondition(b, z);
    const goal = 1e-6 * norm(workspace, z);
    async function monitor(x: Float64Array): Promise<boolean> {
      await operator.apply(x, r, 1);
      axpy(workspace, -1, b, r);
      await precondition(r, z);
      return norm(workspace, z) < goal;
    }
    const limits = { tolerance: 1e-15, maxIterations: 1000, monitor };
    return (await solveIteratively(cg, operator, precondition, b, 1, limits, context)).iterations!;
  });
}

function channel(count: number, diffusion: typeof layers | number): GridProblem {
  return {
    cells: [20 * count, 20],
    max: [count, 1],
    form: { diffusion },
    source: 1,
    conditions: { left: dirichlet() },
  };
}

function steps(name: string, published: number, ours: number): Row {
  return { name, published, ours, margin: { absolute: Math.max(2, Math.floor(0.15 * published)) } };
}

const strips: Experiment = {
  title: "Nicolaides' coarse space on strips",
  source: `${SOURCE}, section 4.1`,
  setUp:
    'The book gives only the counts. We take Poisson on [0, N] × [0, 1] with u = 0 on x = 0, P1 with 20 × 20 cells a ' +
    'strip, two layers, and CG to 1e-6 on M⁻¹r. The recomputed figures come from a separate program with that set-up.',
  async run(quick) {
    const table = [
      { count: 4, book: [18, 25], recomputed: [10, 11, 8] },
      { count: 8, book: [37, 22], recomputed: [19, 19, 11] },
      { count: 16, book: [54, 24], recomputed: [35, 23, 11] },
      { count: 32, book: [84, 25], recomputed: [67, 23, 10] },
      { count: 64, book: [144, 25], recomputed: [127, 21, 10] },
    ];
    const methods = Object.entries({
      ASM: {},
      additive: { coarse: 'nicolaides', combine: 'additive' },
      balancing: { coarse: 'nicolaides' },
    });
    const rows: Row[] = [];
    for (const { count, book, recomputed } of table.slice(0, quick ? 2 : undefined)) {
      await withSystem(channel(count, 1), async (bench) => {
        for (const [index, [method, options]] of methods.entries()) {
          const ours = await countSteps(bench, { variant: 'asm', partition: { type: 'strips', count }, ...options });
          const name = `${count} strips, ${method}`;
          if (index < book.length) rows.push({ name, published: book[index], ours });
          rows.push(steps(`${name} (recomputed)`, recomputed[index], ours));
        }
      });
    }
    return rows;
  },
};

const darcy: Experiment = {
  title: 'GenEO on layered Darcy flow',
  source: `${SOURCE}, section 7.6`,
  setUp:
    'Layers of 1e6 and 1e5 in a background of 1, and balanced CG. The book gives no mesh or boundary data, so we take ' +
    'the strips above, with one layer of overlap and equal weights.',
  async run(quick) {
    const table = [
      { count: 8, recomputed: [30, 26, 14] },
      { count: 24, recomputed: [87, 59, 16] },
    ];
    const spaces = Object.entries({
      ASM: 'none',
      Nicolaides: 'nicolaides',
      'GenEO, 2 vectors': { type: 'geneo', count: 2 },
    });
    const rows: Row[] = [];
    for (const { count, recomputed } of table.slice(0, quick ? 1 : undefined)) {
      await withSystem(channel(count, layers), async (bench) => {
        const common = { variant: 'asm', partition: { type: 'strips', count }, overlap: 1, weights: 'multiplicity' };
        for (const [index, [name, coarse]] of spaces.entries()) {
          const ours = await countSteps(bench, { ...common, coarse });
          rows.push(steps(`${count} strips, ${name} (recomputed)`, recomputed[index], ours));
          if (count === 24 && index === 1) rows.push({ name: `24 parts, ${name}`, published: 120, ours });
          if (count === 24 && index === 2) rows.push(steps(`24 parts, ${name}`, 18, ours));
        }
      });
    }
    return rows;
  },
};

const spectra: Experiment = {
  title: 'The spectra that GenEO leaves',
  source: `${SOURCE}, theorems of chapter 7`,
  setUp:
    'The unit square with u = 0 on x = 0, 4 × 4 boxes of 6 × 6 cells, one layer and equal weights. The book has bounds ' +
    'and no figures: these extreme eigenvalues of M⁻¹A and coarse sizes come from a separate, dense program.',
  async run(quick) {
    const geneo = (tau: number, combine: string): object => ({ coarse: { type: 'geneo', tau }, combine });
    const soras = { variant: 'soras', interface: 'book', coarse: 'geneo2' };
    const table = [
      { name: 'ASM', options: {}, uniform: [0.0394, 4], layered: [0.0666, 4] },
      {
        name: 'additive, τ = 2',
        options: geneo(2, 'additive'),
        uniform: [0.3663, 4.2264, 16],
        layered: [0.441, 4.4357, 26],
      },
      { name: 'balancing, τ = 2', options: geneo(2, 'balancing'), uniform: [0.6593, 4, 16], layered: [0.7382, 4, 26] },
      { name: 'balancing, τ = 10', options: geneo(10, 'balancing'), uniform: [0.342, 4, 12], layered: [0.4221, 4, 18] },
      { name: 'SORAS with GenEO-2', options: soras, uniform: [0.25, 1.4404, 32], layered: [0.25, 3.6261, 31] },
    ];
    const common = { variant: 'asm', partition: { type: 'boxes', count: 16 }, overlap: 1, weights: 'multiplicity' };
    const rows: Row[] = [];
    for (const medium of quick ? [] : (['uniform', 'layered'] as const)) {
      const diffusion = medium === 'uniform' ? 1 : byCell(layers, 24);
      await withSystem({ cells: [24, 24], form: { diffusion }, conditions: { left: dirichlet() } }, async (bench) => {
        for (const {
          name,
          options,
          [medium]: [least, most, size],
        } of table) {
          const method = await schwarzOn({ ...bench, registry }, { ...common, ...options });
          const values = await spectrumOf(bench, method);
          const title = `${medium}, ${name}`;
          rows.push(
            { name: `${title}: least`, published: least, ours: values[0], margin: { relative: 0.01 } },
            { name: `${title}: greatest`, published: most, ours: values.at(-1)!, margin: { relative: 0.01 } },
          );
          if (size)
            rows.push({
              name: `${title}: coarse size`,
              published: size,
              ours: method.coarseSize!,
              margin: { absolute: 0 },
            });
        }
      });
    }
    return rows;
  },
};

/** The value at the centroid of the triangle that a point lies in, on a grid with parallel diagonals. */
function byCell(coefficient: typeof layers, n: number): typeof layers {
  return (x, y) => {
    const [i, j] = [Math.floor(n * x), Math.floor(n * y)];
    const third = n * y - j > n * x - i ? 2 / 3 : 1 / 3;
    return coefficient((i + 1 - third) / n, (j + third) / n);
  };
}

const beam: Experiment = {
  title: 'A beam of steel and rubber',
  source: `${SOURCE}, table 7.1`,
  setUp:
    'Eight layers, mixed P2 and P1, clamped at both ends, graph partitions and GMRES to 1e-6, with τ = 0.4, γ = 1000 and ' +
    'α = 10. The book gives no lengths, load or overlap: we take 8 × 1, its own weight and one layer. So only the ranking ' +
    'is checked: GenEO-2 needs few steps, and each other method at least twice as many. 1000 stands for more.',
  async run(quick) {
    const isSteel = (y: number): boolean => Math.floor(8 * y) % 2 === 0;
    const form = {
      young: (_x: number, y: number) => (isSteel(y) ? 210e9 : 0.1e9),
      poisson: (_x: number, y: number) => (isSteel(y) ? 0.3 : 0.4999),
      force: [0, -1],
    };
    const soras = { variant: 'soras', interface: 'book' };
    const others = Object.entries({
      ASM: { variant: 'asm' },
      SORAS: soras,
      'ASM with rigid motions': { variant: 'asm', coarse: 'nicolaides' },
      'SORAS with rigid motions': { ...soras, coarse: 'nicolaides' },
      'ASM with GenEO': { variant: 'asm', coarse: { type: 'geneo', count: 23 } },
    });
    const table = [
      { count: 8, cells: [160, 24], best: 13, size: 145, rest: [150, 184, 117, 79, 110] },
      { count: 16, cells: [240, 32], best: 17, size: 303, rest: [] },
      { count: 32, cells: [320, 48], best: 22, size: 561, rest: [] },
    ];
    const rows: Row[] = [];
    for (const { count, cells, best, size, rest } of quick ? [] : table) {
      const conditions = { left: dirichlet([0, 0]), right: dirichlet([0, 0]) };
      await withSystem({ cells, max: [8, 1], element: 'p2', mixed: true, form, conditions }, async (bench) => {
        const common = { type: 'schwarz', partition: { type: 'graph', count }, overlap: 1 };
        const run = (options: object): ReturnType<typeof solveBy> =>
          solveBy(
            { ...bench, registry },
            { type: 'gmres', tolerance: 1e-6, maxIterations: 1000, preconditioner: { ...common, ...options } },
          );
        const { iterations, coarseSize } = await run({ ...soras, coarse: { type: 'geneo2', gamma: 1000 } });
        const title = `${count} parts, SORAS with GenEO-2`;
        rows.push(
          { name: `${title}: steps`, published: best, ours: iterations!, margin: { atMost: 2 } },
          { name: `${title}: coarse size`, published: size, ours: coarseSize! },
        );
        for (const [index, published] of rest.entries()) {
          const [name, options] = others[index];
          const ours = (await run(options)).iterations!;
          rows.push({
            name: `${count} parts, ${name}`,
            published,
            ours,
            margin: { slack: published - 2 * iterations! },
          });
        }
      });
    }
    return rows;
  },
};

export const doleanExperiments: readonly Experiment[] = [strips, darcy, spectra, beam];

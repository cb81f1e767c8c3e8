import { factorLu, gemm, type Matrix, rowOf, sparseToDense, subSparse, zeroMatrix } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { absorbing, dirichlet, type GridProblem } from '../../fem/test/problems.ts';
import { decompose, type Subdomain } from '../src/decomposition/decompose.ts';
import { stripsOf } from '../src/decomposition/partition.ts';
import { type Bench, distance, imagesOf, schwarzOn, solveBy, spectrumOf, withSystem } from './schwarz-harness.ts';

const POISSON: GridProblem = {
  cells: [12, 4],
  max: [3, 1],
  source: (x, y) => x + y,
  conditions: { left: dirichlet() },
};
const WAVES: GridProblem = {
  cells: [12, 4],
  max: [3, 1],
  form: { wavenumber: 3 },
  source: 1,
  conditions: { all: absorbing(3) },
};
const STRIPS = { partition: { type: 'strips', count: 3 }, overlap: 1 };

async function stripsIn({ operator, context }: Bench): Promise<readonly Subdomain[]> {
  const cells = operator.cells!;
  return (await decompose(cells, stripsOf(cells, 3, 0), { overlap: 1, weights: 'smooth' }, context)).held;
}

function transposeOf({ rows, data }: Matrix): Float64Array {
  return data.map((_, at) => data[(at % rows) * rows + Math.floor(at / rows)]);
}

test('with one subdomain every variant is the inverse', () =>
  withSystem(WAVES, async (bench) => {
    for (const variant of ['asm', 'ras', 'oras', 'soras', 'alternating']) {
      const preconditioner = { type: 'schwarz', variant, partition: { type: 'boxes', count: 1 } };
      expect((await solveBy(bench, { type: 'stationary', preconditioner })).iterations).toBe(1);
    }
  }));

test('asm, soras and their two-level forms are symmetric, and ras is not', () =>
  withSystem(POISSON, async (bench) => {
    async function asymmetry(options: object): Promise<number> {
      const inverse = await imagesOf(bench, (await schwarzOn(bench, { ...STRIPS, ...options })).precondition);
      return distance(transposeOf(inverse), inverse.data);
    }
    for (const variant of ['asm', 'soras']) {
      for (const second of [{}, { combine: 'additive' }, { combine: 'balancing' }]) {
        expect(await asymmetry({ variant, ...second })).toBeLessThan(1e-12);
      }
    }
    expect(await asymmetry({ variant: 'ras' })).toBeGreaterThan(1e-2);
  }));

test.each([
  ['balancing', 'smooth'],
  ['balancing', 'multiplicity'],
  ['deflated', 'boolean'],
  ['generic', 'smooth'],
  ['generic', 'multiplicity'],
] as const)('%s with %s weights has the identity of its coarse space, so E is right', (combine, weights) =>
  withSystem(WAVES, async (bench) => {
    const { operator, context } = bench;
    const { workspace } = context;
    const options = { ...STRIPS, variant: 'oras', weights };
    const two = await schwarzOn(bench, { ...options, coarse: 'nicolaides', combine });
    const one = await schwarzOn(bench, options);
    const cells = operator.cells!;
    const { held } = await decompose(cells, stripsOf(cells, 3, 0), { overlap: 1, weights }, context);
    const z = zeroMatrix(workspace, 3, operator.size, true);
    held.forEach(({ piece, weights }, row) =>
      piece.unknowns.forEach((unknown, at) => (rowOf(z, row)[2 * unknown] = weights[at])),
    );
    const [u, v] = [0, 1].map(() => workspace.float64(2 * operator.size));
    const coarsePart = (x: Float64Array): Float64Array => {
      const part = zeroMatrix(workspace, 3, 1, true);
      gemm(workspace, z, { rows: operator.size, columns: 1, stride: 1, complex: true, data: x }, part);
      return part.data;
    };

    // With P for the preconditioner: Zᴴ A P = Zᴴ, or for the generic form Zᴴ M⁻¹ A P = Zᴴ M⁻¹.
    await two.precondition(bench.b, u);
    await operator.apply(u, v, 1);
    if (combine === 'generic') {
      await one.precondition(v, u);
      await one.precondition(bench.b, v);
      expect(distance(coarsePart(u), coarsePart(v))).toBeLessThan(1e-11);
    } else expect(distance(coarsePart(v), coarsePart(bench.b))).toBeLessThan(1e-11);
    if (combine !== 'balancing') return;
    await operator.apply(rowOf(z, 1), u, 1);
    await two.precondition(u, v);
    expect(distance(v, rowOf(z, 1))).toBeLessThan(1e-11);
  }),
);

test('stationary with ras has the iterates of the Jacobi form, which solves on every subdomain at once', () =>
  withSystem(POISSON, async (bench) => {
    const { operator, b, context } = bench;
    const { workspace } = context;
    const matrix = operator.sparse!();
    const held = await stripsIn(bench);
    let u = new Float64Array(operator.size);
    for (let step = 0; step < 30; step++) {
      const next = new Float64Array(u.length);
      for (const {
        piece: { unknowns },
        weights,
      } of held) {
        // The last iterate gives the Dirichlet data outside the subdomain.
        const outside = workspace.copy(u);
        for (const unknown of unknowns) outside[unknown] = 0;
        const pull = workspace.float64(u.length);
        await operator.apply(outside, pull, 1);
        const local = workspace.copy(Float64Array.from(unknowns, (unknown) => b[unknown] - pull[unknown]));
        factorLu(workspace, sparseToDense(workspace, subSparse(workspace, matrix, unknowns))).solveVectors(local, 1);
        unknowns.forEach((unknown, at) => (next[unknown] += weights[at] * local[at]));
      }
      u = next;
    }
    const preconditioner = { type: 'schwarz', variant: 'ras', ...STRIPS };
    const { x, converged } = await solveBy(bench, { type: 'stationary', maxIterations: 30, preconditioner });
    expect(converged).toBe(false);
    expect(distance(x, u)).toBeLessThan(1e-12);
  }));

test('a sweep of the alternating method on (0, L₁) and (l₂, L) multiplies the error by l₂(L - L₁) / L₁(L - l₂)', () =>
  withSystem(
    { cells: [20, 1], element: 'q1', source: 1, conditions: { left: dirichlet(), right: dirichlet() } },
    async (bench) => {
      const preconditioner = {
        type: 'schwarz',
        variant: 'alternating',
        partition: { type: 'strips', count: 2, axis: 'x' },
        overlap: 1,
      };
      const { history } = await solveBy(bench, { type: 'stationary', tolerance: 1e-6, preconditioner });
      const [low, high] = [0.4, 0.6];
      expect(history![5] / history![4]).toBeCloseTo((low * (1 - high)) / (high * (1 - low)), 9);
    },
  ));

test('GenEO keeps the bounds of the spectrum at a contrast of 1e6, which the constants do not', () => {
  const diffusion = (_x: number, y: number): number => (Math.floor(15 * y) % 3 === 1 ? 1e6 : 1);
  const problem = { cells: [15, 15], form: { diffusion }, conditions: { bottom: dirichlet() } };
  return withSystem(problem, async (bench) => {
    const [k0, k1] = [9, 4];
    async function extremes(options: object): Promise<[number, number]> {
      const method = await schwarzOn(bench, {
        partition: { type: 'boxes', count: 4 },
        overlap: 1,
        variant: 'asm',
        ...options,
      });
      const values = await spectrumOf(bench, method);
      return [values[0], values.at(-1)!];
    }
    const bounds = [
      [{ coarse: 'geneo' }, 1 / (1 + 2 * k1), k0],
      [{ coarse: 'geneo', combine: 'additive' }, 1 / (2 + (2 * k0 + 1) * k1 * 2), 2 * k0],
      [{ coarse: 'geneo2', variant: 'soras' }, 1 / (1 + k1 / 0.4), 10 * k0],
    ] as const;
    for (const [options, lower, upper] of bounds) {
      const [least, most] = await extremes(options);
      expect(least).toBeGreaterThan(lower);
      expect(most).toBeLessThan(upper);
    }
    expect((await extremes({ coarse: 'nicolaides' }))[0]).toBeLessThan(1e-4);
  });
});

test.each([12, 16])('dtn keeps the modes of a guide with s tanh(sL) < k, on a cut of %i² cells', (across) =>
  // With k = 5, L = 3/16 and s² = π²(m² + n²) - k², those are the eight with m² + n² ≤ 5. The larger cut is not dense.
  withSystem({ cells: [4, across, across], max: [0.25, 1, 1], form: { wavenumber: 5 } }, async (bench) => {
    const partition = { type: 'strips', count: 2, axis: 'x' };
    expect((await schwarzOn(bench, { variant: 'ras', coarse: 'dtn', partition, overlap: 1 })).coarseSize).toBe(16);
  }),
);

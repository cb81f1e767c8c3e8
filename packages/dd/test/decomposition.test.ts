import { isRefusal, readChoice } from '@huygens/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { absorbing, dirichlet, type GridProblem } from '../../fem/test/problems.ts';
import { seeded } from '../../solvers/test/harness.ts';
import { decompose, type Decomposition } from '../src/decomposition/decompose.ts';
import { post } from '../src/decomposition/exchange.ts';
import type { Weights } from '../src/decomposition/overlap.ts';
import { partitions } from '../src/decomposition/partition.ts';
import { shareOf, spreadSystem } from '../src/decomposition/system.ts';
import { RankVectors } from '../src/decomposition/vectors.ts';
import { onRanks } from './ranks.ts';
import { type Bench, distance, registry, withSystem } from './schwarz-harness.ts';

async function divide({ operator, system, context }: Bench, partition: unknown): Promise<Int32Array> {
  const plan = (await readChoice(registry, partitions, partition)).create().plan(system.volume!, 4);
  if (isRefusal(plan)) throw new Error(plan.refused);
  return plan.divide(operator.cells!, context.workspace);
}

async function cut(bench: Bench, partition: unknown, overlap: number, weights: Weights): Promise<Decomposition> {
  return decompose(bench.operator.cells!, await divide(bench, partition), { overlap, weights }, bench.context);
}

const PROBLEMS: GridProblem[] = [
  { cells: [7, 5], element: 'p3', conditions: { left: dirichlet() } },
  { cells: [9, 8], form: { wavenumber: 4 }, conditions: { all: absorbing(4) } },
  { cells: [6, 6], element: 'cr', form: { velocity: [3, 1] }, conditions: { all: dirichlet() } },
  {
    cells: [5, 4],
    element: 'p2',
    mixed: true,
    form: { young: 1, poisson: 0.49 },
    conditions: { top: dirichlet([0, 0]) },
  },
  { cells: [3, 3, 2], element: 'p2', conditions: { front: dirichlet() } },
];

test('on any number of ranks the weights sum to the identity, and the shares to the matrix', async () => {
  const cases = fc.record({
    problem: fc.constantFrom(...PROBLEMS),
    partition: fc.record({ type: fc.constantFrom('boxes', 'graph'), count: fc.constantFrom(4, 6) }),
    overlap: fc.integer({ min: 0, max: 3 }),
    weights: fc.constantFrom<Weights>('smooth', 'multiplicity', 'boolean'),
    ranks: fc.integer({ min: 1, max: 4 }),
  });
  const property = fc.asyncProperty(cases, async ({ problem, partition, overlap, weights, ranks }) => {
    async function check(bench: Bench): Promise<number> {
      const { operator, context } = bench;
      const { workspace } = context;
      const decomposition = await cut(bench, partition, overlap, weights);
      const vectors = new RankVectors(decomposition, operator.complex, workspace);
      const whole = workspace.copy(Float64Array.from({ length: operator.size * vectors.width }, seeded(7)));
      const [x, y, stack, found, exact] = [
        vectors.vector(),
        vectors.vector(),
        vectors.stack(),
        workspace.copy(whole),
        workspace.copy(whole),
      ];
      vectors.pick(whole, x);
      await vectors.restrict(x, stack);
      vectors.weigh(stack);
      await vectors.extend(stack, y);
      await vectors.join(y, found.fill(0));
      expect(distance(found, whole)).toBeLessThan(1e-14);

      const shares = decomposition.held.map((one) =>
        shareOf(decomposition, one, one.piece.neumann(workspace), workspace),
      );
      await spreadSystem(operator, vectors, shares).operator.apply(x, y, 1);
      await vectors.join(y, found);
      await operator.apply(whole, exact, 1);
      expect(distance(found, exact)).toBeLessThan(1e-13);
      return operator.size / vectors.size;
    }
    const shares = await onRanks(ranks, (transport) => withSystem(problem, check, transport));
    expect(shares.reduce((sum, share) => sum + 1 / share, 0)).toBeCloseTo(1, 12);
  });
  await fc.assert(property, { seed: 7, numRuns: 15 });
});

test('smooth weights fall evenly over the overlap, to zero on the cut', () =>
  withSystem({ cells: [12, 2], element: 'p2' }, async (bench) => {
    const [{ piece, weights }] = (await cut(bench, { type: 'strips', count: 2 }, 3, 'smooth')).held;
    const at = (x: number): number =>
      weights[
        piece.points.position[0].findIndex((own, i) => Math.abs(own - x) < 1e-9 && piece.points.position[1][i] === 0.5)
      ];
    // Each ramp is 1 on its own part, so the two are normalised by 1 + the other's.
    const expected = [1, 3 / 4, 3 / 5, 1 / 2, 2 / 5, 1 / 4, 0];
    expected.forEach((weight, step) => expect(at((3 + step) / 12)).toBeCloseTo(weight, 12));
  }));

test('neighbours list the same unknowns in the same order, within a rank and between ranks', () =>
  onRanks(3, (transport) =>
    withSystem(
      PROBLEMS[0],
      async (bench) => {
        const decomposition = await cut(bench, { type: 'graph', count: 7 }, 1, 'smooth');
        const inbox = await post(decomposition, ({ piece }, { places }) =>
          Float64Array.from(places, (at) => piece.unknowns[at]),
        );
        decomposition.held.forEach(({ piece, neighbours }, place) => {
          expect(neighbours.length).toBeGreaterThan(0);
          const own = neighbours.map(({ places }) => Float64Array.from(places, (at) => piece.unknowns[at]));
          expect(inbox[place]).toEqual(own);
        });
      },
      transport,
    ),
  ));

test('boxes follow the shape of the mesh, and not its place or its units', async () => {
  const boxesOf = (min: number[], max: number[]): Promise<Int32Array> =>
    withSystem({ cells: [15, 5], min, max }, (bench) => divide(bench, { type: 'boxes', count: 12 }));
  const plain = await boxesOf([0, 0], [3, 1]);
  expect(plain).toEqual(
    await withSystem({ cells: [15, 5], max: [3, 1] }, (bench) => divide(bench, { type: 'boxes', count: [6, 2] })),
  );
  expect(new Set(plain).size).toBe(12);
  expect(await boxesOf([7e-9, -1e-9], [10e-9, 0])).toEqual(plain);
});

test('a partition that cannot be made is refused with its reason', () =>
  withSystem({ cells: [3, 3] }, async (bench) => {
    await expect(divide(bench, { type: 'boxes', count: [2, 2, 2] })).rejects.toThrow(
      '3 counts, and the mesh has 2 axes',
    );
    await expect(divide(bench, { type: 'strips', axis: 'z' })).rejects.toThrow('the mesh is in 2D');
    await expect(divide(bench, { type: 'boxes', count: [2000, 2000] })).rejects.toThrow('are the most');
  }));

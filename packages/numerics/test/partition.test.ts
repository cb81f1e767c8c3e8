import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { partitionGraph, Workspace } from '../src/index.ts';
import { graphOf, type Grid, gridOf } from './grids.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

type Edges = Pick<Grid, 'size' | 'edges'>;

function measure(
  { size, edges }: Edges,
  parts: number,
  weights?: Int32Array,
): Record<'cut' | 'pieces' | 'heaviest' | 'lightest', number> {
  const partOf = partitionGraph(workspace, graphOf({ size, edges }), parts, { weights });
  const sums = new Float64Array(parts);
  partOf.forEach((part, v) => (sums[part] += weights?.[v] ?? 1));
  const root = Int32Array.from(partOf, (_, v) => v);
  const find = (v: number): number => {
    while (root[v] !== v) v = root[v] = root[root[v]];
    return v;
  };
  const inner = edges.filter(([u, v]) => partOf[u] === partOf[v]);
  for (const [u, v] of inner) root[find(u)] = find(v);
  const mean = sums.reduce((all, sum) => all + sum) / parts;
  return {
    cut: edges.length - inner.length,
    pieces: root.filter((parent, v) => parent === v).length,
    heaviest: Math.max(...sums) / mean,
    lightest: Math.min(...sums) / mean,
  };
}

function shuffled({ size, edges }: Edges): Edges {
  return { size, edges: edges.map(([u, v]) => [(u * 7919) % size, (v * 7919) % size]) };
}

test.each([
  ['a square', gridOf(120, 120), 16, 6 * 120],
  ['a square in any numbering', shuffled(gridOf(120, 120)), 16, 6 * 120],
  ['a strip', gridOf(700, 20), 7, 6 * 20],
  ['a cube', gridOf(24, 24, 24), 8, 3 * 24 * 24],
])('the parts of %s cut little more than equal boxes do', (_, grid, parts, boxes) => {
  const { cut, pieces, heaviest } = measure(grid, parts);
  expect(cut).toBeLessThan(1.25 * boxes);
  expect(pieces).toBe(parts);
  expect(heaviest).toBeLessThan(1.02);
});

test('any number of parts is balanced and connected, with or without weights', () => {
  const side = fc.integer({ min: 45, max: 70 });
  fc.assert(
    fc.property(side, side, fc.integer({ min: 1, max: 30 }), fc.boolean(), (width, height, parts, weighted) => {
      const grid = gridOf(width, height);
      // Bricks: the graph of a mesh of triangles.
      const edges = grid.edges.filter(([u, v]) => v === u + 1 || (grid.places[0][u] + grid.places[1][u]) % 2 === 0);
      const weights = weighted ? Int32Array.from(grid.places[0], (x) => (x < 20 ? 3 : 1)) : undefined;
      const { pieces, heaviest, lightest } = measure({ size: grid.size, edges }, parts, weights);
      expect(pieces).toBe(parts);
      expect(heaviest).toBeLessThan(1.05);
      expect(lightest).toBeGreaterThan(0.95);
    }),
    { seed: 3, numRuns: 25 },
  );
});

test('separate components are not cut, and a star and lone vertices are balanced all the same', () => {
  const grid = gridOf(30, 120);
  const edges = grid.edges.filter(([u, v]) => Math.floor(u / 900) === Math.floor(v / 900));
  expect(measure({ size: grid.size, edges }, 4)).toEqual({ cut: 0, pieces: 4, heaviest: 1, lightest: 1 });
  const rays = Array.from({ length: 599 }, (_, v) => [0, v + 1] as const);
  for (const list of [rays, []]) expect(measure({ size: 600, edges: list }, 3).heaviest).toBeLessThan(1.04);
});

test('no part is empty, whatever the weights, and a graph always gets the same parts', () => {
  const graph = graphOf(gridOf(5, 4));
  for (const weights of [undefined, new Int32Array(20), new Int32Array(20).fill(1000, 7, 8)]) {
    for (const parts of [13, 20])
      expect(new Set(partitionGraph(workspace, graph, parts, { weights })).size).toBe(parts);
  }
  const large = graphOf(gridOf(40, 40));
  expect(partitionGraph(workspace, large, 5)).toEqual(partitionGraph(workspace, large, 5));
});

test('a faulty graph, count or weight is refused', () => {
  const graph = graphOf(gridOf(2, 2));
  for (const parts of [0, 5, 1.5]) expect(() => partitionGraph(workspace, graph, parts)).toThrow('Cannot divide');
  expect(() => partitionGraph(workspace, graph, 2, { weights: Int32Array.of(1, 1, -1, 1) })).toThrow('negative');
  const start = Int32Array.of(0, 1, 1);
  expect(() => partitionGraph(workspace, { start, neighbours: Int32Array.of(1) }, 2)).toThrow('both ends');
  expect(() => partitionGraph(workspace, { start, neighbours: Int32Array.of(2) }, 2)).toThrow('no vertex');
});

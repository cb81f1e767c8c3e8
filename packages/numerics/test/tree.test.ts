import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTree, SpatialIndex, type SpatialItems, Workspace } from '../src/index.ts';

function generator(seed: number): () => number {
  let state = seed + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Scattered points, lattice points with duplicates, and crowds that only the residue tells apart. */
function awkwardItems(seed: number, dimension: number, count: number, size: number, balls: boolean): SpatialItems {
  const random = generator(seed);
  const axes = (): Float64Array[] => Array.from({ length: dimension }, () => new Float64Array(count));
  const [position, residue, radius] = [axes(), axes(), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const kind = i % 4;
    const crowding = 10 ** (-17 - 13 * random());
    for (let axis = 0; axis < dimension; axis++) {
      position[axis][i] = size * [random(), Math.floor(5 * random()) / 4, 0.3, 0.5][kind];
      if (kind > 1) residue[axis][i] = size * crowding * (random() - 0.5);
    }
    radius[i] = size * (kind > 1 ? crowding : 10 ** (-6 * random()));
  }
  return { position, residue, radius: balls ? radius : undefined };
}

const anyItems = fc
  .tuple(fc.nat(1e6), fc.constantFrom(2, 3), fc.nat(600), fc.constantFrom(1e-9, 1, 1e9), fc.boolean())
  .map((args) => awkwardItems(...args));

test('a query finds exactly what a scan finds', () => {
  const check = (items: SpatialItems): void => {
    const { position, residue, radius } = items;
    const index = new SpatialIndex(items);
    const all = Array.from(position[0], (_, j) => j);
    for (let i = 0; i < all.length; i += 13) {
      const gap = (j: number): number =>
        Math.hypot(...position.map((x, a) => x[i] - x[j] + (residue![a][i] - residue![a][j])));
      const distance = 0.7531 * gap((i + 4) % all.length);
      const count = index.around(distance, items, i);
      const expected = all.filter((j) => gap(j) <= distance + (radius?.[j] ?? 0));
      expect(Array.from(index.found.slice(0, count).sort())).toEqual(expected);
    }
  };
  fc.assert(fc.property(anyItems, check), { seed: 1, numRuns: 40 });
});

test('each item is owned by one box, lies in it, and overhangs it no more than allowed', () => {
  const check = (items: SpatialItems): void => {
    const tree = buildTree(items, { leafSize: 4, overhang: 0.5 });
    const owners = new Int32Array(tree.order.length);
    let worst = 0;
    for (let box = 0; box < tree.boxes; box++) {
      const half = tree.rootHalf / 2 ** tree.level[box];
      for (const item of tree.order.subarray(tree.start[box], tree.ownEnd[box])) {
        owners[item]++;
        items.position.forEach((x, a) => {
          const offset = x[item] - tree.centre[a][box] + (items.residue![a][item] - tree.centreResidue[a][box]);
          worst = Math.max(worst, Math.abs(offset) / half);
        });
        if (box > 0 && items.radius) worst = Math.max(worst, items.radius[item] / (0.5 * half));
      }
    }
    expect(owners.every((count) => count === 1)).toBe(true);
    expect(worst).toBeLessThan(1 + 1e-12);
  };
  fc.assert(fc.property(anyItems, check), { seed: 2, numRuns: 40 });
});

test('duplicates end in one leaf, and NaN is refused', () => {
  const same = new Float64Array(1000).fill(0.1);
  expect(buildTree({ position: [same, same] }).boxes).toBe(1);
  expect(new SpatialIndex({ position: [same, same] }).within(0, 0.1, 0.1)).toBe(1000);
  expect(() => buildTree({ position: [Float64Array.of(NaN), Float64Array.of(0)] })).toThrow(/finite/);
});

test('off the centre, no side of a box parts two walls that meet in the middle', () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-9, max: 1e9, noNaN: true }), (size) => {
      const pairs = 200;
      const x = Float64Array.from({ length: 2 * pairs }, (_, i) => (i < pairs ? -1e-9 : 1e-9) * size);
      const y = x.map((_, i) => size * ((2 * (i % pairs)) / (pairs - 1) - 1));
      const { boxes, order, start, end } = buildTree({ position: [x, y] }, { offCentre: true });
      for (let box = 0; box < boxes; box++) {
        const items = order.subarray(start[box], end[box]);
        expect(2 * items.filter((item) => item < pairs).length).toBe(items.length);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('threads build the same tree', () => {
  const workspace = Workspace.open({ threads: 2 });
  const check = (items: SpatialItems): void => {
    const [plain, threaded] = [buildTree(items), buildTree(items, { workspace })];
    for (const name of ['order', 'start', 'ownEnd', 'firstChild', 'orthant'] as const) {
      expect(threaded[name].length).toBe(plain[name].length);
      expect(threaded[name].every((entry, index) => entry === plain[name][index])).toBe(true);
    }
  };
  fc.assert(fc.property(anyItems, check), { seed: 3, numRuns: 20 });
  check(awkwardItems(1, 2, 140_000, 1, false));
  check(awkwardItems(2, 3, 40_000, 1, true));
  workspace.release();
});

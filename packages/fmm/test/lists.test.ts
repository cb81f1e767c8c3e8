import type { BoxLists, Points, SumLayout } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrange } from '../src/layout.ts';
import { buildLists } from '../src/lists.ts';

const anyCase = fc.record({
  seed: fc.integer({ min: 1, max: 1e6 }),
  dimension: fc.constantFrom(2, 3),
  separation: fc.constantFrom(1, 2),
  overhang: fc.constantFrom(0, 0.9),
  topLevel: fc.constantFrom(2, 4),
  fewPoints: fc.constantFrom(0, 5),
});

type Case = typeof anyCase extends fc.Arbitrary<infer T> ? T : never;

function itemsOf({ start, items }: BoxLists, box: number): number[] {
  return Array.from(items.subarray(start[box], start[box + 1]));
}

function pairsOf(lists: BoxLists, box: number): number[][] {
  return itemsOf(lists, box).flatMap((item, at, items) => (at % 2 ? [] : [[item, items[at + 1]]]));
}

/** The largest distance along an axis from a box's centre to a point, in half-widths of the box. */
function halfWidthsTo({ tree }: SumLayout, box: number, { position }: Points, point: number, radius = 0): number {
  const distance = Math.max(...position.map((x, axis) => Math.abs(x[point] - tree.centre[axis][box])));
  return (distance - radius) / (tree.rootHalf / 2 ** tree.level[box]);
}

function checkLists({ seed, dimension, separation, overhang, topLevel, fewPoints }: Case, workspace: Workspace): void {
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const crowded = (count: number): Points => {
    const scales = Float64Array.from({ length: count }, () => 10 ** (-4 * random() ** 2));
    return {
      count,
      position: Array.from({ length: dimension }, () => scales.map((scale) => 0.3 + scale * (random() - 0.5))),
    };
  };
  const [sources, targets] = [crowded(500), crowded(300)];
  const radii = Float64Array.from({ length: targets.count }, () => 10 ** (-1 - 5 * random()));
  const centres = overhang > 0 ? { order: 4, offset: targets.position.map(() => radii) } : undefined;
  const rules = { leafSize: 2, separation, overhang, fewPoints, deepestDrop: 6 };
  const { layout, ownTargets } = arrange({ sources, targets, centres, dipoles: false }, rules, workspace);
  const lists = buildLists(layout, ownTargets, rules, { topLevel, reach: Infinity }, workspace);
  const { tree, groups, sourceStart, sourceEnd, offset } = layout;
  const base = 4 * separation + 3;
  let [covered, leastDistance] = [0, Infinity];
  for (let group = 0; group < groups.length; group += 3) {
    const [own, target, end] = groups.subarray(group);
    const radius = offset ? Math.hypot(...offset.map((axis) => axis[target])) : 0;
    const ranges = pairsOf(lists.direct, own);
    covered += end - target;
    for (const source of itemsOf(lists.multipoles, own)) {
      ranges.push([sourceStart[source], sourceEnd[source]]);
      leastDistance = Math.min(leastDistance, halfWidthsTo(layout, source, layout.targets, target, radius));
    }
    for (let box = own; box >= 0; box = tree.parent[box]) {
      for (const [first, last] of pairsOf(lists.locals, box)) {
        ranges.push([first, last]);
        leastDistance = Math.min(leastDistance, halfWidthsTo(layout, box, layout.sources, first));
      }
      for (const [source, code] of pairsOf(lists.peers, box)) {
        ranges.push([sourceStart[source], sourceEnd[source]]);
        leastDistance = Math.min(leastDistance, halfWidthsTo(layout, box, layout.sources, sourceStart[source]));
        const width = (2 * tree.rootHalf) / 2 ** tree.level[box];
        const digits = tree.centre.map((x) => (x[box] - x[source]) / width + 2 * separation + 1);
        const isRight = digits.reduce((sum, digit, axis) => sum + digit * base ** axis, 0) === code;
        if (!isRight || !lists.offsetsUsed[tree.level[box] * base ** dimension + code])
          throw new Error('A wrong offset.');
      }
    }
    ranges.sort(([a], [b]) => a - b);
    expect([...ranges.map(([first]) => first), sources.count].join()).toBe(
      [0, ...ranges.map(([, last]) => last)].join(),
    );
  }
  expect(covered).toBe(targets.count);
  expect(lists.topLevel).toBeGreaterThanOrEqual(topLevel);
  expect(leastDistance).toBeGreaterThan(2 * separation + 1 - 1e-5);
  expect(leastDistance).toBeLessThan(2 * separation + 2);
}

test('in 2D and 3D each source reaches each target once, and by expansions only from far enough', () => {
  const workspace = Workspace.open({ threads: 2 });
  fc.assert(
    fc.property(anyCase, (given) => workspace.scoped((scratch) => checkLists(given, scratch))),
    { seed: 1, numRuns: 16 },
  );
  workspace.release();
});

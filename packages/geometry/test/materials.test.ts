import type { Layout } from '@huygens/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  type Body,
  box,
  disc,
  expectNear,
  expectSoundEdge,
  expectSoundLayout,
  glass,
  layOut,
  type Options,
  refusalOf,
  regionAreas,
  regionsAt,
  solid,
} from './helpers.ts';

const { PI, cos, sin } = Math;

/** The part of a ring, or of a disc, between two angles. Its inner rim has a parameter of its own. */
function sector(inner: number, outer: number, first: number, last: number): Options {
  const at = (radius: number, angle: number): number[] => [radius * cos(angle), radius * sin(angle)];
  const angle = `(${first} + ${last - first} * t * (1 + t) / 2)`;
  const pieces = [
    { x: `${outer} * cos(t)`, y: `${outer} * sin(t)`, range: [first, last] },
    { from: at(outer, last), to: at(inner, last) },
    ...(inner > 0 ? [{ x: `${inner} * cos${angle}`, y: `${inner} * sin${angle}`, range: [0, 1] }] : []),
    { from: at(inner, first), to: at(outer, first) },
  ];
  return { type: 'path', pieces };
}

const junctions = ({ vertices }: Layout): number[] =>
  vertices
    .map(({ ends }) => ends.length)
    .filter((count) => count > 2)
    .sort();
const halfDisc = (sign: number): Options => ({
  type: 'path',
  pieces: [
    { x: `${sign} * cos(t)`, y: `${sign} * sin(t)`, range: [0, 'pi'] },
    { from: [-sign, 0], to: [sign, 0] },
  ],
});

type Case = [
  name: string,
  bodies: Body[],
  domain: Body | undefined,
  areas: number[],
  walls: number,
  junctions: number[],
];

test.each<Case>([
  [
    'nested discs round a solid',
    [glass(disc(0, 0, 2)), solid(disc(0, 0, 1)), glass(disc(0, 0, 3))],
    undefined,
    [-9 * PI, 3 * PI, 5 * PI],
    3,
    [],
  ],
  [
    'a thin coat',
    [glass(disc(0, 0, 1)), glass(disc(0, 0, 1 + 1e-5))],
    undefined,
    [-PI * 1.00001 ** 2, PI, PI * 2.00001e-5],
    2,
    [],
  ],
  [
    'a slit in a material',
    [glass(box(0, 0, 3, 2)), solid({ type: 'arc', x: 't', y: 1, range: [1, 2] })],
    undefined,
    [-6, 6],
    5,
    [],
  ],
  ['two half discs', [glass(halfDisc(1)), glass(halfDisc(-1))], undefined, [-PI, PI / 2, PI / 2], 3, [3, 3]],
  ['a block on a slab', [glass(box(1, 1, 2, 2)), glass(box(0, 0, 3, 1))], undefined, [-4, 1, 3], 9, [3, 3]],
  ['blocks that meet at a corner', [glass(box(0, 0, 1, 1)), glass(box(1, 1, 2, 2))], undefined, [-2, 1, 1], 8, [4]],
  ['a material on a solid', [glass(box(1, 1, 2, 2)), solid(box(0, 0, 3, 1))], undefined, [-4, 1], 9, [3, 3]],
  ['a solid flush in a material', [glass(box(0, 0, 3, 2)), solid(box(1, 0, 2, 1))], undefined, [-6, 5], 9, [3, 3]],
  ['a layer in a domain', [glass(box(0, 0, 3, 1))], solid(box(0, 0, 3, 3)), [6, 3], 7, [3, 3]],
  [
    'a domain that materials fill',
    [glass(halfDisc(1)), glass(halfDisc(-1))],
    solid(disc(0, 0, 1)),
    [0, PI / 2, PI / 2],
    3,
    [3, 3],
  ],
  [
    'three nested at one corner',
    [glass(box(0, 0, 1, 1)), glass(box(0, 0, 3, 3)), glass(box(0, 0, 2, 2))],
    undefined,
    [-9, 1, 5, 3],
    12,
    [3, 3, 3, 3],
  ],
  ['a sector in a disc', [glass(disc(0, 0, 1)), glass(sector(0, 1, 1, 2))], undefined, [-PI, PI - 0.5, 0.5], 5, [3, 3]],
  [
    'a patch over the start of a circle',
    [glass(sector(1, 2, -1, 1)), solid(disc(0, 0, 1))],
    undefined,
    [-PI - 3, 3],
    6,
    [3, 3],
  ],
  [
    'a ring of two parts',
    [glass(sector(1, 2, 1, 3)), glass(sector(1, 2, 3, 1 + 2 * PI)), glass(disc(0, 0, 1))],
    undefined,
    [-4 * PI, 3, 3 * PI - 3, PI],
    7,
    [3, 3, 3, 3],
  ],
])('%s', async (_, bodies, domain, areas, walls, ends) => {
  for (const [scale, rotate, far] of [
    [1, 0, 0],
    [1e-9, 0.7, 5],
    [-1e9, 2, 1e3],
  ]) {
    const move = (body: Body): Body => ({
      ...body,
      shape: { ...body.shape, scale: [scale, Math.abs(scale)], rotate, translate: [far * scale, 0] },
    });
    const layout = await layOut(bodies.map(move), domain && move(domain));
    expectSoundLayout(layout);
    for (const { edge, condition, loop } of layout.walls) {
      expectSoundEdge(edge);
      expect(condition).toBe(layout.loops[loop].part.boundary);
    }
    expect([layout.walls.length, junctions(layout)]).toEqual([walls, ends]);
    expectNear(
      regionAreas(layout).map((area) => area / scale ** 2),
      areas,
      1e-11,
    );
  }
});

test('a shared wall keeps the name and the condition of its side', async () => {
  const { walls } = await layOut([glass(box(1, 0, 2, 1))], { shape: box(0, 0, 3, 3), sides: { bottom: 'hard' } });
  const floor = walls.filter(({ edge }) => edge.name === 'bottom');
  expect(floor.map(({ inside, condition }) => `${inside} ${condition?.type}`)).toEqual(['0 hard', '1 hard', '0 hard']);
});

test('random boxes on a lattice are refused just when they overlap in part, and otherwise have their cells', async () => {
  const range = fc
    .uniqueArray(fc.integer({ min: 0, max: 4 }), { minLength: 2, maxLength: 2 })
    .map((ends) => ends.sort());
  const cells = Array.from({ length: 16 }, (_, i) => [(i % 4) + 0.5, (i >> 2) + 0.5]);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(range, range), { minLength: 2, maxLength: 4 }),
      fc.constantFrom(0, 0.4),
      async (boxes, rotate) => {
        const held = boxes.map(([[left, right], [bottom, top]]) =>
          cells.filter(([x, y]) => x > left && x < right && y > bottom && y < top),
        );
        const clash = held.some((a, i) =>
          held.slice(0, i).some((b) => {
            const common = a.filter((cell) => b.includes(cell)).length;
            return common > 0 && (common === a.length) === (common === b.length);
          }),
        );
        const work = layOut(
          boxes.map(([[left, right], [bottom, top]]) => glass({ ...box(left, bottom, right, top), rotate })),
        );
        if (clash) {
          expect((await refusalOf(work)).message).toMatch(/overlap/);
          return;
        }
        const layout = await work;
        const bySize = [...held.keys()].sort((a, b) => held[a].length - held[b].length);
        const owners = cells.map((cell) => (bySize.find((i) => held[i].includes(cell)) ?? -1) + 1);
        const turned = cells.map(([x, y]) => [x * cos(rotate) - y * sin(rotate), x * sin(rotate) + y * cos(rotate)]);
        expectSoundLayout(layout);
        expect(regionsAt(layout, turned)).toEqual(owners);
        expectNear(
          regionAreas(layout).slice(1),
          boxes.map((_, i) => owners.filter((owner) => owner === i + 1).length),
          1e-12,
        );
      },
    ),
    { seed: 7, numRuns: 300 },
  );
});

test.each<[string, Body[], Body?]>([
  ['discs that overlap in part', [glass(disc(0, 0, 1)), glass(disc(1, 0, 1))]],
  ['discs that touch', [glass(disc(0, 0, 1)), glass(disc(2, 0, 1))]],
  ['a disc that touches from inside', [glass(disc(0, 0, 2)), glass(disc(1, 0, 1))]],
  ['a disc on a slab', [glass(disc(0, 1, 1)), glass(box(-1, -1, 1, 0))]],
  ['a disc that touches at a corner, along a side', [glass(disc(0, 1, 1)), glass(box(0, -1, 1, 0))]],
  ['identical discs', [glass(disc(0, 0, 1)), glass(disc(0, 0, 1))]],
  ['identical half discs', [glass(halfDisc(1)), glass(sector(0, 1, 0, PI))]],
  ['sectors that overlap along a circle', [glass(sector(0, 1, 0, 2)), glass(sector(0, 1, 1, 3))]],
  ['a material that is the domain', [glass(box(0, 0, 1, 1))], solid(box(0, 0, 1, 1))],
  ['solids that touch on a material', [glass(box(0, 0, 2, 1)), solid(box(0, 1, 1, 2)), solid(box(1, 1, 2, 2))]],
])('%s are refused', async (_, bodies, domain) => {
  expect((await refusalOf(layOut(bodies, domain))).message).toMatch(/overlap/);
});

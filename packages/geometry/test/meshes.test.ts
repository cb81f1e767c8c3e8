import { type InputError, isInputError, type Layout, pointsFrom, type ProblemInput, readProblem } from '@huygens/core';
import { describe, expect, test } from 'vitest';
import { kernelsPlugin } from '../../kernels/src/index.ts';
import { geometryPlugin } from '../src/index.ts';
import { gmsh22, gmsh41, type Sketch } from './gmsh-files.ts';

type Options = Record<string, unknown>;

const shape = { type: 'mesh', file: 'part.msh' };
const inMesh = (more: Options = {}): Options => ({ domain: { shape, boundary: 'neumann', ...more } });
const material = (region: unknown): Options => ({ shape: { ...shape, region }, material: { epsilon: 2 } });
const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

async function layOut(file: Uint8Array | string, input: Options = inMesh()): Promise<Layout> {
  const host = { readFile: (): Uint8Array => (typeof file === 'string' ? new TextEncoder().encode(file) : file) };
  const problem = { equation: 'laplace', ...input } as ProblemInput;
  return (await readProblem(problem, { plugins: [geometryPlugin, kernelsPlugin], host })).problem.layout;
}

async function refusalOf(...given: Parameters<typeof layOut>): Promise<InputError> {
  const answer: unknown = await layOut(...given).catch((error: unknown) => error);
  if (!isInputError(answer)) throw new Error('It is not refused.', { cause: answer });
  return answer;
}

const locate = (layout: Layout, ...points: number[][]): number[] => [...layout.locate(pointsFrom(points))];

/** [0, 2] × [0, 1], with an unused node. The right square winds the other way, and the bottom has no elements. */
const strip: Sketch = {
  nodes: [
    [0, 0],
    [1, 0],
    [2, 0],
    [0, 1],
    [1, 1],
    [2, 1],
    [9, 9, 9],
  ],
  gap: 1000,
  names: [
    [1, 1, 'entrée left'],
    [1, 2, 'walls'],
    [1, 3, 'seam'],
    [2, 1, 'all'],
    [2, 2, 'core'],
  ],
  elements: [
    { type: 1, nodes: [1, 4], groups: [1, 2] },
    { type: 1, nodes: [4, 5], groups: [2] },
    { type: 1, nodes: [6, 5], groups: [2] },
    { type: 1, nodes: [3, 6], groups: [7] },
    { type: 1, nodes: [2, 5], groups: [3] },
    { type: 2, nodes: [1, 2, 5], groups: [1] },
    { type: 2, nodes: [1, 5, 4], groups: [1] },
    { type: 3, nodes: [2, 5, 6, 3], groups: [1, 2] },
  ],
};
const triangles = (nodes: number[][], ...cells: number[][]): Uint8Array =>
  gmsh22({ nodes, elements: cells.map((own) => ({ type: 2, nodes: own })) });

describe('Gmsh files', () => {
  const encodings = ['text', 'little', 'big'] as const;
  const files = [gmsh22, gmsh41].flatMap((write) =>
    encodings.map((own) => [`${write.name} ${own}`, write(strip, own)] as const),
  );
  const windows = `\ufeff${textOf(gmsh41(strip)).replaceAll('\n', ' \r\n')}`;

  test.each([...files, ['Windows', windows] as const])('%s', async (_, file) => {
    const sides = { 'entrée left': 'dirichlet', 7: { type: 'robin', alpha: 1 } };
    const layout = await layOut(file, { ...inMesh({ sides }), bodies: [material('core')] });
    const walls = layout.walls.map(
      ({ edge, inside, outside, condition }) =>
        `${edge.start.join()} ${edge.end.join()} ${inside} ${outside ?? condition?.type}`,
    );
    expect(walls.sort()).toEqual([
      '0,0 1,0 0 neumann',
      '0,1 0,0 0 dirichlet',
      '1,0 2,0 1 neumann',
      '1,1 0,1 0 neumann',
      '1,1 1,0 1 0',
      '2,0 2,1 1 robin',
      '2,1 1,1 1 neumann',
    ]);
    expect([layout.mesh?.vertices.count, ...layout.mesh!.region]).toEqual([6, 0, 0, 1, 1]);
    expect(locate(layout, [0.5, 0.2], [1.5, 0.2], [1, 0.3], [2, 1], [2 + 1e-9, 0.5], [NaN, 0])).toEqual([
      0, 1, 0, 1, -1, -1,
    ]);
  });

  test('without names or entities, sides go by the numbers of entities', async () => {
    const layout = await layOut(gmsh41({ ...strip, names: undefined }), inMesh({ sides: { 4: 'dirichlet' } }));
    expect(
      layout.walls.filter(({ condition }) => condition?.type === 'dirichlet').map(({ edge }) => edge.start),
    ).toEqual([[2, 0]]);
  });

  test.each(files)('%s is refused wherever it is cut short', async (_, file) => {
    for (let length = 0; length < file.length - 1; length += 23) {
      expect((await refusalOf(file.subarray(0, length))).file).toBe('part.msh');
    }
  });

  test.each([
    ['2.2 0 8', '4 0 8', /version 4 .* gmsh part.msh -save -format msh41/, undefined],
    ['3000 2 0 0', '3000 2 0', /fewer numbers.*\$Nodes/, 20],
    ['3000 2 0 0', '3000 2,5 0 0', /a number where there is "2,5"/, 20],
    ['3000 2 0 0', '2000 2 0 0', /node 2000 is given twice/, 20],
    ['1000 2000 5000', '1000 2000 5', /element 7 has the node 5,/, 34],
    ['$Nodes\n7', '$Nodes\n6', /should be \$EndNodes/, 24],
    ['7 2 2 1 0', '7 21 2 1 0', /above the second order/, 34],
  ])('"%s" changed to "%s"', async (from, to, message, line) => {
    const error = await refusalOf(textOf(gmsh22(strip)).replace(from, to));
    expect(`${error.message} ${error.mend}`).toMatch(message);
    expect(error.line).toBe(line);
  });
});

describe('a meshed domain', () => {
  test.each([
    [
      /element 1, near \(1, 0\), has no area/,
      [
        [0, 0],
        [1, 0],
        [2, 0],
      ],
      [[1, 2, 3]],
    ],
    [
      /elements 1 and 2.*overlap/,
      [
        [0, 0],
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      [
        [1, 2, 3],
        [1, 2, 4],
      ],
    ],
    [
      /overlap/,
      [
        [0, 0],
        [4, 0],
        [0, 4],
        [1, 1],
        [2, 1],
        [1, 2],
      ],
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      /touch without sharing/,
      [
        [0, 0],
        [2, 0],
        [1, 1],
        [1, 0],
        [1, -1],
      ],
      [
        [1, 2, 3],
        [1, 4, 5],
        [4, 2, 5],
      ],
    ],
  ])('is refused: %s', async (message, nodes, cells) => {
    expect((await refusalOf(triangles(nodes, ...cells))).message).toMatch(message);
  });

  test.each([
    [inMesh({ sides: { seam: 'dirichlet' } }), /"seam" is not on the boundary/],
    [inMesh({ sides: { walls: 'dirichlet', 'entrée left': 'neumann' } }), /overlap, and each has a condition/],
    [
      inMesh({ boundary: undefined, sides: { walls: 'dirichlet', 7: 'neumann' } }),
      /no condition: those without a name/,
    ],
    [{ ...inMesh(), bodies: [material('cor')] }, /no region "cor"/],
    [{ ...inMesh(), bodies: [material('core'), material(2)] }, /bodies\[1\] overlaps bodies\[0\]/],
    [{ ...inMesh(), bodies: [{ shape: 'circle', material: { epsilon: 2 } }] }, /not a region of the domain's mesh/],
  ])('refuses %j', async (input, message) => {
    expect((await refusalOf(gmsh41(strip), input)).message).toMatch(message);
  });

  test('has the innermost material, and is placed with its regions', async () => {
    const placed = { ...shape, scale: [-1e-9, 1e-9], rotate: Math.PI / 2, translate: [1e-3, 0] };
    const layout = await layOut(gmsh22(strip), {
      ...inMesh({ shape: placed }),
      bodies: [material('core'), material('all')],
    });
    expect(locate(layout, [1e-3 - 5e-10, -15e-10], [1e-3 - 5e-10, -5e-10], [1e-3 - 5e-10, 5e-10])).toEqual([1, 2, -1]);
  });

  test('has normals that point into its holes', async () => {
    const nodes = [
      [0, 0],
      [6, 0],
      [0, 6],
      [1, 1],
      [3, 1],
      [1, 3],
    ];
    const ring = triangles(nodes, [1, 2, 5], [1, 5, 4], [2, 3, 6], [2, 6, 5], [3, 1, 4], [3, 4, 6]);
    const { loops, walls } = await layOut(ring);
    const swept = (wall: number): number =>
      walls[wall].edge.start[0] * walls[wall].edge.end[1] - walls[wall].edge.start[1] * walls[wall].edge.end[0];
    expect(loops.map((loop) => loop.walls.reduce((sum, wall) => sum + swept(wall) / 2, 0)).sort()).toEqual([-2, 18]);
    expect((await refusalOf(ring, { bodies: [{ shape, boundary: 'dirichlet' }] })).message).toMatch(/2 outlines/);
  });

  test('of tetrahedra has named faces', async () => {
    const file = gmsh41({
      nodes: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
        [0, 0, -1],
      ],
      names: [
        [2, 1, 'roof'],
        [3, 1, 'cellar'],
      ],
      elements: [
        { type: 2, nodes: [4, 3, 2], groups: [1] },
        { type: 4, nodes: [1, 2, 3, 4] },
        { type: 4, nodes: [1, 2, 3, 5], groups: [1] },
      ],
    });
    const layout = await layOut(file, { ...inMesh({ sides: { roof: 'dirichlet' } }), bodies: [material('cellar')] });
    const faces = [...layout.mesh!.facets.side].map((side) => layout.faces![side]);
    expect(
      faces
        .map(({ inside, outside, condition }) => `${inside}${outside ?? condition?.type[0]}`)
        .sort()
        .join(),
    ).toBe('0d,0n,0n,10,1n,1n,1n');
    expect(locate(layout, [0.2, 0.2, 0.6], [0.2, 0.2, -0.1], [0.2, 0.2, 0], [0.2, 0.2, 0.61])).toEqual([0, 1, 0, -1]);
  });
});

test('a mesh that is a body gives its outline', async () => {
  const layout = await layOut(gmsh22(strip), {
    bodies: [{ shape, boundary: 'neumann', sides: { walls: 'dirichlet' } }],
  });
  expect(layout.mesh).toBeUndefined();
  expect(layout.walls.map(({ length, condition }) => `${length} ${condition?.type}`).sort()).toEqual([
    '1 dirichlet',
    '1 neumann',
    '2 dirichlet',
    '2 neumann',
  ]);
  expect(locate(layout, [1, 0.5], [3, 0])).toEqual([-1, 0]);
});

describe('boxes', () => {
  const box = (min: number[], max: number[], more: Options = {}): Options => ({ type: 'box', min, max, ...more });
  const room = box([0, 0, 0], [3, 2, 1]);

  test.each([[[0, Math.PI / 2, 0]], [{ axis: [0, 2, 0], angle: Math.PI / 2 }]])(
    'sides turn with the box: %j',
    async (rotate) => {
      const layout = await layOut('', inMesh({ shape: { ...room, rotate }, sides: { right: 'dirichlet' } }));
      expect(layout.bounds).toEqual({ min: [0, 0, -3], max: [1, 2, 0] });
      const [face] = layout.faces!.filter(({ condition }) => condition?.type === 'dirichlet');
      expect(face.tiles?.flat().map(([, , z]) => z)).toEqual([-3, -3]);
    },
  );

  test('a point on a side belongs to the field outside it', async () => {
    const bodies = [
      { shape: box([0, 0, 0], [1, 2, 1]), material: { epsilon: 2 } },
      { shape: box([2, 0.5, 0.2], [2.5, 1, 0.8]), boundary: 'dirichlet' },
    ];
    const layout = await layOut('', { ...inMesh({ shape: room }), bodies });
    expect(locate(layout, [0, 0, 0], [1, 1, 0.5], [2, 0.7, 0.5], [2.2, 0.7, 0.5], [3, 2, 1.001])).toEqual([
      1, 0, 0, -1, -1,
    ]);
  });

  test.each([
    [[box([1, 1, 0], [4, 2, 1])], /reaches outside/],
    [[box([0, 0, 0], [2, 1, 1]), box([1, 0, 0], [3, 1, 1])], /bodies\[1\] overlaps bodies\[0\]/],
    [[box([1, 0.5, 0], [2, 1, 1], { rotate: 0.1 })], /touches or overlaps the boundary of the domain/],
  ])('refuses %j', async (shapes, message) => {
    const bodies = shapes.map((own) => ({ shape: own, material: { epsilon: 2 } }));
    expect((await refusalOf('', { ...inMesh({ shape: room }), bodies })).message).toMatch(message);
  });
});

import { type Mesh, pointsFrom } from '@huygens/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gmsh22 } from '../../geometry/test/gmsh-files.ts';
import { bisectMesh } from '../src/mesh/bisect.ts';
import { refineMesh } from '../src/mesh/refine.ts';
import { checkStructured, structuredMesh } from '../src/mesh/structured.ts';
import { triangulate } from '../src/mesh/triangulate.ts';
import {
  accepted,
  anglesOf,
  block,
  checkMesh,
  cornersOf,
  disc,
  glass,
  layOut,
  measureOf,
  measures,
  pointAt,
  solid,
} from './mesh-checks.ts';
import { gridMesh } from './problems.ts';

const closeTo = (values: number[]): unknown[] => values.map((value): unknown => expect.closeTo(value, 9));

/** The least volume of a tetrahedron over the cube of its longest edge. */
function worstShape(mesh: Mesh): number {
  let worst = Infinity;
  for (let cell = 0; cell < mesh.count; cell++) {
    const points = cornersOf(mesh, cell).map((vertex) => pointAt(mesh, vertex));
    const lengths = points.flatMap((a) => points.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2])));
    worst = Math.min(worst, measureOf(mesh, cell) / Math.max(...lengths) ** 3);
  }
  return worst;
}

describe('grids', () => {
  test.each([
    ['parallel', [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4]],
    ['alternating', [0, 1, 4, 0, 4, 3, 1, 2, 4, 2, 5, 4]],
    ['quadrilateral', [0, 1, 4, 3, 1, 2, 5, 4]],
  ] as const)('the pattern %s', (pattern, corners) => {
    const mesh = gridMesh([0, 0], [2, 1], [2, 1], pattern);
    expect([...mesh.corners]).toEqual(corners);
    expect([...mesh.facets.side]).toEqual([0, 1, 2, 2, 3, 3]);
    checkMesh(mesh);
  });

  test.each([{}, { rotate: Math.PI / 2 }, { rotate: 2.5, translate: [1e3, -7] }, { scale: [-1, 1] }])(
    'follow a rectangle with a layer and a hole, placed by %j',
    async (placement) => {
      const layout = await layOut(block([0, 0], [4, 3], placement), [
        glass(block([0, 0], [4, 0.5], placement)),
        solid(block([1, 1], [3, 2], placement)),
      ]);
      const mesh = accepted(structuredMesh(layout, { cells: [4, 6] }));
      checkMesh(mesh, layout);
      expect([mesh.count, ...measures(mesh)]).toEqual(closeTo([40, 8, 2]));
      expect(checkStructured(layout, { size: 0.4 })).toEqual({ counts: [11, 10] });
      checkMesh(accepted(structuredMesh(layout, { size: 0.4 }, 'quadrilateral')), layout);
    },
  );

  test.each([{}, { rotate: [1, 2, 3], translate: [50, 0, 1] }, { scale: [1, -1, 1] }])(
    'follow boxes in a box, placed by %j',
    async (placement) => {
      const layout = await layOut(block([0, 0, 0], [4, 3, 4], placement), [
        glass(block([0, 0, 0], [4, 3, 2], placement)),
        glass(block([1, 0, 0], [2, 1, 1], placement)),
        solid(block([1, 1, 2], [3, 2, 3], placement)),
      ]);
      for (const resolution of [{ cells: [4, 3, 4] }, { size: 0.9 }]) {
        const mesh = accepted(structuredMesh(layout, resolution));
        checkMesh(mesh, layout);
        expect(measures(mesh)).toEqual(closeTo([22, 23, 1]));
      }
    },
  );

  test.each([
    [[glass(block([0.25, 0.25], [0.6, 0.5]))], /bodies\[0\] do not lie on the lines.*`size`/],
    [[solid(disc(0.5, 0.5, 0.25))], /bodies\[0\] is curved.*`size`/],
    [[solid(block([0.4, 0.4], [0.6, 0.6], { rotate: 0.1 }))], /right angles.*`size`/],
  ])('refuse what they cannot follow', async (bodies, reason) => {
    const layout = await layOut(block([0, 0], [1, 1]), bodies);
    expect(structuredMesh(layout, { cells: [4, 4] })).toEqual({ refused: expect.stringMatching(reason) as unknown });
  });
});

describe('refinement', () => {
  test('follows a circle, so that the area converges at the second order', async () => {
    const layout = await layOut(disc(3, 1, 2), [glass(disc(3, 1, 1))]);
    const coarse = accepted(triangulate(layout, { size: 1 }));
    const fine = refineMesh(refineMesh(coarse, layout.walls), layout.walls);
    checkMesh(fine, layout);
    expect((Math.PI - measures(coarse)[1]) / (Math.PI - measures(fine)[1])).toBeCloseTo(16, 0);
    checkMesh(bisectMesh(coarse, [...coarse.region.keys()], layout.walls), layout);
  });

  test('keeps the shapes of tetrahedra', () => {
    const cube = gridMesh([0, 0, 0], [1, 1, 1], [1, 1, 1]);
    const twice = refineMesh(refineMesh(cube));
    checkMesh(twice);
    expect(worstShape(twice)).toBeCloseTo(worstShape(cube), 12);
    const [x, y, z] = cube.vertices.position;
    x.forEach((_, i) => ([x[i], z[i]] = [2 * x[i] + 0.7 * y[i], z[i] - 0.4 * x[i]]));
    const once = refineMesh(cube);
    expect(worstShape(refineMesh(refineMesh(once)))).toBeGreaterThan(0.99 * worstShape(once));
  });

  test.each([[[3, 2]], [[2, 1, 1]]])('bisection of %j cells conforms, and halves what is marked', (counts) => {
    const picks = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { minLength: 5, maxLength: 5 });
    const holds = (rounds: number[][]): void => {
      let mesh = gridMesh([0, 0, 0], [1, 1, 1], counts);
      for (const round of rounds) {
        const marked = round.map((pick) => pick % mesh.count);
        const gone = marked.map((cell) => cornersOf(mesh, cell).join());
        mesh = bisectMesh(mesh, marked);
        for (let cell = 0; cell < mesh.count; cell++) expect(gone).not.toContain(cornersOf(mesh, cell).join());
      }
      checkMesh(mesh);
      expect(measures(mesh)).toEqual(closeTo([1]));
    };
    fc.assert(fc.property(picks, holds), { seed: 1, numRuns: 6 });
  });

  test('bisection toward a corner stays local, and keeps its shapes', () => {
    let [flat, cube] = [gridMesh([0, 0], [1, 1], [3, 2]), gridMesh([0, 0, 0], [1, 1, 1], [1, 1, 1])];
    const [angle, shape] = [anglesOf(flat).least, worstShape(cube)];
    const atOrigin = (mesh: Mesh): number[] =>
      [...mesh.region.keys()].filter((cell) => cornersOf(mesh, cell).includes(0));
    for (let round = 0; round < 24; round++)
      [flat, cube] = [flat, cube].map((mesh) => bisectMesh(mesh, atOrigin(mesh)));
    expect(Math.max(flat.count, cube.count)).toBeLessThan(400);
    expect(anglesOf(flat).least).toBeGreaterThan(angle / 2);
    expect(worstShape(cube)).toBeGreaterThan(shape / 2);
  });

  // One cell, the image of the unit one under a quadratic map that moves no corner.
  const warp = ([x, y, z]: number[], inSpace: boolean): number[] => [
    x + 0.2 * y * (1 - y) + 0.1 * z * x,
    y - 0.3 * x * (1 - x) + 0.1 * y * (1 - y),
    inSpace ? z + 0.2 * x * y : 0,
  ];
  test.each([
    [9, '000 200 020 100 110 010'],
    [16, '000 200 220 020 100 210 120 010'],
    [11, '000 200 020 002 100 110 010 001 011 101'],
  ])('keeps the geometry of a curved element of type %i', async (type, places) => {
    const nodes = places.split(' ').map((place) =>
      warp(
        [...place].map((digit) => Number(digit) / 2),
        type === 11,
      ),
    );
    const file = gmsh22({ nodes, elements: [{ type, nodes: nodes.map((_, i) => i + 1) }] });
    const layout = await layOut({ type: 'mesh', file: 'cell.msh' }, [], file);
    const given = layout.mesh!;
    const curved = refineMesh(type === 16 ? refineMesh(given) : bisectMesh(bisectMesh(given, [0]), [0, 1]));
    checkMesh(curved, layout);
    const { ends, middle } = curved.bends!;
    const unwarp = (image: number[]): number[] => {
      let point = [0, 0, 0];
      for (let step = 0; step < 60; step++) {
        const miss = warp(point, type === 11);
        point = point.map((at, axis) => at + (image[axis] ?? 0) - miss[axis]);
      }
      return point;
    };
    for (let i = 0; i < middle.count; i++) {
      const [a, b] = [0, 1].map((end) => unwarp(pointAt(curved, ends[2 * i + end])));
      expect(unwarp(middle.position.map((axis) => axis[i]))).toEqual(closeTo(a.map((at, axis) => (at + b[axis]) / 2)));
      for (const at of a) expect(16 * at).toBeCloseTo(Math.round(16 * at), 9);
    }
    expect([...layout.locate(middle), ...layout.locate(curved.vertices)]).not.toContain(-1);
    expect([...layout.locate(pointsFrom([[0.5, -0.08, 0].slice(0, layout.dimension)]))]).toEqual([-1]);
  });
});

// The example plugins with the stock ones, from their sources. test/install.test.ts installs them.
import { definePlugin } from '@huygens/core';
import { assertConforms, checkAgainst } from '@huygens/core/testing';
import { solve, standardPlugins } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import anisotropic from '../examples/plugins/anisotropic/src/index.ts';
import cgs, { shadows } from '../examples/plugins/cgs/src/index.ts';

const plugins = [...standardPlugins, anisotropic, cgs];
const ELLIPSE = { type: 'ellipse', axes: [1, 0.6] };
const RECTANGLE = { type: 'rectangle', min: [-1, -0.6], max: [1, 0.6] };

describe('anisotropic-laplace', () => {
  const A = { xx: 9, xy: 4, yy: 3 };
  const equation = { type: 'anisotropic-laplace', ...A };
  const determinant = A.xx * A.yy - A.xy ** 2;
  const tolerance = 1e-8;
  const points = [
    [2, 1],
    [1.0001, 0.01],
    [0.01, 0.6001],
    [1.01, 0.61],
  ];

  /** The value and the two derivatives of the field of a unit source at (x0, y0). */
  function source(x0, y0, x, y) {
    const [p, q] = [A.yy * (x - x0) - A.xy * (y - y0), A.xx * (y - y0) - A.xy * (x - x0)];
    const square = p * (x - x0) + q * (y - y0);
    return [Math.log(square / determinant) / 2, p / square, q / square].map(
      (part) => -part / (2 * Math.PI * Math.sqrt(determinant)),
    );
  }
  const pair = (other) => (x, y) => source(...other, x, y).map((part, index) => part - source(-0.2, -0.1, x, y)[index]);
  const conditionsFor = (field) => ({
    dirichlet: ({ x, y }) => field(x, y)[0],
    neumann({ x, y, nx, ny }) {
      const [, p, q] = field(x, y);
      return nx * (A.xx * p + A.xy * q) + ny * (A.xy * p + A.yy * q);
    },
  });

  function expectField(result, field) {
    expect(result.converged).toBe(true);
    const exact = result.points.map(({ at }) => field(...at));
    for (const part of [0, 1, 2]) {
      const errors = result.points.map(({ value, gradient }, i) =>
        Math.abs([value, ...gradient][part] - exact[i][part]),
      );
      expect(Math.max(...errors)).toBeLessThan(tolerance * Math.max(...exact.map((parts) => Math.abs(parts[part]))));
    }
  }

  describe.each(['dirichlet', 'neumann'])('with %s data', (type) => {
    test.each([
      [{ quadrature: 'kress', solver: 'lu' }, ELLIPSE],
      [{ quadrature: 'kress', formulation: 'double-layer', solver: 'cgs' }, ELLIPSE],
      [{ quadrature: 'lcn', formulation: 'double-layer', solver: 'skeletonization' }, ELLIPSE],
      [{ quadrature: 'lcn', solver: 'gmres' }, RECTANGLE],
      [{ quadrature: 'sigmoid' }, RECTANGLE],
    ])('%j gives the exact field and gradient', async (method, shape) => {
      const field = pair([0.3, 0.1]);
      const bodies = [{ shape, boundary: { type, value: conditionsFor(field)[type] } }];
      const result = await solve(
        { equation, bodies, tolerance, method, outputs: { points, gradient: true } },
        { plugins },
      );
      expectField(result, field);
      expect(result.method.evaluator.type).toBe('dense');
    });

    test('a point source has the plain gradient, and the load is the conormal flux', async () => {
      const at = [1.5, -1];
      // With Neumann data alone, the body can take in no flux.
      const beside = (x, y) => source(...at, x, y).map((part, index) => part + pair([0.3, 0.1])(x, y)[index]);
      const [field, flux] = type === 'dirichlet' ? [pair(at), 1] : [beside, 0];
      const bodies = [{ shape: ELLIPSE, boundary: { type, value: conditionsFor(field)[type] } }];
      const outputs = { points, gradient: true, loads: true };
      const result = await solve(
        { equation, bodies, incident: { type: 'point-source', at }, tolerance, outputs },
        { plugins },
      );
      expectField(result, field);
      expect(result.bodies[0].flux).toBeCloseTo(flux, 8);
    });
  });

  test('a layer of another crystal refracts a linear field', async () => {
    // u = x + y below y = 0. Above, the flux along y is the same if u = x + 3y.
    const field = (x, y) => [x + (y > 0 ? 3 : 1) * y, 1, y > 0 ? 3 : 1];
    const problem = {
      equation,
      domain: { shape: RECTANGLE, boundary: { type: 'dirichlet', value: conditionsFor(field).dirichlet } },
      bodies: [{ shape: { ...RECTANGLE, min: [-1, 0] }, material: { xx: 2, xy: 1, yy: 2 } }],
      tolerance,
      outputs: {
        points: [
          [0.3, 0.2],
          [-0.5, -0.1],
        ],
        gradient: true,
      },
    };
    expectField(await solve(problem, { plugins }), field);
  });

  test.each(['dirichlet', 'neumann'])(
    "an open arc with %s data is Laplace's in stretched coordinates",
    async (boundary) => {
      const valuesFor = async (stated, stretch) => {
        const problem = {
          equation: stated,
          bodies: [{ shape: { type: 'arc', x: `${stretch} t`, y: 't^2', range: [-0.5, 1] }, boundary }],
          incident: { type: 'point-source', at: [stretch, -1], amplitude: stretch },
          tolerance,
          outputs: {
            points: [
              [0, 1e-4],
              [1.01 * stretch, 1],
            ],
          },
        };
        return (await solve(problem, { plugins })).points.map(({ scattered }) => scattered);
      };
      const [stretched, plain] = [
        await valuesFor({ ...equation, xx: 9, xy: 0, yy: 1 }, 3),
        await valuesFor('laplace', 1),
      ];
      expect(stretched).toEqual(plain.map((value) => expect.closeTo(value, 8)));
    },
  );

  test('extreme anisotropy is refused', async () => {
    const problem = { equation: { ...equation, xx: 1e4 }, domain: { shape: RECTANGLE, boundary: 'dirichlet' } };
    await expect(solve(problem, { plugins })).rejects.toThrow('stretch the coordinates');
  });

  test('qbx is refused where its discs are too round', async () => {
    const domain = { shape: ELLIPSE, boundary: { type: 'dirichlet', value: 1 } };
    await expect(solve({ equation, domain, method: { quadrature: 'qbx' } }, { plugins })).rejects.toThrow(
      'round discs',
    );
  });
});

test("a third plugin fills cgs's own slot", async () => {
  let cycles = 0;
  const ones = shadows.provide('ones', {
    summary: 'All ones.',
    create: () => (_, out) => void (cycles++, out.fill(1)),
  });
  const problem = {
    equation: { type: 'helmholtz', k: 4 },
    bodies: [{ shape: ELLIPSE, boundary: 'sound-soft' }],
    incident: { type: 'plane-wave', angle: 0.5 },
    method: { solver: { type: 'cgs', shadow: 'ones' } },
  };
  const all = [...plugins, definePlugin({ name: 'ones', contributes: [ones] })];
  assertConforms(await checkAgainst({ plugins: all, problem, reference: { solver: 'lu' } }));
  expect(cycles).toBeGreaterThan(0);
});

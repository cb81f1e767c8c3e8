import { createRegistry, describeRegistry, scaled } from '@huygens/core';
import { assertConforms, checkOrder, checkQuadrature, defectOf, withLayerOperators } from '@huygens/core/testing';
import { besselJ, hankel1, plus, times } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import { describe, expect, test } from 'vitest';

const choicesOf = (slot) => describeRegistry(createRegistry(standardPlugins)).find(({ name }) => name === slot).choices;
const QUADRATURES = choicesOf('quadrature').map(({ name }) => name);
/** Those with a scalar kernel of the second order. */
const EQUATIONS = [
  { type: 'laplace' },
  { type: 'helmholtz', k: 2.5 },
  { type: 'yukawa', lambda: 2.5 },
  { type: 'helmholtz', k: '3 + 0.7i' },
];
const BEAN = { type: 'curve', x: 'cos(t) + 0.2 * cos(2 * t)', y: '0.8 * sin(t) + 0.1 * sin(2 * t)' };
const TRIANGLE = {
  type: 'polygon',
  vertices: [
    [-1, -0.6],
    [1.1, -0.5],
    [0.2, 0.9],
  ],
};

const trial = (equation, shape, quadrature, tolerance = 1e-10) => ({
  plugins: standardPlugins,
  problem: { equation, bodies: [{ shape, boundary: 'dirichlet' }], tolerance },
  quadrature,
});

describe.each(QUADRATURES)('%s', (quadrature) => {
  const cases = EQUATIONS.flatMap((equation) => [
    { equation, shape: BEAN, bound: 1e-7 },
    { equation, shape: TRIANGLE, bound: 1e-4 },
  ]);
  test.for(cases)(
    "Green's identities hold for $equation on a $shape.type",
    async ({ equation, shape, bound }, { skip }) => {
      const findings = await checkQuadrature({ ...trial(equation, shape, quadrature, bound / 1000), bound });
      if (findings.refused) skip(findings.refused);
      assertConforms(findings);
    },
  );
});

const FINE = [
  { type: 'kress', nodes: 128 },
  { type: 'lcn', order: 16, panels: 16 },
];

describe.each(FINE)('$type, resolved', (quadrature) => {
  test.each(EQUATIONS)("Green's and Calderón's identities hold to rounding for %o", async (equation) => {
    assertConforms(await checkQuadrature({ ...trial(equation, BEAN, quadrature), bound: 2e-11 }));
  });

  test.each([0, 1, 7])('mode %i has the eigenvalues of the circle', async (mode) => {
    const [k, radius] = [{ re: 4, im: 0.3 }, 1.5];
    const x = times(k, radius);
    const slope = (f) => times(0.5, plus(f(mode - 1, x), times(-1, f(mode + 1, x))));
    const product = (factor, j, h) => times(times({ re: 0, im: Math.PI / 2 }, factor), times(j, h));
    const double = plus(product(x, slope(besselJ), hankel1(mode, x)), -0.5);
    const eigenvalues = {
      S: product(radius, besselJ(mode, x), hankel1(mode, x)),
      D: double,
      "S'": double,
      "D'": product(times(k, x), slope(besselJ), slope(hankel1)),
    };
    const circle = trial({ type: 'helmholtz', k }, { type: 'circle', radius }, quadrature);
    const findings = await withLayerOperators(circle, ({ resolution: { nodes }, apply }) => {
      const angles = nodes.position[0].map((x, node) => mode * Math.atan2(nodes.position[1][node], x));
      const wave = { re: angles.map(Math.cos), im: angles.map(Math.sin) };
      return Object.entries(eigenvalues).map(([layer, eigenvalue]) => ({
        check: layer,
        error: defectOf(nodes, [1, apply(layer, wave)], [-1, scaled(eigenvalue, wave)]),
        bound: 1e-11,
      }));
    });
    assertConforms(findings);
  });
});

describe('observed orders', () => {
  const on = (quadrature) => trial({ type: 'helmholtz', k: 3 }, BEAN, quadrature);
  const defectsWith = async (quadrature) =>
    (await checkQuadrature({ ...on(quadrature), bound: 0 })).map(({ error }) => error);

  test.each([4, 6])(
    'lcn with %i nodes a panel has that order, and one less for the hypersingular operator',
    async (order) => {
      const finer = { type: 'lcn', order, panels: 48 };
      assertConforms(await checkOrder({ ...on({ ...finer, panels: 24 }), finer, order }));
      expect((await defectsWith(finer))[0]).toBeLessThan(10 ** -(order + 1));
    },
  );

  test('kress is spectral: the digits double with the nodes', async () => {
    const [coarse, fine] = [
      await defectsWith({ type: 'kress', nodes: 20 }),
      await defectsWith({ type: 'kress', nodes: 40 }),
    ];
    expect(coarse[0]).toBeLessThan(1e-2);
    for (const layer of [0, 1]) expect(fine[layer]).toBeLessThan(10 * coarse[layer] ** 2);
  });
});

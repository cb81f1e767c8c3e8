import { createRegistry, describeRegistry } from '@huygens/core';
import { besselJ, hankel1, plus, times } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { cauchyData, defect, withLayers } from './layer-operators.ts';

const choicesOf = (slot) => describeRegistry(createRegistry(standardPlugins)).find(({ name }) => name === slot).choices;
const QUADRATURES = choicesOf('quadrature').map(({ name }) => name);
const EQUATIONS = [
  ...choicesOf('equation').map(({ name, options }) => ({
    type: name,
    ...Object.fromEntries(options.filter(({ required }) => required).map((option) => [option.name, 2.5])),
  })),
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
const POLE = [1.9, 1.2];

/** Green's identities for a field that is regular inside: S q = (D + I/2) u, and D' u = (S' - I/2) q. */
function greenDefects({ nodes, kernel, apply, workspace }) {
  const [u, q] = cauchyData(kernel, POLE, nodes, workspace);
  return [
    defect(nodes, [1, apply('S', q)], [-1, apply('D', u)], [-0.5, u]),
    defect(nodes, [1, apply("D'", u)], [-1, apply("S'", q)], [0.5, q]),
  ];
}

describe.each(QUADRATURES)('%s', (quadrature) => {
  const cases = EQUATIONS.flatMap((equation) => [
    { equation, shape: BEAN, bound: 1e-7 },
    { equation, shape: TRIANGLE, bound: 1e-4 },
  ]);
  test.for(cases)(
    "Green's identities hold for $equation on a $shape.type",
    async ({ equation, shape, bound }, { skip }) => {
      const defects = await withLayers(
        { equation, shape, quadrature, pole: POLE, tolerance: bound / 1000 },
        greenDefects,
      );
      if (defects.refused) skip(defects.refused);
      expect(Math.max(...defects)).toBeLessThan(bound);
    },
  );
});

const FINE = [
  { type: 'kress', nodes: 128 },
  { type: 'lcn', order: 16, panels: 16 },
];

describe.each(FINE)('$type, resolved', (quadrature) => {
  test.each(EQUATIONS)("Green's and Calderón's identities hold to rounding for %o", async (equation) => {
    const defects = await withLayers({ equation, shape: BEAN, quadrature }, (layers) => {
      const { nodes, kernel, apply, workspace } = layers;
      const [, f] = cauchyData(kernel, POLE, nodes, workspace);
      return [
        ...greenDefects(layers),
        defect(nodes, [1, apply('S', apply("D'", f))], [-1, apply('D', apply('D', f))], [0.25, f]),
        defect(nodes, [1, apply("D'", apply('S', f))], [-1, apply("S'", apply("S'", f))], [0.25, f]),
        defect(nodes, [1, apply('D', apply('S', f))], [-1, apply('S', apply("S'", f))]),
      ];
    });
    expect(Math.max(...defects)).toBeLessThan(2e-11);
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
    await withLayers(
      { equation: { type: 'helmholtz', k }, shape: { type: 'circle', radius }, quadrature },
      ({ nodes, apply }) => {
        const wave = (factor) =>
          Float64Array.from({ length: 2 * nodes.count }, (_, at) => {
            const angle = mode * Math.atan2(nodes.position[1][at >> 1], nodes.position[0][at >> 1]);
            return times(factor, { re: Math.cos(angle), im: Math.sin(angle) })[at % 2 ? 'im' : 're'];
          });
        for (const [layer, eigenvalue] of Object.entries(eigenvalues)) {
          expect(defect(nodes, [1, apply(layer, wave(1))], [-1, wave(eigenvalue)]), layer).toBeLessThan(1e-11);
        }
      },
    );
  });
});

describe('observed orders', () => {
  const equation = { type: 'helmholtz', k: 3 };
  const defectsWith = (quadrature) => withLayers({ equation, shape: BEAN, quadrature }, greenDefects);

  test.each([4, 6])(
    'lcn with %i nodes a panel has that order, and one less for the hypersingular operator',
    async (order) => {
      const [coarse, fine] = [
        await defectsWith({ type: 'lcn', order, panels: 24 }),
        await defectsWith({ type: 'lcn', order, panels: 48 }),
      ];
      expect(Math.log2(coarse[0] / fine[0])).toBeGreaterThan(order - 0.3);
      expect(Math.log2(coarse[1] / fine[1])).toBeGreaterThan(order - 1.3);
      expect(fine[0]).toBeLessThan(10 ** -(order + 1));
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

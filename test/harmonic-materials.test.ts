// The formulations that run only when named, on materials without waves.
import { complex } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { column, disc, penetrableDisc, relativeError, solved } from './transmission-support.ts';

const APART = [
  'first-kind',
  { type: 'first-kind', squared: true },
  'regularized',
  'regularized-symbol',
  'single-equation',
];
const ANYHOW = [
  ...['plain', 'calderon', 'schur'].map((variant) => ({ type: 'multitrace', variant })),
  'global-multitrace',
];
const POINTS = [
  [-1.5, 1],
  [0.3, 0.4],
];
const source = (...at) => ({ type: 'point-source', at });
const run = (problem, formulation) =>
  solved({ ...problem, tolerance: 1e-5, method: { formulation, quadrature: 'kress', solver: 'lu' } });

describe.each([...APART, ...ANYHOW])('%j', (formulation) => {
  // The single layer of the unit circle is singular.
  test.each([1, 1e-9, 1e9])("solves Laplace's equation round a disc of radius %d with a charge in it", async (size) => {
    const outputs = { points: [POINTS[0], [0, 3]].map(([x, y]) => [size * x, size * y]) };
    const bodies = [{ shape: disc(0, 0, size), material: { epsilon: 3 } }];
    const { points } = await run(
      { equation: 'laplace', bodies, incident: source(0.4 * size, 0), outputs },
      formulation,
    );
    // Outside, it looks like a share of the charge where it is, and the rest at the centre.
    const exact = outputs.points.map(
      ([x, y]) => -Math.log(Math.hypot(x - 0.4 * size, y) * Math.hypot(x, y)) / (4 * Math.PI),
    );
    expect(relativeError(column(points), exact)).toBeLessThan(1e-5);
  });

  test('gives what second-kind does for two dielectrics, one of them lossy', async () => {
    const problem = {
      equation: { type: 'laplace', epsilon: 2 },
      bodies: [
        { shape: { type: 'ellipse', axes: [1, 0.8] }, material: { epsilon: 0.5 } },
        { shape: ANYHOW.includes(formulation) ? disc(0, -0.2, 0.2) : disc(3, 0, 1), material: { epsilon: '9 + 2i' } },
      ],
      incident: [source(0, 3), source(-0.5, 0.1)],
      outputs: { points: POINTS },
    };
    const [found, wanted] = [await run(problem, formulation), await run(problem, 'second-kind')];
    expect(relativeError(column(found.points), column(wanted.points))).toBeLessThan(2e-5);
  });
});

test("regularized solves Yukawa's equation", async () => {
  const bodies = [{ shape: disc(0, 0, 1), material: { lambda: 3, epsilon: 20 } }];
  const outputs = { points: [POINTS[0]] };
  const { points } = await run(
    { equation: { type: 'yukawa', lambda: 1 }, bodies, incident: source(2, 0), outputs },
    'regularized',
  );
  const exact = penetrableDisc({ outer: complex(0, 1), inner: complex(0, 3), rho: 20, source: 2 });
  expect(relativeError(column(points, 'scattered'), outputs.points.map(exact))).toBeLessThan(1e-5);
});

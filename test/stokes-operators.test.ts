import { quadratures, quietContext, readChoice, readProblem } from '@huygens/core';
import { stokes2d } from '@huygens/kernels';
import { complex, gemv, Workspace } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import { afterAll, describe, expect, test } from 'vitest';
import { assemble } from '../packages/boundary/src/system/assemble.ts';
import { discretize } from '../packages/boundary/src/system/discretize.ts';
import { Numbering } from '../packages/boundary/src/system/numbering.ts';
import { denseEvaluator } from '../packages/fmm/src/dense.ts';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';

const workspace = Workspace.open({ threads: 1 });
const context = quietContext(workspace);
afterAll(() => workspace.release());

const VISCOSITY = 2.5;
const { kernels } = stokes2d(VISCOSITY);
const AXES = [0, 1];
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const rowsOf = (results) => results.flatMap(({ value, gradient = [] }) => [value.re, ...gradient.map(({ re }) => re)]);

/** The largest error in any row, relative to that row. */
function errorOf(rows, exact) {
  return Math.max(...rows.map((row, i) => largest(row.map((value, j) => value - exact[i][j])) / largest(exact[i])));
}

function randomNumbers(seed) {
  return (count) => Float64Array.from({ length: count }, () => (seed = (seed * 16807) % 2147483647) / 2147483647 - 0.5);
}

function randomStrengths(random, count, { charges, dipoles }) {
  const some = (wanted) => (wanted ? { re: random(count) } : undefined);
  return AXES.map(() => ({ charge: some(charges), dipole: some(dipoles) }));
}

/** By the entries of each member, which share no code with the fast sum's expansions or its near field. */
async function byEntries(request, strengths) {
  const kernel = { ...kernels[0][0], expansions: undefined };
  return rowsOf(await (await denseEvaluator.plan({ ...request, kernel }, context)).apply(strengths));
}

describe('the kernels', () => {
  const random = randomNumbers(7);
  const angles = random(5).map((share) => 6 * share);
  const sources = { count: 5, position: [random(5), random(5)], normal: [angles.map(Math.cos), angles.map(Math.sin)] };
  const request = { sources, charges: true, dipoles: true, gradient: true, tolerance: 1e-15 };
  const strengths = randomStrengths(random, 5, request);
  const flowAt = async (x, y, centres?) => {
    const targets = { count: 1, position: [Float64Array.of(x), Float64Array.of(y)] };
    return (await byEntries({ ...request, targets, centres }, strengths)).map(([value]) => value);
  };

  test('solve the Stokes equations, and their gradient is that of their value', async () => {
    const [x, y, step] = [1.3, 0.4, 1e-5];
    const difference = async (dx, dy) => {
      const [ahead, behind] = [await flowAt(x + dx, y + dy), await flowAt(x - dx, y - dy)];
      return ahead.map((value, row) => (value - behind[row]) / (2 * step));
    };
    const [[, ux, uy, , vx, vy], dx, dy] = [await flowAt(x, y), await difference(step, 0), await difference(0, step)];
    const defects = [ux + vy, dx[0] - ux, dy[0] - uy, dx[3] - vx, dy[3] - vy];
    const momentum = [VISCOSITY * (dx[1] + dy[2]) - dx[6], VISCOSITY * (dx[4] + dy[5]) - dy[6]];
    expect(largest([...defects, ...momentum])).toBeLessThan(1e-9);
    expect(Math.abs(dx[6])).toBeGreaterThan(1e-2);
  });

  test.each([2, 5])('have local expansions of order %i, and one less in the derivatives', async (order) => {
    const errorsAt = async (radius) => {
      const [x, y] = [2 - 0.6 * radius, 1 - 0.8 * radius];
      const centres = { order, offset: [Float64Array.of(0.6 * radius), Float64Array.of(0.8 * radius)] };
      const [expanded, exact] = [await flowAt(x, y, centres), await flowAt(x, y)];
      const errors = expanded.map((value, row) => value - exact[row]);
      return [[0, 3], [1, 2, 4, 5], [6]].map((rows) => Math.hypot(...rows.map((row) => errors[row])));
    };
    const [coarse, fine] = [await errorsAt(0.04), await errorsAt(0.02)];
    [order + 1, order, order].forEach((rate, part) =>
      expect(Math.log2(coarse[part] / fine[part])).toBeCloseTo(rate, 0),
    );
  });
});

describe('fast sums agree with direct ones', () => {
  const random = randomNumbers(11);
  /** A spiral, far from the origin, that winds down to a size of 1e-12. */
  function spiral(count, phase) {
    const angles = random(count).map((share) => 40 * (share + 0.5));
    const normal = [angles.map((angle) => Math.cos(angle + phase)), angles.map((angle) => Math.sin(angle + phase))];
    const residue = normal.map((axis) => axis.map((part, i) => part * 1e-12 ** (angles[i] / 40)));
    return { count, position: AXES.map(() => new Float64Array(count).fill(1e6)), residue, normal };
  }
  const [sources, targets] = [spiral(1000, 0), spiral(151, Math.PI)];
  const distances = targets.residue[0].map((x, i) => Math.hypot(x, targets.residue[1][i]));
  const centres = { order: 7, offset: targets.residue.map((axis) => axis.map((part) => 0.05 * part)) };

  test.each([
    { charges: true, dipoles: false, gradient: false },
    { charges: false, dipoles: true, gradient: false },
    { charges: true, dipoles: true, gradient: true },
    { charges: true, dipoles: true, gradient: true, expanded: true },
  ])('for %o, at every depth', async ({ expanded, ...kinds }) => {
    const request = { kernel: kernels[0][0], sources, targets, centres: expanded && centres, ...kinds };
    const strengths = randomStrengths(random, sources.count, kinds);
    const levelled = (rows) =>
      rows.map((row, index) => {
        const power = Number(kinds.dipoles) + Number(kinds.gradient && index !== 0 && index !== 3);
        return row.map((value, i) => value * distances[i] ** power);
      });
    const exact = levelled(await byEntries({ ...request, tolerance: 1e-15 }, strengths));
    for (const [evaluator, tolerance] of [
      [denseEvaluator, 1e-13],
      ...[1e-4, 1e-8, 1e-12].map((each) => [fastEvaluator(), each]),
    ]) {
      const sums = await (await evaluator.plan({ ...request, tolerance }, context)).apply(strengths);
      expect(errorOf(levelled(rowsOf(sums)), exact)).toBeLessThan(tolerance);
    }
  });

  test('and take one set of strengths for each column', async () => {
    const request = { kernel: kernels[0][0], sources, targets, charges: true, dipoles: false, tolerance: 1e-3 };
    const sum = await fastEvaluator().plan(request, context);
    await expect(sum.apply([{ charge: { re: random(sources.count) } }])).rejects.toThrow(/takes 2 sets/);
  });
});

const BEAN = { type: 'curve', x: 'cos(t) + 0.2 * cos(2 * t)', y: '0.8 * sin(t) + 0.1 * sin(2 * t)' };
const TRIANGLE = {
  type: 'polygon',
  vertices: [
    [-1, -0.6],
    [1.1, -0.5],
    [0.2, 0.9],
  ],
};

test.each([
  { quadrature: { type: 'kress', nodes: 128 }, shape: BEAN, bound: 1e-12 },
  { quadrature: { type: 'lcn', order: 16, panels: 12 }, shape: BEAN, bound: 1e-10 },
  { quadrature: { type: 'qbx', nodesPerPanel: 16, panels: 12 }, shape: BEAN, bound: 1e-9 },
  { quadrature: { type: 'sigmoid', nodes: 192 }, shape: BEAN, bound: 1e-8 },
  { quadrature: { type: 'lcn', order: 12, panels: 4 }, shape: TRIANGLE, bound: 1e-9 },
  { quadrature: { type: 'sigmoid', nodes: 128, upsampling: 7 }, shape: TRIANGLE, bound: 1e-7 },
])(
  "Lorentz's identity S t - D u = u / 2 holds for $quadrature.type on a $shape.type",
  async ({ quadrature, shape, bound }) => {
    const source = { equation: 'stokes', bodies: [{ shape, boundary: 'dirichlet' }] };
    const { problem, registry } = await readProblem(source, { plugins: standardPlugins });
    const { layout } = problem;
    const all = (value) => layout.walls.map(() => value);
    const on = { value: all(complex(1)), derivative: [] };
    const layers = [
      { single: [], double: all(complex(-1)) },
      { single: all(complex(1)), double: [] },
    ];
    const densities = [0, 1, 2, 3].map((row) => ({
      scaling: all(row < 2 ? 'value' : 'flux'),
      equationScaling: all('value'),
      local: [],
      traces: (row < 2 ? layers : []).flatMap((layer, index) =>
        AXES.map((column) => ({
          ...on,
          potential: { ...layer, kernel: kernels[row][column], density: 2 * index + column },
        })),
      ),
    }));
    const system = { complex: false, densities, constants: [], fields: [{ potentials: [] }], secondKind: true };
    const method = (await readChoice(registry, quadratures, quadrature)).create();
    const rule = method.assess({ layout, system, tolerance: 1e-11, poles: [], workspace }).start();
    const {
      position: [x, y],
      normal: [nx, ny],
      count,
    } = rule.nodes;
    // u = (y² + x, x² - y) with p = 2 (x + y), for a viscosity of 1.
    const velocity = [x.map((x, i) => y[i] ** 2 + x), x.map((x, i) => x ** 2 - y[i])];
    const traction = [
      x.map((x, i) => 2 * nx[i] + 2 * (x + y[i]) * (ny[i] - nx[i])),
      x.map((x, i) => -2 * ny[i] + 2 * (x + y[i]) * (nx[i] - ny[i])),
    ];
    const numbering = new Numbering(system, rule.nodes, false);
    const { matrix } = await assemble(await discretize(numbering, rule, context), context);
    const product = workspace.float64(4 * count);
    gemv(
      workspace,
      matrix,
      workspace.copy(numbering.vector([...velocity, ...traction].map((re) => ({ re })))),
      product,
    );
    const doubled = AXES.map((axis) => product.slice(axis * count, (axis + 1) * count).map((value) => 2 * value));
    expect(errorOf(doubled, velocity)).toBeLessThan(bound);
  },
);

// The static identities for the strip [-1, 1], which hold on the weighted end panels of lcn.
import { isRefusal, quadratures, quietContext, readChoice, readProblem, RUN, type Trace } from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { complex, Workspace, zeroMatrix } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import { describe, expect, test } from 'vitest';

const firstKind = (n: number, x: number): number => Math.cos(n * Math.acos(x));
/** √(1 - x²) U_n(x). */
const weightedSecondKind = (n: number, x: number): number => Math.sin((n + 1) * Math.acos(x));
const root = (x: number): number => Math.sqrt((1 - x) * (1 + x));

const IDENTITIES = {
  // ∫ log|x - t| T_n(t) / √(1 - t²) dt = -π log 2 or -π T_n(x) / n, and S has the kernel -log r / 2π.
  S: {
    density: (n: number, x: number) => firstKind(n, x) / root(x),
    image: (n: number, x: number) => (n === 0 ? Math.LN2 / 2 : firstKind(n, x) / (2 * n)),
  },
  // f.p. ∫ √(1 - t²) U_n(t) / (x - t)² dt = -π (n + 1) U_n(x), and D' has the kernel 1 / 2πr².
  "D'": {
    density: weightedSecondKind,
    image: (n: number, x: number) => (-(n + 1) * weightedSecondKind(n, x)) / (2 * root(x)),
  },
};

/** The largest relative error of the identity over all nodes, for n from 0 to 5. */
async function errorOf(layer: keyof typeof IDENTITIES, options: object): Promise<number> {
  const shape = { type: 'arc', x: 't', y: '0', range: [-1, 1] };
  const source = { equation: 'laplace', bodies: [{ shape, boundary: 'dirichlet' }] };
  const { problem, registry } = await readProblem(source, { plugins: standardPlugins });
  const kernel = problem.equation.kernel(2);
  if (isRefusal(kernel)) throw new Error(kernel.refused);
  const [plain, derived] = layer === 'S' ? [[complex(1)], []] : [[], [complex(1)]];
  const trace: Trace = {
    potential: { kernel, density: 0, single: plain, double: derived },
    value: plain,
    derivative: derived,
  };
  const scaling = [layer === 'S' ? 'flux' : 'value'] as const;
  const densities = [{ scaling, equationScaling: scaling, traces: [trace], local: [] }];
  const system = { complex: false, densities, constants: [], fields: [], secondKind: false };
  const workspace = Workspace.open({ threads: 1 });
  try {
    const quadrature = (await readChoice(registry, quadratures, { type: 'lcn', ...options })).create();
    const plan = quadrature.assess({ layout: problem.layout, system, tolerance: 1e-12, poles: [], workspace });
    if (isRefusal(plan)) throw new Error(plan.refused);
    const rule = plan.start();
    const {
      count,
      position: [x],
    } = rule.nodes;
    const matrix = zeroMatrix(workspace, count, count, false);
    rule.smooth.fill(trace, runsOfMatrix(matrix), matrix.data, false, workspace);
    const { runs, values } = await rule.near(trace, false, quietContext(workspace));
    for (let at = 0; at < runs.length; at += RUN) {
      const [target, first, length, offset] = runs.subarray(at);
      matrix.data.set(values.subarray(offset, offset + length), target * count + first);
    }
    const { density, image } = IDENTITIES[layer];
    const errors = [0, 1, 2, 3, 4, 5].map((n) => {
      const found = x.map((_, i) => x.reduce((sum, t, j) => sum + matrix.data[i * count + j] * density(n, t), 0));
      const exact = x.map((t) => image(n, t));
      return Math.max(...found.map((value, i) => Math.abs(value - exact[i]))) / Math.max(...exact.map(Math.abs));
    });
    return Math.max(...errors);
  } finally {
    workspace.release();
  }
}

describe.each([
  ['S', 1e-12],
  ["D'", 1e-9],
] as const)('%s of a Chebyshev mode', (layer, bound) => {
  test.each([2, 3, 8])('is exact to rounding on %i panels', async (panels) => {
    expect(await errorOf(layer, { order: 24, panels })).toBeLessThan(bound);
  });

  test('converges exponentially with the order', async () => {
    const errors = await Promise.all([8, 12, 16].map((order) => errorOf(layer, { order, panels: 2 })));
    expect(errors[1]).toBeLessThan(errors[0] / 100);
    expect(errors[2]).toBeLessThan(errors[1] / 100);
  });

  test('is missed without the edge condition', async () => {
    expect(await errorOf(layer, { order: 24, panels: 8, edgeCondition: false })).toBeGreaterThan(1e-4);
  });
});

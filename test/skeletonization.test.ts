import { type Entries, type Kernel, type LinearOperator, quietContext } from '@huygens/core';
import { helmholtz2d, laplace2d, yukawa2d } from '@huygens/kernels';
import { gaussLegendre, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import {
  approach,
  forecast,
  prepare,
  productOf,
  randomVectors,
  relativeError,
  seeded,
} from '../packages/solvers/test/harness.ts';
import { doubleLayer, layerOperator, type Node, starNodes, type Unknown } from './layer-matrices.ts';

let workspace: Workspace;
beforeEach(() => void (workspace = Workspace.open({ threads: 2 })));
afterEach(() => workspace.release());

const laplace = laplace2d();
const charge = { row: ({ weight }: Unknown) => weight, column: () => 1 };

/** The factors alone, with no refinement: the errors of a random solution, and the bytes that they take. */
async function factorsAlone(
  operator: LinearOperator,
  options: object,
  count = 1,
): Promise<{ error: number; residual: number; share: number }> {
  const exact = randomVectors(workspace, operator, count);
  const b = await productOf(workspace, operator, exact);
  const free = workspace.freeBytes;
  const solver = await prepare('skeletonization', { accuracy: 1e-10, ...options }, operator, quietContext(workspace));
  const share = (free - workspace.freeBytes) / (operator.size * (b.byteLength / count));
  const { x, residual, iterations } = await solver.solve(b, count, Infinity);
  expect(iterations).toBeUndefined();
  return { error: relativeError(x, exact), residual: residual!, share };
}

/** A square turned by half a radian about a corner far from the origin, with panels halved 60 times towards it. */
function gradedSquare(): Node[] {
  const { nodes, weights } = gaussLegendre(8);
  const turn = (x: number, y: number): number[] => [
    x * Math.cos(0.5) - y * Math.sin(0.5),
    x * Math.sin(0.5) + y * Math.cos(0.5),
  ];
  const graded = Array.from({ length: 60 }, (_, level) => [2 ** -(level + 1), 2 ** -level]);
  const even = Array.from({ length: 20 }, (_, panel) => [panel / 20, (panel + 1) / 20]);
  const side = (panels: number[][], place: (s: number) => number[], normal: number[]): Node[] =>
    panels.flatMap(([from, to]) =>
      Array.from(nodes, (node, i) => {
        const offset = place(from + ((to - from) * (1 + node)) / 2);
        const at = offset.map((x) => 3 + x);
        return {
          at,
          residue: offset.map((x, axis) => x - (at[axis] - 3)),
          normal,
          weight: ((to - from) * weights[i]) / 2,
          body: 0,
        };
      }),
    );
  return [
    ...side(graded, (s) => turn(s, 0), turn(0, -1)),
    ...side(graded, (s) => turn(0, s), turn(-1, 0)),
    ...side(even, (s) => turn(s, 1), turn(0, 1)),
    ...side(even, (s) => turn(1, s), turn(1, 0)),
  ];
}

function singleLayer(nodes: readonly Node[]): Unknown[] {
  return nodes.map((node) => ({
    ...node,
    charge: 1,
    value: 1,
    diagonal: (-node.weight * Math.log(node.weight / (2 * Math.PI))) / (2 * Math.PI),
  }));
}

function combined(nodes: readonly Node[], k: number): Unknown[] {
  return doubleLayer(nodes, 0.5).map((unknown) => ({ ...unknown, charge: { re: 0, im: -k } }));
}

function lattice(side: number, panels: number): Node[] {
  return Array.from({ length: side * side }, (_, body) =>
    starNodes(panels, { size: 0.3, depth: 0.1, centre: [body % side, Math.floor(body / side)], body }),
  ).flat();
}

test('an interior Dirichlet problem gives the harmonic function', async () => {
  const nodes = starNodes(120);
  const operator = layerOperator(workspace, laplace, doubleLayer(nodes, -0.5));
  const harmonic = ([x, y]: readonly number[]): number => Math.log(Math.hypot(x - 2, y - 1.5));
  const solver = await prepare('skeletonization', {}, operator, quietContext(workspace), 1e-11);
  const solution = await solver.solve(
    Float64Array.from(nodes, ({ at }) => harmonic(at)),
    1,
  );
  const value = nodes.reduce((sum, { at, normal, weight }, j) => {
    const [dx, dy] = [0.1 - at[0], 0.2 - at[1]];
    return sum + (solution.x[j] * weight * (dx * normal[0] + dy * normal[1])) / (2 * Math.PI * (dx * dx + dy * dy));
  }, 0);
  expect(solution.converged).toBe(true);
  expect(Math.abs(value - harmonic([0.1, 0.2]))).toBeLessThan(1e-11);
});

test.each([1e-4, 1e-8, 1e-12])('the error follows an accuracy of %d, in a fraction of the memory', async (accuracy) => {
  const { error, share } = await factorsAlone(
    layerOperator(workspace, laplace, doubleLayer(starNodes(120), -0.5)),
    { accuracy },
    5,
  );
  expect(error).toBeLessThan(accuracy);
  expect(error).toBeGreaterThan(1e-4 * accuracy);
  expect(share).toBeLessThan(0.2);
});

const SYSTEMS: Record<string, () => LinearOperator> = {
  'with no weights': () => layerOperator(workspace, laplace, doubleLayer(starNodes(80), -0.5), { unweighted: true }),
  'of the first kind': () => layerOperator(workspace, laplace, singleLayer(starNodes(80)), { border: [charge] }),
  'that is hypersingular': () =>
    layerOperator(
      workspace,
      laplace,
      starNodes(80).map((node) => ({ ...node, dipole: 1, derivative: 1, diagonal: -Math.PI / (6 * node.weight) })),
    ),
  'whose leading block is singular': () =>
    layerOperator(workspace, laplace, doubleLayer(starNodes(80), 0.5), { border: [charge] }),
  'of size 1e-9': () => layerOperator(workspace, laplace, doubleLayer(starNodes(80, { size: 1e-9 }), -0.5)),
  'of size 1e9': () => layerOperator(workspace, laplace, doubleLayer(starNodes(80, { size: 1e9 }), -0.5)),
  'graded into a corner': () => layerOperator(workspace, laplace, doubleLayer(gradedSquare(), -0.5)),
  'at low frequency': () => layerOperator(workspace, helmholtz2d(1e-3), combined(starNodes(80), 1)),
  'at 20 wavelengths': () => layerOperator(workspace, helmholtz2d(50), combined(starNodes(100), 50)),
  'that is strongly screened': () => layerOperator(workspace, yukawa2d(300), doubleLayer(starNodes(80), -0.5)),
  'with two unknowns at each point': () => {
    const pairs = doubleLayer(starNodes(50), 1).flatMap((unknown) => [
      { ...unknown, charge: 0, derivative: 0 },
      { ...unknown, charge: 1, dipole: 0, value: 0, derivative: 1e-2 },
    ]);
    return layerOperator(workspace, helmholtz2d(3), pairs);
  },
  'with distant couplings': () => {
    const couplings = Array.from({ length: 30 }, (_, i) => ({
      row: 41 * i,
      column: (41 * i + 600) % 1280,
      value: 0.2,
    }));
    return layerOperator(workspace, laplace, doubleLayer(starNodes(80), -0.5), { couplings });
  },
  'whose odd diagonal blocks are singular': () => {
    const line = Array.from({ length: 1200 }, (_, i) => ({
      at: [i, 0],
      normal: [1, 0],
      weight: 1,
      body: 0,
      dipole: 1,
      value: 1,
      diagonal: 0,
    }));
    return layerOperator(workspace, laplace, line);
  },
};

test.each(Object.keys(SYSTEMS))('a system %s is compressed and solved', async (name) => {
  const { residual, share } = await factorsAlone(SYSTEMS[name](), {}, name.length % 2 ? 1 : 4);
  expect(residual).toBeLessThan(1e-9);
  expect(share).toBeLessThan(0.4);
});

test('scattered, coincident and very few points are solved', async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 500 }),
    fc.nat(),
    fc.integer({ min: 2, max: 60 }),
    async (count, seed, leafSize) => {
      const random = seeded(seed);
      const unknowns = Array.from({ length: count }, (_, i) => ({
        at: i % 4 ? [random() ** 3, random() / 9] : [0.5, 0],
        normal: [1, 0],
        weight: 1 / count,
        body: 0,
        charge: 1,
        value: 1,
        diagonal: 1,
      }));
      expect((await factorsAlone(layerOperator(workspace, laplace, unknowns), { leafSize })).error).toBeLessThan(1e-9);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('options are obeyed: too few proxies lose accuracy', async () => {
  const operator = layerOperator(workspace, laplace, doubleLayer(starNodes(64), -0.5));
  const errorWith = async (options: object): Promise<number> =>
    (await factorsAlone(operator, { blocks: 16, ...options })).error;
  expect(await errorWith({ against: 'blocks', proxies: 3 })).toBeLessThan(1e-10);
  expect(await errorWith({ proxies: 50, proxyRatio: 1.25, levels: 1 })).toBeLessThan(1e-9);
  expect(await errorWith({ proxies: 3, proxyRatio: 1.1 })).toBeGreaterThan(1e-8);
  expect(await errorWith({ levels: 0, accuracy: 0.1 })).toBeLessThan(1e-14);
  const system = forecast({ offers: ['entries'] });
  await expect(approach({ type: 'skeletonization', proxyRatio: 0.8 }, system)).rejects.toThrow('does not clear');
  expect((await approach({ type: 'skeletonization', levels: 2 }, system)).settings).toEqual({ levels: 2 });
});

test('entries are asked for in proportion to the size', async () => {
  const [small, large] = await Promise.all(
    [250, 1000].map(async (panels) => {
      const operator = layerOperator(workspace, laplace, doubleLayer(starNodes(panels), -0.5));
      let asked = 0;
      const block: Entries['block'] = (rows, columns, out) => {
        asked += rows.length * columns.length;
        operator.entries.block(rows, columns, out);
      };
      await prepare(
        'skeletonization',
        {},
        { ...operator, entries: { ...operator.entries, block } },
        quietContext(workspace),
        1e-8,
      );
      return asked;
    }),
  );
  expect(large / small).toBeLessThan(4 ** 1.1);
});

test('a border row is read once for all boxes, and once at the top', async () => {
  const operator = layerOperator(workspace, laplace, doubleLayer(starNodes(80), 0.5), { border: [charge] });
  let reads = 0;
  const block: Entries['block'] = (rows, columns, out) => {
    if (rows.includes(operator.size - 1)) reads++;
    operator.entries.block(rows, columns, out);
  };
  await prepare(
    'skeletonization',
    {},
    { ...operator, entries: { ...operator.entries, block } },
    quietContext(workspace),
  );
  expect(reads).toBe(2);
});

test('coarse factors are refined to the tolerance, and an unreachable one is reported', async () => {
  const operator = layerOperator(workspace, helmholtz2d(5), combined(starNodes(60), 5));
  const solver = await prepare('skeletonization', { accuracy: 1e-3 }, operator, quietContext(workspace), 1e-12);
  const b = randomVectors(workspace, operator, 3).fill(0, 0, 2 * operator.size);
  const solution = await solver.solve(b, 3);
  expect(solution.converged).toBe(true);
  expect(solution.iterations).toBeLessThan(7);
  expect(relativeError(await productOf(workspace, operator, solution.x), b)).toBeLessThan(1e-12);
  expect(await solver.solve(b, 3, 1e-20)).toMatchObject({
    converged: false,
    reason: expect.stringContaining('rounding'),
  });
});

test('a singular system does not converge, and x is finite', async () => {
  const operator = layerOperator(workspace, laplace, doubleLayer(starNodes(60), 0.5));
  const solver = await prepare('skeletonization', {}, operator, quietContext(workspace));
  const solution = await solver.solve(new Float64Array(operator.size).fill(1), 1);
  expect(solution).toMatchObject({ converged: false, reason: expect.stringContaining('singular') });
  expect(solution.x.every(Number.isFinite)).toBe(true);
});

test('memory beyond 2 GB serves as well', async () => {
  workspace.float64(2 ** 28);
  const { error } = await factorsAlone(layerOperator(workspace, helmholtz2d(5), combined(starNodes(50), 5)), {}, 4);
  expect(error).toBeLessThan(1e-9);
});

test('in space the proxies lie on spheres', async () => {
  const fill: Kernel['fill'] = ({ targets, sources, out }) => {
    const [[x, y, z], [u, v, w]] = [targets.position, sources.position];
    for (let i = 0; i < targets.count; i++) {
      for (let j = 0; j < sources.count; j++) {
        const distance = Math.sqrt((x[i] - u[j]) ** 2 + (y[i] - v[j]) ** 2 + (z[i] - w[j]) ** 2);
        out[i * sources.count + j] = distance && sources.charge!.re[j] / distance;
      }
    }
  };
  const helix = Array.from({ length: 1500 }, (_, i) => ({
    at: [Math.cos(i / 100), Math.sin(i / 100), i / 300],
    normal: [0, 0, 1],
    weight: 1e-3,
    body: 0,
    charge: 1,
    value: 1,
    diagonal: 1,
  }));
  const { error, share } = await factorsAlone(layerOperator(workspace, { ...laplace, dimension: 3, fill }, helix), {
    accuracy: 1e-4,
  });
  expect(error).toBeLessThan(1e-4);
  expect(share).toBeLessThan(0.2);
});

test('cancelling stops the factoring', async () => {
  const operator = layerOperator(workspace, laplace, doubleLayer(starNodes(80), -0.5));
  const checkpoint = async (_: string, fraction = 0): Promise<void> => {
    if (fraction > 0.3) throw new Error(`cancelled at ${fraction.toFixed(2)}`);
  };
  await expect(prepare('skeletonization', {}, operator, { ...quietContext(workspace), checkpoint })).rejects.toThrow(
    'cancelled at 0.3',
  );
});

async function stepsWith(preconditioner: unknown, operator: LinearOperator): Promise<number> {
  const solver = await prepare('gmres', { preconditioner }, operator, quietContext(workspace));
  const { converged, iterations } = await solver.solve(randomVectors(workspace, operator), 1);
  expect(converged).toBe(true);
  return iterations!;
}

test('preconditioners cut the steps among many bodies', async () => {
  const operator = layerOperator(workspace, helmholtz2d(4), singleLayer(lattice(3, 10)));
  const plain = await stepsWith('none', operator);
  const dense = await stepsWith('block', operator);
  expect(dense).toBeLessThan(plain / 3);
  expect(await stepsWith('skeletonization', operator)).toBeLessThan(8);
});

test.each([0, 1000])(
  'block inverts a singular body with its own border equation (largestDense: %i)',
  async (largestDense) => {
    const nodes = [0, 1].flatMap((body) => starNodes(50, { centre: [1e3 * body, 0], body }));
    const border = [0, 1].map((own) => ({
      row: ({ weight, body }: Unknown) => (body === own ? weight : 0),
      column: ({ body }: Unknown) => Number(body === own),
    }));
    const operator = layerOperator(workspace, laplace, doubleLayer(nodes, 0.5), { border });
    expect(await stepsWith({ type: 'block', largestDense }, operator)).toBeLessThan(6);
  },
);

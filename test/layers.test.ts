// Electrostatics in plane layers: the Green's function, the cuts of surfaces, and bodies among layers.
import {
  constantValues,
  type InputError,
  type Kernel,
  pointsFrom,
  type ProblemInput,
  readProblem,
  type Result,
} from '@huygens/core';
import { gaussLegendre, Workspace } from '@huygens/numerics';
import { check, solve, standardPlugins, sweep } from '@huygens/standard';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { layeredKernel } from '../packages/kernels/src/layered/kernel.ts';

type Vector = readonly number[];

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const moved = (at: Vector, along: Vector, step: number): Vector => at.map((x, axis) => x + step * along[axis]);
const charge = (...at: number[]): object => ({ type: 'point-source', at, amplitude: 4 * Math.PI });
const run = (problem: object): Promise<Result> => solve(problem as ProblemInput, { threads: 1 });
const column = (result: Result, table = 'points', key = 'value'): number[] =>
  (result[table] as Record<string, number>[]).map((row) => row[key]);

function expectClose(found: Vector, wanted: Vector, tolerance: number): void {
  const size = Math.max(...wanted.map(Math.abs));
  expect(Math.max(...wanted.map((value, index) => Math.abs(found[index] - value))) / size).toBeLessThan(tolerance);
}

/** The kernel, differentiated along the directions that are given. */
function entry(kernel: Kernel, x: Vector, y: Vector, alongX?: Vector, alongY?: Vector): number {
  const side = (at: Vector, along?: Vector) => ({ ...pointsFrom([at]), normal: along && pointsFrom([along]).position });
  const [one, out] = [constantValues(1, 1), workspace.float64(1)];
  const targets = { ...side(x, alongX), [alongX ? 'derivative' : 'value']: one };
  const sources = { ...side(y, alongY), [alongY ? 'dipole' : 'charge']: one };
  kernel.fill({ targets, sources, runs: Int32Array.of(0, 0, 1, 0, 0), out, complex: false }, workspace);
  return out[0];
}

describe("the Green's function", () => {
  const between = (low: number, high: number) =>
    fc.integer({ min: 0, max: 1000 }).map((n) => low + ((high - low) * n) / 1000);
  const layer = fc.record({
    thickness: between(-3, 0.3).map((power) => 10 ** power),
    epsilon: between(-1, 3).map((power) => 10 ** power),
    lambda: fc.oneof(fc.constant(0), between(0.01, 1.5)),
  });
  const cases = fc.tuple(
    fc.array(layer, { minLength: 2, maxLength: 5 }),
    between(0.3, 2),
    between(-0.5, 1.5),
    between(-0.5, 1.5),
  );

  test('is symmetric, meets the interface conditions and solves its equation, in any stack', () => {
    const property = fc.property(cases, ([layers, rho, first, second]) => {
      let top = 0;
      const levels = layers.slice(1).map(({ thickness }) => (top += thickness));
      const [epsilon, lambda] = (['epsilon', 'lambda'] as const).map((name) => layers.map((own) => own[name]));
      const kernel = layeredKernel({ levels, epsilon, lambda }, 0, 1e-8);
      const [x, y] = [
        [0.6 * rho, 0.8 * rho, first * top + 1.37e-4],
        [0, 0, second * top + 1.37e-4],
      ];
      const [i, j] = [x, y].map((at) => levels.filter((level) => at[2] >= level).length);
      const size = epsilon[j] / Math.min(...epsilon) / rho;
      const expectSmall = (value: number, share: number) => expect(Math.abs(value) / size).toBeLessThan(share);
      expectSmall(entry(kernel, x, y) - (epsilon[j] / epsilon[i]) * entry(kernel, y, x), 1e-10);
      levels.forEach((level, below) => {
        const [under, over] = [-1e-15, 0].map((step) => [x[0], x[1], level + step]);
        const jump = (along?: Vector, ratio = 1) =>
          entry(kernel, under, y, along, Z) * ratio - entry(kernel, over, y, along, Z);
        const ratio = epsilon[below] / epsilon[below + 1];
        expectSmall(jump(), 1e-6);
        expectSmall(jump(Z, ratio) / Math.max(1, ratio), 1e-4);
      });
      const step = 1e-5;
      const change = (value: (sign: number) => number) => (value(1) - value(-1)) / (2 * step);
      const bends = [X, Y, Z].map((axis) => change((sign) => entry(kernel, moved(x, axis, sign * step), y, axis)));
      expectSmall(bends[0] + bends[1] + bends[2] - lambda[i] ** 2 * entry(kernel, x, y), 1e-4);
      const [n, m] = [
        [0.48, 0.6, 0.64],
        [-0.8, 0, 0.6],
      ];
      expectSmall(change((sign) => entry(kernel, moved(x, n, sign * step), y)) - entry(kernel, x, y, n), 1e-5);
      expectSmall(change((sign) => entry(kernel, x, moved(y, m, sign * step), n)) - entry(kernel, x, y, n, m), 1e-4);
    });
    fc.assert(property, { seed: 11, numRuns: 25 });
  });

  test.each([1e-9, 1, 1e9])('is the series of images in a slab of thickness %d, at any distance', (unit) => {
    const kernel = layeredKernel({ levels: [0, unit], epsilon: [10, 2, 30], lambda: [0, 0, 0] }, 0, 0);
    const [low, high, z, source] = [-8 / 12, -28 / 32, 1e-6, 0.7];
    for (const rho of [0, 0.5, 40, 1e4]) {
      const pole = (height: number) => 1 / (4 * Math.PI * Math.hypot(rho, height));
      let sum = pole(z - source);
      for (let n = 0; n < 100; n++) {
        const echoes = pole(2 * n + 2 + z - source) + pole(2 * n + 2 - z + source);
        sum +=
          (low * high) ** n *
          (low * pole(2 * n + z + source) + high * pole(2 * n + 2 - z - source) + low * high * echoes);
      }
      expectClose([unit * entry(kernel, [rho * unit, 0, z * unit], [0, 0, source * unit])], [sum], 1e-10);
    }
  });

  test('has the closed form on an interface across which only λ changes', () => {
    const kernel = layeredKernel({ levels: [0], epsilon: [1, 1], lambda: [0, 2] }, 0, 0);
    for (const rho of [1e-3, 0.3, 5, 300]) {
      const exact = (-Math.expm1(-2 * rho) - 2 * rho * Math.exp(-2 * rho)) / (8 * Math.PI * rho ** 3);
      expectClose([entry(kernel, [rho, 0, 0], [0, 0, 0])], [exact], 1e-9);
    }
  });
});

test('surfaces are cut exactly along the interfaces', async () => {
  const { nodes, weights } = gaussLegendre(14);
  const places = Array.from(nodes, (x) => (1 + x) / 2);
  const [u, v] = [places.flatMap((s) => places.map(() => s)), places.flatMap(() => places)].map((list) =>
    Float64Array.from(list),
  );
  const height = fc.oneof(
    fc.constantFrom(0, Math.SQRT1_2, 1 / Math.sqrt(3)),
    fc.integer({ min: -999, max: 999 }).map((n) => n / 1000),
  );
  const property = fc.asyncProperty(
    fc.uniqueArray(height, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(0, 0.4),
    async (given, angle) => {
      const levels = given.toSorted((a, b) => a - b);
      const layers = [...levels.map((below, index) => ({ below, epsilon: index + 2 })), { epsilon: 1 }];
      const shape = { type: 'sphere', rotate: { axis: [1, 2, 0], angle } };
      const input = { equation: { type: 'laplace', layers }, bodies: [{ shape, boundary: 'dirichlet' }] };
      const { problem } = await readProblem(input as ProblemInput, { plugins: standardPlugins });
      const ends = [-1, ...levels, 1];
      expect(problem.layout.faces).toHaveLength(layers.length);
      for (const face of problem.layout.faces!) {
        let area = 0;
        for (const { position, du, dv } of face.patches!().map((patch) => patch.sample(u, v)))
          for (let at = 0; at < u.length; at++)
            for (const [k, i, j] of [
              [0, 1, 2],
              [1, 2, 0],
              [2, 0, 1],
            ])
              area +=
                (position[k][at] *
                  (du[i][at] * dv[j][at] - du[j][at] * dv[i][at]) *
                  weights[at % 14] *
                  weights[Math.floor(at / 14)]) /
                4;
        const above = ends.findIndex((end) => end > face.stratum!.height);
        expect(area).toBeCloseTo(2 * Math.PI * (ends[above] - ends[above - 1]), 6);
      }
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 10 });
});

test('a mesh of triangles is cut as well, and keeps the field of a charge inside it', async () => {
  const corners = ['1 0 0.1', '0 1 -0.1', '-1 0 0', '0 -1 0.3', '0 0 1.2', '0.1 0 -1'].map((corner) => `v ${corner}`);
  const faces = [1, 2, 3, 4].flatMap((i) => [`f ${i} ${(i % 4) + 1} 5`, `f ${(i % 4) + 1} ${i} 6`]);
  const host = { readFile: () => new TextEncoder().encode([...corners, ...faces].join('\n')) };
  const value = '1 / sqrt(x^2 + y^2 + z^2)';
  const problem = {
    equation: { type: 'laplace', layers: [{ below: 0, epsilon: 2 }, { epsilon: 10 }] },
    bodies: [{ shape: { type: 'mesh', file: 'solid.obj' }, boundary: { type: 'dirichlet', value } }],
    tolerance: 1e-2,
    outputs: {
      points: [
        [2, 0, 0],
        [0, 3, -4],
      ],
    },
  };
  expectClose(column(await solve(problem as ProblemInput, { host, threads: 1 })), [0.5, 0.2], 2e-3);
});

describe('bodies among layers', () => {
  const HALVES = { type: 'laplace', layers: [{ below: 0, epsilon: 2 }, { epsilon: 10 }] };
  const IMAGE = 8 / 12;
  const POINTS = [
    [2, 0, 0.5],
    [0, 1, -1.5],
    [1.5, 0, 0],
  ];

  test('a body with the layers of the background is invisible', async () => {
    const layers = [
      { below: 0, epsilon: 5, lambda: 1 },
      { below: 2, epsilon: 1 },
      { epsilon: 20, lambda: 0.3 },
    ];
    const problem = {
      equation: { type: 'yukawa', layers },
      incident: charge(0, 0.1, 0.5),
      tolerance: 1e-2,
      outputs: { points: POINTS },
    };
    const bodies = [{ shape: { type: 'sphere', center: [0, 0, 0.3] }, material: {} }];
    expectClose(column(await run({ ...problem, bodies })), column(await run(problem)), 1e-3);
  });

  test.each(['second-kind', 'first-kind'])(
    'a sphere that an interface halves has an image, by %s',
    async (formulation) => {
      const source = [1.5, 0, 1.5];
      const outside = (at: Vector, pole: Vector): number => {
        const [r, s] = [Math.hypot(...at), Math.hypot(...pole)];
        const cosine = at.reduce((sum, x, axis) => sum + x * pole[axis], 0) / (r * s);
        let sum = 0;
        for (let n = 1, before = 1, now = cosine; n < 40; n++) {
          sum -= (((2 * n) / (4 * n + 1)) * now) / (r * s) ** (n + 1);
          [before, now] = [now, ((2 * n + 1) * cosine * now - n * before) / (n + 1)];
        }
        return sum;
      };
      const exact = POINTS.map(
        (at) => (outside(at, source) + IMAGE * outside(at, at[2] < 0 ? source : [1.5, 0, -1.5])) / 10,
      );
      const bodies = [{ shape: 'sphere', material: { layers: [{ below: 0, epsilon: 6 }, { epsilon: 30 }] } }];
      const method = { formulation, quadrature: { type: 'lcn', order: 3, panels: 2 } };
      const result = await run({
        equation: HALVES,
        bodies,
        incident: charge(...source),
        method,
        outputs: { points: POINTS },
      });
      expectClose(column(result, 'points', 'scattered'), exact, 3e-3);
    },
  );

  test('the two kinds agree on a sphere that touches an interface', async () => {
    const bodies = [{ shape: { type: 'sphere', center: [0, 0, 1] }, material: { epsilon: 1 } }];
    const problem = {
      equation: HALVES,
      bodies,
      incident: charge(0, 0, 4),
      tolerance: 1e-2,
      outputs: { points: POINTS },
    };
    const [first, second] = [
      await run({ ...problem, method: { formulation: 'first-kind' } }),
      await run({ ...problem, method: { formulation: 'second-kind' } }),
    ];
    expect([first.converged, second.converged]).toEqual([true, true]);
    expectClose(column(first, 'points', 'scattered'), column(second, 'points', 'scattered'), 1e-2);
  });

  const [direct, mirrored] = ['z - 0.4', 'abs(z) + 0.4'].map((height) => `sqrt(x^2 + y^2 + (${height})^2)`);
  const CONDITIONS = {
    dirichlet: `1 / ${direct} + ${IMAGE} / ${mirrored}`,
    neumann: `-(x*nx + y*ny + (z - 0.4)*nz) / ${direct}^3 - ${IMAGE} * (x*nx + y*ny + (abs(z) + 0.4) * sign(z - 1e-9) * nz) / ${mirrored}^3`,
  };
  test.each([
    ['dirichlet', 'crosses', { type: 'sphere', center: [0, 0, 0.3] }, 0.3],
    ['neumann', 'stands on', { type: 'box', min: [-0.5, -0.5, 0], max: [0.5, 0.5, 1] }, undefined],
  ] as const)('a %s body that %s an interface has the field of a charge inside it', async (type, _, shape, centre) => {
    const bodies = [{ shape, boundary: { type, value: CONDITIONS[type] } }];
    const result = await run({ equation: HALVES, bodies, tolerance: 1e-2, outputs: { points: POINTS, loads: true } });
    expectClose(
      column(result),
      POINTS.map(([x, y, z]) => 1 / Math.hypot(x, y, z - 0.4) + IMAGE / Math.hypot(x, y, Math.abs(z) + 0.4)),
      1e-3,
    );
    // The solid angle of the section in the interface tells how much of the flux leaves below it.
    const angle = centre ? 2 * Math.PI * (1 - 0.4 / Math.sqrt(1.16 - centre ** 2)) : 4 * Math.asin(0.25 / 0.41);
    expectClose(column(result, 'bodies', 'flux'), [-4 * Math.PI - 2 * IMAGE * angle], 2e-3);
  });
});

describe('self-energies', () => {
  const bodies = [{ shape: 'sphere', boundary: { type: 'dirichlet', value: 5 } }];
  const ofImage = (distance: number): number => -0.5 / (distance ** 2 - 1);

  test('each charge is alone, whatever else drives the field', async () => {
    const incident = [charge(0, 0, 2), { ...charge(3, 0, 0), amplitude: -8 * Math.PI }];
    const result = await run({
      equation: 'laplace',
      bodies,
      incident,
      tolerance: 1e-3,
      method: { solver: 'gmres' },
      outputs: { selfEnergy: true },
    });
    expectClose(column(result, 'selfEnergy'), [ofImage(2), 4 * ofImage(3)], 1e-3);
  });

  test('a sweep keeps its factorization, until a charge comes too near for its nodes', async () => {
    const values = [2.5, 2.6, 3, 1.1];
    const problem = {
      equation: 'laplace',
      bodies: [{ shape: 'sphere', boundary: 'dirichlet' }],
      incident: { ...charge(), at: [0, 0, 'height'] },
    };
    const swept = {
      ...problem,
      sweep: { parameter: 'height', values },
      tolerance: 1e-2,
      outputs: { selfEnergy: true },
    };
    const results = (await sweep(swept as ProblemInput, { threads: 1 })).sweep.map(({ result }) => result!);
    expect(results.map(({ reused }) => Boolean(reused))).toEqual([false, true, true, false]);
    results.forEach((result, index) => expectClose(column(result, 'selfEnergy'), [ofImage(values[index])], 1e-2));
  });

  test('it is finite on an interface across which only λ changes', async () => {
    const equation = { type: 'yukawa', layers: [{ below: 1, lambda: 0 }, { lambda: 2 }] };
    const result = await run({ equation, incident: charge(0, 0, 1), outputs: { selfEnergy: true } });
    expectClose(column(result, 'selfEnergy'), [1 / 3], 1e-10);
  });

  test('layers alone give that of the image', async () => {
    const equation = { type: 'laplace', layers: [{ below: 0, epsilon: 80 }, { epsilon: 2 }] };
    const result = await run({ equation, incident: charge(5, 5, 3), tolerance: 1e-10, outputs: { selfEnergy: true } });
    expectClose(column(result, 'selfEnergy'), [-78 / 82 / (2 * 2 * 6)], 1e-14);
  });
});

describe('the mouths of a channel', () => {
  const bath = { epsilon: 80, lambda: 0.1 };
  const channel = (shape: object, rest: object): object => ({
    equation: { type: 'yukawa', layers: [{ below: 0, ...bath }, { below: 12, epsilon: 2 }, bath] },
    bodies: [{ shape, material: { epsilon: 80, lambda: 0 } }],
    tolerance: 3e-2,
    outputs: { selfEnergy: true },
    ...rest,
  });
  const cylinder = { type: 'cylinder', from: [0, 0, 12], to: [0, 0, 0], radius: 4 };

  test('charges in and near an end have the energies of axisymmetric finite elements', async () => {
    const result = await run(channel(cylinder, { incident: [charge(0, 0, 0), charge(0, 0, -1)] }));
    expectClose(column(result, 'selfEnergy'), [6.0445e-4, 7.8719e-4], 3e-3);
  });

  test('a lengthened channel keeps its profile, and the media in and round it', async () => {
    const cone = { ...cylinder, type: 'revolution', radius: '4 - 2 * t' };
    const input = channel(cone, { incident: [charge(0, 0, 0), charge(1, 0, 12)] });
    const { layout } = (await readProblem(input as ProblemInput, { plugins: standardPlugins })).problem;
    const points = [-2.1, -1.9, 6, 15.9, 16.1].flatMap((z) => [1.9, 2.9, 3.9].map((x) => [x, 0, z]));
    expect([...layout.locate(pointsFrom(points))].join('')).toBe('000100110111000');
    expect(layout.regions[1].equation.layers).toMatchObject({ levels: [0, 12], lambda: [0.1, 0, 0.1] });
  });
});

test('a shape of revolution carries the flux of a charge inside it', async () => {
  const shape = {
    type: 'revolution',
    from: [0, 0, -1],
    to: [0, 0.2, 1],
    radius: '0.8 + 0.1 * t + 0.1 * cos(2 * pi * t)',
  };
  const bodies = [{ shape, boundary: { type: 'dirichlet', value: '1 / sqrt(x^2 + y^2 + z^2)' } }];
  const result = await run({
    equation: 'laplace',
    bodies,
    tolerance: 1e-2,
    outputs: {
      points: [
        [0.8, 0, 0],
        [0.7, 0, 0],
      ],
      loads: true,
    },
  });
  expect(column(result)).toEqual([expect.closeTo(1.25, 2), null]);
  expectClose(column(result, 'bodies', 'flux'), [-4 * Math.PI], 1e-3);
});

const TWO = [{ below: 0, epsilon: 2 }, { lambda: 1 }];
test.each([
  [/not above its start/, { equation: { type: 'yukawa', layers: [{ below: 1 }, { below: 0 }, {}] } }],
  [/needs "below"/, { equation: { type: 'yukawa', layers: [{}, {}] } }],
  [/has no "below"/, { equation: { type: 'yukawa', layers: [{ below: 1 }] } }],
  [/Both layers and lambda/, { equation: { type: 'yukawa', lambda: 1, layers: TWO } }],
  [/in 2D/, { bodies: [{ shape: 'circle', boundary: 'dirichlet' }], incident: undefined }],
  [/no shapes and no sources/, { bodies: [], incident: undefined }],
  [/no multipole expansions/, { method: { evaluator: 'fmm' } }],
  [
    /fem cannot be used/,
    {
      method: { discretization: 'fem' },
      bodies: [],
      domain: { shape: { type: 'box', min: [-3, -3, -3], max: [3, 3, 3] }, boundary: 'dirichlet' },
    },
  ],
  [/lies on a boundary/, { bodies: [{ shape: { type: 'box', min: [0, 0, 1], max: [1, 1, 2] }, material: {} }] }],
  [/positive number/, { bodies: [{ shape: 'sphere', material: { epsilon: 'x^2 + 1' } }] }],
])('it is refused: %s', async (message, change) => {
  const problem = {
    equation: { type: 'yukawa', layers: TWO },
    bodies: [{ shape: 'sphere', boundary: 'dirichlet' }],
    incident: charge(0, 0, 2),
  };
  const error = (await check({ ...problem, ...change } as ProblemInput).catch(
    (thrown: unknown) => thrown,
  )) as InputError;
  expect(error).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

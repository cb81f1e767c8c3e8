// The volume integral equation, through `solve`.
import type { ProblemInput, Result } from '@huygens/core';
import { complex, type Complex, over, plus, times } from '@huygens/numerics';
import { check, openSolution, solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { mie, vectorError } from '../validation/mie.ts';

type Vectors = Complex[][];

const DIRECTIONS = [
  [0, 0, 1],
  [0, 0, -1],
  [0.48, 0.64, 0.6],
];
const WAVE = { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] };
const FAR = { farField: { directions: DIRECTIONS } };

const box = (min: number[], max: number[], epsilon: unknown): object => ({
  shape: { type: 'box', min, max },
  material: { epsilon },
});
const cube = (epsilon: unknown): object => box([-1, -1, -1], [1, 1, 1], epsilon);
const ball = (epsilon: unknown, shape = {}): object => ({ shape: { type: 'sphere', ...shape }, material: { epsilon } });
const volume = (options = {}, rest = {}): object => ({
  method: { discretization: { type: 'volume', ...options }, ...rest },
});
const posed = (bodies: object[], changes: object = {}): ProblemInput =>
  ({
    equation: { type: 'maxwell', k: 1 },
    bodies,
    incident: WAVE,
    outputs: FAR,
    ...volume(),
    ...changes,
  }) as ProblemInput;
const far = ({ farField }: Result): Vectors =>
  (farField as unknown as { value: Complex[] }[]).map(({ value }) => value);
const atPoints = ({ points }: Result, key = 'value'): Vectors =>
  (points as unknown as Record<string, Complex[]>[]).map((point) => point[key]);

describe('against exact solutions', () => {
  test('a metal sphere in water, nanometres across, has the fields of the Mie series in, on and round it', async () => {
    const [k, radius, center] = [2e8, 1e-9, [3e-8, 0, -1e-8]];
    const places = [
      [0, 0, 0],
      [0.3, 0.4, 0.5],
      [0.6, 0, 0.8],
      [0.7, 0.5, 0.52],
      [4, 1, 2],
    ];
    const points = places.map((at) => at.map((x, axis) => center[axis] + radius * x));
    const equation = { type: 'maxwell', k, epsilon: 1.77 };
    const outputs = { ...FAR, points, crossSections: true };
    const result = await solve(posed([ball('-6 + 0.5i', { radius, center })], { equation, outputs, tolerance: 1e-3 }));
    const exact = mie({ k, center, background: { epsilon: 1.77 }, layers: [{ radius, epsilon: complex(-6, 0.5) }] });
    expect(result.converged).toBe(true);
    for (const key of ['value', 'magnetic'] as const)
      expect(
        vectorError(
          atPoints(result, key),
          points.map((at) => exact.at(at)[key]),
        ),
      ).toBeLessThan(1e-4);
    expect(vectorError(far(result), DIRECTIONS.map(exact.farField))).toBeLessThan(1e-4);
    expect((result.crossSections as { absorption: number }).absorption / exact.crossSections.absorption).toBeCloseTo(
      1,
      4,
    );
  });

  test('a small spheroid, turned and mirrored, has the uniform field of its depolarization factors', async () => {
    const eccentricity = Math.sqrt(1 - 0.25 ** 2);
    const along = (0.25 / eccentricity) ** 2 * (Math.atanh(eccentricity) / eccentricity - 1);
    const shape = { type: 'ellipsoid', axes: [1, 0.25, 0.25], scale: [-1, 1, 1], rotate: '30 deg' };
    const changes = {
      equation: { type: 'maxwell', k: 1e-7 },
      outputs: { points: [[0.3, 0.2, 0.1]] },
      ...volume({ order: 2 }),
    };
    const result = await solve(posed([{ shape, material: { epsilon: '7 + i' } }], changes));
    const [c, s] = [Math.sqrt(3) / 2, 0.5];
    const [major, minor] = [along, (1 - along) / 2].map((factor) => over(1, plus(1, times(complex(6, 1), factor))));
    const exact = [plus(times(c * c, major), times(s * s, minor)), plus(times(c * s, major), times(-c * s, minor)), 0];
    expect(vectorError(atPoints(result), [exact])).toBeLessThan(1e-5);
  });

  test("Luneburg's lens is the limit of spheres of many layers, and is given to the volume equation unasked", async () => {
    const [coarse, fine] = [20, 40].map((count) => {
      const layers = Array.from({ length: count }, (_, i) => ({
        radius: (i + 1) / count,
        epsilon: 2 - ((i + 0.5) / count) ** 2,
      }));
      return DIRECTIONS.map(mie({ k: 1, layers }).farField);
    });
    const limit = fine.map((row, i) => row.map((value, k) => plus(times(4 / 3, value), times(-1 / 3, coarse[i][k]))));
    const result = await solve(posed([ball('2 - x^2 - y^2 - z^2')], { method: {} }));
    expect(result).toMatchObject({ converged: true, method: { discretization: { type: 'volume' } } });
    expect(vectorError(far(result), limit)).toBeLessThan(1e-5);
  });

  test('a slanted cylinder and a box that nearly touch keep the optical theorem', async () => {
    const shape = { type: 'cylinder', from: [0, 0, 0], to: [0.6, 0, 0.6], radius: 0.3, scale: [1, 1, 1.5] };
    const bodies = [{ shape, material: { epsilon: '2 + 0.3i * (1 + z)' } }, box([0, 0.31, 0], [0.6, 0.9, 0.8], 3)];
    const result = await solve(posed(bodies, { outputs: { ...FAR, crossSections: true }, ...volume({ order: 3 }) }));
    const { extinction } = result.crossSections as { extinction: number };
    expect(Math.abs((4 * Math.PI * far(result)[0][0].im) / extinction - 1)).toBeLessThan(result.errorEstimate!);
    expect(result.errorEstimate).toBeLessThan(1e-2);
  });
});

describe('cells', () => {
  const points = [
    [0.3, 0.4, 0.5],
    [1.3, 0.2, 0.3],
  ];
  const outputs = { ...FAR, points };

  test('one cube equals the same cube cut in eight, and eight cubes that touch', async () => {
    const corners = Array.from({ length: 8 }, (_, bits) => [0, 1, 2].map((k) => ((bits >> k) & 1) - 1));
    const eight = corners.map((min) =>
      box(
        min,
        min.map((low) => low + 1),
        2,
      ),
    );
    const whole = await solve(posed([cube(2)], { outputs, ...volume({ order: 7 }) }));
    const cut = await solve(posed([cube(2)], { outputs, ...volume({ order: 4, cells: 2 }) }));
    const touching = await solve(posed(eight, { outputs, ...volume({ order: 4 }) }));
    expect(vectorError(far(cut), far(whole))).toBeLessThan(1e-4);
    expect(vectorError(atPoints(cut), atPoints(whole))).toBeLessThan(1e-3);
    expect(vectorError([...far(touching), ...atPoints(touching)], [...far(cut), ...atPoints(cut)])).toBeLessThan(1e-9);
  });

  test('a jump is the same as a formula, as two boxes and as one box in another', async () => {
    const upper = box([-1, -1, 0.2], [1, 1, 1], 3);
    const ways = [[cube('z > 0.2 ? 3 : 2')], [box([-1, -1, -1], [1, 1, 0.2], 2), upper], [cube(2), upper]];
    const results: Vectors[] = [];
    for (const bodies of ways) {
      const result = await solve(posed(bodies, { outputs, ...volume({ order: 2 }) }));
      results.push([...far(result), ...atPoints(result)]);
    }
    for (const other of results.slice(1)) expect(vectorError(other, results[0])).toBeLessThan(1e-6);
  });

  test('the estimate covers the error of a cube, and the method repeats the run', async () => {
    const result = await solve(posed([cube(4)], { tolerance: 1e-3 }));
    const finer = await solve(posed([cube(4)], { tolerance: 1e-4 }));
    expect(vectorError(far(result), far(finer))).toBeLessThan(result.errorEstimate!);
    const again = await solve(posed([cube(4)], { tolerance: 1e-3, method: result.method }));
    expect(again).toMatchObject({ converged: true, unknowns: result.unknowns });
    expect(vectorError(far(again), far(result))).toBeLessThan(1e-4);
  });

  test('a peak of the permittivity that lies between the nodes is not passed over', async () => {
    const peak = '2 + 30 * exp(-150 * ((x - 0.27)^2 + (y - 0.27)^2 + (z - 0.27)^2))';
    const result = await solve(
      posed([cube(peak)], { tolerance: 1e-2, equation: { type: 'maxwell', k: 0.1 }, ...volume({ order: 3 }) }),
    );
    expect(result).toMatchObject({ converged: false, unknowns: 81 });
  });
});

describe('solvers and sums', () => {
  test('the FMM with gmres and bicgstab agrees with the stored matrix', async () => {
    const bodies = Array.from({ length: 12 }, (_, i) => {
      const translate = [i % 6, Math.floor(i / 6), 0.1 * Math.sin(i)].map((at) => 0.8 * at);
      const shape =
        i % 2 ? { type: 'sphere', radius: 0.3 } : { type: 'box', min: [-0.2, -0.2, -0.2], max: [0.2, 0.2, 0.3] };
      return { shape: { ...shape, rotate: [0, 0.1 * i, 0], translate }, material: { epsilon: 4 } };
    });
    const by = async (evaluator: string, solver: string): Promise<Vectors> =>
      far(await solve(posed(bodies, volume({ order: 2 }, { evaluator, solver }))));
    const stored = await by('dense', 'lu');
    for (const solver of ['gmres', 'bicgstab']) expect(vectorError(await by('fmm', solver), stored)).toBeLessThan(2e-5);
  });

  test('a series of incident fields shares its operators', async () => {
    const solution = await openSolution(posed([ball(2)], { tolerance: 1e-3 }), { rightHandSides: 3 });
    const placement = { direction: [1, 0, 0], polarization: [0, 1, 0] };
    const result = await solution.solveWith({ incident: { ...WAVE, ...placement } });
    await solution.dispose();
    const exact = mie({ k: 1, layers: [{ radius: 1, epsilon: 2 }], ...placement });
    expect(result.reused).toBe(true);
    expect(vectorError(far(result), DIRECTIONS.map(exact.farField))).toBeLessThan(1e-4);
  });
});

describe('what it cannot take', () => {
  test.each([
    [[{ shape: 'sphere', boundary: 'conductor' }], {}, /conductor/],
    [[{ shape: 'sphere', material: { mu: 2 } }], {}, /mu in bodies\[0\]/],
    [[{ shape: { type: 'torus', radii: [2, 1] }, material: { epsilon: 2 } }], {}, /no box, cylinder/],
    [[ball(2), ball(3, { radius: 0.5 })], {}, /bodies\[1\] lies inside bodies\[0\]/],
    [[ball(2, { radius: 30 })], {}, /wavelengths/],
    [[ball(2)], { incident: { type: 'dipole', at: [0, 0, 0], moment: [1, 0, 0] } }, /dipole inside/],
    [[ball(2)], { outputs: { points: [[2, 0, 0]], gradient: true } }, /gradient/],
    [[ball(2)], { outputs: { density: true } }, /no boundary density/],
    [[ball(2)], volume({}, { formulation: 'muller' }), /no formulation/],
    [
      [{ shape: 'sphere', material: { k: 2 } }],
      { equation: { type: 'helmholtz', k: 1 }, incident: [] },
      /only for the equation maxwell/,
    ],
  ])('is refused: %j %j', async (bodies, changes, message) => {
    const refusal = { name: 'InputError', message: expect.stringMatching(message) as string };
    await expect(check(posed(bodies, changes))).rejects.toMatchObject(refusal);
  });

  test('is left to surfaces by the automatic choice, as is what it would do slowly', async () => {
    const close = { type: 'dipole', at: [0, 0, 1.05], moment: [1, 0, 0] };
    for (const changes of [
      { outputs: { points: [[2, 0, 0]], gradient: true } },
      { outputs: { density: true } },
      { incident: close },
    ]) {
      const { method } = await check(posed([ball(2)], { ...changes, method: {} }));
      expect(method.discretization.type).toBe('boundary');
    }
  });
});

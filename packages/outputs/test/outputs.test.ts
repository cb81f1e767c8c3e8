import type { IncidentField } from '@huygens/core';
import { complex } from '@huygens/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Grid } from '../src/index.ts';
import { create, disc, fieldOf, linear, run } from './scene.ts';

const wave: IncidentField = { region: 0, complex: true, amplitude: complex(0, 2), sample: linear([1, 2, 0], 0, 1) };
const source = (region: number, at: number[]): IncidentField => ({
  region,
  complex: false,
  pole: { at, charge: complex(1) },
  sample: linear([10, 0, 1]),
});

describe('points', () => {
  test('a real problem gives plain numbers, null outside the region, and no scattered part', async () => {
    const field = fieldOf(linear([1, 2, 3]));
    const points = [
      [0, 0],
      [2, 1],
    ];
    const { entry, measures } = await run(create(disc(), 'points', { points, gradient: true }), field);
    expect(entry).toStrictEqual([
      { at: [0, 0], value: null, gradient: null },
      { at: [2, 1], value: 8, gradient: [2, 3] },
    ]);
    expect(measures.map(({ unit }) => unit)).toEqual([1, 1 / Math.hypot(2, 2)]);
    expect(field.asked).toHaveLength(1);
  });

  test('a complex problem gives re and im even where the field is real', async () => {
    const { entry } = await run(create(disc({ k: 1 }), 'points', { points: [[2, 0]] }), fieldOf(linear([4, 0, 0])));
    expect(entry[0].value).toEqual({ re: 4, im: 0 });
  });

  test('an incident field is added in its own region, and taken from the scattered part in the others', async () => {
    const problem = disc({ k: 1, penetrable: true, incident: [wave] });
    const field = fieldOf(linear([0.25, 0, 0]), linear([1.5, 2, 0], 0, 1));
    const points = [
      [0.5, 0],
      [3, 0],
    ];
    const { entry, measures } = await run(create(problem, 'points', { points, gradient: true }), field);
    const gradient = [complex(0, 2), complex(0)];
    expect(entry).toEqual([
      { at: [0.5, 0], value: complex(0, 2.5), scattered: complex(0, 0.5), gradient },
      { at: [3, 0], value: complex(0.25, 7), scattered: complex(0.25), gradient },
    ]);
    expect(measures[0]).toMatchObject({ size: 0.5, values: { im: Float64Array.of(2.5, 0) } });
  });

  test('on a point source only the scattered part has a value', async () => {
    const problem = disc({ penetrable: true, incident: [source(1, [0.3, 0])] });
    const points = [
      [0.1 + 0.2, 0],
      [0, 0.5],
      [2, 0],
    ];
    const field = fieldOf(linear([1, 0, 0]), linear([2, 0, 0]));
    const { entry, warnings } = await run(create(problem, 'points', { points, gradient: true }), field);
    expect(entry.map(({ value, scattered, gradient }) => [value, scattered, gradient])).toEqual([
      [null, 2, null],
      [12.5, 2, [0, 1]],
      [1, 1, [0, 0]],
    ]);
    expect(warnings).toMatch(/point source/);
  });

  test('the gradient on a vertex is null, and is not measured', async () => {
    const points = [
      [1, 0],
      [0, 1],
    ];
    const output = create(disc(), 'points', { points, gradient: true });
    const { entry, measures, warnings } = await run(output, fieldOf(linear([1, 2, 3])));
    expect(entry.map(({ value, gradient }) => [value, gradient])).toEqual([
      [3, null],
      [4, [2, 3]],
    ]);
    expect(measures[1].values.re).toEqual(Float64Array.of(2, 3));
    expect(warnings).toMatch(/corner/);
  });

  test('a value that overflows is null, with a warning', async () => {
    const problem = disc({ incident: [{ region: 0, complex: false, sample: linear([Infinity, 0, 0]) }] });
    const { entry, warnings } = await run(create(problem, 'points', { points: [[2, 0]] }), fieldOf(linear([1, 0, 0])));
    expect(entry).toEqual([{ at: [2, 0], value: null, scattered: 1 }]);
    expect(warnings).toMatch(/not finite/);
  });

  test('points in any order and any regions each get their own value and gradient', async () => {
    const coordinate = fc.integer({ min: -4, max: 4 }).map((n) => n / 2);
    const property = fc.asyncProperty(fc.array(fc.tuple(coordinate, coordinate), { minLength: 1 }), async (points) => {
      const output = create(disc({ penetrable: true }), 'points', { points, gradient: true });
      const { entry } = await run(output, fieldOf(linear([1, 2, 3]), linear([4, 5, 6])));
      const exact = points.map(([x, y]) => {
        const [a, b, c] = Math.hypot(x, y) >= 1 ? [1, 2, 3] : [4, 5, 6];
        return { at: [x, y], value: a + b * x + c * y, gradient: x === 1 && y === 0 ? null : [b, c] };
      });
      expect(entry).toEqual(exact);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test('a table is read by its header, and a row of the wrong width is refused with its line', async () => {
    const file = { path: 'p.csv', rows: [[7, 3, 2]], lines: [4], header: ['id', 'y', 'x'] };
    const { entry } = await run(create(disc(), 'points', { points: { file } }), fieldOf(linear([0, 1, 0])));
    expect(entry).toEqual([{ at: [2, 3], value: 2 }]);
    expect(() => create(disc(), 'points', { points: { file: { ...file, header: undefined } } })).toThrow(
      expect.objectContaining({ name: 'InputError', file: 'p.csv', line: 4 }),
    );
  });
});

describe('farField', () => {
  test('rows give unit directions, angles, and the scattering width for one plane wave', async () => {
    const output = create(disc({ k: 1, incident: [wave] }), 'farField', { farField: { directions: [[0, -5]] } });
    expect((await run(output, fieldOf())).entry).toEqual([
      { direction: [0, -1], angle: -Math.PI / 2, value: complex(0, -3), crossSection: (2 * Math.PI * 9) / 4 },
    ]);
  });

  test.each([[[]], [[wave, wave]], [[source(0, [3, 0])]]])('other fields have no cross-section', async (incident) => {
    const { entry } = await run(create(disc({ k: 1, incident }), 'farField', { farField: { count: 4 } }), fieldOf());
    expect(entry.map(({ angle }) => angle)).toEqual([0, Math.PI / 2, Math.PI, 1.5 * Math.PI]);
    expect(entry[0]).not.toHaveProperty('crossSection');
  });
});

describe('grid', () => {
  const box = { min: [-4, -2], max: [4, 2] };

  test('a small one runs along x first, and is sampled once', async () => {
    const field = fieldOf(linear([0, 1, 10]));
    const { entry } = await run<Grid>(create(disc(), 'grid', { grid: { ...box, size: 5 } }), field);
    const value = [-24, -22, -20, -18, -16, -4, -2, null, 2, 4, 16, 18, 20, 22, 24];
    expect(entry).toStrictEqual({ ...box, size: [5, 3], value });
    expect(field.asked).toHaveLength(1);
  });

  test('a large one measures the points nearest the wall and a spread, and is evaluated in full once', async () => {
    const field = fieldOf(linear([0, 1, 10]));
    const { entry } = await run<Grid>(create(disc(), 'grid', { grid: { ...box, size: [300, 200] } }), field);
    const [sample, whole] = field.asked.map(({ position: [x, y] }) => Array.from(x, (_, i) => Math.hypot(x[i], y[i])));
    expect(field.asked).toHaveLength(2);
    expect(sample.length).toBeLessThan(4500);
    const nearWall = (radii: number[]) => radii.filter((radius) => radius < 1.01);
    expect(nearWall(whole).length).toBeGreaterThan(50);
    expect(nearWall(sample)).toEqual(nearWall(whole));
    expect(Math.max(...sample)).toBeGreaterThan(4.3);
    expect((entry.value as unknown[]).filter((value) => value !== null)).toHaveLength(whole.length);
    expect((entry.value as number[]).at(-1)).toBe(24);
  });
});

test('loads give each body its flux, as a plain number for a real problem', async () => {
  const { entry } = await run(create(disc(), 'loads', { loads: true }), fieldOf());
  expect(entry).toEqual([{ name: 'disc', flux: 1.5 }]);
});

test('the density is given at its nodes, and has no measure', async () => {
  const points = { count: 1, position: [Float64Array.of(0), Float64Array.of(1)] };
  const densities = () => ({ points, wall: Int32Array.of(0), values: [{ re: Float64Array.of(7) }] });
  const { entry, measures } = await run(create(disc(), 'density', { density: true }), { ...fieldOf(), densities });
  expect(entry).toEqual([{ body: 0, name: 'disc', at: [0, 1], value: 7 }]);
  expect(measures).toEqual([]);
});

test.each<[string, unknown, RegExp, number]>([
  ['farField', {}, /radiates no waves/, 0],
  ['farField', { count: 3, angles: [0] }, /more than one way/, 1],
  ['farField', { directions: [[0, 0]] }, /not a direction/, 1],
  ['points', [[1, 2, 3]], /3 coordinates/, 0],
  ['points', [], /0 points/, 0],
  ['gradient', true, /not where/, 0],
  ['grid', { min: [0, 0] }, /only one of/, 0],
  ['grid', { min: [0, 1], max: [1, 1] }, /from 1 to 1 in y/, 0],
  ['grid', { size: 1e5 }, /above the limit/, 0],
])('%s: %j is refused before any work', (name, options, message, k) => {
  expect(() => create(disc({ k }), name, { [name]: options })).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});

// The FMM against the direct sum of the kernel's own entries.
import {
  type Centres,
  gatherPoints,
  type Kernel,
  type Points,
  quietContext,
  type Strengths,
  type SumRequest,
} from '@huygens/core';
import { helmholtz2d, laplace2d, yukawa2d } from '@huygens/kernels';
import { magnitude, SpatialIndex, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { SUMS_BEFORE_STORING } from '../packages/fmm/src/stored-near.ts';
import {
  generator,
  pointsOn,
  type Random,
  randomValues,
  type ShapeName,
  SHAPES,
  sumBy,
  worstError,
} from './fmm-support.ts';

/** Kernels for points about `size` across. */
const KERNELS: Record<string, (size: number) => Kernel> = {
  laplace: () => laplace2d(),
  'helmholtz 1e-8': (size) => helmholtz2d(1e-8 / size),
  'helmholtz 7': (size) => helmholtz2d(7 / size),
  'helmholtz 150': (size) => helmholtz2d(150 / size),
  'helmholtz 2000': (size) => helmholtz2d(2000 / size),
  'helmholtz 40 + 15i': (size) => helmholtz2d({ re: 40 / size, im: 15 / size }),
  'helmholtz 900 + 10i': (size) => helmholtz2d({ re: 900 / size, im: 10 / size }),
  'helmholtz -20 + 3i': (size) => helmholtz2d({ re: -20 / size, im: 3 / size }),
  'yukawa 1e-8': (size) => yukawa2d(1e-8 / size),
  'yukawa 10': (size) => yukawa2d(10 / size),
  'yukawa 300': (size) => yukawa2d(300 / size),
  'yukawa 1e4': (size) => yukawa2d(1e4 / size),
};
const NAMES = Object.keys(KERNELS);

/** What rounding does to both sums: in adding, and in the phase or decay kr. */
function rounding(kernel: Kernel, size: number): number {
  return 5e-14 + 1e-15 * magnitude(kernel.wavenumber) * size;
}

function requestFor(kernel: Kernel, sources: Points, targets: Points, rest: Partial<SumRequest> = {}): SumRequest {
  return { kernel, sources, targets, charges: true, dipoles: true, gradient: true, tolerance: 1e-10, ...rest };
}

function strengthsFor(
  { sources, charges, dipoles }: SumRequest,
  isComplex: boolean,
  random: Random,
  size = 1,
): Strengths {
  return {
    charge: charges ? randomValues(sources.count, isComplex, random) : undefined,
    dipole: dipoles ? randomValues(sources.count, isComplex, random, 0.1 * size) : undefined,
  };
}

async function errorOf(request: SumRequest, strengths: readonly Strengths[], threads = 1): Promise<number> {
  return worstError(
    await sumBy('fmm', request, strengths, threads),
    await sumBy('entries', request, strengths, threads),
  );
}

/** Discs that reach nearly to the closest source, in the directions of the targets' normals. */
function centresFor({ kernel, sources, targets }: SumRequest, order: number, size: number): Centres {
  const index = new SpatialIndex(sources);
  const radii = Float64Array.from({ length: targets.count }, (_, i) => {
    let clear = Math.min(0.2 * size, 10 / magnitude(kernel.wavenumber));
    const coincident = index.around(0, targets, i);
    while (index.around(clear, targets, i) > coincident) clear /= 2;
    return clear / 2;
  });
  return { order, offset: targets.normal!.map((axis) => axis.map((x, i) => x * radii[i])) };
}

const anyShape = fc.constantFrom(...(Object.keys(SHAPES) as ShapeName[]));
const anyCase = fc.record({
  seed: fc.nat(),
  name: fc.constantFrom(...NAMES),
  shape: anyShape,
  targetShape: fc.option(anyShape, { freq: 3 }),
  counts: fc.constantFrom([900, 900], [1500, 200], [7, 3000], [1, 500], [500, 1], [60, 60]),
  size: fc.constantFrom(1, 1e-9, 1e9),
  layers: fc.constantFrom([true, false], [false, true], [true, true]),
  gradient: fc.boolean(),
  isComplex: fc.boolean(),
  tolerance: fc.constantFrom(1e-3, 1e-6, 1e-9, 1e-12, 1e-15),
  order: fc.constantFrom(0, 3, 10, 24),
});

type Case = typeof anyCase extends fc.Arbitrary<infer T> ? T : never;

async function checkCase(given: Case, withCentres: boolean): Promise<void> {
  const { seed, name, shape, targetShape, counts, size, layers, gradient, isComplex, tolerance, order } = given;
  const random = generator(seed);
  const sources = pointsOn(shape, counts[0], random, size);
  const targets = targetShape ? pointsOn(targetShape, counts[1], random, size) : sources;
  const plain = requestFor(KERNELS[name](size), sources, targets, {
    charges: layers[0],
    dipoles: layers[1],
    gradient,
    tolerance,
  });
  const request = withCentres ? { ...plain, centres: centresFor(plain, order, size) } : plain;
  const error = await errorOf(request, [strengthsFor(request, isComplex, random, size)]);
  // One value alone may be small by chance beside its terms.
  expect(error).toBeLessThan(
    (targets.count === 1 || targetShape === 'onePlace' ? 10 : 1) * (tolerance + rounding(request.kernel, size)),
  );
}

test('any points, kernel, size and tolerance give the direct sum', async () => {
  await fc.assert(
    fc.asyncProperty(anyCase, (given) => checkCase(given, false)),
    { seed: 4, numRuns: 60, endOnFailure: true },
  );
});

test('targets with centres get the direct sum of their expansions', async () => {
  await fc.assert(
    fc.asyncProperty(anyCase, (given) => checkCase(given, true)),
    { seed: 5, numRuns: 16, endOnFailure: true },
  );
});

describe('one source at the corner of its box, seen from corners, walls and centres', () => {
  // No close pair hides the far field's error here. The other sources have no strength, and only shape the tree.
  const side = 33;
  const inside = (step: number): number => Math.min(Math.max(step / (side - 1), 2 ** -10), 1 - 2 ** -10);
  const count = side * side;
  const position = [(i: number): number => i % side, (i: number): number => Math.floor(i / side)].map((stepOf) =>
    Float64Array.from({ length: count }, (_, i) => inside(stepOf(i))),
  );
  const sources = { count, position, normal: [0.6, 0.8].map((part) => new Float64Array(count).fill(part)) };
  const all = Array.from({ length: count }, (_, i) => i);
  const justLeft = { count, position: [position[0].map((x) => x - 1e-9), position[1]] };
  const targets = gatherPoints(
    justLeft,
    all.filter((i) => i % side <= 8),
  );
  const one = { re: Float64Array.from(all, (i) => Number(i === 16 * side + 16)) };

  test.each(NAMES.filter((name) => name !== 'yukawa 1e4'))('%s', async (name) => {
    const kernel = KERNELS[name](1);
    for (const tolerance of [1e-4, 1e-8, 1e-12]) {
      for (const [charges, gradient] of [
        [true, false],
        [false, false],
        [false, true],
      ]) {
        const request = requestFor(kernel, sources, targets, { charges, dipoles: !charges, gradient, tolerance });
        const decay = Math.exp(kernel.wavenumber.im * 0.25);
        expect(await errorOf(request, [charges ? { charge: one } : { dipole: one }])).toBeLessThan(
          decay * (tolerance + rounding(kernel, 1)),
        );
      }
    }
  });

  test.each(['laplace', 'helmholtz 7', 'helmholtz 150', 'yukawa 10'])(
    '%s, from the widest discs that fit',
    async (name) => {
      const radius = 0.89 / 16;
      const offset = [-radius, 0].map((step) => new Float64Array(targets.count).fill(step));
      const touching = { ...targets, position: [targets.position[0].map((x) => x + radius), targets.position[1]] };
      for (const tolerance of [1e-4, 1e-8, 1e-12]) {
        const rest = { dipoles: false, gradient: false, centres: { order: 30, offset }, tolerance };
        const error = await errorOf(requestFor(KERNELS[name](1), sources, touching, rest), [{ charge: one }]);
        expect(error).toBeLessThan(tolerance);
      }
    },
  );
});

test.each([30, 200, 1000])('a field that has decayed, with λ = %i, keeps its relative accuracy', async (lambda) => {
  const random = generator(lambda);
  const [sources, near] = [pointsOn('square', 1500, random), pointsOn('square', 1500, random)];
  const targets = { count: near.count, position: [near.position[0].map((x) => x + 1.3), near.position[1]] };
  const request = requestFor(yukawa2d(lambda), sources, targets);
  expect(await errorOf(request, [strengthsFor(request, false, random)])).toBeLessThan(1e-10);
});

test('k = 1000 on the unit circle', async () => {
  const count = 12_000;
  const angles = Float64Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  const position = [angles.map(Math.cos), angles.map(Math.sin)];
  const sources = { count, position, normal: position };
  const targets = gatherPoints(
    sources,
    Array.from({ length: count / 40 }, (_, i) => 40 * i),
  );
  const request = requestFor(helmholtz2d(1000), sources, targets, { gradient: false });
  expect(await errorOf(request, [strengthsFor(request, true, generator(1), 0.01)])).toBeLessThan(1e-10);
});

test.each(['laplace', 'helmholtz 7', 'yukawa 10'])(
  '%s: QBX of order 60 with discs that touch the curve',
  async (name) => {
    const circle = (count: number): Points => {
      const angles = Float64Array.from({ length: count }, (_, i) => (2 * Math.PI * (i + 0.3)) / count);
      const position = [angles.map(Math.cos), angles.map(Math.sin)];
      return { count, position, normal: position };
    };
    const targets = circle(150);
    const offset = targets.normal!.map((axis) => axis.map((x, i) => x * (i % 2 ? 0.03 : -0.01)));
    const request = requestFor(KERNELS[name](1), circle(2000), targets, {
      centres: { order: 60, offset },
      tolerance: 1e-12,
    });
    expect(await errorOf(request, [strengthsFor(request, false, generator(2))])).toBeLessThan(1e-12);
  },
);

test.each(['fmm', 'dense', 'entries'] as const)(
  '%s: no sources give zeros, and no targets give nothing',
  async (method) => {
    const random = generator(3);
    const [none, some] = [pointsOn('square', 0, random), pointsOn('square', 200, random)];
    for (const name of ['laplace', 'helmholtz 150', 'yukawa 10']) {
      for (const [sources, targets] of [
        [none, some],
        [some, none],
        [none, none],
      ]) {
        const request = requestFor(KERNELS[name](1), sources, targets);
        const [{ value, gradient }] = await sumBy(method, request, [strengthsFor(request, false, random)]);
        for (const { re } of [value, ...gradient!])
          expect(Array.from(re, Math.abs)).toEqual(new Array(targets.count).fill(0));
      }
    }
  },
);

test.each(['laplace', 'helmholtz 150', 'yukawa 10'])(
  '%s: many sets at once, on two threads, by each method',
  async (name) => {
    const random = generator(4);
    const request = requestFor(KERNELS[name](1), pointsOn('curve', 1200, random), pointsOn('square', 500, random));
    const mixed = Array.from({ length: 4 }, (_, set) => strengthsFor(request, set % 2 === 1, random));
    const sets = [...mixed, { charge: mixed[1].charge }, { dipole: mixed[0].dipole }, {}];
    const exact = await sumBy('entries', request, sets);
    for (const method of ['fmm', 'dense'] as const) {
      const found = await sumBy(method, request, sets, 2);
      expect(worstError(found, exact)).toBeLessThan(method === 'fmm' ? 1e-10 : 1e-13);
      expect(found.map(({ value }) => 'im' in value)).toEqual(exact.map(({ value }) => 'im' in value));
    }
    expect(worstError(await sumBy('entries', request, [sets[1]]), [exact[1]])).toBeLessThan(1e-13);
  },
);

test.each([
  ['laplace', 8, 'corner'],
  ['helmholtz 7', undefined, 'corner'],
  ['helmholtz 150', 5, 'curve'],
  ['yukawa 10', undefined, 'square'],
] as const)(
  '%s: a plan stores its near field, keeps its results and then takes no more memory',
  async (name, order, shape) => {
    const random = generator(5);
    const points = pointsOn(shape, 700, random);
    const plain = requestFor(KERNELS[name](1), points, points, { gradient: order !== undefined });
    const request = order === undefined ? plain : { ...plain, centres: centresFor(plain, order, 1) };
    const sets = [strengthsFor(request, true, random), strengthsFor(request, false, random)];
    const exact = await sumBy('entries', request, sets);
    const workspace = Workspace.open({ threads: 1 });
    const sum = await fastEvaluator().plan(request, quietContext(workspace));
    const free: number[] = [];
    for (let use = 0; use < SUMS_BEFORE_STORING + 3; use++) {
      expect(worstError(await sum.apply(sets), exact)).toBeLessThan(1e-10);
      free.push(workspace.freeBytes);
    }
    workspace.release();
    expect(free[SUMS_BEFORE_STORING]).toBeLessThan(free[0]);
    expect(new Set(free).size).toBe(2);
  },
);

test('a sum long enough to start the workers is the same on three threads as on one', async () => {
  const random = generator(6);
  const request = requestFor(helmholtz2d(400), pointsOn('square', 20_000, random), pointsOn('curve', 20_000, random));
  const sets = Array.from({ length: 5 }, () => strengthsFor(request, true, random));
  expect(worstError(await sumBy('fmm', request, sets, 3), await sumBy('fmm', request, sets, 1))).toBeLessThan(1e-14);
});

// The FMM in 3D against the direct sum of the kernel's own entries.
import { type Kernel, type Points, pointsFrom, quietContext, type Strengths, type SumRequest } from '@huygens/core';
import { fastSum } from '@huygens/fmm';
import { helmholtz3d, laplace3d, yukawa3d } from '@huygens/kernels';
import { magnitude, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { SUMS_BEFORE_STORING } from '../packages/fmm/src/stored-near.ts';
import { generator, type Random, randomValues, relativeError, sumBy, worstError } from './fmm-support.ts';

/** Kernels for points about `size` across. */
const KERNELS: Record<string, (size: number) => Kernel> = {
  laplace: () => laplace3d(),
  'helmholtz 1e-8': (size) => helmholtz3d(1e-8 / size),
  'helmholtz 7': (size) => helmholtz3d(7 / size),
  'helmholtz 60': (size) => helmholtz3d(60 / size),
  'helmholtz 3000': (size) => helmholtz3d(3000 / size),
  'helmholtz 20 + 15i': (size) => helmholtz3d({ re: 20 / size, im: 15 / size }),
  'helmholtz -20 + 3i': (size) => helmholtz3d({ re: -20 / size, im: 3 / size }),
  'yukawa 1e-8': (size) => yukawa3d(1e-8 / size),
  'yukawa 10': (size) => yukawa3d(10 / size),
  'yukawa 300': (size) => yukawa3d(300 / size),
  'yukawa 1e4': (size) => yukawa3d(1e4 / size),
};

function direction(random: Random): number[] {
  const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
}

/** On the centres, walls and corners of boxes: the root of a set of these has the half-width 1/2. */
const onLattice = (step: number): number => Math.min(Math.max(step / 8, 2 ** -10), 1 - 2 ** -10);

/** Each gives x, y, z and perhaps their residues, for a set about 1 across. */
const SHAPES: Record<string, (random: Random) => number[]> = {
  cube: (random) => [random(), random(), random()],
  sphere: (random) => direction(random).map((x) => 0.5 + x / 2),
  lattice: (random) => [0, 1, 2].map(() => onLattice(Math.floor(9 * random()))),
  clusters(random) {
    const cluster = Math.floor(3 * random());
    return [0.1 + 0.4 * cluster, 0.6 * (cluster % 2), 0.2].map((x) => x + 1e-12 * random());
  },
  /** Crowds a point down to 1e-20. */
  tip(random) {
    const distance = 0.5 * 10 ** (-20 * random());
    const steps = direction(random).map((x) => x * distance);
    return [...steps.map((step) => 0.5 + step), ...steps.map((step) => step - (0.5 + step - 0.5))];
  },
  plane: (random) => [random(), random(), 0.25],
  line: (random) => [0.5, 0.25, random()],
  onePlace: () => [0.3, 0.4, 0.1],
};

function pointsOn(shape: string, count: number, random: Random, size = 1, offset = 0): Points {
  const rows = Array.from({ length: count }, () => SHAPES[shape](random).map((x) => size * x));
  return {
    count,
    position: pointsFrom(
      rows.map((row) => row.slice(0, 3).map((x) => x + size * offset)),
      3,
    ).position,
    residue: rows[0]?.length === 6 && offset === 0 ? pointsFrom(rows.map((row) => row.slice(3))).position : undefined,
    normal: pointsFrom(
      rows.map(() => direction(random)),
      3,
    ).position,
  };
}

/** So that few points fill all the lists. */
function withSmallLeaves(kernel: Kernel, leafSize: number): Kernel {
  const own = kernel.expansions!;
  return { ...kernel, expansions: { ...own, rules: (job) => ({ ...own.rules(job), leafSize, fewPoints: 4 }) } };
}

function requestFor(kernel: Kernel, sources: Points, targets: Points, rest: Partial<SumRequest> = {}): SumRequest {
  return { kernel, sources, targets, charges: true, dipoles: true, gradient: true, tolerance: 1e-5, ...rest };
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
  return worstError(await sumBy('fmm', request, strengths, threads), await sumBy('entries', request, strengths));
}

test('any points, kernel, size and tolerance give the direct sum', async () => {
  const anyShape = fc.constantFrom(...Object.keys(SHAPES));
  const anyCase = fc.record({
    seed: fc.nat(),
    name: fc.constantFrom(...Object.keys(KERNELS)),
    shape: anyShape,
    targetShape: fc.option(anyShape, { freq: 3 }),
    counts: fc.constantFrom([400, 400], [600, 100], [7, 700], [1, 300], [300, 1], [30, 30]),
    size: fc.constantFrom(1, 1e-9, 1e9),
    offset: fc.constantFrom(0, 0, 1e6),
    layers: fc.constantFrom([true, false], [false, true], [true, true]),
    gradient: fc.boolean(),
    isComplex: fc.boolean(),
    tolerance: fc.constantFrom(1e-2, 1e-4, 1e-7),
  });
  const property = fc.asyncProperty(anyCase, async (given) => {
    const { shape, targetShape, counts, size, offset, layers, gradient, tolerance } = given;
    const random = generator(given.seed);
    const sources = pointsOn(shape, counts[0], random, size, offset);
    const targets = targetShape ? pointsOn(targetShape, counts[1], random, size, offset) : sources;
    const kernel = withSmallLeaves(KERNELS[given.name](size), 24);
    const request = requestFor(kernel, sources, targets, {
      charges: layers[0],
      dipoles: layers[1],
      gradient,
      tolerance,
    });
    const error = await errorOf(request, [strengthsFor(request, given.isComplex, random, size)]);
    // One value alone may be small by chance beside its terms.
    const chance = targets.count === 1 || targetShape === 'onePlace' ? 10 : 1;
    expect(error).toBeLessThan(chance * (tolerance + 5e-14 + 1e-15 * magnitude(kernel.wavenumber) * size));
  });
  await fc.assert(property, { seed: 4, numRuns: 40, endOnFailure: true });
});

test.each([
  ['laplace', 1e-2, laplace3d()],
  ['laplace', 1e-13, laplace3d()],
  ['yukawa', 1e-9, yukawa3d(12)],
  ['damped waves', 1e-8, helmholtz3d({ re: 24, im: 16 })],
  ['20 wavelengths', 1e-3, helmholtz3d(40 * Math.PI)],
  ['20 wavelengths', 1e-13, helmholtz3d(40 * Math.PI)],
  ['50 wavelengths', 1e-9, helmholtz3d(100 * Math.PI)],
])('%s to %d: a source at a corner, seen from all over the nearest far box', async (_, tolerance, kernel) => {
  // No close pair hides the far field's error here. The other sources have no strength, and only shape the tree.
  const crowd = (at: number[]): number[][] => Array.from({ length: 130 }, () => at.map(onLattice));
  const sources = pointsFrom([
    [0, 1, 2].map(() => 0.25 - 1e-9),
    ...crowd([0, 0, 0]),
    [8, 8, 8].map(onLattice),
    ...crowd([8, 3, 3]),
  ]);
  const steps = [2 ** -10, 0.0625, 0.125, 0.1875, 0.25 - 1e-9];
  const targets = pointsFrom(steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [0.5 + x, y, z]))));
  const charge = { re: new Float64Array(sources.count).fill(1, 0, 1) };
  const request = requestFor(withSmallLeaves(kernel, 64), sources, targets, {
    dipoles: false,
    gradient: false,
    tolerance,
  });
  const error = await errorOf(request, [{ charge }]);
  expect(error).toBeLessThan(tolerance);
  // The bound is sharp, so orders are no higher than they must be.
  expect(error).toBeGreaterThan(tolerance / 100);
});

test.each(['laplace', 'helmholtz 7'])('%s: five vectors at once, on two threads', async (name) => {
  const random = generator(2);
  const points = pointsOn('sphere', 500, random);
  const request = requestFor(withSmallLeaves(KERNELS[name](1), 30), points, points, { tolerance: 1e-3 });
  const sets = [false, true, false, true, false].map((isComplex) => strengthsFor(request, isComplex, random));
  expect(await errorOf(request, [...sets.slice(1), { dipole: sets[0].dipole }], 2)).toBeLessThan(1e-3);
});

test('a plan gives the same sum before and after it stores its near field', async () => {
  const random = generator(3);
  const points = pointsOn('sphere', 400, random);
  const request = requestFor(withSmallLeaves(helmholtz3d(5), 40), points, points, {
    dipoles: false,
    gradient: false,
    tolerance: 1e-3,
  });
  const strengths = [strengthsFor(request, true, random)];
  const workspace = Workspace.open({ threads: 1 });
  const plan = await fastEvaluator().plan(request, quietContext(workspace));
  const first = await plan.apply(strengths);
  for (let sum = 0; sum <= SUMS_BEFORE_STORING; sum++)
    expect(worstError(await plan.apply(strengths), first)).toBeLessThan(1e-14);
  workspace.release();
});

test.each(['laplace', 'yukawa 10', 'helmholtz -20 + 3i'])(
  '%s: the Hessian is the slope of the gradient',
  async (name) => {
    const random = generator(5);
    const [sources, targets] = [pointsOn('sphere', 300, random), pointsOn('cube', 200, random, 0.4, 0.75)];
    const request = requestFor(withSmallLeaves(KERNELS[name](1), 16), sources, targets);
    const { charge, dipole } = strengthsFor(request, true, random);
    const given = { sources: sources.position, directions: sources.normal, charges: charge, dipoles: dipole };
    const { hessian } = await fastSum(request.kernel, {
      ...given,
      targets: targets.position,
      hessian: true,
      tolerance: 1e-5,
      threads: 1,
    });
    const step = 1e-6;
    const exact = [];
    for (let axis = 0; axis < 3; axis++) {
      const moved = async (by: number): Promise<readonly { re: Float64Array; im?: Float64Array }[]> => {
        const position = targets.position.map((row, other) => row.map((x) => (other === axis ? x + by : x)));
        return (await sumBy('entries', { ...request, targets: { ...targets, position } }, [{ charge, dipole }]))[0]
          .gradient!;
      };
      const [ahead, behind] = [await moved(step), await moved(-step)];
      for (let other = axis; other < 3; other++) {
        const slope = (part: 're' | 'im'): Float64Array =>
          ahead[other][part]!.map((x, i) => (x - behind[other][part]![i]) / (2 * step));
        exact.push({ re: slope('re'), im: slope('im') });
      }
    }
    expect(relativeError(hessian!, exact)).toBeLessThan(1e-5);
  },
);

test('empty sets give empty or zero sums', async () => {
  const [none, one] = [
    [[], [], []],
    [[0], [0], [0]],
  ];
  const options = { threads: 1, gradient: true };
  expect((await fastSum(yukawa3d(1), { ...options, sources: none, targets: one, charges: [] })).value.re).toEqual(
    Float64Array.of(0),
  );
  expect(
    (await fastSum(helmholtz3d(1), { ...options, sources: one, targets: none, charges: [1] })).value.re,
  ).toHaveLength(0);
});

import { isRefusal, type Kernel, type Values, zeroValues } from '@huygens/core';
import { fastSum, planSum } from '@huygens/fmm';
import { helmholtz2d, laplace2d, yukawa2d } from '@huygens/kernels';
import { complex, type Complex, hankel1, over, plus, times, Workspace } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { generator, pointsOn, randomValues, relativeError } from './fmm-support.ts';

test('three charges, of which two coincide', async () => {
  const { value } = await fastSum(laplace2d(), {
    sources: [
      [0, 3, 0],
      [0, 4, 0],
    ],
    charges: [1, 2, 4],
  });
  [2, 5, 2].forEach((charge, i) => expect(value.re[i]).toBeCloseTo((-charge * Math.log(5)) / (2 * Math.PI), 14));
  expect(value.im).toBeUndefined();
});

/** g_n = (d / r dr)^n G for n from 1 to 3, from (d / r dr)^n H0(kr) = (-k / r)^n H_n(kr). */
function radialDerivatives({ wavenumber: k }: Kernel, r: number): Complex[] {
  if (k.re === 0 && k.im === 0) return [-1 / r ** 2, 2 / r ** 4, -8 / r ** 6].map((g) => complex(g / (2 * Math.PI)));
  let factor = complex(0, 0.25);
  return [1, 2, 3].map((n) => times((factor = times(factor, over(k, -r))), hankel1(n, times(k, r))));
}

test.each([
  ['laplace', laplace2d()],
  ['helmholtz', helmholtz2d(30)],
  ['damped helmholtz', helmholtz2d({ re: 12, im: 3 })],
  ['yukawa', yukawa2d(4)],
])('%s: the Hessian of charges and dipoles', async (_, kernel) => {
  const random = generator(6);
  const [count, checked] = [600, 6];
  const { position: sources, normal } = pointsOn('curve', count, random);
  const directions = normal!.map((axis) => axis.map((x) => 3 * x));
  const targets = pointsOn('square', count, random).position;
  const [charges, dipoles] = [1, 0.01].map((size) => randomValues(count, true, random, size));
  const { hessian } = await fastSum(kernel, {
    sources,
    targets,
    directions,
    charges,
    dipoles,
    hessian: true,
    tolerance: 1e-11,
  });
  const exact = [0, 1, 2].map(() => zeroValues(checked, true));
  for (let i = 0; i < checked; i++) {
    for (let j = 0; j < count; j++) {
      const [d, n] = [sources.map((axis, a) => targets[a][i] - axis[j]), directions.map((axis) => axis[j])];
      const [g1, g2, g3] = radialDerivatives(kernel, Math.hypot(...d));
      const along = d[0] * n[0] + d[1] * n[1];
      exact.forEach(({ re, im }, entry) => {
        const [a, b, same] = [entry >> 1, (entry + 1) >> 1, Number(entry !== 1)];
        const ofCharge = plus(times(g1, same), times(g2, d[a] * d[b]));
        const ofDipole = plus(times(g2, -n[a] * d[b] - n[b] * d[a] - same * along), times(g3, -along * d[a] * d[b]));
        const term = plus(
          times(ofCharge, complex(charges.re[j], charges.im![j])),
          times(ofDipole, complex(dipoles.re[j], dipoles.im![j])),
        );
        re[i] += term.re;
        im![i] += term.im;
      });
    }
  }
  expect(relativeError(hessian!, exact)).toBeLessThan(1e-11);
});

test('a plan serves sums that overlap in time, and gives all its memory back', async () => {
  const freeBytes = (): number => {
    const workspace = Workspace.open({ threads: 1 });
    const free = workspace.freeBytes;
    workspace.release();
    return free;
  };
  const random = generator(7);
  const { position: sources, normal } = pointsOn('square', 800, random);
  const options = { sources, directions: normal!.map((axis) => axis.map((x) => 2 * x)), threads: 1 };
  const sets = Array.from({ length: 11 }, () => ({ dipoles: randomValues(800, true, random) }));
  const alone: Values[] = [];
  for (const set of sets) alone.push((await fastSum(helmholtz2d(9), { ...options, ...set })).value);
  async function overlap(): Promise<void> {
    const sum = await planSum(helmholtz2d(9), options);
    const pending = Promise.all(sets.map((set) => sum.apply(set)));
    sum.release();
    const together = (await pending).map(({ value }) => value);
    expect(relativeError(together, alone)).toBeLessThan(1e-13);
    await expect(sum.apply(sets[0])).rejects.toThrow(/released/);
  }
  // The first use leaves the kernel's tables behind.
  await overlap();
  const before = freeBytes();
  await overlap();
  expect(freeBytes()).toBe(before);
});

const good = {
  sources: [
    [0, 1],
    [0, 1],
  ],
  charges: [1, 2],
};

test.each([
  [
    {
      sources: [
        [0, NaN],
        [0, 1],
      ],
    },
    /source positions hold NaN at index 1/,
  ],
  [{ targets: [[Infinity], [0]] }, /target positions hold Infinity/],
  [{ charges: { re: [1, 2], im: [NaN, 0] } }, /charges hold NaN/],
  [{ charges: [1] }, /1 entries for 2 points/],
  [
    {
      sources: [
        [0, 1],
        [0, 1],
        [0, 1],
      ],
    },
    /3 axes/,
  ],
  [
    {
      sources: [
        [0, 1e200],
        [0, 1],
      ],
    },
    /source positions hold 1e\+200/,
  ],
  [{ dipoles: [1, 1] }, /need directions/],
  [{ tolerance: 0 }, /tolerance/],
  [{ tolerance: NaN }, /tolerance/],
])('bad input is refused: %j', async (change, message) => {
  await expect(fastSum(laplace2d(), { ...good, ...change })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message) as string,
  });
});

test('growing waves, and kernels without expansions, are refused', async () => {
  await expect(fastSum({ ...helmholtz2d(2), wavenumber: complex(2, -1) }, good)).rejects.toThrow(/wavenumber/);
  const kernel = { ...laplace2d(), expansions: undefined };
  await expect(fastSum(kernel, good)).rejects.toThrow(/no multipole expansions/);
  expect(isRefusal(fastEvaluator().assess({ kernel, sources: 10, targets: 10, diameter: 1, tolerance: 1e-6 }))).toBe(
    true,
  );
});

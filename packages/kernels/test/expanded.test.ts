import { besselJ, complex, hankel1, magnitude, over, plus, times } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { helmholtz2d, laplace2d, yukawa2d } from '../src/index.ts';
import { distance, entry, KERNELS, LAYERS, type Pair, relativeError, unit } from './support.ts';

/** A source at `reach` radii from the centre. */
function pairAt(radius: number, reach: number, order: number): Required<Pick<Pair, 'x' | 'y' | 'centre'>> {
  const [toTarget, toSource] = [unit(0.5), unit(1.3)];
  return {
    x: [radius * toTarget[0], radius * toTarget[1]],
    y: [reach * radius * toSource[0], reach * radius * toSource[1]],
    centre: { offset: [-radius * toTarget[0], -radius * toTarget[1]], order },
  };
}

describe.each(KERNELS)('%s', (_, kernel) => {
  test.each(LAYERS)('the expansion of %s reaches the kernel at every size of disc', (layer) => {
    for (const radius of [1e-40, 1e-10, 1e-3, 0.3, 1.1]) {
      for (const [reach, order] of [
        [3, 40],
        [2, 64],
        [40, 24],
      ]) {
        const { x, y, centre } = pairAt(radius, reach, order);
        const exact = entry(kernel, layer, { x, y });
        expect(relativeError(entry(kernel, layer, { x, y, centre }), exact)).toBeLessThan(1e-13);
      }
    }
  });

  test.each(LAYERS)('the error in %s falls by the ratio of the distances at each order', (layer) => {
    const errorAt = (order: number): number => {
      const { x, y, centre } = pairAt(0.05, 2, order);
      return distance(entry(kernel, layer, { x, y, centre }), entry(kernel, layer, { x, y }));
    };
    // The modes turn by 0.8 radians an order, so a few together give the envelope.
    const envelope = (order: number): number => Math.hypot(...[0, 1, 2, 3].map((more) => errorAt(order + more)));
    expect((envelope(32) / envelope(16)) ** (1 / 16)).toBeCloseTo(0.5, 1);
  });

  test.each(LAYERS)('%s is exact about the target itself, and for a very distant source', (layer) => {
    const pair = { x: [0.2, 0.1], y: [1.5, -0.5] } as const;
    const centre = { offset: [0, 0], order: 3 } as const;
    expect(relativeError(entry(kernel, layer, { ...pair, centre }), entry(kernel, layer, pair))).toBeLessThan(1e-14);
    const distant = pairAt(1e-30, 2e30, 40);
    const exact = entry(kernel, layer, { x: distant.x, y: distant.y });
    expect(relativeError(entry(kernel, layer, distant), exact)).toBeLessThan(1e-14);
  });
});

test('the modes kept are those up to the order', () => {
  const [radius, reach, order, angle] = [0.4, 1.2, 5, 0.8];
  const pair = pairAt(radius, reach, order);
  const k = complex(3, 0.5);
  let logarithm = Math.log(reach * radius);
  let wave = complex(0);
  for (let l = 0; l <= order; l++) {
    if (l > 0) logarithm -= Math.cos(l * angle) / (l * reach ** l);
    const mode = times(hankel1(l, times(k, reach * radius)), besselJ(l, times(k, radius)));
    wave = plus(wave, times(mode, (l === 0 ? 1 : 2) * Math.cos(l * angle)));
  }
  expect(relativeError(entry(laplace2d(), 'S', pair), -logarithm / (2 * Math.PI))).toBeLessThan(1e-14);
  expect(relativeError(entry(helmholtz2d(k), 'S', pair), times(wave, complex(0, 0.25)))).toBeLessThan(1e-14);
  const ratio = over(entry(yukawa2d(3), "D'", pair), entry(helmholtz2d(complex(0, 3)), "D'", pair));
  expect(magnitude(plus(ratio, -1))).toBeLessThan(1e-13);
});

test('expansions that cannot be summed are refused', () => {
  expect(() => entry(laplace2d(), 'S', pairAt(1, 2, 65))).toThrow(/from 0 to 64/);
  expect(() => entry(helmholtz2d(1000), 'S', pairAt(1, 2, 10))).toThrow(/must lie within/);
});

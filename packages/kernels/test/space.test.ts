import { constantValues, type Kernel, pointsFrom } from '@huygens/core';
import { complex, type Complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import { afterAll, expect, it } from 'vitest';
import { helmholtz3d, laplace3d, yukawa3d } from '../src/index.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const X = [0.3, -0.2, 0.9];
const Y = [-0.4, 0.1, 0.2];
const NX = [0.6, 0, 0.8];
const NY = [2 / 3, -1 / 3, 2 / 3];
const ONE = constantValues(1, 1);
const axesOf = (vector: number[]): Float64Array[] => vector.map((x) => Float64Array.of(x));

function green({ wavenumber: k }: Kernel, x: number[], y: number[]): Complex {
  const r = Math.hypot(...x.map((value, axis) => value - y[axis]));
  return times(Math.exp(-k.im * r) / (4 * Math.PI * r), complex(Math.cos(k.re * r), Math.sin(k.re * r)));
}

/** By differences of the fourth order. */
function slope(f: (at: number[]) => Complex, at: number[], along: number[]): Complex {
  const h = 1e-3;
  const moved = (step: number): number[] => at.map((x, axis) => x + step * h * along[axis]);
  return [1, -8, 0, 8, -1].reduce((sum, weight, i) => plus(sum, times(weight / (12 * h), f(moved(i - 2)))), complex(0));
}

function entry(kernel: Kernel, derivative: boolean, dipole: boolean, x = X): Complex {
  const targets = { ...pointsFrom([x]), normal: axesOf(NX), [derivative ? 'derivative' : 'value']: ONE };
  const sources = { ...pointsFrom([Y]), normal: axesOf(NY), [dipole ? 'dipole' : 'charge']: ONE };
  const out = workspace.float64(2);
  kernel.fill({ targets, sources, runs: Int32Array.of(0, 0, 1, 0, 0), out, complex: kernel.complex }, workspace);
  return complex(out[0], out[1]);
}

const distance = (a: Complex, b: Complex): number => magnitude(plus(a, times(-1, b))) / magnitude(b);

it.each([laplace3d(), yukawa3d(2), helmholtz3d(3), helmholtz3d(complex(-3, 1))])('fills $name in 3D', (kernel) => {
  const double = (x: number[]): Complex => slope((y) => green(kernel, x, y), Y, NY);
  const adjoint = slope((x) => green(kernel, x, Y), X, NX);
  expect(distance(entry(kernel, false, false), green(kernel, X, Y))).toBeLessThan(2e-15);
  expect(distance(entry(kernel, false, true), double(X))).toBeLessThan(1e-9);
  expect(distance(entry(kernel, true, false), adjoint)).toBeLessThan(1e-9);
  expect(distance(entry(kernel, true, true), slope(double, X, NX))).toBeLessThan(1e-8);
  expect(magnitude(entry(kernel, true, true, Y))).toBe(0);
});

it('gives the far field that distant entries tend to', () => {
  const kernel = helmholtz3d(3);
  const sources = { ...pointsFrom([Y]), normal: axesOf(NY), charge: ONE, dipole: ONE };
  const { re, im } = kernel.farField!(axesOf(NX), sources, workspace);
  const far = NX.map((x) => 1e7 * x);
  const expected = times(complex(re[0], im![0]), times(4 * Math.PI, green(kernel, far, [0, 0, 0])));
  expect(distance(plus(entry(kernel, false, false, far), entry(kernel, false, true, far)), expected)).toBeLessThan(
    1e-6,
  );
});

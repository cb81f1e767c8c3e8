import { constantValues, type Kernel, type Layer, pointsFrom, type Sources, type Targets } from '@huygens/core';
import {
  besselK,
  complex,
  type Complex,
  hankel1,
  magnitude,
  plus,
  type Scalar,
  times,
  Workspace,
} from '@huygens/numerics';
import { helmholtz2d, laplace2d, yukawa2d } from '../src/index.ts';

export type Vector = readonly [number, number];

export const LAYERS: readonly Layer[] = ['S', 'D', "S'", "D'"];
export const workspace = Workspace.open({ threads: 1 });

export const KERNELS: [string, Kernel][] = [
  ['laplace', laplace2d()],
  ['yukawa', yukawa2d(1.7)],
  ['helmholtz', helmholtz2d(2.5)],
  ['lossy helmholtz', helmholtz2d({ re: 2.5, im: 0.6 })],
  ['helmholtz with Re k < 0', helmholtz2d({ re: -1.5, im: 2 })],
];

export function unit(angle: number): Vector {
  return [Math.cos(angle), Math.sin(angle)];
}

export function distance(a: Scalar, b: Scalar): number {
  return magnitude(plus(a, times(b, -1)));
}

export function relativeError(found: Scalar, exact: Scalar): number {
  return distance(found, exact) / magnitude(exact);
}

export interface Pair {
  readonly x: Vector;
  readonly y: Vector;
  readonly nx?: Vector;
  readonly ny?: Vector;
  readonly logFactor?: number;
  readonly centre?: { readonly offset: Vector; readonly order: number };
}

/** One entry of a layer, from the kernel. */
export function entry(
  kernel: Kernel,
  layer: Layer,
  { x, y, nx = unit(1), ny = unit(2.2), logFactor, centre }: Pair,
): Complex {
  const one = constantValues(1, 1);
  const at = (point: Vector, normal: Vector): Sources => ({
    ...pointsFrom([point]),
    normal: pointsFrom([normal]).position,
  });
  const targets: Targets = { ...at(x, nx), [layer.endsWith("'") ? 'derivative' : 'value']: one };
  const sources: Sources = { ...at(y, ny), [layer.startsWith('D') ? 'dipole' : 'charge']: one };
  return workspace.scoped((scope) => {
    const out = scope.float64(2);
    const logFactors = logFactor === undefined ? undefined : Float64Array.of(logFactor);
    const job = { targets, sources, runs: Int32Array.of(0, 0, 1, 0, 0), logFactors, out, complex: kernel.complex };
    if (centre) kernel.fillExpanded!(job, { offset: pointsFrom([centre.offset]).position, order: centre.order }, scope);
    else kernel.fill(job, scope);
    return complex(out[0], out[1]);
  });
}

/** G and G' by the scalar Bessel functions, which share no algorithm with the kernels' tables. */
export function exactRadial({ name, wavenumber: k }: Kernel, r: number): [Complex, Complex] {
  if (name === 'laplace') return [complex(-Math.log(r) / (2 * Math.PI)), complex(-1 / (2 * Math.PI * r))];
  if (name === 'yukawa') {
    return [times(besselK(0, k.im * r), 1 / (2 * Math.PI)), times(besselK(1, k.im * r), -k.im / (2 * Math.PI))];
  }
  return [
    times(hankel1(0, times(k, r)), complex(0, 0.25)),
    times(hankel1(1, times(k, r)), times(k, complex(0, -0.25))),
  ];
}

import type { Scalar } from '@huygens/numerics';
import type { Tensor } from '../contracts/kernel.ts';

/** A function of (x, y) at one point, with its first and second derivatives. */
export interface Jet<T = Scalar> {
  readonly value: T;
  readonly x: T;
  readonly y: T;
  readonly xx: T;
  readonly xy: T;
  readonly yy: T;
}

/** The Green's function of -div(A grad u) - c u = δ in the plane, for constant A and c. */
export interface KernelFormulas {
  /** Kernels with the same name, tensor and wavenumber are taken to be the same. */
  readonly name: string;
  /** Whether the formulas may give numbers that are not real. */
  readonly complex?: boolean;
  /** A; the identity if left out. */
  readonly tensor?: Tensor;
  /** √c, with Im ≥ 0: k for waves and iλ for screening. It is 0 if left out. */
  readonly wavenumber?: Scalar;
  /** G at (x, y), for a source at the origin. It is never asked for at the origin. */
  green(x: number, y: number): Jet;
  /** The smooth L in G = L log r + (a part free of logarithms). It is constant, and is left out, if c is 0. */
  logCoefficient?(x: number, y: number): Jet;
}

// What src/job.ts hands over: the kernel's constants, and the addresses of the arrays.
import { RESULT_BYTES, ROW } from '../../numerics/assembly/special/cylinder';

/** G is a constant times f(|k| r), where f is: */
export enum Family {
  /** 2 log r. */
  Laplace,
  /** K0, from a table whose imaginary part is I0. */
  Yukawa,
  /** H0 of a real argument, whose real part is J0. */
  Helmholtz,
  /** H0 of a complex argument, with J0 in a second table. */
  Damped,
  /** None: G is the entry `row`, `column` of the Stokes kernels. */
  Stokes,
  /** None: G is that of Δ(Δ - |k|²). It has Yukawa's table unless k = 0, and power series in the second table. */
  Biharmonic,
  /** exp(ikr) / r in 3D, for k = iλ or 0. */
  Screened,
  /** The same for any other k. */
  Spherical,
}

/** The arrays of the targets or of the sources; 0 for one that is absent. */
@unmanaged
export class Side {
  x!: u32;
  y!: u32;
  residueX!: u32;
  residueY!: u32;
  normalX!: u32;
  normalY!: u32;
  /** Of G itself: charges or values. */
  plainRe!: u32;
  plainIm!: u32;
  /** Of its normal derivative. */
  normalRe!: u32;
  normalIm!: u32;
  z!: u32;
  residueZ!: u32;
  normalZ!: u32;
}

@unmanaged
export class Job {
  /** |k|, or 1 for Laplace. */
  modulus!: f64;
  /** (k / |k|)², or 0 for Laplace. */
  squareRe!: f64;
  squareIm!: f64;
  /** G / f. */
  factorRe!: f64;
  factorIm!: f64;
  kRe!: f64;
  kIm!: f64;
  family!: i32;
  table!: u32;
  regularTable!: u32;
  runs!: u32;
  /** For each task and the end: a run, and how many of its pairs belong to earlier tasks. */
  cuts!: u32;
  logFactors!: u32;
  out!: u32;
  complex!: i32;
  scratch!: u32;
  offsetX!: u32;
  offsetY!: u32;
  order!: i32;
  row!: i32;
  column!: i32;
}

export function targetsOf(job: Job): Side {
  return changetype<Side>(changetype<usize>(job) + offsetof<Job>());
}

export function sourcesOf(job: Job): Side {
  return changetype<Side>(changetype<usize>(job) + offsetof<Job>() + offsetof<Side>());
}

export function hasSingleLayer(job: Job): bool {
  return targetsOf(job).plainRe != 0 && sourcesOf(job).plainRe != 0;
}

// A thread's scratch: rows of BLOCK doubles.
export const DX: usize = 0;
export const DY: usize = ROW;
export const SQUARED: usize = 2 * ROW;
export const ARGUMENT: usize = 3 * ROW;
export const RADIAL: usize = 4 * ROW;
export const SPARE: usize = RADIAL + RESULT_BYTES;
// In 3D.
export const DZ: usize = SPARE;
export const INVERSE_SQUARED: usize = SPARE + ROW;
export const SCRATCH_BYTES: usize = SPARE + RESULT_BYTES;

/** Entry `index` of an array, or 0 if the array is absent. */
export function entryOf(array: usize, index: i32): f64 {
  return array ? load<f64>(array + ((<usize>index) << 3)) : 0;
}

// The records of src/weights.ts. Points lie in the reference cell, and lengths are in the cell's largest half-width.

export const CUBE = 0;
export const CYLINDER = 1;
export const BALL = 2;

export const MOST_GAUSS = 96;
export const MOST_ACROSS = 40;
/** Bytes of one number for each ray. */
export const ROW: usize = 8 * (MOST_ACROSS * MOST_ACROSS + 2);
/** Bytes of the six complex entries xx, yy, zz, xy, xz and yz of a kernel. */
export const TENSOR: usize = 96;

@unmanaged
export class Job {
  /** The upper triangular matrix that takes the reference cell to this one. */
  xx!: f64;
  xy!: f64;
  xz!: f64;
  yy!: f64;
  yz!: f64;
  zz!: f64;
  kRe!: f64;
  kIm!: f64;
  /** The natural logarithm of 1 / tolerance. */
  digits!: f64;
  shape!: i32;
  order!: i32;
  /** Twelve doubles: the complex coefficients of the kernel's two quadratics. */
  kernel!: u32;
  isCurl!: i32;
  ballTerms!: i32;
  modes!: i32;
  /** For each mode, its place among all products of Chebyshev polynomials. */
  places!: u32;
  /** The Gauss rule of n nodes starts at double n (n - 1), with each weight after its node. */
  gauss!: u32;
  /** For each order, the address and the length of the cell's plain rule: x, y, z and weight of each node. */
  rules!: u32;
  /** Whether the plain rule of the cell's own order is taken away. */
  subtracts!: i32;
  scratch!: u32;
  scratchBytes!: u32;
}

/** One target's integration. It heads a thread's scratch. */
@unmanaged
export class Work {
  x!: f64;
  y!: f64;
  z!: f64;
  /** The radius of the exclusion ball. */
  radius!: f64;
  /** Which end of its axis a flat face lies at. */
  side!: f64;
  /** The second and third coordinate of the points whose moments are gathered in the line and in the plane. */
  lineAt!: f64;
  planeAt!: f64;
  surface!: i32;
  sweep!: i32;
  /** The axis that is taken as the third. */
  axis!: i32;
}

// What follows it.
export const PAIR: usize = 128;
export const SAMPLES: usize = PAIR + 32;
/** Each ray is base + s × direction, from the target, and has a weight. */
export const BASE: usize = SAMPLES + 27 * 32;
export const DIRECTION: usize = BASE + 3 * ROW;
export const RAY_WEIGHT: usize = DIRECTION + 3 * ROW;
export const APEX_WEIGHT: usize = RAY_WEIGHT + ROW;
/** The points that are added next, as offsets from the target. */
export const OFFSET: usize = APEX_WEIGHT + ROW;
export const WEIGHT: usize = OFFSET + 3 * ROW;
export const KERNEL: usize = WEIGHT + ROW;
export const EXCLUDED: usize = KERNEL + 7 * ROW;
export const LINE: usize = EXCLUDED + MOST_GAUSS * ROW;

export function start(work: Work): usize {
  return changetype<usize>(work);
}

export function planeOf(job: Job, work: Work): usize {
  return start(work) + LINE + TENSOR * job.order;
}

export function momentsOf(job: Job, work: Work): usize {
  return planeOf(job, work) + TENSOR * job.order * job.order;
}

export function nodeOf(job: Job, count: i32, i: i32): f64 {
  return load<f64>(job.gauss + 8 * (count * (count - 1) + 2 * i));
}

export function weightOf(job: Job, count: i32, i: i32): f64 {
  return load<f64>(job.gauss + 8 * (count * (count - 1) + 2 * i), 8);
}

// The records of src/spherical. An expansion holds, for each degree n and each m from 0 to n, the coefficients of the
// cosine and of the sine harmonic side by side. src/spherical/radial.ts defines the functions that they multiply.

@unmanaged
export class Plan {
  kRe!: f64;
  kIm!: f64;
  /** 2 for a complex kernel, whose channels are real and imaginary parts in turn. */
  planes!: i32;
  channels!: i32;
  charges!: i32;
  dipoles!: i32;
  farOnly!: i32;
  derivatives!: i32;
  scratch!: u32;
  scratchBytes!: u32;
  sources!: i32;
  targets!: i32;
  /** Each has the addresses of three positions, three residues and three normals; 0 for those that are absent. */
  sourceAxes!: u32;
  targetAxes!: u32;
  centreAxes!: u32;
  level!: u32;
  parent!: u32;
  firstChild!: u32;
  orthant!: u32;
  sourceStart!: u32;
  sourceEnd!: u32;
  targetCount!: u32;
  groups!: u32;
  peerStart!: u32;
  peers!: u32;
  multipoleStart!: u32;
  multipoleItems!: u32;
  localStart!: u32;
  localItems!: u32;
  directStart!: u32;
  directItems!: u32;
  topLevel!: i32;
  levels!: u32;
  swap!: u32;
  legendre!: u32;
  circle!: u32;
  strengths!: u32;
  sums!: u32;
  multipoles!: u32;
  locals!: u32;
}

@unmanaged
export class Level {
  radius!: f64;
  order!: i32;
  firstBox!: i32;
  /** Where the level starts in one channel of all the expansions. */
  offset!: u32;
  /** The shifts from and to the children. */
  merge!: u32;
  split!: u32;
  /** The shift for each offset of list 2. */
  across!: u32;
  /** Each of those once, and then 0. */
  distinct!: u32;
}

/** A translation along the z axis: a matrix for each m. */
@unmanaged
export class Shift {
  fromOrder!: i32;
  toOrder!: i32;
  matrices!: u32;
}

export const RESIDUE = 3;
export const NORMAL = 6;
export const OVER_FOUR_PI: f64 = 0.07957747154594767;

export function at(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** One coordinate of a point, or 0 if its array is absent. */
export function coordinate(axes: usize, axis: i32, point: i32): f64 {
  const array = <usize>at(axes, axis);
  return array ? load<f64>(array + ((<usize>point) << 3)) : 0;
}

export function levelOf(plan: Plan, box: i32): Level {
  return changetype<Level>(at(plan.levels, at(plan.level, box)));
}

/** The bytes of the degrees below n. */
export function bytesBelow(n: i32): usize {
  return <usize>(8 * n * (n + 1));
}

/** The box's first channel among the multipoles or the local expansions. */
export function expansionOf(plan: Plan, all: usize, box: i32): usize {
  const level = levelOf(plan, box);
  return all + <usize>plan.channels * (level.offset + <usize>(box - level.firstBox) * bytesBelow(level.order + 1));
}

/** The value and its derivatives. */
export function outputsOf(derivatives: i32): i32 {
  return derivatives == 0 ? 1 : derivatives == 1 ? 4 : 10;
}

export function strengthsOf(plan: Plan, channel: i32, dipoles: bool): usize {
  const row = channel * (plan.charges + plan.dipoles) + (dipoles ? plan.charges : 0);
  return plan.strengths + 8 * <usize>row * <usize>plan.sources;
}

export function sumsOf(plan: Plan, channel: i32, output: i32): usize {
  return plan.sums + 8 * <usize>(channel * outputsOf(plan.derivatives) + output) * <usize>plan.targets;
}

export function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

// The records that src/expansions writes, and this thread's scratch.
//
// One basis serves G = (i/4) H0(kr) for every k, and its limit k = 0. With κ = k², a ladder of lengths t_1, t_2, ...
// and T_n = t_1 ... t_n, the regular and the singular functions of z = r exp(jθ) are
//   u_n = J_n(kr) exp(jnθ) / (k^n T_n)   and   w_n = (i/4) H_n(kr) exp(jnθ) k^n T_n,   with B_-n = conj B_n.
// The unit j of the plane is kept apart from the unit i of the field, and conj acts on j alone. A coefficient is one
// vector (a, b) = a + jb, and a field is the sum over all n of conj(C_n) B_n. It has one plane of coefficients if it is
// real (Laplace, Yukawa) and two, for the parts in i, if it is complex.
import { BLOCK, RESULT_BYTES, ROW } from '../../../numerics/assembly/special/cylinder';

/** Points in a table of basis functions. */
export const WIDTH = 64;
/** Bytes in a row of a table. Each order has four: cosine and sine parts of the first plane, then of the second. */
export const PITCH: usize = 8 * WIDTH + 16;
export const ORDER_BYTES: usize = 4 * PITCH;
/** Enough for the distinct distances in list 2, and one more. */
export const SLOTS = 64;

@unmanaged
export class Plan {
  modulus: f64;
  kappaRe: f64;
  kappaIm: f64;
  planes: i32;
  hankel: usize;
  highestOrder: i32;
  longestSpectrum: i32;
  vectors: i32;
  charges: i32;
  dipoles: i32;
  farOnly: i32;
  derivatives: i32;
  /** The order of the expansion that each target collects: of its centre, or else `derivatives`. */
  jetOrder: i32;
  scratch: usize;
  scratchBytes: usize;
  sources: i32;
  sourceX: usize;
  sourceY: usize;
  sourceFineX: usize;
  sourceFineY: usize;
  normalX: usize;
  normalY: usize;
  targets: i32;
  targetX: usize;
  targetY: usize;
  targetFineX: usize;
  targetFineY: usize;
  offsetX: usize;
  offsetY: usize;
  level: usize;
  parent: usize;
  firstChild: usize;
  orthant: usize;
  centreX: usize;
  centreY: usize;
  centreFineX: usize;
  centreFineY: usize;
  sourceStart: usize;
  sourceEnd: usize;
  targetCount: usize;
  groups: usize;
  peerStart: usize;
  peers: usize;
  multipoleStart: usize;
  multipoleItems: usize;
  localStart: usize;
  localItems: usize;
  directStart: usize;
  directItems: usize;
  topLevel: i32;
  levels: usize;
  /** For each offset, the address of exp(jnθ) for n = 0, 1, ... */
  directions: usize;
  /** The number of offsets along an axis. */
  span: i32;
  strengths: usize;
  sums: usize;
  multipoles: usize;
  locals: usize;
  spectra: usize;
}

@unmanaged
export class Level {
  radius: f64;
  order: i32;
  firstBox: i32;
  /** Bytes of one channel of one box. */
  size: usize;
  /** Bytes of one channel of all the boxes above. */
  offset: usize;
  ladder: usize;
  /** For each offset, the address of its Operator or, if `spectrum` is not 0, of its symbol. */
  translations: usize;
  /** Operators to and from the children; 0 if those translations are diagonal too. */
  merge: usize;
  split: usize;
  /** The length of the Fourier transforms. */
  spectrum: i32;
  twiddles: usize;
  /** k^n T_n and its inverse, complex. */
  scales: usize;
}

export let plan = changetype<Plan>(0);
// The compiler cannot read a field within inline.always, so those that inlined code needs are copied.
export let kappaRe: f64 = 0;
export let kappaIm: f64 = 0;
export let planes: i32 = 0;
export let channels: i32 = 0;
/** Rows of weights in a channel: charges, and the two components of dipoles. */
export let kinds: i32 = 0;

/** Rows for BLOCK points: offsets, their squares and inverse squares, and arguments for `cylinder`. */
export let points: usize = 0;
export const DX: usize = 0;
export const DY: usize = ROW;
export const SQUARE: usize = 2 * ROW;
export const INVERSE: usize = 3 * ROW;
export const ARGUMENT: usize = 4 * ROW;
export const RATIO_RE: usize = 5 * ROW;
export const RATIO_IM: usize = 6 * ROW;
export const ZEROS: usize = 7 * ROW;
/** H0 and its slope r d/dr, in the rows of `cylinder`. */
export let radial: usize = 0;
/** Rows for BLOCK sources: x, y, their residues, and then the weights. */
export let gathered: usize = 0;
export const WEIGHTS: usize = 4 * ROW;
export let table: usize = 0;
/** Room for six expansions of the highest order, and for one for each row of weights. */
export let spare: usize = 0;
export let spareSize: usize = 0;
export let rawMoments: usize = 0;
export let jets: usize = 0;
export let finalJets: usize = 0;
export let ownLocals: usize = 0;
export let ownLadder: usize = 0;
export let pending: usize = 0;
export let transforms: usize = 0;

/** Points the scratch at this thread's share, and returns the bytes of a share. */
export function enter(address: usize, thread: i32): usize {
  plan = changetype<Plan>(address);
  kappaRe = plan.kappaRe;
  kappaIm = plan.kappaIm;
  planes = plan.planes;
  channels = plan.vectors * planes;
  kinds = plan.charges + 2 * plan.dipoles;
  spareSize = 16 * (plan.highestOrder + 8);
  points = plan.scratch + thread * plan.scratchBytes;
  radial = points + 8 * ROW;
  gathered = radial + RESULT_BYTES;
  spare = gathered + WEIGHTS + channels * kinds * ROW;
  rawMoments = spare + 6 * spareSize;
  jets = rawMoments + channels * kinds * spareSize;
  finalJets = jets + jetBytes(plan.jetOrder);
  ownLocals = finalJets + jetBytes(plan.derivatives);
  ownLadder = ownLocals + 16 * WIDTH * channels * (plan.jetOrder + 1);
  pending = ownLadder + 16 * (plan.jetOrder + 8);
  transforms = pending + 16 * SLOTS;
  table = transforms + 32 * plan.longestSpectrum;
  return (table + (plan.highestOrder + 2) * ORDER_BYTES - points + BLOCK) & ~63;
}

/** Two rows, a and b, for each channel and order. */
export function jetBytes(order: i32): usize {
  return 2 * PITCH * channels * (order + 1);
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

export function numberAt(array: usize, index: i32): f64 {
  return array ? load<f64>(array + 8 * index) : 0;
}

export function levelAt(depth: i32): Level {
  return changetype<Level>(integerAt(plan.levels, depth));
}

/** The first channel of a box's expansion, within `plan.multipoles` or `plan.locals`. */
export function expansionOf(base: usize, level: Level, box: i32): usize {
  return base + (level.offset + (box - level.firstBox) * level.size) * channels;
}

export function hasSources(box: i32): bool {
  return integerAt(plan.sourceStart, box) < integerAt(plan.sourceEnd, box);
}

export function clear(start: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(start + at, f64x2.splat(0));
}

export function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

/** The product with the imaginary unit of a pair (real part, imaginary part). */
export function quarterTurn(pair: v128): v128 {
  return v128.xor(v128.shuffle<f64>(pair, pair, 1, 0), i64x2(i64.MIN_VALUE, 0));
}

// The passes of the fast multipole method for Δ(Δ - λ²) in 2D. biharmonic/series.ts gives the expansions.
import { madd, sumLanes } from '../../numerics/assembly/simd';
import { BLOCK } from '../../numerics/assembly/special/cylinder';
import { fieldRows, radialRows, SLOPE_X, SLOPE_Y, VALUE } from './biharmonic/pairs';
import {
  accumulate,
  conjugate,
  contract,
  differentiate,
  ORDER_BYTES,
  scaled,
  SERIES_BYTES,
  translate,
  writeGreenJet,
  writeShift,
} from './biharmonic/series';
import { centreOf, fromBox, hasSources, plan, pointAt, residueOf, usePlan } from './expansions/places';
import { clear, integerAt, numberAt } from './expansions/state';
import { DX, DY, SCRATCH_BYTES, SQUARED } from './job';

/** What the plan's `levels` point to. All levels have the plan's `highestOrder`. */
@unmanaged
class Medium {
  lambda!: f64;
  cylinder!: u32;
  series!: u32;
  /** For each level: the radius, and the μ of its expansions. */
  radii!: u32;
  screenings!: u32;
  /** For each level, the addresses of the matrices: one for each offset, and then those from and to the children. */
  matrices!: u32;
  /** The strengths of the sources of each order, or 0. */
  zeroth!: u32;
  first!: u32;
  second!: u32;
  third!: u32;
}

const OFFSETS = 49;
const MERGE = OFFSETS;
const SPLIT = OFFSETS + 1;
// A thread's scratch, after the rows of pairs: a point's own series, two for its derivatives, and one target's sums.
const OWN: usize = SCRATCH_BYTES;
const SPARES: usize = OWN + SERIES_BYTES;
const SUMS: usize = SPARES + 2 * SERIES_BYTES;

let medium = changetype<Medium>(0);
let order = 0;
let work: usize = 0;

export function scratchBytes(): usize {
  return SUMS + 64;
}

function enter(address: usize, thread: i32): void {
  usePlan(address);
  medium = changetype<Medium>(plan.levels);
  order = plan.highestOrder;
  work = plan.scratch + <usize>thread * scratchBytes();
}

function radiusOf(box: i32): f64 {
  return numberAt(medium.radii, integerAt(plan.level, box));
}

function screeningOf(box: i32): f64 {
  return numberAt(medium.screenings, integerAt(plan.level, box));
}

function seriesOf(base: usize, box: i32): usize {
  return base + <usize>box * <usize>(order + 1) * ORDER_BYTES;
}

function directionOf(from: i32, to: i32): v128 {
  const gap = fromBox(from, centreOf(to), residueOf(to));
  return scaled(gap, 1 / sqrt(sumLanes(f64x2.mul(gap, gap))));
}

function matrixOf(box: i32, slot: i32): usize {
  return <usize>integerAt(medium.matrices, integerAt(plan.level, box) * (OFFSETS + 2) + slot);
}

/** Writes the rows of radial functions, from some sources to a point. */
function measure(point: v128, residue: v128, first: i32, count: i32): void {
  const x = v128.shuffle<f64>(point, point, 0, 0);
  const y = v128.shuffle<f64>(point, point, 1, 1);
  const fineX = v128.shuffle<f64>(residue, residue, 0, 0);
  const fineY = v128.shuffle<f64>(residue, residue, 1, 1);
  const fine = plan.sourceFineX != 0;
  for (let row = work, at = (<usize>first) << 3; at < (<usize>(first + count)) << 3; row += 16, at += 16) {
    let dx = f64x2.sub(x, v128.load(plan.sourceX + at));
    let dy = f64x2.sub(y, v128.load(plan.sourceY + at));
    dx = f64x2.add(dx, fine ? f64x2.sub(fineX, v128.load(plan.sourceFineX + at)) : fineX);
    dy = f64x2.add(dy, fine ? f64x2.sub(fineY, v128.load(plan.sourceFineY + at)) : fineY);
    v128.store(row, dx, DX);
    v128.store(row, dy, DY);
    v128.store(row, madd(dx, dx, f64x2.mul(dy, dy)), SQUARED);
  }
  radialRows(medium.lambda, medium.cylinder, medium.series, 0, count, work);
}

/** How many orders a source's derivatives use up. */
function derivativeCount(): i32 {
  return medium.second | medium.third ? 3 : <i32>(medium.first != 0);
}

/** Adds a source to a box's expansion, given that of a unit charge in its place. It is Horner's rule in ∂/∂n. */
function addSource(source: i32, box: i32, isJet: bool, to: usize): void {
  const own = work + OWN;
  const zeroth = numberAt(medium.zeroth, source);
  if (derivativeCount() == 0) return accumulate(own, zeroth, order, to);
  const one = work + SPARES;
  const other = one + SERIES_BYTES;
  const mu = screeningOf(box);
  const inverse = 1 / radiusOf(box);
  const n = pointAt(plan.normalX, plan.normalY, source);
  const first = numberAt(medium.first, source) * inverse;
  if (derivativeCount() == 1) differentiate(isJet, own, scaled(n, -first), own, zeroth, 0, mu, order, one);
  else {
    const second = numberAt(medium.second, source) * inverse * inverse;
    const third = numberAt(medium.third, source) * inverse;
    const leading = 2 * third * inverse * inverse;
    const linear = medium.lambda * medium.lambda * third - first;
    differentiate(isJet, own, scaled(n, leading), own, -2 * second, 0, mu, order + 2, one);
    differentiate(isJet, one, n, own, linear, -6 * leading, mu, order + 1, other);
    differentiate(isJet, other, n, own, zeroth, 4 * second, mu, order, one);
  }
  accumulate(one, 1, order, to);
}

export function upward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    const to = seriesOf(plan.multipoles, box);
    const endOfChildren = integerAt(plan.firstChild, box + 1);
    const endOfSources = integerAt(plan.firstChild, box) == endOfChildren ? integerAt(plan.sourceEnd, box) : 0;
    for (let source = integerAt(plan.sourceStart, box); source < endOfSources; source++) {
      const residue = pointAt(plan.sourceFineX, plan.sourceFineY, source);
      const gap = fromBox(box, pointAt(plan.sourceX, plan.sourceY, source), residue);
      writeShift(scaled(gap, -1 / radiusOf(box)), screeningOf(box), order + derivativeCount(), work + OWN);
      addSource(source, box, false, to);
    }
    for (let child = integerAt(plan.firstChild, box); child < endOfChildren; child++) {
      if (!hasSources(child)) continue;
      const turn = directionOf(child, box);
      translate(matrixOf(box, MERGE), seriesOf(plan.multipoles, child), conjugate(turn), turn, order, work + OWN, to);
    }
  }
}

function addToLocal(box: i32, first: i32, end: i32): void {
  for (; first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    measure(centreOf(box), residueOf(box), first, count);
    for (let j = 0; j < count; j++) {
      writeGreenJet(work + 8 * j, medium.lambda, radiusOf(box), order + derivativeCount(), work + OWN);
      addSource(first + j, box, true, seriesOf(plan.locals, box));
    }
  }
}

export function downward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    if (integerAt(plan.targetCount, box) == 0) continue;
    const to = seriesOf(plan.locals, box);
    if (integerAt(plan.level, box) > plan.topLevel) {
      const parent = integerAt(plan.parent, box);
      const turn = directionOf(parent, box);
      translate(matrixOf(parent, SPLIT), seriesOf(plan.locals, parent), turn, conjugate(turn), order, work + OWN, to);
    }
    for (let at = integerAt(plan.peerStart, box); at < integerAt(plan.peerStart, box + 1); at += 2) {
      const peer = integerAt(plan.peers, at);
      const turn = conjugate(directionOf(peer, box));
      const matrix = matrixOf(box, integerAt(plan.peers, at + 1));
      translate(matrix, seriesOf(plan.multipoles, peer), turn, turn, order, work + OWN, to);
    }
    for (let at = integerAt(plan.localStart, box); at < integerAt(plan.localStart, box + 1); at += 2)
      addToLocal(box, integerAt(plan.localItems, at), integerAt(plan.localItems, at + 1));
  }
}

function addToSum(part: i32, amount: f64): void {
  store<f64>(work + 8 * part, load<f64>(work + 8 * part, SUMS) + amount, SUMS);
}

/** Adds what a box's expansion gives with the target's own series, which has one order more. */
function addExpansion(box: i32, isMultipole: bool): void {
  const own = work + OWN;
  const series = seriesOf(isMultipole ? plan.multipoles : plan.locals, box);
  addToSum(0, contract(own, series, order));
  for (let axis = 0; axis < 2 * plan.derivatives; axis++) {
    const direction = scaled(f64x2(1 - axis, axis), 1 / radiusOf(box));
    differentiate(isMultipole, own, direction, own, 0, 0, screeningOf(box), order, work + SPARES);
    addToSum(1 + axis, contract(work + SPARES, series, order));
  }
}

function sumOfRow(row: usize, count: i32): f64 {
  let sum = f64x2.splat(0);
  for (let at = row; at < row + 8 * count; at += 16) sum = f64x2.add(sum, v128.load(at));
  return sumLanes(sum);
}

function from(row: usize, first: i32): usize {
  return row ? row + ((<usize>first) << 3) : 0;
}

function addDirectly(point: v128, residue: v128, first: i32, end: i32): void {
  for (; first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    measure(point, residue, first, count);
    fieldRows(
      medium.lambda,
      from(medium.zeroth, first),
      from(medium.first, first),
      from(medium.second, first),
      from(medium.third, first),
      from(plan.normalX, first),
      from(plan.normalY, first),
      plan.derivatives > 0,
      count,
      work,
    );
    addToSum(0, sumOfRow(work + VALUE, count));
    if (!plan.derivatives) continue;
    addToSum(1, sumOfRow(work + SLOPE_X, count));
    addToSum(2, sumOfRow(work + SLOPE_Y, count));
  }
}

function evaluateAt(target: i32, box: i32): void {
  const point = pointAt(plan.targetX, plan.targetY, target);
  const residue = pointAt(plan.targetFineX, plan.targetFineY, target);
  clear(work + SUMS, 32);
  if (integerAt(plan.level, box) >= plan.topLevel) {
    writeShift(scaled(fromBox(box, point, residue), 1 / radiusOf(box)), screeningOf(box), order + 1, work + OWN);
    addExpansion(box, false);
  }
  for (let at = integerAt(plan.multipoleStart, box); at < integerAt(plan.multipoleStart, box + 1); at++) {
    const other = integerAt(plan.multipoleItems, at);
    const gap = fromBox(other, point, residue);
    v128.store64_lane(work + DX, gap, 0);
    v128.store64_lane(work + DY, gap, 1);
    store<f64>(work + SQUARED, sumLanes(f64x2.mul(gap, gap)));
    radialRows(medium.lambda, medium.cylinder, medium.series, 0, 1, work);
    writeGreenJet(work, medium.lambda, radiusOf(other), order + 1, work + OWN);
    addExpansion(other, true);
  }
  const endOfRanges = plan.farOnly ? 0 : integerAt(plan.directStart, box + 1);
  for (let at = integerAt(plan.directStart, box); at < endOfRanges; at += 2)
    addDirectly(point, residue, integerAt(plan.directItems, at), integerAt(plan.directItems, at + 1));
  for (let part = 0; part <= 2 * plan.derivatives; part++)
    store<f64>(from(plan.sums, part * plan.targets + target), numberAt(work + SUMS, part) / (8 * Math.PI));
}

export function evaluate(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let group = first + task * share; group < min(end, first + (task + 1) * share); group++) {
    for (let target = integerAt(plan.groups, 3 * group + 1); target < integerAt(plan.groups, 3 * group + 2); target++)
      evaluateAt(target, integerAt(plan.groups, 3 * group));
  }
}

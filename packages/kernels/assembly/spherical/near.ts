// The direct list of a group of targets. Its sources are gathered into blocks, so that the loops over them are long.
import { BLOCK, DIPOLES, hasSlopesAlone, NORMALS, PAIR_ROWS, POSITION, prepareBlock, ROW, sumBlock } from './pairs';
import { prepareSlopes, sumSlopes } from './slopes';
import { at, coordinate, NORMAL, Plan, RESIDUE, strengthsOf, sumsOf } from './state';

/** If points have residues: three rows of the sources' positions, and three of those. */
const EXACT: usize = PAIR_ROWS;
/** For each vector, rows of -Im, Re and Im of the charges, and then of the dipoles. */
const STRENGTHS: usize = EXACT + 6 * ROW;

export function nearScratch(vectors: i32): usize {
  return STRENGTHS + vectors * 2 * DIPOLES;
}

function hasResidues(plan: Plan): bool {
  return (at(plan.sourceAxes, RESIDUE) | at(plan.targetAxes, RESIDUE)) != 0;
}

function rowsOf(plan: Plan, channel: i32): usize {
  return STRENGTHS + (channel >> (plan.planes - 1)) * 2 * DIPOLES + (channel & (plan.planes - 1)) * ROW;
}

/** Copies part of an array, or zeros if it is absent, and then the last number again times `padding`. */
function gatherRow(array: usize, first: i32, count: i32, factor: f64, padding: f64, to: usize): void {
  const from = array + 8 * <usize>first;
  const bytes = (<usize>count) << 3;
  for (let done: usize = 0; done < bytes; done += 16) {
    v128.store(to + done, array ? f64x2.mul(f64x2.splat(factor), v128.load(from + done)) : f64x2.splat(0));
  }
  store<f64>(to + bytes, padding * load<f64>(to + bytes - 8));
}

function gather(plan: Plan, first: i32, count: i32, to: usize): void {
  const fine = hasResidues(plan);
  for (let axis = 0, axes = fine ? 6 : 3; axis < axes; axis++) {
    gatherRow(at(plan.sourceAxes, axis), first, count, 1, 1, to + (fine ? EXACT : POSITION) + axis * ROW);
  }
  for (let axis = 0; axis < 3 * plan.dipoles; axis++) {
    gatherRow(at(plan.sourceAxes, NORMAL + axis), first, count, 1, 1, to + NORMALS + axis * ROW);
  }
  for (let channel = 0; channel < plan.channels; channel++) {
    for (let kind = 0; kind <= plan.dipoles; kind++) {
      const strengths: usize = kind + plan.charges > 0 ? strengthsOf(plan, channel, kind > 0) : 0;
      const rows = to + rowsOf(plan, channel) + kind * DIPOLES;
      gatherRow(strengths, first, count, 1, 0, rows + ROW);
      if (channel & (plan.planes - 1)) gatherRow(strengths, first, count, -1, 0, rows - ROW);
    }
  }
}

/** Writes the sources' positions as the target sees them, residues included. */
function centreOn(plan: Plan, target: i32, scratch: usize, bytes: usize): void {
  for (let axis = 0; axis < 3; axis++) {
    const coarse = f64x2.splat(coordinate(plan.targetAxes, axis, target));
    const fine = f64x2.splat(coordinate(plan.targetAxes, RESIDUE + axis, target));
    let rows = scratch + axis * ROW;
    const end = rows + bytes;
    do {
      const residue = f64x2.sub(v128.load(rows, EXACT + 3 * ROW), fine);
      v128.store(rows, f64x2.add(f64x2.sub(v128.load(rows, EXACT), coarse), residue), POSITION);
    } while ((rows += 16) < end);
  }
}

function sumGathered(plan: Plan, count: i32, first: i32, end: i32, scratch: usize): void {
  const fine = hasResidues(plan);
  const slopes = hasSlopesAlone(plan);
  const bytes = (<usize>count) << 3;
  for (let target = first; target < end; target++) {
    if (fine) centreOn(plan, target, scratch, bytes);
    const x = f64x2.splat(fine ? 0 : coordinate(plan.targetAxes, 0, target));
    const y = f64x2.splat(fine ? 0 : coordinate(plan.targetAxes, 1, target));
    const z = f64x2.splat(fine ? 0 : coordinate(plan.targetAxes, 2, target));
    prepareBlock(plan, x, y, z, scratch, scratch + bytes);
    if (slopes) prepareSlopes(plan, x, y, z, scratch, scratch + bytes);
    for (let channel = 0; channel < plan.channels; channel += slopes ? 2 : 1) {
      const out = sumsOf(plan, channel, 0) + 8 * <usize>target;
      const charges = scratch + rowsOf(plan, channel);
      if (slopes) sumSlopes(scratch, scratch + bytes, charges, out, 8 * <usize>plan.targets);
      else sumBlock(plan, x, y, z, scratch, scratch + bytes, charges, out);
    }
  }
}

export function sumNear(plan: Plan, box: i32, first: i32, end: i32, scratch: usize): void {
  let filled = 0;
  for (let item = at(plan.directStart, box); item < at(plan.directStart, box + 1); item += 2) {
    for (let source = at(plan.directItems, item), last = at(plan.directItems, item + 1); source < last;) {
      const count = min(BLOCK - filled, last - source);
      gather(plan, source, count, scratch + 8 * filled);
      source += count;
      filled += count;
      if (filled < BLOCK) continue;
      sumGathered(plan, filled, first, end, scratch);
      filled = 0;
    }
  }
  if (filled > 0) sumGathered(plan, filled, first, end, scratch);
}

// Feeds pairs of places to a tape, sixteen at a time. src/synthesis/machine.ts writes the job.
import { madd, sumLanes } from '../../../numerics/assembly/simd';
import { LANES, ROW, run } from './tape';

/** Closer than the root of this, two places coincide. */
const LEAST_SQUARE: f64 = 1e-300;
/** A column is four integers: an address, the bytes from item to item, which index counts the items, and a row. */
const COLUMN: usize = 16;
const INDICES: usize = 4 * LANES;
// A thread's scratch: the tape's results, four rows of indices, a mask, the sources' places, and the tape's rows.
const TO: usize = 7680;
const FROM: usize = TO + INDICES;
/** A lane counts if its square is above this. */
const LEAST: usize = TO + 4 * INDICES;
const PLACES: usize = LEAST + ROW;
const ROWS: usize = PLACES + 6 * ROW;
const SQUARES: usize = ROWS + ROW;
const DIFFERENCES: usize = ROWS + 2 * ROW;

let code: usize = 0;
let codeEnd: usize = 0;
/** For each axis, the addresses of the position and the residue of `to`, and then of `from`. */
let axes: usize = 0;
let inputs: usize = 0;
let outputs: usize = 0;
let columnsEnd: usize = 0;
let overwrites = false;
let skipsCoincident = false;
let scratch: usize = 0;

function begin(job: usize, thread: i32): void {
  code = load<usize>(job);
  codeEnd = load<usize>(job, 4);
  scratch = load<usize>(job, 8) + thread * load<usize>(job, 12);
  overwrites = load<i32>(job, 16) != 0;
  skipsCoincident = load<i32>(job, 20) != 0;
  axes = job + 36;
  inputs = axes + 16 * load<usize>(job, 24);
  outputs = inputs + COLUMN * load<usize>(job, 28);
  columnsEnd = outputs + COLUMN * load<usize>(job, 32);
  for (let at: usize = 0; at < ROW; at += 16) v128.store(scratch + ROWS + at, f64x2.splat(1));
}

/** An array at address 0 is all zeros. */
function gather(array: usize, stride: usize, indices: usize, out: usize): void {
  let at: usize = 0;
  if (!array) {
    do v128.store(out + at, f64x2.splat(0));
    while ((at += 16) < ROW);
    return;
  }
  do {
    const low = v128.load64_zero(array + stride * load<usize>(indices));
    v128.store(out + at, v128.load64_lane(array + stride * load<usize>(indices, 4), low, 1));
    indices += 8;
  } while ((at += 16) < ROW);
}

/** Fills the spare lanes with the last pair, and reads all that depends on the indices. */
function gatherLanes(lanes: i32): void {
  for (let lane = 0; lane < LANES; lane++)
    store<f64>(scratch + 8 * lane, lane >= lanes ? Infinity : skipsCoincident ? LEAST_SQUARE : -1, LEAST);
  for (let indices = scratch + TO; lanes < LANES && indices < scratch + LEAST; indices += INDICES)
    for (let lane = lanes; lane < LANES; lane++) store<i32>(indices + 4 * lane, load<i32>(indices + 4 * lanes - 4));
  for (let column = inputs; column < outputs; column += COLUMN) {
    const indices = scratch + TO + INDICES * load<usize>(column, 8);
    inline.always(
      gather(load<usize>(column), load<usize>(column, 4), indices, scratch + ROWS + load<usize>(column, 12)),
    );
  }
  for (let axis = axes, places = scratch + PLACES; axis < inputs; axis += 16, places += 2 * ROW) {
    gather(load<usize>(axis, 8), 8, scratch + FROM, places);
    gather(load<usize>(axis, 12), 8, scratch + FROM, places + ROW);
  }
}

function flush(lanes: i32): void {
  gatherLanes(lanes);
  const rows = scratch + ROWS;
  const squares = scratch + SQUARES;
  gather(0, 0, 0, squares);
  for (let axis = axes, places = scratch + PLACES, row = scratch + DIFFERENCES; axis < inputs; axis += 16) {
    gather(load<usize>(axis), 8, scratch + TO, row);
    gather(load<usize>(axis, 4), 8, scratch + TO, scratch);
    for (let at: usize = 0; at < ROW; at += 16) {
      const fine = f64x2.sub(v128.load(scratch + at), v128.load(places + at, ROW));
      const difference = f64x2.add(f64x2.sub(v128.load(row + at), v128.load(places + at)), fine);
      v128.store(row + at, difference);
      v128.store(squares + at, madd(difference, difference, v128.load(squares + at)));
    }
    places += 2 * ROW;
    row += ROW;
  }
  run(code, codeEnd, rows, scratch);
  for (let column = outputs; column < columnsEnd; column += COLUMN) {
    const array = load<usize>(column);
    const stride = load<usize>(column, 4);
    let index = scratch + TO + INDICES * load<usize>(column, 8);
    let row = rows + load<usize>(column, 12);
    for (let at: usize = 0; skipsCoincident && at < ROW; at += 16)
      v128.store(row + at, inline.always(counted(row, scratch, at)));
    const adds = !overwrites;
    const end = row + 8 * lanes;
    do {
      const place = array + stride * load<usize>(index);
      store<f64>(place, adds ? load<f64>(place) + load<f64>(row) : load<f64>(row));
      index += 4;
    } while ((row += 8) < end);
  }
}

/**
 * A run is five integers: to, from, a count, and two more indices. Along it those two advance, and `to` or `from` does.
 * Unit u has the runs from start[u] to before start[u + 1], or else run u alone. No two units write to one place.
 */
export function sweep(
  task: i32,
  thread: i32,
  job: usize,
  share: i32,
  firstUnit: i32,
  endUnit: i32,
  start: usize,
  runs: usize,
  spreads: i32,
): void {
  begin(job, thread);
  const first = firstUnit + task * share;
  const end = min(endUnit, first + share);
  const last = runs + 20 * (start ? load<i32>(start + 4 * end) : end);
  let lanes = 0;
  for (let at = runs + 20 * (start ? load<i32>(start + 4 * first) : first); at < last; at += 20) {
    for (let step = 0, count = load<i32>(at, 8); step < count; step++) {
      const indices = scratch + TO + 4 * lanes;
      store<i32>(indices, load<i32>(at) + spreads * step);
      store<i32>(indices, load<i32>(at, 4) + (1 - spreads) * step, INDICES);
      store<i32>(indices, load<i32>(at, 12) + step, 2 * INDICES);
      store<i32>(indices, load<i32>(at, 16) + step, 3 * INDICES);
      if (++lanes < LANES) continue;
      flush(lanes);
      lanes = 0;
    }
  }
  if (lanes > 0) flush(lanes);
}

/** A coordinate of a target, or 0 from an array at address 0. */
function splatAt(array: usize, target: i32): v128 {
  return array ? v128.load64_splat(array + 8 * target) : f64x2.splat(0);
}

function apart(coarse: v128, fine: v128, places: usize, hasResidues: bool): v128 {
  const difference = f64x2.sub(coarse, v128.load(places));
  return hasResidues ? f64x2.add(difference, f64x2.sub(fine, v128.load(places, ROW))) : difference;
}

/** Writes the differences from the lanes' sources to one target, and their squares. The flags fold where it is inlined. */
function aimAt(target: i32, inSpace: bool, hasResidues: bool): void {
  const x = inline.always(splatAt(load<usize>(axes), target));
  const y = inline.always(splatAt(load<usize>(axes, 16), target));
  const z = inSpace ? inline.always(splatAt(load<usize>(axes, 32), target)) : x;
  const fineX = hasResidues ? inline.always(splatAt(load<usize>(axes, 4), target)) : x;
  const fineY = hasResidues ? inline.always(splatAt(load<usize>(axes, 20), target)) : x;
  const fineZ = hasResidues && inSpace ? inline.always(splatAt(load<usize>(axes, 36), target)) : x;
  let at = scratch;
  const end = at + ROW;
  do {
    const alongX = inline.always(apart(x, fineX, at + PLACES, hasResidues));
    const alongY = inline.always(apart(y, fineY, at + PLACES + 2 * ROW, hasResidues));
    let square = madd(alongX, alongX, f64x2.mul(alongY, alongY));
    v128.store(at, alongX, DIFFERENCES);
    v128.store(at, alongY, DIFFERENCES + ROW);
    if (inSpace) {
      const alongZ = inline.always(apart(z, fineZ, at + PLACES + 4 * ROW, hasResidues));
      v128.store(at, alongZ, DIFFERENCES + 2 * ROW);
      square = madd(alongZ, alongZ, square);
    }
    v128.store(at, square, SQUARES);
  } while ((at += 16) < end);
}

/** Two lanes of an output, or zeros where they do not count. */
function counted(row: usize, place: usize, at: usize): v128 {
  return v128.and(v128.load(row + at), f64x2.lt(v128.load(place + at, LEAST), v128.load(place + at, SQUARES)));
}

/** Adds the sources in the lanes to each of a range of targets. */
function addToTargets(lanes: i32, firstTarget: i32, endTarget: i32): void {
  for (let lane = 0; lane < lanes; lane++) store<i32>(scratch + TO + 4 * lane, firstTarget);
  gatherLanes(lanes);
  const place = scratch;
  const rows = place + ROWS;
  const inSpace = inputs - axes > 32;
  const hasResidues = (load<usize>(axes, 4) | load<usize>(axes, 12)) != 0;
  for (let target = firstTarget; target < endTarget; target++) {
    if (hasResidues) inline.always(aimAt(target, inSpace, true));
    else if (inSpace) inline.always(aimAt(target, true, false));
    else inline.always(aimAt(target, false, false));
    for (let column = inputs; column < outputs; column += COLUMN) {
      if (load<i32>(column, 8) != 0) continue;
      const value = v128.load64_splat(load<usize>(column) + target * load<usize>(column, 4));
      for (let at: usize = 0; at < ROW; at += 16) v128.store(rows + load<usize>(column, 12) + at, value);
    }
    run(code, codeEnd, rows, place);
    for (let column = outputs; column < columnsEnd; column += COLUMN) {
      const row = rows + load<usize>(column, 12);
      let sum = f64x2.splat(0);
      let at: usize = 0;
      do {
        const low = f64x2.add(inline.always(counted(row, place, at)), inline.always(counted(row, place, at + 16)));
        const high = f64x2.add(
          inline.always(counted(row, place, at + 32)),
          inline.always(counted(row, place, at + 48)),
        );
        sum = f64x2.add(sum, f64x2.add(low, high));
      } while ((at += 64) < ROW);
      const out = load<usize>(column) + target * load<usize>(column, 4);
      store<f64>(out, load<f64>(out) + sumLanes(sum));
    }
  }
}

/** The direct lists of groups of targets. The sources are read once for a whole group. */
export function sumDirect(
  task: i32,
  thread: i32,
  job: usize,
  share: i32,
  firstGroup: i32,
  endGroup: i32,
  groups: usize,
  start: usize,
  ranges: usize,
): void {
  begin(job, thread);
  for (let group = firstGroup + task * share; group < min(endGroup, firstGroup + (task + 1) * share); group++) {
    const box = load<i32>(groups + 12 * group);
    const firstTarget = load<i32>(groups + 12 * group, 4);
    const endTarget = load<i32>(groups + 12 * group, 8);
    let lanes = 0;
    for (let range = load<i32>(start + 4 * box); range < load<i32>(start + 4 * box, 4); range += 2) {
      for (let source = load<i32>(ranges + 4 * range); source < load<i32>(ranges + 4 * range, 4); source++) {
        store<i32>(scratch + FROM + 4 * lanes, source);
        if (++lanes < LANES) continue;
        addToTargets(lanes, firstTarget, endTarget);
        lanes = 0;
      }
    }
    if (lanes > 0) addToTargets(lanes, firstTarget, endTarget);
  }
}

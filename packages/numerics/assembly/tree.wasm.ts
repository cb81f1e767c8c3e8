// The Morton sort of src/tree/cells.ts, on all threads. Both give the same keys and the same order.

const DEPTH_BITS = 4;
/** The first pass over a large box deals its items into this many buckets. */
const BUCKETS = 256;
const DIGIT_BITS = 8;
const FEW: usize = 40;
/** A cube has a centre and its residue for three axes, the half-width, and then its range of items as integers. */
const CUBE_BYTES = 64;

@unmanaged
class Job {
  dimension!: i32;
  order!: usize;
  keys!: usize;
  /** Two arrays of a key above an index, 64 bits an item. */
  pairs!: usize;
  spare!: usize;
  radius!: usize;
  // The positions follow, and then the residues, for three axes each.
}

function spread(bits: i32, flat: bool): i32 {
  bits = flat ? (bits | (bits << 8)) & 0x00ff00ff : (bits | (bits << 16)) & 0x030000ff;
  bits = flat ? (bits | (bits << 4)) & 0x0f0f0f0f : (bits | (bits << 8)) & 0x0300f00f;
  bits = flat ? (bits | (bits << 2)) & 0x33333333 : (bits | (bits << 4)) & 0x030c30c3;
  return flat ? (bits | (bits << 1)) & 0x55555555 : (bits | (bits << 2)) & 0x09249249;
}

function addAxis(job: Job, cube: usize, axis: i32, first: usize, end: usize): void {
  const position = load<usize>(changetype<usize>(job) + offsetof<Job>() + 4 * axis);
  const residue = load<usize>(changetype<usize>(job) + offsetof<Job>() + 4 * axis, 12);
  const centre = load<f64>(cube + 8 * axis);
  const centreResidue = load<f64>(cube + 8 * axis, 24);
  const flat = job.dimension == 2;
  const middle = flat ? 1 << 12 : 1 << 8;
  const width = load<f64>(cube, 48) / <f64>middle;
  const perWidth = 1 / width;
  for (let at = job.pairs + 8 * first, last = job.pairs + 8 * end; at < last; at += 8) {
    const item = 8 * load<usize>(at);
    const x = load<f64>(position + item);
    const fine = residue ? load<f64>(residue + item) : 0;
    const place = (x - centre + (fine - centreResidue)) * perWidth + <f64>middle;
    let cell = <i32>(place + 1e-6);
    if (place - <f64>cell < 1e-6) {
      const step = <f64>(cell - middle) * width;
      const wall = centre + step;
      const lost = centre - (wall - (wall - centre)) + (step - (wall - centre));
      if (x - wall + (fine - (centreResidue + lost)) < 0) cell--;
    }
    cell = max(0, min(2 * middle - 1, cell));
    const bits = flat ? inline.always(spread(cell, true)) : inline.always(spread(cell, false));
    store<i32>(at, load<i32>(at, 4) | (bits << (axis + DEPTH_BITS)), 4);
  }
}

function writePairs(job: Job, cube: usize, overhang: f64, first: usize, end: usize): void {
  const levels = job.dimension == 2 ? 13 : 9;
  const pairs = job.pairs;
  const order = job.order;
  for (let i = first; i < end; i++) store<u64>(pairs + 8 * i, (<u64>load<u32>(order + 4 * i)) | ((<u64>levels) << 32));
  for (let axis = 0; axis < job.dimension; axis++) addAxis(job, cube, axis, first, end);
  for (let at = pairs + 8 * first; job.radius && at < pairs + 8 * end; at += 8) {
    const fit = (overhang * load<f64>(cube, 48)) / load<f64>(job.radius + 8 * load<usize>(at));
    if (!(fit < <f64>(1 << levels))) continue;
    const depth = max(0, 31 - clz(<i32>fit));
    const cut = DEPTH_BITS + job.dimension * (levels - depth);
    store<i32>(at, ((load<i32>(at, 4) >> cut) << cut) | depth, 4);
  }
}

function digitAt(counts: usize, pair: usize, shift: i32): usize {
  return counts + 4 * ((load<u32>(pair, 4) >> shift) & (BUCKETS - 1));
}

function countDigits(counts: usize, from: usize, first: usize, end: usize, shift: i32): void {
  for (let at: usize = 0; at < 4 * BUCKETS; at += 16) v128.store(counts + at, i32x4.splat(0));
  for (let at = from + 8 * first; at < from + 8 * end; at += 8) {
    const count = inline.always(digitAt(counts, at, shift));
    store<u32>(count, load<u32>(count) + 1);
  }
}

function deal(places: usize, from: usize, to: usize, first: usize, end: usize, shift: i32): void {
  for (let at = from + 8 * first; at < from + 8 * end; at += 8) {
    const place = inline.always(digitAt(places, at, shift));
    store<u64>(to + 8 * load<usize>(place), load<u64>(at));
    store<u32>(place, load<u32>(place) + 1);
  }
}

/** Sorts a range of `from`, stably, by the bits of its keys below `bits`, and writes the keys and the order. */
function finish(job: Job, from: usize, to: usize, first: usize, end: usize, bits: i32, counts: usize): void {
  for (let shift = job.radius ? 0 : DEPTH_BITS; end - first > FEW && shift < bits; shift += DIGIT_BITS) {
    countDigits(counts, from, first, end, shift);
    for (let at = counts, place = first; at < counts + 4 * BUCKETS; at += 4) {
      const count = load<usize>(at);
      store<usize>(at, place);
      place += count;
    }
    deal(counts, from, to, first, end, shift);
    const swapped = from;
    from = to;
    to = swapped;
  }
  const keys = job.keys;
  const order = job.order;
  for (let i = first; i < end; i++) {
    const key = load<i32>(from + 8 * i, 4);
    let place = i;
    for (; place > first && load<i32>(keys + 4 * place - 4) > key; place--) {
      store<i32>(keys + 4 * place, load<i32>(keys + 4 * place - 4));
      store<i32>(order + 4 * place, load<i32>(order + 4 * place - 4));
    }
    store<i32>(keys + 4 * place, key);
    store<i32>(order + 4 * place, load<i32>(from + 8 * i));
  }
}

function keyBits(job: Job): i32 {
  return job.dimension == 2 ? 30 : 31;
}

/** Each task sorts `share` cubes whole. `counts` has a row of BUCKETS integers for each thread. */
export function sortCubes(
  task: i32,
  thread: i32,
  job: Job,
  overhang: f64,
  cubes: usize,
  total: i32,
  share: i32,
  counts: usize,
): void {
  for (let index = task * share; index < min(total, (task + 1) * share); index++) {
    const cube = cubes + CUBE_BYTES * index;
    const first = load<usize>(cube, 56);
    const end = load<usize>(cube, 60);
    writePairs(job, cube, overhang, first, end);
    finish(job, job.pairs, job.spare, first, end, keyBits(job), counts + 4 * BUCKETS * thread);
  }
}

// One large cube is sorted in three steps. In the first two, `counts` has a row for each task.

export function countBuckets(
  task: i32,
  _thread: i32,
  job: Job,
  overhang: f64,
  cube: usize,
  share: usize,
  counts: usize,
): void {
  const first = load<usize>(cube, 56) + share * task;
  const end = min(load<usize>(cube, 60), first + share);
  writePairs(job, cube, overhang, first, end);
  countDigits(counts + 4 * BUCKETS * task, job.pairs, first, end, keyBits(job) - DIGIT_BITS);
}

export function fillBuckets(task: i32, _thread: i32, job: Job, cube: usize, share: usize, places: usize): void {
  const first = load<usize>(cube, 56) + share * task;
  const end = min(load<usize>(cube, 60), first + share);
  deal(places + 4 * BUCKETS * task, job.pairs, job.spare, first, end, keyBits(job) - DIGIT_BITS);
}

export function sortBucket(task: i32, thread: i32, job: Job, starts: usize, counts: usize): void {
  const first = load<usize>(starts + 4 * task);
  const end = load<usize>(starts + 4 * task, 4);
  finish(job, job.spare, job.pairs, first, end, keyBits(job) - DIGIT_BITS, counts + 4 * BUCKETS * thread);
}

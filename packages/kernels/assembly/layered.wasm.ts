// Entries of the Green's function of a stack of layers. See src/layered/kernel.ts.
import { dropCoincident, layeredRow, setRows, setTarget } from '../../numerics/assembly/layered/row';
import { layerAt } from '../../numerics/assembly/layered/stack';
import { madd } from '../../numerics/assembly/simd';

/** The addresses of a job. Each side has three coordinates, and three of a normal. */
enum Job {
  Stack,
  Runs,
  Scratch,
  Targets,
  Sources = Targets + 6,
  Terms = Sources + 6,
}
const NORMAL = 3;

/** The addresses of a term. Each factor has a real and an imaginary part. */
enum Term {
  Out,
  Value,
  Derivative = Value + 2,
  Strengths = Derivative + 2,
  Length = Strengths + 4,
}

const BLOCK = 128;
const ROW: usize = 8 * BLOCK;
const RESULTS: usize = 6 * ROW;

function word(job: usize, index: i32): usize {
  return load<u32>(job + 4 * index);
}

/** An array that is absent is zero. */
function entry(job: usize, array: i32, index: i32): f64 {
  const address = word(job, array);
  return address ? load<f64>(address + 8 * index) : 0;
}

/** Lays out the sources from `first` on that share its layer, and returns how many there are. */
function gather(job: usize, scratch: usize, target: i32, first: i32, most: i32, layer: i32): i32 {
  const stack = word(job, Job.Stack);
  const heights = word(job, Job.Sources + 2) + 8 * first;
  let count = 1;
  while (count < most && inline.always(layerAt(stack, load<f64>(heights + 8 * count))) == layer) count++;
  for (let axis = 0; axis < 3; axis++) {
    const row = scratch + ROW * axis;
    const own = entry(job, Job.Targets + axis, target);
    const places = word(job, Job.Sources + axis) + 8 * first;
    for (let index = 0; index < count; index++) store<f64>(row + 8 * index, own - load<f64>(places + 8 * index));
    const normals = word(job, Job.Sources + NORMAL + axis);
    if (normals) memory.copy(row + 3 * ROW, normals + 8 * first, 8 * count);
  }
  return count;
}

function addReal(out: usize, row: usize, strengths: usize, count: i32, value: f64, slope: f64): void {
  for (let at: usize = 0; at < <usize>(8 * count); at += 8) {
    const seen = value * load<f64>(row + at) + slope * load<f64>(row + at, 2 * ROW);
    store<f64>(out + at, load<f64>(out + at) + seen * load<f64>(strengths + at));
  }
}

function addComplex(out: usize, row: usize, strengths: usize, count: i32, value: v128, slope: v128): void {
  for (let at: usize = 0; at < <usize>(8 * count); at += 8) {
    const seen = madd(value, v128.load64_splat(row + at), f64x2.mul(slope, v128.load64_splat(row + at, 2 * ROW)));
    v128.store(out + 2 * at, madd(seen, v128.load64_splat(strengths + at), v128.load(out + 2 * at)));
  }
}

function timesI(a: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(a, a, 1, 0), f64x2(-1, 1));
}

function addTerm(term: usize, results: usize, target: i32, first: i32, count: i32, place: usize, complex: bool): void {
  const value = f64x2(entry(term, Term.Value, target), entry(term, Term.Value + 1, target));
  const slope = f64x2(entry(term, Term.Derivative, target), entry(term, Term.Derivative + 1, target));
  const out = word(term, Term.Out) + (complex ? 16 : 8) * place;
  for (let part = 0; part < 4; part++) {
    if (!word(term, Term.Strengths + part)) continue;
    const strengths = word(term, Term.Strengths + part) + 8 * first;
    const row = results + ROW * (part >> 1);
    if (!complex) addReal(out, row, strengths, count, f64x2.extract_lane(value, 0), f64x2.extract_lane(slope, 0));
    else if (part & 1) addComplex(out, row, strengths, count, timesI(value), timesI(slope));
    else addComplex(out, row, strengths, count, value, slope);
  }
}

/** `step` runs a task. With `regular`, a source on the target gives its field there less its free field, and not 0. */
export function addEntries(
  task: i32,
  thread: i32,
  job: usize,
  step: i32,
  runs: i32,
  terms: i32,
  complex: bool,
  regular: bool,
): void {
  const stack = word(job, Job.Stack);
  const scratch = word(job, Job.Scratch) + 10 * ROW * thread;
  setRows(thread, scratch, scratch + 3 * ROW, scratch + RESULTS, ROW);
  for (let index = task * step; index < min(runs, (task + 1) * step); index++) {
    const run = word(job, Job.Runs) + 20 * index;
    const target = load<i32>(run);
    const start = load<i32>(run, 4);
    const end = start + load<i32>(run, 8);
    const normal = Job.Targets + NORMAL;
    const z = entry(job, Job.Targets + 2, target);
    setTarget(z, entry(job, normal, target), entry(job, normal + 1, target), entry(job, normal + 2, target));
    for (let first = start; first < end;) {
      const layer = layerAt(stack, entry(job, Job.Sources + 2, first));
      const count = gather(job, scratch, target, first, min(BLOCK, end - first), layer);
      layeredRow(stack, layer, 8 * count);
      if (!regular) dropCoincident(8 * count);
      const place = load<i32>(run, 12) + first - start;
      for (let term = 0; term < terms; term++)
        addTerm(job + 4 * (Job.Terms + Term.Length * term), scratch + RESULTS, target, first, count, place, complex);
      first += count;
    }
  }
}

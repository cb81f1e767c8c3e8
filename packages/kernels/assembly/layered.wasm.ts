// Entries of the Green's function of a stack of layers. See src/layered/kernel.ts.
import { dropCoincident, layeredRow, setRows, setTarget } from '../../numerics/assembly/layered/row';
import { layerAt } from '../../numerics/assembly/layered/stack';

/** The addresses of a job. Each side has three coordinates, three of a normal, and two complex factors. */
enum Job {
  Stack,
  Runs,
  Out,
  Scratch,
  Targets,
  Sources = Targets + 10,
}
const NORMAL = 3;
const PLAIN = 6;
const DERIVATIVE = 8;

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

function combine(job: usize, results: usize, target: i32, first: i32, count: i32, out: usize, complex: bool): void {
  const value = f64x2(entry(job, Job.Targets + PLAIN, target), entry(job, Job.Targets + PLAIN + 1, target));
  const slope = f64x2(entry(job, Job.Targets + DERIVATIVE, target), entry(job, Job.Targets + DERIVATIVE + 1, target));
  const width: usize = complex ? 16 : 8;
  memory.fill(out, 0, width * count);
  for (let part = 0; part < 4; part++) {
    const strengths = word(job, Job.Sources + PLAIN + part);
    if (!strengths) continue;
    const row = results + ROW * (part >> 1);
    for (let index = 0; index < count; index++) {
      const plain = f64x2.mul(value, v128.load64_splat(row + 8 * index));
      const seen = f64x2.add(plain, f64x2.mul(slope, v128.load64_splat(row + 8 * index, 2 * ROW)));
      let term = f64x2.mul(seen, v128.load64_splat(strengths + 8 * (first + index)));
      if (part & 1) term = f64x2.mul(v128.shuffle<f64>(term, term, 1, 0), f64x2(-1, 1));
      const at = out + width * index;
      if (complex) v128.store(at, f64x2.add(v128.load(at), term));
      else store<f64>(at, load<f64>(at) + f64x2.extract_lane(term, 0));
    }
  }
}

/** `step` runs a task. With `regular`, a source on the target gives its field there less its free field, and not 0. */
export function fill(task: i32, thread: i32, job: usize, step: i32, runs: i32, complex: bool, regular: bool): void {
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
      const out = word(job, Job.Out) + (complex ? 16 : 8) * (load<i32>(run, 12) + first - start);
      combine(job, scratch + RESULTS, target, first, count, out, complex);
      first += count;
    }
  }
}

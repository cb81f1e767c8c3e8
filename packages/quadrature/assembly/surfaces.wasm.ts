// Local corrections on surfaces: their entries, and their products with densities. See src/surfaces/corrections.ts.
import { sumLanes } from '../../numerics/assembly/simd';
import { Job, Panel, PANEL, word } from './surfaces/job';
import { clearanceOf, screeningOf, setPair, setThread, stackOf } from './surfaces/layered';
import { lineAt, sumSeries } from './surfaces/lines';
import {
  fillChannels,
  integrateNear,
  integrateSelf,
  momentsOf,
  rowProduct,
  setPanel,
  setRule,
} from './surfaces/moments';
import { CHANNELS, JET, LINE, NORMAL, OFFSET, POINT, ROW, TARGET, TERM, TERMS } from './surfaces/scratch';

export { multiply, multiplyFour } from './surfaces/products';

/** Before a panel's series: its centre, half its lengths along s and t, and the degree that its bending adds. */
const HEADER: usize = 48;
/** A finite part magnifies the errors of the lines by about the exponential of this. */
const FINITE_PART_LOSS: f64 = 8;
/** And a principal value by this. */
const PRINCIPAL_VALUE_LOSS: f64 = 1.5;

/** The position, normal and weight of each node, seven numbers apiece. An element lists s, t and the weight of each. */
export function placeNodes(panels: usize, count: i32, elements: usize, out: usize, scratch: usize): void {
  for (let panel = panels; panel < panels + PANEL * count; panel += PANEL) {
    const geometry = word(panel, Panel.Geometry);
    const size = <i32>word(panel, Panel.Size);
    let node = word(elements, 2 * <i32>word(panel, Panel.Element));
    for (let left = word(panel, Panel.Count); left > 0; left--, node += 24, out += 56) {
      const jet = scratch + POINT;
      lineAt(geometry + HEADER, size, load<f64>(node), scratch + LINE);
      sumSeries(scratch + LINE, JET, size, load<f64>(node, 8), jet);
      const x = load<f64>(jet, 32) * load<f64>(jet, 64) - load<f64>(jet, 40) * load<f64>(jet, 56);
      const y = load<f64>(jet, 40) * load<f64>(jet, 48) - load<f64>(jet, 24) * load<f64>(jet, 64);
      const z = load<f64>(jet, 24) * load<f64>(jet, 56) - load<f64>(jet, 32) * load<f64>(jet, 48);
      const area = sqrt(x * x + y * y + z * z);
      for (let at: usize = 0; at < 24; at += 8) store<f64>(out + at, load<f64>(geometry + at) + load<f64>(jet + at));
      store<f64>(out, x / area, 24);
      store<f64>(out, y / area, 32);
      store<f64>(out, z / area, 40);
      store<f64>(out, area * load<f64>(node, 16), 48);
    }
  }
}

function storeProduct(out: usize, a: usize, b: usize): f64 {
  const re = load<f64>(a) * load<f64>(b) - load<f64>(a, 8) * load<f64>(b, 8);
  const im = load<f64>(a) * load<f64>(b, 8) + load<f64>(a, 8) * load<f64>(b);
  store<f64>(out, re);
  store<f64>(out, im, 8);
  return abs(re) + abs(im);
}

/** Lists the terms that do not vanish. The job has for each its channel, k, its factors by face and by target, and its stack. */
function gatherTerms(job: usize, scratch: usize, target: i32, face: usize): i32 {
  let count = 0;
  for (let index: usize = 0; index < word(job, Job.TermCount); index++) {
    const given = word(job, Job.Terms) + 48 * index;
    const source = <usize>load<f64>(given, 24) + 32 * face;
    const observer = <usize>load<f64>(given, 32) + 32 * target;
    const term = scratch + TERMS + TERM * count;
    store<i32>(term, <i32>load<f64>(given));
    store<u32>(term, <u32>load<f64>(given, 40), 4);
    v128.store(term, v128.load(given, 8), 8);
    let size: f64 = 0;
    for (let layer = 0; layer < 4; layer++)
      size += storeProduct(term + 24 + 16 * layer, observer + 16 * (layer >> 1), source + 16 * (layer & 1));
    if (size > 0) count++;
  }
  return count;
}

/** Whether the terms of some channel leave a D' uncancelled. That of an image is cancelled by none. */
function isHypersingular(scratch: usize, terms: i32, isSelf: bool): bool {
  const end = scratch + TERMS + TERM * terms;
  for (let term = scratch + TERMS; term < end; term += TERM) {
    let sum = f64x2.splat(0);
    for (let other = scratch + TERMS; other < end; other += TERM)
      if (load<i32>(other) == load<i32>(term)) sum = f64x2.add(sum, v128.load(other, 72));
    const own = sumLanes(f64x2.abs(v128.load(term, 72)));
    if (own > 0 && (sumLanes(f64x2.abs(sum)) > 1e-12 * own || (stackOf(term) != 0 && !isSelf))) return true;
  }
  return false;
}

function areaOf(job: usize, panel: usize): f64 {
  const first = word(job, Job.Nodes) + 56 * word(panel, Panel.First);
  let area: f64 = 0;
  for (let node = first; node < first + 56 * word(panel, Panel.Count); node += 56) area += load<f64>(node, 48);
  return area;
}

function integratePair(job: usize, scratch: usize, target: i32, panel: usize, terms: i32, accuracy: f64): void {
  const geometry = word(panel, Panel.Geometry);
  const size = <i32>word(panel, Panel.Size);
  const point = word(job, Job.Targets) + 56 * target;
  const own = <usize>target - word(panel, Panel.First);
  const isSelf = word(job, Job.Targets) == word(job, Job.Nodes) && own < word(panel, Panel.Count);
  const node = word(word(job, Job.Elements), 2 * <i32>word(panel, Panel.Element)) + 24 * own;
  if (isSelf) {
    // The target must lie on the panel to the rounding of the panel's own coordinates.
    lineAt(geometry + HEADER, size, load<f64>(node), scratch + LINE);
    sumSeries(scratch + LINE, JET, size, load<f64>(node, 8), scratch + TARGET);
  }
  for (let at: usize = 0; at < 24; at += 8) {
    if (!isSelf) store<f64>(scratch + at, load<f64>(point + at) - load<f64>(geometry + at), TARGET);
    store<f64>(scratch + at, load<f64>(point + at, 24), TARGET + 24);
  }
  setPair(point, geometry);
  let wavenumber: f64 = 0;
  let clearance: f64 = Infinity;
  for (let term = scratch + TERMS; term < scratch + TERMS + TERM * terms; term += TERM) {
    const own = stackOf(term) ? screeningOf(stackOf(term)) : abs(load<f64>(term, 8)) + abs(load<f64>(term, 16));
    wavenumber = max(wavenumber, own);
    clearance = min(clearance, clearanceOf(term) / load<f64>(geometry, 24));
  }
  const degree = <f64>word(job, Job.Order) - 1 + load<f64>(geometry, 40);
  const derivatives = word(job, Job.Derivatives);
  const hypersingular = derivatives == 2 || isHypersingular(scratch, terms, isSelf);
  const loss = hypersingular ? FINITE_PART_LOSS : derivatives == 1 ? PRINCIPAL_VALUE_LOSS : 0;
  const wanted = accuracy + (isSelf ? loss : 0.5 * loss);
  const inS = degree + wavenumber * load<f64>(geometry, 24) + <f64>word(panel, Panel.Element);
  setPanel(geometry + HEADER, size, terms, wanted, inS, degree + wavenumber * load<f64>(geometry, 32));
  const rule = word(job, hypersingular ? Job.FinitePartRule : Job.LogRule);
  if (!isSelf) integrateNear(hypersingular ? Infinity : 0.5 * areaOf(job, panel));
  else integrateSelf(load<f64>(node), load<f64>(node, 8), rule, clearance);
}

/** Leaves kernel × weight in the channels. */
function plainEntries(job: usize, scratch: usize, target: i32, panel: usize): void {
  const point = word(job, Job.Targets) + 56 * target;
  const count = word(panel, Panel.Count);
  const even = (count + 1) & ~1;
  for (let index: usize = 0; index < even; index++) {
    const node = word(job, Job.Nodes) + 56 * (word(panel, Panel.First) + min(index, count - 1));
    for (let axis: usize = 0; axis < 3; axis++) {
      const out = scratch + ROW * axis + 8 * index;
      store<f64>(out, load<f64>(point + 8 * axis) - load<f64>(node + 8 * axis), OFFSET);
      store<f64>(out, load<f64>(node + 8 * axis, 24) * load<f64>(node, 48), NORMAL);
    }
  }
  fillChannels(8 * even);
}

/** For `step` targets from `first` + `task` × `step` on: the exact weights of each near panel, less the plain ones. */
export function correct(task: i32, thread: i32, job: usize, first: i32, step: i32, end: i32, accuracy: f64): void {
  const channels = <i32>word(job, Job.Channels);
  const order = <i32>word(job, Job.Order);
  const scratch = word(job, Job.Scratch) + <usize>thread * (CHANNELS + 2 * ROW * channels);
  const bytes: usize = 8 * order * ((order + 1) & ~1);
  const single = word(job, Job.Single) != 0;
  setThread(thread, scratch);
  setRule(scratch, word(job, Job.Gauss), order, channels, word(job, Job.Complex) != 0, <i32>word(job, Job.Derivatives));
  for (let target = first + task * step; target < min(end, first + (task + 1) * step); target++) {
    let entry = word(word(job, Job.Offsets), target) * channels;
    for (let pair = word(word(job, Job.Starts), target); pair < word(word(job, Job.Starts), target + 1); pair++) {
      const panel = word(job, Job.Panels) + PANEL * word(word(job, Job.Pairs), <i32>pair);
      const count = word(panel, Panel.Count);
      const terms = gatherTerms(job, scratch, target, word(panel, Panel.Face));
      if (terms == 0) {
        entry += count * channels;
        continue;
      }
      integratePair(job, scratch, target, panel, terms, accuracy);
      plainEntries(job, scratch, target, panel);
      const cardinals = word(word(job, Job.Elements), 2 * <i32>word(panel, Panel.Element) + 1);
      for (let channel = 0; channel < channels; channel++) {
        for (let node: usize = 0; node < count; node++, entry++) {
          const exact = rowProduct(momentsOf(channel), cardinals + bytes * node, bytes);
          const value = exact - load<f64>(scratch + ROW * channel + 8 * node, CHANNELS);
          if (single) store<f32>(word(job, Job.Entries) + 4 * entry, <f32>value);
          else store<f64>(word(job, Job.Entries) + 8 * entry, value);
        }
      }
    }
  }
}

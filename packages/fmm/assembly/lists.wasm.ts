// The interaction lists of Carrier, Greengard and Rokhlin (1988), in any dimension, with the confinement regions of
// Wala and Klöckner (2018). Each box inherits the source boxes that its parent could not settle, and settles some.
// Boxes are visited depth first, twice: to count the items of their lists, and then to write them.

/** In place of an offset, for a source box that stays whole while the target goes down. */
const WHOLE = -1;

// The settings, in the order in which src/lists.ts gives them.
let dimension: i32 = 0;
let offsets: i32 = 0;
let separation: f64 = 0;
let overhang: f64 = 0;
let fewPoints: f64 = 0;
let deepestDrop: f64 = 0;
let topLevel: i32 = 0;
let reach: f64 = 0;
let level: usize = 0;
let parent: usize = 0;
let firstChild: usize = 0;
let orthant: usize = 0;
/** The addresses of the centres and of their residues, axis by axis. */
let centres: usize = 0;
let halves: usize = 0;
let sourceStart: usize = 0;
let sourceEnd: usize = 0;
let targetCount: usize = 0;
let ownTargets: usize = 0;
/** The offset of two children is 2 × their parents' - the zero offset + steps[target's orthant] - steps[source's]. */
let steps: usize = 0;
/** For each offset, the largest gap along an axis between the boxes, in widths. */
let gaps: usize = 0;
let offsetsUsed: usize = 0;
let levelsUsed: usize = 0;

let cursor: usize = 0;

function next(): f64 {
  cursor += 8;
  return load<f64>(cursor - 8);
}

function readSettings(settings: usize): void {
  cursor = settings;
  dimension = <i32>next();
  offsets = <i32>next();
  separation = next();
  overhang = next();
  fewPoints = next();
  deepestDrop = next();
  topLevel = <i32>next();
  reach = next();
  level = <usize>next();
  parent = <usize>next();
  firstChild = <usize>next();
  orthant = <usize>next();
  centres = <usize>next();
  halves = <usize>next();
  sourceStart = <usize>next();
  sourceEnd = <usize>next();
  targetCount = <usize>next();
  ownTargets = <usize>next();
  steps = <usize>next();
  gaps = <usize>next();
  offsetsUsed = <usize>next();
  levelsUsed = <usize>next();
}

function at(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

function halfOn(depth: i32): f64 {
  return load<f64>(halves + 8 * depth);
}

/** Unless `writing`, the four addresses below only count bytes. */
let writing = false;
let peers: usize = 0;
let multipoles: usize = 0;
let locals: usize = 0;
let direct: usize = 0;
/** Where the last range of each list ends, so that the next may join it. */
let endOfLocals: i32 = 0;
let endOfDirect: i32 = 0;

/** Returns the new end of the list. */
function addRange(list: usize, source: i32, joins: bool): usize {
  if (!joins) list += 8;
  if (writing && !joins) store<i32>(list - 8, at(sourceStart, source));
  if (writing) store<i32>(list - 4, at(sourceEnd, source));
  return list;
}

function addDirect(source: i32): void {
  direct = addRange(direct, source, endOfDirect == at(sourceStart, source));
  endOfDirect = at(sourceEnd, source);
}

/** The largest gap along an axis between a source box and a target box with a margin, less what rounding may add. */
function gapBetween(box: i32, source: i32, margin: f64): f64 {
  let apart: f64 = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const coarse = <usize>at(centres, 2 * axis);
    const fine = <usize>at(centres, 2 * axis + 1);
    const residue = load<f64>(fine + 8 * box) - load<f64>(fine + 8 * source);
    const distance = abs(load<f64>(coarse + 8 * box) - load<f64>(coarse + 8 * source) + residue);
    if (distance > apart) apart = distance;
  }
  return apart * (1 - 1e-15) - (1 + margin) * halfOn(at(level, box)) - halfOn(at(level, source));
}

function isFar(distance: f64, depth: i32): bool {
  return depth >= topLevel && distance >= 2 * separation * halfOn(depth) * (1 - 1e-6);
}

/** Whether a source box needs no more attention from this box's descendants. */
function settleWhole(box: i32, source: i32): bool {
  const depth = at(level, box);
  const distance = gapBetween(box, source, 0);
  if (distance - overhang * halfOn(depth) > reach) return true;
  if (<f64>at(targetCount, box) <= fewPoints || !isFar(distance, depth)) return false;
  locals = addRange(locals, source, endOfLocals == at(sourceStart, source));
  endOfLocals = at(sourceEnd, source);
  if (writing) store<i32>(levelsUsed + 4 * depth, 1);
  return true;
}

/** Puts what the box cannot settle after what its parent could not. `ends` has the end of each level's part. */
function inherit(box: i32, ends: usize): void {
  const depth = at(level, box);
  const last = load<usize>(ends + 4 * depth, 4);
  const reachInWidths = reach / (2 * halfOn(depth)) + overhang / 2;
  const ownStep = at(steps, at(orthant, box)) - (offsets >> 1);
  const used = offsetsUsed + 4 * depth * offsets;
  let top = last;
  let far = peers;
  for (let entry = load<usize>(ends + 4 * depth); entry < last; entry += 8) {
    const source = load<i32>(entry);
    const offset = load<i32>(entry, 4);
    const end = at(firstChild, source + 1);
    if (offset == WHOLE || at(firstChild, source) == end) {
      store<i32>(top, source);
      store<i32>(top, WHOLE, 4);
      if (!settleWhole(box, source)) top += 8;
      continue;
    }
    for (let child = at(firstChild, source); child < end; child++) {
      const between = 2 * offset + ownStep - at(steps, at(orthant, child));
      const gap = load<f64>(gaps + 8 * between);
      if (at(sourceStart, child) == at(sourceEnd, child) || gap > reachInWidths) continue;
      if (gap < separation || depth < topLevel) {
        store<i32>(top, child);
        store<i32>(top, gap < separation ? between : WHOLE, 4);
        top += 8;
        continue;
      }
      far += 8;
      if (!writing) continue;
      store<i32>(far - 8, child);
      store<i32>(far - 4, between);
      if (!at(used, between)) store<i32>(used + 4 * between, 1);
    }
  }
  if (writing && far > peers && !at(levelsUsed, depth)) store<i32>(levelsUsed + 4 * depth, 1);
  peers = far;
  store<usize>(ends + 4 * depth, top, 8);
}

function settleForOwn(box: i32, source: i32): void {
  const count = at(sourceEnd, source) - at(sourceStart, source);
  const depth = at(level, source);
  const distance = gapBetween(box, source, overhang);
  if (count == 0 || distance > reach) return;
  const worthIt = <f64>count > fewPoints && <f64>(depth - at(level, box)) <= deepestDrop;
  if (worthIt && isFar(distance, depth)) {
    if (writing) store<i32>(multipoles, source);
    if (writing) store<i32>(levelsUsed + 4 * depth, 1);
    multipoles += 4;
  } else if (worthIt && at(firstChild, source) < at(firstChild, source + 1)) {
    for (let child = at(firstChild, source); child < at(firstChild, source + 1); child++) settleForOwn(box, child);
  } else addDirect(source);
}

function inheritFromRoot(box: i32, ends: usize): void {
  if (box <= 0) return;
  inheritFromRoot(at(parent, box), ends);
  inherit(box, ends);
}

/** `lists` has the addresses of the starts and of the items, for each of the four lists. */
function listOf(lists: usize, list: i32, box: i32): usize {
  return writing ? <usize>at(lists, 2 * list + 1) + 4 * at(<usize>at(lists, 2 * list), box) : 0;
}

function recordCount(lists: usize, list: i32, box: i32, bytes: usize): void {
  store<usize>(<usize>at(lists, 2 * list) + 4 * box, bytes >> 2, 4);
}

export function visit(
  task: i32,
  thread: i32,
  settings: usize,
  preorder: usize,
  boxes: i32,
  share: i32,
  levels: i32,
  stacks: usize,
  stackBytes: i32,
  lists: usize,
  write: bool,
): void {
  readSettings(settings);
  const ends = stacks + thread * stackBytes;
  const bottom = ends + 8 * (levels + 2);
  store<usize>(ends, bottom, 4);
  store<usize>(ends, bottom + 8, 8);
  store<i32>(bottom, 0);
  store<i32>(bottom, offsets >> 1, 4);
  writing = false;
  inheritFromRoot(at(parent, at(preorder, task * share)), ends);
  writing = write;
  for (let place = task * share; place < min(boxes, (task + 1) * share); place++) {
    const box = at(preorder, place);
    if (at(targetCount, box) == 0) continue;
    peers = listOf(lists, 0, box);
    multipoles = listOf(lists, 1, box);
    locals = listOf(lists, 2, box);
    direct = listOf(lists, 3, box);
    endOfLocals = endOfDirect = -1;
    if (box > 0) inherit(box, ends);
    const own = ends + 4 * at(level, box);
    for (let entry = load<usize>(own, 4); at(ownTargets, box) > 0 && entry < load<usize>(own, 8); entry += 8) {
      const source = load<i32>(entry);
      if (load<i32>(entry, 4) != WHOLE && at(firstChild, source) == at(firstChild, source + 1)) addDirect(source);
      else settleForOwn(box, source);
    }
    if (write) continue;
    recordCount(lists, 0, box, peers);
    recordCount(lists, 1, box, multipoles);
    recordCount(lists, 2, box, locals);
    recordCount(lists, 3, box, direct);
  }
}

/** Writes the box and its descendants depth first, and returns the address after them. */
export function writePreorder(children: usize, box: i32, to: usize): usize {
  store<i32>(to, box);
  to += 4;
  for (let child = at(children, box); child < at(children, box + 1); child++) to = writePreorder(children, child, to);
  return to;
}

/** Turns counts into running totals, and returns the last, which may be too large for an integer. */
export function accumulate(counts: usize, length: i32): f64 {
  let total: i64 = 0;
  for (let i = 0; i < length; i++) store<i32>(counts + 4 * i, <i32>(total += at(counts, i)));
  return <f64>total;
}

// The passes of the fast multipole method for Laplace, Helmholtz and Yukawa in 2D. expansions/state.ts gives the basis.
import { fillLadder, tabulateOnAxis } from './expansions/basis';
import { addFromSpectrum, addShifted, toSpectrum, transform } from './expansions/diagonal';
import { addMoments, gatherNext, openRange, openRanges } from './expansions/moments';
import { setOriginAtBox } from './expansions/offsets';
import { fillOperator } from './expansions/operators';
import { flush, Operator, translate } from './expansions/rotated';
import {
  channels,
  clear,
  enter,
  expansionOf,
  hasSources,
  integerAt,
  Level,
  levelAt,
  plan,
  transforms,
} from './expansions/state';
import { evaluateGroup } from './expansions/targets';

export { fillLadder, transform };

export function scratchBytes(address: usize): usize {
  return enter(address, 0);
}

export function sequence(address: usize, singular: bool, r: f64, order: i32, radius: f64, out: usize): void {
  enter(address, 0);
  tabulateOnAxis(out, singular, r, order, radius);
}

/** `requests` has seven doubles for each operator: its address, and the other arguments of `fillOperator`. */
export function buildOperator(task: i32, thread: i32, address: usize, requests: usize): void {
  const at = requests + 56 * task;
  const operator = changetype<Operator>(<usize>load<f64>(at));
  enter(address, thread);
  // prettier-ignore
  fillOperator(
    operator, <i32>load<f64>(at, 8), load<f64>(at, 16), load<f64>(at, 24), load<f64>(at, 32), load<f64>(at, 40),
    load<f64>(at, 48),
  );
}

/** The offset (±1, ±1) that points from a box's parent to it, or back if `sign` is -1. No far box has such an offset. */
function offsetOfChild(box: i32, sign: i32): i32 {
  const orthant = integerAt(plan.orthant, box);
  return (plan.span * plan.span) / 2 + sign * (2 * (orthant & 1) - 1 + plan.span * ((orthant & 2) - 1));
}

/** The storage is zero already, but a fresh page that is read before it is written faults twice. */
function startExpansion(base: usize, level: Level, box: i32): usize {
  const expansion = expansionOf(base, level, box);
  clear(expansion, channels * level.size);
  return expansion;
}

function addOpenSources(box: i32, expansion: usize, level: Level, singular: bool): void {
  setOriginAtBox(box);
  for (let count = gatherNext(); count > 0; count = gatherNext()) {
    addMoments(count, expansion, level.size, level.order, singular, level.ladder, level.radius);
  }
}

function shiftDiagonally(
  grid: Level,
  offset: i32,
  from: usize,
  fromLevel: Level,
  to: usize,
  toLevel: Level,
  isMultipole: bool,
): void {
  const shifted = transforms + 16 * grid.spectrum;
  for (let vector = 0; vector < plan.vectors; vector++) {
    toSpectrum(transforms, grid, from + 2 * vector * fromLevel.size, fromLevel, isMultipole);
    clear(shifted, 16 * grid.spectrum);
    addShifted(shifted, transforms, grid, offset);
    addFromSpectrum(shifted, grid, to + 2 * vector * toLevel.size, toLevel, isMultipole);
  }
}

export function upward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32, depth: i32): void {
  enter(address, thread);
  const level = levelAt(depth);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    if (!hasSources(box)) continue;
    const to = startExpansion(plan.multipoles, level, box);
    const endOfChildren = integerAt(plan.firstChild, box + 1);
    if (integerAt(plan.firstChild, box) == endOfChildren) {
      openRange(integerAt(plan.sourceStart, box), integerAt(plan.sourceEnd, box));
      addOpenSources(box, to, level, false);
    }
    for (let child = integerAt(plan.firstChild, box); child < endOfChildren; child++) {
      if (!hasSources(child)) continue;
      const below = levelAt(depth + 1);
      const from = expansionOf(plan.multipoles, below, child);
      if (level.merge) translate(level.merge, offsetOfChild(child, 1), from, below.size, to, level.size);
      else shiftDiagonally(level, offsetOfChild(child, -1), from, below, to, level, true);
    }
  }
  flush();
}

function spectrumOf(level: Level, box: i32, vector: i32): usize {
  return plan.spectra + 16 * level.spectrum * ((box - level.firstBox) * plan.vectors + vector);
}

/** Comes before `downward` on a diagonal level. */
export function formSpectra(
  task: i32,
  thread: i32,
  address: usize,
  share: i32,
  first: i32,
  end: i32,
  depth: i32,
): void {
  enter(address, thread);
  const level = levelAt(depth);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    for (let vector = 0; hasSources(box) && vector < plan.vectors; vector++) {
      const from = expansionOf(plan.multipoles, level, box) + 2 * vector * level.size;
      toSpectrum(spectrumOf(level, box, vector), level, from, level, true);
    }
  }
}

function addPeers(box: i32, to: usize, level: Level): void {
  const first = integerAt(plan.peerStart, box);
  const end = integerAt(plan.peerStart, box + 1);
  for (let at = first; !level.spectrum && at < end; at += 2) {
    const offset = integerAt(plan.peers, at + 1);
    const from = expansionOf(plan.multipoles, level, integerAt(plan.peers, at));
    translate(integerAt(level.translations, offset), offset, from, level.size, to, level.size);
  }
  for (let vector = 0; level.spectrum && first < end && vector < plan.vectors; vector++) {
    clear(transforms, 16 * level.spectrum);
    for (let at = first; at < end; at += 2) {
      addShifted(
        transforms,
        spectrumOf(level, integerAt(plan.peers, at), vector),
        level,
        integerAt(plan.peers, at + 1),
      );
    }
    addFromSpectrum(transforms, level, to + 2 * vector * level.size, level, false);
  }
}

export function downward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32, depth: i32): void {
  enter(address, thread);
  const level = levelAt(depth);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    if (integerAt(plan.targetCount, box) == 0) continue;
    const to = startExpansion(plan.locals, level, box);
    if (depth > plan.topLevel) {
      const above = levelAt(depth - 1);
      const from = expansionOf(plan.locals, above, integerAt(plan.parent, box));
      if (above.split) translate(above.split, offsetOfChild(box, 1), from, above.size, to, level.size);
      else shiftDiagonally(above, offsetOfChild(box, 1), from, above, to, level, false);
    }
    addPeers(box, to, level);
    openRanges(
      plan.localItems + 4 * integerAt(plan.localStart, box),
      plan.localItems + 4 * integerAt(plan.localStart, box + 1),
    );
    addOpenSources(box, to, level, true);
  }
  flush();
}

export function evaluate(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let group = first + task * share; group < min(end, first + (task + 1) * share); group++) evaluateGroup(group);
}

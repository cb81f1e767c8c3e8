// The passes of the fast multipole method in 3D. A task takes `share` boxes of one level, or groups of targets.
import { nearScratch, sumNear } from './spherical/near';
import { form, pointScratch, sample } from './spherical/points';
import { at, expansionOf, Level, levelOf, Plan, Shift } from './spherical/state';
import { flush, translate, translationScratch } from './spherical/translate';

/** Before a thread's scratch: room for a range of sources. */
const HEAD: usize = 64;

export function scratchBytes(order: i32, vectors: i32, planes: i32, derivatives: i32): usize {
  const most = max(pointScratch(order, vectors * planes, derivatives), translationScratch(order));
  return HEAD + ((max(most, nearScratch(vectors)) + 63) & ~63);
}

function scratchOf(plan: Plan, thread: i32): usize {
  return plan.scratch + <usize>thread * plan.scratchBytes + HEAD;
}

function hasSources(plan: Plan, box: i32): bool {
  return at(plan.sourceStart, box) < at(plan.sourceEnd, box);
}

/** Between a box and its parent. Either way, the shift points from the parent to the child. */
function pass(plan: Plan, shift: Shift, all: usize, from: i32, to: i32, scratch: usize): void {
  const orthant = at(plan.orthant, max(from, to));
  const x = <f64>(orthant & 1) - 0.5;
  const y = <f64>((orthant >> 1) & 1) - 0.5;
  const z = <f64>(orthant >> 2) - 0.5;
  const given = expansionOf(plan, all, from);
  translate(plan, shift, given, shift.fromOrder, expansionOf(plan, all, to), shift.toOrder, x, y, z, scratch);
}

export function upward(task: i32, thread: i32, plan: Plan, share: i32, firstBox: i32, endBox: i32): void {
  const scratch = scratchOf(plan, thread);
  const first = firstBox + task * share;
  const end = min(endBox, first + share);
  for (let box = first; box < end; box++) {
    if (at(plan.firstChild, box) < at(plan.firstChild, box + 1) || !hasSources(plan, box)) continue;
    store<i32>(scratch - HEAD, at(plan.sourceStart, box));
    store<i32>(scratch - HEAD, at(plan.sourceEnd, box), 4);
    form(plan, box, false, scratch - HEAD, 1, expansionOf(plan, plan.multipoles, box), scratch);
  }
  const merge = changetype<Shift>(levelOf(plan, first).merge);
  for (let child = at(plan.firstChild, first); child < at(plan.firstChild, end); child++) {
    if (hasSources(plan, child)) pass(plan, merge, plan.multipoles, child, at(plan.parent, child), scratch);
  }
  flush(plan, merge, scratch);
}

/** The part of list 2 that takes this shift. */
function addPeers(plan: Plan, level: Level, shift: Shift, first: i32, end: i32, scratch: usize): void {
  for (let box = first; box < end; box++) {
    const local = expansionOf(plan, plan.locals, box);
    for (let item = at(plan.peerStart, box), last = at(plan.peerStart, box + 1); item < last; item += 2) {
      const offset = at(plan.peers, item + 1);
      if (<usize>at(level.across, offset) != changetype<usize>(shift)) continue;
      const x = <f64>((offset % 7) - 3);
      const y = <f64>(((offset / 7) % 7) - 3);
      const z = <f64>(offset / 49 - 3);
      const multipole = expansionOf(plan, plan.multipoles, at(plan.peers, item));
      translate(plan, shift, multipole, level.order, local, level.order, x, y, z, scratch);
    }
  }
  flush(plan, shift, scratch);
}

export function downward(task: i32, thread: i32, plan: Plan, share: i32, firstBox: i32, endBox: i32): void {
  const scratch = scratchOf(plan, thread);
  const first = firstBox + task * share;
  const end = min(endBox, first + share);
  const level = levelOf(plan, first);
  if (at(plan.level, first) > plan.topLevel) {
    const split = changetype<Shift>(levelOf(plan, at(plan.parent, first)).split);
    for (let box = first; box < end; box++) {
      if (at(plan.targetCount, box) > 0) pass(plan, split, plan.locals, at(plan.parent, box), box, scratch);
    }
    flush(plan, split, scratch);
  }
  for (let index = 0; at(level.distinct, index); index++) {
    addPeers(plan, level, changetype<Shift>(at(level.distinct, index)), first, end, scratch);
  }
  for (let box = first; box < end; box++) {
    const start = at(plan.localStart, box);
    const ranges = (at(plan.localStart, box + 1) - start) >> 1;
    if (ranges == 0) continue;
    form(plan, box, true, plan.localItems + 4 * <usize>start, ranges, expansionOf(plan, plan.locals, box), scratch);
  }
}

export function evaluate(task: i32, thread: i32, plan: Plan, share: i32, firstGroup: i32, endGroup: i32): void {
  const scratch = scratchOf(plan, thread);
  for (let group = firstGroup + task * share; group < min(endGroup, firstGroup + (task + 1) * share); group++) {
    const box = at(plan.groups, 3 * group);
    const first = at(plan.groups, 3 * group + 1);
    const end = at(plan.groups, 3 * group + 2);
    if (at(plan.level, box) >= plan.topLevel) {
      sample(plan, box, false, expansionOf(plan, plan.locals, box), first, end, scratch);
    }
    for (let item = at(plan.multipoleStart, box); item < at(plan.multipoleStart, box + 1); item++) {
      const source = at(plan.multipoleItems, item);
      sample(plan, source, true, expansionOf(plan, plan.multipoles, source), first, end, scratch);
    }
    if (!plan.farOnly) sumNear(plan, box, first, end, scratch);
  }
}

// The passes of the fast multipole method for Stokes flow in 2D. stokes/goursat.ts gives the expansions.
import { centreOf, fromBox, hasSources, plan, pointAt, residueOf, usePlan } from './expansions/places';
import { integerAt, numberAt } from './expansions/state';
import {
  addLocalFlow,
  addToLocal,
  addToMultipole,
  ALONG_X,
  ALONG_Y,
  bytesOf,
  clear,
  FLOW_BYTES,
  mergeMultipole,
  multipoleToLocal,
  PRESSURE,
  radiusOf,
  scaled,
  SERIES_BYTES,
  shiftLocal,
  VELOCITY,
} from './stokes/goursat';
import { strengthRow, sumDirectly, sumTruncated } from './stokes/near';

/** What the plan's `levels` point to. All levels have the plan's `highestOrder`. */
@unmanaged
class Fluid {
  rootRadius!: f64;
  viscosity!: f64;
  table!: u32;
}

// A thread's scratch: two series for translations, a target's own, and the flows at two targets.
const OWN: usize = 2 * SERIES_BYTES;
const FLOWS: usize = 3 * SERIES_BYTES;

let fluid = changetype<Fluid>(0);
let order = 0;
let work: usize = 0;

export function scratchBytes(): usize {
  return FLOWS + 2 * FLOW_BYTES;
}

function enter(address: usize, thread: i32): void {
  usePlan(address);
  fluid = changetype<Fluid>(plan.levels);
  order = plan.highestOrder;
  work = plan.scratch + <usize>thread * scratchBytes();
}

function radiusOfBox(box: i32): f64 {
  return fluid.rootRadius * reinterpret<f64>((<i64>(1023 - integerAt(plan.level, box))) << 52);
}

function seriesOf(base: usize, box: i32): usize {
  return base + <usize>box * bytesOf(order);
}

/** Adds a range of sources to an expansion about a point. */
function addSources(first: i32, end: i32, local: bool, to: usize, radius: f64, point: v128, residue: v128): void {
  const forceXs = strengthRow(plan, false, 0);
  const forceYs = strengthRow(plan, false, 1);
  const stressletXs = strengthRow(plan, true, 0);
  const stressletYs = strengthRow(plan, true, 1);
  for (let source = first; source < end; source++) {
    const gap = f64x2.add(
      f64x2.sub(point, pointAt(plan.sourceX, plan.sourceY, source)),
      f64x2.sub(residue, pointAt(plan.sourceFineX, plan.sourceFineY, source)),
    );
    const force = pointAt(forceXs, forceYs, source);
    const stresslet = pointAt(stressletXs, stressletYs, source);
    const normal = pointAt(plan.normalX, plan.normalY, source);
    if (local) addToLocal(to, order, radius, gap, force, stresslet, normal);
    else addToMultipole(to, order, radius, f64x2.neg(gap), force, stresslet, normal);
  }
}

function addMultipole(box: i32, to: usize, toOrder: i32, radius: f64, point: v128, residue: v128): void {
  const from = seriesOf(plan.multipoles, box);
  multipoleToLocal(from, order, radiusOfBox(box), to, toOrder, radius, fromBox(box, point, residue), fluid.table, work);
}

function addLocal(box: i32, to: usize, toOrder: i32, radius: f64, point: v128, residue: v128): void {
  shiftLocal(
    seriesOf(plan.locals, box),
    order,
    radiusOfBox(box),
    to,
    toOrder,
    radius,
    fromBox(box, point, residue),
    work,
  );
}

export function upward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    const to = seriesOf(plan.multipoles, box);
    const radius = radiusOfBox(box);
    const endOfChildren = integerAt(plan.firstChild, box + 1);
    if (integerAt(plan.firstChild, box) == endOfChildren) {
      const start = integerAt(plan.sourceStart, box);
      addSources(start, integerAt(plan.sourceEnd, box), false, to, radius, centreOf(box), residueOf(box));
    }
    for (let child = integerAt(plan.firstChild, box); child < endOfChildren; child++) {
      if (!hasSources(child)) continue;
      const shift = scaled(fromBox(box, centreOf(child), residueOf(child)), 1 / radius);
      mergeMultipole(seriesOf(plan.multipoles, child), to, order, shift, work);
    }
  }
}

export function downward(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  for (let box = first + task * share; box < min(end, first + (task + 1) * share); box++) {
    if (integerAt(plan.targetCount, box) == 0) continue;
    const to = seriesOf(plan.locals, box);
    const radius = radiusOfBox(box);
    const centre = centreOf(box);
    const residue = residueOf(box);
    if (integerAt(plan.level, box) > plan.topLevel)
      addLocal(integerAt(plan.parent, box), to, order, radius, centre, residue);
    for (let at = integerAt(plan.peerStart, box); at < integerAt(plan.peerStart, box + 1); at += 2)
      addMultipole(integerAt(plan.peers, at), to, order, radius, centre, residue);
    for (let at = integerAt(plan.localStart, box); at < integerAt(plan.localStart, box + 1); at += 2)
      addSources(integerAt(plan.localItems, at), integerAt(plan.localItems, at + 1), true, to, radius, centre, residue);
  }
}

/** Adds the flow that reaches a target through expansions. */
function addExpanded(box: i32, target: i32, flow: usize): void {
  const point = pointAt(plan.targetX, plan.targetY, target);
  const residue = pointAt(plan.targetFineX, plan.targetFineY, target);
  const place = f64x2.neg(pointAt(plan.offsetX, plan.offsetY, target));
  const slopes = plan.derivatives > 0;
  const hasLocal = integerAt(plan.level, box) >= plan.topLevel;
  const firstMultipole = integerAt(plan.multipoleStart, box);
  const endOfMultipoles = integerAt(plan.multipoleStart, box + 1);
  if (!plan.offsetX) {
    if (hasLocal)
      addLocalFlow(seriesOf(plan.locals, box), order, radiusOfBox(box), fromBox(box, point, residue), slopes, flow);
    if (firstMultipole == endOfMultipoles) return;
  }
  const own = work + OWN;
  const ownOrder = plan.jetOrder;
  const radius = plan.offsetX ? radiusOf(place) : radiusOfBox(box);
  clear(own, bytesOf(ownOrder));
  for (let at = firstMultipole; at < endOfMultipoles; at++)
    addMultipole(integerAt(plan.multipoleItems, at), own, ownOrder, radius, point, residue);
  if (plan.offsetX && hasLocal) addLocal(box, own, ownOrder, radius, point, residue);
  addLocalFlow(own, ownOrder, radius, place, slopes, flow);
}

function writeSums(target: i32, flow: usize): void {
  const row = (<usize>plan.targets) << 3;
  let to = plan.sums + ((<usize>target) << 3);
  for (let component = flow; component < flow + 16; component += 8) {
    store<f64>(to, load<f64>(component, VELOCITY));
    to += row;
    if (!plan.derivatives) continue;
    store<f64>(to, load<f64>(component, ALONG_X));
    store<f64>(to + row, load<f64>(component, ALONG_Y));
    to += 2 * row;
  }
  if (plan.derivatives) store<f64>(to, fluid.viscosity * numberAt(flow + PRESSURE, 0));
}

export function evaluate(task: i32, thread: i32, address: usize, share: i32, first: i32, end: i32): void {
  enter(address, thread);
  const flows = work + FLOWS;
  for (let group = first + task * share; group < min(end, first + (task + 1) * share); group++) {
    const box = integerAt(plan.groups, 3 * group);
    const last = integerAt(plan.groups, 3 * group + 2) - 1;
    for (let pair = integerAt(plan.groups, 3 * group + 1); pair <= last; pair += 2) {
      const second = min(pair + 1, last);
      if (!plan.offsetX) sumDirectly(plan, box, pair, second, flows);
      for (let target = pair, flow = flows; target <= second; target++, flow += FLOW_BYTES) {
        if (plan.offsetX) sumTruncated(plan, box, target, flow, work);
        addExpanded(box, target, flow);
        writeSums(target, flow);
      }
    }
  }
}

// The last pass: all that one group of targets receives.
import { fillLadder, perRung, rung } from './basis';
import { addJets } from './jets';
import { addMoments, gatherNext, openRanges } from './moments';
import { addNearValues } from './near';
import { place, placeOne, setOriginAtBox, setOriginAtTarget } from './offsets';
import {
  addTo,
  channels,
  clear,
  expansionOf,
  finalJets,
  integerAt,
  jetBytes,
  jets,
  Level,
  levelAt,
  numberAt,
  ownLadder,
  ownLocals,
  PITCH,
  plan,
} from './state';

function addExpansion(base: usize, box: i32, singular: bool, first: i32, count: i32, units: usize): void {
  const level = levelAt(integerAt(plan.level, box));
  const at = <usize>(8 * first);
  setOriginAtBox(box);
  place(
    count,
    plan.targetX + at,
    plan.targetY + at,
    plan.targetFineX ? plan.targetFineX + at : 0,
    plan.targetFineY + at,
  );
  const expansion = expansionOf(base, level, box);
  addJets(jets, count, plan.jetOrder, units, expansion, level.size, level.order, singular, level.ladder, level.radius);
}

/** Fits `ownLadder` to a target's disc, and returns its radius. */
function fitLadder(target: i32, level: Level): f64 {
  const x = numberAt(plan.offsetX, target);
  const y = numberAt(plan.offsetY, target);
  const radius = max(sqrt(x * x + y * y), 1e-60 * level.radius);
  fillLadder(ownLadder, plan.jetOrder + 3, radius, plan.modulus);
  return radius;
}

function jetAt(rows: usize, order: i32, channel: i32, m: i32): usize {
  return rows + 2 * PITCH * (channel * (order + 1) + m);
}

/** From the jet of order `plan.derivatives` at `rows`, by ∂f = f_x - j f_y, ∂²f = f_xx - f_yy - 2j f_xy and Δf = -κf. */
function writeSums(target: i32, rows: usize, units: usize): void {
  const order = plan.derivatives;
  const step = <usize>(8 * plan.targets);
  for (let channel = 0; channel < channels; channel++) {
    const jet = jetAt(rows, order, channel, 0);
    const to = plan.sums + 8 * target + step * ((channel * (order + 1) * (order + 2)) / 2);
    store<f64>(to, load<f64>(jet));
    if (order == 0) continue;
    store<f64>(to + step, load<f64>(jet, 2 * PITCH) * perRung(units, 1));
    store<f64>(to + 2 * step, load<f64>(jet, 3 * PITCH) * perRung(units, 1));
    if (order == 1) continue;
    let mean = -0.5 * plan.kappaRe * load<f64>(jet);
    if (plan.planes == 2)
      mean += (channel & 1 ? -0.5 : 0.5) * plan.kappaIm * load<f64>(jetAt(rows, order, channel ^ 1, 0));
    const scale = 0.5 * perRung(units, 1) * perRung(units, 2);
    store<f64>(to + 3 * step, mean + scale * load<f64>(jet, 4 * PITCH));
    store<f64>(to + 4 * step, scale * load<f64>(jet, 5 * PITCH));
    store<f64>(to + 5 * step, mean - scale * load<f64>(jet, 4 * PITCH));
  }
}

/** Adds a centre's jet of the far field to its own expansion, and evaluates that at its target. */
function finishCentre(target: i32, rows: usize, own: usize, size: usize, level: Level): void {
  const order = plan.jetOrder;
  const radius = fitLadder(target, level);
  for (let m = 0, scale: f64 = 1; m <= order; m++, scale *= rung(ownLadder, m) * perRung(level.ladder, m)) {
    for (let channel = 0; channel < channels; channel++) {
      const jet = jetAt(rows, order, channel, m);
      addTo(own + channel * size + 16 * m, f64x2(scale * load<f64>(jet), scale * load<f64>(jet, PITCH)));
    }
  }
  for (let at = finalJets; at < finalJets + jetBytes(plan.derivatives); at += PITCH) store<f64>(at, 0);
  placeOne(-numberAt(plan.offsetX, target), -numberAt(plan.offsetY, target));
  addJets(finalJets, 1, plan.derivatives, ownLadder, own, size, order, false, ownLadder, radius);
  writeSums(target, finalJets, ownLadder);
}

function finishPoint(target: i32, rows: usize, own: usize, size: usize, level: Level): void {
  for (let channel = 0; plan.jetOrder > 0 && channel < channels; channel++) {
    for (let m = 0; m <= plan.jetOrder; m++) {
      const jet = jetAt(rows, plan.jetOrder, channel, m);
      store<f64>(jet, load<f64>(jet) + load<f64>(own + channel * size + 16 * m));
      store<f64>(jet, load<f64>(jet, PITCH) + load<f64>(own + channel * size + 16 * m, 8), PITCH);
    }
  }
  writeSums(target, rows, level.ladder);
}

export function evaluateGroup(group: i32): void {
  const box = integerAt(plan.groups, 3 * group);
  const first = integerAt(plan.groups, 3 * group + 1);
  const count = integerAt(plan.groups, 3 * group + 2) - first;
  const depth = integerAt(plan.level, box);
  const level = levelAt(depth);
  const order = plan.jetOrder;
  const size = <usize>(16 * (order + 1));
  const hasCentres = plan.offsetX != 0;
  clear(jets, jetBytes(order));
  clear(ownLocals, count * channels * size);
  if (depth >= plan.topLevel) addExpansion(plan.locals, box, false, first, count, level.ladder);
  for (let at = integerAt(plan.multipoleStart, box); at < integerAt(plan.multipoleStart, box + 1); at++) {
    addExpansion(plan.multipoles, integerAt(plan.multipoleItems, at), true, first, count, level.ladder);
  }
  openRanges(
    plan.directItems + 4 * integerAt(plan.directStart, box),
    plan.directItems + 4 * integerAt(plan.directStart, box + 1),
  );
  for (let sources = plan.farOnly ? 0 : gatherNext(); sources > 0; sources = gatherNext()) {
    for (let i = 0; i < count; i++) {
      setOriginAtTarget(first + i);
      if (hasCentres) fitLadder(first + i, level);
      if (!hasCentres && order == 0) addNearValues(sources, jets + 8 * i, 2 * PITCH);
      else
        addMoments(
          sources,
          ownLocals + i * channels * size,
          size,
          order,
          true,
          hasCentres ? ownLadder : level.ladder,
          0,
        );
    }
  }
  for (let i = 0; i < count; i++) {
    if (hasCentres) finishCentre(first + i, jets + 8 * i, ownLocals + i * channels * size, size, level);
    else finishPoint(first + i, jets + 8 * i, ownLocals + i * channels * size, size, level);
  }
}

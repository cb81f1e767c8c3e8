// The weights of one cell at a target: the integrals of the kernel against each of its modes.
import { addIdentity, addPoints, closePlane } from './moments';
import {
  ALONG_Z,
  DISC,
  FROM_CENTRE,
  FROM_TARGET,
  integrateBall,
  integratePiece,
  MANTLE,
  SPHERE,
  SQUARE,
} from './pieces';
import { BALL, CUBE, Job, LINE, momentsOf, OFFSET, ROW, start, TENSOR, WEIGHT, Work } from './state';

const TURN = 2 * Math.PI;
/** The square of the distance within which a node is the target itself. */
const COINCIDENT = 1e-18;
const POINTS_AT_ONCE = 256;

export function scratchBytes(order: i32): usize {
  return LINE + TENSOR * order * (1 + order * (1 + order));
}

function face(job: Job, work: Work, surface: i32, sweep: i32, axis: i32, side: f64): void {
  closePlane(job, work);
  work.surface = surface;
  work.sweep = sweep;
  work.axis = axis;
  work.side = side;
  const isSquare = surface == SQUARE;
  const v0 = isSquare || surface == MANTLE ? -1.0 : 0;
  const s0 = sweep == FROM_TARGET ? 1.0 : sweep == FROM_CENTRE ? 0 : -1;
  integratePiece(job, work, isSquare ? -1 : 0, isSquare ? 1 : TURN, v0, surface == SPHERE ? Math.PI : 1, s0, 1);
}

/** The cell less the exclusion ball, the terms of that ball, and its depolarization. */
function integrateInside(job: Job, work: Work): void {
  if (job.shape != CUBE) face(job, work, job.shape == BALL ? SPHERE : MANTLE, FROM_TARGET, 2, 0);
  for (let axis = job.shape == CUBE ? 0 : 2; axis < 3 && job.shape != BALL; axis++) {
    for (let side = -1.0; side < 2; side += 2)
      face(job, work, job.shape == CUBE ? SQUARE : DISC, FROM_TARGET, axis, side);
  }
  if (job.ballTerms) integrateBall(job, work);
  if (!job.isCurl) addIdentity(job, work, -1.0 / 3);
}

function integrateOutside(job: Job, work: Work): void {
  if (job.shape == BALL) face(job, work, SPHERE, FROM_CENTRE, 2, 0);
  else face(job, work, job.shape == CUBE ? SQUARE : DISC, ALONG_Z, 2, 1);
}

function addPlainRule(job: Job, work: Work, order: i32, sign: f64): void {
  let node = <usize>load<u32>(job.rules + 8 * order);
  let filled = 0;
  for (let left = load<i32>(job.rules + 8 * order, 4); left > 0; left--, node += 32) {
    const x = load<f64>(node) - work.x;
    const y = load<f64>(node, 8) - work.y;
    const z = load<f64>(node, 16) - work.z;
    if (x * x + y * y + z * z < COINCIDENT) continue;
    const to = start(work) + 8 * filled;
    store<f64>(to + OFFSET, x);
    store<f64>(to + OFFSET + ROW, y);
    store<f64>(to + OFFSET + 2 * ROW, z);
    store<f64>(to + WEIGHT, sign * load<f64>(node, 24));
    if (++filled < POINTS_AT_ONCE) continue;
    addPoints(job, work, filled);
    filled = 0;
  }
  addPoints(job, work, filled);
}

/**
 * A target is five doubles: x, y and z; the radius of its exclusion ball, or 0 outside the cell; and the order of a
 * plain rule that suffices for it, or 0.
 */
export function fillRow(task: i32, thread: i32, job: Job, targets: usize, rows: usize): void {
  const work = changetype<Work>(<usize>job.scratch + <usize>job.scratchBytes * thread);
  const target = targets + 40 * <usize>task;
  memory.copy(start(work), target, 32);
  work.lineAt = NaN;
  work.planeAt = NaN;
  work.axis = 2;
  const order = <i32>load<f64>(target, 32);
  if (order > 0) addPlainRule(job, work, order, 1);
  else if (work.radius > 0) integrateInside(job, work);
  else integrateOutside(job, work);
  if (job.subtracts) addPlainRule(job, work, job.order, -1);
  closePlane(job, work);
  const row = rows + TENSOR * <usize>job.modes * <usize>task;
  for (let mode = 0; mode < job.modes; mode++) {
    const from = momentsOf(job, work) + TENSOR * load<i32>(job.places + 4 * mode);
    for (let at: usize = 0; at < TENSOR; at += 16) {
      v128.store(row + TENSOR * mode + at, v128.load(from + at));
      v128.store(from + at, f64x2.splat(0));
    }
  }
}

// The offsets of a block of points from an origin, and the Hankel function at them.
import { madd } from '../../../numerics/assembly/simd';
import { cylinder } from '../../../numerics/assembly/special/cylinder';
import { ARGUMENT, DX, DY, numberAt, plan, points, radial, SQUARE, ZEROS } from './state';

export let originX: f64 = 0;
export let originY: f64 = 0;
export let originFineX: f64 = 0;
export let originFineY: f64 = 0;

export function setOriginAtBox(box: i32): void {
  originX = numberAt(plan.centreX, box);
  originY = numberAt(plan.centreY, box);
  originFineX = numberAt(plan.centreFineX, box);
  originFineY = numberAt(plan.centreFineY, box);
}

export function setOriginAtTarget(target: i32): void {
  originX = numberAt(plan.targetX, target);
  originY = numberAt(plan.targetY, target);
  originFineX = numberAt(plan.targetFineX, target);
  originFineY = numberAt(plan.targetFineY, target);
}

/** Writes the offsets of points from the origin, and their squares. `fineX` is 0 if they have no residues. */
export function place(count: i32, x: usize, y: usize, fineX: usize, fineY: usize): void {
  const rows = points;
  if (!fineX) fineX = fineY = rows + ZEROS;
  const fromX = f64x2.splat(originX);
  const fromY = f64x2.splat(originY);
  const fromFineX = f64x2.splat(originFineX);
  const fromFineY = f64x2.splat(originFineY);
  let at: usize = 0;
  do {
    const dx = f64x2.add(f64x2.sub(v128.load(x + at), fromX), f64x2.sub(v128.load(fineX + at), fromFineX));
    const dy = f64x2.add(f64x2.sub(v128.load(y + at), fromY), f64x2.sub(v128.load(fineY + at), fromFineY));
    v128.store(rows + at, dx, DX);
    v128.store(rows + at, dy, DY);
    v128.store(rows + at, madd(dx, dx, f64x2.mul(dy, dy)), SQUARE);
    at += 16;
  } while (at < <usize>(8 * count));
}

export function placeOne(dx: f64, dy: f64): void {
  v128.store(points, f64x2.splat(dx), DX);
  v128.store(points, f64x2.splat(dy), DY);
  v128.store(points, f64x2.splat(dx * dx + dy * dy), SQUARE);
}

/** A point whose squared distance would be lost to underflow is at the origin. */
export function isAway(square: v128): v128 {
  return f64x2.gt(square, f64x2.splat(1e-300));
}

/** 1 / r², and 0 at the origin. */
export function inverseOf(square: v128): v128 {
  return v128.and(f64x2.div(f64x2.splat(1), square), isAway(square));
}

/** |k| r, and at the origin 1, which is quicker to evaluate than 0. */
export function argumentOf(square: v128, modulus: v128): v128 {
  return madd(f64x2.sqrt(square), modulus, v128.andnot(f64x2.splat(1), isAway(square)));
}

/** H0(kr) at the placed points. It is finite, and of no meaning, at the origin. */
export function evaluateHankel(count: i32, slopes: bool): void {
  const rows = points;
  const modulus = f64x2.splat(plan.modulus);
  let at = rows;
  do {
    v128.store(at, inline.always(argumentOf(v128.load(at, SQUARE), modulus)), ARGUMENT);
    at += 16;
  } while (at < rows + 8 * count);
  cylinder(plan.hankel, rows + ARGUMENT, count, radial, slopes, false);
}

// Builds the polynomial pieces of a table. Along a ray z = ωx, a cylinder function of order 0 solves
// x f'' + f' + ω² x f = 0. So its Taylor series about a centre follows from f and f' there, and carries them to the
// next centre. That is stable in the direction in which the function grows. The lanes are real and imaginary parts.
import { madd } from '../simd';
import { PIECE_BYTES, PIECES } from './cylinder';

const GRADED_PIECES = 96;
const LAST_PIECE = GRADED_PIECES + 496;
/** Enough to step from one centre to the next, twice as far as a piece reaches. */
const TAYLOR_TERMS = 16;

function centreOf(piece: i32): f64 {
  return piece < GRADED_PIECES ? <f64>((16 + (piece & 15)) << (piece >> 4)) / 256 : <f64>(piece - 80) / 4;
}

function scale(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

function multiply(z: v128, re: f64, im: f64): v128 {
  return madd(v128.shuffle<f64>(z, z, 1, 0), f64x2(-im, im), scale(z, re));
}

function termOf(taylor: usize, n: i32): v128 {
  return n < 0 ? f64x2.splat(0) : v128.load(taylor + 16 * n);
}

/** Fills in the Taylor coefficients from the first two. */
function expand(taylor: usize, centre: f64, squareRe: f64, squareIm: f64): void {
  for (let n = 0; n + 2 < TAYLOR_TERMS; n++) {
    const lower = multiply(madd(termOf(taylor, n), f64x2.splat(centre), termOf(taylor, n - 1)), squareRe, squareIm);
    const sum = madd(termOf(taylor, n + 1), f64x2.splat(<f64>((n + 1) * (n + 1))), lower);
    v128.store(taylor + 16 * n, f64x2.div(sum, f64x2.splat(-centre * <f64>((n + 1) * (n + 2)))), 32);
  }
}

/** Adds the first ten terms to a piece, with the next two folded in by Chebyshev's economization of f'. */
function addPiece(piece: usize, taylor: usize, reach: f64): void {
  for (let n = 0; n < 10; n++) v128.store(piece + 16 * n, f64x2.add(termOf(piece, n), termOf(taylor, n)));
  for (let degree = 9; degree <= 10; degree++) {
    let coefficient = -(<f64>(degree + 1));
    for (let power = degree, k = 1; power >= 2; power -= 2, k++) {
      // From one term of T_degree to the next below it.
      coefficient *= (-reach * reach * <f64>(power * (power - 1))) / <f64>(4 * k * (degree - k));
      const folded = scale(termOf(taylor, degree + 1), coefficient / <f64>(power - 1));
      v128.store(piece + 16 * (power - 1), f64x2.add(termOf(piece, power - 1), folded));
    }
  }
}

/** Returns f' at the centre where it ends. */
function march(table: usize, taylor: usize, squareRe: f64, squareIm: f64, value: v128, slope: v128, step: i32): v128 {
  // Kahan's compensation keeps the rounding of hundreds of steps from adding up.
  let valueLost = f64x2.splat(0);
  let slopeLost = f64x2.splat(0);
  for (let count = 0; count <= LAST_PIECE; count++) {
    const piece = step > 0 ? count : LAST_PIECE - count;
    const centre = centreOf(piece);
    v128.store(taylor, value);
    v128.store(taylor, slope, 16);
    expand(taylor, centre, squareRe, squareIm);
    addPiece(table + PIECES + piece * PIECE_BYTES, taylor, (centreOf(piece + 1) - centre) / 2);
    if (count == LAST_PIECE) break;
    const distance = centreOf(piece + step) - centre;
    let rise = f64x2.splat(0);
    let bend = f64x2.splat(0);
    for (let n = TAYLOR_TERMS - 1; n > 1; n--) {
      rise = scale(f64x2.add(rise, termOf(taylor, n)), distance);
      bend = scale(f64x2.add(bend, scale(termOf(taylor, n), <f64>n)), distance);
    }
    rise = f64x2.add(scale(f64x2.add(rise, slope), distance), valueLost);
    bend = f64x2.add(bend, slopeLost);
    valueLost = f64x2.sub(rise, f64x2.sub(f64x2.add(value, rise), value));
    slopeLost = f64x2.sub(bend, f64x2.sub(f64x2.add(slope, bend), slope));
    value = f64x2.add(value, rise);
    slope = f64x2.add(slope, bend);
  }
  return slope;
}

/** Adds to the pieces the solution with the given f and f' at the first centre. `taylor` is scratch. */
export function marchOutward(
  table: usize,
  taylor: usize,
  squareRe: f64,
  squareIm: f64,
  valueRe: f64,
  valueIm: f64,
  slopeRe: f64,
  slopeIm: f64,
): void {
  march(table, taylor, squareRe, squareIm, f64x2(valueRe, valueIm), f64x2(slopeRe, slopeIm), 1);
}

/**
 * Sets zeroed pieces to the solution with the given f'/f at the last centre and f' at the first. Scaling it where it
 * ends leaves the least error where x is small.
 */
export function marchInward(
  table: usize,
  taylor: usize,
  squareRe: f64,
  squareIm: f64,
  ratioRe: f64,
  ratioIm: f64,
  slopeRe: f64,
  slopeIm: f64,
): void {
  const end = march(table, taylor, squareRe, squareIm, f64x2(1, 0), f64x2(ratioRe, ratioIm), -1);
  const endRe = f64x2.extract_lane(end, 0);
  const endIm = f64x2.extract_lane(end, 1);
  const norm = endRe * endRe + endIm * endIm;
  const re = (slopeRe * endRe + slopeIm * endIm) / norm;
  const im = (slopeIm * endRe - slopeRe * endIm) / norm;
  for (let at = table + PIECES; at < table + PIECES + (LAST_PIECE + 1) * PIECE_BYTES; at += 16) {
    v128.store(at, multiply(v128.load(at), re, im));
  }
}

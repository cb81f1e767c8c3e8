// A cell as rays through a surface with parameters u and v. Its pieces are halved until the target is clear of each.
import { log, sincos } from '../../numerics/assembly/special/elementary';
import { integrateAlong, integrateFromTarget } from './rays';
import {
  BALL,
  BASE,
  CUBE,
  DIRECTION,
  Job,
  MOST_ACROSS,
  MOST_GAUSS,
  nodeOf,
  PAIR,
  RAY_WEIGHT,
  ROW,
  SAMPLES,
  start,
  weightOf,
  Work,
} from './state';

// Surfaces. On all but the square u is the azimuth; v is the radius, the height and the polar angle.
export const SQUARE = 0;
export const DISC = 1;
export const MANTLE = 2;
export const SPHERE = 3;
// Where the rays come from.
export const FROM_TARGET = 0;
export const FROM_CENTRE = 1;
export const ALONG_Z = 2;

/** A piece is halved while the target is nearer than this many of its half-widths. */
const LEAST_CLEARANCE = 0.7;
/** Over a wider angle, nine points do not show where a surface lies. */
const WIDEST_ANGLE = 1.6;
/** Rounding cannot tell smaller pieces from points. */
const SMALLEST = 1e-14;

function logarithm(x: f64): f64 {
  return f64x2.extract_lane(log(f64x2.splat(x)), 0);
}

/** Writes ray `index`, with its Jacobian times `weight`. */
function castRay(work: Work, u: f64, v: f64, weight: f64, index: i32): void {
  const surface = work.surface;
  const pair = start(work) + PAIR;
  if (surface != SQUARE) sincos(f64x2(u, v), pair, pair + 16);
  const radius = surface == DISC ? v : surface == SPHERE ? load<f64>(pair, 8) : 1;
  const x = surface == SQUARE ? u : radius * load<f64>(pair, 16);
  const y = surface == SQUARE ? v : radius * load<f64>(pair);
  const z = surface == MANTLE ? v : surface == SPHERE ? load<f64>(pair, 24) : work.side;
  const ray = start(work) + 8 * index;
  const sweep = work.sweep;
  let height = 0.0;
  for (let turn = 0; turn < 3; turn++) {
    const axis = (work.axis + 1 + turn) % 3;
    const point = turn == 0 ? x : turn == 1 ? y : z;
    const target = load<f64>(start(work) + 8 * axis);
    const direction = sweep == FROM_TARGET ? point - target : sweep == FROM_CENTRE ? point : turn == 2 ? 1 : 0;
    const base = sweep == FROM_TARGET ? 0 : sweep == ALONG_Z && turn < 2 ? point - target : -target;
    store<f64>(ray + DIRECTION + ROW * axis, direction);
    store<f64>(ray + BASE + ROW * axis, base);
    // The normal has the point's own coordinates along the axes that it leans to.
    if (surface == SPHERE || (surface == MANTLE) == turn < 2) height += direction * point;
  }
  store<f64>(ray + RAY_WEIGHT, weight * radius * height);
}

function offsetOf(ray: usize, axis: i32, s: f64): f64 {
  return load<f64>(ray + BASE + ROW * axis) + s * load<f64>(ray + DIRECTION + ROW * axis);
}

/** Writes where the corners and the middles of a piece lie from the target, in space: u runs fastest, and then v. */
function sample(job: Job, work: Work, u0: f64, u1: f64, v0: f64, v1: f64, s0: f64, s1: f64): void {
  for (let i = 0; i < 9; i++) castRay(work, u0 + ((u1 - u0) * (i % 3)) / 2, v0 + ((v1 - v0) * (i / 3)) / 2, 1, i);
  for (let i = 0; i < 27; i++) {
    const ray = start(work) + 8 * (i % 9);
    const s = s0 + ((s1 - s0) * (i / 9)) / 2;
    const y = offsetOf(ray, 1, s);
    const z = offsetOf(ray, 2, s);
    const to = start(work) + SAMPLES + 32 * i;
    store<f64>(to, job.xx * offsetOf(ray, 0, s) + job.xy * y + job.xz * z);
    store<f64>(to, job.yy * y + job.yz * z, 8);
    store<f64>(to, job.zz * z, 16);
  }
}

/** The greatest distance between samples that are neighbours along the parameter with this stride. */
function halfWidthOf(work: Work, stride: i32): f64 {
  let most = 0.0;
  for (let i = 0; i < 27; i++) {
    if ((i / stride) % 3 == 2) continue;
    const from = start(work) + SAMPLES + 32 * i;
    let square = 0.0;
    for (let at = from; at < from + 24; at += 8) {
      const step = load<f64>(at + 32 * stride) - load<f64>(at);
      square += step * step;
    }
    most = max(most, square);
  }
  return sqrt(most);
}

/** A lower bound on the distance from the target to the hull of the samples, by Gilbert's iteration. */
function clearanceOf(work: Work): f64 {
  const samples = start(work) + SAMPLES;
  let x = load<f64>(samples, 13 * 32);
  let y = load<f64>(samples, 13 * 32 + 8);
  let z = load<f64>(samples, 13 * 32 + 16);
  let bound = 0.0;
  for (let step = 0; step < 12; step++) {
    let least = Infinity;
    let nearest = samples;
    for (let at = samples; at < samples + 27 * 32; at += 32) {
      const along = x * load<f64>(at) + y * load<f64>(at, 8) + z * load<f64>(at, 16);
      if (along >= least) continue;
      least = along;
      nearest = at;
    }
    const square = x * x + y * y + z * z;
    if (least > 0) bound = max(bound, least / sqrt(square));
    if (least >= 0.95 * square) break;
    const dx = load<f64>(nearest) - x;
    const dy = load<f64>(nearest, 8) - y;
    const dz = load<f64>(nearest, 16) - z;
    const share = min(1, (square - least) / (dx * dx + dy * dy + dz * dz));
    x += share * dx;
    y += share * dy;
    z += share * dz;
  }
  return bound;
}

/** The degree that a mode shows over part of the interval from -1 to 1. It is highest at the ends. */
function degreeOver(job: Job, length: f64): f64 {
  const full = <f64>(job.order - 1);
  return min(full, 2 + full * sqrt(length / 2));
}

function wavesOver(job: Job, halfWidth: f64): f64 {
  return 1.3 * halfWidth * sqrt(job.kRe * job.kRe + job.kIm * job.kIm);
}

/** The nodes for one parameter, from the ellipse in which the integrand is analytic. */
function nodesFor(job: Job, clearance: f64, halfWidth: f64, range: f64, isAngle: bool): i32 {
  const ratio = clearance / halfWidth;
  const t = isAngle ? (2 * logarithm(1 + (ratio * range) / 2)) / range : ratio;
  const degree = isAngle ? 1 + 0.6 * (job.order + 2) * range : 1 + degreeOver(job, range);
  return <i32>ceil(min(1e3, (job.digits / logarithm(t + sqrt(1 + t * t)) + degree + wavesOver(job, halfWidth)) / 2));
}

/** Enough to interpolate a mode along each of these rays. */
function nodesFromTarget(job: Job, work: Work, count: i32, length: f64): i32 {
  let degree = 0.0;
  for (let axis = 0; axis < 3; axis++) {
    let longest = 0.0;
    for (let i = 0; i < count; i++)
      longest = max(longest, abs(load<f64>(start(work) + DIRECTION + ROW * axis + 8 * i)));
    degree += degreeOver(job, longest);
  }
  degree = min(degree, <f64>((job.order - 1) * (job.shape == CUBE ? 3 : job.shape == BALL ? 1 : 2)));
  return min(MOST_GAUSS, <i32>ceil(degree + wavesOver(job, length / 2) + job.digits / 5));
}

/** Rays from the target are never cut: their piece is the surface alone, with s0 = s1 = 1. */
export function integratePiece(job: Job, work: Work, u0: f64, u1: f64, v0: f64, v1: f64, s0: f64, s1: f64): void {
  const turnsU = work.surface != SQUARE;
  const turnsV = work.surface == SPHERE;
  sample(job, work, u0, u1, v0, v1, s0, s1);
  const widthU = halfWidthOf(work, 1);
  const widthV = halfWidthOf(work, 3);
  const widthS = halfWidthOf(work, 9);
  const widest = max(widthU, max(widthV, widthS));
  if (widest < SMALLEST) return;
  const clearance = clearanceOf(work);
  const isNear = clearance < LEAST_CLEARANCE * widest;
  const nodesU = isNear ? 0 : nodesFor(job, clearance, widthU, u1 - u0, turnsU);
  const nodesV = isNear ? 0 : nodesFor(job, clearance, widthV, v1 - v0, turnsV);
  const nodesS = isNear || s0 == s1 ? 0 : nodesFor(job, clearance, widthS, s1 - s0, false);
  if ((turnsU && u1 - u0 > WIDEST_ANGLE) || nodesU > MOST_ACROSS || (isNear && widthU == widest)) {
    integratePiece(job, work, u0, (u0 + u1) / 2, v0, v1, s0, s1);
    integratePiece(job, work, (u0 + u1) / 2, u1, v0, v1, s0, s1);
  } else if ((turnsV && v1 - v0 > WIDEST_ANGLE) || nodesV > MOST_ACROSS || (isNear && widthV == widest)) {
    integratePiece(job, work, u0, u1, v0, (v0 + v1) / 2, s0, s1);
    integratePiece(job, work, u0, u1, (v0 + v1) / 2, v1, s0, s1);
  } else if (nodesS > MOST_ACROSS || isNear) {
    integratePiece(job, work, u0, u1, v0, v1, s0, (s0 + s1) / 2);
    integratePiece(job, work, u0, u1, v0, v1, (s0 + s1) / 2, s1);
  } else {
    const halfU = (u1 - u0) / 2;
    const halfV = (v1 - v0) / 2;
    const count = nodesU * nodesV;
    for (let ray = 0; ray < count; ray++) {
      const i = ray % nodesU;
      const j = ray / nodesU;
      const weight = halfU * halfV * weightOf(job, nodesU, i) * weightOf(job, nodesV, j);
      castRay(work, u0 + halfU * (1 + nodeOf(job, nodesU, i)), v0 + halfV * (1 + nodeOf(job, nodesV, j)), weight, ray);
    }
    if (s0 < s1) integrateAlong(job, work, count, nodesS, s0, s1, work.sweep == FROM_CENTRE);
    else integrateFromTarget(job, work, count, nodesFromTarget(job, work, count, clearance + 3 * widest), false);
  }
}

/** The terms of the exclusion ball, which is too small for a mode to vary much in it. */
export function integrateBall(job: Job, work: Work): void {
  const rings = min(MOST_ACROSS / 2, 3 + <i32>(job.digits / 3));
  const count = 2 * rings * rings;
  const pair = start(work) + PAIR;
  const radius = work.radius;
  const volume = (radius * radius * radius) / (job.xx * job.yy * job.zz);
  for (let index = 0; index < count; index++) {
    const ring = index / (2 * rings);
    const height = nodeOf(job, rings, ring);
    const across = radius * sqrt(1 - height * height);
    sincos(f64x2.splat((Math.PI * (index % (2 * rings))) / rings), pair, pair + 16);
    const z = (radius * height) / job.zz;
    const y = (across * load<f64>(pair) - job.yz * z) / job.yy;
    const x = (across * load<f64>(pair, 16) - job.xy * y - job.xz * z) / job.xx;
    const ray = start(work) + 8 * index;
    for (let axis = 0; axis < 3; axis++) {
      store<f64>(ray + BASE + ROW * axis, 0);
      store<f64>(ray + DIRECTION + ROW * axis, axis == 0 ? x : axis == 1 ? y : z);
    }
    store<f64>(ray + RAY_WEIGHT, (volume * weightOf(job, rings, ring) * Math.PI) / rings);
  }
  integrateFromTarget(job, work, count, rings, true);
}

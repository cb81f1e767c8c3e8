// Expansions of Stokes flow in Goursat's form. With s = (z - centre) / radius, the velocity is
// u = Φ(s) - s conj Φ'(s) + conj Ψ(s), and the pressure is -4μ Re Φ'(s) / radius. Every expansion has its own centre,
// so nothing cancels however small a box is or however far from the origin it lies.
//
// At d = z - y, a force f and a stresslet (σ, n) give u = φ - d conj φ' + conj χ, where φ = a log d + b / d,
// χ = ā (log d - 1) + c / d, a = -f / 8π, b = nσ / 4π and c = n·σ / 2π. Then Ψ = χ - conj(centre - y) φ'.
//
// A vector holds one complex number. Term k of a series holds the coefficients in Φ and in Ψ: of s^k in a local
// expansion, and of s^-k in a multipole, whose term 0 multiplies the logarithm.
import { madd, nmadd, sumLanes } from '../../../numerics/assembly/simd';
import { log } from '../../../numerics/assembly/special/elementary';

export const TERM: usize = 32;
const PSI: usize = 16;
/** Columns in the table of `multipoleToLocal`, as src/stokes/expansions.ts makes it. */
const COLUMNS: usize = 65;
/** Room for any series, with the few terms that translations add. */
export const SERIES_BYTES: usize = 72 * TERM;

// What `addLocalFlow` gives: the velocity, its derivatives in x and y, and the pressure over the viscosity.
export const VELOCITY: usize = 0;
export const ALONG_X: usize = 16;
export const ALONG_Y: usize = 32;
export const PRESSURE: usize = 48;
export const FLOW_BYTES: usize = 64;

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

function conjugate(z: v128): v128 {
  return f64x2.mul(z, f64x2(1, -1));
}

function timesI(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** a b + c. In a loop, let b be the factor that does not change. */
function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  const turned = inline.always(timesI(b));
  return madd(v128.shuffle<f64>(a, a, 1, 1), turned, madd(v128.shuffle<f64>(a, a, 0, 0), b, c));
}

function times(a: v128, b: v128): v128 {
  return madd(v128.shuffle<f64>(a, a, 1, 1), inline.always(timesI(b)), f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b));
}

function squaredSize(z: v128): f64 {
  return sumLanes(f64x2.mul(z, z));
}

function isNonzero(z: v128): bool {
  return v128.any_true(f64x2.ne(z, f64x2.splat(0)));
}

function addTo(address: usize, value: v128): void {
  v128.store(address, f64x2.add(v128.load(address), value));
}

/** The radius on which a target's own expansion is scaled. One at its centre may have any. */
export function radiusOf(offset: v128): f64 {
  return max(sqrt(squaredSize(offset)), 1e-100);
}

export function clear(start: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(start + at, f64x2.splat(0));
}

export function bytesOf(order: i32): usize {
  return <usize>(order + 1) * TERM;
}

/** `place` is the source less the centre. */
export function addToMultipole(
  series: usize,
  order: i32,
  radius: f64,
  place: v128,
  force: v128,
  stresslet: v128,
  normal: v128,
): void {
  const w = scaled(place, 1 / radius);
  const back = conjugate(w);
  const a = scaled(force, -0.125 / Math.PI);
  const b = scaled(times(normal, stresslet), 0.25 / (Math.PI * radius));
  const c = f64x2(sumLanes(f64x2.mul(normal, stresslet)) * (0.5 / (Math.PI * radius)), 0);
  const aw = times(a, w);
  const conjugateAw = times(conjugate(a), w);
  addTo(series, a);
  addTo(series + PSI, conjugate(a));
  let power = f64x2(1, 0);
  let slope = a;
  let k: f64 = 1;
  let at = series + TERM;
  do {
    const share = f64x2.splat(1 / k);
    const phi = inline.always(times(power, nmadd(share, aw, b)));
    const chi = inline.always(times(power, nmadd(share, conjugateAw, c)));
    inline.always(addTo(at, phi));
    inline.always(addTo(at + PSI, inline.always(multiplyAdd(slope, back, chi))));
    slope = inline.always(scaled(phi, -k));
    power = inline.always(times(power, w));
    k++;
  } while ((at += TERM) < series + bytesOf(order));
}

/** `gap` is the centre less the source. A source at the centre is left out. */
export function addToLocal(
  series: usize,
  order: i32,
  radius: f64,
  gap: v128,
  force: v128,
  stresslet: v128,
  normal: v128,
): void {
  const square = squaredSize(gap);
  if (square == 0) return;
  const inverse = scaled(conjugate(gap), 1 / square);
  const turn = times(conjugate(gap), inverse);
  const step = scaled(inverse, -radius);
  const a = scaled(force, -0.125 / Math.PI);
  const conjugateA = conjugate(a);
  const b = times(scaled(times(normal, stresslet), 0.25 / Math.PI), inverse);
  const turnedB = times(turn, b);
  let rest = multiplyAdd(
    turn,
    f64x2.sub(b, a),
    scaled(inverse, sumLanes(f64x2.mul(normal, stresslet)) * (0.5 / Math.PI)),
  );
  addTo(series, isNonzero(force) ? madd(a, f64x2.sub(log(f64x2.splat(square)), f64x2.splat(1)), b) : b);
  addTo(series + PSI, rest);
  let power = step;
  let k: f64 = 1;
  for (let at = series + TERM, end = series + bytesOf(order); at < end; at += TERM, k++) {
    const share = f64x2.splat(1 / k);
    rest = f64x2.add(rest, turnedB);
    v128.store(at, inline.always(multiplyAdd(nmadd(share, a, b), power, v128.load(at))));
    v128.store(at, inline.always(multiplyAdd(nmadd(share, conjugateA, rest), power, v128.load(at, PSI))), PSI);
    power = inline.always(times(power, step));
  }
}

/** Adds w × one term to another. */
function carry(from: usize, w: v128, to: usize): void {
  v128.store(to, inline.always(multiplyAdd(v128.load(from), w, v128.load(to))));
  v128.store(to, inline.always(multiplyAdd(v128.load(from, PSI), w, v128.load(to, PSI))), PSI);
}

/** Copies a series, with term k times ratio^k. */
function copyScaled(from: usize, order: i32, ratio: v128, to: usize): void {
  let power = f64x2(1, 0);
  let at: usize = 0;
  do {
    v128.store(to + at, inline.always(times(v128.load(from + at), power)));
    v128.store(to + at, inline.always(times(v128.load(from + at, PSI), power)), PSI);
    power = inline.always(times(power, ratio));
  } while ((at += TERM) < bytesOf(order));
}

/** Adds a child's multipole to its parent's. `w` is the child's centre less the parent's, over the parent's radius. */
export function mergeMultipole(child: usize, parent: usize, order: i32, w: v128, work: usize): void {
  const last = work + <usize>order * TERM;
  copyScaled(child, order, f64x2(0.5, 0), work);
  for (let first = last - TERM; first > work; first -= TERM) {
    for (let at = first; at < last; at += TERM) inline.always(carry(at, w, at + TERM));
  }
  const a = v128.load(work);
  addTo(parent, a);
  addTo(parent + PSI, conjugate(a));
  let power = w;
  let slope = a;
  for (let k = 1, at = TERM; k <= order; k++, at += TERM) {
    const fromLog = scaled(power, -1 / <f64>k);
    const phi = multiplyAdd(a, fromLog, v128.load(work + at));
    const psi = multiplyAdd(conjugate(a), fromLog, v128.load(work + at, PSI));
    addTo(parent + at, phi);
    addTo(parent + at + PSI, multiplyAdd(slope, conjugate(w), psi));
    slope = scaled(phi, -(<f64>k));
    power = times(power, w);
  }
}

/** Adds term k of `work`, times ratio^k, where Ψ gains turn × (k + 1) × the next term of Φ for its new centre. */
function addRecentred(work: usize, turn: v128, ratio: v128, to: usize, order: i32): void {
  let power = f64x2(1, 0);
  let next: f64 = 1;
  let at: usize = 0;
  do {
    const slope = inline.always(scaled(v128.load(work + at, TERM), next++));
    const psi = inline.always(multiplyAdd(slope, turn, v128.load(work + at, PSI)));
    v128.store(to + at, inline.always(multiplyAdd(v128.load(work + at), power, v128.load(to + at))));
    v128.store(to + at, inline.always(multiplyAdd(psi, power, v128.load(to + at, PSI))), PSI);
    power = inline.always(times(power, ratio));
  } while ((at += TERM) < bytesOf(order));
}

/** `shift` is the new centre less the old. */
export function shiftLocal(
  from: usize,
  fromOrder: i32,
  fromRadius: f64,
  to: usize,
  toOrder: i32,
  toRadius: f64,
  shift: v128,
  work: usize,
): void {
  const w = scaled(shift, 1 / fromRadius);
  const order = min(fromOrder, toOrder);
  const last = work + <usize>fromOrder * TERM;
  copyScaled(from, fromOrder, f64x2(1, 0), work);
  clear(last + TERM, TERM);
  for (let first = work; first <= work + bytesOf(order); first += TERM) {
    for (let at = last; at > first; at -= TERM) inline.always(carry(at, w, at - TERM));
  }
  addRecentred(work, f64x2.neg(conjugate(w)), f64x2(toRadius / fromRadius, 0), to, order);
}

/** Four rows of the table times a series. */
function multiplyRows(rows: usize, series: usize, order: i32, out: usize): void {
  let phi0 = f64x2.splat(0);
  let phi1 = phi0;
  let phi2 = phi0;
  let phi3 = phi0;
  let psi0 = phi0;
  let psi1 = phi0;
  let psi2 = phi0;
  let psi3 = phi0;
  const end = bytesOf(order);
  let at: usize = 0;
  do {
    const phi = v128.load(series + at);
    const psi = v128.load(series + at, PSI);
    const first = v128.load64_splat(rows + at);
    phi0 = madd(first, phi, phi0);
    psi0 = madd(first, psi, psi0);
    const second = v128.load64_splat(rows + at, 8);
    phi1 = madd(second, phi, phi1);
    psi1 = madd(second, psi, psi1);
    const third = v128.load64_splat(rows + at, 16);
    phi2 = madd(third, phi, phi2);
    psi2 = madd(third, psi, psi2);
    const fourth = v128.load64_splat(rows + at, 24);
    phi3 = madd(fourth, phi, phi3);
    psi3 = madd(fourth, psi, psi3);
  } while ((at += TERM) < end);
  v128.store(out, phi0);
  v128.store(out, psi0, PSI);
  v128.store(out, phi1, TERM);
  v128.store(out, psi1, TERM + PSI);
  v128.store(out, phi2, 2 * TERM);
  v128.store(out, psi2, 2 * TERM + PSI);
  v128.store(out, phi3, 3 * TERM);
  v128.store(out, psi3, 3 * TERM + PSI);
}

/** `gap` is the local centre less the multipole's. `work` holds two series. */
export function multipoleToLocal(
  from: usize,
  fromOrder: i32,
  fromRadius: f64,
  to: usize,
  toOrder: i32,
  toRadius: f64,
  gap: v128,
  table: usize,
  work: usize,
): void {
  const square = squaredSize(gap);
  const inverse = scaled(conjugate(gap), 1 / square);
  const moved = work + SERIES_BYTES;
  copyScaled(from, fromOrder, scaled(inverse, fromRadius), work);
  for (let row: usize = 0; row <= <usize>toOrder + 1; row += 4)
    multiplyRows(table + 8 * COLUMNS * row, work, fromOrder, moved + row * TERM);
  addTo(moved, f64x2.mul(v128.load(from), f64x2.sub(log(f64x2.splat(square)), f64x2.splat(1))));
  addRecentred(moved, times(conjugate(gap), inverse), scaled(inverse, -toRadius), to, toOrder);
}

/** From φ', and from the conjugate of the derivative of u in the conjugate of z. */
function addSlopes(slope: v128, conjugateStrain: v128, flow: usize): void {
  const spin = f64x2.sub(slope, conjugate(slope));
  const strain = conjugate(conjugateStrain);
  addTo(flow + ALONG_X, f64x2.add(spin, strain));
  addTo(flow + ALONG_Y, timesI(f64x2.sub(spin, strain)));
  addTo(flow + PRESSURE, scaled(slope, -4));
}

/** `place` is the target less the centre. Derivatives and pressure are added only with `slopes`. */
export function addLocalFlow(series: usize, order: i32, radius: f64, place: v128, slopes: bool, flow: usize): void {
  const s = scaled(place, 1 / radius);
  let phi = f64x2.splat(0);
  let slope = phi;
  let halfBend = phi;
  let psi = phi;
  let psiSlope = phi;
  let at = series + bytesOf(order);
  do {
    at -= TERM;
    if (slopes) {
      halfBend = inline.always(multiplyAdd(halfBend, s, slope));
      psiSlope = inline.always(multiplyAdd(psiSlope, s, psi));
    }
    slope = inline.always(multiplyAdd(slope, s, phi));
    phi = inline.always(multiplyAdd(phi, s, v128.load(at)));
    psi = inline.always(multiplyAdd(psi, s, v128.load(at, PSI)));
  } while (at > series);
  addTo(flow + VELOCITY, f64x2.sub(f64x2.add(phi, conjugate(psi)), times(conjugate(slope), s)));
  if (!slopes) return;
  const strain = multiplyAdd(scaled(halfBend, -2), conjugate(s), psiSlope);
  addSlopes(scaled(slope, 1 / radius), scaled(strain, 1 / radius), flow);
}

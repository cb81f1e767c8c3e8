// One target with a block of sources. With h0 = exp(ikr) / r, h1 = (ik - 1/r) h0, h(j+1) = -(2j + 1) hj / r - k² h(j-1),
// the unit vector e from a source to the target, and Aj = charge hj - dipole (n·e) h(j+1):
// u = A0, grad u = e A1 - n dipole h1 / r, and the Hessian is I A1 / r + e e A2 - (n e + e n) dipole h2 / r.
import { madd, nmadd, sumLanes } from '../../../numerics/assembly/simd';
import { exp } from '../../../numerics/assembly/special/elementary';
import { productIm, productRe } from '../lanes';
import { holds, No, Yes } from '../variants';
import { OVER_FOUR_PI, Plan } from './state';

export const BLOCK = 128;
/** With room for a last vector that overruns. */
export const ROW: usize = 8 * BLOCK + 64;
// The rows of the scratch.
export const POSITION: usize = 0;
export const NORMALS: usize = 3 * ROW;
export const INVERSE: usize = 6 * ROW;
/** The real and the imaginary part of each hj. */
export const RADIAL: usize = 7 * ROW;
export const PAIR_ROWS: usize = 15 * ROW;
/** From a row of charges to that of the same channel's dipoles. */
export const DIPOLES: usize = 3 * ROW;

/** As in src/spherical/tables.ts. */
const CIRCLE_STEPS = 512;
const STEP: f64 = 6.283185307179586 / CIRCLE_STEPS;
/** 1.5 × 2^48. Adding it leaves 16 times an integer in the low bits. */
const ROUNDER: f64 = 422212465065984;

// Kernels: Laplace's is cheaper to compute than to store.
type Static = i8;
type Real = i16;
type Wave = i32;
// Outputs.
type Values = i8;
type Gradients = i16;
type Hessians = i32;

/** 1 / √x, or 0 below 1e-300. Two steps of the binomial series from a guess in the bits outrun the divider. */
function inverseRoot(x: v128): v128 {
  const one = f64x2.splat(1);
  const half = f64x2.splat(0.5);
  const next = f64x2.splat(0.375);
  let y = i64x2.sub(i64x2.splat(0x5fe6eb50c7b537a9), i64x2.shr_u(x, 1));
  let t = nmadd(f64x2.mul(x, y), y, one);
  y = madd(f64x2.mul(y, t), madd(t, next, half), y);
  t = nmadd(f64x2.mul(x, y), y, one);
  y = madd(f64x2.mul(y, t), madd(t, madd(t, f64x2.splat(0.3125), next), half), y);
  return v128.and(y, f64x2.gt(x, f64x2.splat(1e-300)));
}

/**
 * Stores size × exp(i × steps × STEP) in two rows. A table of the circle leaves series so short that this takes half
 * the work of `sincos`.
 */
function storeTurned(size: v128, steps: v128, circle: usize, to: usize): void {
  const whole = f64x2.nearest(steps);
  const places = v128.and(f64x2.add(whole, f64x2.splat(ROUNDER)), i64x2.splat(16 * CIRCLE_STEPS - 16));
  const first = v128.load(circle + <usize>i32x4.extract_lane(places, 0));
  const second = v128.load(circle + <usize>i32x4.extract_lane(places, 2));
  const angle = f64x2.mul(f64x2.sub(steps, whole), f64x2.splat(STEP));
  const square = f64x2.mul(angle, angle);
  const re = madd(f64x2.mul(size, square), madd(square, f64x2.splat(1.0 / 24), f64x2.splat(-0.5)), size);
  const lead = f64x2.mul(size, angle);
  const im = madd(f64x2.mul(lead, square), madd(square, f64x2.splat(1.0 / 120), f64x2.splat(-1.0 / 6)), lead);
  const cosine = v128.shuffle<f64>(first, second, 0, 2);
  const sine = v128.shuffle<f64>(first, second, 1, 3);
  v128.store(to, productRe(re, im, cosine, sine));
  v128.store(to, productIm(re, im, cosine, sine), ROW);
}

/** Writes 1 / r and h0. Here the divider is the quicker, since it works beside the polynomials. */
function measure<Damped, Waves>(plan: Plan, x: v128, y: v128, z: v128, rows: usize, end: usize): void {
  const k = f64x2.splat(plan.kRe / STEP);
  const circle: usize = plan.circle;
  const growth = f64x2.splat(-plan.kIm);
  do {
    const dx = f64x2.sub(x, v128.load(rows, POSITION));
    const dy = f64x2.sub(y, v128.load(rows, POSITION + ROW));
    const dz = f64x2.sub(z, v128.load(rows, POSITION + 2 * ROW));
    const r = f64x2.sqrt(madd(dx, dx, madd(dy, dy, f64x2.mul(dz, dz))));
    const inverse = v128.and(f64x2.div(f64x2.splat(1), r), f64x2.gt(r, f64x2.splat(1e-150)));
    const size = holds<Damped>() ? f64x2.mul(inverse, inline.always(exp(f64x2.mul(growth, r)))) : inverse;
    v128.store(rows, inverse, INVERSE);
    if (holds<Waves>()) inline.always(storeTurned(size, f64x2.mul(k, r), circle, rows + RADIAL));
    else v128.store(rows, size, RADIAL);
  } while ((rows += 16) < end);
}

/** Writes h(j+1). */
function raise<Complex>(plan: Plan, j: i32, rows: usize, end: usize): void {
  const weight = f64x2.splat(<f64>(-2 * j - 1));
  const factorRe = f64x2.splat(j == 0 ? -plan.kIm : plan.kIm * plan.kIm - plan.kRe * plan.kRe);
  const factorIm = f64x2.splat(j == 0 ? plan.kRe : -2 * plan.kRe * plan.kIm);
  const own = RADIAL + 2 * ROW * j;
  const below = j == 0 ? own : own - 2 * ROW;
  do {
    const ratio = f64x2.mul(weight, v128.load(rows, INVERSE));
    const re = v128.load(rows + below);
    const im = v128.load(rows + below, ROW);
    const rest = holds<Complex>() ? productRe(factorRe, factorIm, re, im) : f64x2.mul(factorRe, re);
    v128.store(rows + own, madd(ratio, v128.load(rows + own), rest), 2 * ROW);
    if (holds<Complex>()) {
      v128.store(rows + own, madd(ratio, v128.load(rows + own, ROW), productIm(factorRe, factorIm, re, im)), 3 * ROW);
    }
  } while ((rows += 16) < end);
}

/** Whether it is the gradient of complex charges, which slopes.ts sums with half the work. */
export function hasSlopesAlone(plan: Plan): bool {
  return plan.planes == 2 && plan.dipoles == 0 && plan.derivatives == 1;
}

/** What all channels share. */
export function prepareBlock(plan: Plan, x: v128, y: v128, z: v128, rows: usize, end: usize): void {
  if (plan.planes == 1 && plan.kIm == 0) return;
  if (plan.planes == 1) measure<Yes, No>(plan, x, y, z, rows, end);
  else if (plan.kIm == 0) measure<No, Yes>(plan, x, y, z, rows, end);
  else measure<Yes, Yes>(plan, x, y, z, rows, end);
  for (let j = 0; j < plan.dipoles + plan.derivatives && !hasSlopesAlone(plan); j++) {
    if (plan.planes == 2) raise<Yes>(plan, j, rows, end);
    else raise<No>(plan, j, rows, end);
  }
}

/** One channel of a strength times hj. The row before a strength's is what multiplies the imaginary part. */
function times<Kernel>(strength: usize, rows: usize, j: usize, laplace: v128): v128 {
  if (sizeof<Kernel>() == sizeof<Static>()) return f64x2.mul(v128.load(strength, ROW), laplace);
  const real = f64x2.mul(v128.load(strength, ROW), v128.load(rows + RADIAL + 2 * ROW * j));
  if (sizeof<Kernel>() == sizeof<Real>()) return real;
  return madd(v128.load(strength), v128.load(rows + RADIAL + ROW + 2 * ROW * j), real);
}

export function addSum(to: usize, sum: v128): void {
  store<f64>(to, load<f64>(to) + OVER_FOUR_PI * sumLanes(sum));
}

function sum<Kernel, Dipoles, Outputs>(
  x: v128,
  y: v128,
  z: v128,
  rows: usize,
  end: usize,
  charges: usize,
  out: usize,
  stride: usize,
): void {
  const dipoles = holds<Dipoles>();
  const gradients = sizeof<Outputs>() >= sizeof<Gradients>();
  const hessians = sizeof<Outputs>() == sizeof<Hessians>();
  const zero = f64x2.splat(0);
  // prettier-ignore
  let u = zero, ux = zero, uy = zero, uz = zero, xx = zero, xy = zero, xz = zero, yy = zero, yz = zero, zz = zero;
  do {
    const dx = f64x2.sub(x, v128.load(rows, POSITION));
    const dy = f64x2.sub(y, v128.load(rows, POSITION + ROW));
    const dz = f64x2.sub(z, v128.load(rows, POSITION + 2 * ROW));
    const inverse =
      sizeof<Kernel>() == sizeof<Static>()
        ? inline.always(inverseRoot(madd(dx, dx, madd(dy, dy, f64x2.mul(dz, dz)))))
        : v128.load(rows, INVERSE);
    const h1 = f64x2.neg(f64x2.mul(inverse, inverse));
    const h2 = f64x2.mul(h1, f64x2.mul(inverse, f64x2.splat(-3)));
    const h3 = f64x2.mul(h2, f64x2.mul(inverse, f64x2.splat(-5)));
    const nx = dipoles ? v128.load(rows, NORMALS) : zero;
    const ny = dipoles ? v128.load(rows, NORMALS + ROW) : zero;
    const nz = dipoles ? v128.load(rows, NORMALS + 2 * ROW) : zero;
    const cosine = f64x2.mul(inverse, madd(dx, nx, madd(dy, ny, f64x2.mul(dz, nz))));
    const b1 = dipoles ? inline.always(times<Kernel>(charges + DIPOLES, rows, 1, h1)) : zero;
    const a0 = inline.always(times<Kernel>(charges, rows, 0, inverse));
    u = f64x2.add(u, dipoles ? nmadd(cosine, b1, a0) : a0);
    if (gradients) {
      const b2 = dipoles ? inline.always(times<Kernel>(charges + DIPOLES, rows, 2, h2)) : zero;
      let a1 = inline.always(times<Kernel>(charges, rows, 1, h1));
      if (dipoles) a1 = nmadd(cosine, b2, a1);
      const ex = f64x2.mul(dx, inverse);
      const ey = f64x2.mul(dy, inverse);
      const ez = f64x2.mul(dz, inverse);
      const side = f64x2.mul(b1, inverse);
      ux = madd(ex, a1, dipoles ? nmadd(nx, side, ux) : ux);
      uy = madd(ey, a1, dipoles ? nmadd(ny, side, uy) : uy);
      uz = madd(ez, a1, dipoles ? nmadd(nz, side, uz) : uz);
      if (hessians) {
        let a2 = inline.always(times<Kernel>(charges, rows, 2, h2));
        if (dipoles) a2 = nmadd(cosine, inline.always(times<Kernel>(charges + DIPOLES, rows, 3, h3)), a2);
        // Beside its diagonal term, the Hessian is e v + v e.
        a2 = f64x2.mul(a2, f64x2.splat(0.5));
        const vx = nmadd(nx, f64x2.mul(b2, inverse), f64x2.mul(ex, a2));
        const vy = nmadd(ny, f64x2.mul(b2, inverse), f64x2.mul(ey, a2));
        const vz = nmadd(nz, f64x2.mul(b2, inverse), f64x2.mul(ez, a2));
        xx = madd(f64x2.add(ex, ex), vx, madd(a1, inverse, xx));
        yy = madd(f64x2.add(ey, ey), vy, madd(a1, inverse, yy));
        zz = madd(f64x2.add(ez, ez), vz, madd(a1, inverse, zz));
        xy = madd(ex, vy, madd(ey, vx, xy));
        xz = madd(ex, vz, madd(ez, vx, xz));
        yz = madd(ey, vz, madd(ez, vy, yz));
      }
    }
    charges += 16;
  } while ((rows += 16) < end);
  addSum(out, u);
  if (!gradients) return;
  addSum(out + stride, ux);
  addSum(out + 2 * stride, uy);
  addSum(out + 3 * stride, uz);
  if (!hessians) return;
  addSum(out + 4 * stride, xx);
  addSum(out + 5 * stride, xy);
  addSum(out + 6 * stride, xz);
  addSum(out + 7 * stride, yy);
  addSum(out + 8 * stride, yz);
  addSum(out + 9 * stride, zz);
}

function sumOutputs<Kernel, Dipoles>(
  plan: Plan,
  x: v128,
  y: v128,
  z: v128,
  rows: usize,
  end: usize,
  charges: usize,
  out: usize,
): void {
  const stride = 8 * <usize>plan.targets;
  if (plan.derivatives == 0) sum<Kernel, Dipoles, Values>(x, y, z, rows, end, charges, out, stride);
  else if (plan.derivatives == 1) sum<Kernel, Dipoles, Gradients>(x, y, z, rows, end, charges, out, stride);
  else sum<Kernel, Dipoles, Hessians>(x, y, z, rows, end, charges, out, stride);
}

function sumSources<Kernel>(
  plan: Plan,
  x: v128,
  y: v128,
  z: v128,
  rows: usize,
  end: usize,
  charges: usize,
  out: usize,
): void {
  if (plan.dipoles) sumOutputs<Kernel, Yes>(plan, x, y, z, rows, end, charges, out);
  else sumOutputs<Kernel, No>(plan, x, y, z, rows, end, charges, out);
}

/** Adds one channel to the target's sums at `out`. Its strengths lie one row after `charges`. */
export function sumBlock(
  plan: Plan,
  x: v128,
  y: v128,
  z: v128,
  rows: usize,
  end: usize,
  charges: usize,
  out: usize,
): void {
  if (plan.planes == 2) sumSources<Wave>(plan, x, y, z, rows, end, charges, out);
  else if (plan.kIm != 0) sumSources<Real>(plan, x, y, z, rows, end, charges, out);
  else sumSources<Static>(plan, x, y, z, rows, end, charges, out);
}

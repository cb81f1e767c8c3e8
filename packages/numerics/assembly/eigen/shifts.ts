// The QR algorithm with Wilkinson's shifts (Golub and Van Loan, 7.5 and 8.3). Matrices are scaled to entries near 1.
// The rows of `basis` start as those of the identity, and end as the columns of the transformation.
import { conjugate, pair, product, reciprocal, swapLanes, taxicab } from '../dense/vector';
import { madd, nmadd, sumLanes } from '../simd';

const MOST_SWEEPS = 60;
/** Against entries near 1, this is nothing, and its square does not underflow. */
const TINY = 1e-140;

/** (x, y) = (c x + s y, c y - s x), for real vectors. */
function rotateReal(length: i32, c: f64, s: f64, x: usize, y: usize): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  const end = x + <usize>length * 8;
  for (; x + 16 <= end; x += 16, y += 16) {
    const a = v128.load(x);
    const b = v128.load(y);
    v128.store(x, madd(sine, b, f64x2.mul(cosine, a)));
    v128.store(y, nmadd(sine, a, f64x2.mul(cosine, b)));
  }
  if (x < end) {
    const a = load<f64>(x);
    store<f64>(x, c * a + s * load<f64>(y));
    store<f64>(y, c * load<f64>(y) - s * a);
  }
}

/** Diagonalizes the tridiagonal matrix with diagonal d and subdiagonal e. False if it does not converge. */
export function diagonalize(n: i32, d: usize, e: usize, basis: usize): bool {
  const step = <usize>n * 8;
  for (let last = n - 1, sweeps = 0; last > 0;) {
    let first = last;
    for (; first > 0; first--) {
      const beside = abs(load<f64>(d + 8 * first)) + abs(load<f64>(d + 8 * first - 8));
      if (abs(load<f64>(e + 8 * first - 8)) <= f64.EPSILON * beside + TINY) break;
    }
    if (first > 0) store<f64>(e + 8 * first - 8, 0);
    if (first == last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) return false;
    const corner = load<f64>(d + 8 * last);
    const link = load<f64>(e + 8 * last - 8);
    const half = (load<f64>(d + 8 * last - 8) - corner) / 2;
    let x =
      load<f64>(d + 8 * first) - corner + (link * link) / (half + copysign(sqrt(half * half + link * link), half));
    let bulge = load<f64>(e + 8 * first);
    for (let k = first; k < last; k++) {
      const size = sqrt(x * x + bulge * bulge);
      const c = size > 0 ? x / size : 1;
      const s = size > 0 ? bulge / size : 0;
      if (k > first) store<f64>(e + 8 * k - 8, size);
      const above = load<f64>(d + 8 * k);
      const below = load<f64>(d + 8 * k + 8);
      const between = load<f64>(e + 8 * k);
      const mixed = s * (below - above) + 2 * c * between;
      store<f64>(d + 8 * k, above + s * mixed);
      store<f64>(d + 8 * k + 8, below - s * mixed);
      x = c * mixed - between;
      store<f64>(e + 8 * k, x);
      if (k + 1 < last) {
        bulge = s * load<f64>(e + 8 * k + 8);
        store<f64>(e + 8 * k + 8, c * load<f64>(e + 8 * k + 8));
      }
      rotateReal(n, c, s, basis + k * step, basis + (k + 1) * step);
    }
  }
  return true;
}

/** (x, y) = (c x + s y, c y - conj(s) x), for complex vectors that are not empty and have entries `step` bytes apart. */
function rotate(length: i32, c: f64, s: v128, x: usize, y: usize, step: usize): void {
  const cosine = f64x2.splat(c);
  const re = v128.shuffle<f64>(s, s, 0, 0);
  const im = f64x2.mul(v128.shuffle<f64>(s, s, 1, 1), f64x2(-1, 1));
  do {
    const a = v128.load(x);
    const b = v128.load(y);
    v128.store(x, madd(im, swapLanes(b), madd(re, b, f64x2.mul(cosine, a))));
    v128.store(y, madd(im, swapLanes(a), nmadd(re, a, f64x2.mul(cosine, b))));
    x += step;
    y += step;
  } while (--length > 0);
}

function modulus(a: v128): f64 {
  return sqrt(sumLanes(f64x2.mul(a, a)));
}

function squareRoot(a: v128): v128 {
  const re = f64x2.extract_lane(a, 0);
  const im = f64x2.extract_lane(a, 1);
  const large = sqrt((modulus(a) + abs(re)) / 2);
  if (large == 0) return f64x2.splat(0);
  return re >= 0 ? pair(large, im / (2 * large)) : pair(im / (2 * large), large);
}

/** The eigenvalue of the 2 x 2 block that ends at `corner` which is nearer to that entry. */
function nearerEigenvalue(corner: usize, step: usize): v128 {
  const last = v128.load(corner);
  const coupling = product(v128.load(corner - 16), v128.load(corner - step));
  const half = f64x2.mul(f64x2.sub(v128.load(corner - step - 16), last), f64x2.splat(0.5));
  const root = squareRoot(f64x2.add(product(half, half), coupling));
  const larger = sumLanes(f64x2.mul(half, root)) >= 0 ? f64x2.add(half, root) : f64x2.sub(half, root);
  return taxicab(larger) > TINY ? f64x2.sub(last, product(coupling, reciprocal(larger))) : last;
}

function addToDiagonal(first: i32, last: i32, shift: v128, a: usize, step: usize): void {
  for (let k = first; k <= last; k++) {
    const at = a + k * (step + 16);
    v128.store(at, f64x2.add(v128.load(at), shift));
  }
}

/** Rotations from the right go over this many rows at a time, which then stay in the cache. */
const ROWS = 8;

/** One QR step on the rows and columns from `first` to `last`. `turns` holds 32 bytes for each. */
function sweep(n: i32, first: i32, last: i32, a: usize, basis: usize, turns: usize): void {
  const step = <usize>n * 16;
  for (let k = first; k < last; k++) {
    const at = a + k * (step + 16);
    const above = modulus(v128.load(at));
    const below = v128.load(at + step);
    const size = sqrt(above * above + sumLanes(f64x2.mul(below, below)));
    const phase = above > TINY ? f64x2.div(v128.load(at), f64x2.splat(above)) : f64x2(1, 0);
    const c = above / size;
    const s = f64x2.div(product(phase, conjugate(below)), f64x2.splat(size));
    rotate(n - k, c, s, at, at + step, 16);
    v128.store(at + step, f64x2.splat(0));
    rotate(n, c, conjugate(s), basis + k * step, basis + (k + 1) * step, 16);
    v128.store(turns + 32 * k, conjugate(s));
    store<f64>(turns + 32 * k, c, 16);
  }
  for (let row = 0; row <= last; row += ROWS) {
    const rows = min(ROWS, last + 1 - row);
    for (let k = max(first, row - 1); k < last; k++) {
      const at = a + row * step + 16 * k;
      inline.always(rotate(rows, load<f64>(turns + 32 * k, 16), v128.load(turns + 32 * k), at, at + 16, step));
    }
  }
}

/** Turns a complex Hessenberg matrix into its triangular Schur form. False if it does not converge. */
export function triangularize(n: i32, a: usize, basis: usize, turns: usize): bool {
  const step = <usize>n * 16;
  for (let last = n - 1, sweeps = 0; last > 0;) {
    let first = last;
    for (; first > 0; first--) {
      const at = a + first * (step + 16);
      // The shift is subtracted outright, so nothing far below the rounding of the largest entries has a meaning.
      const beside = taxicab(v128.load(at)) + taxicab(v128.load(at - step - 16)) + 1e-3;
      if (taxicab(v128.load(at - 16)) > f64.EPSILON * beside) continue;
      v128.store(at - 16, f64x2.splat(0));
      break;
    }
    if (first == last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) return false;
    const corner = a + last * (step + 16);
    // An odd shift now and then breaks the cycles that permutation matrices fall into.
    const odd = f64x2.add(v128.load(corner), f64x2.mul(f64x2(0.75, 0.4), f64x2.splat(taxicab(v128.load(corner - 16)))));
    const shift = sweeps % 10 == 0 ? odd : nearerEigenvalue(corner, step);
    addToDiagonal(first, last, f64x2.neg(shift), a, step);
    sweep(n, first, last, a, basis, turns);
    addToDiagonal(first, last, shift, a, step);
  }
  return true;
}

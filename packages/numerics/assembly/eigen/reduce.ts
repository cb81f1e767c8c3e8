// Reductions of a square matrix, stored compactly by rows, that keep its eigenvalues.
import { makeReflector } from '../dense/reflector';
import {
  axpy,
  axpyConjugate,
  clearBytes,
  conjugate,
  dot,
  dotReal,
  entryBytes,
  loadEntry,
  pair,
  product,
  scale,
  storeEntry,
  swapBytes,
} from '../dense/vector';

/** Leaves L, with L Lᵀ = a, in the lower triangle of a real matrix. False if it is not positive definite. */
export function cholesky(n: i32, a: usize): bool {
  for (let i = 0; i < n; i++) {
    const row = a + <usize>i * n * 8;
    let first = 0;
    while (first < i && load<f64>(row + 8 * first) == 0) first++;
    for (let j = first; j <= i; j++) {
      const other = a + <usize>j * n * 8;
      const rest = load<f64>(row + 8 * j) - dotReal(j - first, row + 8 * first, other + 8 * first);
      if (j == i && !(rest > 0)) return false;
      store<f64>(row + 8 * j, j == i ? sqrt(rest) : rest / load<f64>(other + 8 * j));
    }
  }
  return true;
}

/** a = (L⁻¹ a)ᵀ. Twice gives L⁻¹ a L⁻ᵀ. */
export function divideAndTranspose(n: i32, lower: usize, a: usize, complex: bool): void {
  const size = entryBytes(complex);
  const step = size * n;
  const doubles = complex ? 2 * n : n;
  for (let i = 0; i < n; i++) {
    const factors = lower + <usize>i * n * 8;
    for (let j = 0; j < i; j++) {
      const factor = load<f64>(factors + 8 * j);
      if (factor != 0) axpy(doubles, pair(-factor, 0), a + j * step, a + i * step, false);
    }
    scale(doubles, pair(1 / load<f64>(factors + 8 * i), 0), a + i * step, false);
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) swapBytes(size, a + i * step + j * size, a + j * step + i * size);
  }
}

/** x = L⁻ᵀ x. */
export function divideByTranspose(n: i32, lower: usize, x: usize, complex: bool): void {
  const size = entryBytes(complex);
  for (let i = n - 1; i >= 0; i--) {
    const factors = lower + <usize>i * n * 8;
    const value = f64x2.div(loadEntry(x + i * size, complex), v128.load64_splat(factors + 8 * i));
    storeEntry(x + i * size, value, complex);
    for (let j = 0; j < i; j++) {
      const share = f64x2.mul(value, v128.load64_splat(factors + 8 * j));
      storeEntry(x + j * size, f64x2.sub(loadEntry(x + j * size, complex), share), complex);
    }
  }
}

/** Moves the column below the diagonal entry k into row k of `reflectors`, makes its reflector, and returns tau. */
function takeReflector(n: i32, k: i32, a: usize, reflectors: usize, complex: bool): v128 {
  const size = entryBytes(complex);
  const step = size * n;
  const below = a + (k + 1) * step + k * size;
  const v = reflectors + k * step + (k + 1) * size;
  for (let i = 0; i < n - k - 1; i++) {
    storeEntry(v + i * size, loadEntry(below + i * step, complex), complex);
    storeEntry(below + i * step, f64x2.splat(0), complex);
  }
  const tau = makeReflector(n - k - 1, v, complex);
  storeEntry(below, loadEntry(v, complex), complex);
  storeEntry(v, f64x2(1, 0), complex);
  storeEntry(v - size, tau, complex);
  return tau;
}

/** Qᵀ a Q is left tridiagonal in the lower triangle. Row k of `reflectors` gets tau and then v, from its diagonal on. */
export function tridiagonalize(n: i32, a: usize, reflectors: usize, w: usize): void {
  const step = <usize>n * 8;
  for (let k = 0; k < n - 2; k++) {
    const tau = f64x2.extract_lane(takeReflector(n, k, a, reflectors, false), 0);
    const length = n - k - 1;
    const v = reflectors + k * step + (k + 1) * 8;
    const corner = a + (k + 1) * (step + 8);
    clearBytes(8 * length, w);
    for (let i = 0; i < length; i++) {
      const row = corner + i * step;
      store<f64>(w + 8 * i, tau * dotReal(i + 1, row, v));
      axpy(i, pair(tau * load<f64>(v + 8 * i), 0), row, w, false);
    }
    axpy(length, pair(-0.5 * tau * dotReal(length, w, v), 0), v, w, false);
    for (let i = 0; i < length; i++) {
      axpy(i + 1, pair(-load<f64>(v + 8 * i), 0), w, corner + i * step, false);
      axpy(i + 1, pair(-load<f64>(w + 8 * i), 0), v, corner + i * step, false);
    }
  }
}

/** Qᴴ a Q is left upper Hessenberg, for a complex matrix, with `reflectors` as above. */
export function toHessenberg(n: i32, a: usize, reflectors: usize, w: usize): void {
  const step = <usize>n * 16;
  for (let k = 0; k < n - 2; k++) {
    const tau = takeReflector(n, k, a, reflectors, true);
    const length = n - k - 1;
    const v = reflectors + k * step + (k + 1) * 16;
    const right = a + (k + 1) * 16;
    clearBytes(16 * length, w);
    for (let i = 0; i < n; i++) {
      const row = right + i * step;
      axpyConjugate(length, f64x2.neg(product(tau, dot(length, row, v, true, false))), v, row);
      if (i > k) axpy(length, conjugate(v128.load(v + 16 * (i - k - 1))), row, w, true);
    }
    const factor = f64x2.neg(conjugate(tau));
    for (let i = 0; i < length; i++) {
      axpy(length, product(factor, v128.load(v + 16 * i)), w, right + (k + 1 + i) * step, true);
    }
  }
}

/** x = Q x. */
export function reflectBack(n: i32, reflectors: usize, x: usize, complex: bool): void {
  const size = entryBytes(complex);
  for (let k = n - 3; k >= 0; k--) {
    const v = reflectors + (<usize>k * n + k + 1) * size;
    const tail = x + (k + 1) * size;
    const amount = product(loadEntry(v - size, complex), dot(n - k - 1, v, tail, complex, true));
    axpy(n - k - 1, f64x2.neg(amount), v, tail, complex);
  }
}

// Dense eigenproblems, one to a task. A symmetric one is real; any other is complex.
import {
  axpy,
  clearBytes,
  copyBytes,
  dot,
  entryBytes,
  largestMagnitude,
  norm,
  pair,
  product,
  reciprocal,
  scale,
  taxicab,
} from './dense/vector';
import {
  cholesky,
  divideAndTranspose,
  divideByTranspose,
  reflectBack,
  toHessenberg,
  tridiagonalize,
} from './eigen/reduce';
import { diagonalize, triangularize } from './eigen/shifts';

/** Eight words, as src/eigen/dense.ts writes them. */
const JOB_BYTES = 32;
const enum Word {
  size,
  complex,
  matrix,
  mass,
  reflectors,
  basis,
  /** Complex, followed by scratch of twice their length. */
  values,
  status,
}
const enum Status {
  solved,
  massNotDefinite,
  notConverged,
}

function word(job: usize, which: Word): usize {
  return load<u32>(job + 4 * which);
}

function decomposeJob(job: usize): Status {
  const n = <i32>word(job, Word.size);
  const complex = word(job, Word.complex) != 0;
  const a = word(job, Word.matrix);
  const mass = word(job, Word.mass);
  const basis = word(job, Word.basis);
  const values = word(job, Word.values);
  const scratch = values + 16 * n;
  const diagonal = entryBytes(complex) * (n + 1);
  const doubles = complex ? 2 * n * n : n * n;
  if (mass) {
    if (!cholesky(n, mass)) return Status.massNotDefinite;
    divideAndTranspose(n, mass, a, complex);
    divideAndTranspose(n, mass, a, complex);
  }
  const size = max(largestMagnitude(doubles, a), 1e-300);
  scale(doubles, pair(1 / size, 0), a, false);
  for (let i = 0; i < n; i++) store<f64>(basis + i * diagonal, 1);
  if (complex) {
    toHessenberg(n, a, word(job, Word.reflectors), scratch);
    if (!triangularize(n, a, basis, scratch)) return Status.notConverged;
    for (let i = 0; i < n; i++) v128.store(values + 16 * i, v128.load(a + i * diagonal));
  } else {
    tridiagonalize(n, a, word(job, Word.reflectors), scratch);
    const below = scratch + 8 * n;
    for (let i = 0; i < n; i++) store<f64>(scratch + 8 * i, load<f64>(a + i * diagonal));
    for (let i = 1; i < n; i++) store<f64>(below + 8 * i - 8, load<f64>(a + i * diagonal - 8));
    if (!diagonalize(n, scratch, below, basis)) return Status.notConverged;
    for (let i = 0; i < n; i++) store<f64>(values + 16 * i, load<f64>(scratch + 8 * i));
  }
  scale(2 * n, pair(size, 0), values, false);
  return Status.solved;
}

export function decompose(task: i32, _thread: i32, jobs: usize): void {
  const job = jobs + task * JOB_BYTES;
  store<i32>(job + 4 * Word.status, decomposeJob(job));
}

/** The unit eigenvector of a triangular matrix for its diagonal entry `index`, up to that entry. */
function substitute(n: i32, index: i32, a: usize, y: usize): void {
  const diagonal = <usize>16 * (n + 1);
  const value = v128.load(a + index * diagonal);
  v128.store(y + 16 * index, f64x2(1, 0));
  for (let i = index - 1; i >= 0; i--) {
    const gap = f64x2.sub(value, v128.load(a + i * diagonal));
    const sum = dot(index - i, a + i * diagonal + 16, y + 16 * (i + 1), true, false);
    // Copies of one eigenvalue are coupled by rounding alone, and keep independent vectors if that is dropped.
    const rounding = 8 * <f64>n * f64.EPSILON;
    const isCopy = taxicab(gap) < rounding && taxicab(sum) < rounding;
    const entry = product(sum, reciprocal(taxicab(gap) < f64.EPSILON ? f64x2(f64.EPSILON, 0) : gap));
    v128.store(y + 16 * i, isCopy ? f64x2.splat(0) : entry);
    if (taxicab(entry) > 1e100) scale(index - i + 1, f64x2(1e-100, 0), y + 16 * i, true);
  }
  scale(index + 1, pair(1 / norm(2 * index + 2, y), 0), y, true);
}

/** Writes the eigenvector of one of a solved job's values. */
export function eigenvector(job: usize, index: i32, x: usize): void {
  const n = <i32>word(job, Word.size);
  const complex = word(job, Word.complex) != 0;
  const basis = word(job, Word.basis);
  const step = entryBytes(complex) * n;
  if (complex) {
    const y = word(job, Word.values) + 16 * n;
    substitute(n, index, word(job, Word.matrix), y);
    clearBytes(step, x);
    for (let i = 0; i <= index; i++) axpy(n, v128.load(y + 16 * i), basis + i * step, x, true);
  } else copyBytes(step, basis + index * step, x);
  reflectBack(n, word(job, Word.reflectors), x, complex);
  if (word(job, Word.mass)) divideByTranspose(n, word(job, Word.mass), x, complex);
}

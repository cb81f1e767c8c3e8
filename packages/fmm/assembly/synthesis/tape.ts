// Runs a tape of src/synthesis/tape.ts on rows of 16 numbers. An instruction is four integers (operation, output row,
// linear terms, bilinear terms) and then its terms, each a factor and two rows. Rows are given in bytes.
import { madd } from '../../../numerics/assembly/simd';
import { cylinder, ROW as RESULT_ROW } from '../../../numerics/assembly/special/cylinder';
import { exp, log, sincosRow } from '../../../numerics/assembly/special/elementary';

export const LANES = 16;
export const ROW: usize = 8 * LANES;

// In the order of src/synthesis/tape.ts.
const SUM = 0;
const RECIPROCAL = 1;
const SQRT = 2;
const LOG = 3;
const EXP = 4;
const SINCOS = 5;
const CYLINDER = 6;
const PICK = 7;
const EXPM1 = 8;
const LOG1P = 9;
const TANH = 10;
const FLOOR = 11;
const ATAN2 = 12;
const LESS = 13;

function addTerms(first: usize, middle: usize, end: usize, rows: usize, out: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  let term = first;
  for (; term < middle; term += 16) {
    const factor = v128.load64_splat(term);
    const a = rows + load<usize>(term, 8);
    s0 = madd(factor, v128.load(a), s0);
    s1 = madd(factor, v128.load(a, 16), s1);
    s2 = madd(factor, v128.load(a, 32), s2);
    s3 = madd(factor, v128.load(a, 48), s3);
    s4 = madd(factor, v128.load(a, 64), s4);
    s5 = madd(factor, v128.load(a, 80), s5);
    s6 = madd(factor, v128.load(a, 96), s6);
    s7 = madd(factor, v128.load(a, 112), s7);
  }
  for (; term < end; term += 16) {
    const factor = v128.load64_splat(term);
    const a = rows + load<usize>(term, 8);
    const b = rows + load<usize>(term, 12);
    s0 = madd(f64x2.mul(factor, v128.load(a)), v128.load(b), s0);
    s1 = madd(f64x2.mul(factor, v128.load(a, 16)), v128.load(b, 16), s1);
    s2 = madd(f64x2.mul(factor, v128.load(a, 32)), v128.load(b, 32), s2);
    s3 = madd(f64x2.mul(factor, v128.load(a, 48)), v128.load(b, 48), s3);
    s4 = madd(f64x2.mul(factor, v128.load(a, 64)), v128.load(b, 64), s4);
    s5 = madd(f64x2.mul(factor, v128.load(a, 80)), v128.load(b, 80), s5);
    s6 = madd(f64x2.mul(factor, v128.load(a, 96)), v128.load(b, 96), s6);
    s7 = madd(f64x2.mul(factor, v128.load(a, 112)), v128.load(b, 112), s7);
  }
  v128.store(out, s0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
  v128.store(out, s5, 80);
  v128.store(out, s6, 96);
  v128.store(out, s7, 112);
}

/** Unlike `log` itself, it gives NaN for what is not positive and finite. */
function logarithms(a: usize, out: usize): void {
  let at: usize = 0;
  do {
    const x = v128.load(a + at);
    const value = f64x2.add(inline.always(log(x)), f64x2.sub(x, x));
    v128.store(out + at, v128.or(value, f64x2.le(x, f64x2.splat(0))));
  } while ((at += 16) < ROW);
}

function exponentials(a: usize, out: usize): void {
  let at: usize = 0;
  do v128.store(out + at, inline.always(exp(v128.load(a + at))));
  while ((at += 16) < ROW);
}

/** The rare operations, one lane at a time. */
function laneByLane(operation: i32, terms: usize, rows: usize, out: usize): void {
  for (let at: usize = 0; at < ROW; at += 8) {
    const a = load<f64>(rows + load<usize>(terms, 8) + at);
    const b = load<f64>(rows + load<usize>(terms, 12) + at);
    let value: f64;
    if (operation == EXPM1) value = Math.expm1(a);
    else if (operation == LOG1P) value = Math.log1p(a);
    else if (operation == TANH) value = Math.tanh(a);
    else if (operation == FLOOR) value = Math.floor(a);
    else if (operation == ATAN2) value = Math.atan2(a + 0, b + 0);
    else if (operation == LESS) value = isNaN(a) || isNaN(b) ? NaN : a < b ? 1 : 0;
    else value = isNaN(a) ? a : a != 0 ? b : load<f64>(rows + load<usize>(terms, 24) + at);
    store<f64>(out + at, value);
  }
}

/** `results` has room for those of `cylinder`. An operation with several values leaves them there, to be picked. */
export function run(code: usize, end: usize, rows: usize, results: usize): void {
  while (code < end) {
    const operation = load<i32>(code);
    const out = rows + load<usize>(code, 4);
    const terms = code + 16;
    const middle = terms + 16 * load<usize>(code, 8);
    code = middle + 16 * load<usize>(code, 12);
    if (operation == SUM) {
      inline.always(addTerms(terms, middle, code, rows, out));
      continue;
    }
    const a = rows + load<usize>(terms, 8);
    let at: usize = 0;
    if (operation == RECIPROCAL) {
      do v128.store(out + at, f64x2.div(f64x2.splat(1), v128.load(a + at)));
      while ((at += 16) < ROW);
    } else if (operation == SQRT) {
      do v128.store(out + at, f64x2.sqrt(v128.load(a + at)));
      while ((at += 16) < ROW);
    } else if (operation == PICK) {
      const picked = results + RESULT_ROW * <usize>load<f64>(terms);
      do v128.store(out + at, v128.load(picked + at));
      while ((at += 16) < ROW);
    } else if (operation == LOG) logarithms(a, out);
    else if (operation == EXP) exponentials(a, out);
    else if (operation == SINCOS) sincosRow(1, a, ROW, results, results + RESULT_ROW);
    else if (operation == CYLINDER) cylinder(<usize>load<f64>(terms), a, LANES, results, true, true);
    else laneByLane(operation, terms, rows, out);
  }
}

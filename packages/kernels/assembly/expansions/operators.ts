// Graf's addition theorem along the x axis, as matrices for rotated.ts. With e = (|m| + |n - m| - |n|) / 2 and the
// unscaled functions U_n = u_n T_n and W_n = w_n / T_n,
//   U_n(z + d) = Σ_m (-κ)^e U_n-m(d) U_m(z)   and   W_n(z + d) = Σ_m (-1)^e κ^(|m| - e) W_n-m(d) U_m(z).
// T_n and κ^n lie far outside the range of doubles, so each is kept in 16 bytes as a mantissa and an exponent.
import { fillLadder, perRung, rung, tabulateOnAxis } from './basis';
import { Operator } from './rotated';
import { kappaIm, kappaRe, plan, planes, quarterTurn, spare, spareSize } from './state';

/** From a multipole to a local expansion, from a child's multipole to its parent's, or a parent's local to its child's. */
const ACROSS = 0;
const MERGE = 1;

function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<i64>max(exponent + 1023, 0)) << 52);
}

function startProducts(products: usize): void {
  store<f64>(products, 1);
  store<i32>(products, 0, 8);
}

function extendProducts(products: usize, n: i32, factor: f64): void {
  const at = products + 16 * n;
  const next = load<f64>(at - 16) * factor;
  const shift = next == 0 ? 0 : <i32>(reinterpret<i64>(next) >> 52) - 1023;
  store<f64>(at, next * powerOfTwo(-shift));
  store<i32>(at, load<i32>(at - 8) + shift, 8);
}

/** T_n, or its inverse. */
function writeLadderProducts(products: usize, highest: i32, radius: f64, inverse: bool): void {
  fillLadder(spare, highest, radius, plan.modulus);
  startProducts(products);
  for (let n = 1; n <= highest; n++) extendProducts(products, n, inverse ? perRung(spare, n) : rung(spare, n));
}

function complexProduct(left: v128, right: v128): v128 {
  const straight = f64x2.mul(left, v128.shuffle<f64>(right, right, 0, 0));
  return f64x2.add(straight, f64x2.mul(quarterTurn(left), v128.shuffle<f64>(right, right, 1, 1)));
}

function writePowers(sizes: usize, phases: usize, highest: i32): void {
  const size = plan.modulus * plan.modulus;
  const unit = size == 0 ? f64x2(1, 0) : f64x2(kappaRe / size, kappaIm / size);
  startProducts(sizes);
  v128.store(phases, f64x2(1, 0));
  for (let n = 1; n <= highest; n++) {
    extendProducts(sizes, n, size);
    v128.store(phases + 16 * n, complexProduct(v128.load(phases + 16 * n - 16), unit));
  }
}

/** The complex entry from order n, of either sign, to order m. The spare rows hold what `fillOperator` put there. */
function entryOf(kind: i32, m: i32, n: i32): v128 {
  const shift = abs(m - n);
  const e = (shift + (kind == MERGE ? abs(n) - m : m - abs(n))) >> 1;
  const power = kind == ACROSS ? m - e : e;
  const row = spare + spareSize + 16 * m;
  const column = spare + 2 * spareSize + 16 * abs(n);
  const between = spare + 3 * spareSize + 16 * shift;
  const size = spare + 4 * spareSize + 16 * power;
  if (load<f64>(size) == 0) return f64x2.splat(0);
  const mantissa = load<f64>(row) * load<f64>(column) * load<f64>(between) * load<f64>(size);
  const exponent = load<i32>(row, 8) + load<i32>(column, 8) + load<i32>(between, 8) + load<i32>(size, 8);
  const term = complexProduct(v128.load(spare + 5 * spareSize + 16 * shift), v128.load(spare + 16 * power));
  return f64x2.mul(term, f64x2.splat((e & 1 ? -mantissa : mantissa) * powerOfTwo(exponent)));
}

function sizeOf(pair: v128): f64 {
  return abs(f64x2.extract_lane(pair, 0)) + abs(f64x2.extract_lane(pair, 1));
}

/**
 * Fills a zeroed operator whose shape and storage are set. Imaginary parts in row m may be left out if they are below
 * negligible / spread^m.
 */
export function fillOperator(
  operator: Operator,
  kind: i32,
  rowRadius: f64,
  columnRadius: f64,
  distance: f64,
  negligible: f64,
  spread: f64,
): void {
  const rows = operator.rows;
  const columns = operator.columns;
  const highest = rows + columns - 2;
  const termRadius = kind == ACROSS ? 2 * rowRadius : distance;
  tabulateOnAxis(spare + 5 * spareSize, kind == ACROSS, distance, highest, termRadius);
  writeLadderProducts(spare + spareSize, rows, rowRadius, kind == MERGE);
  writeLadderProducts(spare + 2 * spareSize, columns, columnRadius, kind != ACROSS && kind != MERGE);
  writeLadderProducts(spare + 3 * spareSize, highest, termRadius, kind == ACROSS);
  writePowers(spare + 4 * spareSize, spare, max(rows, columns));
  for (let m = 0; m < rows; m++, negligible /= spread) {
    for (let n = 0; n < columns; n++) {
      const same = entryOf(kind, m, n);
      const opposite = n > 0 ? entryOf(kind, m, -n) : f64x2.splat(0);
      const cosines = f64x2.add(same, opposite);
      const sines = m > 0 && n > 0 ? f64x2.sub(same, opposite) : f64x2.splat(0);
      const real = v128.shuffle<f64>(cosines, sines, 0, 2);
      const imaginary = v128.shuffle<f64>(cosines, sines, 1, 3);
      const at = 64 * ((m >> 2) * columns + n) + 16 * (m & 3);
      v128.store(operator.real + at, real);
      if (planes == 1) continue;
      v128.store(operator.imaginary + at, imaginary);
      if (sizeOf(imaginary) <= max(negligible, f64.EPSILON * sizeOf(real))) continue;
      operator.imaginaryRows = m + 1;
      operator.imaginaryColumns = max(operator.imaginaryColumns, n + 1);
    }
  }
}

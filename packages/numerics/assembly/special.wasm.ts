import { madd, nmadd } from './simd';
import { BLOCK, cylinder, ROW, SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from './special/cylinder';

export { marchInward, marchOutward } from './special/march';

/** Interleaves two complex numbers, or only the first. */
function storeComplex(at: usize, re: v128, im: v128, both: bool): void {
  v128.store(at, v128.shuffle<f64>(re, im, 0, 2));
  if (both) v128.store(at, v128.shuffle<f64>(re, im, 1, 3), 16);
}

function hankelBlock(table: usize, k: usize, rs: usize, count: i32, h0: usize, h1: usize, xs: usize): void {
  const bytes = (<usize>count) << 3;
  const size = v128.load64_splat(k);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(xs + at, f64x2.mul(size, v128.load(rs + at)));
  const out = xs + ROW;
  cylinder(table, xs, count, out, true, false);
  const cosine = v128.load64_splat(k, 8);
  const sine = v128.load64_splat(k, 16);
  let at: usize = 0;
  do {
    // The slope is -ωx H1(ωx).
    const inverse = f64x2.div(f64x2.splat(-1), v128.load(xs + at));
    const re = v128.load(out + at, SLOPE_RE);
    const im = v128.load(out + at, SLOPE_IM);
    const h1Re = f64x2.mul(inverse, madd(im, sine, f64x2.mul(re, cosine)));
    const h1Im = f64x2.mul(inverse, nmadd(re, sine, f64x2.mul(im, cosine)));
    const both = at + 8 < bytes;
    inline.always(storeComplex(h0 + 2 * at, v128.load(out + at, VALUE_RE), v128.load(out + at, VALUE_IM), both));
    inline.always(storeComplex(h1 + 2 * at, h1Re, h1Im, both));
  } while ((at += 16) < bytes);
}

/** H0(kr) and H1(kr), interleaved. `k` points to |k|, cos(arg k) and sin(arg k); `scratch` has ROW + RESULT_BYTES. */
export function hankel01(table: usize, k: usize, rs: usize, count: i32, h0: usize, h1: usize, scratch: usize): void {
  for (let first = 0; first < count; first += BLOCK) {
    const at = (<usize>first) << 3;
    hankelBlock(table, k, rs + at, min(BLOCK, count - first), h0 + 2 * at, h1 + 2 * at, scratch);
  }
}

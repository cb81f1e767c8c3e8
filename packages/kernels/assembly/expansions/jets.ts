// From expansions to targets. The jet of f at a point is its local expansion there, C_m = conj(T_m ∂^m f): orders 0 to
// 2 give the value, the gradient and the Hessian, and the jet at a QBX centre is the centre's expansion.
import { madd } from '../../../numerics/assembly/simd';
import { perRung, regularTable, rung, singularTable } from './basis';
import {
  addTo,
  clear,
  kappaRe,
  kappaIm,
  planes,
  ORDER_BYTES,
  PITCH,
  plan,
  quarterTurn,
  spare,
  spareSize,
  table,
} from './state';

/** Adds sign × Σ (a_n cos + b_n sin), over one plane of the table, to a row of values. */
function addSeries(to: usize, count: i32, row: usize, coefficients: usize, order: i32, sign: f64): void {
  const end = coefficients + 16 * order;
  const factor = f64x2.splat(sign);
  for (let at: usize = 0; at < <usize>(8 * count); at += 64) {
    let a0 = f64x2.splat(0),
      a1 = a0,
      a2 = a0,
      a3 = a0,
      b0 = a0,
      b1 = a0,
      b2 = a0,
      b3 = a0;
    // The small terms come first, for the sake of rounding.
    let next = end,
      entries = row + at + order * ORDER_BYTES;
    do {
      const a = v128.load64_splat(next);
      const b = v128.load64_splat(next, 8);
      a0 = madd(v128.load(entries), a, a0);
      a1 = madd(v128.load(entries, 16), a, a1);
      a2 = madd(v128.load(entries, 32), a, a2);
      a3 = madd(v128.load(entries, 48), a, a3);
      b0 = madd(v128.load(entries, PITCH), b, b0);
      b1 = madd(v128.load(entries, PITCH + 16), b, b1);
      b2 = madd(v128.load(entries, PITCH + 32), b, b2);
      b3 = madd(v128.load(entries, PITCH + 48), b, b3);
      next -= 16;
      entries -= ORDER_BYTES;
    } while (next >= coefficients);
    addTo(to + at, f64x2.mul(f64x2.add(a0, b0), factor));
    addTo(to + at + 16, f64x2.mul(f64x2.add(a1, b1), factor));
    addTo(to + at + 32, f64x2.mul(f64x2.add(a2, b2), factor));
    addTo(to + at + 48, f64x2.mul(f64x2.add(a3, b3), factor));
  }
}

/** Sets the planes of one coefficient to those of another times a factor, and times κ if asked. */
function moveScaled(to: usize, from: usize, factor: f64, timesKappa: bool): void {
  const real = f64x2.splat(timesKappa ? factor * kappaRe : factor);
  const re = v128.load(from);
  if (planes == 1) {
    v128.store(to, f64x2.mul(re, real));
    return;
  }
  const im = v128.load(from + spareSize);
  const imaginary = f64x2.splat(timesKappa ? factor * kappaIm : 0);
  v128.store(to, f64x2.sub(f64x2.mul(re, real), f64x2.mul(im, imaginary)));
  v128.store(to + spareSize, madd(re, imaginary, f64x2.mul(im, real)));
}

/** Applies unit × ∂ to Σ ahead_n B_n + Σ behind_n B_-n, which has orders up to `order`. The first sum holds order 0. */
function differentiate(ahead: usize, behind: usize, order: i32, singular: bool, ladder: usize, unit: f64): void {
  for (let n = order; n >= 0; n--) {
    const factor = -unit * (singular ? perRung(ladder, n + 1) : rung(ladder, n + 1));
    inline.always(moveScaled(behind + 16 * (n + 1), n > 0 ? behind + 16 * n : ahead, factor, !singular));
  }
  for (let n = 0; n <= order; n++) {
    const factor = unit * (singular ? rung(ladder, n + 1) : perRung(ladder, n + 1));
    inline.always(moveScaled(ahead + 16 * n, ahead + 16 * (n + 1), factor, singular));
  }
}

/**
 * Adds the jets, up to `jetOrder` and on the ladder `units`, of an expansion about the origin at the placed points:
 * of a multipole if `singular`, and otherwise of a local expansion, at points within `radius`.
 */
export function addJets(
  to: usize,
  count: i32,
  jetOrder: i32,
  units: usize,
  expansion: usize,
  size: usize,
  order: i32,
  singular: bool,
  ladder: usize,
  radius: f64,
): void {
  // A derivative of a harmonic polynomial has a lower degree.
  const growth = plan.modulus == 0 && !singular ? -1 : 1;
  const highest = growth > 0 ? order + jetOrder : order;
  const tablePlanes = singular ? singularTable(count, highest, ladder) : regularTable(count, highest, ladder, radius);
  const ahead = spare;
  const behind = spare + 2 * spareSize;
  const forA = spare + 4 * spareSize;
  const forB = spare + 5 * spareSize;
  for (let vector = 0; vector < plan.vectors; vector++) {
    for (let plane = 0; plane < planes; plane++) {
      const from = expansion + (vector * planes + plane) * size;
      for (let at: usize = 0; at <= <usize>(16 * order); at += 16) {
        v128.store(ahead + plane * spareSize + at, f64x2.mul(v128.load(from + at), f64x2(1, -1)));
        v128.store(behind + plane * spareSize + at, v128.load(from + at));
      }
      clear(ahead + plane * spareSize + 16 * (order + 1), 16 * (jetOrder + 1));
      clear(behind + plane * spareSize, 16);
    }
    for (let m = 0, top = order; m <= jetOrder && top >= 0; m++, top += growth) {
      if (m > 0) differentiate(ahead, behind, top - growth, singular, ladder, rung(units, m));
      for (let plane = 0; plane < planes; plane++) {
        for (let at: usize = 0; at <= <usize>(16 * top); at += 16) {
          const positive = v128.load(ahead + plane * spareSize + at);
          const negative = v128.load(behind + plane * spareSize + at);
          const byCosine = f64x2.add(positive, negative);
          const bySine = quarterTurn(f64x2.sub(positive, negative));
          v128.store(forA + at, v128.shuffle<f64>(byCosine, bySine, 0, 2));
          v128.store(forB + at, v128.shuffle<f64>(byCosine, bySine, 1, 3));
        }
        for (let tablePlane = 0; tablePlane < tablePlanes; tablePlane++) {
          const channel = vector * planes + (plane ^ tablePlane);
          const rows = to + 2 * PITCH * (channel * (jetOrder + 1) + m);
          const sign: f64 = plane & tablePlane ? -1 : 1;
          addSeries(rows, count, table + 2 * tablePlane * PITCH, forA, top, sign);
          if (m > 0) addSeries(rows + PITCH, count, table + 2 * tablePlane * PITCH, forB, top, -sign);
        }
      }
    }
  }
}

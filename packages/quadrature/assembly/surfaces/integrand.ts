// Combinations of S, D, S' and D' of exp(ikr) / 4πr along a row of sources, two at a time.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { exp, sincosRow } from '../../../numerics/assembly/special/elementary';
import { addLayeredTerm, fillLayers, stackOf } from './layered';
import {
  ALONG_SOURCE,
  ALONG_TARGET,
  AREA,
  CHANNELS,
  CHEBYSHEV,
  DISTANCE,
  GREEN_IM,
  GREEN_RE,
  INVERSE,
  JET,
  LINE,
  NORMAL,
  NORMALS,
  OFFSET,
  PLACE,
  ROW,
  TARGET,
  TERM,
  TERMS,
  WEIGHT,
} from './scratch';

/** Fills CHEBYSHEV with `degrees` rows, and OFFSET and NORMAL with the points of LINE. */
export function placePoints(scratch: usize, bytes: usize, size: i32, degrees: i32): void {
  let at = scratch;
  do {
    const t = v128.load(at, PLACE);
    const twice = f64x2.add(t, t);
    let before = t;
    let now = f64x2.splat(1);
    let x = f64x2.splat(0);
    let y = x,
      z = x,
      sx = x,
      sy = x,
      sz = x,
      tx = x,
      ty = x,
      tz = x;
    let jet = scratch + LINE;
    let row = at;
    let j = 0;
    do {
      v128.store(row, now, CHEBYSHEV);
      if (j < size) {
        x = madd(now, v128.load64_splat(jet), x);
        y = madd(now, v128.load64_splat(jet, 8), y);
        z = madd(now, v128.load64_splat(jet, 16), z);
        sx = madd(now, v128.load64_splat(jet, 24), sx);
        sy = madd(now, v128.load64_splat(jet, 32), sy);
        sz = madd(now, v128.load64_splat(jet, 40), sz);
        tx = madd(now, v128.load64_splat(jet, 48), tx);
        ty = madd(now, v128.load64_splat(jet, 56), ty);
        tz = madd(now, v128.load64_splat(jet, 64), tz);
      }
      const next = f64x2.sub(f64x2.mul(twice, now), before);
      before = now;
      now = next;
      jet += JET;
      row += ROW;
    } while (++j < degrees);
    const weight = v128.load(at, WEIGHT);
    v128.store(at, f64x2.sub(v128.load64_splat(scratch, TARGET), x), OFFSET);
    v128.store(at, f64x2.sub(v128.load64_splat(scratch, TARGET + 8), y), OFFSET + ROW);
    v128.store(at, f64x2.sub(v128.load64_splat(scratch, TARGET + 16), z), OFFSET + 2 * ROW);
    v128.store(at, f64x2.mul(weight, nmadd(sz, ty, f64x2.mul(sy, tz))), NORMAL);
    v128.store(at, f64x2.mul(weight, nmadd(sx, tz, f64x2.mul(sz, tx))), NORMAL + ROW);
    v128.store(at, f64x2.mul(weight, nmadd(sy, tx, f64x2.mul(sx, ty))), NORMAL + 2 * ROW);
  } while ((at += 16) < scratch + bytes);
}

function measure(scratch: usize, bytes: usize): void {
  const nx = v128.load64_splat(scratch, TARGET + 24);
  const ny = v128.load64_splat(scratch, TARGET + 32);
  const nz = v128.load64_splat(scratch, TARGET + 40);
  let at = scratch;
  do {
    const x = v128.load(at, OFFSET),
      y = v128.load(at, OFFSET + ROW),
      z = v128.load(at, OFFSET + 2 * ROW);
    const mx = v128.load(at, NORMAL),
      my = v128.load(at, NORMAL + ROW),
      mz = v128.load(at, NORMAL + 2 * ROW);
    const r = f64x2.sqrt(madd(x, x, madd(y, y, f64x2.mul(z, z))));
    const inverse = v128.and(f64x2.div(f64x2.splat(1), r), f64x2.gt(r, f64x2.splat(0)));
    v128.store(at, r, DISTANCE);
    v128.store(at, inverse, INVERSE);
    v128.store(at, f64x2.mul(inverse, madd(x, nx, madd(y, ny, f64x2.mul(z, nz)))), ALONG_TARGET);
    v128.store(at, f64x2.mul(inverse, madd(x, mx, madd(y, my, f64x2.mul(z, mz)))), ALONG_SOURCE);
    v128.store(at, madd(nx, mx, madd(ny, my, f64x2.mul(nz, mz))), NORMALS);
    v128.store(at, f64x2.sqrt(madd(mx, mx, madd(my, my, f64x2.mul(mz, mz)))), AREA);
  } while ((at += 16) < scratch + bytes);
}

function green(scratch: usize, bytes: usize, re: f64, im: f64): void {
  if (re != 0) sincosRow(re, scratch + DISTANCE, bytes, scratch + GREEN_IM, scratch + GREEN_RE);
  let at = scratch;
  do {
    let size = f64x2.mul(v128.load(at, INVERSE), f64x2.splat(0.07957747154594767));
    if (im != 0) size = f64x2.mul(size, inline.always(exp(f64x2.mul(f64x2.splat(-im), v128.load(at, DISTANCE)))));
    v128.store(at, re != 0 ? f64x2.mul(size, v128.load(at, GREEN_RE)) : size, GREEN_RE);
    v128.store(at, re != 0 ? f64x2.mul(size, v128.load(at, GREEN_IM)) : f64x2.splat(0), GREEN_IM);
  } while ((at += 16) < scratch + bytes);
}

/**
 * With q = ik - 1/r, the cosines a and b at target and source, and c the product of the normals:
 * D = -q b G, S' = q a G and D' = -(q (c - 3ab) / r - k² ab) G.
 */
function addTerm(scratch: usize, bytes: usize, term: usize, complex: bool): void {
  const out = CHANNELS + ROW * load<i32>(term);
  const re = load<f64>(term, 8);
  const im = load<f64>(term, 16);
  const qIm = f64x2.splat(re);
  const squareRe = f64x2.splat(re * re - im * im);
  const squareIm = f64x2.splat(2 * re * im);
  const hypersingular = load<f64>(term, 72) != 0 || load<f64>(term, 80) != 0;
  let at = scratch;
  do {
    const inverse = v128.load(at, INVERSE),
      area = v128.load(at, AREA);
    const a = v128.load(at, ALONG_TARGET),
      b = v128.load(at, ALONG_SOURCE);
    const qRe = f64x2.sub(f64x2.splat(-im), inverse);
    const weighted = f64x2.mul(a, area);
    // The kernel is (p q + u) G.
    let pRe = nmadd(b, v128.load64_splat(term, 40), f64x2.mul(weighted, v128.load64_splat(term, 56)));
    let pIm = nmadd(b, v128.load64_splat(term, 48), f64x2.mul(weighted, v128.load64_splat(term, 64)));
    let uRe = f64x2.mul(area, v128.load64_splat(term, 24));
    let uIm = f64x2.mul(area, v128.load64_splat(term, 32));
    if (hypersingular) {
      const both = f64x2.mul(a, b);
      const bent = f64x2.mul(inverse, nmadd(f64x2.splat(3), both, v128.load(at, NORMALS)));
      const cRe = v128.load64_splat(term, 72),
        cIm = v128.load64_splat(term, 80);
      pRe = nmadd(bent, cRe, pRe);
      pIm = nmadd(bent, cIm, pIm);
      uRe = madd(both, nmadd(cIm, squareIm, f64x2.mul(cRe, squareRe)), uRe);
      uIm = madd(both, madd(cIm, squareRe, f64x2.mul(cRe, squareIm)), uIm);
    }
    const gRe = v128.load(at, GREEN_RE);
    const fRe = nmadd(pIm, qIm, madd(pRe, qRe, uRe));
    let sum = madd(fRe, gRe, v128.load(at + out));
    if (complex) {
      const gIm = v128.load(at, GREEN_IM);
      const fIm = madd(pRe, qIm, madd(pIm, qRe, uIm));
      sum = nmadd(fIm, gIm, sum);
      v128.store(at + out, madd(fRe, gIm, madd(fIm, gRe, v128.load(at + out, ROW))), ROW);
    }
    v128.store(at + out, sum);
  } while ((at += 16) < scratch + bytes);
}

function storeScaled(out: usize, factor: v128, re: v128, im: v128): void {
  v128.store(out, f64x2.mul(factor, re));
  v128.store(out, f64x2.mul(factor, im), ROW);
}

/**
 * Fills complex channels with G, its gradient q G e and, for two `derivatives`, the upper triangle of its Hessian
 * (q (I - 3 e e) / r - k² e e) G, where e is the unit vector from the source to the target.
 */
export function layerIntegrand(scratch: usize, bytes: usize, derivatives: i32): void {
  const re = load<f64>(scratch, TERMS + 8);
  const im = load<f64>(scratch, TERMS + 16);
  measure(scratch, bytes);
  green(scratch, bytes, re, im);
  const qIm = f64x2.splat(re);
  let at = scratch;
  do {
    const inverse = v128.load(at, INVERSE);
    const gRe = f64x2.mul(v128.load(at, AREA), v128.load(at, GREEN_RE));
    const gIm = f64x2.mul(v128.load(at, AREA), v128.load(at, GREEN_IM));
    const qRe = f64x2.sub(f64x2.splat(-im), inverse);
    const hRe = f64x2.mul(inverse, nmadd(qIm, gIm, f64x2.mul(qRe, gRe)));
    const hIm = f64x2.mul(inverse, madd(qIm, gRe, f64x2.mul(qRe, gIm)));
    v128.store(at, gRe, CHANNELS);
    v128.store(at, gIm, CHANNELS + ROW);
    inline.always(storeScaled(at + CHANNELS + 2 * ROW, v128.load(at, OFFSET), hRe, hIm));
    inline.always(storeScaled(at + CHANNELS + 4 * ROW, v128.load(at, OFFSET + ROW), hRe, hIm));
    inline.always(storeScaled(at + CHANNELS + 6 * ROW, v128.load(at, OFFSET + 2 * ROW), hRe, hIm));
    if (derivatives < 2) continue;
    const squareRe = f64x2.splat(re * re - im * im);
    const squareIm = f64x2.splat(2 * re * im);
    const bentRe = madd(f64x2.splat(3), hRe, nmadd(squareIm, gIm, f64x2.mul(squareRe, gRe)));
    const bentIm = madd(f64x2.splat(3), hIm, madd(squareIm, gRe, f64x2.mul(squareRe, gIm)));
    let out = at + CHANNELS + 8 * ROW;
    for (let i: usize = 0; i < 3; i++) {
      for (let j = i; j < 3; j++, out += 2 * ROW) {
        const first = f64x2.mul(inverse, v128.load(at + ROW * i, OFFSET));
        const both = f64x2.mul(first, f64x2.mul(inverse, v128.load(at + ROW * j, OFFSET)));
        v128.store(out, nmadd(both, bentRe, i == j ? hRe : f64x2.splat(0)));
        v128.store(out, nmadd(both, bentIm, i == j ? hIm : f64x2.splat(0)), ROW);
      }
    }
  } while ((at += 16) < scratch + bytes);
}

/** Fills the channels from OFFSET and NORMAL. Terms of one kernel should be adjacent. */
export function integrand(scratch: usize, bytes: usize, terms: i32, channels: i32, complex: bool): void {
  measure(scratch, bytes);
  for (let channel = 0; channel < channels; channel++) {
    const row = scratch + CHANNELS + ROW * channel;
    for (let at = row; at < row + bytes; at += 16) v128.store(at, f64x2.splat(0));
  }
  for (let index = 0, term = scratch + TERMS; index < terms; index++, term += TERM) {
    const re = load<f64>(term, 8);
    const im = load<f64>(term, 16);
    const stack = stackOf(term);
    const isNew = index == 0 || stack != stackOf(term - TERM);
    if (stack) {
      if (isNew) fillLayers(stack, bytes);
      addLayeredTerm(scratch, bytes, term, complex);
      continue;
    }
    if (isNew || re != load<f64>(term - TERM, 8) || im != load<f64>(term - TERM, 16)) green(scratch, bytes, re, im);
    addTerm(scratch, bytes, term, complex);
  }
}

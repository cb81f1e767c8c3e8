// Multipole to local, for all of a box's list 2: as a correlation, or as a product of spectra. `slots` gives each
// offset's place in the level's table. src/synthesis/peers.ts describes the layouts.
import { madd, nmadd } from '../../../numerics/assembly/simd';

/**
 * One real product: locals += sign × table × multipoles, where entry (r, q) of a peer's matrix is the derivative at
 * place r + place q of its grid. A tile is eight pairs of rows, each given by its place and its two coefficients.
 */
export function correlate(
  task: i32,
  thread: i32,
  share: i32,
  firstBox: i32,
  endBox: i32,
  start: usize,
  peers: usize,
  slots: usize,
  table: usize,
  slotBytes: usize,
  places: usize,
  terms: i32,
  tiles: usize,
  tilesEnd: usize,
  multipoles: usize,
  locals: usize,
  boxBytes: usize,
  sign: f64,
): void {
  for (let box = firstBox + task * share; box < min(endBox, firstBox + (task + 1) * share); box++) {
    const last = peers + 4 * load<usize>(start + 4 * box, 4);
    const out = locals + box * boxBytes;
    for (let peer = peers + 4 * load<usize>(start + 4 * box); peer < last; peer += 8) {
      const grid = table + slotBytes * load<usize>(slots + 4 * load<usize>(peer, 4));
      const multipole = multipoles + boxBytes * load<usize>(peer);
      for (let tile = tiles; tile < tilesEnd; tile += 96)
        inline.always(addTile(tile, grid, places, terms, multipole, out, sign));
    }
  }
}

function addPair(pair: usize, out: usize, sign: f64, sum: v128): void {
  const low = load<i32>(pair, 4);
  const high = load<i32>(pair, 8);
  if (low >= 0) store<f64>(out + 8 * low, load<f64>(out + 8 * low) + sign * f64x2.extract_lane(sum, 0));
  if (high >= 0) store<f64>(out + 8 * high, load<f64>(out + 8 * high) + sign * f64x2.extract_lane(sum, 1));
}

function addTile(tile: usize, grid: usize, places: usize, terms: i32, multipole: usize, out: usize, sign: f64): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  // Pairs come in twos, which lie side by side.
  const a = grid + load<usize>(tile);
  const b = grid + load<usize>(tile, 24);
  const c = grid + load<usize>(tile, 48);
  const d = grid + load<usize>(tile, 72);
  const end = places + 4 * terms;
  do {
    const place = load<usize>(places);
    const factor = v128.load64_splat(multipole);
    s0 = madd(factor, v128.load(a + place), s0);
    s1 = madd(factor, v128.load(a + place, 16), s1);
    s2 = madd(factor, v128.load(b + place), s2);
    s3 = madd(factor, v128.load(b + place, 16), s3);
    s4 = madd(factor, v128.load(c + place), s4);
    s5 = madd(factor, v128.load(c + place, 16), s5);
    s6 = madd(factor, v128.load(d + place), s6);
    s7 = madd(factor, v128.load(d + place, 16), s7);
    multipole += 8;
  } while ((places += 4) < end);
  inline.always(addPair(tile, out, sign, s0));
  inline.always(addPair(tile + 12, out, sign, s1));
  inline.always(addPair(tile + 24, out, sign, s2));
  inline.always(addPair(tile + 36, out, sign, s3));
  inline.always(addPair(tile + 48, out, sign, s4));
  inline.always(addPair(tile + 60, out, sign, s5));
  inline.always(addPair(tile + 72, out, sign, s6));
  inline.always(addPair(tile + 84, out, sign, s7));
}

/** Eight real parts, and then eight imaginary parts. */
const BAND: usize = 128;

/** A task is one band of frequencies, so that its part of the table stays in the cache from box to box. */
export function multiplySpectra(
  band: i32,
  thread: i32,
  firstBox: i32,
  endBox: i32,
  start: usize,
  peers: usize,
  slots: usize,
  table: usize,
  slotCount: i32,
  spectra: usize,
  firstSource: i32,
  sources: i32,
  products: usize,
): void {
  const factors = table + BAND * band * slotCount;
  const given = spectra + BAND * (band * sources - firstSource);
  let out = products + BAND * band * (endBox - firstBox);
  for (let box = firstBox; box < endBox; box++, out += BAND) {
    let re0 = f64x2.splat(0);
    let re1 = re0;
    let re2 = re0;
    let re3 = re0;
    let im0 = re0;
    let im1 = re0;
    let im2 = re0;
    let im3 = re0;
    const last = peers + 4 * load<usize>(start + 4 * box, 4);
    for (let peer = peers + 4 * load<usize>(start + 4 * box); peer < last; peer += 8) {
      const a = factors + BAND * load<usize>(slots + 4 * load<usize>(peer, 4));
      const b = given + BAND * load<usize>(peer);
      re0 = nmadd(v128.load(a, 64), v128.load(b, 64), madd(v128.load(a), v128.load(b), re0));
      im0 = madd(v128.load(a, 64), v128.load(b), madd(v128.load(a), v128.load(b, 64), im0));
      re1 = nmadd(v128.load(a, 80), v128.load(b, 80), madd(v128.load(a, 16), v128.load(b, 16), re1));
      im1 = madd(v128.load(a, 80), v128.load(b, 16), madd(v128.load(a, 16), v128.load(b, 80), im1));
      re2 = nmadd(v128.load(a, 96), v128.load(b, 96), madd(v128.load(a, 32), v128.load(b, 32), re2));
      im2 = madd(v128.load(a, 96), v128.load(b, 32), madd(v128.load(a, 32), v128.load(b, 96), im2));
      re3 = nmadd(v128.load(a, 112), v128.load(b, 112), madd(v128.load(a, 48), v128.load(b, 48), re3));
      im3 = madd(v128.load(a, 112), v128.load(b, 48), madd(v128.load(a, 48), v128.load(b, 112), im3));
    }
    v128.store(out, re0);
    v128.store(out, re1, 16);
    v128.store(out, re2, 32);
    v128.store(out, re3, 48);
    v128.store(out, im0, 64);
    v128.store(out, im1, 80);
    v128.store(out, im2, 96);
    v128.store(out, im3, 112);
  }
}

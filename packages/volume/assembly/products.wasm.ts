// Rows of weights times the modes of their cells.
import { madd } from '../../numerics/assembly/simd';
import { TENSOR } from './state';

function signOf(entry: i32): v128 {
  return i64x2.shl(i32x4.splat(entry), 63);
}

function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** From the sums of (re re, im im) and of (re im, im re). */
function product(straight: v128, crossed: v128): v128 {
  const re = f64x2.extract_lane(straight, 0) - f64x2.extract_lane(straight, 1);
  return f64x2(re, f64x2.extract_lane(crossed, 0) + f64x2.extract_lane(crossed, 1));
}

/** `move` says where each component, and then each mode, comes from: twice its index, and 1 more if it changes sign. */
function applyRow(row: usize, modes: i32, density: usize, move: usize, isCurl: bool, out: usize): void {
  const component = 16 * <usize>modes;
  const fromX = density + component * (load<i32>(move) >> 1);
  const fromY = density + component * (load<i32>(move, 4) >> 1);
  const fromZ = density + component * (load<i32>(move, 8) >> 1);
  const signX = signOf(load<i32>(move));
  const signY = signOf(load<i32>(move, 4));
  const signZ = signOf(load<i32>(move, 8));
  const below = signOf(<i32>isCurl);
  let xs = f64x2.splat(0);
  let xc = xs;
  let ys = xs;
  let yc = xs;
  let zs = xs;
  let zc = xs;
  const end = row + TENSOR * modes;
  do {
    const entry = load<i32>(move, 12);
    const at = (<usize>(entry >> 1)) << 4;
    const sign = inline.always(signOf(entry));
    const x = v128.xor(v128.load(fromX + at), v128.xor(sign, signX));
    const y = v128.xor(v128.load(fromY + at), v128.xor(sign, signY));
    const z = v128.xor(v128.load(fromZ + at), v128.xor(sign, signZ));
    const turnedX = inline.always(swapped(x));
    const turnedY = inline.always(swapped(y));
    const turnedZ = inline.always(swapped(z));
    const xx = v128.load(row);
    const xy = v128.load(row, 48);
    const xz = v128.load(row, 64);
    xs = f64x2.add(xs, madd(xx, x, madd(xy, y, f64x2.mul(xz, z))));
    xc = f64x2.add(xc, madd(xx, turnedX, madd(xy, turnedY, f64x2.mul(xz, turnedZ))));
    const yx = v128.xor(xy, below);
    const yy = v128.load(row, 16);
    const yz = v128.load(row, 80);
    ys = f64x2.add(ys, madd(yx, x, madd(yy, y, f64x2.mul(yz, z))));
    yc = f64x2.add(yc, madd(yx, turnedX, madd(yy, turnedY, f64x2.mul(yz, turnedZ))));
    const zx = v128.xor(xz, below);
    const zy = v128.xor(yz, below);
    const zz = v128.load(row, 32);
    zs = f64x2.add(zs, madd(zx, x, madd(zy, y, f64x2.mul(zz, z))));
    zc = f64x2.add(zc, madd(zx, turnedX, madd(zy, turnedY, f64x2.mul(zz, turnedZ))));
    move += 4;
  } while ((row += TENSOR) < end);
  v128.store(out, product(xs, xc));
  v128.store(out, product(ys, yc), 16);
  v128.store(out, product(zs, zc), 32);
}

/** A pair is four integers: its row, its cell, its symmetry and its target. It gives three complex numbers. */
export function applyRows(
  task: i32,
  _thread: i32,
  share: i32,
  count: i32,
  pairs: usize,
  rows: usize,
  firstRow: i32,
  modes: i32,
  densities: usize,
  moves: usize,
  isCurl: bool,
  out: usize,
): void {
  const size = <usize>modes;
  for (let i = task * share, end = min(count, i + share); i < end; i++) {
    const pair = pairs + 16 * <usize>i;
    const row = rows + TENSOR * size * <usize>(load<i32>(pair) - firstRow);
    const density = densities + 48 * size * <usize>load<i32>(pair, 4);
    applyRow(row, modes, density, moves + 4 * (3 + size) * <usize>load<i32>(pair, 8), isCurl, out + 48 * <usize>i);
  }
}

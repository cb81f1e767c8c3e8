// Rokhlin's diagonal translations, for boxes many wavelengths wide. In the basis Z_n(kr) exp(inθ), Graf's theorem is a
// convolution, and so a product of Fourier transforms. Spectra stay in bit-reversed order.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { addTo, clear, Level, quarterTurn } from './state';

function times(z: v128, factor: usize): v128 {
  return madd(quarterTurn(z), v128.load64_splat(factor, 8), f64x2.mul(z, v128.load64_splat(factor)));
}

/** `twiddles` holds exp(-πi j / h) at place h + j, for each power of two h. */
export function transform(data: usize, length: i32, twiddles: usize): void {
  const end = data + 16 * length;
  for (let half = <usize>(8 * length); half >= 16; half >>= 1) {
    for (let block = data; block < end; block += 2 * half) {
      let at = block,
        twiddle = twiddles + half;
      do {
        const low = v128.load(at);
        const high = v128.load(at + half);
        v128.store(at, f64x2.add(low, high));
        v128.store(at + half, inline.always(times(f64x2.sub(low, high), twiddle)));
        at += 16;
        twiddle += 16;
      } while (at < block + half);
    }
  }
}

/** The inverse, times the length. */
function transformBack(data: usize, length: i32, twiddles: usize): void {
  const end = data + 16 * length;
  for (let half: usize = 16; half <= <usize>(8 * length); half <<= 1) {
    for (let block = data; block < end; block += 2 * half) {
      let at = block,
        twiddle = twiddles + half;
      do {
        const low = v128.load(at);
        const high = v128.load(at + half);
        const turned = nmadd(
          quarterTurn(high),
          v128.load64_splat(twiddle, 8),
          f64x2.mul(high, v128.load64_splat(twiddle)),
        );
        v128.store(at, f64x2.add(low, turned));
        v128.store(at + half, f64x2.sub(low, turned));
        at += 16;
        twiddle += 16;
      } while (at < block + half);
    }
  }
}

/** The spectrum, of the length that `grid` has, of the two planes of an expansion on `level`. */
export function toSpectrum(to: usize, grid: Level, expansion: usize, level: Level, isMultipole: bool): void {
  clear(to, 16 * grid.spectrum);
  for (let n = 0; n <= level.order; n++) {
    const re = v128.load(expansion + 16 * n);
    const im = v128.load(expansion + level.size + 16 * n);
    const scale = level.scales + 32 * n + (isMultipole ? 0 : 16);
    const a = times(v128.shuffle<f64>(re, im, 0, 2), scale);
    const ib = quarterTurn(times(v128.shuffle<f64>(re, im, 1, 3), scale));
    v128.store(to + 16 * (-n & (grid.spectrum - 1)), f64x2.mul(f64x2.add(a, ib), f64x2.splat(n & 1 ? -1 : 1)));
    v128.store(to + 16 * n, f64x2.sub(a, ib));
  }
  transform(to, grid.spectrum, grid.twiddles);
}

/** Overwrites the spectrum. */
export function addFromSpectrum(from: usize, grid: Level, expansion: usize, level: Level, isMultipole: bool): void {
  transformBack(from, grid.spectrum, grid.twiddles);
  for (let n = 0; n <= level.order; n++) {
    const scale = level.scales + 32 * n + (isMultipole ? 16 : 0);
    const ahead = f64x2.mul(v128.load(from + 16 * n), f64x2.splat(0.5));
    const behind = f64x2.mul(v128.load(from + 16 * (-n & (grid.spectrum - 1))), f64x2.splat(n & 1 ? -0.5 : 0.5));
    const a = times(f64x2.add(ahead, behind), scale);
    const b = times(quarterTurn(f64x2.sub(ahead, behind)), scale);
    addTo(expansion + 16 * n, v128.shuffle<f64>(a, b, 0, 2));
    addTo(expansion + level.size + 16 * n, v128.shuffle<f64>(a, b, 1, 3));
  }
}

export function addShifted(to: usize, from: usize, grid: Level, offset: i32): void {
  const symbol = load<usize>(grid.translations + 4 * offset);
  let at: usize = 0;
  const end = <usize>(16 * grid.spectrum);
  do {
    addTo(to + at, inline.always(times(v128.load(from + at), symbol + at)));
    at += 16;
  } while (at < end);
}

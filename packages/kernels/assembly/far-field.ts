import { madd, sumLanes } from '../../numerics/assembly/simd';
import { exp, sincos } from '../../numerics/assembly/special/elementary';
import { productIm, productRe } from './lanes';

/**
 * Σ (charge - ik dipole d·n) exp(-ik d·y) for the directions d of a task. Sources come in pairs, each as
 * ten vectors: x, y, z, nx, ny, nz, and the real and imaginary parts of the charge and of -ik × the dipole.
 */
export function farField(
  task: i32,
  thread: i32,
  perTask: i32,
  directions: i32,
  dxs: usize,
  dys: usize,
  dzs: usize,
  pairs: i32,
  sources: usize,
  kRe: f64,
  kIm: f64,
  out: usize,
  scratch: usize,
): void {
  const turn = scratch + 128 * <usize>thread;
  for (let i = <usize>(task * perTask); i < <usize>min(directions, (task + 1) * perTask); i++) {
    const dx = v128.load64_splat(dxs + 8 * i);
    const dy = v128.load64_splat(dys + 8 * i);
    const dz = dzs ? v128.load64_splat(dzs + 8 * i) : f64x2.splat(0);
    let re = f64x2.splat(0);
    let im = f64x2.splat(0);
    let at = sources;
    do {
      const lead = madd(dx, v128.load(at), madd(dy, v128.load(at, 16), f64x2.mul(dz, v128.load(at, 32))));
      const along = madd(dx, v128.load(at, 48), madd(dy, v128.load(at, 64), f64x2.mul(dz, v128.load(at, 80))));
      let strengthRe = madd(along, v128.load(at, 128), v128.load(at, 96));
      let strengthIm = madd(along, v128.load(at, 144), v128.load(at, 112));
      if (kIm != 0) {
        const growth = inline.always(exp(f64x2.mul(lead, f64x2.splat(kIm))));
        strengthRe = f64x2.mul(strengthRe, growth);
        strengthIm = f64x2.mul(strengthIm, growth);
      }
      inline.always(sincos(f64x2.mul(lead, f64x2.splat(-kRe)), turn + 16, turn));
      re = f64x2.add(re, productRe(strengthRe, strengthIm, v128.load(turn), v128.load(turn, 16)));
      im = f64x2.add(im, productIm(strengthRe, strengthIm, v128.load(turn), v128.load(turn, 16)));
    } while ((at += 160) < sources + 160 * <usize>pairs);
    v128.store(out + 16 * i, f64x2(sumLanes(re), sumLanes(im)));
  }
}

// The products of local corrections with densities.
import { madd, sumLanes } from '../../../numerics/assembly/simd';
import { Job, Panel, PANEL, word } from './job';

function entriesTimes(entries: usize, single: bool, x: usize, count: usize): f64 {
  let sum = f64x2.splat(0);
  const end = x + 8 * (count & ~1);
  if (single)
    for (; x < end; x += 16, entries += 8)
      sum = madd(f64x2.promote_low_f32x4(v128.load64_zero(entries)), v128.load(x), sum);
  else for (; x < end; x += 16, entries += 16) sum = madd(v128.load(entries), v128.load(x), sum);
  if (!(count & 1)) return sumLanes(sum);
  return sumLanes(sum) + (single ? <f64>load<f32>(entries) : load<f64>(entries)) * load<f64>(x);
}

/** Adds the product of one block with x to y. Imaginary parts follow all the real ones, `sources` and `end` later. */
export function multiply(
  task: i32,
  _thread: i32,
  job: usize,
  step: i32,
  end: i32,
  channel: usize,
  x: usize,
  sources: usize,
  y: usize,
): void {
  const channels = word(job, Job.Channels);
  const single = word(job, Job.Single) != 0;
  const complex = word(job, Job.Complex) != 0;
  const width: usize = single ? 4 : 8;
  for (let target = task * step; target < min(end, (task + 1) * step); target++) {
    let entries = word(job, Job.Entries) + width * channels * word(word(job, Job.Offsets), target);
    let re: f64 = 0;
    let im: f64 = 0;
    for (let pair = word(word(job, Job.Starts), target); pair < word(word(job, Job.Starts), target + 1); pair++) {
      const panel = word(job, Job.Panels) + PANEL * word(word(job, Job.Pairs), <i32>pair);
      const count = word(panel, Panel.Count);
      const real = entries + width * channel * count;
      const own = x + 8 * word(panel, Panel.First);
      re += inline.always(entriesTimes(real, single, own, count));
      if (complex) {
        re -= entriesTimes(real + width * count, single, own + 8 * sources, count);
        im += entriesTimes(real, single, own + 8 * sources, count);
        im += entriesTimes(real + width * count, single, own, count);
      }
      entries += width * channels * count;
    }
    store<f64>(y + 8 * target, load<f64>(y + 8 * target) + re);
    if (complex) store<f64>(y + 8 * (end + target), load<f64>(y + 8 * (end + target)) + im);
  }
}

/** An entry in both lanes. */
function splatEntry(at: usize, single: bool): v128 {
  return single ? f64x2.promote_low_f32x4(v128.load32_splat(at)) : v128.load64_splat(at);
}

/** `byRe` + i `byIm`, where each holds a complex number. */
function joinParts(byRe: v128, byIm: v128): v128 {
  return madd(v128.shuffle<f64>(byIm, byIm, 1, 0), f64x2(-1, 1), byRe);
}

/** The products of every complex block with four vectors. x lies by source, and y by target and block, interleaved. */
export function multiplyFour(task: i32, _thread: i32, job: usize, step: i32, end: i32, x: usize, y: usize): void {
  const channels = word(job, Job.Channels);
  const single = word(job, Job.Single) != 0;
  const width: usize = single ? 4 : 8;
  for (let target = task * step; target < min(end, (task + 1) * step); target++) {
    for (let channel: usize = 0; channel < channels; channel += 2) {
      let entries = word(job, Job.Entries) + width * channels * word(word(job, Job.Offsets), target);
      const zero = f64x2.splat(0);
      // prettier-ignore
      let a = zero, b = zero, c = zero, d = zero, ai = zero, bi = zero, ci = zero, di = zero;
      for (let pair = word(word(job, Job.Starts), target); pair < word(word(job, Job.Starts), target + 1); pair++) {
        const panel = word(job, Job.Panels) + PANEL * word(word(job, Job.Pairs), <i32>pair);
        const bytes = width * word(panel, Panel.Count);
        let own = x + 64 * word(panel, Panel.First);
        let at = entries + channel * bytes;
        const last = at + bytes;
        do {
          const re = inline.always(splatEntry(at, single));
          const im = inline.always(splatEntry(at + bytes, single));
          let source = v128.load(own);
          a = madd(re, source, a);
          ai = madd(im, source, ai);
          source = v128.load(own, 16);
          b = madd(re, source, b);
          bi = madd(im, source, bi);
          source = v128.load(own, 32);
          c = madd(re, source, c);
          ci = madd(im, source, ci);
          source = v128.load(own, 48);
          d = madd(re, source, d);
          di = madd(im, source, di);
          own += 64;
        } while ((at += width) < last);
        entries += channels * bytes;
      }
      const out = y + 32 * (channels * target + channel);
      v128.store(out, joinParts(a, ai));
      v128.store(out, joinParts(b, bi), 16);
      v128.store(out, joinParts(c, ci), 32);
      v128.store(out, joinParts(d, di), 48);
    }
  }
}

import { deinterleave, interleave, type Values } from '@huygens/core';
import { fft, inverseFft } from '@huygens/numerics';

const OVERSAMPLING = 4;
/** Lagrange interpolation through this many oversampled values is exact to rounding. */
const STENCIL = 24;
const BARYCENTRIC = Array.from({ length: STENCIL }).reduce<number[]>(
  (weights, _, j) => [...weights, j === 0 ? 1 : (-weights[j - 1] * (STENCIL - j)) / j],
  [],
);

function spectrumOf(values: Values): Float64Array {
  const data = interleave(values, true, new Float64Array(2 * values.re.length));
  fft(data);
  return data;
}

/** For each m from 0 to half the count, the size of the larger of the Fourier coefficients ±m. */
export function modeSizes(values: Values): Float64Array {
  const count = values.re.length;
  const data = spectrumOf(values);
  const size = (m: number): number => Math.sqrt(data[2 * m] ** 2 + data[2 * m + 1] ** 2) / count;
  const sizes = new Float64Array((count >> 1) + 1);
  for (let m = 0; m < sizes.length; m++) sizes[m] = Math.max(size(m), size((count - m) % count));
  return sizes;
}

/** The trigonometric interpolant of an even number of equally spaced values, at fractions of its period. */
export function interpolatePeriodic(values: Values, fractions: Float64Array): Values {
  const count = values.re.length;
  const fine = 2 ** Math.ceil(Math.log2(OVERSAMPLING * count));
  const spectrum = spectrumOf(values).map((part) => (part * fine) / count);
  spectrum[count] /= 2;
  spectrum[count + 1] /= 2;
  const data = new Float64Array(2 * fine);
  data.set(spectrum.subarray(0, count + 2));
  data.set(spectrum.subarray(count), 2 * fine - count);
  inverseFft(data);

  const result = new Float64Array(2 * fractions.length);
  fractions.forEach((fraction, i) => {
    const start = Math.floor(fraction * fine) - STENCIL / 2 + 1;
    let [re, im, total] = [0, 0, 0];
    for (let j = 0; j < STENCIL; j++) {
      const weight = BARYCENTRIC[j] / (fraction * fine - (start + j) || 1e-100);
      const at = 2 * ((start + j) & (fine - 1));
      re += weight * data[at];
      im += weight * data[at + 1];
      total += weight;
    }
    result[2 * i] = re / total;
    result[2 * i + 1] = im / total;
  });
  const { re, im } = deinterleave(result, true, fractions.length);
  return values.im ? { re, im } : { re };
}

/** The same interpolation as a matrix, one row for each fraction. */
export function writeInterpolation(count: number, fractions: Float64Array, out: Float64Array): void {
  fractions.forEach((fraction, i) => {
    const nearest = Math.round(fraction * count);
    const step = fraction * count - nearest;
    const sine = Math.sin(Math.PI * step);
    for (let m = -count / 2; m < count / 2; m++) {
      const entry =
        step + m === 0 ? 1 : (m % 2 === 0 ? sine : -sine) / (count * Math.tan((Math.PI * (step + m)) / count));
      out[i * count + ((nearest - m + count) % count)] = entry;
    }
  });
}

/** Values followed by their mirror image: one period of a function that is even about both ends. */
export function reflected({ re, im }: Values): Values {
  const extend = (half: Float64Array): Float64Array =>
    Float64Array.from({ length: 2 * half.length }, (_, j) => half[Math.min(j, 2 * half.length - 1 - j)]);
  return { re: extend(re), im: im && extend(im) };
}

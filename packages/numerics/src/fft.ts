import FFT from 'fft.js';

type Transform = (data: Float64Array) => void;

/** Plans hold tables and scratch of their length, so only the latest are kept. */
const MOST_PLANS = 32;
const plans = new Map<number, Transform>();

function powerOfTwoPlan(n: number): Transform {
  const engine = new FFT(n);
  const spectrum = new Float64Array(2 * n);
  return (data) => {
    engine.transform(spectrum, data);
    data.set(spectrum);
  };
}

/** out = conj(a) × b if `sign` is -1, and a × b if it is 1, for the first `count` entries. */
function multiply(out: Float64Array, a: Float64Array, sign: number, b: Float64Array, count: number): void {
  for (let j = 0; j < 2 * count; j += 2) {
    const re = a[j];
    const im = sign * a[j + 1];
    out[j] = re * b[j] - im * b[j + 1];
    out[j + 1] = re * b[j + 1] + im * b[j];
  }
}

/** Bluestein (1970): jk = (j² + k² - (k - j)²) / 2 turns the transform into a convolution with a chirp. */
function chirpPlan(n: number): Transform {
  const size = 2 ** Math.ceil(Math.log2(2 * n - 1));
  const transform = planFor(size);
  const chirp = new Float64Array(2 * n);
  // The conjugate of the filter's spectrum, so that a second forward transform inverts the first.
  const filter = new Float64Array(2 * size);
  for (let j = 0, square = 0; j < n; square = (square + 2 * j + 1) % (2 * n), j++) {
    const angle = (Math.PI * (square > n ? square - 2 * n : square)) / n;
    const mirror = (size - j) % size;
    chirp[2 * j] = Math.cos(angle);
    chirp[2 * j + 1] = -Math.sin(angle);
    filter[2 * j] = filter[2 * mirror] = chirp[2 * j] / size;
    filter[2 * j + 1] = filter[2 * mirror + 1] = chirp[2 * j + 1] / size;
  }
  transform(filter);
  const work = new Float64Array(2 * size);
  return (data) => {
    multiply(work.fill(0, 2 * n), data, 1, chirp, n);
    transform(work);
    multiply(work, work, -1, filter, size);
    transform(work);
    multiply(data, work, -1, chirp, n);
  };
}

function planFor(n: number): Transform {
  let plan = plans.get(n);
  if (!plan) {
    plan = (n & (n - 1)) === 0 ? powerOfTwoPlan(n) : chirpPlan(n);
    if (plans.size >= MOST_PLANS) plans.delete(plans.keys().next().value!);
    plans.set(n, plan);
  }
  return plan;
}

/** X_k = Σ_j x_j exp(-2πi jk / n), in place, for any number n of interleaved complex entries. */
export function fft(data: Float64Array): void {
  if (data.length % 2 !== 0) throw new RangeError(`Interleaved complex data has an even length, not ${data.length}.`);
  if (data.length > 2) planFor(data.length / 2)(data);
}

/** x_j = Σ_k X_k exp(2πi jk / n) / n, in place. */
export function inverseFft(data: Float64Array): void {
  const n = data.length / 2;
  for (let j = 1; j < data.length; j += 2) data[j] = -data[j];
  fft(data);
  for (let j = 0; j < data.length; j += 2) {
    data[j] /= n;
    data[j + 1] /= -n;
  }
}

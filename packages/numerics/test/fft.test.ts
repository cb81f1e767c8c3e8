import { expect, test } from 'vitest';
import { fft, inverseFft } from '../src/fft.ts';

test.each([1, 2, 3, 4, 5, 8, 12, 97, 128, 360, 1001])('the transform of length %i is the direct sum', (n) => {
  const signal = Float64Array.from({ length: 2 * n }, (_, j) => Math.sin(j * j + 1));
  const data = signal.slice();
  fft(data);
  for (let k = 0; k < n; k++) {
    let [re, im] = [0, 0];
    for (let j = 0; j < n; j++) {
      const angle = (-2 * Math.PI * ((j * k) % n)) / n;
      re += signal[2 * j] * Math.cos(angle) - signal[2 * j + 1] * Math.sin(angle);
      im += signal[2 * j] * Math.sin(angle) + signal[2 * j + 1] * Math.cos(angle);
    }
    expect(Math.hypot(data[2 * k] - re, data[2 * k + 1] - im)).toBeLessThan(1e-14 * Math.sqrt(n));
  }
  inverseFft(data);
  expect(Math.max(...data.map((value, j) => Math.abs(value - signal[j])))).toBeLessThan(1e-14);
});

test('an odd number of doubles is refused', () => {
  expect(() => fft(new Float64Array(3))).toThrow(/even length/);
});

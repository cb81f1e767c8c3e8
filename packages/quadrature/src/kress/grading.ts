// Kress's sigmoid change of variable (1990), which crowds nodes toward both ends of [0, 1] as the p-th power.

/** w(u), w'(u) and w''(u). Near u = 0 they keep their relative accuracy; w(1 - u) = 1 - w(u). */
export function sigmoidMap(u: number, power: number): { value: number; slope: number; bend: number } {
  const cubic = 0.5 - 1 / power;
  const z = 2 * u - 1;
  const v = 2 * u * (cubic * (z * z - z + 1) + 1 / power);
  const [dv, ddv] = [6 * cubic * z * z + 2 / power, 24 * cubic * z];
  const [near, far] = [v ** power, (1 - v) ** power];
  const value = near / (near + far);
  const rate = (power * dv) / (v * (1 - v));
  const slope = (value * rate * far) / (near + far);
  return { value, slope, bend: slope * (rate * (1 - 2 * value) + ddv / dv - (dv * (1 - 2 * v)) / (v * (1 - v))) };
}

/** The u at which w(u) = value, accurate near 0. */
export function inverseSigmoid(value: number, power: number): number {
  const [near, far] = [value ** (1 / power), (1 - value) ** (1 / power)];
  const v = Math.min(near, far) / (near + far);
  const cubic = 0.5 - 1 / power;
  // The cubic is concave up to u = 1/2, so Newton's steps from 0 rise to the root.
  let u = 0;
  for (let step = Infinity; step > 1e-15 * u; u += step) {
    const z = 2 * u - 1;
    step = (v - 2 * u * (cubic * (z * z - z + 1) + 1 / power)) / (6 * cubic * z * z + 2 / power);
  }
  return near > far ? 1 - u : u;
}

// Separation of variables for a disc at the origin.
import { besselJ, hankel1, over, plus, times } from '@huygens/numerics';

const cis = (angle) => ({ re: Math.cos(angle), im: Math.sin(angle) });

/** The field that the unit disc scatters from a plane wave at `angle`, under value × u + derivative × du/dr = 0. */
export function discScattering(k, { value, derivative }, angle) {
  const condition = (f, m) =>
    plus(times(value, f(m, k)), times(times(derivative, times(k, 0.5)), plus(f(m - 1, k), times(-1, f(m + 1, k)))));
  const size = Math.hypot(k.re ?? k, k.im ?? 0);
  const modes = Array.from({ length: Math.ceil(size + 10 * Math.cbrt(size) + 12) }, (_, m) => m);
  const factors = modes.map((m) => over(times(m ? -2 : -1, condition(besselJ, m)), condition(hankel1, m)));
  const sum = (theta, radial) =>
    modes.reduce((total, m) => plus(total, times(times(factors[m], Math.cos(m * (theta - angle))), radial(m))), 0);
  return {
    at: ([x, y]) => sum(Math.atan2(y, x), (m) => times(cis((m * Math.PI) / 2), hankel1(m, times(k, Math.hypot(x, y))))),
    far: (theta) => sum(theta, () => times(Math.sqrt(2 / (Math.PI * k)), cis(-Math.PI / 4))),
  };
}

export const SOFT = { value: 1, derivative: 0 };
export const HARD = { value: 0, derivative: 1 };

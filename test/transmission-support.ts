// Shapes, exact solutions and measures for the tests of penetrable bodies.
import { besselJ, complex, hankel1, magnitude, over, plus, times } from '@huygens/numerics';
import { solve } from '@huygens/standard';
import { expect } from 'vitest';

export const box = (left, bottom, right, top) => ({ type: 'rectangle', min: [left, bottom], max: [right, top] });
export const disc = (x, y, radius) => ({ type: 'circle', center: [x, y], radius });
export const halfDisc = (sign) => ({
  type: 'path',
  pieces: [
    { x: `${sign} * cos(t)`, y: `${sign} * sin(t)`, range: [0, 'pi'] },
    { from: [-sign, 0], to: [sign, 0] },
  ],
});
export const minus = (left, right) => plus(left, times(-1, right));
export const cis = (angle) => complex(Math.cos(angle), Math.sin(angle));

export async function solved(problem) {
  const result = await solve(problem, { threads: 1 });
  expect(result.converged, result.warnings.join()).toBe(true);
  return result;
}

export const column = (rows, key = 'value') => rows.map((row) => row[key]);

export function relativeError(found, exact) {
  const errors = exact.map((value, index) => magnitude(minus(found[index], value)));
  return Math.max(...errors) / Math.max(...exact.map(magnitude));
}

/** The regular and the outgoing solutions of order m, with their slopes at r = 1; G = Σ green(m) regular × outgoing. */
function radial(k) {
  if (magnitude(k) === 0) {
    return {
      regular: (m, r) => r ** m,
      outgoing: (m, r) => (m === 0 ? -Math.log(r) : r ** -m),
      slopes: (m) => [m, m === 0 ? -1 : -m],
      green: (m) => 1 / (2 * Math.PI * Math.max(m, 1)),
    };
  }
  const slope = (f, m) => times(times(0.5, k), minus(f(m - 1, k), f(m + 1, k)));
  return {
    regular: (m, r) => besselJ(m, times(k, r)),
    outgoing: (m, r) => hankel1(m, times(k, r)),
    slopes: (m) => [slope(besselJ, m), slope(hankel1, m)],
    green: (m) => complex(0, m === 0 ? 0.25 : 0.5),
  };
}

/**
 * A unit disc with the wavenumber `inner` and the factor `rho` of du/dn. It gives the field less the incident one of the
 * point's own side, for a plane wave along x or a source at (source, 0) whose field is G.
 */
export function penetrableDisc({ outer, inner, rho, source, modes = 40 }) {
  const [outside, inside] = [radial(outer), radial(inner)];
  const terms = Array.from({ length: modes }, (_, m) => {
    const [h, j] = [outside.outgoing(m, 1), inside.regular(m, 1)];
    const [hSlope, jSlope] = [outside.slopes(m)[1], times(rho, inside.slopes(m)[0])];
    // a h - b j = value, and a h' - b ρ j' = slope.
    let [value, slope] = [times(-1, outside.regular(m, 1)), times(-1, outside.slopes(m)[0])];
    let amplitude = times(m === 0 ? 1 : 2, cis((m * Math.PI) / 2));
    if (source > 1) amplitude = times(outside.green(m), outside.outgoing(m, source));
    if (source < 1) {
      amplitude = times(inside.green(m), inside.regular(m, source));
      [value, slope] = [inside.outgoing(m, 1), times(rho, inside.slopes(m)[1])];
    }
    const scale = over(amplitude, minus(times(hSlope, j), times(h, jSlope)));
    const a = times(scale, minus(times(slope, j), times(value, jSlope)));
    return { a, b: times(scale, minus(times(slope, h), times(value, hSlope))) };
  });
  return ([x, y]) => {
    const r = Math.hypot(x, y);
    const mode = ({ a, b }, m) => (r >= 1 ? times(a, outside.outgoing(m, r)) : times(b, inside.regular(m, r)));
    return terms.reduce((sum, term, m) => plus(sum, times(Math.cos(m * Math.atan2(y, x)), mode(term, m))), 0);
  };
}

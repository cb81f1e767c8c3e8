// The derivative of a spherical wave is a sum of waves of the two neighbouring degrees (Chew, J. Electromagn. Waves
// Appl. 6, 1992). On coefficients this gives gradients; its transpose turns the moments of charges into those of dipoles.
import { swapLanes } from '../../../numerics/assembly/dense/vector';
import { addTo, bytesBelow, Plan } from './state';

const ROOT_HALF: f64 = 0.7071067811865476;

function rootOfPair(j: i32): f64 {
  return sqrt(<f64>(j * (j - 1)));
}

/** Joins wave (n, m) to (degree, m + turn) of its derivative. Along y, cosines and sines change places. */
function link(
  n: i32,
  m: i32,
  degree: i32,
  turn: i32,
  weight: f64,
  axis: i32,
  back: bool,
  from: usize,
  to: usize,
): void {
  const wave = bytesBelow(n) + 16 * <usize>m;
  const derived = bytesBelow(degree) + 16 * <usize>(m + turn);
  const given = v128.load(from + (back ? derived : wave));
  const sine = axis == 1 ? weight * <f64>(back ? -turn : turn) : weight;
  const factors = f64x2(axis == 1 ? -sine : sine, (back ? m : m + turn) == 0 ? 0 : sine);
  addTo(to + (back ? wave : derived), f64x2.mul(factors, axis == 1 ? swapLanes(given) : given));
}

/** The part that goes up a degree, or down, in one channel. */
function ladder(factor: f64, waves: bool, up: bool, axis: i32, back: bool, order: i32, from: usize, to: usize): void {
  for (let n = up ? 0 : 1; n <= order; n++) {
    const degree = up ? n + 1 : n - 1;
    const weight = waves ? factor / <f64>((2 * n + 1) * (2 * degree + 1)) : factor;
    for (let m = 0; m <= n; m++) {
      if (axis == 2) {
        const along = up ? -sqrt(<f64>(degree * degree - m * m)) : sqrt(<f64>(n * n - m * m));
        if (m <= degree) inline.always(link(n, m, degree, 0, weight * along, 2, back, from, to));
        continue;
      }
      const raised = -rootOfPair(up ? n + m + 2 : n - m) * (m == 0 ? ROOT_HALF : 0.5);
      const lowered = rootOfPair(up ? n - m + 2 : n + m) * (m == 1 ? ROOT_HALF : 0.5);
      if (m < degree) inline.always(link(n, m, degree, 1, weight * raised, axis, back, from, to));
      if (m > 0) inline.always(link(n, m, degree, -1, weight * lowered, axis, back, from, to));
    }
  }
}

/**
 * Adds the derivative of an expansion of this order, which has one degree more; or, going `back`, applies the
 * transpose. Channels lie `stride` bytes apart.
 */
export function differentiate(
  plan: Plan,
  radius: f64,
  outside: bool,
  axis: i32,
  back: bool,
  order: i32,
  from: usize,
  to: usize,
  stride: usize,
): void {
  const squareRe = plan.kRe * radius * plan.kRe - plan.kIm * radius * plan.kIm;
  const squareIm = 2 * (plan.kRe * radius) * plan.kIm;
  for (let channel = 0; channel < plan.channels; channel++) {
    const given = from + channel * stride;
    ladder(1 / radius, false, outside, axis, back, order, given, to + channel * stride);
    if (squareRe != 0) ladder(squareRe, true, !outside, axis, back, order, given, to + channel * stride);
    if (squareIm == 0) continue;
    ladder(channel & 1 ? -squareIm : squareIm, true, !outside, axis, back, order, given, to + (channel ^ 1) * stride);
  }
}

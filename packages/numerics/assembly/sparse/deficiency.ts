// Which pivots are zero to rounding. A pivot is the energy of its column v of U⁻¹, and rounding the entries of the
// balanced matrix can change that by ε |v|². So a small pivot is sound if v is short, as in a small stiff inclusion, and
// a larger one may be all noise. For a random g, the entries of U⁻ᵀ g have the |v|² of all pivots as their variances.
import { pair, taxicab } from '../dense/vector';
import { Doubles, scramble } from '../graph/arena';
import { sumLanes } from '../simd';
import { read, write } from './products';
import { forward, solveBytes } from './solve';
import { System } from './system';

const MOST_SAMPLES = 16;
/** In units of ε: the noise that is alike in all rows, and that which is random. */
const ALIKE = 0.5;
const RANDOM = 16.0;

function countLost<T>(system: System, squares: Doubles, factor: f64): i32 {
  let lost = 0;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.front(index);
    for (let t = 0, at = front.inverse, left: f64 = 0; t < front.eliminated; t++, at += 2 * sizeof<T>()) {
      const right = taxicab(read<T>(at + sizeof<T>()));
      const inverse = left + taxicab(read<T>(at)) + right;
      const square = max(1, factor * squares[front.columns[t]]);
      if (!(inverse > 0 && inverse * f64.EPSILON * (ALIKE * square + RANDOM * sqrt(square)) < 1)) lost++;
      left = right;
    }
  }
  return lost;
}

export function deficiencyBytes(system: System): f64 {
  return 8 * <f64>(system.size + 1) + solveBytes(system, 1);
}

/** `scratch` is zeroed. */
export function deficiencyOf<T>(system: System, scratch: usize): i32 {
  const size = system.size;
  const squares = changetype<Doubles>(scratch);
  const y = scratch + 8 * <usize>((size + 1) & ~1);
  for (let samples = 1; samples <= MOST_SAMPLES; samples++) {
    for (let i = 0; i < size; i++) {
      write<T>(y + i * sizeof<T>(), pair(<f64>(<i32>scramble(i + samples * size)) * (sqrt(3.0) / 2147483648.0), 0));
    }
    forward<T>(system, true, 1, y, y + size * sizeof<T>());
    for (let i = 0; i < size; i++) {
      const entry = read<T>(y + i * sizeof<T>());
      squares[i] += sumLanes(f64x2.mul(entry, entry));
    }
    // Once in ten thousand times, so few samples fall short of the variance by this factor.
    const doubt = <f64>(1 << (26 / samples));
    if (countLost<T>(system, squares, doubt / samples) == 0) return 0;
  }
  return countLost<T>(system, squares, 1.0 / MOST_SAMPLES);
}

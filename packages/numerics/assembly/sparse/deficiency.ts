// Which pivots are zero to rounding. A pivot is uᵀ A v, with u its row of L⁻¹ and v its column of U⁻¹, so rounding the
// balanced matrix can change it by ε |u| |v|. A small pivot is sound if they are short, as in a small stiff inclusion,
// and a larger one may be all noise. For a random g, the entries of L⁻¹ g and U⁻ᵀ g have variances |u|² and |v|².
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

function countLost<T>(system: System, byRow: Doubles, byColumn: Doubles, factor: f64): i32 {
  let lost = 0;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.front(index);
    for (let t = 0, at = front.inverse, left: f64 = 0; t < front.eliminated; t++, at += 2 * sizeof<T>()) {
      const right = taxicab(read<T>(at + sizeof<T>()));
      const inverse = left + taxicab(read<T>(at)) + right;
      const lengths = max(1, factor * sqrt(byRow[front.rows[t]] * byColumn[front.columns[t]]));
      if (!(inverse > 0 && inverse * f64.EPSILON * (ALIKE * lengths + RANDOM * sqrt(lengths)) < 1)) lost++;
      left = right;
    }
  }
  return lost;
}

function addSample<T>(system: System, transposed: bool, sample: i32, squares: Doubles, y: usize): void {
  const size = system.size;
  for (let i = 0; i < size; i++) {
    const uniform = <f64>(<i32>scramble(i + sample * size)) / 2147483648.0;
    write<T>(y + i * sizeof<T>(), pair(sqrt(3.0) * uniform, 0));
  }
  forward<T>(system, transposed, 1, y, y + size * sizeof<T>());
  for (let i = 0; i < size; i++) {
    const entry = read<T>(y + i * sizeof<T>());
    squares[i] += sumLanes(f64x2.mul(entry, entry));
  }
}

export function deficiencyBytes(system: System): f64 {
  return 16 * <f64>system.size + solveBytes(system, 1);
}

/** `scratch` is zeroed. */
export function deficiencyOf<T>(system: System, scratch: usize): i32 {
  const bytes = 8 * <usize>system.size;
  const byRow = changetype<Doubles>(scratch);
  const byColumn = system.symmetric ? byRow : changetype<Doubles>(scratch + bytes);
  for (let samples = 1; samples <= MOST_SAMPLES; samples++) {
    addSample<T>(system, false, samples, byRow, scratch + 2 * bytes);
    if (!system.symmetric) addSample<T>(system, true, samples, byColumn, scratch + 2 * bytes);
    // Once in ten thousand times, so few samples fall short of the variance by this factor.
    const doubt = <f64>(1 << (26 / samples));
    if (countLost<T>(system, byRow, byColumn, doubt / samples) == 0) return 0;
  }
  return countLost<T>(system, byRow, byColumn, 1.0 / MOST_SAMPLES);
}

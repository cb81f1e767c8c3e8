// Scales rows and columns until the magnitudes in each sum to about 1 (Knight, Ruiz and Uçar 2014). Unlike the largest
// entries, the sums have one balanced state, whatever the units of the unknowns: both blocks of a saddle point count.
import { arena, Doubles, doubles } from '../graph/arena';
import { isComplex, System } from './system';

const MOST_SWEEPS = 200;
const SPREAD = 1.4;

/** Returns whether the sums were near 1 already. */
function rescale(size: i32, scale: Doubles, sums: Doubles): bool {
  let balanced = true;
  for (let i = 0; i < size; i++) {
    const sum = sums[i] * scale[i];
    if (!(sum > 0 && sum < Infinity)) continue;
    scale[i] /= sqrt(sum);
    if (sum > SPREAD || sum < 1 / SPREAD) balanced = false;
  }
  return balanced;
}

function roundToPowersOfTwo(size: i32, scale: Doubles): void {
  for (let i = 0; i < size; i++) scale[i] = reinterpret<f64>(reinterpret<u64>(scale[i] * 1.5) & 0x7ff0000000000000);
}

export function balance<T>(system: System): void {
  const mark = arena.top;
  const size = system.size;
  const symmetric = system.symmetric;
  const rowStart = system.rowStart;
  const column = system.column;
  const rowScale = system.rowScale.fill(size, 1);
  const columnScale = system.columnScale.fill(size, 1);
  const rowSums = doubles(size);
  const columnSums = doubles(size);
  for (let sweep = 0, balanced = false; sweep < MOST_SWEEPS && !balanced; sweep++) {
    if (!symmetric) columnSums.fill(size, 0);
    for (let i = 0; i < size; i++) {
      let sum: f64 = 0;
      for (let at = rowStart[i], end = rowStart[i + 1]; at < end; at++) {
        const entry = system.values + <usize>at * sizeof<T>();
        const magnitude = abs(load<f64>(entry)) + (isComplex<T>() ? abs(load<f64>(entry, 8)) : 0);
        sum += magnitude * columnScale[column[at]];
        if (!symmetric) columnSums[column[at]] += magnitude * rowScale[i];
      }
      rowSums[i] = sum;
    }
    balanced = rescale(size, rowScale, rowSums);
    if (!symmetric && !rescale(size, columnScale, columnSums)) balanced = false;
  }
  roundToPowersOfTwo(size, rowScale);
  if (!symmetric) roundToPowersOfTwo(size, columnScale);
  arena.top = mark;
}

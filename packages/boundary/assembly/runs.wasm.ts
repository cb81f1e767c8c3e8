// Entries between nodes, stored in runs: target, first source, count, first entry, and one integer that is not used here.
import { madd } from '../../numerics/assembly/simd';

const RUN_BYTES: usize = 20;

/** matrix[row(target), column(source)] += rowScale × entry × columnScale. A negative row or column is skipped. */
export function addRuns(
  task: i32,
  _thread: i32,
  tasks: i32,
  count: i32,
  runs: usize,
  values: usize,
  complex: bool,
  rowOf: usize,
  rowScale: usize,
  columnOf: usize,
  columnScale: usize,
  matrix: usize,
  stride: i32,
  firstRow: i32,
): void {
  const shift: usize = complex ? 4 : 3;
  const end = <i32>((<i64>count * (task + 1)) / tasks);
  for (let run = <i32>((<i64>count * task) / tasks); run < end; run++) {
    const at = runs + RUN_BYTES * run;
    const target = <usize>load<i32>(at);
    const row = load<i32>(rowOf + (target << 2));
    if (row < 0) continue;
    const factor = load<f64>(rowScale + (target << 3));
    const line = matrix + ((<usize>(row - firstRow) * <usize>stride) << shift);
    let source = <usize>load<i32>(at, 4);
    let entry = values + ((<usize>load<i32>(at, 12)) << shift);
    for (const last = source + load<i32>(at, 8); source < last; source++, entry += (<usize>1) << shift) {
      const column = load<i32>(columnOf + (source << 2));
      if (column < 0) continue;
      const scale = factor * load<f64>(columnScale + (source << 3));
      const to = line + ((<usize>column) << shift);
      if (complex) v128.store(to, madd(f64x2.splat(scale), v128.load(entry), v128.load(to)));
      else store<f64>(to, load<f64>(to) + scale * load<f64>(entry));
    }
  }
}

/** y[target] += Σ entry × x[source]. `firstRun` gives each target's runs, so that no two tasks share a target. */
export function multiplyRuns(
  task: i32,
  _thread: i32,
  tasks: i32,
  targets: i32,
  firstRun: usize,
  runs: usize,
  values: usize,
  complex: bool,
  x: usize,
  y: usize,
): void {
  const end = <usize>((<i64>targets * (task + 1)) / tasks);
  for (let target = <usize>((<i64>targets * task) / tasks); target < end; target++) {
    let straight = f64x2.splat(0);
    let crossed = f64x2.splat(0);
    let odd: f64 = 0;
    for (let run = load<i32>(firstRun + (target << 2)); run < load<i32>(firstRun + (target << 2), 4); run++) {
      const at = runs + RUN_BYTES * run;
      const shift: usize = complex ? 4 : 3;
      const from = x + ((<usize>load<i32>(at, 4)) << shift);
      const entry = values + ((<usize>load<i32>(at, 12)) << shift);
      const bytes = (<usize>load<i32>(at, 8)) << shift;
      let k: usize = 0;
      if (complex) {
        for (; k < bytes; k += 16) {
          straight = madd(v128.load64_splat(entry + k), v128.load(from + k), straight);
          crossed = madd(v128.load64_splat(entry + k, 8), v128.load(from + k), crossed);
        }
      } else {
        for (; k + 16 <= bytes; k += 16) straight = madd(v128.load(entry + k), v128.load(from + k), straight);
        if (k < bytes) odd += load<f64>(entry + k) * load<f64>(from + k);
      }
    }
    const low = f64x2.extract_lane(straight, 0);
    const high = f64x2.extract_lane(straight, 1);
    if (complex) {
      const to = y + (target << 4);
      store<f64>(to, load<f64>(to) + low - f64x2.extract_lane(crossed, 1));
      store<f64>(to, load<f64>(to, 8) + high + f64x2.extract_lane(crossed, 0), 8);
    } else store<f64>(y + (target << 3), load<f64>(y + (target << 3)) + low + high + odd);
  }
}

// Dense complex systems, each solved whole by one thread.
import { factor, smallestPivot, solveFactored } from '../../numerics/assembly/dense/lu';
import { PRODUCT_SCRATCH } from '../../numerics/assembly/dense/product';

export function scratchBytes(): usize {
  return PRODUCT_SCRATCH;
}

/**
 * b = A⁻¹ b for system `task`. `systems` has five integers for each: its order, the columns of b, and the addresses of
 * A, b and its pivots. `smallest` gets its least relative pivot.
 */
export function solveSystem(task: i32, thread: i32, systems: usize, smallest: usize, scratch: usize): void {
  const system = systems + 20 * task;
  const n = load<i32>(system);
  const count = load<i32>(system, 4);
  const a = load<usize>(system, 8);
  const b = load<usize>(system, 12);
  const pivots = load<usize>(system, 16);
  scratch += thread * PRODUCT_SCRATCH;
  factor(n, n, a, 16 * n, pivots, true, scratch);
  store<f64>(smallest + 8 * task, smallestPivot(n, a, 16 * n, true));
  solveFactored(n, count, a, 16 * n, pivots, b, 16 * count, true, scratch);
}

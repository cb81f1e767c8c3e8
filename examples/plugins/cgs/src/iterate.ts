// Sonneveld's conjugate gradients squared (1989), restarted from the true residual whenever it breaks down or claims to be done.
import type { Context, LinearOperator } from '@huygens/core';
import { axpy, complex, type Complex, dot, magnitude, norm, over, scaleVector, times } from '@huygens/numerics';
import type { Shadow } from './shadows.ts';

export interface Goal {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly shadow: Shadow;
}

/** Improves x, whose residual is r, until that is below `target`. It returns the number of steps. */
async function cycle(
  operator: LinearOperator,
  { x, r, target }: { x: Float64Array; r: Float64Array; target: number },
  { maxIterations, shadow }: Goal,
  { workspace, checkpoint }: Context,
): Promise<number> {
  const inner = (left: Float64Array, right: Float64Array): Complex => dot(workspace, left, right, operator.complex);
  const usable = (number: Complex): boolean => magnitude(number) > 0 && Number.isFinite(magnitude(number));
  const [p, q, u, product, fixed] = [0, 1, 2, 3, 4].map(() => workspace.float64(r.length));
  shadow(r, fixed);
  let rho = complex(1);
  for (let step = 1; ; step++) {
    const next = inner(fixed, r);
    const beta = over(next, rho);
    rho = next;
    // u = r + β q, and p = u + β (q + β p).
    u.set(r);
    axpy(workspace, beta, q, u);
    scaleVector(workspace, times(beta, beta), p);
    axpy(workspace, beta, q, p);
    axpy(workspace, 1, u, p);
    await operator.apply(p, product, 1);
    const alpha = over(rho, inner(fixed, product));
    if (!usable(alpha)) return step;
    q.set(u);
    axpy(workspace, times(-1, alpha), product, q);
    axpy(workspace, 1, q, u);
    axpy(workspace, alpha, u, x);
    await operator.apply(u, product, 1);
    axpy(workspace, times(-1, alpha), product, r);
    if (!(norm(workspace, r) > target) || step >= maxIterations) return step;
    await checkpoint('iterating');
  }
}

/** Writes into `best`, which starts as zero, the iterate with the least true residual. */
export async function iterate(
  operator: LinearOperator,
  b: Float64Array,
  best: Float64Array,
  goal: Goal,
  context: Context,
): Promise<{ iterations: number; residual: number }> {
  const { workspace } = context;
  const size = norm(workspace, b);
  const [x, r] = [workspace.float64(b.length), workspace.copy(b)];
  let [iterations, residual] = [0, size > 0 ? 1 : 0];
  while (residual > goal.tolerance && iterations < goal.maxIterations) {
    const rest = { ...goal, maxIterations: goal.maxIterations - iterations };
    iterations += await workspace.scoped((scratch) =>
      cycle(operator, { x, r, target: (goal.tolerance * size) / 2 }, rest, { ...context, workspace: scratch }),
    );
    await operator.apply(x, r, 1);
    scaleVector(workspace, -1, r);
    axpy(workspace, 1, b, r);
    const reached = norm(workspace, r) / size;
    if (!(reached < residual)) break;
    residual = reached;
    best.set(x);
  }
  return { iterations, residual };
}

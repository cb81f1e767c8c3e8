import { axpy, scaleVector } from '@huygens/numerics';
import type { Ending, IterativeMethod, Setting, Steps } from './method.ts';

export const STAGNATED = 'rounding allows no less, or the system is singular; try a looser tolerance';

export interface Limits {
  /** The relative true residual to reach. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** For GMRES. By default it restarts only when memory is full. */
  readonly restart?: number;
  /** A stopping rule of the caller's own, which sees the iterate after each step and ends the solve by returning true. */
  readonly monitor?: (x: Float64Array, steps: number) => boolean | Promise<boolean>;
}

export interface Outcome {
  /** The relative residual after each step. */
  readonly history: readonly number[];
  readonly residual: number;
  readonly reason?: string;
}

export interface Run extends Setting {
  readonly b: Float64Array;
  /** Zero at first, and then the best solution so far. */
  readonly x: Float64Array;
  /** Of all ranks together. */
  readonly dimension: number;
  /** Grows as it goes. */
  readonly history: number[];
}

export function shortOf(name: string, how: string, residual: number, tolerance: number, mend: string): string {
  return `${name} ${how} at a residual of ${residual.toExponential(1)}, above ${tolerance.toExponential(1)}: ${mend}`;
}

/** Runs cycles of a method, each on the true residual that the last one left, for one right-hand side. */
export async function* restarts(method: IterativeMethod, run: Run, limits: Limits): Steps<Outcome> {
  const { space, b, x, restart, history } = run;
  const { tolerance, maxIterations, monitor } = limits;
  const { workspace } = space;
  const sizeOfB = await space.norm(b);
  if (sizeOfB === 0) return { history, residual: 0 };
  if (!Number.isFinite(sizeOfB)) return { history, residual: Infinity, reason: 'the right-hand side is not finite' };
  const cycle = method.begin(run);
  const [r, correction, watched] = space.vectors(monitor ? 3 : 2);
  const addSolution = (out: Float64Array, scale: number): Float64Array => {
    scaleVector(workspace, scale, out);
    axpy(workspace, 1, x, out);
    return out;
  };
  r.set(b);
  for (let residual = 1, refining = false; ;) {
    const [before, first] = [residual, history.length];
    let [satisfied, finite] = [false, true];
    const step = async (reduction: number, update?: () => Promise<void>): Promise<boolean> => {
      history.push(before * reduction);
      finite = Number.isFinite(reduction);
      if (monitor && finite) {
        await update?.();
        watched.set(correction);
        satisfied = await monitor(addSolution(watched, before * sizeOfB), history.length);
      }
      return satisfied || !finite || history.length >= maxIterations;
    };
    // Once the recurrence has parted from the true residual, short cycles show whether anything is left to gain.
    const wanted = tolerance / before;
    const goal: number = refining ? Math.max(Math.min(wanted, 1 / 4), 1e-3) : Math.max(wanted, Number.EPSILON);
    scaleVector(workspace, 1 / (before * sizeOfB), r);
    correction.fill(0);
    const ending: Ending = yield* cycle({ r, x: correction, goal, step });

    const product = yield addSolution(correction, before * sizeOfB);
    r.set(b);
    axpy(workspace, -1, product, r);
    const after = (await space.norm(r)) / sizeOfB;
    if (after < before || satisfied) {
      x.set(correction);
      residual = after;
    }
    if (residual <= tolerance || satisfied) return { history, residual };
    const stop = (how: string, mend: string): Outcome => ({
      history,
      residual,
      reason: shortOf(method.name, how, residual, tolerance, mend),
    });
    if (!finite || !Number.isFinite(after)) {
      return { history, residual, reason: 'the operator or its preconditioner gave values that are not finite' };
    }
    if (typeof ending === 'object') return stop(ending.how, ending.mend);
    refining = ending === 'exhausted' || (method.keepsBasis === true && history.length - first === run.dimension);
    if (refining && after > before / 2) return stop('stagnated', STAGNATED);
    if (history.length >= maxIterations) {
      const mend = 'raise maxIterations, or try a preconditioner or a direct solver';
      return stop(`ended its ${maxIterations} iterations`, mend);
    }
    if (after > 0.9999 * before) {
      return stop('stagnated', `${restart} steps between restarts are too few; raise restart, or try a preconditioner`);
    }
  }
}

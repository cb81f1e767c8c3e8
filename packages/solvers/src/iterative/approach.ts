// What an iterative solver would cost with each preconditioner, and how it then runs.
import {
  type Approach,
  type Catalogue,
  type Choice,
  isRefusal,
  type LinearSolution,
  type Preconditioner,
  preconditioners,
  type PreparedSolver,
  type Refusal,
  type SystemForecast,
} from '@huygens/core';
import { WORKSPACE_BYTES } from '@huygens/numerics';
import { entryBytes, streamSeconds } from '../costs.ts';
import { chunkOf } from './arnoldi.ts';
import type { IterativeMethod } from './method.ts';
import { solveRecast } from './recast.ts';
import { solveIteratively, WORKING_VECTORS } from './solve.ts';

/** The bookkeeping of one step, whatever the size. */
const STEP_SECONDS = 3e-5;
/** Beyond this the basis is forecast to restart, and a preconditioner is not chosen automatically. */
const MOST_BASIS_BYTES = WORKSPACE_BYTES / 4;
const MOST_PRECONDITIONER_BYTES = (5 * WORKSPACE_BYTES) / 8;

type PreconditionerChoice = Choice<Preconditioner, Catalogue>;

export interface Options {
  readonly tolerance?: number;
  readonly restart?: number;
  readonly maxIterations: number;
  readonly preconditioner?: PreconditionerChoice;
}

/** A method, with what the forecast must know of it. */
export interface Candidate {
  readonly method: IterativeMethod;
  /** Products with the operator for each step that GMRES would take. */
  readonly products: number;
  readonly needsDefinite?: boolean;
  /** Whether it picks only a preconditioner that is `convergent`. One that is named is tried all the same. */
  readonly needsConvergent?: boolean;
}

export const identity: Preconditioner = {
  assess: ({ iterations, symmetry }) => ({
    needs: [],
    settings: {},
    seconds: 0,
    bytes: 0,
    applySeconds: 0,
    iterations,
    definite: symmetry === 'definite',
    prepare: async () => ({ precondition: async (x, y) => y.set(x) }),
  }),
};

function assessWith(
  choice: PreconditionerChoice,
  { method, products, needsDefinite, needsConvergent }: Candidate,
  options: Omit<Options, 'preconditioner'>,
  system: SystemForecast,
  catalogue: Catalogue,
): Approach<PreparedSolver> | Refusal {
  const { tolerance, restart } = options;
  const inner = choice.create(catalogue).assess(system);
  if (isRefusal(inner)) return { refused: `its preconditioner ${choice.type} cannot run: ${inner.refused}` };
  if (needsDefinite && !inner.definite) {
    return {
      refused: `it needs a symmetric positive definite preconditioner, which ${choice.type} with these options is not; gmres takes any`,
    };
  }
  if (needsConvergent && !inner.convergent) {
    return { refused: 'no preconditioner is known to converge by itself on this system: name one to try it' };
  }
  const ranks = inner.distributed ? (system.ranks ?? 1) : 1;
  const vectorBytes = (system.size * entryBytes(system.complex)) / ranks;
  const steps = Math.min(inner.iterations, system.size);
  const basis = method.keepsBasis ? Math.min(steps, restart ?? Infinity, MOST_BASIS_BYTES / vectorBytes) : 0;
  // Two rounds of Gram–Schmidt pass four times over a basis that is half built, on average.
  const step = system.applySeconds / ranks + inner.applySeconds + STEP_SECONDS + streamSeconds(2 * basis * vectorBytes);
  const vectors = (basis && basis + chunkOf(vectorBytes)) + WORKING_VECTORS + system.rightHandSides;
  return {
    needs: inner.needs,
    iterations: steps,
    distributed: inner.distributed,
    settings: {
      ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
      preconditioner: { type: choice.type, ...inner.settings },
    },
    seconds: inner.seconds + system.rightHandSides * (products * steps + 1) * step,
    bytes: inner.bytes + vectors * vectorBytes,
    async prepare(operator, automatic, context): Promise<PreparedSolver> {
      const prepared = tolerance ?? automatic;
      const { precondition, recast, ...details } = await inner.prepare(operator, prepared, context);
      return {
        residual: recast?.residual,
        async solve(b, count, wanted = prepared): Promise<LinearSolution> {
          const limits = { ...options, tolerance: wanted };
          const solved = recast
            ? solveRecast({ method, operator, recast, precondition }, b, count, limits, context)
            : solveIteratively(method, operator, precondition, b, count, limits, context);
          return { ...details, ...(await solved) };
        },
      };
    },
  };
}

/** With the preconditioner that the options name, or else the one with the least forecast time. */
export function assess(
  candidate: Candidate,
  { preconditioner, ...options }: Options,
  given: SystemForecast,
  catalogue: Catalogue,
): Approach<PreparedSolver> | Refusal {
  const { needsDefinite } = candidate;
  if (needsDefinite && given.symmetry !== 'definite') {
    return { refused: 'it needs a real, symmetric and positive definite system, which this is not; gmres takes any' };
  }
  const system = { ...given, tolerance: options.tolerance ?? given.tolerance, needsDefinite };
  if (preconditioner)
    return assessWith(preconditioner, { ...candidate, needsConvergent: false }, options, system, catalogue);
  const using = (choice: PreconditionerChoice): Approach<PreparedSolver> | Refusal =>
    assessWith(choice, candidate, options, system, catalogue);
  // Ranks that each did all the work would gain nothing, so one that divides it beats any that does not.
  const isBetter = (next: Approach<PreparedSolver>, best: Approach<PreparedSolver>): boolean =>
    (system.ranks ?? 1) > 1 && !next.distributed !== !best.distributed
      ? !best.distributed
      : next.seconds < best.seconds;
  return catalogue
    .defaults(preconditioners)
    .map(using)
    .reduce(
      (best, next) => {
        if (isRefusal(next) || next.bytes > MOST_BASIS_BYTES + MOST_PRECONDITIONER_BYTES) return best;
        return isRefusal(best) || isBetter(next, best) ? next : best;
      },
      using({ type: 'none', settings: {}, create: () => identity }),
    );
}

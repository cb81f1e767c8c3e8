import {
  type Approach,
  type Catalogue,
  type Choice,
  isRefusal,
  type Preconditioner,
  preconditioners,
  type PreparedSolver,
  type Refusal,
  solvers,
  type SystemForecast,
  z,
} from '@huygens/core';
import { WORKSPACE_BYTES } from '@huygens/numerics';
import { entryBytes, streamSeconds } from '../costs.ts';
import { CHUNK } from './arnoldi.ts';
import { solveByGmres } from './iterate.ts';

/** The bookkeeping of one step, whatever the size. */
const STEP_SECONDS = 3e-5;
/** Beyond this the basis is forecast to restart, and a preconditioner is not chosen automatically. */
const MOST_BASIS_BYTES = WORKSPACE_BYTES / 4;
const MOST_PRECONDITIONER_BYTES = WORKSPACE_BYTES / 2;

type PreconditionerChoice = Choice<Preconditioner, Catalogue>;

interface Options {
  readonly tolerance?: number;
  readonly restart?: number;
  readonly maxIterations: number;
  readonly preconditioner?: PreconditionerChoice;
}

const identity: Preconditioner = {
  assess: ({ iterations }) => ({
    needs: [],
    settings: {},
    seconds: 0,
    bytes: 0,
    applySeconds: 0,
    iterations,
    prepare: async () => async (x, y) => y.set(x),
  }),
};

export const none = preconditioners.provide('none', { summary: 'No preconditioner.', create: () => identity });

function assessWith(
  choice: PreconditionerChoice,
  { tolerance, restart, maxIterations }: Options,
  system: SystemForecast,
  catalogue: Catalogue,
): Approach<PreparedSolver> | Refusal {
  const inner = choice.create(catalogue).assess({ ...system, tolerance: tolerance ?? system.tolerance });
  if (isRefusal(inner)) return { refused: `its preconditioner ${choice.type} cannot run: ${inner.refused}` };
  const vectorBytes = system.size * entryBytes(system.complex);
  const steps = Math.min(inner.iterations, system.size);
  const basis = Math.min(steps, restart ?? Infinity, MOST_BASIS_BYTES / vectorBytes);
  // Two rounds of Gram–Schmidt pass four times over a basis that is half built, on average.
  const step = system.applySeconds + inner.applySeconds + STEP_SECONDS + streamSeconds(2 * basis * vectorBytes);
  return {
    needs: inner.needs,
    iterations: steps,
    settings: {
      ...(tolerance !== undefined && { tolerance }),
      ...(restart !== undefined && { restart }),
      maxIterations,
      preconditioner: { type: choice.type, ...inner.settings },
    },
    seconds: inner.seconds + system.rightHandSides * (steps + 1) * step,
    bytes: inner.bytes + (basis + CHUNK + 4 + system.rightHandSides) * vectorBytes,
    async prepare(operator, automatic, context): Promise<PreparedSolver> {
      const prepared = tolerance ?? automatic;
      const made = await inner.prepare(operator, prepared, context);
      const precondition = typeof made === 'function' ? made : made.precondition;
      return {
        solve: (b, count, wanted = prepared) =>
          solveByGmres(operator, precondition, b, count, { tolerance: wanted, restart, maxIterations }, context),
      };
    },
  };
}

function assess(options: Options, system: SystemForecast, catalogue: Catalogue): Approach<PreparedSolver> | Refusal {
  if (options.preconditioner) return assessWith(options.preconditioner, options, system, catalogue);
  const plain = assessWith({ type: 'none', settings: {}, create: () => identity }, options, system, catalogue);
  return catalogue
    .defaults(preconditioners)
    .map((choice) => assessWith(choice, options, system, catalogue))
    .reduce((best, next) => {
      if (isRefusal(next) || next.bytes > MOST_BASIS_BYTES + MOST_PRECONDITIONER_BYTES) return best;
      return isRefusal(best) || next.seconds < best.seconds ? next : best;
    }, plain);
}

export const gmres = solvers.provide<Options>('gmres', {
  summary: 'GMRES with right preconditioning, stopped on the true residual.',
  options: (fields) =>
    z.strictObject({
      tolerance: fields
        .real({ above: 0, below: 1 })
        .optional()
        .describe("The relative true residual to reach. By default it follows from the problem's tolerance."),
      restart: fields
        .integer({ min: 1 })
        .optional()
        .describe('Steps between restarts. By default it restarts only when memory is full.'),
      maxIterations: fields.integer({ min: 1 }).prefault(5000).describe('The most steps for each right-hand side.'),
      preconditioner: fields
        .choice(preconditioners)
        .optional()
        .describe('By default the one with the least forecast time, which may be none.'),
    }),
  create: (options, catalogue) => ({ assess: (system) => assess(options, system, catalogue) }),
});

import {
  type ApproximateInverse,
  type Context,
  type Cost,
  type Fields,
  type LinearOperator,
  type LinearSolution,
  type Preconditioner,
  preconditioners,
  type Settings,
  type Solver,
  solvers,
  z,
} from '@huygens/core';
import { type Inverse, SINGULAR } from '@huygens/core/internal';
import { axpy, norm, widthOf, type Workspace } from '@huygens/numerics';
import { gmres } from '../iterative/gmres.ts';
import { STAGNATED } from '../iterative/restarts.ts';
import { solveIteratively } from '../iterative/solve.ts';
import { largest, split, toResidual } from '../vectors.ts';
import { type Compression, entriesOf, skeletonize, wholeOf } from './factor.ts';
import { forecastFactoring } from './forecast.ts';

/** Errors of the boxes add up, so each is compressed beyond the residual that is wanted. */
const MARGIN = 0.1;
/** Below this, rounding in the entries passes for rank. */
const FINEST_ACCURACY = 1e-14;
const COARSEST_ACCURACY = 1e-4;
const MOST_REFINEMENTS = 200;
/** Where walls fill an area, ranks are high: long factorings may stop at a rougher accuracy, and leave the rest to refinement. */
const CROWDED = 8;
const LONG_SECONDS = 2;
const ROUGH_ACCURACY = 1e-6;

export const NEEDS_ENTRIES = {
  refused: 'it needs the entries of an integral equation on curves, and this system is of another kind',
};

type Options = Partial<Compression>;

function compressionOptions(fields: Fields, accuracy: string): z.ZodType<Options> {
  return z
    .strictObject({
      accuracy: fields
        .real({ min: 1e-16, below: 1 })
        .optional()
        .describe(`The relative accuracy of each compression. ${accuracy}`),
      leafSize: fields
        .integer({ min: 2 })
        .optional()
        .describe('The most unknowns in a smallest box. By default it follows from the accuracy.'),
      blocks: fields
        .integer({ min: 2 })
        .optional()
        .describe('In place of boxes, this many runs of consecutive unknowns, merged in pairs.'),
      levels: fields
        .integer({ min: 0 })
        .optional()
        .describe('How many levels to compress, from the finest. By default as many as save time.'),
      against: z
        .enum(['proxies', 'blocks'])
        .optional()
        .describe('Compress against proxies, the default, or against whole block rows and columns, in quadratic time.'),
      proxies: fields
        .integer({ min: 1 })
        .optional()
        .describe('Proxy points round each box. By default they follow from the accuracy and the wavenumber.'),
      proxyRatio: fields
        .real({ above: 0 })
        .optional()
        .describe("The proxies' radius over the box's. By default 2, and less for large boxes."),
    })
    .refine(({ proxyRatio = 2, proxies }) => proxies !== undefined || proxyRatio >= 1.01, {
      message: 'no number of proxies is enough on a ring that does not clear its box',
      path: ['proxyRatio'],
      params: { mend: 'Give a proxyRatio of at least 1.01, or fix the count with proxies.' },
    })
    .refine(({ blocks, leafSize }) => blocks === undefined || leafSize === undefined, {
      message: 'blocks and leafSize both set the size of the smallest boxes',
      path: ['blocks'],
      params: { mend: 'Leave one of them out.' },
    });
}

function settingsOf(options: Options): Settings {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export function toPreconditioner(inverses: readonly Inverse[]): ApproximateInverse {
  return async (x, y) => {
    y.set(x);
    for (const inverse of inverses) inverse.solveVectors(y, 1);
  };
}

/** Solves with the factors, and lets GMRES correct each solution whose true residual is above the tolerance. */
async function solveAndRefine(
  operator: LinearOperator,
  inverse: Inverse,
  b: Float64Array,
  count: number,
  tolerance: number,
  context: Context,
): Promise<LinearSolution> {
  const given = b.subarray(0, count * operator.size * widthOf(operator.complex));
  const x = context.workspace.copy(given);
  inverse.solveVectors(x, count);
  const failed = inverse.singular || !Number.isFinite(norm(context.workspace, x));
  if (failed) x.fill(0);
  return context.workspace.scoped(async (workspace: Workspace): Promise<LinearSolution> => {
    const products = workspace.float64(x.length);
    await operator.apply(x, products, count);
    const [sides, solutions, misses] = [workspace.adopt(given), x, products].map((all) => split(operator, all, count));
    const residuals = misses.map((product, index) => toResidual(workspace, product, sides[index]));
    if (failed) return { x, converged: false, residual: largest(residuals), reason: SINGULAR };
    const rough = residuals.map((_, index) => index).filter((index) => residuals[index] > tolerance);
    if (rough.length === 0) return { x, converged: true, residual: largest(residuals) };

    rough.forEach((index, place) => misses[place].set(misses[index]));
    const limits = { tolerance: tolerance / (2 * largest(residuals)), maxIterations: MOST_REFINEMENTS };
    const correction = await solveIteratively(
      gmres,
      operator,
      toPreconditioner([inverse]),
      products,
      rough.length,
      limits,
      {
        ...context,
        workspace,
      },
    );
    split(operator, correction.x, rough.length).forEach((step, place) =>
      axpy(workspace, -1, step, solutions[rough[place]]),
    );
    await operator.apply(x, products, count);
    const residual = largest(misses.map((product, index) => toResidual(workspace, product, sides[index])));
    const { iterations } = correction;
    if (residual <= tolerance) return { x, converged: true, iterations, residual };
    const reason =
      `refinement ended at a residual of ${residual.toExponential(1)}, above ${tolerance.toExponential(1)}: ` +
      (iterations === MOST_REFINEMENTS
        ? 'the factors are too coarse, or the system is singular; try a finer accuracy'
        : STAGNATED);
    return { x, converged: false, iterations, residual, reason };
  });
}

function createSolver(options: Options): Solver {
  const accuracyFor = (tolerance: number): number =>
    options.accuracy ?? Math.max(FINEST_ACCURACY, Math.min(COARSEST_ACCURACY, MARGIN * tolerance));
  return {
    assess(system) {
      const { entries } = system;
      if (!entries) return NEEDS_ENTRIES;
      const costWith = (accuracy: number, steps: number): Cost => {
        const { seconds, bytes, solveSeconds } = forecastFactoring({ ...system, ...entries }, accuracy);
        return { seconds: seconds + system.rightHandSides * steps * (solveSeconds + system.applySeconds), bytes };
      };
      const full = costWith(accuracyFor(system.tolerance), 1);
      const rough = costWith(ROUGH_ACCURACY, 3 + stepsWith(ROUGH_ACCURACY, system.tolerance, system.iterations));
      const stopsEarly =
        options.accuracy === undefined &&
        entries.crowding > CROWDED &&
        full.seconds > LONG_SECONDS &&
        rough.seconds < 0.7 * full.seconds;
      return {
        needs: ['entries'],
        settings: settingsOf(options),
        ...(stopsEarly ? rough : full),
        async prepare(operator, prepared, context) {
          const compression = { ...options, accuracy: stopsEarly ? ROUGH_ACCURACY : accuracyFor(prepared) };
          const inverse = await skeletonize(operator, wholeOf(entriesOf(operator)), compression, context);
          return {
            solve: (b, count, tolerance = prepared) => solveAndRefine(operator, inverse, b, count, tolerance, context),
          };
        },
      };
    },
  };
}

/** Each step gains the digits of the factors, less those that the system's conditioning takes. */
function stepsWith(accuracy: number, tolerance: number, plainSteps: number): number {
  return Math.ceil(Math.log(tolerance) / Math.log(Math.min(0.5, accuracy * plainSteps))) + 1;
}

function createPreconditioner(options: Options): Preconditioner {
  const compression = { ...options, accuracy: options.accuracy ?? COARSEST_ACCURACY };
  return {
    assess(system) {
      const { entries } = system;
      if (!entries) return NEEDS_ENTRIES;
      const { seconds, bytes, solveSeconds } = forecastFactoring({ ...system, ...entries }, compression.accuracy);
      return {
        needs: ['entries'],
        settings: settingsOf(compression),
        seconds,
        bytes,
        applySeconds: solveSeconds,
        convergent: true,
        iterations: stepsWith(compression.accuracy, system.tolerance, system.iterations),
        async prepare(operator, _tolerance, context) {
          const inverse = await skeletonize(operator, wholeOf(entriesOf(operator)), compression, context);
          if (inverse.singular) context.warn('The skeletonization is singular, so GMRES runs without it.');
          return { precondition: toPreconditioner(inverse.singular ? [] : [inverse]) };
        },
      };
    },
  };
}

export const skeletonSolver = solvers.provide('skeletonization', {
  summary: 'A fast direct solver: factors once, in linear time on curves at low frequency, and then solves cheaply.',
  options: (fields) =>
    compressionOptions(
      fields,
      'By default it follows from the tolerance; for a few right-hand sides among crowded walls it may be 1e-6, and the solution is refined.',
    ),
  create: createSolver,
});

export const skeletonPreconditioner = preconditioners.provide('skeletonization', {
  summary: 'The fast direct solver at low accuracy.',
  options: (fields) => compressionOptions(fields, `By default ${COARSEST_ACCURACY.toExponential()}.`),
  create: createPreconditioner,
});

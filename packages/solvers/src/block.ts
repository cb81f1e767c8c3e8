import {
  type Context,
  type Entries,
  type LinearOperator,
  type Preconditioner,
  preconditioners,
  type Preconditioning,
  z,
} from '@huygens/core';
import type { Inverse } from '@huygens/core/internal';
import { widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import { entryBytes, luSeconds, substitutionSeconds } from './costs.ts';
import { entriesOf, skeletonize } from './skeleton/factor.ts';
import { type FactorForecast, forecastFactoring } from './skeleton/forecast.ts';
import type { Part } from './skeleton/scaled-entries.ts';
import { NEEDS_ENTRIES, toPreconditioner } from './skeleton/provider.ts';

/** The fixed cost of one body, in factoring and in each solve. */
const BODY_SECONDS = 1e-4;
const BODY_SOLVE_SECONDS = 5e-6;

interface Options {
  readonly largestDense: number;
  readonly accuracy: number;
}

/**
 * A border equation that involves one body alone goes with that body, whose block may be singular without it.
 * The others belong to no part.
 */
function partsOf(entries: Entries, complex: boolean, workspace: Workspace): Part[] {
  const bodies = new Map<number, number[]>();
  entries.body.forEach((body, unknown) => bodies.get(body)?.push(unknown) ?? bodies.set(body, [unknown]));
  const members = Array.from(bodies.values(), (unknowns) => Int32Array.from(unknowns));
  const border = range(entries.border, entries.points.count);
  const involved = Array.from(border, (): number[] => []);
  for (const [body, unknowns] of border.length > 0 ? members.entries() : []) {
    const block = zeroMatrix(workspace, border.length, unknowns.length, complex);
    entries.block(border, unknowns, block);
    const length = unknowns.length * widthOf(complex);
    involved.forEach((list, row) => {
      if (list.length < 2 && block.data.subarray(row * length, (row + 1) * length).some(Boolean)) list.push(body);
    });
    workspace.free(block.data);
  }
  return members.map((unknowns, body) => ({
    unknowns,
    border: border.filter((_, row) => involved[row].length === 1 && involved[row][0] === body),
  }));
}

async function prepare(
  operator: LinearOperator,
  { largestDense, accuracy }: Options,
  context: Context,
): Promise<Preconditioning> {
  const parts = partsOf(entriesOf(operator), operator.complex, context.workspace);
  const inverses: Inverse[] = [];
  for (const [index, part] of parts.entries()) {
    const checkpoint = (_stage: string, fraction = 0): Promise<void> =>
      context.checkpoint('factoring bodies', (index + fraction) / parts.length);
    await checkpoint('');
    const levels = part.unknowns.length <= largestDense ? 0 : undefined;
    const inverse = await skeletonize(operator, part, { accuracy, levels }, { ...context, checkpoint });
    if (inverse.singular) context.warn("A body's own block is singular, so the preconditioner block leaves it out.");
    else inverses.push(inverse);
  }
  return { precondition: toPreconditioner(inverses) };
}

function create(options: Options): Preconditioner {
  return {
    assess(system) {
      const { entries } = system;
      if (!entries) return NEEDS_ENTRIES;
      const { complex } = system;
      const { bodies, largestBody, entrySeconds } = entries;
      const forecastBody = (size: number): FactorForecast => {
        if (size > options.largestDense) {
          const share = size / system.size;
          const crowding = Math.max(3, share * entries.crowding);
          const wavelengths = (system.wavelengths * share * entries.crowding) / crowding;
          return forecastFactoring({ size, complex, entrySeconds, crowding, wavelengths }, options.accuracy);
        }
        return {
          seconds: BODY_SECONDS + size ** 2 * entrySeconds + luSeconds(size, complex),
          bytes: size ** 2 * entryBytes(complex),
          solveSeconds: BODY_SOLVE_SECONDS + substitutionSeconds(size, complex, 1),
        };
      };
      const [first, other] = [largestBody, (system.size - largestBody) / Math.max(1, bodies - 1)].map(forecastBody);
      const total = (key: keyof FactorForecast): number => first[key] + (bodies - 1) * other[key];
      return {
        needs: ['entries'],
        settings: { ...options },
        seconds: total('seconds'),
        bytes: total('bytes'),
        applySeconds: total('solveSeconds'),
        iterations: entries.iterationsBetweenBodies + (largestBody > options.largestDense ? 2 : 0),
        prepare: (operator, _tolerance, context) => prepare(operator, options, context),
      };
    },
  };
}

export const block = preconditioners.provide('block', {
  summary: "Inverts each body's own block, and leaves what passes between bodies to the iteration.",
  options: (fields) =>
    z.strictObject({
      largestDense: fields
        .integer({ min: 0 })
        .prefault(600)
        .describe('A body with more unknowns than this is skeletonized.'),
      accuracy: fields
        .real({ min: 1e-16, below: 1 })
        .prefault(1e-6)
        .describe('The relative accuracy of that skeletonization.'),
    }),
  create,
});

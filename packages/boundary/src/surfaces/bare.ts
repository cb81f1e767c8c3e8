// Layers with no shapes in them. The incident fields are then the whole solution.
import {
  type Context,
  type Field,
  InputError,
  largest,
  type Plan,
  type Points,
  type Problem,
  zeroValues,
} from '@huygens/core';
import { magnitude } from '@huygens/numerics';

/** What the tables of a layered Green's function leave in a gradient. */
const TABLE_ERROR = 1e-11;
/** Their error beside the field that the same sources would have with no screening. */
const ROUNDING = 2e-14;
/** More points than this are a picture, which has some near the sources. */
const FEW_POINTS = 1000;

function warnIfScreenedAway({ equation, incident, tolerance }: Problem, points: Points, context: Context): void {
  if (points.count > FEW_POINTS) return;
  const { epsilon } = equation.layers!;
  let [size, unscreened] = [0, 0];
  for (const field of incident) {
    const { at, charge } = field.pole!;
    const distances = points.position[0].map((_, i) =>
      Math.hypot(...at.map((x, axis) => x - points.position[axis][i])),
    );
    if (distances.includes(0)) return;
    size = Math.max(size, largest(field.sample(points, false, context.workspace).value));
    unscreened += magnitude(charge) / (4 * Math.PI * Math.min(...epsilon) * Math.min(...distances));
  }
  if (size * Math.max(tolerance, TABLE_ERROR) >= ROUNDING * unscreened) return;
  const error = (ROUNDING * unscreened).toExponential(0);
  context.warn(
    `Screening leaves almost no field at the points: they are good to about ${error}, and not to the tolerance.`,
  );
}

export function barePlan(problem: Problem): Plan {
  const { incident, method } = problem;
  if (incident.length === 0) {
    throw new InputError('The problem has no shapes and no sources.', {
      key: ['bodies'],
      mend: 'Add "bodies", or a point source under "incident".',
    });
  }
  const named = Object.keys(method).find((slot) => slot !== 'discretization');
  if (named) {
    throw new InputError(`Layers with no shapes leave no equation to solve, and so take no ${named}.`, {
      key: ['method', named],
      mend: 'Remove it.',
    });
  }
  const nothing: Field = {
    sample(points, _region, gradient, context) {
      warnIfScreenedAway(problem, points, context);
      const value = zeroValues(points.count, false);
      return Promise.resolve(gradient ? { value, gradient: [value, value, value] } : { value });
    },
    probe: () => Promise.resolve(zeroValues(1, false)),
    incidentSize: 0,
  };
  const field = { ...nothing, alone: incident.map(() => nothing) };
  const approximation = { field, unknowns: 0, method: {}, floor: TABLE_ERROR, confirms: true };
  const start: Plan['start'] = () => ({ next: () => Promise.resolve(approximation) });
  return { method: {}, unknowns: 0, seconds: 0, bytes: 0, fixed: false, start };
}

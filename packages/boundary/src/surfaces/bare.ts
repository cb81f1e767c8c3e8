// Layers with no shapes in them. The incident fields are then the whole solution.
import { type Field, InputError, type Plan, type Problem, zeroValues } from '@huygens/core';

/** What the tables of a layered Green's function leave in a gradient. */
const TABLE_ERROR = 1e-11;

export function barePlan({ incident, method }: Problem): Plan {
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
    sample({ count }, _region, gradient) {
      const value = zeroValues(count, false);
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

import { type Context, type Discretization, InputError, isRefusal, type Plan, type Refusal } from '@huygens/core';
import { cellsOf, countOf, cutsOf } from './cuts.ts';
import { type Obstacle, obstacleTo } from './obstacles.ts';
import { levelOf, type Options, recordOf, type Setting, type Shelf, VolumeRefinement } from './refinement.ts';
import { MOST_ORDER, Resolution } from './resolution.ts';
import { Scatterers } from './scatterers.ts';

const MOST_CELLS = 200_000;
/** The work grows about as this power of the order. */
const WORK_POWER = 4.5;
/** The forecast of a plan that is not expected to reach its tolerance. */
const HOPELESS_SECONDS = 1e6;

const shelves = new WeakMap<Context, Shelf>();

function shelfOf(series: Context): Shelf {
  if (!shelves.has(series)) shelves.set(series, { context: series, levels: new Map() });
  return shelves.get(series)!;
}

function caveatOf({ scatterers, resolution }: Setting): string {
  const causes = [
    ...(scatterers.varies ? ['the permittivity jumps within a body'] : []),
    ...(resolution.smooth ? [] : ['the field is read close to an edge']),
    'a dipole or another body is very close',
  ];
  const advice = scatterers.varies ? 'Make each smooth part a box of its own' : 'Try the discretization boundary';
  return `a higher order gains little where ${causes.join(', or ')}. ${advice}`;
}

function planOf(setting: Setting, shelf?: Shelf): Plan | Obstacle {
  const { options, resolution, scatterers } = setting;
  const { tolerance, method } = scatterers.problem;
  const order = options.order ?? resolution.first;
  if (order + 2 > MOST_ORDER && !options.order) {
    const refused = `a cell is ${(resolution.phase / Math.PI).toPrecision(2)} wavelengths of its material across, which is too many`;
    return {
      refused,
      mend: 'Use the discretization boundary, or a box, which can be cut into cells.',
      key: ['bodies'],
    };
  }
  const level = levelOf(setting, order, tolerance, shelf);
  if (isRefusal(level)) {
    return method.solver
      ? { ...level, mend: 'Leave the solver out, or use gmres.', key: ['method', 'solver'] }
      : { ...level, mend: 'Lower the order, loosen the tolerance, or make the problem smaller.', key: ['method'] };
  }
  const needed = options.order ?? resolution.needed;
  const isHopeless = needed > MOST_ORDER && !scatterers.varies;
  const { seconds, bytes } = level.engine;
  return {
    method: recordOf(setting, level),
    unknowns: 3 * level.mesh.nodes.count,
    seconds: isHopeless ? HOPELESS_SECONDS : seconds * (Math.min(needed, MOST_ORDER) / order) ** WORK_POWER,
    bytes,
    fixed: options.order !== undefined,
    caveat: caveatOf(setting),
    start: (context) => new VolumeRefinement(setting, level, context, shelf),
  };
}

export function volumeDiscretization(options: Options): Discretization {
  return {
    plan(problem, catalogue, _context, series) {
      const refuse = ({ refused, mend, key }: Obstacle): Refusal => {
        if (!problem.method.discretization) return { refused };
        const culprit =
          key.join() === 'method,solver' ? `Solver ${problem.method.solver!.type}` : 'Discretization volume';
        throw new InputError(`${culprit} cannot be used: ${refused}.`, { mend, key });
      };
      if (!problem.equation.electromagnetic) return { refused: 'it is only for the equation maxwell' };
      const obstacle = obstacleTo(problem);
      if (obstacle) return refuse(obstacle);
      const scatterers = new Scatterers(problem);
      const counts = typeof options.cells === 'number' ? [options.cells, options.cells, options.cells] : options.cells;
      const cuts = cutsOf(scatterers, counts);
      const count = cuts.reduce((sum, own) => sum + countOf(own), 0);
      if (count > MOST_CELLS) {
        const refused = `the bodies would be cut into ${count.toLocaleString('en')} cells, which is too many`;
        return refuse({ refused, mend: 'Use fewer cells, or the discretization boundary.', key: ['method'] });
      }
      const cells = cellsOf(scatterers, cuts);
      const resolution = new Resolution(scatterers, cells);
      const plan = planOf({ options, scatterers, cells, resolution, catalogue }, series && shelfOf(series));
      return isRefusal(plan) ? refuse(plan) : plan;
    },
  };
}

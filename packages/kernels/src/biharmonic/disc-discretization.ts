// The disc solver as a method for problem files.
import {
  type Contribution,
  discretizations,
  type Edge,
  type Field,
  isRefusal,
  type Plan,
  type Points,
  type Problem,
  type Refusal,
  type Samples,
  type Values,
  z,
} from '@huygens/core';
import { fluxLoad } from '@huygens/core/internal';
import { complex } from '@huygens/numerics';
import type { DiscSetting } from './disc-basis.ts';
import { discFault, solveDisc } from './disc.ts';

/** Each count is one more than twice the last, so that no two of them confuse the same modes. */
const FIRST_POINTS = 127;
const MOST_POINTS = 2 ** 16;
const TERMS_PER_STEP = 2 ** 18;
const SECONDS_PER_POINT = 2e-6;
/** Parameters of the wall, and angles, with no symmetry. */
const PLACES = Float64Array.from({ length: 48 }, (_, index) => ((index + 1) * 0.6180339887498949) % 1);

interface Disc extends DiscSetting {
  /** The centre is `origin` + `offset`, so that it keeps its digits far away. */
  readonly origin: readonly number[];
  readonly offset: readonly number[];
}

/** The circle that an edge runs along, if it does. */
function circleOf(edge: Edge): Pick<Disc, 'origin' | 'offset' | 'radius'> | undefined {
  const { x, y } = edge.sample(PLACES, 'start');
  const [first, second] = [0, 3].map((i) => ({ x: x[i], y: y[i], half: (x[i] ** 2 + y[i] ** 2) / 2 }));
  const area = first.x * second.y - first.y * second.x;
  const offset = [first.half * second.y - second.half * first.y, second.half * first.x - first.half * second.x].map(
    (minor) => minor / area,
  );
  const radius = Math.hypot(...offset);
  const isRound = x.every((_, i) => Math.abs(Math.hypot(x[i] - offset[0], y[i] - offset[1]) / radius - 1) < 1e-13);
  return isRound && !edge.breaks?.length ? { origin: edge.start, offset, radius } : undefined;
}

function discOf(problem: Problem, farAway: DiscSetting['farAway']): Disc | Refusal {
  const { equation, layout, domain, incident, method, dimension } = problem;
  if (!equation.fourthOrder)
    return { refused: `it is for equations of the fourth order, and ${equation.type} is not one` };
  const kernel = equation.kernel(dimension);
  if (isRefusal(kernel)) return kernel;
  const circle = layout.walls.length === 1 && layout.walls[0].periodic && circleOf(layout.walls[0].edge);
  if (!circle) return { refused: 'it needs one circle, as the domain or as the only body' };
  if (incident.length > 0) return { refused: 'it takes no incident fields' };
  const foreign = Object.keys(method).find((slot) => slot !== 'discretization' && method[slot]);
  if (foreign) return { refused: `it has no ${foreign}` };
  const disc = { ...circle, lambda: kernel.wavenumber.im, side: domain ? 'inside' : 'outside', farAway } as const;
  const fault = discFault(disc);
  return fault ? { refused: fault } : disc;
}

function onCircle({ origin, offset, radius }: Disc, turns: Float64Array): Points {
  const normal = [Math.cos, Math.sin].map((wave) => turns.map((turn) => wave(2 * Math.PI * turn)));
  const steps = normal.map((unit, axis) => unit.map((part) => offset[axis] + radius * part));
  const position = steps.map((step, axis) => step.map((part) => origin[axis] + part));
  const residue = steps.map((step, axis) => step.map((part, i) => part - (position[axis][i] - origin[axis])));
  return { count: turns.length, position, residue, normal };
}

function fieldOf({ layout, bodies }: Problem, disc: Disc, count: number): Field {
  const { data, slope } = layout.walls[0].condition!;
  const nodes = onCircle(
    disc,
    Float64Array.from({ length: count }, (_, j) => j / count),
  );
  const [values, slopes] = [data.sample(nodes), slope!.sample(nodes)];
  const parts = data.complex || slope!.complex ? (['re', 'im'] as const) : (['re'] as const);
  const zeros = new Float64Array(count);
  const solutions = parts.map((part) =>
    solveDisc({ ...disc, value: values[part] ?? zeros, slope: slopes[part] ?? zeros }),
  );
  const flux = (part: Float64Array = zeros): number =>
    (2 * Math.PI * disc.radius * part.reduce((sum, g) => sum + g)) / count;

  const sample: Field['sample'] = async (points, _region, withGradient, context): Promise<Samples> => {
    const rows = [0, 1, 2].map(() => parts.map(() => new Float64Array(points.count)));
    const stride = Math.ceil(TERMS_PER_STEP / count);
    for (let i = 0; i < points.count; i++) {
      const [x, y] = points.position.map(
        (place, axis) => place[i] - disc.origin[axis] + (points.residue?.[axis][i] ?? 0) - disc.offset[axis],
      );
      solutions.forEach((solution, part) => {
        const { value, gradient } = solution(x, y);
        [value, ...gradient].forEach((number, row) => (rows[row][part][i] = number));
      });
      if ((i + 1) % stride === 0) await context.checkpoint('summing the modes', i / points.count);
    }
    const [value, ...gradient] = rows.map(([re, im]): Values => (im ? { re, im } : { re }));
    return withGradient ? { value, gradient } : { value };
  };
  return {
    sample,
    loads: () =>
      Promise.resolve([
        fluxLoad(
          bodies.map(() => complex(flux(slopes.re), flux(slopes.im))),
          layout,
        ),
      ]),
    probe: async (context) => (await sample(onCircle(disc, PLACES), 0, false, context)).value,
    incidentSize: 0,
  };
}

function planOf(problem: Problem, disc: Disc, given: number | undefined): Plan {
  const first = given ?? FIRST_POINTS;
  const recordOf = (nodes: number): Plan['method'] => ({
    discretization: { type: 'disc', nodes, ...(disc.side === 'outside' && { farAway: disc.farAway }) },
  });
  return {
    method: recordOf(first),
    unknowns: 2 * first,
    seconds: SECONDS_PER_POINT * first,
    bytes: 1e3 * first,
    fixed: given !== undefined,
    start() {
      let count = 0;
      return {
        next() {
          if (count > MOST_POINTS) return Promise.resolve({ refused: `it would take more than ${count} points` });
          const confirms = count > 0;
          count = confirms ? 2 * count + 1 : first;
          return Promise.resolve({
            field: fieldOf(problem, disc, count),
            unknowns: 2 * count,
            method: recordOf(count),
            confirms,
          });
        },
      };
    },
  };
}

export const discDiscretization: Contribution = discretizations.provide('disc', {
  summary:
    "For biharmonic and modified-biharmonic, inside or outside one circle: Fourier modes in Askham's stable basis.",
  onlyByName: true,
  options: (fields) =>
    z.strictObject({
      nodes: fields
        .integer({ min: 1, max: 2 * MOST_POINTS })
        .optional()
        .describe('How many points of the circle the data are taken at. Chosen for the tolerance if left out.'),
      farAway: z
        .enum(['bounded', 'logarithmic'])
        .prefault('bounded')
        .describe('Outside the circle: whether the mean of u tends to a constant, or to a multiple of log r.'),
    }),
  create: ({ nodes, farAway }) => ({
    plan(problem) {
      const disc = discOf(problem, farAway);
      return isRefusal(disc) ? disc : planOf(problem, disc, nodes);
    },
  }),
});

// Clamped walls for Δ(Δ - λ²)u = 0, by the two double layers of Farkas (1989) and of Jiang, Kropinski and Quaife (2013).
//
// Across the wall they make u jump by σ0, and du/dn by σ1 - 2κσ0. They exert no force on a body, and have no field if
// those jumps are a motion that costs no energy. So each body also carries the single layers of positive multiples of
// the jumps. A density with no field outside the body would then have a negative energy inside it: there is none.
import {
  type BoundarySystem,
  type Constant,
  constantValues,
  type Density,
  describePart,
  diameterOf,
  type Formulation,
  InputError,
  isRefusal,
  type Kernel,
  type LayerPotential,
  type Layout,
  type PerWall,
  type Points,
  pointsFrom,
  type Problem,
  scaled,
  type Values,
  type Vertex,
  type Wall,
  type WallFunction,
} from '@huygens/core';
import { describePoint, familyOf } from '@huygens/core/internal';
import { complex } from '@huygens/numerics';
import { onWalls, piecewise, radiusOf, sideOf } from './walls.ts';

/** The densities σ0 and σ1, and on bodies the jump in du/dn. The last two are taken times a length, as is du/dn. */
const VALUE = 0;
const SLOPE = 1;
const JUMP = 2;
/** The factors of the single layers, which put the eigenvalues of a disc's four free motions near the others. */
const SPRINGS = { value: 2, slope: 1 };
/** Pieces that meet at a smaller angle are tangent but for rounding. */
const SMOOTH_TURN = 1e-12;

/** The angle by which the boundary turns where two walls meet. */
function turnAt({ walls }: Layout, { ends }: Vertex): number {
  const [one, other] = ends.map(({ wall, end }) => walls[wall].edge.sample(Float64Array.of(0), end));
  const [cross, dot] = [
    one.dx[0] * other.dy[0] - one.dy[0] * other.dx[0],
    one.dx[0] * other.dx[0] + one.dy[0] * other.dy[0],
  ];
  return Math.abs(Math.atan2(cross, dot));
}

function check({ layout, equation, incident }: Problem): void {
  if (incident.length > 0) {
    throw new InputError(`The equation ${equation.type} takes no incident fields.`, {
      key: ['incident'],
      mend: 'Subtract the field from the value and the slope on the walls, and add it to the result.',
    });
  }
  const kink = layout.vertices.find((vertex) => vertex.ends.length !== 2 || turnAt(layout, vertex) > SMOOTH_TURN);
  if (!kink) return;
  const { part, closed } = layout.loops[layout.walls[kink.ends[0].wall].loop];
  const fault = closed ? `has a corner at ${describePoint(pointsFrom([kink.at]), 0)}` : 'is open';
  throw new InputError(
    `The equation ${equation.type} needs smooth closed curves, and ${describePart(part)} ${fault}.`,
    {
      key: [...part.key, 'shape'],
      mend: 'Use a circle, an ellipse, a smooth curve or spline, or a path whose pieces meet tangentially.',
    },
  );
}

/** The factor of each wall, times a function of its points. */
function weighted(factors: PerWall, weight: (points: Points) => Values): WallFunction {
  return (wall, points) => scaled(factors[wall] ?? 0, weight(points));
}

/**
 * Outside bodies alone: a constant, by which the net force is zero and u stays bounded. For λ = 0 a tilt too, by which
 * the net moments are zero, and the energy of bending is finite.
 */
function atInfinity(
  { layout }: Problem,
  [forces, moments]: readonly LayerPotential[],
  lengths: PerWall,
  tilts: boolean,
): Pick<BoundarySystem, 'constants'> & { field: Omit<BoundarySystem['fields'][0], 'potentials'> } {
  const { min, max } = layout.bounds;
  const [about, run] = [min.map((least, axis) => (least + max[axis]) / 2), diameterOf(layout.bounds) / 2];
  const times = (factors: PerWall, factor: number): PerWall => factors.map((own) => own && complex(own.re * factor));
  // A net force f gives a field of the size f × compliance.
  const compliance = 1 / (8 * Math.PI * (run ** -2 + forces.kernel.wavenumber.im ** 2));
  const level: Constant = {
    columns: [{ equation: VALUE, factor: (_, { count }) => constantValues(count, 1) }],
    integrals: [{ density: VALUE, weight: piecewise(times(forces.single, -compliance)) }],
    data: complex(0),
  };
  if (!tilts) return { constants: [level], field: { constant: 0 } };
  const tilt = about.map((centre, axis): Constant => {
    const height = ({ position, residue }: Points): Values => ({
      re: position[axis].map((x, i) => (x - centre + (residue?.[axis][i] ?? 0)) / run),
    });
    const slope = ({ normal }: Points): Values => scaled(1 / run, { re: normal![axis] });
    return {
      columns: [
        { equation: VALUE, factor: (_, points) => height(points) },
        { equation: SLOPE, factor: weighted(lengths, slope) },
      ],
      integrals: [
        { density: VALUE, weight: weighted(times(forces.single, -compliance), height) },
        { density: JUMP, weight: weighted(times(moments.single, -compliance), slope) },
      ],
      data: complex(0),
    };
  });
  return { constants: [level, ...tilt], field: { constant: 0, tilt: { constant: 1, about, run } } };
}

/** ∮ du/dn over each body, which is given. */
function fluxesOf({ layout, bodies }: Problem, slope: WallFunction): NonNullable<BoundarySystem['loads']> {
  return (integrate) => {
    const wallsOf = new Map(layout.loops.map(({ part, walls }) => [part, walls]));
    const fluxes = bodies.map((body) => integrate(undefined, wallsOf.get(body)!, slope));
    const [re, im] = (['re', 'im'] as const).map((part) => Float64Array.from(fluxes, (flux) => flux[part]));
    return [{ name: 'flux', values: { re, im }, unit: 1 }];
  };
}

function clampedSystem(problem: Problem, kernel: Kernel): BoundarySystem {
  const { layout, domain, bodies } = problem;
  const [[ofValue, ofSlope]] = familyOf(kernel).kernels;
  const lambda = kernel.wavenumber.im;
  const lengthOf = (wall: Wall): number => 1 / Math.hypot(1 / radiusOf(layout, wall), lambda / 4);
  const onBodies = (factor: (wall: Wall) => number): PerWall =>
    onWalls(layout, (wall) => (sideOf(wall) > 0 ? factor(wall) : undefined));
  // The force that displaces a body is set by the distance to its neighbours, or by the tension.
  const stiffness = (4 * Math.max(1, bodies.length)) / diameterOf(layout.bounds) ** 2 + lambda ** 2 / 8;
  const potentials: LayerPotential[] = [
    {
      kernel: ofValue,
      density: VALUE,
      single: onBodies((wall) => (SPRINGS.value * stiffness) / radiusOf(layout, wall)),
      double: onWalls(layout, (wall) => -sideOf(wall)),
    },
    { kernel: ofSlope, density: SLOPE, single: [], double: onWalls(layout, (wall) => -sideOf(wall) / lengthOf(wall)) },
  ];
  const single = onBodies((wall) => SPRINGS.slope / (radiusOf(layout, wall) * lengthOf(wall)));
  if (bodies.length > 0) potentials.push({ kernel: ofSlope, density: JUMP, single, double: [] });

  const [ones, lengths] = [onWalls(layout, () => 1), onWalls(layout, lengthOf)];
  const jumpInSlope = (share: number): Density['local'] => [
    { density: SLOPE, factor: (_, { count }) => constantValues(count, share) },
    { density: VALUE, factor: weighted(lengths, ({ curvature }) => scaled(-2 * share, { re: curvature! })) },
  ];
  const slope: WallFunction = (wall, points) => layout.walls[wall].condition!.slope!.sample(points);
  const scalingOn = (walls: PerWall): Pick<Density, 'scaling' | 'equationScaling'> => {
    const scaling = walls.map((present) => present && ('value' as const));
    return { scaling, equationScaling: scaling };
  };
  const densities: Density[] = [
    {
      ...scalingOn(ones),
      traces: potentials.map((potential) => ({ potential, value: ones, derivative: [] })),
      local: [{ density: VALUE, factor: (_, { count }) => constantValues(count, 1 / 2) }],
      data: (wall, points) => layout.walls[wall].condition!.data.sample(points),
    },
    {
      ...scalingOn(ones),
      traces: potentials.map((potential) => ({ potential, value: [], derivative: lengths })),
      local: jumpInSlope(1 / 2),
      data: (wall, points, workspace) => scaled(lengths[wall]!, slope(wall, points, workspace)),
    },
  ];
  if (bodies.length > 0)
    densities.push({ ...scalingOn(single), intermediate: true, traces: [], local: jumpInSlope(1) });
  const far = domain ? undefined : atInfinity(problem, [potentials[VALUE], potentials[JUMP]], lengths, lambda === 0);
  return {
    complex: layout.walls.some(({ condition }) => condition!.data.complex || condition!.slope!.complex),
    densities,
    constants: far?.constants ?? [],
    fields: [{ potentials, ...far?.field }],
    secondKind: true,
    ungraded: true,
    loads: fluxesOf(problem, slope),
  };
}

export const farkas: Formulation = {
  formulate(problem) {
    const { equation, dimension } = problem;
    if (!equation.fourthOrder)
      return { refused: `it is for equations of the fourth order, and ${equation.type} is not one` };
    const kernel = equation.kernel(dimension);
    if (isRefusal(kernel)) return kernel;
    check(problem);
    return clampedSystem(problem, kernel);
  },
};

// Stokes flow as a double layer on all closed walls. A double layer exerts no force or torque, so single layers complete
// it: one of the same density on a body with a given velocity (as Hebeker does), and a known
// one on a free body.
import {
  addScaled,
  type BoundarySystem,
  type Constant,
  constantValues,
  type Density,
  type Formulation,
  isRefusal,
  type Kernel,
  type LayerPotential,
  type PerWall,
  pointsFrom,
  type Problem,
  type Scaling,
  scaled,
  type WallFunction,
} from '@huygens/core';
import { familyOf } from '@huygens/core/internal';
import { complex } from '@huygens/numerics';
import { onWalls, piecewise, sideOf } from '../walls.ts';
import { AXES, bodiesOf, type Body, loadsOf, rigidMotions, spreadLoad } from './bodies.ts';
import { balanced, checkConditions, checkNetFlux, netForce, paradoxRemarks } from './checks.ts';
import { inertiaOf } from './inertia.ts';

/** The first components of the unknown density, and of the known one that carries the loads on free bodies. */
const SIGMA = 0;
const APPLIED = 2;
/** The steps of the sequence that spreads points most evenly over a square, from the plastic number. */
const STEPS = [0.7548776662466927, 0.5698402909980532];
const MOST_TRIALS = 256;

/** One component of each wall's velocity, less the background flows. */
function givenVelocity({ layout, incident }: Problem, axis: number): WallFunction {
  return (wall, points, workspace) =>
    incident.reduce((data, flow) => {
      const { re } = flow.sample(points, false, workspace).value;
      return addScaled(data, -1, { re: re.subarray(axis * points.count, (axis + 1) * points.count) });
    }, layout.walls[wall].condition!.components![axis].sample(points));
}

/** The domain's centroid or, if there is no fluid there, the first point of a fixed sequence where there is. */
function pressureDatum({ layout, domain }: Problem): readonly number[] {
  const loop = layout.loops.find(({ part }) => part === domain)!;
  const { origin, centroid } = inertiaOf(layout, loop);
  const { min, max } = loop.bounds;
  const spread = Array.from({ length: MOST_TRIALS }, (_, index) =>
    AXES.map((axis) => min[axis] + (max[axis] - min[axis]) * ((0.5 + (index + 1) * STEPS[axis]) % 1)),
  );
  const { edge } = layout.walls[loop.walls[0]];
  const { x, y } = edge.sample(Float64Array.of(STEPS[1]), 'start');
  const onWall = [edge.start[0] + x[0], edge.start[1] + y[0]];
  const centre = AXES.map((axis) => origin[axis] + centroid[axis]);
  // The pressure may be infinite at a corner.
  const isUsable = (at: readonly number[]): boolean =>
    layout.vertices.every((vertex) =>
      AXES.some((axis) => Math.abs(vertex.at[axis] - at[axis]) > 1e-3 * (max[axis] - min[axis])),
    ) && layout.locate(pointsFrom([at]))[0] === 0;
  return [centre, ...spread].find(isUsable) ?? onWall;
}

/** Inside a domain one density has no flow, and no flow has a net flux. One more unknown mends both. */
function fluxMultiplier({ layout }: Problem): Constant {
  const walls = layout.walls.flatMap((wall, index) => (sideOf(wall) < 0 ? [index] : []));
  const length = walls.reduce((sum, wall) => sum + layout.walls[wall].length, 0);
  const normal =
    (axis: number, factor: number): WallFunction =>
    (_, points) =>
      scaled(factor, { re: points.normal![axis] });
  return {
    walls,
    columns: AXES.map((axis) => ({ equation: SIGMA + axis, factor: normal(axis, 1) })),
    integrals: AXES.map((axis) => ({ density: SIGMA + axis, weight: normal(axis, -1 / length) })),
    data: complex(0),
  };
}

/** The velocity far away is whatever makes the forces on the fluid sum to zero, so that the flow is bounded. */
function distantVelocity({ equation }: Problem, bodies: readonly Body[], single: PerWall): Constant[] {
  const applied = netForce(bodies);
  return AXES.map((axis) => ({
    columns: [{ equation: SIGMA + axis, factor: (_, { count }) => constantValues(count, 1) }],
    integrals: [{ density: SIGMA + axis, weight: piecewise(single) }],
    data: complex(-applied[axis] / equation.conductivity.re),
  }));
}

function layeredSystem(problem: Problem, kernel: Kernel, bodies: readonly Body[]): BoundarySystem {
  const { layout, domain, equation } = problem;
  const { kernels } = familyOf(kernel);
  const bodyOn: (Body | undefined)[] = [];
  for (const body of bodies) for (const wall of body.walls) bodyOn[wall] = body;
  const double = onWalls(layout, (wall) => sideOf(wall) || undefined);
  const single = onWalls(layout, (_, wall) => {
    const body = bodyOn[wall];
    if (!body || body.free) return undefined;
    return body.closed ? (2 * Math.PI) / body.length : 1;
  });
  const loaded = onWalls(layout, (_, wall) => {
    const free = bodyOn[wall]?.free;
    return free && [...free.force, free.torque].some(Boolean) ? 1 : undefined;
  });
  const isLoaded = loaded.some(Boolean);
  const layers = [
    { density: SIGMA, single, double },
    ...(isLoaded ? [{ density: APPLIED, single: loaded, double: [] }] : []),
  ];
  const potentialsOf = (row: number): LayerPotential[] =>
    layers.flatMap((layer) =>
      AXES.map((column) => ({ ...layer, kernel: kernels[row][column], density: layer.density + column })),
    );

  const velocityOnWalls = { value: onWalls(layout, () => 1), derivative: [] };
  const velocity = AXES.map((axis) => givenVelocity(problem, axis));
  const unknown = AXES.map((axis): Density => ({
    scaling: double.map((layer) => (layer ? 'value' : 'flux')),
    equationScaling: layout.walls.map(() => 'value'),
    traces: potentialsOf(axis).map((potential) => ({ potential, ...velocityOnWalls })),
    local: [{ density: SIGMA + axis, factor: piecewise(double.map((layer) => layer && complex(0.5))) }],
    data: velocity[axis],
  }));
  const scaling = loaded.map((layer): Scaling | undefined => layer && 'flux');
  const known = AXES.map((axis): Density => ({
    intermediate: true,
    scaling,
    equationScaling: scaling,
    traces: [],
    local: [],
    data: (wall, points) =>
      loaded[wall]
        ? spreadLoad(bodyOn[wall]!, -1 / equation.conductivity.re, axis, points)
        : constantValues(points.count, 0),
  }));
  const motions = bodies.filter(({ free }) => free).flatMap((body, index) => rigidMotions(body, 3 * index));
  const system = {
    complex: false,
    densities: isLoaded ? [...unknown, ...known] : unknown,
    constants: motions,
    fields: [{ potentials: potentialsOf(0) }],
    secondKind: double.every(Boolean),
    loads: loadsOf(problem, bodies, layers),
  };
  if (domain) {
    return {
      ...system,
      constants: [...motions, fluxMultiplier(problem)],
      fields: [{ ...system.fields[0], datum: pressureDatum(problem) }],
      checkData: checkNetFlux(problem, velocity),
    };
  }
  if (!single.some(Boolean)) return system;
  return {
    ...system,
    constants: [...motions, ...distantVelocity(problem, bodies, single)],
    fields: [{ ...system.fields[0], constant: motions.length }],
    remarks: paradoxRemarks(problem),
  };
}

export const completedDoubleLayer: Formulation = {
  formulate(problem) {
    const { equation, dimension, domain } = problem;
    if (equation.type !== 'stokes') return { refused: `it is for stokes, and the equation is ${equation.type}` };
    const kernel = equation.kernel(dimension);
    if (isRefusal(kernel)) return kernel;
    checkConditions(problem);
    const bodies = bodiesOf(problem);
    if (domain || bodies.some(({ free }) => !free)) return layeredSystem(problem, kernel, bodies);
    const { bodies: evened, remarks } = balanced(problem, bodies);
    return { ...layeredSystem(problem, kernel, evened), remarks };
  },
};

// What Laplace's equation needs in the plane, where a single layer grows as a logarithm and constants are solutions.
import {
  type BoundarySystem,
  type Constant,
  constantValues,
  diameterOf,
  InputError,
  type Kernel,
  type PerWall,
  type Points,
  type Problem,
  type Representation,
  scaled,
  type Values,
  type Wall,
  type WallFunction,
  addScaled,
  deinterleave,
  pointsFrom,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { type Complex, complex, magnitude, plus, times, type Workspace } from '@huygens/numerics';
import { boundaryValue, SIGMA } from './indirect.ts';
import { isNeumann, onWalls, piecewise, scatteredData, sideOf, sidesOf } from './walls.ts';

type Pole = NonNullable<Representation['poles']>[number];

/** The charge of all point sources. */
function incidentCharge({ incident }: Problem): Complex {
  return incident.reduce((sum, { pole }) => plus(sum, pole?.charge ?? 0), complex(0));
}

/** The field of a unit charge, and its normal derivative if asked. */
function poleTrace(
  kernel: Kernel,
  at: readonly number[],
  points: Points,
  layer: 'value' | 'derivative',
  workspace: Workspace,
): Values {
  const { count } = points;
  const runs = runsOfMatrix({ rows: count, columns: 1, stride: 1 });
  return workspace.scoped((scratch) => {
    const out = scratch.float64(count);
    const sources = { ...pointsFrom([at]), charge: constantValues(1, 1) };
    kernel.fill(
      { targets: { ...points, [layer]: constantValues(count, 1) }, sources, runs, out, complex: false },
      scratch,
    );
    return deinterleave(out, false, count);
  });
}

/** A double layer carries no charge, so each body gets a point source whose charge is its mean density (Mikhlin). */
export function polesInBodies({ layout }: Problem, kernel: Kernel): Pole[] {
  return layout.loops
    .filter(({ closed, walls }) => closed && sideOf(layout.walls[walls[0]]) > 0)
    .map(({ walls, interiorPoint }) => {
      const length = walls.reduce((sum, wall) => sum + layout.walls[wall].length, 0);
      const weight: Complex[] = [];
      for (const wall of walls) weight[wall] = complex(1 / length);
      return { kernel, at: interiorPoint!, density: SIGMA, weight };
    });
}

/** How a harmonic function, given by its two traces, enters the equations of `indirectSystem`. */
function columnsOf(
  { layout }: Problem,
  system: BoundarySystem,
  value: WallFunction,
  derivative?: WallFunction,
): Constant['columns'] {
  const inCondition: WallFunction = (wall, points, workspace) => {
    const condition = layout.walls[wall].condition!;
    const fromValue = scaled(condition.value.constant ?? 0, value(wall, points, workspace));
    if (!derivative) return fromValue;
    return addScaled(fromValue, condition.derivative, derivative(wall, points, workspace));
  };
  return system.densities.map((_, equation) => ({ equation, factor: equation === SIGMA ? inCondition : value }));
}

/**
 * `data` is the flux along each wall's normal, and `sources` the charge of point sources that it leaves out.
 * In open space the bodies may also take up nothing, and leave the sources' field to grow as it does without them.
 */
export function checkCompatibility(
  problem: Problem,
  data = scatteredData(problem),
  sources = problem.domain ? complex(0) : incidentCharge(problem),
): NonNullable<BoundarySystem['checkData']> {
  const { layout, domain } = problem;
  return (integrate) => {
    // An open arc has the same du/dn on both faces, so nothing flows through it.
    const { absolute, error, ...walls } = integrate((wall, points, workspace) =>
      scaled(sideOf(sidesOf(layout)[wall]), data(wall, points, workspace)),
    );
    const sum = plus(walls.sum, times(-1, sources));
    const size = problem.incident.reduce((all, { pole }) => all + magnitude(pole?.charge ?? 0), 0);
    const slack = error + Math.max(problem.tolerance, 1e-13) * absolute + 1e-14 * size;
    if (magnitude(sum) <= slack || (!domain && magnitude(walls.sum) <= slack)) return;
    throw new InputError(
      `The Neumann data are not compatible: the net flux out of the region${
        problem.incident.length > 0 ? ', with that of the point sources,' : ''
      } integrates to ${(-sum.re).toPrecision(3)}, and must be zero for a ${domain ? '' : 'bounded '}solution to exist.`,
      {
        key: [...(domain ?? problem.bodies[0]).key, 'boundary'],
        mend: 'Correct the data so that the fluxes cancel, or give one wall a Dirichlet or Robin condition.',
      },
    );
  };
}

/**
 * Adds the constant at infinity, and asks for a bounded total field. With Neumann data alone the solution is fixed by
 * a zero mean on the domain's wall, or by decay at infinity.
 */
export function completeLaplace(problem: Problem, plain: BoundarySystem, poles: readonly Pole[] = []): BoundarySystem {
  const { layout, domain } = problem;
  const [potential] = plain.fields[0].potentials;
  const floating = layout.walls.every(({ condition }) => isNeumann(condition!));
  const onDomain = (wall: Wall): boolean => sideOf(wall) < 0;
  const domainLength = layout.walls.filter(onDomain).reduce((sum, { length }) => sum + length, 0);
  const domainMean: PerWall = onWalls(layout, (wall) => (onDomain(wall) ? 1 / domainLength : undefined));
  const system: BoundarySystem =
    floating && domain
      ? { ...plain, densities: [...plain.densities, boundaryValue(problem, potential, onDomain)] }
      : plain;

  const constants: Constant[] = poles.map(({ kernel, at, weight }, index) => ({
    columns: columnsOf(
      problem,
      system,
      (_, points, workspace) => poleTrace(kernel, at, points, 'value', workspace),
      (_, points, workspace) => poleTrace(kernel, at, points, 'derivative', workspace),
    ),
    integrals: [{ density: SIGMA, weight: piecewise(weight) }],
    constants: [{ constant: index, factor: complex(-1) }],
    data: complex(0),
  }));
  const field: Representation = { potentials: [potential], poles };
  if (floating && !domain) return { ...system, constants, fields: [field], checkData: checkCompatibility(problem) };

  // Inside a domain any gauge will do, but it must see the constant density, whose double layer is a constant too.
  const hasCharge = potential.single.some(Boolean);
  const gauge: Omit<Constant, 'columns'> =
    domain && !hasCharge
      ? { integrals: [{ density: SIGMA, weight: piecewise(domainMean) }], data: complex(0) }
      : {
          integrals: [{ density: SIGMA, weight: piecewise(potential.single) }],
          constants: poles.map((_, constant) => ({ constant, factor: complex(1) })),
          data: times(domain ? 0 : -1, incidentCharge(problem)),
        };
  const level = constants.length;
  constants.push({ ...gauge, columns: columnsOf(problem, system, (_, { count }) => constantValues(count, 1)) });
  const completed = { ...system, constants, fields: [{ ...field, constant: level }] };
  if (!floating) return completed;

  // A multiplier takes up what rounding leaves of the net flux, and its equation sets the mean.
  const spread = onWalls(layout, (wall) => (onDomain(wall) ? 1 / diameterOf(layout.bounds) : undefined));
  constants.push({
    columns: [{ equation: SIGMA, factor: piecewise(spread) }],
    integrals: [{ density: system.densities.length - 1, weight: piecewise(domainMean) }],
    data: complex(0),
  });
  const what = problem.incident.length > 0 ? 'scattered field' : 'solution';
  return {
    ...completed,
    checkData: checkCompatibility(problem),
    remarks: [
      `Neumann data fix the solution up to a constant: the ${what} is given with mean zero on the domain's wall.`,
    ],
  };
}

// The regularized direct combined field equations for sound-hard bodies: Anand, Ovall and Turc (2012), eqs. 14 and 15,
//   R1 (I/2 - K) u - iη R2 N u = R1 uinc + iη R2 ∂uinc/∂n,
// where u is the field on the walls, and R1 and R2 are powers of a coercive single layer R.
import {
  type BoundarySystem,
  describePart,
  diameterOf,
  type Formulation,
  isRefusal,
  type Kernel,
  type Problem,
  scaled,
  type WallFunction,
} from '@huygens/core';
import { complex, over, type Scalar, times } from '@huygens/numerics';
import { impenetrableKernel } from '../impenetrable.ts';
import { SystemBuilder, traces } from '../transmission/builder.ts';
import { atomOn, difference, type Expression, known, multiple, NOTHING, sum } from '../transmission/expression.ts';
import { incidentTraces, isNeumann, isZero, scatteredData, sideOf } from '../walls.ts';
import { type Options, type Parameters, parametersOf, type Powers } from './parameters.ts';

function objection({ layout, equation }: Problem, kernel: Kernel): string | undefined {
  if (kernel.wavenumber.re === 0) return `it is for waves, and this ${equation.type} equation has none`;
  if (!kernel.atWavenumber || kernel.dimension !== 2) return `it has no regularizer for the kernel ${kernel.name}`;
  if (layout.walls.length === 0) return 'it is for sound-hard bodies, and there are none';
  for (const wall of layout.walls) {
    const name = (): string => describePart(layout.loops[wall.loop].part);
    if (sideOf(wall) < 0) return 'it is for the outside of bodies, and the problem has a domain';
    if (sideOf(wall) === 0) return `it is for closed curves, and ${name()} is open`;
    if (!isNeumann(wall.condition!)) return `it is for Neumann conditions, and ${name()} has ${wall.condition!.type}`;
  }
  return undefined;
}

/** The normal derivative of the unknown field, unless it is zero. */
function neumannData(problem: Problem, { unknown }: Parameters): WallFunction | undefined {
  const { walls } = problem.layout;
  const incident = unknown === 'scattered' ? problem.incident : [];
  if (incident.length === 0 && walls.every(({ condition }) => isZero(condition!.data.constant))) return undefined;
  const data = scatteredData({ ...problem, incident });
  return (wall, points, workspace) => scaled(over(1, walls[wall].condition!.derivative), data(wall, points, workspace));
}

function regularizedSystem(problem: Problem, kernel: Kernel, parameters: Parameters): BoundarySystem {
  const walls = problem.layout.walls.map((_, wall) => wall);
  const builder = new SystemBuilder();
  const unknown = builder.unknown('value', walls);
  const u = unknown.itself;

  // Green's formula gives the scattered field, DL u - SL g, and its two limits give two equations (eq. 12).
  const data = neumannData(problem, parameters);
  const g = data ? builder.hold(known(walls, data), 'flux').itself : NOTHING;
  const scattered = builder.layers(kernel, { double: u, single: multiple(-1, g) });
  const onWalls = traces(scattered, walls);
  const incident = (part: 'value' | 'derivative'): Expression =>
    parameters.unknown === 'total' && problem.incident.length > 0
      ? known(walls, (_, points, workspace) => incidentTraces(problem, 0, points, workspace)[part])
      : NOTHING;
  const dirichlet = difference(multiple(1 / 2, u), sum([onWalls.value, incident('value')]));
  const neumann = difference(multiple(1 / 2, g), sum([onWalls.flux, incident('derivative')]));

  // R single + K0 double, where K0 and N0 have R's kernel, and S0d = S0 + (log d / 2π) ∫ (eq. 18).
  const tame = kernel.atWavenumber!(complex(0, parameters.regularizer === 'yukawa' ? parameters.K : 0));
  const regularized = (single: Expression, double?: Expression): Expression => {
    const { value } = traces(builder.layers(tame, { single, double }), walls);
    if (parameters.regularizer === 'yukawa') return value;
    const integrand = multiple(Math.log(parameters.d) / (2 * Math.PI), single);
    // With d = 1 there is nothing to add.
    if (integrand.size === 0) return value;
    return sum([value, atomOn(walls, builder.constant({ intermediate: true, integrand, data: complex(0) }))]);
  };
  // factor × R of terms that hold -N u. By Calderón's identity R N = R (N - N0) + K0² - I/4, free of poles.
  const calderon = (factor: Scalar, terms: Expression): Expression => {
    const own = traces(builder.layers(tame, { double: u }), walls);
    const w = builder.hold(sum([terms, own.flux]), 'flux').itself;
    const v = builder.hold(own.value, 'value').itself;
    return sum([regularized(multiple(factor, w), multiple(times(-1, factor), v)), multiple(times(1 / 4, factor), u)]);
  };

  const iEta = complex(0, parameters.eta);
  const residual = ([first, second]: Powers): Expression => {
    // This form is divided by η, a length, so that every form is free of units.
    if (first === 1) return calderon(complex(0, 1), sum([multiple(over(1, iEta), dirichlet), neumann]));
    if (second === 1) return sum([dirichlet, calderon(iEta, neumann)]);
    return sum([dirichlet, regularized(multiple(iEta, builder.hold(calderon(1, neumann), 'value').itself))]);
  };
  builder.equate(unknown, residual(parameters.powers));
  return { complex: true, ...builder.build(), fields: [{ potentials: scattered }], secondKind: true };
}

export function regularizedCombinedField(options: Options): Formulation {
  return {
    formulate(problem): ReturnType<Formulation['formulate']> {
      const kernel = impenetrableKernel(problem);
      if (isRefusal(kernel)) return kernel;
      const refused = objection(problem, kernel);
      if (refused) return { refused };
      const parameters = parametersOf(options, problem.layout, kernel.wavenumber);
      // R is coercive if d exceeds the capacity of the bodies, and a disc round them has a larger one than they have.
      const least = diameterOf(problem.layout.bounds) / 2;
      if (parameters.regularizer === 'laplace' && parameters.d <= least) {
        return { refused: `d must exceed ${least.toPrecision(3)}, the radius of a disc that holds all bodies` };
      }
      return { ...regularizedSystem(problem, kernel, parameters), settings: parameters };
    },
  };
}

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
import { incidentTraces, isNeumann, isZero, scatteredData, sideOf } from '../walls.ts';
import { type Options, type Parameters, parametersOf } from './parameters.ts';
import { Composition, derivativeOf, itself, known, sum, type Terms, UNKNOWN, valueOf } from './terms.ts';

const I = complex(0, 1);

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
  const { powers, eta } = parameters;
  const compose = new Composition(problem.layout);
  const tame = kernel.atWavenumber!(complex(0, parameters.regularizer === 'yukawa' ? parameters.K : 0));
  const u = UNKNOWN;

  // Green's formula gives the scattered field, DL u - SL g, and from its limits two equations (eq. 12).
  const data = neumannData(problem, parameters);
  const g = data && compose.store(known(data), 'flux');
  const scattered = [compose.double(kernel, u), ...(g === undefined ? [] : [compose.single(kernel, g, -1)])];
  const incident = (part: 'value' | 'derivative'): Terms =>
    parameters.unknown === 'total' && problem.incident.length > 0
      ? known((_, points, workspace) => incidentTraces(problem, 0, points, workspace)[part])
      : [];
  const dirichlet = sum([1 / 2, itself(u)], [-1, valueOf(...scattered)], [-1, incident('value')]);
  const neumann = sum(
    [1 / 2, g === undefined ? [] : itself(g)],
    [-1, derivativeOf(...scattered)],
    [-1, incident('derivative')],
  );

  // R w, where S0d = S0 + (log d / 2π) ∫ (eq. 18).
  const regularized = (w: number, factor: Scalar): Terms => [
    ...valueOf(compose.single(tame, w, factor)),
    ...(parameters.regularizer === 'laplace'
      ? compose.integral(w, times(factor, Math.log(parameters.d) / (2 * Math.PI)))
      : []),
  ];
  // factor × R of terms that hold -N u. With R's own N0 and K0, R N = R (N - N0) + K0² - I/4 (Calderón's identity).
  const calderon = (terms: Terms, factor: Scalar): Terms => {
    const own = compose.double(tame, u);
    const w = compose.store([...terms, ...derivativeOf(own)], 'flux');
    const v = compose.store(valueOf(own), 'value');
    return [
      ...regularized(w, factor),
      ...valueOf(compose.double(tame, v, times(-1, factor))),
      ...sum([times(1 / 4, factor), itself(u)]),
    ];
  };

  const iEta = times(I, eta);
  const residual = (): Terms => {
    // This form is divided by η, a length, so that every form is free of units.
    if (powers[0] === 1) return calderon(sum([over(1, iEta), dirichlet], [1, neumann]), I);
    if (powers[1] === 1) return [...dirichlet, ...calderon(neumann, iEta)];
    return [...dirichlet, ...regularized(compose.store(calderon(neumann, 1), 'value'), iEta)];
  };
  return { complex: true, ...compose.vanishing(residual()), fields: [{ potentials: scattered }], secondKind: true };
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

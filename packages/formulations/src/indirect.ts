// Indirect equations: the field is a layer potential of one density, and each wall's condition is imposed on its limit.
import {
  type BoundarySystem,
  type Density,
  type Kernel,
  type LayerPotential,
  type PerWall,
  type Problem,
  type Scaling,
  type Wall,
  zeroValues,
} from '@huygens/core';
import { type Complex, plus, times } from '@huygens/numerics';
import { hasComplexData, isDirichlet, isZero, onWalls, piecewise, scatteredData, sideOf } from './walls.ts';

/** The index of the density σ. */
export const SIGMA = 0;

export interface Layers {
  readonly single: PerWall;
  readonly double: PerWall;
}

function nonzero(number: Complex | undefined): Complex | undefined {
  return isZero(number) ? undefined : number;
}

/** The limit of a potential from the region, as an intermediate density on the chosen walls: S + D ± I/2. */
export function boundaryValue(
  { layout }: Problem,
  potential: LayerPotential,
  chosen: (wall: Wall) => boolean,
): Density {
  const scaling = layout.walls.map((wall): Scaling | undefined => (chosen(wall) ? 'value' : undefined));
  const jump = onWalls(layout, (wall, index) => times(sideOf(wall) / 2, potential.double[index] ?? 0));
  return {
    intermediate: true,
    scaling,
    equationScaling: scaling,
    traces: [{ potential, value: onWalls(layout, (wall) => (chosen(wall) ? 1 : undefined)), derivative: [] }],
    local: [{ density: potential.density, factor: piecewise(jump) }],
  };
}

function varies({ condition }: Wall): boolean {
  return condition!.value.constant === undefined;
}

/** For u = (S single + D double) σ and the condition a u + b du/dn = g: a (u ± double σ/2) + b (du/dn ∓ single σ/2) = g. */
export function indirectSystem(problem: Problem, kernel: Kernel, { single, double }: Layers): BoundarySystem {
  const { layout } = problem;
  const { walls } = layout;
  const potential: LayerPotential = { kernel, density: SIGMA, single, double };
  const value = onWalls(layout, ({ condition }) => nonzero(condition!.value.constant));
  const derivative = onWalls(layout, ({ condition }) => nonzero(condition!.derivative));
  const jump = onWalls(layout, (wall, index) => {
    const fromDouble = times(value[index] ?? 0, double[index] ?? 0);
    const fromSingle = times(derivative[index] ?? 0, single[index] ?? 0);
    return times(sideOf(wall) / 2, plus(fromDouble, times(-1, fromSingle)));
  });

  // A factor a(x) that varies along a wall multiplies the boundary value, which is then a density of its own.
  const intermediates = walls.some(varies) ? [boundaryValue(problem, potential, varies)] : [];
  const varying: Density['local'] = intermediates.map(() => ({
    density: SIGMA + 1,
    factor: (wall, points) =>
      varies(walls[wall]) ? walls[wall].condition!.value.sample(points) : zeroValues(points.count, false),
  }));
  const sigma: Density = {
    scaling: walls.map((_, index) => (double[index] ? 'value' : 'flux')),
    equationScaling: walls.map(({ condition }) => (isDirichlet(condition!) ? 'value' : 'flux')),
    traces: [{ potential, value, derivative }],
    local: [{ density: SIGMA, factor: piecewise(jump) }, ...varying],
    data: scatteredData(problem),
  };
  return {
    complex:
      kernel.complex || hasComplexData(problem) || single.some((factor) => factor !== undefined && factor.im !== 0),
    densities: [sigma, ...intermediates],
    constants: [],
    fields: [{ potentials: [potential] }],
    secondKind: walls.every(
      (wall, index) => sideOf(wall) !== 0 && isDirichlet(wall.condition!) === Boolean(double[index]),
    ),
  };
}

import {
  addScaled,
  along,
  type Condition,
  constantValues,
  diameterOf,
  type Kernel,
  type Layout,
  type PerWall,
  type Points,
  type Problem,
  scaled,
  type Side,
  type Values,
  type Wall,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { fluxOf, tensorIn } from '@huygens/core/internal';
import { complex, type Scalar, type Workspace } from '@huygens/numerics';

/** The walls in the plane, or the faces in space. */
export function sidesOf({ walls, faces }: Layout): readonly Side[] {
  return faces ?? walls;
}

/** A number on the walls where `pick` gives one. */
export function onWalls({ walls }: Layout, pick: (wall: Wall, index: number) => Scalar | undefined): PerWall {
  return walls.map((wall, index) => {
    const number = pick(wall, index);
    return number === undefined ? undefined : complex(number);
  });
}

/** The function that is constant on each wall, and zero where no number is given. */
export function piecewise(numbers: PerWall): WallFunction {
  return (wall, { count }) => constantValues(count, numbers[wall] ?? 0);
}

export function isZero(number: Scalar | undefined): boolean {
  return number !== undefined && complex(number).re === 0 && complex(number).im === 0;
}

export function isDirichlet({ derivative }: Condition): boolean {
  return isZero(derivative);
}

export function isNeumann({ value }: Condition): boolean {
  return isZero(value.constant);
}

/** 1 if the field lies on the side that the normal points to, -1 if it lies behind, and 0 for an open arc. */
export function sideOf({ inside, outside }: Side): number {
  return Number(outside !== undefined) - Number(inside !== undefined);
}

/** Half the diameter of the wall's shape. */
export function radiusOf({ loops }: Layout, wall: Wall): number {
  return diameterOf(loops[wall.loop].bounds) / 2;
}

export function isLaplace({ wavenumber }: Kernel): boolean {
  return isZero(wavenumber);
}

/** The sum of the incident fields of one region at points of a wall, with its normal derivative. */
export function incidentTraces(
  { incident, layout }: Problem,
  region: number,
  points: Points,
  workspace: Workspace,
): { value: Values; derivative: Values } {
  let value = zeroValues(points.count, false);
  let derivative = value;
  for (const field of incident) {
    if (field.region !== region) continue;
    const samples = field.sample(points, true, workspace);
    value = addScaled(value, 1, samples.value);
    derivative = addScaled(derivative, 1, along(points.normal!, fluxOf(tensorIn(layout, region), samples.gradient!)));
  }
  return { value, derivative };
}

/** The right-hand side of each wall's condition for the field less the incident fields. */
export function scatteredData(problem: Problem): WallFunction {
  return (index, points, workspace) => {
    const { condition, inside, outside } = sidesOf(problem.layout)[index];
    const { value, derivative, data } = condition!;
    if (problem.incident.length === 0) return data.sample(points);
    const incident = incidentTraces(problem, outside ?? inside!, points, workspace);
    const imposed = addScaled(scaled(derivative, incident.derivative), value.sample(points), incident.value);
    return addScaled(data.sample(points), -1, imposed);
  };
}

/** Whether the conditions or the incident fields make the solution complex. */
export function hasComplexData({ layout, incident }: Problem): boolean {
  const complexCondition = ({ condition }: Side): boolean =>
    condition !== undefined && (condition.value.complex || condition.data.complex || condition.derivative.im !== 0);
  return incident.some((field) => field.complex) || sidesOf(layout).some(complexCondition);
}

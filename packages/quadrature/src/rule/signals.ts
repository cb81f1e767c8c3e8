import { diameterOf, type QuadratureRequest, scaled, type Values } from '@huygens/core';
import type { CurveNodes } from './nodes.ts';

/** A function along a wall that a rule must resolve. Signals of one `kind` are measured against the largest of them. */
export interface Signal {
  readonly values: Values;
  readonly kind: string;
}

/** The slope and the normal, at points from `pointsOnWall`. */
export function geometrySignals({ normal, weight }: CurveNodes): { slope: Values; direction: Values } {
  const direction = { re: normal[0], im: normal[1] };
  return { slope: scaled({ re: weight }, direction), direction };
}

/** The system's right-hand sides and coefficients on one wall. */
export function dataSignals(
  { system, layout, workspace }: QuadratureRequest,
  wall: number,
  points: CurveNodes,
): Signal[] {
  return system.densities.flatMap(({ equationScaling, data, local }, equation): Signal[] => {
    if (!equationScaling[wall]) return [];
    const unit = equationScaling[wall] === 'flux' ? diameterOf(layout.bounds) : 1;
    const factors = local.map(({ factor }, term) => ({
      values: factor(wall, points, workspace),
      kind: `factor ${equation} ${term}`,
    }));
    return data ? [{ values: scaled(unit, data(wall, points, workspace)), kind: 'data' }, ...factors] : factors;
  });
}

/** A density resolved to this relative error usually gives a field within the tolerance. The estimate has the last word. */
export function densityTarget(tolerance: number): number {
  return Math.max(tolerance ** 0.75, 1e-12);
}

/** A feature of the data that the nodes might miss altogether must be below this, relative to the largest data. */
export function featureTarget(tolerance: number): number {
  return Math.max(tolerance / 4, 1e-11);
}

/** An option that is one number for all walls or a list of one for each; or why it is neither. */
export function spreadOverWalls(name: string, option: number | readonly number[], walls: number): number[] | string {
  if (typeof option === 'number') return new Array<number>(walls).fill(option);
  return option.length === walls ? [...option] : `its list of ${name} has ${option.length} entries for ${walls} walls`;
}

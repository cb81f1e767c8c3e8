// What a series in space keeps, and whether it suits the next problem.
import type { SurfaceRule } from '@huygens/core';
import type { SurfaceMethod } from '../surfaces/choice.ts';
import { Vectors } from '../surfaces/operator.ts';
import type { Rung, Shelf } from './shelf.ts';

/** Nodes that find the mean square of the data this well see all their features, and refinement takes over from there. */
const SEEN = 0.05;

export interface SurfaceStep extends Rung<SurfaceRule> {
  readonly method: SurfaceMethod;
}

export type SurfaceShelf = Shelf<SurfaceStep>;

/** The kept stages, if they can solve a problem for which this method has been chosen. */
export function matchOnSurfaces({ pair, context }: SurfaceShelf, method: SurfaceMethod): SurfaceShelf['pair'] {
  if (!pair) return undefined;
  const [{ method: own, resolution }] = pair;
  const { system, rule } = method;
  const isSame =
    own.formulation.type === method.formulation.type &&
    own.quadrature.type === method.quadrature.type &&
    own.aim <= method.aim &&
    own.system.complex === system.complex &&
    own.system.hypersingular === system.hypersingular;
  if (!isSame) return undefined;
  const [kept, wanted] = [resolution, rule].map(({ nodes }) =>
    new Vectors(system, nodes).data(context.workspace).reduce((sum, value) => sum + value * value, 0),
  );
  return Math.abs(kept - wanted) <= SEEN * wanted ? pair : undefined;
}

import type { BoundarySystem, QuadratureRequest, Refusal } from '@huygens/core';
import { densityTarget, spreadOverWalls } from '../rule/signals.ts';
import { wavenumbersOn } from '../rule/trace.ts';
import { cornersOf } from './arms.ts';
import { equalSpans, firstSpans } from './first-spans.ts';
import type { PanelStyle } from './panel-set.ts';
import type { PanelState } from './resolution.ts';
import { MOST_PANELS, subdivide } from './subdivide.ts';
import { thinOut } from './thin-out.ts';

/** Panels, and the levels of their corners, never beat a solve that is quicker than this. */
const WORTHWHILE_SECONDS = { smooth: 0.04, corners: 0.12 };

export interface PanelOptions {
  readonly order?: number;
  readonly panels?: number | readonly number[];
}

/** High orders pay at tight tolerances, and when the walls are many wavelengths long. */
function automaticOrder({ tolerance, layout, system }: QuadratureRequest): number {
  const phase = layout.walls.reduce((sum, { length }, wall) => sum + length * wavenumbersOn(system, wall).size, 0);
  if (tolerance < 1e-8 || phase > 50 * layout.walls.length) return 16;
  return tolerance < 1e-4 ? 12 : 8;
}

/** A system that is written for a periodic parameter is several times slower on panels than forecast. Splines need them all the same. */
export function isDoubtful({ system, layout }: QuadratureRequest): boolean {
  return system.spans !== undefined && !layout.walls.some(({ edge }) => edge.breaks?.length);
}

type FirstState = { order: number; panels: number; state?: PanelState } | Refusal;

/** The quadratures that are weighed for one system share their first panels. */
const lastMade = new WeakMap<BoundarySystem, { key: string; first: FirstState }>();

/** The first panels: the user's, or those that resolve geometry and data. With too many, `state` is left out. */
export function firstState(request: QuadratureRequest, options: PanelOptions): FirstState {
  const least = WORTHWHILE_SECONDS[cornersOf(request.layout).length > 0 ? 'corners' : 'smooth'];
  if ((request.rivalSeconds ?? Infinity) < least) return { refused: 'another rule is already quick' };
  const key = JSON.stringify([request.tolerance, request.poles, options.order, options.panels]);
  let last = lastMade.get(request.system);
  if (last?.key !== key) lastMade.set(request.system, (last = { key, first: makeFirstState(request, options) }));
  return last.first;
}

function makeFirstState(request: QuadratureRequest, options: PanelOptions): FirstState {
  const { layout, tolerance } = request;
  const { order = automaticOrder(request) } = options;
  const target = densityTarget(tolerance);
  let spans;
  if (options.panels === undefined) {
    spans = subdivide(request, firstSpans(layout), { order, target, withData: true });
    if (typeof spans !== 'number') spans = thinOut(request, spans, order);
  } else {
    const counts = spreadOverWalls('panels', options.panels, layout.walls.length);
    if (typeof counts === 'string') return { refused: counts };
    if (cornersOf(layout).some(({ ends }) => ends.some(({ wall }) => counts[wall] < 4))) {
      return { refused: 'a wall that ends at a corner needs at least 4 panels' };
    }
    const total = counts.reduce((sum, count) => sum + count, 0);
    spans = total > MOST_PANELS ? total : equalSpans(counts);
  }
  return typeof spans === 'number'
    ? { order, panels: spans }
    : { order, panels: spans.length, state: { spans, order, target, round: 0 } };
}

/** At a free edge a flux goes as 1/√d, and the jump of the field as √d. */
export function edgeExponents({ layout, system }: QuadratureRequest): NonNullable<PanelStyle['edgeExponent']> {
  return (wall) => {
    if (layout.loops[layout.walls[wall].loop].closed) return undefined;
    return system.densities.find(({ scaling }) => scaling[wall])?.scaling[wall] === 'flux' ? -0.5 : 0.5;
  };
}

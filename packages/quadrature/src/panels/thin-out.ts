// Where walls crowd, a long panel is near to many nodes of other strands, and each such pair is integrated and stored.
import { diameterOf, gatherPoints, type Layout, type QuadratureRequest } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { findNearPairs, nearReach } from '../near/near-pairs.ts';
import { divideSpans } from './arms.ts';
import { PanelSet } from './panel-set.ts';
import type { Span } from './span.ts';

/** The walls' length over their diameter, below which they cannot crowd enough to matter. */
const LEAST_CROWDING = 8;
/** Near targets for each node of a panel: a lone curve has two, and a narrow gap four. */
const ACCEPTED = 6;
/** What a node costs a solve, in near pairs. */
const NODE_COST = 6;
/** The first panels may have millions of near targets, so one node in this many is counted for all. */
const SAMPLING = 5;

function isCrowded({ walls, bounds }: Layout): boolean {
  return walls.reduce((sum, { length }) => sum + length, 0) > LEAST_CROWDING * diameterOf(bounds);
}

/** Divides the panels that have many near targets, for as long as that lowers the work. */
export function thinOut({ layout, tolerance }: QuadratureRequest, first: Span[], order: number): Span[] {
  if (!isCrowded(layout)) return first;
  let best = { spans: first, work: Infinity };
  for (let spans = first; ;) {
    const set = new PanelSet(layout, spans, { order });
    const sample = range(Math.floor(set.nodes.count / SAMPLING)).map((node) => SAMPLING * node);
    const { panel } = findNearPairs(set, gatherPoints(set.nodes, sample), nearReach(order, tolerance));
    const work = SAMPLING * panel.length + NODE_COST * set.nodes.count;
    if (work > 0.95 * best.work) return best.spans;
    best = { spans, work };
    const targets = new Int32Array(spans.length);
    for (const index of panel) targets[index] += SAMPLING;
    // Near targets fill an area, so they fall with the square of a panel's length.
    const parts = Array.from(targets, (count) => Math.min(4, Math.ceil(Math.sqrt(count / (ACCEPTED * order)))));
    if (!parts.some((count) => count > 1)) return spans;
    spans = divideSpans(layout, spans, parts);
  }
}

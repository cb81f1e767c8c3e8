// The refinement conditions of Rachh, Klöckner and O'Neil (J. Comput. Phys. 345, 2017). Their last one, that sources
// resolve the coefficients of nearby centres, is met pair by pair in coefficients.ts and divides no panel.
import type { Layout } from '@huygens/core';
import { armsOf, divideSpans } from '../panels/arms.ts';
import { NONE, PanelSet, type PanelStyle } from '../panels/panel-set.ts';
import type { Span } from '../panels/span.ts';
import { MOST_PANELS } from '../panels/subdivide.ts';
import { roomAtNodes } from './room.ts';

/** A disturbed disc shrinks, up to this factor; beyond it, the panel does, or rounding in the coefficients would grow. */
const MOST_SQUEEZE = 128;
/** Neighbours differ in length by a factor 2, and by what the speed of the parameter adds to it. */
const MOST_RATIO = 3;
/** Walls that are still too close after this many halvings touch, to rounding. */
const MOST_PASSES = 50;

/** Whether each panel breaks a condition. */
export function offenders(set: PanelSet): Uint8Array {
  const { layout, panels, order, next, previous } = set;
  const spans = panels.map(({ span }) => span);
  // A corner's levels do not see the other panels, so nothing may disturb the discs of its arms.
  const squeeze = new Float64Array(panels.length).fill(MOST_SQUEEZE);
  for (const { inner, second } of armsOf(layout, spans).flatMap(({ arms }) => arms))
    squeeze[inner] = squeeze[second] = 1;
  const found = Uint8Array.from(panels, ({ length }, panel) =>
    Number(
      [next[panel], previous[panel]].some((other) => other !== NONE && length > MOST_RATIO * panels[other].length),
    ),
  );
  for (const { wanted, free } of roomAtNodes(set)) {
    for (let node = 0; node < free.length; node++) {
      const panel = Math.floor(node / order);
      if (squeeze[panel] * free[node] < wanted[node]) found[panel] = 1;
    }
  }
  return found;
}

/** Halves spans until they meet the conditions. */
export function admitted(layout: Layout, first: readonly Span[], style: PanelStyle): readonly Span[] {
  let spans = first;
  for (let pass = 0; pass < MOST_PASSES && spans.length <= MOST_PANELS / 2; pass++) {
    const found = offenders(new PanelSet(layout, spans, style));
    if (!found.includes(1)) break;
    spans = divideSpans(
      layout,
      spans,
      Array.from(found, (offends) => 1 + offends),
    );
  }
  return spans;
}

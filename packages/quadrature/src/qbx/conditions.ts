// The refinement conditions (Fikl, 2017, section 2). A disc that holds a source, or lies beside a much shorter panel,
// first shrinks; its panel is halved only where that will not do. The last condition, that sources resolve the
// coefficients of nearby centres, is met by adaptive integration and divides no panel.
import type { Layout } from '@huygens/core';
import { armsOf, divideSpans } from '../panels/arms.ts';
import { PanelSet, type PanelStyle } from '../panels/panel-set.ts';
import type { Span } from '../panels/span.ts';
import { MOST_PANELS } from '../panels/subdivide.ts';
import { roomAtNodes } from './room.ts';

/** A disturbed disc shrinks, up to this factor; beyond it, the panel does, or rounding in the coefficients would grow. */
const MOST_SQUEEZE = 128;
/** Walls that are still too close after this many halvings touch, to rounding. */
const MOST_PASSES = 50;

/** Halves spans until they meet the conditions. It remembers the spans that it has measured, from round to round. */
export class Conditions {
  /** By how much other panels shrink the most disturbed disc of a span. */
  private readonly squeezes = new WeakMap<Span, number>();

  constructor(
    private readonly layout: Layout,
    private readonly edgeExponent: PanelStyle['edgeExponent'],
  ) {}

  admit(first: readonly Span[], order: number): readonly Span[] {
    const { layout, edgeExponent } = this;
    let spans = first;
    for (let pass = 0; pass < MOST_PASSES && spans.length <= MOST_PANELS / 2; pass++) {
      const parts = this.parts(new PanelSet(layout, spans, { order, edgeExponent }), spans);
      if (!parts.includes(2)) break;
      spans = divideSpans(layout, spans, parts);
    }
    return spans;
  }

  private parts(set: PanelSet, spans: readonly Span[]): number[] {
    this.measure(set, spans);
    // A corner's levels do not see the other panels, so nothing may disturb the discs of its arms.
    const onArms = new Set(
      armsOf(this.layout, spans).flatMap(({ arms }) => arms.flatMap(({ inner, second }) => [inner, second])),
    );
    return spans.map((span, panel) => (this.squeezes.get(span)! > (onArms.has(panel) ? 1 : MOST_SQUEEZE) ? 2 : 1));
  }

  private measure(set: PanelSet, spans: readonly Span[]): void {
    const { squeezes } = this;
    const { order } = set;
    const fresh = spans.flatMap((span, panel) => (squeezes.has(span) ? [] : [panel]));
    if (fresh.length === 0) return;
    const rooms = roomAtNodes(
      set,
      new Int32Array(fresh.length * order).map((_, at) => fresh[Math.floor(at / order)] * order + (at % order)),
    );
    fresh.forEach((panel, index) => {
      let most = 1;
      for (const { wanted, free } of rooms)
        for (let at = index * order; at < (index + 1) * order; at++) most = Math.max(most, wanted[at] / free[at]);
      squeezes.set(spans[panel], most);
    });
  }
}

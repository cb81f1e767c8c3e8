import { type Layout, pointsFrom, type QuadratureRequest } from '@huygens/core';
import { Foot } from '../near/foot.ts';
import { findNearPairs } from '../near/near-pairs.ts';
import { armsOf, divideSpans } from './arms.ts';
import { Judge, type Standard } from './judge.ts';
import { PanelSet } from './panel-set.ts';
import { type Span, spanFrom, touchesEnd, widthOfSpan } from './span.ts';

/** More would not fit in memory. */
export const MOST_PANELS = 1_000_000;
/** A panel is at most this many times as wide as it is far from a corner or an edge. */
const GRADING = 1.6;
/** How many halvings toward a corner the data are checked on. They may be singular at the corner itself. */
const HALVINGS = 12;
/** Other panels keep this many lengths of its innermost panels away from a corner. */
const CLEARANCE = 1.7;

function isTooWide({ walls }: Layout, span: Span): boolean {
  if (walls[span.wall].periodic) return false;
  const near = Math.min(span.a, span.b, 1 - Math.max(span.a, span.b));
  return near === 0 ? widthOfSpan(span) > 0.26 : widthOfSpan(span) > GRADING * near;
}

function halvings(span: Span): Span[] {
  const from = touchesEnd(span, 'start') ? 'start' : 'end';
  const width = widthOfSpan(span);
  return Array.from({ length: HALVINGS }, (_, level) =>
    spanFrom(span.wall, from, width / 2 ** (level + 1), width / 2 ** level),
  );
}

/** The innermost spans of corners that another panel comes too near to, for the field there to be smooth. */
function crowdedArms(layout: Layout, spans: readonly Span[], order: number): number[] {
  const corners = armsOf(layout, spans);
  if (corners.length === 0) return [];
  const set = new PanelSet(layout, spans, { order });
  const apexes = pointsFrom(corners.map(({ vertex }) => vertex.at));
  const reach = corners.map(({ arms }) => CLEARANCE * Math.min(...arms.map(({ inner }) => set.panels[inner].length)));
  const pairs = findNearPairs(set, { ...apexes, radius: Float64Array.from(reach) }, 1);
  const foot = new Foot();
  const crowded: number[] = [];
  pairs.panel.forEach((panel, pair) => {
    const corner = pairs.target[pair];
    const { arms } = corners[corner];
    if (arms.some(({ inner, second }) => panel === inner || panel === second)) return;
    if (foot.find(set.panels[panel], apexes, corner).distance < reach[corner]) crowded.push(arms[0].inner);
  });
  return crowded;
}

/** Divides spans until they meet the standard. If that would take too many, it returns about how many. */
export function subdivide(request: QuadratureRequest, first: readonly Span[], standard: Standard): Span[] | number {
  const { layout } = request;
  const judge = new Judge(request, standard);
  const verdicts = new Map<Span, number>();
  for (let spans = [...first]; ;) {
    const innermost = new Set(armsOf(layout, spans).flatMap(({ arms }) => arms.map(({ inner }) => spans[inner])));
    const pending = spans.filter((span) => !verdicts.has(span));
    const [atCorners, others] = [
      pending.filter((span) => innermost.has(span)),
      pending.filter((span) => !innermost.has(span)),
    ];
    judge
      .parts(others)
      .forEach((parts, index) =>
        verdicts.set(others[index], Math.max(parts, isTooWide(layout, others[index]) ? 2 : 1)),
      );
    const toward = standard.withData ? judge.parts(atCorners.flatMap(halvings)) : [];
    judge.parts(atCorners, false).forEach((parts, index) => {
      verdicts.set(atCorners[index], Math.max(parts, ...toward.slice(index * HALVINGS, (index + 1) * HALVINGS)));
    });

    const parts: number[] = spans.map((span) => verdicts.get(span)!);
    if (!parts.some((count) => count > 1)) {
      const crowded = crowdedArms(layout, spans, standard.order);
      if (crowded.length === 0) return spans;
      for (const inner of crowded) parts[inner] = 2;
    }
    const total = parts.reduce((sum, count) => sum + count, 0);
    if (total > MOST_PANELS) return total;
    spans = divideSpans(layout, spans, parts);
  }
}

import type { EdgeEnd, Layout, Wall } from '@huygens/core';
import { cornersOf } from './arms.ts';
import { divide, type Span, spanFrom } from './span.ts';

/** An arm's two panels take at most half of its wall. */
const WIDEST = 0.25;
/** An arm this near to the widest is widened to it, so that no sliver is left between two corners. */
const SNAP = 0.88;

function speedAt({ edge }: Wall, end: EdgeEnd): number {
  const { dx, dy } = edge.sample(Float64Array.of(0), end);
  return Math.hypot(dx[0], dy[0]);
}

function widestAt({ edge: { breaks = [] } }: Wall, end: EdgeEnd): number {
  if (breaks.length === 0) return WIDEST;
  return Math.min(WIDEST, (end === 'start' ? breaks[0] : 1 - breaks[breaks.length - 1]) / 2);
}

/** The width of the innermost panel at each wall end that meets a corner: about equal in length round each. */
function armWidths(layout: Layout): Record<EdgeEnd, (number | undefined)[]> {
  const widths: Record<EdgeEnd, number[]> = { start: [], end: [] };
  for (const { ends } of cornersOf(layout)) {
    const arms = ends.map(({ wall, end }) => ({
      wall,
      end,
      speed: speedAt(layout.walls[wall], end),
      widest: widestAt(layout.walls[wall], end),
    }));
    const length = Math.min(...arms.map(({ speed, widest }) => speed * widest));
    for (const { wall, end, speed, widest } of arms)
      widths[end][wall] = length / speed > SNAP * widest ? widest : length / speed;
  }
  return widths;
}

function spansOfWall(wall: number, { edge }: Wall, start: number | undefined, end: number | undefined): Span[] {
  const [low, high] = [2 * (start ?? 0), 1 - 2 * (end ?? 0)];
  const inside = (edge.breaks ?? (start === undefined && end === undefined ? [0.25, 0.5, 0.75] : [])).filter(
    (t) => t > low + 1e-12 && t < high - 1e-12,
  );
  const cuts = [low, ...inside];
  const middle = cuts.slice(1).map((t, index) => spanFrom(wall, 'start', cuts[index], t));
  const last = cuts[cuts.length - 1];
  if (last < 0.5) middle.push(spanFrom(wall, 'start', last, Math.min(high, 0.5)));
  if (high > Math.max(last, 0.5)) middle.push(spanFrom(wall, 'end', 2 * (end ?? 0), 1 - Math.max(last, 0.5)));
  const head = start === undefined ? [] : divide(spanFrom(wall, 'start', 0, 2 * start), 2);
  const tail = end === undefined ? [] : divide(spanFrom(wall, 'end', 0, 2 * end), 2);
  return [...head, ...middle, ...tail];
}

/** The coarsest spans that respect the walls' breaks and give every corner its arms. */
export function firstSpans(layout: Layout): Span[] {
  const widths = armWidths(layout);
  return layout.walls.flatMap((wall, index) => spansOfWall(index, wall, widths.start[index], widths.end[index]));
}

export function equalSpans(counts: readonly number[]): Span[] {
  return counts.flatMap((count, wall) =>
    Array.from({ length: count }, (_, index) =>
      2 * index >= count
        ? spanFrom(wall, 'end', (count - index - 1) / count, (count - index) / count)
        : spanFrom(wall, 'start', index / count, (index + 1) / count),
    ),
  );
}

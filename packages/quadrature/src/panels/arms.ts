// The panels at a corner. Each arm has an innermost panel and a second one of the same width, and keeps them so.
import type { EdgeEnd, Layout, Vertex } from '@huygens/core';
import { divide, type Span, touchesEnd } from './span.ts';

export interface Arm {
  readonly wall: number;
  readonly end: EdgeEnd;
  /** Indices of spans. */
  readonly inner: number;
  readonly second: number;
}

export interface ArmedVertex {
  readonly vertex: Vertex;
  readonly arms: readonly Arm[];
}

/** Corners and junctions; not free edges. */
export function cornersOf({ vertices }: Layout): Vertex[] {
  return vertices.filter(({ ends }) => ends.length > 1);
}

export function armsOf(layout: Layout, spans: readonly Span[]): ArmedVertex[] {
  const at = { start: new Int32Array(layout.walls.length), end: new Int32Array(layout.walls.length) };
  spans.forEach((span, index) => {
    if (touchesEnd(span, 'start')) at.start[span.wall] = index;
    if (touchesEnd(span, 'end')) at.end[span.wall] = index;
  });
  return cornersOf(layout).map((vertex) => ({
    vertex,
    arms: vertex.ends
      .map(({ wall, end }) => ({ wall, end, inner: at[end][wall], second: at[end][wall] + (end === 'start' ? 1 : -1) }))
      .sort((left, right) => left.end.localeCompare(right.end)),
  }));
}

/** Divides each span into its number of parts. If either panel of an arm is divided, the whole corner is halved. */
export function divideSpans(layout: Layout, spans: readonly Span[], parts: readonly number[]): Span[] {
  const agreed = [...parts];
  for (const { arms } of armsOf(layout, spans)) {
    if (!arms.some(({ inner, second }) => parts[inner] > 1 || parts[second] > 1)) continue;
    for (const { inner } of arms) agreed[inner] = 2;
  }
  return spans.flatMap((span, index) => (agreed[index] > 1 ? divide(span, agreed[index]) : span));
}

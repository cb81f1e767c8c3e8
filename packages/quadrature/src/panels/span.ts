import type { EdgeEnd } from '@huygens/core';

/**
 * An interval of a wall's parameter, measured from the nearer end so that it can be tiny there.
 * `a` and `b` are its ends in the wall's direction: from the wall's end, a > b.
 */
export interface Span {
  readonly wall: number;
  readonly from: EdgeEnd;
  readonly a: number;
  readonly b: number;
}

/** The span between two distances from one end. */
export function spanFrom(wall: number, from: EdgeEnd, near: number, far: number): Span {
  if (from === 'end') return { wall, from, a: far, b: near };
  return near >= 0.5 ? { wall, from: 'end', a: 1 - near, b: 1 - far } : { wall, from, a: near, b: far };
}

export function widthOfSpan({ a, b }: Span): number {
  return Math.abs(b - a);
}

/** Equal parts, in the wall's direction. */
export function divide({ wall, from, a, b }: Span, parts: number): Span[] {
  const cut = (index: number): number => (index === parts ? b : a + ((b - a) * index) / parts);
  return Array.from({ length: parts }, (_, index) =>
    from === 'end'
      ? { wall, from, a: cut(index), b: cut(index + 1) }
      : spanFrom(wall, from, cut(index), cut(index + 1)),
  );
}

/** The order of nodes: wall by wall, in each wall's direction. */
export function compareSpans(left: Span, right: Span): number {
  if (left.wall !== right.wall) return left.wall - right.wall;
  if (left.from !== right.from) return left.from === 'start' ? -1 : 1;
  return left.from === 'start' ? left.a - right.a : right.a - left.a;
}

/** Whether `next` starts where `span` ends. */
export function continues(span: Span, next: Span): boolean {
  if (span.wall !== next.wall) return false;
  return span.from === next.from ? span.b === next.a : Math.abs(span.b + next.a - 1) <= Number.EPSILON;
}

export function touchesEnd({ from, a, b }: Span, end: EdgeEnd): boolean {
  return end === 'start' ? from === 'start' && a === 0 : b === (from === 'end' ? 0 : 1);
}

/** Groups consecutive spans that one call can sample: those of one wall, from one end. */
export function* batchesOf(spans: readonly Span[]): Generator<{ start: number; batch: readonly Span[] }> {
  const MOST = 4096;
  for (let start = 0, end = 1; start < spans.length; start = end++) {
    const { wall, from } = spans[start];
    while (end < spans.length && end - start < MOST && spans[end].wall === wall && spans[end].from === from) end++;
    yield { start, batch: spans.slice(start, end) };
  }
}

/** The parameters of the points `local`, from -1 to 1, on each span. The ends are exact. */
export function parametersOn(spans: readonly Span[], local: ArrayLike<number>): Float64Array {
  const s = new Float64Array(spans.length * local.length);
  spans.forEach(({ a, b }, index) => {
    for (let j = 0; j < local.length; j++) {
      const t = local[j];
      s[index * local.length + j] = t < 0 ? a + ((b - a) * (1 + t)) / 2 : b - ((b - a) * (1 - t)) / 2;
    }
  });
  return s;
}

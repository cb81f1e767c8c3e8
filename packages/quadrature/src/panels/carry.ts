import { type Values, zeroValues } from '@huygens/core';
import { edgeFactor } from './basis.ts';
import { RECURRENCE, rowTimes } from './legendre.ts';
import type { PanelSet } from './panel-set.ts';
import type { Span } from './span.ts';

/** Where a point t of one span lies on another of the same wall, which runs from -1 to 1. */
function placeOn(outer: Span, { from, a, b }: Span, t: number): number {
  const s = (a + b + (b - a) * t) / 2;
  return (2 * (from === outer.from ? s : 1 - s) - outer.a - outer.b) / (outer.b - outer.a);
}

function sumSeries(series: Float64Array, t: number): number {
  let [sum, now, before] = [0, 1, 0];
  for (let k = 0; k < series.length; k++) {
    sum += series[k] * now;
    const next = RECURRENCE[2 * k] * t * now - RECURRENCE[2 * k + 1] * before;
    before = now;
    now = next;
  }
  return sum;
}

/** A density on some panels, at the nodes of panels that divide them. */
export function carry(coarse: PanelSet, fine: PanelSet, density: Values): Values {
  const result = zeroValues(fine.nodes.count, Boolean(density.im));
  const series = new Float64Array(coarse.order);
  let parent = 0;
  fine.panels.forEach(({ span, basis: { nodes } }, panel) => {
    const isPassed = ({ span: outer }: { span: Span }): boolean =>
      outer.wall < span.wall || placeOn(outer, span, 0) > 1;
    while (parent + 1 < coarse.panels.length && isPassed(coarse.panels[parent])) parent++;
    const { span: outer, basis } = coarse.panels[parent];
    for (const part of density.im ? (['re', 'im'] as const) : (['re'] as const)) {
      for (let k = 0; k < coarse.order; k++)
        series[k] = rowTimes(basis.toSeries, k, coarse.order, density[part]!, parent * coarse.order);
      nodes.forEach((node, j) => {
        const t = placeOn(outer, span, node);
        result[part]![panel * fine.order + j] = sumSeries(series, t) * edgeFactor(basis, t);
      });
    }
  });
  return result;
}

import type { BoundarySystem, Values } from '@huygens/core';
import { rowTimes } from './legendre.ts';
import type { PanelSet } from './panel-set.ts';

/** A spectrum that falls by less than this over its upper half has a feature that a higher order will not resolve soon. */
const SLOW_DECAY = 0.02;

export interface Tails {
  /** For each panel, the first Legendre term that it lacks, relative to the largest density. */
  readonly sizes: Float64Array;
  readonly slow: Uint8Array;
}

/**
 * How well each panel resolves the densities. Fluxes are weighted by length, which is how they act on a field.
 * A panel at a corner resolves nothing and gives 0.
 */
export function tailsOf(set: PanelSet, system: BoundarySystem, densities: readonly Values[], least: number): Tails {
  const { panels, order } = set;
  const sizes = new Float64Array(panels.length);
  const slow = new Uint8Array(panels.length);
  let largest = Math.max(least, Number.MIN_VALUE);
  panels.forEach(({ basis, span, length }, panel) => {
    if (set.isAtCorner(panel)) return;
    densities.forEach(({ re, im }, density) => {
      const scaling = system.densities[density].scaling[span.wall];
      if (!scaling) return;
      const part = (k: number, values?: Float64Array): number =>
        values && k >= 0 && k < order ? rowTimes(basis.toSeries, k, order, values, panel * order) : 0;
      const term = (k: number): number => Math.hypot(part(k, re), part(k, im)) * (scaling === 'flux' ? length : 1);
      largest = Math.max(largest, term(0), term(1), term(2));
      const tail = Math.max(term(order - 1) / 2, term(order - 2) / 8);
      if (tail <= sizes[panel]) return;
      sizes[panel] = tail;
      slow[panel] = Number(order >= 8 && tail > SLOW_DECAY * Math.max(term(order >> 1), term((order >> 1) - 1)));
    });
  });
  return { sizes: sizes.map((tail) => tail / largest), slow };
}

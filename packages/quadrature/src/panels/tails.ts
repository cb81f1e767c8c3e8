import type { BoundarySystem, Values } from '@huygens/core';
import { rowTimes } from './legendre.ts';
import type { PanelSet } from './panel-set.ts';

/**
 * How well each panel resolves the densities: the first Legendre term that it lacks, relative to the largest density.
 * Fluxes are weighted by length, which is how they act on a field. A panel at a corner resolves nothing and gives 0.
 */
export function tailsOf(set: PanelSet, system: BoundarySystem, densities: readonly Values[]): Float64Array {
  const { panels, order } = set;
  const tails = new Float64Array(panels.length);
  let size = 0;
  panels.forEach(({ basis, span, length }, panel) => {
    if (set.isAtCorner(panel)) return;
    densities.forEach(({ re, im }, density) => {
      const scaling = system.densities[density].scaling[span.wall];
      if (!scaling) return;
      const term = (k: number): number => {
        const [real, imaginary] = [re, im].map((part) =>
          part && k >= 0 ? rowTimes(basis.toSeries, k, order, part, panel * order) : 0,
        );
        return Math.hypot(real, imaginary) * (scaling === 'flux' ? length : 1);
      };
      size = Math.max(size, term(0), term(Math.min(1, order - 1)), term(Math.min(2, order - 1)));
      tails[panel] = Math.max(tails[panel], term(order - 1) / 2, term(order - 2) / 8);
    });
  });
  return size > 0 ? tails.map((tail) => tail / size) : tails;
}

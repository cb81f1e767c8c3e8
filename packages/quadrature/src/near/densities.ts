import type { Strengths, Values } from '@huygens/core';
import { edgeFactor } from '../panels/basis.ts';
import { rowTimes } from '../panels/legendre.ts';
import { NONE, type PanelSet } from '../panels/panel-set.ts';

/** The Legendre series of the charge and the dipole on a panel, as `AuxiliaryBatch` takes them. */
export function strengthSeries(
  { panels, order }: PanelSet,
  panel: number,
  { charge, dipole }: Strengths,
): Float64Array {
  const series = new Float64Array(4 * order);
  [charge?.re, charge?.im, dipole?.re, dipole?.im].forEach((values, part) => {
    for (let k = 0; values && k < order; k++) {
      series[4 * k + part] = rowTimes(panels[panel].basis.toSeries, k, order, values, panel * order);
    }
  });
  return series;
}

/** The neighbour on one side across whose junction a density is continuous, or NONE. */
export function continuation(set: PanelSet, panel: number, side: number): number {
  const other = (side > 0 ? set.next : set.previous)[panel];
  return other === NONE || set.isAtCorner(panel) || set.isAtCorner(other) ? NONE : other;
}

function endValue({ panels, order }: PanelSet, panel: number, end: number, values: Float64Array): number {
  const { basis } = panels[panel];
  let sum = 0;
  for (let k = 0; k < order; k++)
    sum += (k % 2 === 0 ? 1 : end) * rowTimes(basis.toSeries, k, order, values, panel * order);
  return sum * edgeFactor(basis, end);
}

/**
 * Closes the small jumps between panels, each of which would give a double layer's gradient a pole. The change is made
 * in the two highest Legendre terms, where it is no larger than the density's own error and no far field feels it.
 */
export function madeContinuous(set: PanelSet, density: Values, panels: Iterable<number>): Values {
  const { order } = set;
  if (order < 2) return density;
  const junctions = new Set<number>();
  for (const panel of panels) junctions.add(panel).add(set.previous[panel]);
  const raise = (panel: number, end: number, amount: number, values: Float64Array): void => {
    const { values: table, geometryTerms } = set.panels[panel].basis;
    for (let j = 0, at = order - 1; j < order; j++, at += geometryTerms + 1) {
      values[panel * order + j] += (amount * end ** (order - 1) * (table[at] + end * table[at - 1])) / 2;
    }
  };
  const mend = (original: Float64Array): Float64Array => {
    const values = original.slice();
    for (const left of junctions) {
      const right = left === NONE ? NONE : continuation(set, left, 1);
      if (right === NONE) continue;
      const jump = endValue(set, right, -1, original) - endValue(set, left, 1, original);
      const [leftFree, rightFree] = [left, right].map((panel) => Number(set.panels[panel].basis.edge === 0));
      if (leftFree) raise(left, 1, jump / (leftFree + rightFree), values);
      if (rightFree) raise(right, -1, -jump / (leftFree + rightFree), values);
    }
    return values;
  };
  return { re: mend(density.re), im: density.im && mend(density.im) };
}

// How large cells may be, and how many unknowns they bring.
import type { Dimension } from '@huygens/core';
import type { ElementName } from '../assembly/index.ts';

export const ORDERS: Readonly<Record<ElementName, number>> = { p1: 1, p2: 2, p3: 3, q1: 1, cr: 1, upwind: 1 };

/** On a large mesh, for one component: the unknowns of a cell, and the entries of a row. */
const DENSITIES: Readonly<Record<Dimension, Partial<Record<ElementName, readonly [number, number]>>>> = {
  2: { p1: [0.5, 7], p2: [2, 11.5], p3: [4.5, 17], q1: [1, 9], cr: [1.5, 5], upwind: [1, 9] },
  3: { p1: [1 / 6, 15], p2: [4 / 3, 28] },
};

/** By order, the error of a wave's values is about (kh)^(p+1) / local + kL (kh)^2p / phase (Ainsworth, 2004). */
const WAVE_ERRORS = [
  { local: 10, phase: 40 },
  { local: 120, phase: 4000 },
  { local: 3500, phase: 6e5 },
];

/** Nothing for an element that the dimension does not have. */
export function densityOf(dimension: Dimension, element: ElementName): { perCell: number; perRow: number } | undefined {
  const found = DENSITIES[dimension][element];
  return found && { perCell: found[0], perRow: found[1] };
}

export function isQuadrilateral(element: ElementName): boolean {
  return element === 'q1' || element === 'upwind';
}

/** The size of cells at which waves that travel `length` should meet a tolerance. Where they are not `read`, only their phase counts. */
export function waveSize(order: number, k: number, length: number, tolerance: number, read: boolean): number {
  const { local, phase } = WAVE_ERRORS[order - 1];
  // The first mesh need not be very fine: a finer one follows if it must.
  const aim = Math.max(tolerance, 10 ** (-order - 2));
  const forValues = (local * aim) ** (1 / (order + 1)) * (read ? 1 : 1.35);
  return Math.min(forValues, ((phase * aim) / (k * length)) ** (0.5 / order), 0.7 * order) / k;
}

// Which panels to cut, and how, by the highest coefficients of functions on them.
import type { Points, Values } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import { bisected, type Cell, framed, gradedCuts, grid } from './panel.ts';
import type { Cuts, PanelMesh } from './panel-mesh.ts';

/** A direction is cut if its tail is this share of the other's. */
const COMPARABLE = 0.3;
/** A round cuts what is within this factor of the worst panel; on a smooth part, only what also exceeds most by it. */
const SPREAD = 8;
/** If one more degree leaves more than this share of a tail, the change that it brings understates the error. */
const SLOW = 0.35;

/** For each panel, along s and along t: the size of the highest coefficients, beside the functions' root mean square. */
export function tailsOf(
  { elements, first, order, nodes }: PanelMesh,
  functions: readonly Values[],
): [number, number][] {
  const parts = functions.flatMap(({ re, im }) => (im ? [re, im] : [re]));
  let [square, area] = [0, 0];
  nodes.weight.forEach((weight, node) => {
    area += weight;
    for (const part of parts) square += weight * part[node] ** 2;
  });
  return elements.map(({ analysis, degrees }, panel) => {
    const tails: [number, number] = [0, 0];
    for (let k = 1; k < degrees.length && square > 0; k++) {
      // The last degree but one counts a little, since symmetry may remove the last.
      const shares = degrees[k].map((degree) =>
        degree === order - 1 ? 1 : degree === order - 2 && order > 3 ? 0.003 : 0,
      );
      if (shares[0] + shares[1] === 0) continue;
      const row = analysis[k];
      for (const part of parts) {
        let coefficient = 0;
        for (let node = 0, from = first[panel]; node < row.length; node++) coefficient += row[node] * part[from + node];
        tails[0] += (shares[0] * coefficient ** 2 * area) / square;
        tails[1] += (shares[1] * coefficient ** 2 * area) / square;
      }
    }
    return [Math.sqrt(tails[0]), Math.sqrt(tails[1])];
  });
}

/** What a tail would be after some more degrees, if coefficients fall geometrically. */
export function extrapolated({ order }: PanelMesh, tails: readonly number[], degrees: number): number {
  return Math.min(1, Math.max(...tails)) ** (1 + degrees / Math.max(1, order - 1));
}

/** Cuts a panel across the directions in which its tails are large, and if `graded` toward its sharp edges. */
export function cellsFor(
  { panels, charts }: PanelMesh,
  index: number,
  tails: readonly number[],
  graded = true,
): Cell[] {
  const panel = graded ? panels[index] : { ...panels[index], sharp: [] };
  const { lengths } = charts[index];
  if (panel.corners.length === 4) {
    const [inS, inT] = tails.map((tail, direction) =>
      tail >= COMPARABLE * Math.max(...tails) ? gradedCuts(panel, direction) : [0, 1],
    );
    return grid(inS, inT);
  }
  const longest = lengths.indexOf(Math.max(...lengths));
  const sharp = lengths.map((length, edge) => (panel.sharp[edge] ? length : 0));
  const edge = sharp.indexOf(Math.max(...sharp));
  return sharp[edge] > 0 ? framed(sharp.map((_, other) => other === edge)) : bisected(longest);
}

/** Whether each panel has one of the points close by. */
function watchedPanels({ charts }: PanelMesh, watched: readonly Points[]): boolean[] {
  const indices = watched.filter(({ count }) => count > 0).map(({ position }) => new SpatialIndex({ position }));
  return charts.map(({ data, radius }) =>
    indices.some((index) => index.within(1.5 * radius, data[0], data[1], data[2]) > 0),
  );
}

/**
 * The cuts that go with a rise in order, which alone serves where densities are smooth. Far from a panel its error
 * counts in the mean square; near it, in full.
 */
export function cutsFor(
  mesh: PanelMesh,
  densities: readonly Values[],
  watched: readonly Points[],
  tolerance: number,
): Cuts {
  const tails = tailsOf(mesh, densities);
  const isWatched = watchedPanels(mesh, watched);
  const area = mesh.areas.reduce((sum, part) => sum + part);
  const isSharp = mesh.panels.map(({ sharp }) => sharp.includes(true));
  const errors = tails.map(
    (tail, panel) => extrapolated(mesh, tail, isSharp[panel] ? 0 : 1) * Math.sqrt(mesh.areas[panel] / area),
  );
  const sorted = Float64Array.from(errors).sort();
  // The order alone gains too little at an edge for the change to measure the error, so the worst are always graded.
  const large = Math.max(
    tolerance / SPREAD,
    errors.reduce((most, error, panel) => (isSharp[panel] ? Math.max(most, error) : most), 0) / SPREAD,
  );
  const outstanding = Math.max(tolerance, sorted[sorted.length - 1] / SPREAD, SPREAD * sorted[sorted.length >> 1]);
  return tails.map((tail, panel) => {
    const now = Math.max(...tail);
    // A tail is a mean over the panel. At a peak, as in a gap, the error is larger by about the order.
    const lags = mesh.order * now > tolerance && extrapolated(mesh, tail, 1) > SLOW * now;
    const seen = isWatched[panel] && (lags || extrapolated(mesh, tail, isSharp[panel] ? 0 : 3) > 3 * tolerance);
    return seen || errors[panel] > (isSharp[panel] ? large : outstanding) ? cellsFor(mesh, panel, tail) : undefined;
  });
}

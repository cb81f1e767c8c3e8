// Folds that are too small to be graded, as between facets. Beside a fold θ a density has a factor 1 - c (θ / π) log d,
// with d the distance from it. Its values at the nodes come out right to first order in θ, but the rule misses the logarithm.
import type { Axes } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import type { Element } from './element.ts';
import { type Cell, type Panel, shapeOf, WHOLE, within } from './panel.ts';
import type { PanelMesh } from './panel-mesh.ts';
import type { Place } from './special-rules.ts';

const missed = new WeakMap<Element, Float64Array[]>();

/** From 0 on an edge of the unit triangle or square to 1 opposite it. */
function heightOver(whole: Cell, edge: number, [a, b]: Place): number {
  const [from, to] = [whole[edge], whole[(edge + 1) % whole.length]];
  return (to[0] - from[0]) * (b - from[1]) - (to[1] - from[1]) * (a - from[0]);
}

/** For each node, the share of its weight that the rule lacks for polynomials times -log d. */
function missedShares(
  { basis, analysis, places, weights, exactness }: Element,
  whole: Cell,
  edge: number,
): Float64Array {
  const cell = [0, 1, 2, whole.length - 1].map((turn) => whole[(edge + turn) % whole.length]);
  const [along, across] = [exactness / 2 + 2, exactness + 12].map((count) => gaussLegendre(Math.ceil(count)));
  const moments = new Float64Array(places.length);
  across.nodes.forEach((x, i) => {
    const root = (1 + x) / 2;
    const height = root ** 3;
    const weight =
      -Math.log(height) * 0.75 * root ** 2 * across.weights[i] * (whole.length === 3 ? 2 * (1 - height) : 1);
    along.nodes.forEach((y, j) =>
      basis(within(cell, [(1 + y) / 2, height])).forEach(
        (value, k) => (moments[k] += weight * along.weights[j] * value),
      ),
    );
  });
  return Float64Array.from(
    places,
    (place, node) =>
      moments.reduce((sum, moment, k) => sum + moment * analysis[k][node], 0) / weights[node] +
      Math.log(heightOver(whole, edge, place)),
  );
}

/** For each edge of a panel, the fold along it if that is not graded. */
function creasesAlong({ patch, corners, sharp }: Panel): number[] {
  const whole = WHOLE[patch.shape];
  return corners.map((from, edge) => {
    const ends = [from, corners[(edge + 1) % corners.length]];
    const liesOn = (side: number): boolean => ends.every((end) => Math.abs(heightOver(whole, side, end)) < 1e-12);
    return sharp[edge] ? 0 : (patch.folds.find((_, side) => liesOn(side)) ?? 0);
  });
}

export function creasesOf({ panels, elements, first }: PanelMesh): Axes | undefined {
  let tensor: Float64Array[] | undefined;
  panels.forEach((panel, index) => {
    const [{ patch, corners }, element] = [panel, elements[index]];
    const folds = creasesAlong(panel);
    if (folds.every((fold) => fold === 0)) return;
    const parts = (tensor ??= Array.from({ length: 9 }, () => new Float64Array(first[panels.length])));
    const whole = WHOLE[shapeOf(corners)];
    if (!missed.has(element))
      missed.set(
        element,
        whole.map((_, edge) => missedShares(element, whole, edge)),
      );
    const [u, v] = [0, 1].map((axis) => Float64Array.from(corners, (corner) => corner[axis]));
    const { position } = patch.sample(u, v);
    missed.get(element)!.forEach((shares, edge) => {
      const chord = position.map((axis) => axis[(edge + 1) % corners.length] - axis[edge]);
      const factor = folds[edge] / Math.PI / Math.hypot(...chord) ** 2;
      if (!Number.isFinite(factor)) return;
      parts.forEach((part, at) => {
        const entry = factor * chord[Math.floor(at / 3)] * chord[at % 3];
        shares.forEach((share, node) => (part[first[index] + node] += entry * share));
      });
    });
  });
  return tensor;
}

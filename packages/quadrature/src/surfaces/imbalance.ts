// Conservation at folds. The flux of a source through a closed surface is known, but beside a fold
// the nodes sum it wrongly. That acts as a false line of charge or current, and gives an error of the order h^λ where
// densities grow as d^(λ-1). Putting each source's flux right at its own node leaves h^2λ, as in Galerkin's method.
import type { Axes } from '@huygens/core';
import type { StoredCorrections } from './corrections.ts';
import { junctionsOf, SHARP_FOLD } from './panel.ts';
import type { PanelMesh } from './panel-mesh.ts';
import type { Surface } from './evaluate.ts';

/** Normals that differ by this many times what the curvature explains lie across a fold. */
const ABRUPT = 3;
const PARALLEL = 1e-6;
/** Between panels of very unlike sizes it may be larger, and would then outweigh the jump of 1/2. */
const MOST_IMBALANCE = 0.25;

function apart([x, y, z]: Axes, i: number, j: number): number {
  return Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 + (z[i] - z[j]) ** 2);
}

/** Whether a fold of at least their own sizes lies between two panels. On a smooth surface the rule is better left as it is. */
function foldFinder(
  { panels, first, nodes: { position, normal } }: PanelMesh,
  leastFolds: readonly number[],
): (a: number, b: number) => boolean {
  const curvatures = panels.map((_, panel) => {
    let most = 0;
    for (let node = first[panel] + 1; node < first[panel + 1]; node++)
      most = Math.max(most, apart(normal, node, first[panel]) / apart(position, node, first[panel]));
    return most;
  });
  const isFolded = (a: number, b: number): boolean => {
    if (panels[a].patch === panels[b].patch || panels[a].patch.shell !== panels[b].patch.shell) return false;
    const slope = ABRUPT * Math.max(curvatures[a], curvatures[b]);
    const chord = 2 * Math.sin(Math.max(leastFolds[a], leastFolds[b]) / 2);
    for (let i = first[a]; i < first[a + 1]; i++)
      for (let j = first[b]; j < first[b + 1]; j++)
        if (apart(normal, i, j) > chord + slope * apart(position, i, j)) return true;
    return false;
  };
  const known = panels.map(() => new Map<number, boolean>());
  return (a, b) => {
    if (!known[a].has(b)) known[a].set(b, isFolded(a, b));
    return known[a].get(b)!;
  };
}

function limited(tensor: Float64Array, signs: Float64Array): Axes {
  const factors = signs.map(
    (sign, node) => sign * Math.min(1, MOST_IMBALANCE / Math.hypot(...tensor.subarray(9 * node, 9 * node + 9))),
  );
  return Array.from({ length: 9 }, (_, part) => factors.map((factor, node) => factor * tensor[9 * node + part]));
}

/**
 * See LayerCorrections. The true flux through a panel is its double layer at the source, and the plain rule's parts
 * of the two cancel. The small folds of a material are left to its creases, which serve its charges better.
 * At a junction the regions see different folds, and their terms would no longer cancel, so it is left as it is.
 */
export function imbalanceOf(
  { mesh, layout }: Surface,
  region: number,
  corrections: StoredCorrections,
): Axes | undefined {
  const { panels, first, nodes } = mesh;
  const [faces, junctions] = [layout.faces!, junctionsOf(layout)];
  const leastFolds = panels.map(({ face }) => (faces[face].condition ? PARALLEL : SHARP_FOLD));
  const counts = panels.map(
    ({ patch }, panel) => !junctions.has(patch.shell) && patch.folds.some((fold) => Math.abs(fold) > leastFolds[panel]),
  );
  if (!counts.includes(true)) return undefined;
  const signs = Float64Array.from(nodes.wall, (face) => (faces[face].outside === region ? 1 : -1));
  const [nx, ny, nz] = nodes.normal.map((axis) => axis.map((x, node) => signs[node] * x));
  const [isFolded, tensor, along] = [
    foldFinder(mesh, leastFolds),
    new Float64Array(9 * nodes.count),
    new Float64Array(3),
  ];
  let own = 0;
  corrections.forEachPair((i, panel, entries, at) => {
    while (i >= first[own + 1]) own++;
    if (!counts[own] || !counts[panel] || !isFolded(own, panel)) return;
    const row = 2 * mesh.elements[panel].count;
    for (let j = first[panel]; j < first[panel + 1]; j++, at++) {
      along[0] = ny[i] * nz[j] - nz[i] * ny[j];
      along[1] = nz[i] * nx[j] - nx[i] * nz[j];
      along[2] = nx[i] * ny[j] - ny[i] * nx[j];
      const square = along[0] ** 2 + along[1] ** 2 + along[2] ** 2;
      if (square < PARALLEL ** 2) continue;
      const [x, y, z] = [entries[at + row], entries[at + 2 * row], entries[at + 3 * row]];
      const summed = ((nx[i] * x + ny[i] * y + nz[i] * z) * nodes.weight[i]) / nodes.weight[j];
      const exact = -(nx[j] * x + ny[j] * y + nz[j] * z);
      for (let part = 0; part < 9; part++) {
        const share = (along[(part / 3) | 0] * along[part % 3]) / square;
        tensor[9 * j + part] += share * summed;
        tensor[9 * i + part] -= share * exact;
      }
    }
  });
  return limited(tensor, signs);
}

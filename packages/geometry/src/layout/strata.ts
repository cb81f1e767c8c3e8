// Faces among plane layers: each is divided so that one material lies along either side of it.
import type { Bounds, Face, Layout, Patch, Stack, Stratum } from '@huygens/core';
import { levelSlack } from '@huygens/core/internal';
import { between, sampleAt } from '../surfaces/heights.ts';
import { CORNERS, cutAtLevels } from '../surfaces/level-cuts.ts';

/** Edges on an interface become borders, since densities are singular there. */
function placed(patch: Patch, levels: readonly number[], slack: number): { patch: Patch; stratum: Stratum } {
  const corners = CORNERS[patch.shape];
  const rim = corners.flatMap((corner, edge) =>
    [0, 0.4, 1].map((share) => between(corner, corners[(edge + 1) % corners.length], share)),
  );
  const { position, du, dv } = sampleAt(patch, [[0.31, 0.37], ...rim]);
  const [height, ...heights] = position[2];
  const liesOn = (some: readonly number[]): boolean =>
    levels.some((level) => some.every((z) => Math.abs(z - level) <= slack));
  const facing = liesOn([height, ...heights]) ? Math.sign(du[0][0] * dv[1][0] - du[1][0] * dv[0][0]) : 0;
  const isPoint = (edge: number): boolean =>
    position.every((axis) => Math.abs(axis[3 * edge + 1] - axis[3 * edge + 3]) <= slack);
  const borders = patch.borders.map(
    (is, edge) => is || (facing === 0 && !isPoint(edge) && liesOn(heights.slice(3 * edge, 3 * edge + 3))),
  );
  return { patch: { ...patch, borders, sample: (u, v) => patch.sample(u, v) }, stratum: { height, facing } };
}

export function stratified(layout: Layout): Layout {
  const slack = levelSlack(layout);
  const divided = (face: Face): Face[] => {
    const all = [face.inside, face.outside].flatMap(
      (region) => layout.regions[region ?? -1]?.equation.layers?.levels ?? [],
    );
    const levels = all.sort((a, b) => a - b).filter((level, index) => !(level - all[index - 1] <= slack));
    if (levels.length === 0) return [face];
    const groups = new Map<string, { stratum: Stratum; patches: Patch[] }>();
    for (const piece of face.patches!().flatMap((patch) => cutAtLevels(patch, levels, slack))) {
      const { patch, stratum } = placed(piece, levels, slack);
      const key = `${levels.filter((level) => stratum.height >= level - slack * Math.abs(stratum.facing)).length} ${stratum.facing}`;
      if (!groups.has(key)) groups.set(key, { stratum, patches: [] });
      groups.get(key)!.patches.push(patch);
    }
    return [...groups.values()].map(({ stratum, patches }) => ({ ...face, stratum, patches: () => patches }));
  };
  return { ...layout, faces: layout.faces!.flatMap(divided) };
}

/** Where there are no shapes: a cube round the interfaces, or as large as the screening makes fields. */
export function boundsOfLayers({ levels, lambda }: Stack): Bounds {
  const [low, high] = [levels.at(0) ?? 0, levels.at(-1) ?? 0];
  const half = (high - low || 1 / (Math.max(...lambda) || 1)) / 2;
  return { min: [-half, -half, (low + high) / 2 - half], max: [half, half, (low + high) / 2 + half] };
}

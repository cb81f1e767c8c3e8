// The first grading for a vector field. Its error falls only as a low power of the distance from a sharp edge to the
// nearest nodes, so rounds of refinement would gain too little: the grading is steep, and goes as deep as is forecast.
import type { SurfaceRequest } from '@huygens/core';
import { type Cell, gradedCuts, grid, type Panel, stripped } from './panel.ts';
import { cut, type PanelMesh, type Tiling } from './panel-mesh.ts';

const STEEP_GRADING = 0.15;
/** Measured on the conducting cube: the error over that power, where lengths are in sides of the cube. */
const ERROR_FACTOR = 0.9;
const MOST_LEVELS = 8;
const MOST_GRADED_NODES = 6e4;

/** For each edge of a panel, the error that the field would have if all edges were like it, times its share of its patch's. */
function errorsAlong({ patch, corners, sharp }: Panel, lengths: readonly number[], unit: number): number[] {
  const fold = Math.max(...patch.folds.map(Math.abs));
  return corners.map(([u, v], edge) => {
    if (!sharp[edge]) return 0;
    const [before, after] = [corners.length - 1, 1].map((turn) => (edge + turn) % corners.length);
    const share = Math.hypot(corners[after][0] - u, corners[after][1] - v);
    const power = (Math.min(lengths[before], lengths[after]) / unit) ** (Math.PI / (Math.PI + fold));
    return ERROR_FACTOR * Math.min(1, (2 * fold) / Math.PI) ** 2 * share * power;
  });
}

function cellsToward(panel: Panel, sharp: readonly boolean[]): Cell[] {
  if (sharp.length === 3) return stripped(sharp.indexOf(true), STEEP_GRADING);
  const [inS, inT] = [0, 1].map((direction) =>
    sharp[1 - direction] || sharp[3 - direction] ? gradedCuts({ ...panel, sharp }, direction, STEEP_GRADING) : [0, 1],
  );
  return grid(inS, inT);
}

export function gradedForVectors(mesh: PanelMesh, { system, layout, tolerance }: SurfaceRequest): Tiling {
  const { order, panels, areas } = mesh;
  const [faces, { contrasts }] = [layout.faces!, system.vector!];
  const totals = new Map(faces.map(({ part }) => [part, 0]));
  panels.forEach(({ face }, index) => totals.set(faces[face].part, totals.get(faces[face].part)! + areas[index]));
  const units = faces.map(({ part }) => order ** 2 * Math.sqrt(totals.get(part)! / 6));
  let tiling: Tiling = mesh;
  for (let level = 0; level < MOST_LEVELS && tiling.panels.length * order ** 2 < MOST_GRADED_NODES; level++) {
    const { charts } = tiling;
    const cuts = tiling.panels.map((panel, index) => {
      const errors = errorsAlong(panel, charts[index].lengths, units[panel.face]);
      const wanted = errors.map((error) => contrasts[panel.face] ** 2 * error > tolerance);
      return wanted.includes(true) ? cellsToward(panel, wanted) : undefined;
    });
    if (!cuts.some(Boolean)) break;
    tiling = cut(tiling, cuts, tolerance);
  }
  return tiling;
}

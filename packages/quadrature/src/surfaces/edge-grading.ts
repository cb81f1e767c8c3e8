// The grading for a vector field. Its error falls only as a low power of the distance from a sharp edge to the
// nearest nodes, so rounds of refinement would gain too little: the grading is steep, and goes as deep as is forecast.
import type { SurfaceRequest } from '@huygens/core';
import { type Cell, framed, gradedCuts, grid, junctionsOf, type Panel } from './panel.ts';
import { cut, type Cuts, type PanelMesh, type Tiling } from './panel-mesh.ts';

const STEEP_GRADING = 0.15;
/**
 * By what a shell bounds, and measured on cubes: the error is the factor times that distance, in sides of the cube, to
 * a multiple of the power π / (π + fold).
 */
const LAWS = {
  conductor: { factor: 0.4, multiple: 2 },
  material: { factor: 0.3, multiple: 1 },
  junction: { factor: 2, multiple: 1 },
};
/** About the least that one level gains. */
const SPREAD = 3.5;
const MOST_LEVELS = 10;
const MOST_GRADED_NODES = 6e4;

/** For each edge of a panel, the error that the field would have if all edges were like it, or less if it is a short piece. */
function errorsAlong(
  { patch, corners, sharp }: Panel,
  lengths: readonly number[],
  unit: number,
  { factor, multiple }: typeof LAWS.conductor,
): number[] {
  const fold = Math.max(...patch.folds.map(Math.abs));
  return corners.map(([u, v], edge) => {
    if (!sharp[edge]) return 0;
    const [before, after] = [corners.length - 1, 1].map((turn) => (edge + turn) % corners.length);
    const share = Math.min(1, 2 * Math.hypot(corners[after][0] - u, corners[after][1] - v));
    const power = (Math.min(lengths[before], lengths[after]) / unit) ** ((multiple * Math.PI) / (Math.PI + fold));
    return factor * Math.min(1, (2 * fold) / Math.PI) ** 2 * share * power;
  });
}

function cellsToward(panel: Panel, sharp: readonly boolean[]): Cell[] {
  if (sharp.length === 3) return framed(sharp, STEEP_GRADING);
  const [inS, inT] = [0, 1].map((direction) =>
    sharp[1 - direction] || sharp[3 - direction] ? gradedCuts({ ...panel, sharp }, direction, STEEP_GRADING) : [0, 1],
  );
  return grid(inS, inT);
}

/** The errors that are forecast along the edges of this mesh's panels, or of their parts. */
function forecaster(mesh: PanelMesh, { system, layout }: SurfaceRequest): (tiling: Tiling) => number[][] {
  const [faces, { contrasts }] = [layout.faces!, system.vector!];
  const areas = new Map(faces.map(({ part }) => [part, 0]));
  mesh.panels.forEach(({ face }, index) =>
    areas.set(faces[face].part, areas.get(faces[face].part)! + mesh.areas[index]),
  );
  const units = faces.map(({ part }) => mesh.order ** 2 * Math.sqrt(areas.get(part)! / 6));
  const junctions = junctionsOf(layout);
  const lawOf = ({ face, patch }: Panel): typeof LAWS.conductor =>
    LAWS[junctions.has(patch.shell) ? 'junction' : faces[face].condition ? 'conductor' : 'material'];
  return ({ panels, charts }) =>
    panels.map((panel, index) =>
      errorsAlong(panel, charts[index].lengths, units[panel.face], lawOf(panel)).map(
        (error) => contrasts[panel.face] ** 2 * error,
      ),
    );
}

function cutsAbove({ panels }: Tiling, errors: readonly number[][], bound: number): Cuts {
  return panels.map((panel, index) => {
    const wanted = errors[index].map((error) => error > bound);
    return wanted.includes(true) ? cellsToward(panel, wanted) : undefined;
  });
}

export function gradedForVectors(mesh: PanelMesh, request: SurfaceRequest): Tiling {
  const forecast = forecaster(mesh, request);
  let tiling: Tiling = mesh;
  for (let level = 0; level < MOST_LEVELS && tiling.panels.length * mesh.order ** 2 < MOST_GRADED_NODES; level++) {
    const cuts = cutsAbove(tiling, forecast(tiling), request.tolerance);
    if (!cuts.some(Boolean)) break;
    tiling = cut(tiling, cuts, request);
  }
  return tiling;
}

/** One level more along the worst edges, without which the change from one round to the next would not measure the error. */
export function deeperCuts(mesh: PanelMesh, request: SurfaceRequest): Cuts {
  const errors = forecaster(mesh, request)(mesh);
  const worst = errors.reduce((most, own) => Math.max(most, ...own), request.tolerance / SPREAD);
  return cutsAbove(mesh, errors, worst / SPREAD);
}

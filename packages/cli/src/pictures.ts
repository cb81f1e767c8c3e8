import type { Context, Field, Problem, Result } from '@huygens/core';
import { boxAround, type Grid, sampleGrid } from '@huygens/outputs';
import type { PlottedDirection, PlottedNode } from '@huygens/plot';
import type { Contents } from './folder.ts';

export const REPORT = 'report.html';
const FIELD = 'field.png';
const VTK = { field: 'field.vtk', walls: 'walls.vtk' };
const FAR_FIELD = ['far-field.png', 'far-field.svg'];
/** Along the longer side of a picture's own grid. */
const POINTS = { least: 240, most: 900, inWave: 7 };

export function pictureNames({ dimension, outputs }: Problem): string[] {
  const planar = [FIELD, ...Object.values(VTK), ...(outputs.has('farField') ? FAR_FIELD : [])];
  return dimension === 2 ? [...planar, REPORT] : [REPORT];
}

/** A grid round the geometry that follows the waves. It is no output, so its warnings are not the user's concern. */
export async function gridForPicture(problem: Problem, field: Field, context: Context): Promise<Grid> {
  const { shortestWavelength } = await import('@huygens/plot');
  const quiet: Context = {
    workspace: context.workspace,
    checkpoint: (_stage, fraction) => context.checkpoint('drawing the field', fraction),
    warn: () => undefined,
  };
  const { min, max } = boxAround(problem);
  const side = Math.max(...max.map((high, axis) => high - min[axis]));
  const forWaves = (POINTS.inWave * side) / shortestWavelength(problem);
  const forDetail = POINTS.least + 10 * Math.sqrt(problem.layout.walls.length);
  const size = Math.round(Math.min(POINTS.most, Math.max(forDetail, forWaves)));
  return sampleGrid(problem, field, { min, max, size }, quiet);
}

export async function picturesOf(
  problem: Problem,
  result: Result,
  grid: Grid | undefined,
  title: string,
): Promise<[name: string, contents: Contents][]> {
  const { farFieldPng, farFieldSvg, fieldPng, gridVtk, reportHtml, wallsVtk } = await import('@huygens/plot');
  const { tolerance } = problem;
  if (problem.dimension !== 2) return [[REPORT, [reportHtml(result, { title, tolerance })]]];
  const options = { title: result.converged ? title : `${title} (NOT CONVERGED)` };
  const field = grid && { grid, scene: problem, png: fieldPng(grid, problem, options) };
  const pictures: [string, Contents][] = field ? [[FIELD, field.png]] : [];
  const rows = result.farField as readonly PlottedDirection[] | undefined;
  if (rows) pictures.push([FAR_FIELD[0], farFieldPng(rows, options)], [FAR_FIELD[1], [farFieldSvg(rows, options)]]);
  if (grid) pictures.push([VTK.field, gridVtk(grid)]);
  pictures.push([VTK.walls, wallsVtk(problem, result.density as readonly PlottedNode[] | undefined)]);
  return [...pictures, [REPORT, [reportHtml(result, { title, tolerance, field })]]];
}

import {
  type Context,
  diameterOf,
  type Field,
  type Mesh,
  type Problem,
  type Result,
  type SolverDetails,
} from '@huygens/core';
import { boxAround, type Grid, sampleFaces, sampleGrid } from '@huygens/outputs';
import { sampleField } from '@huygens/outputs/internal';
import type { PlottedDirection, PlottedNode, PlottedSurface } from '@huygens/plot';
import type { Contents } from './folder.ts';

export const REPORT = 'report.html';
const FIELD = 'field.png';
const VTK = { field: 'field.vtk', walls: 'walls.vtk', mesh: 'mesh.vtk', surface: 'surface.vtk' };
const SURFACE = 'surface.png';
const MESH = 'mesh.png';
/** A larger mesh would take longer to write than to solve on. */
const MOST_CELLS = 1_500_000;
const FAR_FIELD = ['far-field.png', 'far-field.svg'];
/** Along the longer side of a picture's own grid. */
const POINTS = { least: 240, leastInSpace: 140, most: 900, inWave: 7 };
/** On a surface, and along the geometry's diameter for each wavelength. */
const CELLS = { least: 4000, most: 60_000, inWave: 12 };

/** What is drawn beside the result. */
export interface Illustration extends SolverDetails {
  readonly grid?: Grid;
  readonly surface?: PlottedSurface;
  readonly mesh?: { readonly cells: Mesh; readonly fields: Pick<Grid, 'value' | 'scattered'> };
}

export function pictureNames({ dimension, outputs }: Problem): string[] {
  const own = dimension === 2 ? [VTK.walls, MESH] : [SURFACE, VTK.surface];
  return [FIELD, VTK.field, VTK.mesh, ...own, ...(outputs.has('farField') ? FAR_FIELD : []), REPORT];
}

/** A picture is no output, so its warnings are not the user's concern. */
function quieted(context: Context): Context {
  return {
    workspace: context.workspace,
    checkpoint: (_stage, fraction) => context.checkpoint('drawing the field', fraction),
    warn: () => undefined,
  };
}

/** The mesh of a field that has one, with the field at its vertices. */
export async function meshForPicture(problem: Problem, field: Field, context: Context): Promise<Illustration['mesh']> {
  const { mesh } = field;
  if (!mesh || mesh.count > MOST_CELLS) return undefined;
  return { cells: mesh, fields: await sampleField(problem, field, mesh.vertices, quieted(context)) };
}

/** The faces of a problem in space, in cells that follow the waves, with the field on them. */
export async function surfaceForPicture(
  problem: Problem,
  field: Field,
  context: Context,
): Promise<PlottedSurface | undefined> {
  const { layout } = problem;
  if (!layout.faces?.some((face) => face.patches)) return undefined;
  const { shortestWavelength, skinOf } = await import('@huygens/plot');
  const forWaves = ((CELLS.inWave * diameterOf(layout.bounds)) / shortestWavelength(problem)) ** 2;
  const skin = skinOf(layout, Math.min(CELLS.most, Math.max(CELLS.least, forWaves)));
  return { skin, fields: await sampleFaces(problem, field, skin, quieted(context)) };
}

/** A grid round the geometry that follows the waves. */
export async function gridForPicture(problem: Problem, field: Field, context: Context): Promise<Grid> {
  const { shortestWavelength } = await import('@huygens/plot');
  const { min, max } = boxAround(problem);
  const side = Math.max(...max.map((high, axis) => high - min[axis]));
  const forWaves = (POINTS.inWave * side) / shortestWavelength(problem);
  const forDetail =
    problem.dimension === 3 && !field.mesh
      ? POINTS.leastInSpace
      : POINTS.least + 10 * Math.sqrt(problem.layout.walls.length);
  const size = Math.round(Math.min(POINTS.most, Math.max(forDetail, forWaves)));
  return sampleGrid(problem, field, { min, max, size }, quieted(context));
}

export async function picturesOf(
  problem: Problem,
  result: Result,
  { grid, mesh, surface, partition, history }: Illustration,
  title: string,
): Promise<[name: string, contents: Contents][]> {
  const {
    farFieldPng,
    farFieldSvg,
    fieldPng,
    gridVtk,
    meshPng,
    meshVtk,
    reportHtml,
    surfacePng,
    surfaceVtk,
    wallsVtk,
  } = await import('@huygens/plot');
  const tolerance = problem.toleranceStated || !mesh ? problem.tolerance : undefined;
  const planar = problem.dimension === 2;
  const options = { title: result.converged ? title : `${title} (NOT CONVERGED)` };
  const field = grid && { grid, scene: problem, png: fieldPng(grid, problem, options) };
  const pictures: [string, Contents][] = field ? [[FIELD, field.png]] : [];
  const skin = surface && { ...surface, scene: problem, png: surfacePng(surface, problem, options) };
  if (skin) pictures.push([SURFACE, skin.png], [VTK.surface, surfaceVtk(skin, problem)]);
  const rows = result.farField as readonly PlottedDirection[] | undefined;
  if (rows?.[0].angle !== undefined)
    pictures.push([FAR_FIELD[0], farFieldPng(rows, options)], [FAR_FIELD[1], [farFieldSvg(rows, options)]]);
  if (grid) pictures.push([VTK.field, gridVtk(grid)]);
  if (planar) pictures.push([VTK.walls, wallsVtk(problem, result.density as readonly PlottedNode[] | undefined)]);
  const drawn = mesh && planar ? meshPng(mesh.cells, problem.layout, partition) : undefined;
  if (drawn) pictures.push([MESH, drawn]);
  if (mesh) pictures.push([VTK.mesh, meshVtk(mesh.cells, mesh.fields, partition)]);
  return [
    ...pictures,
    [REPORT, [reportHtml(result, { title, tolerance, field, surface: skin, mesh: drawn, history })]],
  ];
}

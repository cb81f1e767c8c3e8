// Within a layer that is far thinner than the cells, or far nearer to a corner than they are wide, every mesh gives
// much the same wrong value. Only one that is graded toward the point shows the error.
import { type Equation, type Mesh, pointsFrom, type Problem } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { ballsOf, distanceTo, longestSide } from './boxes.ts';
import { asSimplices } from './features.ts';
import { unknownsIn } from './forecast.ts';
import { refined } from './marking.ts';
import { scalarFormOf, valueAt, wavenumberAt } from './media.ts';
import type { Setting } from './setting.ts';

/** So many points of an output are looked at, and the mesh is graded toward so many of those. */
const MOST_POINTS = { seen: 40, followed: 8 };
/** How far round a point cells count, in their own radii. */
const RADII = 2;
/** Cells get no smaller than this share of the shapes. A point that is nearer to a corner is on it. */
const SMALLEST = 1e-9;
const MOST_ADDED_UNKNOWNS = 60_000;

interface Place {
  readonly at: readonly number[];
  /** The largest radius of the cells round it, and that if they reach a wall. */
  readonly anywhere: number;
  readonly atWall: number;
}

function spreadOver(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, index) => Math.floor((index * count) / length));
}

/** The width of the thinnest layer that a flow or a decay can make there. */
function layerWidth(equation: Equation, at: readonly number[]): number {
  const form = scalarFormOf(equation);
  if (!form) return Infinity;
  const [diffusion, ...velocity] = [form.diffusion, ...(form.velocity ?? [])].map((data) =>
    magnitude(valueAt(data.sample(pointsFrom([at])), 0)),
  );
  return 1 / (Math.hypot(...velocity) / diffusion + wavenumberAt(equation, at).im);
}

function placesOf({ outputs, layout }: Problem): Place[] {
  const rows = [...outputs.values()].flatMap(({ points, bounds }) => {
    if (points) return spreadOver(points.count, MOST_POINTS.seen).map((i) => points.position.map((axis) => axis[i]));
    return bounds ? [bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2)] : [];
  });
  if (rows.length === 0) return [];
  const regions = layout.locate(pointsFrom(rows));
  const least = SMALLEST * longestSide(layout.bounds);
  return rows.flatMap((at, index) => {
    if (regions[index] < 0) return [];
    const anywhere = layout.vertices.reduce((nearest, corner) => {
      const distance = Math.hypot(...at.map((x, axis) => x - corner.at[axis]));
      return distance > least ? Math.min(nearest, distance) : nearest;
    }, Infinity);
    const width = Math.max(least, layerWidth(layout.regions[regions[index]].equation, at));
    return { at, anywhere, atWall: Math.min(anywhere, width) };
  });
}

/** For each place, the cells round it that are too large. */
function coarseCells(mesh: Mesh, places: readonly Place[]): Int32Array[] {
  const balls = ballsOf(mesh);
  const widest = balls.radius.reduce((a, b) => Math.max(a, b));
  const perCell = mesh.corners.length / mesh.count;
  const onWalls = new Set(mesh.facets.corners);
  const reachesWall = (cell: number): boolean =>
    mesh.corners.subarray(perCell * cell, perCell * (cell + 1)).some((vertex) => onWalls.has(vertex));
  return places.map(({ at, anywhere, atWall }) => {
    if (atWall >= widest) return new Int32Array(0);
    const round = indicesWhere(mesh.count, (cell) => distanceTo(at, balls, cell) < RADII * balls.radius[cell]);
    const allowed = round.some(reachesWall) ? atWall : anywhere;
    return round.filter((cell) => balls.radius[cell] > allowed);
  });
}

/** The mesh itself, unless it leaves a point of the outputs unresolved. */
export function resolvingOutputs(start: Mesh, setting: Setting): Mesh {
  const { problem, element } = setting;
  const all = placesOf(problem);
  if (all.every(({ atWall }) => atWall === Infinity)) return start;
  const unresolved = coarseCells(start, all).flatMap((cells, index) => (cells.length > 0 ? [all[index]] : []));
  if (unresolved.length === 0) return start;
  const places = spreadOver(unresolved.length, MOST_POINTS.followed).map((index) => unresolved[index]);
  const first = asSimplices(start);
  for (let mesh = first; ;) {
    const depths = new Float64Array(mesh.count);
    for (const cells of coarseCells(mesh, places)) for (const cell of cells) depths[cell] = problem.dimension;
    const finer = refined(mesh, problem.layout, { depths, foci: new Map() }, 0);
    const added = unknownsIn(setting, { cells: finer.count - first.count, element });
    if (finer.count === mesh.count || added > MOST_ADDED_UNKNOWNS) return finer;
    mesh = finer;
  }
}

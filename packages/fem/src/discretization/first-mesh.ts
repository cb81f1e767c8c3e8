// The mesh that a problem fixes, or the one that refinement starts from.
import { type Bounds, isRefusal, type Mesh, type Refusal } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { checkStructured, type Resolution, structuredMesh } from '../mesh/structured.ts';
import { triangulate } from '../mesh/triangulate.ts';
import { beyond, longestSide } from './boxes.ts';
import { largestWavenumber } from './forecast.ts';
import { scalarFormOf, varyingDataOf } from './media.ts';
import type { Setting } from './setting.ts';
import { isQuadrilateral, ORDERS, waveSize } from './sizes.ts';
import { GRADATION } from './survey.ts';

/** Cells along the longest side, by dimension, where nothing asks for more. */
const FEWEST = { 2: 6, 3: 4 };
/** Cells across the band of an open problem, and along the radius of a cutoff. */
const ACROSS = 3;
/** Equilateral triangles of side 1 in a unit of area. */
const TRIANGLES = 4 / Math.sqrt(3);
const MOST_ALIGNED = 40_000;
const MOST_CELLS = 6e6;

/** How a mesh is made, and about how many cells it has. */
export interface Recipe {
  readonly cells: number;
  /** The squares or cubes along each axis, if it is a grid. */
  readonly counts?: readonly number[];
  make(): Mesh | Refusal;
}

const volumeOf = ({ min, max }: Bounds): number => max.reduce((product, high, axis) => product * (high - min[axis]), 1);

export function gridRecipe(
  { problem: { layout }, element, options }: Setting,
  resolution: Resolution,
): Recipe | Refusal {
  const checked = checkStructured(layout, resolution);
  if (isRefusal(checked)) return checked;
  const pattern = isQuadrilateral(element) ? 'quadrilateral' : options.diagonals;
  const inBox = layout.dimension === 3 ? 6 : pattern === 'quadrilateral' ? 1 : 2;
  const { counts } = checked;
  return {
    counts,
    cells: counts.reduce((a, b) => a * b, inBox),
    make: () => structuredMesh(layout, resolution, pattern),
  };
}

/** `inRegion` is the size among the shapes. Far from those of an open problem, cells grow up to `farthest`. */
function triangleRecipe(setting: Setting, inRegion: readonly number[], farthest: number, follow: boolean): Recipe {
  const { problem, open, survey, shares } = setting;
  const { layout } = problem;
  const cutoffs = follow ? shares.filter(({ radius }) => radius > 0 && radius < Infinity) : [];
  const size = (region: number, x: number, y: number): number => {
    const distance = open ? Math.max(beyond(open.core, 0, x), beyond(open.core, 1, y)) : 0;
    let least = Math.min(inRegion[region], follow ? survey.sizeAt([x, y]) : Infinity);
    for (const { field, radius } of cutoffs) {
      const gap = Math.hypot(x - field.pole!.at[0], y - field.pole!.at[1]) - radius;
      least = Math.min(least, radius / ACROSS + GRADATION * Math.max(0, gap));
    }
    if (!open || distance === 0) return least;
    if (follow) least = Math.min(least, open.band / ACROSS);
    // Layers run on to the end of the mesh, and keep their sizes.
    return open.medium ? Math.min(farthest, least + GRADATION * Math.max(0, distance - 1.5 * open.band)) : least;
  };
  const box = open?.near ?? layout.bounds;
  const outer = open && Math.max(0, volumeOf(open.frames.at(-1)!) - volumeOf(box)) / farthest ** 2;
  const cells =
    TRIANGLES * (volumeOf(box) * Math.max(Math.min(...inRegion) ** -2, follow ? survey.density : 0) + (outer ?? 0));
  const options = { size, gradation: GRADATION, frames: open?.frames, maxCells: MOST_CELLS };
  return { cells: Math.ceil(cells), make: () => triangulate(layout, options) };
}

export function sizedRecipe(setting: Setting, size: number): Recipe | Refusal {
  const { problem, open, element } = setting;
  if (problem.dimension === 3 || isQuadrilateral(element)) return gridRecipe(setting, { size });
  // Where the layer is far away, as at a low frequency, cells keep their size in proportion to the frame.
  const scale = open?.stretch ? longestSide(open.frames[0]) / longestSide(open.near) : Infinity;
  return triangleRecipe(
    setting,
    problem.layout.regions.map(() => size),
    size * Math.max(1, scale),
    false,
  );
}

/** The grid whose lines are those of a sampled coefficient, so that its jumps and kinks fall between the cells. */
function alignedRecipe(setting: Setting, size: number): Recipe | undefined {
  const { layout } = setting.problem;
  const breaks = layout.regions.flatMap(({ equation }) => varyingDataOf(equation)).find((data) => data.breaks)?.breaks;
  if (!breaks) return undefined;
  const { min, max } = layout.bounds;
  const cells = min.map((low, axis) => {
    const width = max[axis] - low;
    const shares = Array.from(breaks[axis] ?? [], (x) => (x - low) / width).filter(
      (share) => share > 1e-9 && share < 1 - 1e-9,
    );
    const fits = (count: number): boolean =>
      shares.every((share) => Math.abs(share * count - Math.round(share * count)) < 1e-6);
    let count = shares.length + 1;
    while (count <= 4 * (shares.length + 1) && !fits(count)) count++;
    return fits(count) ? count * Math.ceil(width / (count * size)) : Infinity;
  });
  if (cells.reduce((a, b) => a * b) > MOST_ALIGNED) return undefined;
  const recipe = gridRecipe(setting, { cells });
  return isRefusal(recipe) ? undefined : recipe;
}

export function firstRecipe(setting: Setting): Recipe | Refusal {
  const { problem, options, open, survey, element, tolerance } = setting;
  const { layout, dimension } = problem;
  if (options.cells) return gridRecipe(setting, { cells: options.cells });
  if (options.size) return sizedRecipe(setting, options.size);
  const { mesh } = layout;
  if (mesh) return { cells: mesh.count, make: () => mesh };

  const length = longestSide(open?.core ?? layout.bounds);
  const forWaves = (k: number, read = !setting.watched): number =>
    k > 0 ? waveSize(ORDERS[element], k, length, tolerance, read) : Infinity;
  const plain = length / FEWEST[dimension];
  const wavenumbers = layout.regions.map(({ equation }) => scalarFormOf(equation)?.wavenumber);
  const inRegion = wavenumbers.map((k) => Math.min(plain, forWaves(magnitude(k?.constant ?? 0))));
  const everywhere = Math.min(...inRegion, forWaves(largestWavenumber(setting)));
  const aligned = alignedRecipe(setting, everywhere);
  if (aligned) return aligned;
  if (dimension === 3 || isQuadrilateral(element))
    return gridRecipe(setting, { size: Math.min(everywhere, Math.max(survey.least, plain / 2)) });
  return triangleRecipe(setting, inRegion, forWaves(magnitude(open?.wavenumber ?? 0), false), true);
}

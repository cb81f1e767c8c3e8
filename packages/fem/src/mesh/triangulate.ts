// Triangles of good shape for any plane layout.
import { type Bounds, diameterOf, type Layout, type Mesh, type Point2, pointsFrom, type Refusal } from '@huygens/core';
import { constrain, type Pin } from './delaunay/constrain.ts';
import { Draft } from './delaunay/draft.ts';
import { meshOf } from './delaunay/finish.ts';
import { Front } from './delaunay/front.ts';
import { Sizing } from './delaunay/sizing.ts';
import { smooth } from './delaunay/smooth.ts';
import { type Stop, stopsOn, type Track, tracksOf, withStopAt } from './delaunay/tracks.ts';
import type { MeshOptions } from './options.ts';

/** No cell's area is above this times the square of the size. */
const LARGEST_CELL = 0.75;

function areaOf(draft: Draft): number {
  const { corner, region, x, y } = draft;
  return region.reduce((sum, own, i) => {
    const [a, b, c] = corner.slice(3 * i, 3 * i + 3);
    return own < 0 ? sum : sum + draft.leftOf(a, b, x[c], y[c]) / 2;
  }, 0);
}

function encloses(outer: Bounds, inner: Bounds): boolean {
  return [0, 1].every((axis) => outer.min[axis] < inner.min[axis] && inner.max[axis] < outer.max[axis]);
}

/** The points that lie in the field, off the tracks. Those on a track are added to its stops. */
function pinsOf(
  layout: Layout,
  points: readonly Point2[],
  tracks: readonly Track[],
  stops: Stop[][],
  sizing: Sizing,
): Pin[] {
  const regions = layout.locate(pointsFrom(points, 2));
  return points.flatMap((at, i) => {
    if (points.slice(0, i).some(([x, y]) => Math.hypot(x - at[0], y - at[1]) <= sizing.floor)) return [];
    for (const [index, track] of tracks.entries()) {
      const own = withStopAt(track, stops[index], at, sizing);
      if (!own) continue;
      stops[index] = own;
      return [];
    }
    return regions[i] < 0 ? [] : { at, size: sizing.at(regions[i], at[0], at[1]) };
  });
}

export function triangulate(layout: Layout, options: MeshOptions): Mesh | Refusal {
  if (layout.dimension !== 2) return { refused: 'triangles fill only shapes in the plane' };
  const { bounded } = layout.regions[0];
  const frames = bounded ? [] : (options.frames ?? []);
  const nest = layout.walls.length > 0 ? [layout.bounds, ...frames] : frames;
  if (
    !bounded &&
    (frames.length === 0 || nest.some((inner, i) => i + 1 < nest.length && !encloses(nest[i + 1], inner)))
  ) {
    return { refused: 'a mesh of open space needs frames that lie round the shapes and round one another' };
  }
  const bounds = nest[nest.length - 1];
  // The circle test takes fourth powers of lengths.
  if (Math.abs(Math.log10(diameterOf(bounds))) > 50)
    return { refused: 'the shapes are too large or too small: use other units of length' };
  const sizing = new Sizing(layout, options, bounds);
  const tooMany = { refused: `the mesh would have more than ${sizing.maxCells} cells` };

  const tracks = tracksOf(layout, frames);
  let stops: Stop[][] = [];
  for (const track of tracks) {
    const own = stopsOn(track, sizing);
    if (!own) return tooMany;
    stops.push(own);
  }
  const points = (options.points ?? []).map(({ at: [x, y] }): Point2 => [x, y]);
  const within = points.filter((at) => encloses(bounds, { min: at, max: at }) || bounded);
  const pins = pinsOf(layout, within, tracks, stops, sizing);

  // Chords stand for curves. Where that goes wrong, in a narrow gap, they are halved and the work starts again.
  for (;;) {
    const draft = new Draft(tracks);
    let faulty = constrain(draft, stops, pins, bounds);
    if (faulty.size === 0) {
      if (typeof options.size === 'number' && areaOf(draft) > LARGEST_CELL * options.size ** 2 * sizing.maxCells)
        return tooMany;
      const front = new Front(draft, sizing);
      front.run();
      if (front.overflows) return tooMany;
      faulty = front.stuck;
    }
    if (faulty.size === 0) {
      smooth(draft);
      return meshOf(draft, bounds);
    }
    if (draft.segments.length > 2 * sizing.maxCells) return tooMany;
    const lost = [...faulty]
      .map((i) => draft.segments[i])
      .find(({ from, to }) => draft.distance(from, to) < sizing.floor);
    if (lost) {
      const place = `(${draft.x[lost.from]}, ${draft.y[lost.from]})`;
      return { refused: `the shapes come so close at ${place} that rounding leaves no room for cells` };
    }
    stops = draft.stops(faulty);
  }
}

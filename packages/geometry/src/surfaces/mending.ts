// Faces of a file that have no area, or that are given twice.
import { firstAlike } from '../meshes/elements.ts';
import { cross } from '../shapes/motion.ts';
import { difference, lengthOf, type Vector } from './chart.ts';

/** An element of a surface. Its nodes are its corners, and then any others in Gmsh's order. */
export interface Polygon {
  readonly corners: readonly number[];
  readonly others: readonly number[];
  readonly names: readonly string[];
}

/** Without the corners that welding has made one. What is left of it is flat. */
function collapsed(polygon: Polygon): Polygon | undefined {
  if (polygon.corners.every((node, i, all) => all.indexOf(node) === i)) return polygon;
  const corners = polygon.corners.filter((node, i, all) => node !== all[(i + 1) % all.length]);
  return corners.length === 3 ? { ...polygon, corners, others: [] } : undefined;
}

function distinct(polygons: readonly Polygon[], nodeCount: number): Polygon[] {
  return [3, 4].flatMap((size) => {
    const own = polygons.filter(({ corners }) => corners.length === size);
    const nodes = new Int32Array(size * own.length);
    own.forEach(({ corners }, i) => nodes.set(corners, size * i));
    const first = firstAlike(nodes, size, size, nodeCount);
    return own.filter((_, i) => first[i] === i);
  });
}

/** If a flat triangle has no height: its corners, the middle one last. */
function asCap({ corners, others }: Polygon, points: readonly Vector[], tolerance: number): number[] | undefined {
  if (corners.length + others.length > 3) return undefined;
  const edges = corners.map((node, i) => difference(points[corners[(i + 1) % 3]], points[node]));
  const lengths = edges.map(lengthOf);
  const longest = lengths.indexOf(Math.max(...lengths));
  if (lengthOf(cross(edges[0], edges[1])) > tolerance * lengths[longest]) return undefined;
  return [0, 1, 2].map((i) => corners[(longest + i) % 3]);
}

/** Drops triangles whose corners lie on a line. The face beyond each is cut at its middle corner, to leave no slit. */
function withoutCaps(
  polygons: readonly Polygon[],
  points: readonly Vector[],
  tolerance: number,
): { kept: Polygon[]; caps: number } {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * points.length + Math.max(a, b);
  const middles = new Map<number, number>();
  const pending = polygons.filter((polygon) => {
    const cap = asCap(polygon, points, tolerance);
    if (cap) middles.set(keyOf(cap[0], cap[1]), cap[2]);
    return !cap;
  });
  const caps = polygons.length - pending.length;
  if (caps === 0) return { kept: pending, caps };
  const uses = new Map<number, number>();
  for (const { corners } of pending) {
    corners.forEach((node, i) => {
      const key = keyOf(node, corners[(i + 1) % corners.length]);
      if (middles.has(key)) uses.set(key, (uses.get(key) ?? 0) + 1);
    });
  }
  // An edge that has two sound faces was never left open.
  for (const [key, count] of uses) if (count > 1) middles.delete(key);
  const kept: Polygon[] = [];
  for (const polygon of pending) {
    const { corners, others } = polygon;
    const at = (i: number): number => corners[i % corners.length];
    const cut = corners.findIndex((node, i) => middles.has(keyOf(node, at(i + 1))));
    if (cut < 0 || others.length > 0) {
      kept.push(polygon);
      continue;
    }
    const middle = middles.get(keyOf(at(cut), at(cut + 1)))!;
    middles.delete(keyOf(at(cut), at(cut + 1)));
    for (let i = cut + 1; i < cut + corners.length; i++)
      pending.push({ ...polygon, corners: [middle, at(i), at(i + 1)] });
  }
  return { kept, caps };
}

/** `repairs` says what was dropped. */
export function mended(
  given: readonly Polygon[],
  points: readonly Vector[],
  tolerance: number,
): { polygons: Polygon[]; repairs: string[] } {
  const whole = given.map(collapsed).filter((polygon) => polygon !== undefined);
  const single = distinct(whole, points.length);
  const { kept, caps } = withoutCaps(single, points, tolerance);
  const dropped = (count: number, which: string): string[] =>
    count === 0 ? [] : [count === 1 ? `1 face ${which} was dropped` : `${count} faces ${which} were dropped`];
  return {
    polygons: kept,
    repairs: [
      ...dropped(given.length - whole.length + caps, 'with no area'),
      ...dropped(whole.length - single.length, 'given twice'),
    ],
  };
}

// What every mesh must satisfy, and layouts to mesh.
import { isRefusal, type Layout, type Mesh, type ProblemInput, readProblem, type Refusal } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { geometryPlugin } from '../../geometry/src/index.ts';
import { kernelsPlugin } from '../../kernels/src/index.ts';
import { EdgeTable } from '../src/mesh/edge-table.ts';
import { pointOn } from '../src/mesh/walls.ts';

type Options = Record<string, unknown>;

export const solid = (shape: Options): Options => ({ shape, boundary: 'dirichlet' });
export const glass = (shape: Options): Options => ({ shape, material: { epsilon: 2 } });
export const disc = (x: number, y: number, radius: number): Options => ({ type: 'circle', center: [x, y], radius });
export const block = (min: number[], max: number[], more: Options = {}): Options => ({
  type: min.length === 2 ? 'rectangle' : 'box',
  min,
  max,
  ...more,
});

/** `file` is the content of whatever file the shapes name. */
export async function layOut(
  domain?: Options,
  bodies: Options[] = [],
  file: Uint8Array = new Uint8Array(),
): Promise<Layout> {
  const input = { equation: 'laplace', ...(domain && { domain: solid(domain) }), bodies } as unknown as ProblemInput;
  const host = { readFile: (): Uint8Array => file };
  return (await readProblem(input, { plugins: [geometryPlugin, kernelsPlugin], host })).problem.layout;
}

export function accepted(mesh: Mesh | Refusal): Mesh {
  if (isRefusal(mesh)) throw new Error(mesh.refused);
  return mesh;
}

export function cornersOf({ corners, count }: Pick<Mesh, 'corners' | 'count'>, cell: number): number[] {
  const size = corners.length / count;
  return [...corners.subarray(size * cell, size * (cell + 1))];
}

export function pointAt({ vertices }: Mesh, vertex: number): number[] {
  return vertices.position.map((axis) => axis[vertex]);
}

const minus = (a: readonly number[], b: readonly number[]): number[] => a.map((value, axis) => value - b[axis]);
const cross = (a: readonly number[], b: readonly number[]): number => a[0] * b[1] - a[1] * b[0];

/** The signed area or volume of a cell with straight edges. */
export function measureOf(mesh: Mesh, cell: number): number {
  const [origin, ...rest] = cornersOf(mesh, cell).map((vertex) => pointAt(mesh, vertex));
  const [a, b, c] = rest.map((point) => minus(point, origin));
  if (mesh.shape === 'tetrahedron') return (a[2] * cross(b, c) + b[2] * cross(c, a) + c[2] * cross(a, b)) / 6;
  return (cross(a, b) + (c ? cross(b, c) : 0)) / 2;
}

export function measures(mesh: Mesh): number[] {
  const sums: number[] = [];
  for (let cell = 0; cell < mesh.count; cell++) {
    sums[mesh.region[cell]] = (sums[mesh.region[cell]] ?? 0) + measureOf(mesh, cell);
  }
  return sums;
}

/** The least and the largest angle of the triangles, in degrees. */
export function anglesOf(mesh: Mesh): { least: number; largest: number } {
  const [x, y] = mesh.vertices.position;
  let [least, largest] = [180, 0];
  mesh.corners.forEach((a, i) => {
    const [b, c] = [1, 2].map((step) => mesh.corners[i - (i % 3) + ((i + step) % 3)]);
    const [ux, uy, vx, vy] = [x[b] - x[a], y[b] - y[a], x[c] - x[a], y[c] - y[a]];
    const angle = (Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy) * 180) / Math.PI;
    [least, largest] = [Math.min(least, angle), Math.max(largest, angle)];
  });
  return { least, largest };
}

/** Throws unless the cells are positive and conform, and the facets are just where a layout's sides put them. */
export function checkMesh(mesh: Mesh, layout?: Layout): void {
  const { facets, shape } = mesh;
  const keyOf = (corners: number[]): string => corners.sort((a, b) => a - b).join();
  const beside = new Map<string, number[]>();
  for (let cell = 0; cell < mesh.count; cell++) {
    if (!(measureOf(mesh, cell) > 0)) throw new Error(`Cell ${cell} is inverted.`);
    const own = cornersOf(mesh, cell);
    own.forEach((corner, i) => {
      const key = keyOf(shape === 'tetrahedron' ? own.toSpliced(i, 1) : [corner, own[(i + 1) % own.length]]);
      beside.set(key, [...(beside.get(key) ?? []), mesh.region[cell]]);
    });
  }
  if (new Set(mesh.corners).size !== mesh.vertices.count) throw new Error('Some vertex is unused.');
  for (let facet = 0; facet < facets.count; facet++) {
    const own = cornersOf(facets, facet);
    const wall = layout?.walls[facets.side[facet]];
    own.forEach((vertex, i) => {
      if (!wall || !facets.parameter) return;
      const at = pointAt(mesh, vertex);
      const miss = Math.hypot(...minus(pointOn(wall.edge, facets.parameter[2 * facet + i]), at));
      if (!(miss < 1e-13 * (wall.length + Math.hypot(...at)))) throw new Error(`Facet ${facet} is off its wall.`);
    });
    const regions = beside.get(keyOf(own));
    const side = wall ?? layout?.faces?.[facets.side[facet]] ?? { inside: 0, outside: undefined };
    const wanted = [...new Set([side.inside ?? [], side.outside ?? []].flat())];
    if (!regions || keyOf(regions) !== keyOf(wanted)) throw new Error(`Facet ${facet} has the wrong cells beside it.`);
    beside.delete(keyOf(own));
  }
  for (const [key, regions] of beside) {
    if (regions.length !== 2 || regions[0] !== regions[1]) throw new Error(`There is no facet at ${key}.`);
  }
}

/** Over all triangles: the least Jacobian, relative to the straight one, of the quadratic map that follows the walls. */
export function leastJacobian(mesh: Mesh, { walls }: Layout): number {
  const { corners, side, parameter = [] } = mesh.facets;
  const table = new EdgeTable();
  const bulges: number[][] = [];
  side.forEach((wall, i) => {
    if (wall < 0) return;
    const [a, b] = [corners[2 * i], corners[2 * i + 1]];
    const middle = pointOn(walls[wall].edge, (parameter[2 * i] + parameter[2 * i + 1]) / 2);
    bulges[table.add(a, b)] = mesh.vertices.position.map((at, axis) => middle[axis] - (at[a] + at[b]) / 2);
  });
  let least = 1;
  for (let i = 0; i < mesh.corners.length; i++) {
    const [a, b, c] = [0, 1, 2].map((step) => mesh.corners[i - (i % 3) + ((i + step) % 3)]);
    if (table.find(a, b) < 0 && table.find(a, c) < 0) continue;
    const chords = [b, c].map((to) => minus(pointAt(mesh, to), pointAt(mesh, a)));
    const [u, v] = [b, c].map((to, k) => chords[k].map((d, axis) => d + 4 * (bulges[table.find(a, to)]?.[axis] ?? 0)));
    least = Math.min(least, cross(u, v) / cross(chords[0], chords[1]));
  }
  return least;
}

/** The area that each region has between its facets and their true curves. */
export function slivers(mesh: Mesh, { walls, regions }: Layout): number[] {
  const { nodes, weights } = gaussLegendre(8);
  const { corners, side, parameter = [] } = mesh.facets;
  const sums = regions.map(() => 0);
  side.forEach((wall, i) => {
    if (wall < 0) return;
    const { edge, inside, outside } = walls[wall];
    const [from, to] = [parameter[2 * i], parameter[2 * i + 1]].sort((a, b) => a - b);
    const origin = minus(pointAt(mesh, corners[2 * i]), edge.start);
    const { x, y, dx, dy } = edge.sample(
      nodes.map((node) => from + ((to - from) * (1 + node)) / 2),
      'start',
    );
    const area = weights.reduce((sum, w, k) => sum + w * cross(minus([x[k], y[k]], origin), [dx[k], dy[k]]), 0);
    if (inside !== undefined) sums[inside] += (area * (to - from)) / 4;
    if (outside !== undefined) sums[outside] -= (area * (to - from)) / 4;
  });
  return sums;
}

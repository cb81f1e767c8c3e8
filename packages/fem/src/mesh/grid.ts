// Meshes on a tensor product of lines.
import type { CellShape, Facets, Mesh } from '@huygens/core';

/** How the squares of a plane grid are cut. Parallel diagonals rise to the right. */
export type Pattern = 'parallel' | 'alternating' | 'quadrilateral';

/** A rectangle of the grid that is flat along one axis, by the numbers of its lines. */
export interface Tile {
  readonly side: number;
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** Whether the wall's parameter runs from 0 at `from` to 1 at `to`. */
  readonly parametrized?: boolean;
}

export interface Grid {
  /** Increasing coordinates along each axis. */
  readonly lines: readonly Float64Array[];
  readonly tiles: readonly Tile[];
  /** The region of a square or cube, or -1. */
  regionAt(i: number, j: number, k: number): number;
}

// Corners of the unit square or cube, with a bit for each axis. The tetrahedra are Kuhn's.
const RISING = [0, 1, 3, 0, 3, 2];
const FALLING = [0, 1, 2, 1, 3, 2];
const WHOLE = [0, 1, 3, 2];
const KUHN = [0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7];

export function evenLines(low: number, high: number, count: number): Float64Array {
  return Float64Array.from({ length: count + 1 }, (_, i) => (i === count ? high : low + ((high - low) * i) / count));
}

function offsetsOf(corners: readonly number[], strides: readonly number[]): Int32Array {
  return Int32Array.from(corners, (bits) => strides.reduce((sum, step, axis) => sum + ((bits >> axis) & 1) * step, 0));
}

function facetsOf({ lines, tiles }: Grid, strides: readonly number[]): Facets {
  const [corners, side, parameter]: number[][] = [[], [], []];
  for (const tile of tiles) {
    const { from, to } = tile;
    const spanned = [...strides.keys()].filter((axis) => from[axis] !== to[axis]);
    const [u, v] = spanned;
    const steps = spanned.map((axis) => strides[axis]);
    const offsets = offsetsOf(v === undefined ? [0, 1] : RISING, steps);
    const [across, along = 1] = spanned.map((axis) => Math.abs(to[axis] - from[axis]));
    const first = strides.reduce((sum, step, axis) => sum + step * Math.min(from[axis], to[axis]), 0);
    const share = (i: number): number =>
      Math.abs((lines[u][Math.min(from[u], to[u]) + i] - lines[u][from[u]]) / (lines[u][to[u]] - lines[u][from[u]]));
    for (let j = 0; j < along; j++) {
      for (let i = 0; i < across; i++) {
        for (const offset of offsets) corners.push(first + i * steps[0] + j * (steps[1] ?? 0) + offset);
        for (let k = 0; k < spanned.length; k++) side.push(tile.side);
        if (tile.parametrized) parameter.push(share(i), share(i + 1));
      }
    }
  }
  const facets = { count: side.length, corners: Int32Array.from(corners), side: Int32Array.from(side) };
  return parameter.length > 0 ? { ...facets, parameter: Float64Array.from(parameter) } : facets;
}

/** Drops the vertices that no cell uses. The others keep their order. */
function withoutUnused(mesh: Mesh): Mesh {
  const { corners, facets, vertices } = mesh;
  const numbers = new Int32Array(vertices.count).fill(-1);
  for (let i = 0; i < corners.length; i++) numbers[corners[i]] = 0;
  const position = vertices.position.map((axis) => axis.filter((_, vertex) => numbers[vertex] === 0));
  let count = 0;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] === 0) numbers[i] = count++;
  for (const list of [corners, facets.corners]) for (let i = 0; i < list.length; i++) list[i] = numbers[list[i]];
  return { ...mesh, vertices: { count, position } };
}

export function meshOfGrid(grid: Grid, pattern: Pattern): Mesh {
  const { lines } = grid;
  const [nx, ny, nz = 1] = lines.map(({ length }) => length - 1);
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)].slice(0, lines.length);
  const total = lines.reduce((product, { length }) => product * length, 1);
  const position = lines.map((line, axis) => {
    const values = new Float64Array(total);
    for (let at = 0, i = 0; at < total; i = (i + 1) % line.length) {
      for (const end = at + strides[axis]; at < end; at++) values[at] = line[i];
    }
    return values;
  });

  const flat = pattern === 'quadrilateral' ? pattern : 'triangle';
  const shape: CellShape = lines.length === 3 ? 'tetrahedron' : flat;
  const even = offsetsOf({ tetrahedron: KUHN, quadrilateral: WHOLE, triangle: RISING }[shape], strides);
  const odd = shape === 'triangle' && pattern === 'alternating' ? offsetsOf(FALLING, strides) : even;
  const perSquare = even.length / (shape === 'triangle' ? 3 : 4);
  const corners = new Int32Array(nx * ny * nz * even.length);
  const region = new Int32Array(nx * ny * nz * perSquare);
  let count = 0;
  let at = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const own = grid.regionAt(i, j, k);
        if (own < 0) continue;
        const first = i + (nx + 1) * (j + (ny + 1) * k);
        const offsets = (i + j) & 1 ? odd : even;
        for (let n = 0; n < offsets.length; n++) corners[at++] = first + offsets[n];
        for (let n = 0; n < perSquare; n++) region[count++] = own;
      }
    }
  }
  const mesh = { shape, vertices: { count: total, position }, count, corners, region, facets: facetsOf(grid, strides) };
  if (count === region.length) return mesh;
  return withoutUnused({ ...mesh, corners: corners.slice(0, at), region: region.slice(0, count) });
}

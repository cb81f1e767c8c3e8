// The faces of a layout in space, cut into small flat cells.
import type { Axes, Layout, Patch, Points } from '@huygens/core';

export interface Skin {
  /** With normals. Each patch has its own. */
  readonly vertices: Required<Pick<Points, 'count' | 'position' | 'normal'>>;
  /** Four vertices for each cell, anticlockwise. A triangle repeats its last. */
  readonly corners: Int32Array;
  /** For each cell: the point of the true surface in its middle, the index of its face, and its rough width. */
  readonly centres: Points;
  readonly face: Int32Array;
  readonly width: Float64Array;
}

interface Pattern {
  /** The vertices, and then the centres. */
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly cells: readonly (readonly number[])[];
}

function patternOf(shape: Patch['shape'], parts: number): Pattern {
  const [u, v]: number[][] = [[], []];
  const cells: number[][] = [];
  const widthAt = (row: number): number => (shape === 'triangle' ? parts - row : parts);
  for (let row = 0; row <= parts; row++) {
    for (let column = 0; column <= widthAt(row); column++) {
      const [own, above] = [u.length, u.length + widthAt(row) + 1];
      u.push(column / parts);
      v.push(row / parts);
      if (row === parts || column === widthAt(row)) continue;
      cells.push(column < widthAt(row + 1) ? [own, own + 1, above + 1, above] : [own, own + 1, above]);
    }
  }
  const [us, vs] = [u, v].map((all) =>
    Float64Array.from([...all, ...cells.map((cell) => cell.reduce((sum, i) => sum + all[i], 0) / cell.length)]),
  );
  return { u: us, v: vs, cells };
}

const RIM = { u: Float64Array.of(0, 1, 0), v: Float64Array.of(0, 0, 1) };

function widthOf(patch: Patch): number {
  const [x, y, z] = patch.sample(RIM.u, RIM.v).position;
  return Math.max(...[1, 2].map((i) => Math.hypot(x[i] - x[0], y[i] - y[0], z[i] - z[0])));
}

/** Into how many parts to cut each patch's edges. The patches of a curved shell are all cut alike, to leave no cracks. */
function partsOf(patches: readonly Patch[], wanted: number, cutFlat: boolean): number[] {
  if (2 * patches.length > wanted) return patches.map(() => 1);
  const curved = new Set(patches.filter(({ degree }) => degree !== 1).map(({ shell }) => shell));
  const own = patches.map((patch) => (cutFlat || curved.has(patch.shell) ? widthOf(patch) : 0));
  const widest = new Map<number, number>();
  patches.forEach(({ shell }, i) => curved.has(shell) && widest.set(shell, Math.max(widest.get(shell) ?? 0, own[i])));
  const widths = patches.map(({ shell }, i) => widest.get(shell) ?? own[i]);
  const step = Math.sqrt(widths.reduce((sum, width) => sum + width * width, 0) / wanted);
  // A small body beside a large one still looks round.
  const least = Math.min(10, Math.floor(Math.sqrt(wanted / patches.length)));
  return widths.map((width, i) => Math.max(curved.has(patches[i].shell) ? least : 1, Math.round(width / step) || 0));
}

/** With about `wanted` cells, or one for each patch. Flat patches are left whole unless `cutFlat`. */
export function skinOf({ faces = [] }: Layout, wanted: number, cutFlat = true): Skin {
  const byFace = faces.map((own) => own.patches?.() ?? []);
  const patches = byFace.flat();
  const faceOf = byFace.flatMap((own, index) => own.map(() => index));
  const [vertices, centres] = [0, 1].map(() => Array.from({ length: 6 }, (): number[] => []));
  const [corners, face, width]: number[][] = [[], [], []];
  const patterns = new Map<string, Pattern>();
  partsOf(patches, wanted, cutFlat).forEach((parts, index) => {
    const patch = patches[index];
    const key = patch.shape + parts;
    const { u, v, cells } = patterns.get(key) ?? patterns.set(key, patternOf(patch.shape, parts)).get(key)!;
    for (const cell of cells) {
      for (let k = 0; k < 4; k++) corners.push(vertices[0].length + (cell[k] ?? cell[2]));
      face.push(faceOf[index]);
    }
    const { position, du, dv } = patch.sample(u, v);
    for (let i = 0; i < u.length; i++) {
      const normal = [1, 2, 0].map((a) => du[a][i] * dv[(a + 1) % 3][i] - du[(a + 1) % 3][i] * dv[a][i]);
      const length = Math.hypot(normal[0], normal[1], normal[2]);
      const to = i < u.length - cells.length ? vertices : centres;
      if (to === centres) width.push(Math.sqrt(length) / parts);
      for (let k = 0; k < 3; k++) {
        to[k].push(position[k][i]);
        to[3 + k].push(normal[k] / length);
      }
    }
  });
  // Readers of VTK make a block of each run of cells of one shape.
  const isTriangle = (cell: number): number => Number(corners[4 * cell + 3] === corners[4 * cell + 2]);
  const order = Int32Array.from([...face.keys()].sort((a, b) => isTriangle(a) - isTriangle(b)));
  const sorted = (column: readonly number[]): Float64Array => new Float64Array(order).map((cell) => column[cell]);
  const pointsOf = (axes: Axes): Skin['vertices'] => ({
    count: axes[0].length,
    position: axes.slice(0, 3),
    normal: axes.slice(3),
  });
  return {
    vertices: pointsOf(vertices.map((column) => new Float64Array(column))),
    corners: new Int32Array(corners.length).map((_, at) => corners[4 * order[at >> 2] + (at & 3)]),
    centres: pointsOf(centres.map(sorted)),
    face: order.map((cell) => face[cell]),
    width: sorted(width),
  };
}

/** Calls `visit` with the vertices of the one or two triangles of each cell. */
export function eachTriangle({ corners }: Skin, visit: (a: number, b: number, c: number, cell: number) => void): void {
  for (let at = 0; at < corners.length; at += 4) {
    visit(corners[at], corners[at + 1], corners[at + 2], at / 4);
    if (corners[at + 3] !== corners[at + 2]) visit(corners[at], corners[at + 2], corners[at + 3], at / 4);
  }
}

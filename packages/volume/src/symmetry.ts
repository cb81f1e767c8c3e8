// The reflections and exchanges of axes that leave a cell in place. Targets that they carry into one another share weights.
import type { Degrees } from './basis.ts';
import { AXES, type Cell, type Form, type Vector } from './cells.ts';

const PERMUTATIONS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];
const SAME_WIDTH = 1e-11;

/** Coordinate k of an image is signs[k] times coordinate from[k] of the point. */
const SYMMETRIES = PERMUTATIONS.flatMap((from) =>
  Array.from({ length: 8 }, (_, bits) => ({ from, signs: AXES.map((k) => 1 - 2 * ((bits >> k) & 1)) })),
);

/** Returns what replaces a point by the image that stands for all its images, and tells which symmetry gave that. */
export function folderOf({ model, upright, extent }: Form): (at: number[]) => number {
  if (!upright) return () => 0;
  const allowed = [...PERMUTATIONS.keys()].filter((index) =>
    PERMUTATIONS[index].every(
      (axis, k) => axis === k || (model === 'cube' && Math.abs(extent[axis] / extent[k] - 1) < SAME_WIDTH),
    ),
  );
  return (at) => {
    let [best, most] = [0, -1];
    for (const index of allowed) {
      const from = PERMUTATIONS[index];
      const rank = Math.abs(at[from[1]]) + 2 * Math.abs(at[from[2]]);
      if (rank <= most) continue;
      best = index;
      most = rank;
    }
    const [x, y, z] = [at[PERMUTATIONS[best][0]], at[PERMUTATIONS[best][1]], at[PERMUTATIONS[best][2]]];
    at[0] = Math.abs(x);
    at[1] = Math.abs(y);
    at[2] = Math.abs(z);
    return 8 * best + Number(x < 0) + 2 * Number(y < 0) + 4 * Number(z < 0);
  };
}

/** The directions in space of the axes that the weights of an image are written in. */
export function frameOf({ frame }: Cell, symmetry: number): Vector[] {
  const { from, signs } = SYMMETRIES[symmetry];
  return AXES.map((k) => frame[from[k]].map((value) => signs[k] * value));
}

/**
 * For each symmetry, where each of the three components of a field's image comes from, and then each of its modes:
 * twice the index, and 1 more if the sign changes. Only a cube's modes bear an exchange of axes.
 */
export function movesOf(modes: readonly Degrees[], order: number, { model }: Form): Int32Array {
  const indices = new Int32Array(order ** 3);
  modes.forEach(([x, y, z], index) => (indices[x + order * (y + order * z)] = index));
  const symmetries = model === 'cube' ? SYMMETRIES : SYMMETRIES.slice(0, 8);
  const moves = new Int32Array(symmetries.length * (3 + modes.length));
  let at = 0;
  for (const { from, signs } of symmetries) {
    const [x, y, z] = signs.map((sign) => Number(sign < 0));
    const [alongX, alongY, alongZ] = from.map((axis) => order ** axis);
    for (const k of AXES) moves[at++] = 2 * from[k] + Number(signs[k] < 0);
    for (const [i, j, l] of modes)
      moves[at++] = 2 * indices[i * alongX + j * alongY + l * alongZ] + ((i * x + j * y + l * z) & 1);
  }
  return moves;
}

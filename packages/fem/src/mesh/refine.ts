// Uniform refinement: every edge is halved.
import type { Mesh, Wall } from '@huygens/core';
import { bulgeBetween, Subdivision } from './subdivision.ts';

/** Corners of children, each midway between two corners of the parent: 0x12 lies between corners 1 and 2. */
type Children = readonly number[];

const SEGMENT: Children = [0x00, 0x01, 0x01, 0x11];
const TRIANGLE: Children = [0x00, 0x01, 0x02, 0x01, 0x11, 0x12, 0x02, 0x12, 0x22, 0x12, 0x02, 0x01];
const TIPS: Children = [0, 1, 2, 3].flatMap((tip) => [0, 1, 2, 3].map((corner) => 16 * tip + corner));

/** The octahedron that the tips leave is cut along one of three diagonals, each with a ring of four round it. */
const DIAGONALS = [
  [0x01, 0x23, 0x02, 0x03, 0x13, 0x12],
  [0x02, 0x13, 0x03, 0x01, 0x12, 0x23],
  [0x03, 0x12, 0x01, 0x02, 0x23, 0x13],
];
const TETRAHEDRA: readonly Children[] = DIAGONALS.map(([from, to, ...ring]) => [
  ...TIPS,
  ...ring.flatMap((own, i) => [from, to, own, ring[(i + 1) % 4]]),
]);

/** Cutting along the shortest diagonal keeps the shapes from degenerating (Zhang, 1995). */
function childrenOfTetrahedron({ position }: Subdivision, cell: Int32Array): Children {
  let best = 0;
  let least = Infinity;
  DIAGONALS.forEach(([from, to], i) => {
    let square = 0;
    for (const at of position) {
      square += (at[cell[from >> 4]] - at[cell[to >> 4]] + (at[cell[from & 3]] - at[cell[to & 3]])) ** 2;
    }
    if (square < least * (1 - 1e-6)) [best, least] = [i, square];
  });
  return TETRAHEDRA[best];
}

function splitSimplices(work: Subdivision, corners: Int32Array, size: number): Int32Array {
  const out = new Int32Array(corners.length << (size - 1));
  const cell = new Int32Array(size);
  const pairOf = (code: number): [number, number] => [cell[code >> 4], cell[code & 3]];
  for (let first = 0, at = 0; first < corners.length; first += size) {
    for (let i = 0; i < size; i++) cell[i] = corners[first + i];
    const children = size === 4 ? childrenOfTetrahedron(work, cell) : size === 3 ? TRIANGLE : SEGMENT;
    for (let i = 0; i < children.length; i++, at++) {
      const a = cell[children[i] >> 4];
      const b = cell[children[i] & 3];
      out[at] = a === b ? a : work.halve(a, b);
      for (let back = work.mesh.bends ? i % size : 0; back > 0; back--) {
        work.bend(out[at], out[at - back], bulgeBetween([a, b], pairOf(children[i - back])));
      }
    }
  }
  return out;
}

function splitQuadrilaterals(work: Subdivision, corners: Int32Array): Int32Array {
  const out = new Int32Array(4 * corners.length);
  for (let first = 0; first < corners.length; first += 4) {
    const cell = [corners[first], corners[first + 1], corners[first + 2], corners[first + 3]];
    const middles = cell.map((corner, i) => work.halve(corner, cell[(i + 1) % 4]));
    const centre = work.centre(cell, middles);
    for (let i = 0; i < 4; i++) {
      const at = 4 * (first + i);
      out[at + i] = cell[i];
      out[at + ((i + 1) % 4)] = middles[i];
      out[at + ((i + 2) % 4)] = centre;
      out[at + ((i + 3) % 4)] = middles[(i + 3) % 4];
      if (!work.mesh.bends) continue;
      const alongside = [1, 3].map((step) => [0.125, cell[(i + step) % 4], cell[(i + step + 1) % 4]]);
      work.bend(middles[i], centre, alongside);
    }
  }
  return out;
}

function repeated(values: Int32Array, times: number): Int32Array {
  const out = new Int32Array(times * values.length);
  for (let i = 0; i < out.length; i++) out[i] = values[Math.floor(i / times)];
  return out;
}

/** Old vertices keep their numbers, and the children of each cell follow one another in the order of the cells. */
export function refineMesh(mesh: Mesh, walls: readonly Wall[] = []): Mesh {
  const { shape, corners, region, facets } = mesh;
  const dimension = mesh.vertices.position.length;
  const work = new Subdivision(mesh, walls, mesh.count + mesh.vertices.count + facets.count);
  return work.finish(
    shape === 'quadrilateral' ? splitQuadrilaterals(work, corners) : splitSimplices(work, corners, dimension + 1),
    repeated(region, 2 ** dimension),
    { corners: splitSimplices(work, facets.corners, dimension), side: repeated(facets.side, 2 ** (dimension - 1)) },
  );
}

// The surface of a mesh file.
import { isInputError } from '@huygens/core';
import { showNumber, showPoint } from '../messages.ts';
import type { Cells } from '../meshes/cells.ts';
import { elementsOfDimension, type MeshFile, meshError, TOPOLOGY } from '../meshes/elements.ts';
import { EPSILON } from '../precision.ts';
import { cross, dot, type Motion, moved } from '../shapes/motion.ts';
import { CORNERS, framesOf, lengthOf, type Vector } from './chart.ts';
import { Element } from './element.ts';
import { boundsOf, checkSize, extentIn, leastGap } from './extent.ts';
import { mended, type Polygon } from './mending.ts';
import { type Piece, turned } from './pieces.ts';
import { shellsOf, type Skin } from './skin.ts';
import { weld } from './weld.ts';

/** What single precision, or six digits, may do to a vertex, as a share of the size and of the rounding of doubles. */
const COARSE = { size: 2e-6, rounding: 2 ** -24 / EPSILON };
/** A straight corner has no area, and rounding may leave it a little less. */
const FOLDED = 1e-4;

function pointsOf([x, y, z]: readonly Float64Array[]): Vector[] {
  return Array.from(x, (own, i) => [own, y[i], z[i]]);
}

function pieceOf({ corners, others, names }: Polygon, points: readonly Vector[]): Piece {
  return { chart: new Element([...corners, ...others].map((node) => points[node])), corners, names };
}

/** A facet of a tetrahedron, numbered as in `Cells.across`. */
export function pieceOfFacet(cells: Cells, facet: number): Piece {
  const { facets, edges } = cells.topology;
  const corners = cells.cornersOfFacet(facet);
  const points = corners.map((node) => cells.pointOf(node));
  const middles = facets[facet % facets.length].map((a, i, own) => {
    const edge = edges.findIndex((ends) => ends.includes(a) && ends.includes(own[(i + 1) % 3]));
    const node = cells.middles[edges.length * Math.floor(facet / facets.length) + edge] ?? -1;
    return node >= 0 ? cells.pointOf(node) : undefined;
  });
  const midway = (i: number): Vector => points[i].map((at, k) => (at + points[(i + 1) % 3][k]) / 2);
  const others = middles.some((middle) => middle) ? middles.map((middle, i) => middle ?? midway(i)) : [];
  return {
    chart: new Element([...points, ...others]),
    corners,
    names: cells.file.labels[cells.sideLabel[facet]] ?? [],
  };
}

/** Refuses an element whose normal at a corner opposes that in its middle, as in a quadrilateral that is not convex. */
function checkUnfolded(file: MeshFile, { chart }: Piece): void {
  if (chart.degree === 1) return;
  const { u, v } = CORNERS[chart.shape];
  const centre = chart.shape === 'triangle' ? 1 / 3 : 1 / 2;
  const frames = framesOf(chart, [centre, ...u], [centre, ...v]);
  const [middle, ...others] = frames.map(({ du, dv }) => cross(du, dv));
  if (others.every((normal) => dot(normal, middle) > -FOLDED * dot(middle, middle))) return;
  const message = `The element near ${showPoint(frames[0].at, 1e3 * lengthOf(frames[0].du))} folds over itself.`;
  throw meshError(file, message, 'Mesh the shape more finely, or with "gmsh -optimize_ho".');
}

function shellsIn(file: MeshFile, pieces: readonly Piece[]): Skin['shells'] {
  for (const piece of pieces) checkUnfolded(file, piece);
  const mend =
    'It must bound a solid, with two faces at each edge. Close holes, remove inner walls, or set `weld` to the width of the cracks.';
  return shellsOf(pieces, (clause) => meshError(file, `The surface ${clause}.`, mend));
}

export function skinOfCells(cells: Cells): Skin {
  const pieces = [...cells.across.keys()]
    .filter((facet) => cells.across[facet] < 0)
    .map((facet) => pieceOfFacet(cells, facet));
  return { shells: shellsIn(cells.file, pieces) };
}

/** `same` gives the node that each is welded to. */
function polygonsOf(file: MeshFile, same: Int32Array, isWanted: (label: number) => boolean): Polygon[] {
  const polygons: Polygon[] = [];
  for (const { shape, nodes, nodesEach, label } of elementsOfDimension(file, 2)) {
    const places = [...Array(nodesEach).keys()];
    const [first, rest] = [places.slice(0, TOPOLOGY[shape].corners), places.slice(TOPOLOGY[shape].corners)];
    label.forEach((own, i) => {
      const nodeAt = (place: number): number => same[nodes[nodesEach * i + place]];
      if (isWanted(own))
        polygons.push({ corners: first.map(nodeAt), others: rest.map(nodeAt), names: file.labels[own] });
    });
  }
  return polygons;
}

function nodesOf(file: MeshFile, isWanted: (label: number) => boolean): Int32Array {
  const used = new Int32Array(file.position[0].length).fill(-1);
  for (const { nodes, nodesEach, label } of elementsOfDimension(file, 2))
    nodes.forEach((node, i) => isWanted(label[Math.floor(i / nodesEach)]) && (used[node] = node));
  return used.filter((node) => node >= 0);
}

export interface Reading {
  readonly isWanted: (label: number) => boolean;
  readonly motion?: Motion;
  /** In the file's units. */
  readonly weld?: number;
}

/** Vertices are welded to rounding, and more coarsely only if that leaves no closed surface. */
export function skinOfFile(file: MeshFile, { isWanted, motion, weld: stated }: Reading): Skin {
  const given = pointsOf(file.position);
  const points = motion ? pointsOf(moved(motion, file.position)) : given;
  const nodes = [...nodesOf(file, isWanted)];
  const bounds = boundsOf(nodes.map((node) => points[node]));
  checkSize(bounds, extentIn(bounds).size);
  const mirrored = motion !== undefined && dot(motion.images[0], cross(motion.images[1], motion.images[2])) < 0;
  const vertices = nodes.map((node) => given[node]);

  const welded = (tolerance: number): Required<Skin> => {
    const same = new Int32Array(given.length);
    weld(vertices, tolerance).forEach((first, i) => (same[nodes[i]] = nodes[first]));
    const { polygons, repairs } = mended(polygonsOf(file, same, isWanted), given, tolerance);
    if (polygons.length === 0)
      throw meshError(file, 'No face of the surface has an area.', 'Check the file, and `weld`.');
    const pieces = polygons.map((polygon) => pieceOf(polygon, points));
    return { shells: shellsIn(file, mirrored ? pieces.map(turned) : pieces), repairs };
  };
  const extent = extentIn(boundsOf(vertices));
  const fine = 2 * leastGap(extent);
  if (stated !== undefined) return welded(Math.max(stated, fine));
  try {
    return welded(fine);
  } catch (error) {
    if (!isInputError(error)) throw error;
    const coarse = Math.min(COARSE.size * extent.size + COARSE.rounding * extent.rounding, 1e-4 * extent.size);
    const { shells, repairs } = welded(coarse);
    return { shells, repairs: [`vertices up to ${showNumber(coarse, 2)} apart were welded`, ...repairs] };
  }
}

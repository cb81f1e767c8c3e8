// A domain that comes with its cells, some of which may be given materials.
import {
  type Arrangement,
  type Bounds,
  describePart,
  type Layout,
  layouts,
  type Mesh,
  type Part,
  type Points,
  type Refusal,
} from '@huygens/core';
import { hullOf } from '@huygens/core/internal';
import { once } from '@huygens/numerics/internal';
import { type BorderFacet, borderFacets, rankOf } from '../meshes/borders.ts';
import type { Cells } from '../meshes/cells.ts';
import { firstAlike } from '../meshes/elements.ts';
import { Finder } from '../meshes/finder.ts';
import { wallsOfMesh } from '../meshes/walls.ts';
import { isMesh, type MeshShape } from '../shapes/mesh.ts';
import { pieceOfFacet } from '../surfaces/file-skin.ts';
import { patchesOf } from '../surfaces/patches.ts';
import type { Piece } from '../surfaces/pieces.ts';
import { shapeError, subject } from './outline.ts';

/** The labels of the domain's cells that a body covers. */
function labelsOfBody(body: Part, domain: MeshShape, present: readonly number[]): number[] {
  const { shape, material } = body;
  const region = isMesh(shape) && shape.sharesCellsWith(domain) ? shape.region : undefined;
  if (region === undefined) {
    throw shapeError(
      body,
      `${subject(body)} is not a region of the domain's mesh, whose cells cannot follow another shape.`,
      "Make it a physical group of that mesh, and write { type: mesh, file, region } with the domain's file and placement.",
    );
  }
  if (!material) {
    const message = `${subject(body)} is a region of the domain's mesh, which takes only a material.`;
    throw shapeError(
      body,
      message,
      'Leave it out of the mesh, and give its outline a condition under `sides` of the domain.',
    );
  }
  const own = present.filter((label) => domain.file.labels[label].includes(region));
  if (own.length === 0)
    throw shapeError(body, `${subject(body)} lies outside the domain.`, 'Remove it, or the `region` of the domain.');
  return own;
}

/** The region of each cell. Where groups nest, the innermost holds. */
function regionsOf(cells: Cells, domain: MeshShape, bodies: readonly Part[]): Int32Array {
  const present = [...new Set(cells.label)];
  const covered = bodies.map((body) => labelsOfBody(body, domain, present));
  const regionOfLabel = new Int32Array(domain.file.labels.length);
  for (const index of [...bodies.keys()].sort((a, b) => covered[b].length - covered[a].length)) {
    const hosts = new Set(covered[index].map((label) => regionOfLabel[label]));
    const other = Math.max(...hosts) - 1;
    if (hosts.size > 1 || covered[other]?.length === covered[index].length) {
      const message = `${subject(bodies[index])} overlaps ${describePart(bodies[other])}: they share cells, and neither lies inside the other.`;
      throw shapeError(bodies[index], message, 'Use groups that lie apart, or one inside another.');
    }
    for (const label of covered[index]) regionOfLabel[label] = index + 1;
  }
  return cells.label.map((label) => regionOfLabel[label]);
}

function pointsAt({ position }: Cells, nodes: Int32Array): Points {
  return { count: nodes.length, position: position.map((axis) => new Float64Array(nodes).map((node) => axis[node])) };
}

function bendsOf(cells: Cells): { ends: Int32Array; middles: Int32Array } {
  const { edges, corners: size } = cells.topology;
  const [ends, middles]: number[][] = [[], []];
  cells.middles.forEach((middle, i) => {
    if (middle < 0) return;
    for (const corner of edges[i % edges.length])
      ends.push(cells.corners[size * Math.floor(i / edges.length) + corner]);
    middles.push(middle);
  });
  const first = firstAlike(ends, 2, 2, cells.position[0].length);
  return {
    ends: new Int32Array(ends).filter((_, i) => first[i >> 1] === i >> 1),
    middles: new Int32Array(middles).filter((_, i) => first[i] === i),
  };
}

/** Its vertices are the nodes that are corners, in the file's order. */
function meshOf(
  cells: Cells,
  region: Int32Array,
  facets: readonly BorderFacet[],
  side: Int32Array,
  parameter?: Float64Array,
): Mesh {
  const numbers = new Int32Array(cells.position[0].length).fill(-1);
  for (const node of cells.corners) numbers[node] = node;
  const used = numbers.filter((node) => node >= 0);
  used.forEach((node, vertex) => (numbers[node] = vertex));
  const renumbered = (nodes: Int32Array): Int32Array => nodes.map((node) => numbers[node]);
  const corners = renumbered(new Int32Array(facets.flatMap((facet) => facet.corners)));
  const { ends, middles } = bendsOf(cells);
  return {
    shape: cells.shape,
    vertices: pointsAt(cells, used),
    count: cells.count,
    corners: renumbered(cells.corners),
    region,
    facets: { count: facets.length, corners, side, ...(parameter && { parameter }) },
    ...(middles.length > 0 && { bends: { ends: renumbered(ends), middle: pointsAt(cells, middles) } }),
  };
}

function boundsOfNodes({ vertices, bends }: Mesh): Bounds {
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    vertices.position.map((own, axis) => {
      const most = own.reduce((a, b) => pick(a, b));
      return bends?.middle.position[axis].reduce((a, b) => pick(a, b), most) ?? most;
    });
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

function build({ dimension, equation, domain, bodies }: Arrangement): Layout | Refusal {
  if (!domain || !isMesh(domain.shape)) return { refused: 'it needs a `domain` that is a mesh' };
  const { cells } = domain.shape;
  if (!cells)
    return { refused: 'it needs tetrahedra, or cells in a plane of constant z, and the file has a surface in space' };
  const isRegion = ({ shape }: Part): boolean =>
    isMesh(shape) && shape.region !== undefined && shape.sharesCellsWith(domain.shape as MeshShape);
  if (dimension === 3 && bodies.length > 0 && !bodies.some(isRegion))
    return { refused: "the bodies are not regions of the domain's mesh" };
  const finder = new Finder(cells);
  const region = regionsOf(cells, domain.shape, bodies);
  const parts = [domain, ...bodies];
  const regions = [
    { equation, bounded: true },
    ...bodies.map((part) => ({ equation: part.material!, bounded: true, part })),
  ];
  const rank = (cell: number): number => rankOf(region[cell]);
  const locate = ({ count, position: [x, y, z] }: Points): Int32Array =>
    new Int32Array(count).map((_, i) => region[finder.find(x[i], y[i], dimension === 3 ? z[i] : 0, rank)] ?? -1);

  const facets = borderFacets(cells, region, domain);
  if (dimension === 2) {
    const { side, parameter, ...outlines } = wallsOfMesh(cells, facets, parts);
    const bounds = hullOf(outlines.loops.map((loop) => loop.bounds));
    return { dimension, regions, ...outlines, mesh: meshOf(cells, region, facets, side, parameter), bounds, locate };
  }
  const borders = new Map([...new Set(facets.map(({ border }) => border))].map((border, i) => [border, i]));
  const patches = once(() => {
    const pieces = [...borders].map((): Piece[] => []);
    for (const { facet, border } of facets) pieces[borders.get(border)!].push(pieceOfFacet(cells, facet));
    return patchesOf(pieces);
  });
  const faces = [...borders.keys()].map((border, i) => ({
    ...border,
    patches: () => patches()[i],
    part: border.outside === undefined ? domain : parts[border.inside],
  }));
  const mesh = meshOf(
    cells,
    region,
    facets,
    Int32Array.from(facets, ({ border }) => borders.get(border)!),
  );
  return { dimension, regions, walls: [], loops: [], vertices: [], faces, mesh, bounds: boundsOfNodes(mesh), locate };
}

export const meshed = layouts.provide('meshed', {
  summary: 'A domain from a mesh file, with materials in its physical groups.',
  create: () => ({ build }),
});

import { type BoundaryMesh, type BoundaryRule, gatherPoints } from '@huygens/core';
import { gather } from '@huygens/core/internal';
import type { CurveNodes } from '../rule/nodes.ts';
import type { Rings } from './ring.ts';

/** The rings that hold any of the walls, as a mesh of their own. */
export function partOfRings(
  { rings: all, nodes }: Rings,
  walls: readonly number[],
  meshOn: (rings: Rings) => BoundaryMesh,
): ReturnType<NonNullable<BoundaryRule['part']>> {
  const wanted = new Set(walls);
  const chosen = all.filter(({ pieces }) => pieces.some(({ wall }) => wanted.has(wall)));
  if (chosen.length === all.length) return undefined;
  const places: number[] = [];
  const rings = chosen.map((ring) => {
    const shift = places.length - ring.first;
    for (let node = ring.first; node < ring.first + ring.count; node++) places.push(node);
    const pieces = ring.pieces.map((piece) => ({ ...piece, first: piece.first + shift }));
    return { ...ring, first: ring.first + shift, pieces };
  });
  const own = {
    ...gatherPoints(nodes, places),
    wall: Int32Array.from(places, (node) => nodes.wall[node]),
    weight: gather(nodes.weight, places),
    spacing: gather(nodes.spacing, places),
    curvature: gather(nodes.curvature, places),
  } as CurveNodes;
  return { mesh: meshOn({ rings, nodes: own }), nodes: Int32Array.from(places) };
}

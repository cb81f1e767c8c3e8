// Points well inside the shapes that a region surrounds.
import {
  boundsOf,
  diameterOf,
  gatherPoints,
  type Layout,
  type Points,
  pointsFrom,
  type SurfaceNodes,
} from '@huygens/core';

const TRIALS = 16;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** As shares of a shape's diameter. The first at which some points have room is taken. */
const DEPTHS = Array.from({ length: 16 }, (_, index) => 0.17 * 0.6 ** index);

/** Some of these nodes, spread over their area. */
function spread(indices: readonly number[], weight: Float64Array): number[] {
  let area = 0;
  const ends = indices.map((node) => (area += weight[node]));
  return Array.from(
    { length: TRIALS },
    (_, trial) => indices[ends.findIndex((end) => end >= area * (((trial + 1) * GOLDEN_RATIO) % 1))],
  );
}

export function hiddenPoints(layout: Layout, region: number, nodes: SurfaceNodes): Points {
  const faces = layout.faces!;
  const byPart = new Map(faces.filter(({ outside }) => outside === region).map(({ part }) => [part, [] as number[]]));
  nodes.wall.forEach((face, node) => faces[face].outside === region && byPart.get(faces[face].part)!.push(node));
  const hasRoom = (point: readonly number[], reach: number): boolean => {
    const around = point.flatMap((x, axis) => [point.with(axis, x - reach), point.with(axis, x + reach)]);
    return !layout.locate(pointsFrom([point, ...around])).includes(region);
  };
  const rows = [...byPart.values()].flatMap((indices) => {
    const [diameter, chosen] = [diameterOf(boundsOf(gatherPoints(nodes, indices))), spread(indices, nodes.weight)];
    for (const depth of DEPTHS.map((share) => share * diameter)) {
      const points = chosen
        .map((node) => nodes.position.map((axis, at) => axis[node] - depth * nodes.normal[at][node]))
        .filter((point) => hasRoom(point, 0.9 * depth));
      if (points.length >= TRIALS / 4) return points;
    }
    return [];
  });
  return pointsFrom(rows, 3);
}

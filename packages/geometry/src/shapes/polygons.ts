import { type Curve, InputError, type Point2, shapes, z } from '@huygens/core';
import { straightEdge } from '../edges/edge.ts';
import { coincidence, distance, extentOf } from '../precision.ts';
import { closedCurve, sideName } from './curves.ts';
import { placed, placementOptions, pointOf } from './placement.ts';

/** The indices of the points of a closed outline that differ from the one after them. */
export function distinctIndices(points: readonly Point2[]): number[] {
  const tolerance = coincidence(extentOf(points));
  return [...points.keys()].filter((i) => distance(points[i], points[(i + 1) % points.length]) > tolerance);
}

function polygonCurve(vertices: readonly Point2[], names?: readonly string[]): Curve {
  const kept = distinctIndices(vertices);
  if (kept.length < 3) {
    throw new InputError(`A polygon needs three different vertices, and this one has ${Math.max(1, kept.length)}.`, {
      key: ['vertices'],
      mend: 'Add vertices, or use an `arc` for a line.',
    });
  }
  const sides = kept[kept.length - 1] + 1;
  if (names && (names.length < sides || names.length > vertices.length)) {
    throw new InputError(`There are ${names.length} names for ${sides} sides.`, {
      key: ['names'],
      mend: 'Give one name for each side: the first is for the side from the first vertex to the second.',
    });
  }
  return closedCurve(
    kept.map((from, i) => ({
      ...straightEdge(vertices[from], vertices[kept[(i + 1) % kept.length]]),
      name: sideName(from, names?.[from]),
    })),
  );
}

export const polygon = shapes.provide('polygon', {
  summary: 'Straight sides through a list of vertices.',
  options: (fields) =>
    z.strictObject({
      vertices: z.array(fields.vector(2)).describe('Its vertices in order, either way round.'),
      names: z
        .array(z.string().min(1))
        .optional()
        .describe('A name for each side, in place of its number. Side 1 runs from the first vertex to the second.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(polygonCurve(options.vertices.map(pointOf), options.names), options),
});

function rectangleCurve([left, bottom]: readonly number[], [right, top]: readonly number[]): Curve {
  if (!(left < right && bottom < top)) {
    throw new InputError(`The rectangle's max, [${right}, ${top}], is not above its min, [${left}, ${bottom}].`, {
      key: ['max'],
      mend: 'Give the lower left corner as `min` and the upper right one as `max`.',
    });
  }
  const corners: Point2[] = [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
  const edges = ['bottom', 'right', 'top', 'left'].map((name, i) => ({
    ...straightEdge(corners[i], corners[(i + 1) % 4]),
    name,
  }));
  return { edges, closed: true, periodic: false };
}

export const rectangle = shapes.provide('rectangle', {
  summary: 'A rectangle, with the sides left, right, bottom and top.',
  options: (fields) =>
    z.strictObject({
      min: fields.vector(2).describe('Its lower left corner.'),
      max: fields.vector(2).describe('Its upper right corner.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(rectangleCurve(options.min, options.max), options),
});

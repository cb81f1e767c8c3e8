import { type Curve, InputError, type Point2, shapes, type Table, z } from '@huygens/core';
import { type ShapeEdge, straightEdge } from '../edges/edge.ts';
import { splineEdge } from '../edges/spline.ts';
import { coincidence, distance, extentOf } from '../precision.ts';
import { closedCurve, sideName, turnBetween } from './curves.ts';
import { outlinePoints } from './outline-file.ts';
import { placed, placementOptions } from './placement.ts';
import { distinctIndices } from './polygons.ts';

const DEGREE = Math.PI / 180;
const CORNER = 35 * DEGREE;
/** The tables of old aerofoils have so few points that a round nose turns by 70° at one of them. */
const SHARP_NOSE = 100 * DEGREE;
const TRAILING_EDGE = 120 * DEGREE;
/** A smaller turn is still a corner if it is this many times those beside it. */
const LONE_KINK = { angle: 5 * DEGREE, ratio: 8 };

const chord = (from: Point2, to: Point2): Point2 => [to[0] - from[0], to[1] - from[1]];

function turnsOf(points: readonly Point2[]): number[] {
  const count = points.length;
  return points.map((point, i) =>
    Math.abs(turnBetween(chord(points[(i + count - 1) % count], point), chord(point, points[(i + 1) % count]))),
  );
}

/** Whether the outline leaves its first point and returns to its last like the two surfaces of an aerofoil. */
function hasTail(points: readonly Point2[], repeated: boolean): boolean {
  const last = points.length - 1;
  const [beforeTail, tail] = repeated ? [points[last], points[0]] : [points[last - 1], points[last]];
  const turn = turnBetween(chord(beforeTail, tail), chord(points[0], points[1]));
  return points.length >= 10 && Math.abs(turn) > TRAILING_EDGE && distance(tail, points[0]) < extentOf(points).size / 4;
}

function findCorners(points: readonly Point2[], turns: readonly number[], aerofoil: boolean): boolean[] {
  const reach = points.map((point) => distance(point, points[0]));
  const nose = 0.95 * reach.reduce((a, b) => Math.max(a, b));
  const sharp = turns.map((turn, i) => turn > (aerofoil && reach[i] > nose ? SHARP_NOSE : CORNER));
  const ordinaryTurn = (i: number): number => (sharp.at(i % points.length) ? 0 : (turns.at(i % points.length) ?? 0));
  return turns.map(
    (turn, i) =>
      sharp[i] ||
      turn > Math.max(LONE_KINK.angle, LONE_KINK.ratio * Math.max(ordinaryTurn(i - 1), ordinaryTurn(i + 1))),
  );
}

function edgeThrough(points: readonly Point2[], tolerance: number): ShapeEdge {
  const start = points[0];
  const end = points[points.length - 1];
  const [alongX, alongY] = chord(start, end);
  const length = distance(start, end);
  const inLine = points.every(
    ([x, y]) => Math.abs((y - start[1]) * alongX - (x - start[0]) * alongY) < tolerance * length,
  );
  return inLine ? straightEdge(start, end) : splineEdge(points, false);
}

function splinedCurve(table: Table, cornerAngle?: number): Curve {
  const given = outlinePoints(table);
  const kept = distinctIndices(given);
  const points = kept.map((index) => given[index]);
  if (points.length < 3) {
    throw new InputError(`An outline needs three different points, and this one has ${Math.max(1, points.length)}.`, {
      file: table.path,
      line: table.lines[table.lines.length - 1],
      mend: 'List x and y of one point on each line, in order round the shape.',
    });
  }
  const repeated = kept[kept.length - 1] < given.length - 1;
  const aerofoil = hasTail(points, repeated);
  const turns = turnsOf(points);
  const isCorner =
    cornerAngle === undefined ? findCorners(points, turns, aerofoil) : turns.map((turn) => turn >= cornerAngle);
  if (aerofoil) for (const tail of [0, points.length - 1]) isCorner[tail] ||= turns[tail] > CORNER;

  const corners = [...points.keys()].filter((index) => isCorner[index]);
  // The third derivative jumps at every point, the first too, so the curve is not periodic.
  if (corners.length === 0) return closedCurve([splineEdge([...points, points[0]], true)]);
  const twice = [...points, ...points];
  const tolerance = coincidence(extentOf(points));
  return closedCurve(
    corners.map((from, i) => ({
      ...edgeThrough(twice.slice(from, (corners[i + 1] ?? corners[0] + points.length) + 1), tolerance),
      name: sideName(i),
    })),
  );
}

export const points = shapes.provide('points', {
  summary: 'A spline through the points in a file, with its corners kept.',
  options: (fields) =>
    z.strictObject({
      file: fields
        .table()
        .describe("x and y in order round the shape, or an aerofoil in Selig's or Lednicer's layout."),
      cornerAngle: fields
        .real({ min: 0, max: Math.PI })
        .optional()
        .describe('The least turn that makes a point a corner, such as 20 deg; 0 gives a polygon. Judged if left out.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(splinedCurve(options.file, options.cornerAngle), options),
});

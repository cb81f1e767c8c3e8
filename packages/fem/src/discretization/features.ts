// A check is worthless if its cells step over the same narrow feature of the data as those of the answer.
import type { Mesh } from '@huygens/core';
import { ballsOf, distanceFrom } from './boxes.ts';
import { refined } from './marking.ts';
import type { Setting } from './setting.ts';
import { GRADATION, surveyOf } from './survey.ts';

/** Each quadrilateral cut in two. */
export function asSimplices(mesh: Mesh): Mesh {
  if (mesh.shape !== 'quadrilateral') return mesh;
  const count = 2 * mesh.count;
  const halves = [0, 1, 2, 0, 2, 3];
  return {
    ...mesh,
    shape: 'triangle',
    count,
    corners: new Int32Array(3 * count).map((_, at) => mesh.corners[4 * Math.floor(at / 6) + halves[at % 6]]),
    region: new Int32Array(count).map((_, cell) => mesh.region[cell >> 1]),
  };
}

/** The mesh, bisected where the data vary too quickly for its cells, for as long as their number `fits`. */
export function followingData(
  start: Mesh,
  { problem: { layout }, open }: Setting,
  fits: (cells: number) => boolean,
): Mesh {
  const box = open?.core ?? layout.bounds;
  const survey = surveyOf(layout, box, true, () => Infinity);
  if (survey.least === Infinity) return start;
  for (let mesh = start; ;) {
    const simplices = asSimplices(mesh);
    const balls = ballsOf(simplices);
    const depths = balls.radius.map((radius, cell) => {
      const allowed = survey.sizeAt(balls.position.map((axis) => axis[cell]));
      return Number(radius > allowed + GRADATION * distanceFrom(box, balls, cell));
    });
    const finer = refined(simplices, layout, { depths, foci: new Map() }, 0);
    if (finer.count === simplices.count || !fits(finer.count)) return mesh;
    mesh = finer;
  }
}

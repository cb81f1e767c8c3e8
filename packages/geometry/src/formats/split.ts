import { cross, dot } from '../shapes/motion.ts';
import { difference, lengthOf, type Vector } from '../surfaces/chart.ts';

/** A quadrilateral with a corner straighter than this sine is better off as two triangles. */
const STRAIGHT = 0.05;
/** A corner straighter than this sine is no ear. */
const FLAT = 1e-6;

/** A polygon as triangles, by cutting off its fattest ears, or as one convex quadrilateral. Undefined if it crosses itself. */
export function split(given: readonly number[], points: readonly Vector[]): (readonly number[])[] | undefined {
  if (given.length === 3) return [given];
  const corners = given.filter((node, i) => lengthOf(difference(points[node], points[given.at(i - 1)!])) > 0);
  if (corners.length < 3) return [given.slice(0, 3)];
  const from = (a: number, b: number): Vector => difference(points[b], points[a]);
  const normal = corners
    .map((node, i) => cross(from(corners[0], corners.at(i - 1)!), from(corners[0], node)))
    .reduce((sum, own) => sum.map((value, k) => value + own[k]));
  const scale = lengthOf(normal);
  const turn = (a: number, b: number, c: number): number => {
    const [p, q] = [from(a, b), from(b, c)];
    return dot(normal, cross(p, q)) / (scale * (dot(p, p) + dot(q, q))) || 0;
  };
  const earAt = (i: number): number[] => [corners.at(i - 1)!, corners[i], corners[(i + 1) % corners.length]];
  const sineAt = (i: number): number => {
    const [a, b, c] = earAt(i);
    return dot(normal, cross(from(a, b), from(b, c))) / (scale * lengthOf(from(a, b)) * lengthOf(from(b, c)));
  };
  if (corners.length === 4 && corners.every((_, i) => sineAt(i) > STRAIGHT)) return [corners];

  /** 0 if the corner is no ear. */
  const fatness = (i: number): number => {
    const [a, b, c] = earAt(i);
    const isWithin = (node: number): boolean =>
      node !== a &&
      node !== b &&
      node !== c &&
      turn(c, a, node) >= -FLAT * turn(a, b, c) &&
      turn(a, b, node) >= 0 &&
      turn(b, c, node) >= 0;
    return sineAt(i) > FLAT && !corners.some(isWithin) ? turn(a, b, c) : 0;
  };
  const triangles: number[][] = [];
  let scores = corners.map((_, i) => fatness(i));
  while (corners.length > 3) {
    if (!scores.some((score) => score > 0)) scores = corners.map((_, i) => fatness(i));
    const best = scores.reduce((most, score, i) => (score > scores[most] ? i : most), 0);
    if (scores[best] === 0) break;
    triangles.push(earAt(best));
    corners.splice(best, 1);
    scores.splice(best, 1);
    for (const i of [best + corners.length - 1, best]) scores[i % corners.length] = fatness(i % corners.length);
  }
  // What is left is one triangle, or has no area.
  const rest = corners.slice(2).map((node, i) => [corners[0], corners[i + 1], node]);
  const isSound = ([a, b, c]: Vector): boolean => turn(a, b, c) > -FLAT && (rest.length === 1 || turn(a, b, c) < FLAT);
  return rest.every(isSound) ? [...triangles, ...rest] : undefined;
}

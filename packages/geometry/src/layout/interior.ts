import type { Point2 } from '@huygens/core';
import { norm } from '../precision.ts';
import type { Outline } from './outline.ts';
import { cast, footOn } from './queries.ts';
import { stationAt } from './span.ts';

const BALLS = 12;
const GRID = 3;

interface Ball {
  readonly x: number;
  readonly y: number;
  /** The distance to the outline; 0 outside it. */
  readonly radius: number;
}

function ballAt({ root, rounding }: Outline, x: number, y: number): Ball {
  return { x, y, radius: cast(root, x, y, rounding) === true ? footOn(root, x, y, rounding).distance : 0 };
}

/** The largest ball inside that touches the outline at a share of its length, by shrinking (Ma, Bae and Choi, 2012). */
function touchingBall(outline: Outline, share: number): Ball {
  const { legs, root, rounding, area } = outline;
  let rest = share * legs.reduce((sum, { stretch }) => sum + stretch.length, 0);
  let index = 0;
  while (index + 1 < legs.length && rest > legs[index].stretch.length) rest -= legs[index++].stretch.length;
  const { stretch, reversed } = legs[index];
  const { x, y, dx, dy } = stationAt(stretch.edge, Math.min(0.99, Math.max(0.01, rest / stretch.length)));
  const speed = reversed ? -norm(dx, dy) : norm(dx, dy);
  const [inX, inY] = [-dy / speed, dx / speed];

  let radius = Math.sqrt(area / Math.PI);
  for (let step = 0; step < 100; step++) {
    const [centreX, centreY] = [x + radius * inX, y + radius * inY];
    const foot = footOn(root, centreX, centreY, rounding);
    if (foot.distance > 0.9 * radius && cast(root, centreX, centreY, rounding) === true) break;
    const [toX, toY] = [foot.x - x, foot.y - y];
    const next = (toX * toX + toY * toY) / (2 * (toX * inX + toY * inY));
    radius = next > 0 && next < 0.95 * radius ? next : radius / 2;
  }
  return ballAt(outline, x + radius * inX, y + radius * inY);
}

/** Moves a ball in steps that shrink, for as long as it grows. */
function climb(outline: Outline, start: Ball): Ball {
  let best = start;
  for (let step = 0.5, moves = 0; step > 0.1 && moves < 40; moves++) {
    const from = best;
    for (let k = 0; k < 8; k++) {
      const [reach, angle] = [step * from.radius, (k * Math.PI) / 4];
      const ball = ballAt(outline, from.x + reach * Math.cos(angle), from.y + reach * Math.sin(angle));
      if (ball.radius > 1.02 * best.radius) best = ball;
    }
    if (best === from) step /= 2;
  }
  return best;
}

/** A point of a closed outline near the centre of its largest inscribed circle. */
export function interiorPointOf(outline: Outline): Point2 {
  const { min, max } = outline.bounds;
  const within = (u: number, v: number): Ball =>
    ballAt(outline, min[0] + u * (max[0] - min[0]), min[1] + v * (max[1] - min[1]));
  let best = within(0.5, 0.5);
  const largestPossible = Math.min(Math.sqrt(outline.area / Math.PI), (max[0] - min[0]) / 2, (max[1] - min[1]) / 2);
  if (best.radius < 0.85 * largestPossible) {
    const balls = Array.from({ length: BALLS }, (_, k) => touchingBall(outline, (k + 0.5) / BALLS));
    for (let i = 0; i < GRID; i++) {
      for (let j = 0; j < GRID; j++) balls.push(within((i + 0.5) / GRID, (j + 0.5) / GRID));
    }
    for (const ball of balls) if (ball.radius > 1.05 * best.radius) best = ball;
    best = climb(outline, best);
  }
  return [best.x, best.y];
}

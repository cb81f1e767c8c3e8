import { axisOf, drawAxes, drawTitle, marginsFor, place, roundStep } from '../axes.ts';
import type { Colour } from '../surface.ts';
import { Svg } from '../svg.ts';

const WIDTH = 960;
const HEIGHT = 400;
const LINE: Colour = [33, 102, 172];

/** The relative residual after each step of an iterative solver, which starts from 1. */
export function historySvg(history: readonly number[]): string {
  const levels = [1, ...history].map((residual) => Math.log10(Math.max(residual, Number.EPSILON)));
  const low = Math.floor(levels.reduce((least, level) => Math.min(least, level), -1));
  const high = Math.ceil(levels.reduce((most, level) => Math.max(most, level)));
  const x = axisOf('step', 0, history.length, Math.max(1, roundStep(history.length, 10)));
  const y = axisOf('log10 of the relative residual', low, high, Math.max(1, roundStep(high - low, 8)));
  const { left, top, right, bottom } = marginsFor(y);
  const box = { left, top, right: WIDTH - right, bottom: HEIGHT - bottom };
  const svg = new Svg(WIDTH, HEIGHT);
  drawAxes(svg, box, x, y, { ruled: true });
  drawTitle(svg, 'convergence of the linear solver', WIDTH);
  const path = levels.map(
    (level, step) => [place(x, step, left, box.right), place(y, level, box.bottom, top)] as const,
  );
  svg.stroke([path], LINE, 1.8);
  return svg.toString();
}

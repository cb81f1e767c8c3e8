// Where bodies are cut into cells. Only flat sides allow it: a box along each axis, and a cylinder along its own.
import { pointsFrom } from '@huygens/core';
import { AXES, type Cell, CellMaker, COINCIDENT, placeOf, referenceOf, type Vector } from './cells.ts';
import { jumpsAlong } from './jumps.ts';
import { neighboursIn } from './obstacles.ts';
import type { Scatterers } from './scatterers.ts';
import { shifted } from './vectors.ts';

export const MOST_CUTS = 1000;
/** The most phase, inside the material, over half a cell. */
const MOST_PHASE = 5;
/** A bar is cut into pieces no more than this many times as long as wide, but not into more than so many. */
const MOST_ASPECT = 4;
const MOST_SLICES = 16;
/** A body is cut where its permittivity is not smooth, if that makes no more cells than this. */
const MOST_PIECES = 512;

/** For each axis of a body, the planes that bound its cells, from -1 to 1. */
export type Cuts = readonly Vector[];

export function countOf(cuts: Cuts): number {
  return cuts.reduce((count, { length }) => count * (length - 1), 1);
}

function ordered(planes: Vector): number[] {
  const within = planes.filter((at) => Math.abs(at) < 1 - COINCIDENT).sort((a, b) => a - b);
  return [-1, ...within.filter((at, i) => i === 0 || at - within[i - 1] > COINCIDENT), 1];
}

function evenly(low: number, high: number, parts: number): number[] {
  return Array.from({ length: parts }, (_, i) => low + ((high - low) * i) / parts);
}

function canCut({ model }: Cell, axis: number): boolean {
  return model === 'cube' || (model === 'cylinder' && axis === 2);
}

/** Where the permittivity is not smooth: the planes of its grid that lie across an axis, or the jumps of its formula. */
function breaksIn(whole: Cell, { permittivities, origin }: Scatterers): Cuts {
  const [data, none] = [permittivities[whole.body], AXES.map(() => [-1, 1])];
  if (data.constant) return none;
  const body = { ...whole, centre: whole.centre.map((at, k) => at + origin[k]) };
  const cuts = body.axes.map((axis, own) => {
    if (!canCut(whole, own)) return none[own];
    if (!data.breaks) return ordered(jumpsAlong(body, own, data));
    const k = AXES.find((other) => Math.abs(axis[other]) > (1 - COINCIDENT) * Math.hypot(...axis));
    return ordered(k === undefined ? [] : Array.from(data.breaks[k] ?? [], (at) => (at - body.centre[k]) / axis[k]));
  });
  return countOf(cuts) <= MOST_PIECES ? cuts : none;
}

/** For each body, the opposite corners of the boxes that lie in it, in its reference cell. */
function guestsOf({ problem, bodies }: Scatterers): Vector[][] {
  const cells = new Map(problem.bodies.map((part, body) => [part, bodies[body]]));
  const guests = bodies.map((): Vector[] => []);
  for (const pair of neighboursIn(problem.layout)) {
    const [guest, host] = pair.map((part) => cells.get(part)!).sort((a, b) => a.jacobian - b.jacobian);
    const [low, middle, high] = [-1, 0, 1].map((end) => {
      const [x, y, z] = placeOf(guest, [end, end, end]);
      return referenceOf(host, x, y, z);
    });
    if (middle.every((at) => Math.abs(at) < 1)) guests[host.body].push(low, high);
  }
  return guests;
}

/** With `counts`, into so many equal cells, and further where the material changes. */
export function cutsOf(scatterers: Scatterers, counts?: Vector): Cuts[] {
  const guests = guestsOf(scatterers);
  return scatterers.bodies.map((whole) => {
    const { axes, body } = whole;
    const widths = axes.map((axis) => Math.hypot(...axis));
    const slender = MOST_ASPECT * widths.toSorted((a, b) => a - b)[1];
    const breaks = breaksIn(whole, scatterers);
    return widths.map((width, k) => {
      if (!canCut(whole, k)) return [-1, 1];
      const wanted = Math.max(
        (scatterers.wavenumberIn(body) * width) / MOST_PHASE,
        Math.min(MOST_SLICES, width / slender),
      );
      const planes = ordered([...breaks[k], ...guests[body].map((at) => at[k])]);
      if (counts) return ordered([...planes, ...evenly(-1, 1, counts[k])]);
      const partsOf = (length: number): number =>
        Math.ceil((Math.min(MOST_CUTS, wanted) * length) / 2 - COINCIDENT) || 1;
      return ordered(planes.slice(1).flatMap((high, i) => evenly(planes[i], high, partsOf(high - planes[i]))));
    });
  });
}

export function cellsOf(
  { problem: { layout, bodies: parts }, bodies, origin }: Scatterers,
  cuts: readonly Cuts[],
): Cell[] {
  const maker = new CellMaker();
  const cells = bodies.flatMap((whole) => {
    const [xs, ys, zs] = cuts[whole.body].map((planes) =>
      planes.slice(1).map((high, i) => ({ middle: (high + planes[i]) / 2, half: (high - planes[i]) / 2 })),
    );
    return xs
      .flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
      .map(([x, y, z]) => {
        const centre = placeOf(whole, [x.middle, y.middle, z.middle]);
        const axes = [x, y, z].map(({ half }, k) => whole.axes[k].map((value) => half * value));
        return maker.make({ model: whole.model, centre, axes }, whole.body);
      });
  });
  // What another body takes of a box is that body's.
  const regions = layout.locate(shifted(pointsFrom(cells.map(({ centre }) => centre)), origin, 1));
  return cells.filter(({ body }, i) => regions[i] <= 0 || layout.regions[regions[i]].part === parts[body]);
}

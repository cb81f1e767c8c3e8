// Planes across a body at which its permittivity jumps, as that of `z > 0 ? 4 : 2` does.
import { type Data, pointsFrom, type Primitive } from '@huygens/core';
import { COINCIDENT, placeOf } from './cells.ts';

/** Where the lines that are searched lie, along each of the other two axes. */
const LINES = [-0.67, -0.23, 0.19, 0.71];
const STEPS = 97;
const HALVINGS = 40;
/** A step is suspect if it is this many times the lesser of its neighbours. */
const SUDDEN = 2;
/** A smaller change, as in the tail of a peak, may be a step of the arithmetic. */
const ROUNDING = 1e-10;

/** Their reference coordinates along one axis. A jump counts if two lines meet it at the same place. */
export function jumpsAlong(body: Primitive, axis: number, data: Data): number[] {
  const changes = (line: readonly number[], places: readonly number[]): number[] => {
    const { re, im } = data.sample(pointsFrom(places.map((at) => placeOf(body, line.toSpliced(axis, 0, at)))));
    return places.slice(1).map((_, i) => {
      const change = Math.hypot(re[i + 1] - re[i], im ? im[i + 1] - im[i] : 0);
      return change > ROUNDING * Math.hypot(1, re[i], im ? im[i] : 0) ? change : 0;
    });
  };
  const places = Array.from({ length: STEPS + 1 }, (_, i) => (1 - COINCIDENT) * ((2 * i) / STEPS - 1));
  const found = LINES.flatMap((a) => LINES.map((b) => [a, b])).flatMap((line) =>
    changes(line, places).flatMap((change, i, all) => {
      if (!(change > SUDDEN * Math.min(all[i - 1] ?? Infinity, all[i + 1] ?? Infinity))) return [];
      let [low, high, left] = [places[i], places[i + 1], change];
      for (let step = 0; step < HALVINGS && left > change / 4; step++) {
        const middle = (low + high) / 2;
        const [below, above] = changes(line, [low, middle, high]);
        [low, high, left] = below > above ? [low, middle, below] : [middle, high, above];
      }
      return left > change / 4 ? [low] : [];
    }),
  );
  return found.sort((a, b) => a - b).filter((at, i) => found[i + 1] - at < COINCIDENT);
}

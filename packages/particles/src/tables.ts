// The trajectory and the energies, as text.
import type { Model } from './model.ts';
import { type Frame, LOG_COLUMNS, type Progress } from './progress.ts';

/** In units of the size. */
const TRACER_RADIUS = 0.1;
const PROPERTIES = 'species:S:1:pos:R:3:orientation:R:4:aspherical_shape:R:3:dipoles:R:3';

/** The lower left and upper right corners of a box round all frames. */
export function boxOf({ size }: Model, frames: readonly Frame[]): number[] {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  const include = (value: number, axis: number): void => {
    box[axis] = Math.min(box[axis], value - 1.5 * size);
    box[axis + 2] = Math.max(box[axis + 2], value + 1.5 * size);
  };
  for (const { at, tracers } of frames) {
    at.forEach((value, place) => place % 3 < 2 && include(value, place % 3));
    tracers.forEach((value, place) => include(value, place % 2));
  }
  return box;
}

/** Extended XYZ, with the columns from which OVITO draws ellipsoids. A quaternion is x, y, z, w; `dipoles` is the director. */
export function* trajectoryText(model: Model, frames: readonly Frame[]): Generator<string> {
  const { species, size } = model;
  const [left, bottom, right, top] = boxOf(model, frames);
  const cell = `Lattice="${right - left} 0 0 0 ${top - bottom} 0 0 0 ${2 * size}" Origin="${left} ${bottom} ${-size}" pbc="F F F"`;
  const radius = TRACER_RADIUS * size;
  for (const { step, time, energy, at, tracers } of frames) {
    const rows = species.map(({ name, long, short }, particle) => {
      const [x, y, angle] = at.slice(3 * particle, 3 * particle + 3);
      const turn = [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];
      return [name.replace(/\s/g, '_'), x, y, 0, ...turn, long, short, short, Math.cos(angle), Math.sin(angle), 0];
    });
    for (let place = 0; place < tracers.length; place += 2)
      rows.push(['tracer', tracers[place], tracers[place + 1], 0, 0, 0, 0, 1, radius, radius, radius, 0, 0, 0]);
    yield `${rows.length}\n${cell} Properties=${PROPERTIES} Step=${step} Time=${time} Energy=${energy}\n`;
    yield rows.map((row) => `${row.join(' ')}\n`).join('');
  }
}

export function* energiesText({ log }: Progress): Generator<string> {
  for (const row of [LOG_COLUMNS, ...log]) yield `${row.join(',')}\n`;
}

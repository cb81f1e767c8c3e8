// Solids that are known in closed form.
import { InputError, type Primitive } from '@huygens/core';
import { once } from '@huygens/numerics/internal';
import { cross, dot, type Motion, type MotionOptions, motionOf } from '../shapes/motion.ts';
import { type Chart, lengthOf, movedChart, type Vector } from './chart.ts';
import { checkSize, extentIn } from './extent.ts';
import { stitched } from './pieces.ts';
import type { Exact } from './shell.ts';
import { shellsOf, type Skin, type SolidShape } from './skin.ts';
import { tubeOf } from './tubes.ts';

/** A solid of about unit size that is symmetric about the origin. */
export interface Model {
  readonly name?: Primitive['model'];
  /** The names of each side. */
  readonly sides: readonly (readonly string[])[];
  /** Those of each side, for a solid that is stretched by these factors. */
  charts(stretches: Vector): readonly (readonly Chart[])[];
  /** The signed distance from the surface, where that is small. */
  height(x: number, y: number, z: number): number;
  /** The greatest product of a vector with any point of the solid. */
  support(x: number, y: number, z: number): number;
  /** If it is a tube about z: its radius, from t = 0 at the bottom to 1 at the top, and that of the ends beyond them. */
  readonly radius?: (t: number) => number;
}

function exactOf(model: Model, { images, shift }: Motion): Exact {
  const reach = [0, 1, 2].map((k) => model.support(images[0][k], images[1][k], images[2][k]));
  const bounds = { min: shift.map((at, k) => at - reach[k]), max: shift.map((at, k) => at + reach[k]) };
  const volume = dot(images[0], cross(images[1], images[2]));
  const [a, b, c] = [0, 1, 2].map((k) => cross(images[(k + 1) % 3], images[(k + 2) % 3]).map((at) => at / volume));
  const slack = extentIn(bounds).rounding * Math.max(...[a, b, c].map(lengthOf));
  const side = (point: Vector): number => {
    const offset = [point[0] - shift[0], point[1] - shift[1], point[2] - shift[2]];
    const height = model.height(dot(a, offset), dot(b, offset), dot(c, offset));
    return Math.abs(height) <= slack ? 0 : Math.sign(height);
  };
  return { bounds, side };
}

function placedSolid(kind: string, model: Model, motion: Motion): SolidShape {
  const skin = once((): Skin => {
    const exact = exactOf(model, motion);
    const stretches = motion.images.map(lengthOf);
    checkSize(exact.bounds, Math.min(...stretches));
    const sides = model.charts(stretches);
    const names = sides.flatMap((charts, side) => charts.map(() => model.sides[side]));
    const pieces = stitched(sides.flat(), (i) => names[i]).map((own) => ({
      ...own,
      chart: movedChart(own.chart, motion),
    }));
    const fault = (clause: string): InputError =>
      new InputError(`The ${kind} ${clause}.`, { mend: 'Make it thicker.' });
    return { shells: shellsOf(pieces, fault, exact) };
  });
  const primitive = model.name && { model: model.name, centre: motion.shift, axes: motion.images };
  const tube = model.radius && tubeOf(model, motion, (longer, place) => placedSolid(kind, longer, place));
  return { kind, dimension: 3, sides: model.sides, skin, primitive, tube };
}

/** The model is put in its `place`, and then moved as the options say. */
export function exactSolid(kind: string, model: Model, place: Motion, options: MotionOptions): SolidShape {
  const { images, shift } = motionOf({ ...options, scale: options.scale ?? 1 }, 3)!;
  const image = (vector: Vector): Vector =>
    [0, 1, 2].map((k) => dot(vector, [images[0][k], images[1][k], images[2][k]]));
  const motion = { images: place.images.map(image), shift: image(place.shift).map((at, k) => at + shift[k]) };
  return placedSolid(kind, model, motion);
}

/** Stretches along the axes, then shifts. */
export function upright(stretches: Vector, shift: Vector): Motion {
  return { images: stretches.map((stretch, axis) => [0, 1, 2].map((k) => (k === axis ? stretch : 0))), shift };
}

// `scale`, `rotate` and `translate` for shapes that may lie in space.
import { type Axes, type Dimension, type Fields, InputError, z } from '@huygens/core';
import { cosineAndSine } from './placement.ts';

type Vector = readonly number[];

export interface MotionOptions {
  readonly scale?: number | Vector;
  readonly rotate?: number | Vector | { readonly axis: Vector; readonly angle: number };
  readonly translate?: Vector;
}

/** x goes to shift + Σ x[k] images[k]. */
export interface Motion {
  readonly images: readonly Vector[];
  readonly shift: Vector;
}

const UNITS: readonly Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(vector: Vector): number[] {
  return vector.map((value) => value / Math.hypot(...vector));
}

export function motionOptions(fields: Fields): { [Key in keyof MotionOptions]-?: z.ZodType<MotionOptions[Key]> } {
  const about = z.strictObject({
    axis: fields
      .vector(3)
      .refine((axis) => axis.some((value) => value !== 0), 'An axis cannot be 0.')
      .describe('Its direction.'),
    angle: fields.real().describe('By the right-hand rule.'),
  });
  return {
    scale: z
      .union([fields.real(), fields.vector()])
      .refine((scale) => ![scale].flat().includes(0), 'A scale cannot be 0.')
      .optional()
      .describe('A factor, or one for each axis; a negative one mirrors. It is applied first.'),
    rotate: z
      .union([fields.real(), fields.vector(3), about])
      .optional()
      .describe(
        'An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second.',
      ),
    translate: fields.vector().optional().describe('A shift. It is applied last.'),
  };
}

/** By Rodrigues' formula, about a unit axis. */
function turned(vector: Vector, axis: Vector, angle: number): Vector {
  const [cosine, sine] = cosineAndSine(angle);
  const along = axis.map((value) => value * dot(axis, vector));
  return cross(axis, vector).map((across, i) => along[i] + cosine * (vector[i] - along[i]) + sine * across);
}

/** Undefined if the options give none. */
export function motionOf(options: MotionOptions, dimension: Dimension): Motion | undefined {
  if ((options.scale ?? options.rotate ?? options.translate) === undefined) return undefined;
  const { scale = 1, rotate = 0, translate = Array<number>(dimension).fill(0) } = options;
  for (const [key, value] of Object.entries({ scale, translate })) {
    if (typeof value === 'number' || value.length === dimension) continue;
    const message = `The ${key} has ${value.length} entries, and the shape is in ${dimension}D.`;
    throw new InputError(message, { key: [key], mend: `Give ${dimension}.` });
  }
  if (dimension === 2 && typeof rotate !== 'number') {
    throw new InputError('A flat mesh turns only in its plane.', { key: ['rotate'], mend: 'Give one angle.' });
  }
  const angles = typeof rotate === 'number' ? [0, 0, rotate] : rotate;
  const turn = (vector: Vector): Vector =>
    'axis' in angles
      ? turned(vector, unit(angles.axis), angles.angle)
      : angles.reduce((own, angle, axis) => turned(own, UNITS[axis], angle), vector);
  const images = UNITS.slice(0, dimension).map((own, axis) =>
    turn(own)
      .slice(0, dimension)
      .map((value) => value * (typeof scale === 'number' ? scale : scale[axis])),
  );
  return { images, shift: translate };
}

export function moved({ images, shift }: Motion, position: Axes): Float64Array[] {
  return shift.map((offset, axis) =>
    position[0].map((_, i) => position.reduce((sum, own, k) => sum + images[k][axis] * own[i], 0) + offset),
  );
}

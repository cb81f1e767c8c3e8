import { type Curve, type Fields, type PlanarShape, type Point2, z } from '@huygens/core';
import { type LinearMap, pinnedEdge } from '../edges/edge.ts';
import { EPSILON } from '../precision.ts';
import { reversedCurve } from './curves.ts';

export interface Placement {
  readonly scale?: number | readonly number[];
  readonly rotate?: number;
  readonly translate?: readonly number[];
}

/** The options that every planar shape takes. */
export function placementOptions(fields: Fields): { [Key in keyof Placement]-?: z.ZodType<Placement[Key]> } {
  return {
    scale: z
      .union([fields.real(), fields.vector(2)])
      .refine((scale) => ![scale].flat().includes(0), 'A scale cannot be 0.')
      .optional()
      .describe('A factor, or one for each axis; a negative one mirrors. It is applied first.'),
    rotate: fields.real().optional().describe('An angle, anticlockwise about the origin. It is applied second.'),
    translate: fields.vector(2).optional().describe('A shift. It is applied last.'),
  };
}

/** Quarter turns are exact, so that a turned rectangle keeps its sides along the axes. */
export function cosineAndSine(angle: number): Point2 {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const quarter = Math.min(Math.abs(cosine), Math.abs(sine)) < EPSILON * Math.min(Math.abs(angle), 100);
  return quarter ? [Math.round(cosine), Math.round(sine)] : [cosine, sine];
}

export function placed(curve: Curve, { scale = 1, rotate = 0, translate = [0, 0] }: Placement): PlanarShape {
  const [scaleX, scaleY] = typeof scale === 'number' ? [scale, scale] : scale;
  const [shiftX, shiftY] = translate;
  if (scaleX === 1 && scaleY === 1 && rotate === 0 && shiftX === 0 && shiftY === 0) return { dimension: 2, curve };

  const [cosine, sine] = cosineAndSine(rotate);
  const map: LinearMap = [cosine * scaleX, -sine * scaleY, sine * scaleX, cosine * scaleY];
  const image = ([x, y]: Point2): Point2 => [map[0] * x + map[1] * y + shiftX, map[2] * x + map[3] * y + shiftY];
  const moved = {
    ...curve,
    edges: curve.edges.map((edge) => pinnedEdge(edge, image(edge.start), image(edge.end), map)),
  };
  const mirrored = scaleX < 0 !== scaleY < 0;
  return { dimension: 2, curve: mirrored && curve.closed ? reversedCurve(moved) : moved };
}

export function pointOf([x, y]: readonly number[]): Point2 {
  return [x, y];
}

import type { Edge, Layout, Part } from '@huygens/core';
import { type Box, type Canvas, type Colour, INK, outlineOf, PAPER, type Path } from './surface.ts';

export const BODY: Colour = [173, 179, 186];
const FIRST_CHORDS = 32;
const LONGEST_CHORD = 2;
const MOST_HALVINGS = 40;

export type ToPixels = (x: number, y: number) => readonly [number, number];

/** The edge as chords, which are short where they come near the box, however far the picture zooms in. */
function flatten(edge: Edge, length: number, toPixels: ToPixels, box: Box): Path {
  const at = (parameters: readonly number[]): Path => {
    const { x, y } = edge.sample(Float64Array.from(parameters), 'start');
    return parameters.map((_, i) => toPixels(edge.start[0] + x[i], edge.start[1] + y[i]));
  };
  // Equal steps could all land on one phase of a wavy edge, so the first ones already follow its length.
  const count = Math.min(2 ** 14, Math.max(FIRST_CHORDS, Math.ceil(length / LONGEST_CHORD)));
  let parameters = Array.from({ length: count + 1 }, (_, i) => i / count);
  let path = at(parameters);
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const finer = parameters.flatMap((t, i) => {
      if (i === 0) return [t];
      const [x, y] = path[i];
      const chord = Math.hypot(x - path[i - 1][0], y - path[i - 1][1]);
      const distance = Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom, 0);
      return chord > Math.max(2 * LONGEST_CHORD, distance / 2) ? [(parameters[i - 1] + t) / 2, t] : [t];
    });
    if (finer.length === parameters.length) break;
    parameters = finer;
    path = at(parameters);
  }
  return path;
}

/** Covers what has no field, and draws every wall from its true edge. */
export function drawWalls(canvas: Canvas, { walls, loops }: Layout, toPixels: ToPixels, scale: number, box: Box): void {
  const paths = walls.map(({ edge, length }) => flatten(edge, length * scale, toPixels, box));
  const of = (holds: (wall: Layout['walls'][number]) => boolean): Path[] => paths.filter((_, i) => holds(walls[i]));
  const isDomain = ({ key }: Part): boolean => key[0] === 'domain';
  const outlines = (wanted: (part: Part) => boolean): Path[] =>
    loops
      .filter(({ part, closed }) => closed && !part.material && wanted(part))
      .map((loop) => loop.walls.flatMap((wall, i) => (loop.reversed?.[i] ? paths[wall].toReversed() : paths[wall])));

  canvas.within(box, () => {
    const domain = outlines(isDomain);
    if (domain.length > 0) canvas.fill([outlineOf(box), ...domain], PAPER);
    canvas.fill(
      outlines((part) => !isDomain(part)),
      BODY,
    );
    const thin = loops.length > 50 ? 0.6 : 1;
    canvas.stroke(
      of(({ condition }) => !condition),
      INK,
      1.1 * thin,
    );
    canvas.stroke(
      of(({ condition, loop }) => condition !== undefined && loops[loop].closed),
      INK,
      1.7 * thin,
    );
    const arcs = of(({ loop }) => !loops[loop].closed);
    canvas.stroke(arcs, PAPER, 5 * thin);
    canvas.stroke(arcs, INK, 3 * thin);
  });
}

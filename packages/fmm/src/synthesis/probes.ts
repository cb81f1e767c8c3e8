// Where a trial puts its sources and targets.
import type { SeparationRules } from '@huygens/core';
import { range } from './indices.ts';
import { offsetVector } from './peers.ts';
import type { Probe } from './trial.ts';

/** Steps of a sequence that fills a cube evenly, and is the same in every run. */
const STEPS = [2, 3, 5, 7, 11, 13, 17, 19, 23].map(Math.sqrt);
const PROBES_AT_RANDOM = 256;

/** In (-1, 1) along each axis. `which` picks one of three independent points. */
function scattered(index: number, dimension: number, which: number): number[] {
  return range(dimension).map((axis) => 2 * (((index + 1) * STEPS[3 * which + axis]) % 1) - 1);
}

function resized(vector: readonly number[], length: number): number[] {
  const factor = length / Math.hypot(...vector);
  return vector.map((x) => factor * x);
}

/** Unit vectors near the axes and the diagonals, and in the plane between them too, but for their opposites. */
export function lineDirections(dimension: number): number[][] {
  const separation = dimension === 2 ? 1 : 0;
  return range(((4 * separation + 3) ** dimension - 1) / 2).map((offset) =>
    resized(
      offsetVector(offset, dimension, separation).map((x, axis) => x + STEPS[axis] / 100),
      1,
    ),
  );
}

/** A pair that lies this far apart, as plain points. */
export function probeAcross(box: readonly number[], direction = box.map(() => Math.sqrt(1 / box.length))): Probe {
  const origin = box.map(() => 0);
  return { source: origin, box, target: origin, offset: origin, direction };
}

/** Probes for list 2. The first `nearest` face each other across the least gap. */
export interface PeerProbes {
  readonly probes: readonly Probe[];
  readonly offsets: readonly number[];
  readonly nearest: number;
}

/** Errors are largest from corner to corner. Points inside the boxes find what is not smooth between them. */
export function peerProbes(dimension: number, { separation, overhang }: SeparationRules, radial: boolean): PeerProbes {
  const [probes, offsets]: [Probe[], number[]] = [[], []];
  function add(offset: number, source: readonly number[], target: readonly number[]): void {
    const box = offsetVector(offset, dimension, separation).map((widths) => 2 * widths);
    const direction = resized(probes.length % 2 ? scattered(probes.length, dimension, 2) : source, 1);
    // A disc is worst where it leans out of its box.
    probes.push({ source, box, target, offset: resized(target, -overhang), direction });
    offsets.push(offset);
  }
  const vectorOf = (offset: number): number[] => offsetVector(offset, dimension, separation);
  const far = range((4 * separation + 3) ** dimension).filter((offset) => {
    const vector = vectorOf(offset);
    return Math.max(...vector.map(Math.abs)) > separation && !(radial && vector.some((widths) => widths < 0));
  });
  for (const offset of far.filter((offset) => Math.hypot(...vectorOf(offset)) === separation + 1)) {
    const toward = vectorOf(offset).map(Math.sign);
    const face = range(3 ** dimension)
      .map((point) => offsetVector(point, dimension, 0))
      .filter((point) => toward.every((sign, axis) => sign === 0 || point[axis] === sign));
    for (const source of face)
      for (const target of face)
        add(
          offset,
          source,
          target.map((x) => -x),
        );
  }
  const nearest = probes.length;
  const corners = (index: number, which: number): number[] => scattered(index, dimension, which).map(Math.sign);
  for (let index = 0; index < Math.max(far.length, PROBES_AT_RANDOM); index++) {
    const offset = far[index % far.length];
    const corner = corners(index, 0);
    add(offset, corner, index % 2 ? corners(index, 1) : corner.map((x) => -x));
    if (index < PROBES_AT_RANDOM)
      add(far[(index * 7919) % far.length], scattered(index, dimension, 0), scattered(index, dimension, 1));
  }
  return { probes, offsets, nearest };
}

/** Probes for list 4, at distances up to `furthest` half-widths. */
export function distantProbes(dimension: number, { separation, overhang }: SeparationRules, furthest: number): Probe[] {
  const nearest = (2 * separation + 2) * Math.sqrt(dimension);
  const count = Math.min(4096, Math.max(0, Math.ceil(8 * (furthest - nearest))));
  return range(count).map((index) => {
    const target = scattered(index, dimension, 1).map(Math.sign);
    const box = resized(scattered(index, dimension, 0), nearest + ((furthest - nearest) * index) / count);
    return { ...probeAcross(box), target, offset: resized(target, -overhang) };
  });
}

// Tubes that stand along z, and the same tubes carried on straight beyond their ends.
import type { Shape, Tube } from '@huygens/core';
import { norm } from '../precision.ts';
import type { Motion } from '../shapes/motion.ts';
import { type Chart, lengthOf, movedChart, type Vector } from './chart.ts';
import { partsOf, tubeCharts } from './exact-charts.ts';
import type { Model } from './exact.ts';

/** The slope that rounding leaves in a tube that has been turned upright. */
const TILT = 1e-14;

type Radius = NonNullable<Model['radius']>;

/** The model from z = `from` to `to`, which include its own ends, shrunk to lie between -1 and 1 again. */
function lengthenedModel(model: Model, radius: Radius, from: number, to: number): Model {
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  const placed = (sides: readonly (readonly Chart[])[], start: number, end: number): Chart[][] => {
    const images = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, (end - start) / 2 / half],
    ];
    const shift = [0, 0, ((start + end) / 2 - middle) / half];
    return sides.map((charts) => charts.map((chart) => movedChart(chart, { images, shift })));
  };
  return {
    sides: model.sides,
    support: (x, y, z) => model.support(x, y, z),
    charts([x, y, z]) {
      const straight = (start: number, end: number, width: number): Chart[][][] => {
        const rows = partsOf(((end - start) * z) / half, (Math.PI / 4) * (x + y));
        return end > start
          ? [
              placed(
                tubeCharts(rows, () => [width, 0]),
                start,
                end,
              ),
            ]
          : [];
      };
      const lengths = [
        ...straight(from, -1, radius(0)),
        placed(model.charts([x, y, z / half]), -1, 1),
        ...straight(1, to, radius(1)),
      ];
      return [lengths[0][0], lengths.at(-1)![1], lengths.flatMap((sides) => sides[2])];
    },
    height: (x, y, z) => Math.max(norm(x, y) - radius((middle + half * z + 1) / 2), Math.abs(z) - 1),
  };
}

export function tubeOf(
  model: Model,
  { images, shift }: Motion,
  solid: (model: Model, place: Motion) => Shape,
): Tube | undefined {
  const { radius } = model;
  const [first, second, axis] = images;
  const [width, height] = [Math.min(lengthOf(first), lengthOf(second)), Math.abs(axis[2])];
  const tilt = Math.max(norm(first[2], second[2]) / width, norm(axis[0], axis[1]) / height);
  if (!radius || !(tilt <= TILT)) return undefined;
  const up = Math.sign(axis[2]);
  const onAxis = (z: number): Vector => shift.map((at, k) => at + z * axis[k]);
  const end = (z: number): Tube['ends'][number] => ({ centre: onAxis(z), radius: width * radius((z + 1) / 2) });
  return {
    ends: [end(-up), end(up)],
    lengthened(below, above) {
      const [before, after] = up > 0 ? [below, above] : [above, below];
      const [from, to] = [-1 - before / height, 1 + after / height];
      const place = { images: [first, second, axis.map((x) => (x * (to - from)) / 2)], shift: onAxis((from + to) / 2) };
      return solid(lengthenedModel(model, radius, from, to), place);
    },
  };
}

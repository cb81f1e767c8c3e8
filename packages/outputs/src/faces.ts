// The field on the faces of a problem in space, for pictures.
import { addScaled, type Context, type Field, type Points, scaled, type Values } from '@huygens/core';
import { flattened, type Grid } from './grid.ts';
import type { Posed } from './numbers.ts';
import { Probe } from './probe.ts';

/** The field is read at this share of a cell's width from it, and at twice that. */
const LIFT = 0.05;
const MOST_HALVINGS = 20;

/** Small cells of the layout's faces. */
export interface FaceCells {
  /** With normals. */
  readonly centres: Points;
  readonly face: Int32Array;
  readonly width: Float64Array;
}

/** The points at these heights over the centres, and then those twice as high. */
function lifted({ count, position, normal }: Points, heights: Float64Array): Points {
  const at = (axis: number, i: number): number =>
    position[axis][i % count] + (i < count ? 1 : 2) * heights[i % count] * normal![axis][i % count];
  return {
    count: 2 * count,
    position: position.map((_, axis) => new Float64Array(2 * count).map((_, i) => at(axis, i))),
  };
}

/**
 * From outside each face, where that has a field. Two values just off the surface give the value and the normal
 * derivative on it, roughly: the true limits would cost ten times as much, and more than the solve.
 */
export async function sampleFaces(
  problem: Posed,
  field: Field,
  { centres, face, width }: FaceCells,
  context: Context,
): Promise<Pick<Grid, 'value' | 'scattered'> & { readonly normalDerivative: Grid['value'] }> {
  const { layout } = problem;
  const { count } = centres;
  const sideOf = (i: number): { outside?: number; inside?: number } => layout.faces![face[i % count]];
  const regions = new Int32Array(2 * count).map((_, i) => sideOf(i).outside ?? sideOf(i).inside!);
  const heights = width.map((own, i) => (sideOf(i).outside === undefined ? -LIFT : LIFT) * own);
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const found = layout.locate(lifted(centres, heights));
    if (found.every((region, i) => region === regions[i])) break;
    found.forEach((region, i) => region !== regions[i] && (heights[i % count] /= 2));
  }
  const probe = new Probe('surface', problem, lifted(centres, heights), false, regions);
  const { complex, entries } = await probe.read(await probe.measure(field, context), context);
  const half = ({ re, im }: Values, start: number): Values => ({
    re: re.subarray(start, start + count),
    im: im?.subarray(start, start + count),
  });
  const rise = (values: Values): Values => addScaled(half(values, count), -1, half(values, 0));
  const limits = entries.map((entry) => ({
    ...entry,
    components: entry.components.map((own) => addScaled(half(own, 0), -1, rise(own))),
  }));
  const slopes = entries[0].components.map((own) => scaled({ re: heights.map((height) => 1 / height) }, rise(own)));
  const all = flattened({
    complex,
    entries: [...limits, { ...entries[0], name: 'normalDerivative', components: slopes }],
  });
  return all as typeof all & { normalDerivative: Grid['value'] };
}

import type { Matrix } from '@huygens/numerics';
import type { Block } from './numbering.ts';

/** Some rows or columns of a block: their places in it, and their factors. */
export interface Placed {
  readonly places: Int32Array;
  readonly scales: Float64Array;
}

/** Those among a list of unknowns that belong to one density. */
export function pick(
  unknowns: Int32Array,
  block: Block,
  scale: 'rowScale' | 'columnScale',
  nodeOf: Int32Array,
): Placed & { nodes: Int32Array } {
  const places = new Int32Array(unknowns.length);
  const nodes = new Int32Array(unknowns.length);
  const scales = new Float64Array(unknowns.length);
  let count = 0;
  for (let place = 0; place < unknowns.length; place++) {
    if (unknowns[place] < block.first || unknowns[place] >= block.first + block.count) continue;
    places[count] = place;
    nodes[count] = nodeOf[unknowns[place]];
    scales[count] = block[scale][nodes[count]];
    count++;
  }
  return { places: places.subarray(0, count), nodes: nodes.subarray(0, count), scales: scales.subarray(0, count) };
}

export function consecutive(first: number, count: number): Placed {
  return { places: new Int32Array(count).map((_, index) => first + index), scales: new Float64Array(count).fill(1) };
}

/** Adds a compact matrix, scaled, to the given places of `out`. */
export function addPicked({ data, complex }: Matrix, rows: Placed, { places, scales }: Placed, out: Matrix): void {
  const to = out.data;
  for (let i = 0, entry = 0; i < rows.places.length; i++) {
    const start = rows.places[i] * out.stride;
    const factor = rows.scales[i];
    if (complex) {
      for (let j = 0; j < places.length; j++, entry += 2) {
        to[2 * (start + places[j])] += factor * scales[j] * data[entry];
        to[2 * (start + places[j]) + 1] += factor * scales[j] * data[entry + 1];
      }
    } else for (let j = 0; j < places.length; j++) to[start + places[j]] += factor * scales[j] * data[entry++];
  }
}

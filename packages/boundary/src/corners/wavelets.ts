import type { Corner } from '@huygens/core';
import type { Matrix } from '@huygens/numerics';

/**
 * Values on the two halves of a panel, as details and one polynomial on the whole of it (Alpert's multiwavelets).
 * The details are orthogonal to those polynomials, so a field that is smooth on the panel neither feels nor drives them.
 */
export interface Wavelets {
  /** From details, then the values at the whole panel's nodes, to the values on the halves. */
  readonly synthesis: Matrix;
  readonly analysis: Matrix;
}

const made = new WeakMap<Float64Array, Wavelets>();

function lagrange(nodes: Float64Array, j: number, t: number): number {
  return nodes.reduce((product, node, m) => (m === j ? product : (product * (t - node)) / (nodes[j] - node)), 1);
}

function build({ nodes, weights }: Corner['gauss']): Wavelets {
  const order = nodes.length;
  const size = 2 * order;
  const fine = Float64Array.from({ length: size }, (_, i) => (nodes[i % order] + (i < order ? -1 : 1)) / 2);
  const fineWeights = fine.map((_, i) => weights[i % order] / 2);
  const dot = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, value, i) => sum + value * b[i] * fineWeights[i], 0);
  const columns: Float64Array[] = Array.from(nodes, (_, j) => fine.map((t) => lagrange(nodes, j, t)));
  const project = (vector: Float64Array): Float64Array =>
    columns.reduce((rest, column) => {
      const share = dot(rest, column) / dot(column, column);
      return rest.map((value, i) => value - share * column[i]);
    }, vector);
  // Gram-Schmidt on the unit vectors, taking each time the one that has most left.
  let rests = Array.from(fine, (_, i) => project(fine.map((__, m) => (m === i ? 1 / Math.sqrt(fineWeights[i]) : 0))));
  while (columns.length < size) {
    const chosen = project(rests.reduce((best, rest) => (dot(rest, rest) > dot(best, best) ? rest : best)));
    const detail = chosen.map((value) => value / Math.sqrt(order * dot(chosen, chosen)));
    columns.unshift(detail);
    rests = rests.map((rest) => {
      const share = order * dot(rest, detail);
      return rest.map((value, i) => value - share * detail[i]);
    });
  }
  const square = (entry: (row: number, column: number) => number): Matrix => {
    const data = Float64Array.from({ length: size * size }, (_, at) => entry(Math.floor(at / size), at % size));
    return { rows: size, columns: size, stride: size, complex: false, data };
  };
  const norms = columns.map((column) => dot(column, column));
  return {
    synthesis: square((i, j) => columns[j][i]),
    analysis: square((j, i) => (columns[j][i] * fineWeights[i]) / norms[j]),
  };
}

export function waveletsOf(gauss: Corner['gauss']): Wavelets {
  if (!made.has(gauss.nodes)) made.set(gauss.nodes, build(gauss));
  return made.get(gauss.nodes)!;
}

import { binary } from '../generated/graph.ts';
import type { Workspace } from '../runtime/workspace.ts';

/** The neighbours of vertex v are those from start[v] up to start[v + 1]. Each edge is listed from both ends. */
export interface Graph {
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
}

export interface PartitionOptions {
  /** Of the vertices; 1 by default. None is negative, and their sum is below 2³⁰. */
  readonly weights?: Int32Array;
}

/** The kernels check no bounds. */
function checkGraph({ start, neighbours }: Graph): void {
  const count = start.length - 1;
  // An edge that is listed from both ends adds here what it takes away.
  let unmatched = 0;
  for (let v = 0; v < count; v++) {
    if (!(start[v] >= 0 && start[v] <= start[v + 1] && start[v + 1] <= neighbours.length)) {
      throw new RangeError(`start does not match the neighbours at vertex ${v}.`);
    }
    for (let edge = start[v]; edge < start[v + 1]; edge++) {
      const u = neighbours[edge];
      if (u < 0 || u >= count) throw new RangeError(`Vertex ${v} has the neighbour ${u}, which is no vertex.`);
      unmatched = (unmatched + Math.imul(v - u, Math.imul(v + u, 0x9e3779b1) >>> 7)) | 0;
    }
  }
  if (unmatched !== 0) throw new RangeError('Each edge of a graph must be listed from both ends.');
}

function checkWeights(weights: Int32Array, count: number): void {
  const total = weights.reduce((sum, weight) => (weight < 0 ? Infinity : sum + weight), 0);
  if (weights.length !== count || total >= 2 ** 30) {
    throw new RangeError(`${count} weights are needed, none negative, with a sum below 2³⁰.`);
  }
}

/**
 * The part, from 0, of each vertex, by recursive multilevel bisection. Few edges are cut, the parts weigh the same to a
 * few per cent, none is empty, and each is connected unless the balance forbids it. The same graph gives the same parts.
 */
export function partitionGraph(
  workspace: Workspace,
  graph: Graph,
  parts: number,
  { weights }: PartitionOptions = {},
): Int32Array {
  const count = graph.start.length - 1;
  if (!Number.isInteger(parts) || parts < 1 || parts > count) {
    throw new RangeError(`Cannot divide ${count} vertices into ${parts} parts.`);
  }
  checkGraph(graph);
  if (weights) checkWeights(weights, count);
  return workspace.scoped((scratch) => {
    const partOf = scratch.int32(count);
    const arena = scratch.int32(5 * graph.start[count] + 22 * count + 1024);
    // prettier-ignore
    scratch.call(
      binary, 'partition', count, scratch.adopt(graph.start), scratch.adopt(graph.neighbours),
      scratch.adopt(weights) ?? scratch.int32(count).fill(1), parts, partOf, arena, arena.byteLength,
    );
    return partOf.slice();
  });
}

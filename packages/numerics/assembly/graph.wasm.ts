// Partitions by recursive multilevel bisection.
import { arena, Ints, ints, record, useArena } from './graph/arena';
import { mergeStrays } from './graph/connect';
import { refineCut } from './graph/cut';
import { Arrangement, Graph } from './graph/graph';
import { bisect } from './graph/multilevel';

/** By how much of its weight the lighter side of a bisection may miss, and by how much for the sake of connection. */
const SLACK = 0.004;
const CONNECTED_SLACK = 0.03;
const ATTEMPTS_TO_CONNECT = 4;

function weightOfFirst(graph: Graph, side: Ints): i32 {
  let weight = 0;
  for (let v = 0; v < graph.count; v++) if (side[v] == 0) weight += graph.weights[v];
  return weight;
}

/** Makes each side connected, unless that cannot be squared with the balance. */
function connect(graph: Graph, side: Ints, target: i32): void {
  const trial = ints(graph.count).copy(graph.count, side);
  let leastMiss = <i32>(CONNECTED_SLACK * target) + 2;
  for (let attempt = 0; attempt < ATTEMPTS_TO_CONNECT; attempt++) {
    const moved = i32(mergeStrays(graph, trial, attempt & 1)) | i32(mergeStrays(graph, trial, ~attempt & 1));
    const miss = abs(weightOfFirst(graph, trial) - target);
    if (miss < leastMiss) {
      leastMiss = miss;
      side.copy(graph.count, trial);
    }
    if (!moved || miss <= <i32>(SLACK * target)) return;
    refineCut(graph, trial, target, <i32>(SLACK * target));
  }
}

/** Gives the vertices of a range to `parts` parts, numbered from `firstPart`. */
function divide(arrangement: Arrangement, first: i32, count: i32, firstPart: i32, parts: i32, partOf: Ints): void {
  if (parts == 1) {
    for (let at = first; at < first + count; at++) partOf[arrangement.order[at]] = firstPart;
    return;
  }
  const mark = arena.top;
  const graph = arrangement.subgraph(first, count);
  const side = ints(count);
  const fewer = parts >> 1;
  const target = <i32>nearest((<f64>graph.totalWeight * fewer) / parts);
  bisect(graph, side, target, <i32>(SLACK * target));
  connect(graph, side, target);
  // However uneven the weights, every part gets a vertex.
  const size = min(max(arrangement.regroup(first, count, side)[0] - first, fewer), count - (parts - fewer));
  arena.top = mark;
  divide(arrangement, first, size, firstPart, fewer, partOf);
  divide(arrangement, first + size, count - size, firstPart + fewer, parts - fewer, partOf);
}

export function partition(
  count: i32,
  start: Ints,
  neighbours: Ints,
  weights: Ints,
  parts: i32,
  partOf: Ints,
  scratch: usize,
  scratchBytes: usize,
): void {
  useArena(scratch, scratch + scratchBytes);
  const graph = record<Graph>();
  graph.count = count;
  graph.start = start;
  graph.neighbours = neighbours;
  graph.weights = weights;
  divide(Arrangement.of(graph), 0, count, 0, parts, partOf);
}

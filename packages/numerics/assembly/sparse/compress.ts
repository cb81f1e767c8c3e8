// Unknowns whose rows have the same pattern, as the components at a node do, become one vertex (Ashcraft 1995).
import { arena, Ints, ints } from '../graph/arena';
import { Graph, newGraph, trimEdges } from '../graph/graph';
import { System } from './system';

function haveSamePattern(system: System, i: i32, j: i32): bool {
  const rowStart = system.rowStart;
  const length = rowStart[i + 1] - rowStart[i];
  if (rowStart[j + 1] - rowStart[j] != length) return false;
  for (let at = 0; at < length; at++)
    if (system.column[rowStart[i] + at] != system.column[rowStart[j] + at]) return false;
  return true;
}

/** Numbers the vertices in `vertexOf`, and writes the first unknown of each to `leaders`. */
export function compress(system: System, vertexOf: Ints, leaders: Ints): Graph {
  const mark = arena.top;
  const size = system.size;
  const rowStart = system.rowStart;
  const column = system.column;
  const checksum = ints(size);
  let count = 0;
  for (let i = 0; i < size; i++) {
    const end = rowStart[i + 1];
    let sum = 0;
    for (let at = rowStart[i]; at < end; at++) sum += column[at] * column[at];
    checksum[i] = sum;
    let twin = -1;
    for (let at = rowStart[i]; at < end && column[at] < i && twin < 0; at++) {
      if (checksum[column[at]] == sum && haveSamePattern(system, i, column[at])) twin = column[at];
    }
    if (twin < 0) leaders[count++] = i;
    vertexOf[i] = twin < 0 ? count - 1 : vertexOf[twin];
  }
  arena.top = mark;

  const graph = newGraph(count, rowStart[size]);
  graph.weights.fill(count, 0);
  for (let i = 0; i < size; i++) graph.weights[vertexOf[i]] += 1;
  for (let v = 0, edges = 0; v < count; v++) {
    for (let at = rowStart[leaders[v]], end = rowStart[leaders[v] + 1]; at < end; at++) {
      const u = vertexOf[column[at]];
      if (u != v && leaders[u] == column[at]) graph.neighbours[edges++] = u;
    }
    graph.start[v + 1] = edges;
  }
  trimEdges(graph);
  return graph;
}

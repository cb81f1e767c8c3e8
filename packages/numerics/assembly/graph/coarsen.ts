// Heavy-edge matching (Karypis and Kumar 1998).
import { Ints, ints } from './arena';
import { Graph, newGraph, trimEdges } from './graph';

/** Pairs vertices that weigh at most `heaviest` together, numbers the pairs in `coarse`, and returns how many. */
function match(graph: Graph, heaviest: i32, mate: Ints, coarse: Ints): i32 {
  const start = graph.start;
  const neighbours = graph.neighbours;
  const weights = graph.weights;
  let pairs = 0;
  mate.fill(graph.count, -1);
  for (let v = 0; v < graph.count; v++) {
    if (mate[v] >= 0) continue;
    const room = heaviest - weights[v];
    let best = v;
    let bestStrength: i64 = 0;
    let bestWeight: i64 = 1;
    for (let edge = start[v], end = start[v + 1]; edge < end; edge++) {
      const u = neighbours[edge];
      if (mate[u] >= 0 || weights[u] > room) continue;
      const strength = <i64>graph.strength(edge);
      if (strength * bestWeight <= bestStrength * weights[u]) continue;
      best = u;
      bestStrength = strength;
      bestWeight = weights[u];
    }
    mate[v] = best;
    mate[best] = v;
    coarse[v] = pairs;
    coarse[best] = pairs++;
  }
  return pairs;
}

/** The graph of matched pairs. Writes the pair of each vertex to `coarse`. */
export function coarsen(graph: Graph, heaviest: i32, coarse: Ints): Graph {
  const start = graph.start;
  const mate = ints(graph.count);
  const count = match(graph, heaviest, mate, coarse);
  const made = newGraph(count, start[graph.count]);
  const neighbours = made.neighbours;
  const strengths = ints(start[graph.count]);
  const lastEdge = ints(count).fill(count, -1);
  let edges = 0;
  for (let v = 0; v < graph.count; v++) {
    if (mate[v] < v) continue;
    const pair = coarse[v];
    const firstEdge = edges;
    let weight = 0;
    for (let member = v; ; member = mate[v]) {
      weight += graph.weights[member];
      for (let edge = start[member], end = start[member + 1]; edge < end; edge++) {
        const other = coarse[graph.neighbours[edge]];
        if (other == pair) continue;
        if (lastEdge[other] >= firstEdge) {
          strengths[lastEdge[other]] += graph.strength(edge);
          continue;
        }
        lastEdge[other] = edges;
        neighbours[edges] = other;
        strengths[edges++] = graph.strength(edge);
      }
      if (member == mate[v]) break;
    }
    made.weights[pair] = weight;
    made.start[pair + 1] = edges;
  }
  trimEdges(made);
  made.strengths = ints(edges).copy(edges, strengths);
  made.totalWeight = graph.totalWeight;
  return made;
}

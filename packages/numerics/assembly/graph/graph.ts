import { arena, Ints, ints, record } from './arena';

/** The `side` of a vertex is 0 or 1, or this. */
export const SEPARATOR = 2;

/** Each edge is listed from both ends. */
@unmanaged
export class Graph {
  count: i32;
  start: Ints;
  neighbours: Ints;
  weights: Ints;
  totalWeight: i32;
  /** The weights of the edges, which only a coarsened graph has. */
  strengths: Ints;

  @inline strength(edge: i32): i32 {
    return changetype<usize>(this.strengths) ? this.strengths[edge] : 1;
  }
}

/** Its edges are the last thing taken from the arena, so that `trimEdges` can give back what they do not need. */
export function newGraph(count: i32, mostEdges: i32): Graph {
  const graph = record<Graph>();
  graph.count = count;
  graph.totalWeight = 0;
  graph.strengths = changetype<Ints>(0);
  graph.weights = ints(count);
  graph.start = ints(count + 1);
  graph.start[0] = 0;
  graph.neighbours = ints(mostEdges + 1);
  return graph;
}

export function trimEdges(graph: Graph): void {
  arena.top = changetype<usize>(graph.neighbours);
  ints(graph.start[graph.count]);
}

/** An order of a graph's vertices, in which ranges are split again and again. */
@unmanaged
export class Arrangement {
  graph: Graph;
  order: Ints;
  position: Ints;

  static of(graph: Graph): Arrangement {
    const made = record<Arrangement>();
    made.graph = graph;
    made.order = ints(graph.count);
    made.position = ints(graph.count);
    for (let v = 0; v < graph.count; v++) made.place(v, v);
    return made;
  }

  @inline place(vertex: i32, at: i32): void {
    this.order[at] = vertex;
    this.position[vertex] = at;
  }

  /** The graph of a range, numbered from its first vertex, without loops. */
  subgraph(first: i32, count: i32): Graph {
    const whole = this.graph;
    const start = whole.start;
    const neighbours = whole.neighbours;
    const position = this.position;
    const graph = newGraph(count, start[whole.count]);
    const kept = graph.neighbours;
    let edges = 0;
    for (let v = 0; v < count; v++) {
      const vertex = this.order[first + v];
      for (let edge = start[vertex], end = start[vertex + 1]; edge < end; edge++) {
        const u = position[neighbours[edge]] - first;
        kept[edges] = u;
        edges += i32(<u32>u < <u32>count) & i32(u != v);
      }
      graph.start[v + 1] = edges;
      graph.weights[v] = whole.weights[vertex];
      graph.totalWeight += whole.weights[vertex];
    }
    trimEdges(graph);
    return graph;
  }

  /** Sorts a range by side, and returns where side 0, side 1 and the separator end. */
  regroup(first: i32, count: i32, side: Ints): Ints {
    const next = ints(3).fill(3, first);
    const vertices = ints(count).copy(count, this.order.from(first));
    for (let v = 0; v < count; v++) {
      next[1] += i32(side[v] < 1);
      next[2] += i32(side[v] < 2);
    }
    for (let v = 0; v < count; v++) {
      const at = next[side[v]];
      this.place(vertices[v], at);
      next[side[v]] = at + 1;
    }
    return next;
  }
}

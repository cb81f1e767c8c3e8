// Vertex separators. A vertex that leaves the separator for one side draws in its neighbours on the other
// (Ashcraft and Liu 1994).
import { arena, Ints, ints, record } from './arena';
import { Graph, SEPARATOR } from './graph';
import { Queue } from './queue';

const PASSES = 10;
const MOST_PATIENCE = 300;

/** Less is better. It grows without bound as one side shrinks to nothing. */
export function separatorCost(separator: f64, left: f64, right: f64): f64 {
  return left * right > 0 ? ((separator + 0.1) * (left + right) * (left + right)) / (4 * left * right) : Infinity;
}

@unmanaged
class Separator {
  graph: Graph;
  side: Ints;
  /** Of both sides and the separator. */
  weights: Ints;
  queue: Queue;
  /** The vertices that changed sides in this pass. Each can enter the separator once, and leave it once. */
  changed: Ints;
  changes: i32;

  @inline get cost(): f64 {
    return separatorCost(this.weights[SEPARATOR], this.weights[0], this.weights[1]);
  }

  @inline assign(v: i32, side: i32): void {
    this.weights[this.side[v]] -= this.graph.weights[v];
    this.weights[side] += this.graph.weights[v];
    this.side[v] = side;
  }

  /** Queues a vertex of the separator. If it has just been `drawn` from the side `from`, its neighbours gain by that. */
  enqueue(v: i32, from: i32, drawn: bool): void {
    const graph = this.graph;
    const side = this.side;
    const queue = this.queue;
    const neighbours = graph.neighbours;
    const weights = graph.weights;
    let gain = weights[v];
    for (let edge = graph.start[v], end = graph.start[v + 1]; edge < end; edge++) {
      const u = neighbours[edge];
      gain -= weights[u] * i32(side[u] == from);
      if (drawn && queue.has(u)) queue.put(u, queue.gainOf(u) + weights[v]);
    }
    queue.put(v, gain);
  }

  /** Pushes the separator into the side `from` for a while, and goes back to the best. Returns whether that is new. */
  improve(from: i32): bool {
    const graph = this.graph;
    const side = this.side;
    for (let v = 0; v < graph.count; v++) if (side[v] == SEPARATOR) this.enqueue(v, from, false);
    const patience = min(this.queue.size, MOST_PATIENCE);
    let best = this.cost;
    let kept = 0;
    this.changes = 0;
    for (let idle = 0; idle < patience && this.queue.size > 0; idle++) {
      const v = this.queue.pop();
      this.assign(v, 1 - from);
      this.changed[this.changes++] = v;
      for (let edge = graph.start[v], end = graph.start[v + 1]; edge < end; edge++) {
        const u = graph.neighbours[edge];
        if (side[u] != from) continue;
        this.assign(u, SEPARATOR);
        this.changed[this.changes++] = u;
        this.enqueue(u, from, true);
      }
      if (this.cost >= best) continue;
      best = this.cost;
      kept = this.changes;
      idle = -1;
    }
    while (this.changes > kept) {
      const v = this.changed[--this.changes];
      this.assign(v, side[v] == SEPARATOR ? from : SEPARATOR);
    }
    this.queue.clear();
    return kept > 0;
  }
}

/** Makes the separator lighter and the sides more even. Returns its `separatorCost`. */
export function refineSeparator(graph: Graph, side: Ints): f64 {
  const mark = arena.top;
  const separator = record<Separator>();
  const weights = ints(3).fill(3, 0);
  for (let v = 0; v < graph.count; v++) weights[side[v]] += graph.weights[v];
  separator.graph = graph;
  separator.side = side;
  separator.weights = weights;
  separator.queue = Queue.of(graph.count);
  separator.changed = ints(2 * graph.count);
  const heavier = i32(weights[1] > weights[0]);
  for (let pass = 0; pass < PASSES; pass++) {
    if (!separator.improve(heavier ^ (pass & 1)) && pass > 0) break;
  }
  arena.top = mark;
  return separator.cost;
}

/** Turns a cut into a separator: the lighter of the two rows of vertices along it. */
export function separateCut(graph: Graph, side: Ints): void {
  const mark = arena.top;
  const weights = ints(2).fill(2, 0);
  const along = ints(graph.count);
  let count = 0;
  for (let v = 0; v < graph.count; v++) {
    let across = 0;
    for (let edge = graph.start[v]; edge < graph.start[v + 1]; edge++) across |= side[graph.neighbours[edge]] ^ side[v];
    if (!across) continue;
    weights[side[v]] += graph.weights[v];
    along[count++] = v;
  }
  const lighter = i32(weights[1] < weights[0]);
  for (let i = 0; i < count; i++) if (side[along[i]] == lighter) side[along[i]] = SEPARATOR;
  arena.top = mark;
}

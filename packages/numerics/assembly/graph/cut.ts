// Improves the cut between two sides by moving one vertex at a time (Fiduccia and Mattheyses 1982).
import { arena, Ints, ints, record } from './arena';
import { Graph } from './graph';
import { Queue } from './queue';

const PASSES = 6;

@unmanaged
class Cut {
  graph: Graph;
  side: Ints;
  /** By how much moving each vertex would shorten the cut, and the strength of its edges across. */
  gain: Ints;
  across: Ints;
  /** The last pass that moved each vertex. */
  movedIn: Ints;
  moves: Ints;
  left: Queue;
  right: Queue;
  length: i32;
  /** The weight of side 0 beyond its target. */
  excess: i32;
  slack: i32;

  /** Less is better: balance comes first, and then length. */
  @inline get cost(): i64 {
    return ((<i64>max(abs(this.excess) - this.slack, 0)) << 32) + this.length;
  }

  @inline queueOf(side: i32): Queue {
    return side ? this.right : this.left;
  }

  /** In a pass, which is above 0, the neighbours that have not moved are queued afresh. */
  move(v: i32, pass: i32): void {
    const graph = this.graph;
    const side = this.side;
    const gain = this.gain;
    const across = this.across;
    this.length -= gain[v];
    this.excess += side[v] ? graph.weights[v] : -graph.weights[v];
    side[v] ^= 1;
    across[v] -= gain[v];
    gain[v] = -gain[v];
    for (let edge = graph.start[v], end = graph.start[v + 1]; edge < end; edge++) {
      const u = graph.neighbours[edge];
      const change = side[u] == side[v] ? -graph.strength(edge) : graph.strength(edge);
      across[u] += change;
      gain[u] += 2 * change;
      if (pass > 0 && this.movedIn[u] != pass) this.queueOf(side[u]).put(u, gain[u]);
    }
  }

  /** The best vertex of the heavier side, or of the lighter if that is better and the balance allows; -1 if none. */
  choose(pass: i32): i32 {
    const heavier = i32(this.excess < 0);
    const heavy = this.queueOf(heavier);
    const light = this.queueOf(1 - heavier);
    if (heavy.size == 0 && abs(this.excess) > this.slack) {
      // The cut has swallowed whole components, so it starts on another.
      for (let v = 0; v < this.graph.count; v++) {
        if (this.side[v] == heavier && this.movedIn[v] != pass) heavy.put(v, this.gain[v]);
      }
    }
    if (light.size > 0 && abs(this.excess) + this.graph.weights[light.first] <= this.slack) {
      if (heavy.size == 0 || this.gain[light.first] > this.gain[heavy.first]) return light.pop();
    }
    return heavy.size > 0 ? heavy.pop() : -1;
  }

  /** Moves on through worse cuts for a while, and goes back to the best. Returns whether that is a new one. */
  improve(pass: i32): bool {
    for (let v = 0; v < this.graph.count; v++) {
      if (this.across[v] > 0) this.queueOf(this.side[v]).put(v, this.gain[v]);
    }
    const patience = 10 + min((this.left.size + this.right.size) / 2, 1000);
    let best = this.cost;
    let kept = 0;
    let made = 0;
    while (made - kept < patience) {
      const v = this.choose(pass);
      if (v < 0) break;
      this.movedIn[v] = pass;
      this.moves[made++] = v;
      this.move(v, pass);
      if (this.cost >= best) continue;
      best = this.cost;
      kept = made;
    }
    while (made > kept) this.move(this.moves[--made], 0);
    this.left.clear();
    this.right.clear();
    return kept > 0;
  }
}

/** Brings side 0 within `slack` of the weight `target`, with a short cut. Returns a cost by which to compare cuts. */
export function refineCut(graph: Graph, side: Ints, target: i32, slack: i32): i64 {
  const mark = arena.top;
  const count = graph.count;
  const cut = record<Cut>();
  cut.graph = graph;
  cut.side = side;
  cut.gain = ints(count);
  cut.across = ints(count);
  cut.movedIn = ints(count).fill(count, 0);
  cut.moves = ints(count);
  cut.left = Queue.of(count);
  cut.right = Queue.of(count);
  cut.length = 0;
  cut.excess = -target;
  cut.slack = slack;
  for (let v = 0; v < count; v++) {
    const own = side[v];
    let across = 0;
    let all = 0;
    for (let edge = graph.start[v], end = graph.start[v + 1]; edge < end; edge++) {
      all += graph.strength(edge);
      across += graph.strength(edge) * (side[graph.neighbours[edge]] ^ own);
    }
    cut.across[v] = across;
    cut.gain[v] = 2 * across - all;
    if (own != 0) continue;
    cut.length += across;
    cut.excess += graph.weights[v];
  }
  for (let pass = 1; pass <= PASSES && cut.improve(pass); pass++);
  arena.top = mark;
  return cut.cost;
}

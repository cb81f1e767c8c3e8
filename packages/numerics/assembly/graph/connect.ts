import { arena, Ints, ints } from './arena';
import { Graph } from './graph';

/**
 * Hands to the other side every piece of the side `own`, but the heaviest, that touches it. In a connected graph this
 * leaves `own` connected, and the other side in no more pieces than before. Returns whether anything moved.
 */
export function mergeStrays(graph: Graph, side: Ints, own: i32): bool {
  const mark = arena.top;
  const count = graph.count;
  const seen = ints(count).fill(count, 0);
  // The pieces that touch the other side, one after another.
  const found = ints(count);
  let end = 0;
  let heaviest = -1;
  let heaviestStart = 0;
  let heaviestEnd = 0;
  for (let seed = 0; seed < count; seed++) {
    if (side[seed] != own || seen[seed]) continue;
    const start = end;
    let weight = 0;
    let touches = false;
    seen[seed] = 1;
    found[end++] = seed;
    for (let at = start; at < end; at++) {
      const v = found[at];
      weight += graph.weights[v];
      for (let edge = graph.start[v], last = graph.start[v + 1]; edge < last; edge++) {
        const u = graph.neighbours[edge];
        if (side[u] != own) touches = true;
        else if (!seen[u]) {
          seen[u] = 1;
          found[end++] = u;
        }
      }
    }
    if (!touches) end = start;
    else if (weight > heaviest) {
      heaviest = weight;
      heaviestStart = start;
      heaviestEnd = end;
    }
  }
  for (let at = 0; at < end; at++) if (at < heaviestStart || at >= heaviestEnd) side[found[at]] = 1 - own;
  arena.top = mark;
  return end > heaviestEnd - heaviestStart;
}

// Nested dissection (George 1973): both sides of a separator are ordered first, each in the same way, and it last.
import { arena, Doubles, doubles, Ints, ints, record } from './arena';
import { Arrangement, Graph } from './graph';
import { MOST_VERTICES, orderByDegree } from './minimum-degree';
import { separate } from './multilevel';
import { separateByPlace } from './planes';

/** About how many times longer a separator takes to find without places. */
const MULTILEVEL_COST = 8;

@unmanaged
export class Dissection {
  arrangement: Arrangement;
  /** 0 if the vertices have no places. */
  private dimension: i32;
  /** The coordinates of one vertex after another. */
  private places: Doubles;
  /** At the start of each range, where it ends; negative for a range that stays as it is. */
  private ends: Ints;
  private bitOf: Ints;
  /** The order is final up to here. */
  private next: i32;

  static of(graph: Graph, dimension: i32, places: Doubles): Dissection {
    const made = record<Dissection>();
    made.arrangement = Arrangement.of(graph);
    made.dimension = dimension;
    made.places = places;
    made.ends = ints(graph.count + 1);
    made.ends[0] = graph.count;
    made.bitOf = ints(graph.count).fill(graph.count, 0);
    made.next = 0;
    return made;
  }

  /** Goes on until it has passed over about this many edges, and returns whether the order is complete. */
  advance(edges: f64): bool {
    const mark = arena.top;
    while (this.next < this.arrangement.graph.count) {
      if (edges < 0) return false;
      const first = this.next;
      const end = this.ends[first];
      if (end - first > MOST_VERTICES) edges -= this.split(first, end - first);
      else {
        if (end > 0) orderByDegree(this.arrangement, first, end - first, this.bitOf);
        this.next = abs(end);
      }
      arena.top = mark;
    }
    return true;
  }

  private placesOf(first: i32, count: i32): Doubles {
    const dimension = this.dimension;
    const places = doubles(dimension * count);
    const order = this.arrangement.order.from(first);
    for (let axis = 0; axis < dimension; axis++) {
      for (let v = 0; v < count; v++) places[axis * count + v] = this.places[dimension * order[v] + axis];
    }
    return places;
  }

  private split(first: i32, count: i32): f64 {
    const graph = this.arrangement.subgraph(first, count);
    const side = ints(count);
    const mark = arena.top;
    const placed = this.dimension > 0 && separateByPlace(graph, this.dimension, this.placesOf(first, count), side);
    arena.top = mark;
    if (!placed) separate(graph, side);
    const ends = this.arrangement.regroup(first, count, side);
    for (let group = 0, start = first; group < 3; start = ends[group++]) {
      const size = ends[group] - start;
      if (size > 0) this.ends[start] = group == 2 || size == count ? -ends[group] : ends[group];
    }
    return <f64>(graph.start[count] + count) * (placed ? 1 : MULTILEVEL_COST);
  }
}

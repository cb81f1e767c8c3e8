import { Ints, ints, record } from './arena';

/** A binary heap of vertices, with the largest gain on top. */
@unmanaged
export class Queue {
  size: i32;
  private vertices: Ints;
  private gains: Ints;
  /** Where each vertex is in the heap, or -1. */
  private places: Ints;

  static of(count: i32): Queue {
    const queue = record<Queue>();
    queue.size = 0;
    queue.vertices = ints(count);
    queue.gains = ints(count);
    queue.places = ints(count).fill(count, -1);
    return queue;
  }

  @inline get first(): i32 {
    return this.vertices[0];
  }

  @inline has(vertex: i32): bool {
    return this.places[vertex] >= 0;
  }

  @inline gainOf(vertex: i32): i32 {
    return this.gains[this.places[vertex]];
  }

  /** Adds the vertex, or changes its gain. Among equal gains the latest tends to come first. */
  put(vertex: i32, gain: i32): void {
    let at = this.has(vertex) ? this.places[vertex] : this.size++;
    for (; at > 0 && this.gains[(at - 1) >> 1] <= gain; at = (at - 1) >> 1) this.move((at - 1) >> 1, at);
    this.sink(at, vertex, gain);
  }

  pop(): i32 {
    const vertex = this.first;
    const last = --this.size;
    this.sink(0, this.vertices[last], this.gains[last]);
    this.places[vertex] = -1;
    return vertex;
  }

  clear(): void {
    while (this.size > 0) this.places[this.vertices[--this.size]] = -1;
  }

  @inline private move(from: i32, to: i32): void {
    this.vertices[to] = this.vertices[from];
    this.gains[to] = this.gains[from];
    this.places[this.vertices[to]] = to;
  }

  private sink(at: i32, vertex: i32, gain: i32): void {
    const gains = this.gains;
    for (let child = 2 * at + 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size) child += i32(gains[child + 1] > gains[child]);
      if (gains[child] <= gain) break;
      this.move(child, at);
      at = child;
    }
    this.vertices[at] = vertex;
    gains[at] = gain;
    this.places[vertex] = at;
  }
}

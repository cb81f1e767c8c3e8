/** Numbers pairs of vertices, in either order, as they are first added. */
export class EdgeTable {
  count = 0;
  /** Two for each edge, the lower first. */
  ends: Int32Array;
  /** A hash table with chains: the last edge of each bucket, and the one before each edge, or -1. */
  private last: Int32Array;
  private before: Int32Array;

  constructor(expected = 0) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(16, expected)));
    this.ends = new Int32Array(2 * capacity);
    this.last = new Int32Array(capacity).fill(-1);
    this.before = new Int32Array(capacity);
  }

  /** -1 for an edge that has not been added. */
  find(a: number, b: number): number {
    const { ends, before } = this;
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    let edge = this.last[this.bucketOf(low, high)];
    while (edge >= 0 && (ends[2 * edge] !== low || ends[2 * edge + 1] !== high)) edge = before[edge];
    return edge;
  }

  add(a: number, b: number): number {
    const known = this.find(a, b);
    if (known >= 0) return known;
    if (this.count === this.before.length) this.grow();
    this.ends[2 * this.count] = Math.min(a, b);
    this.ends[2 * this.count + 1] = Math.max(a, b);
    this.link(this.count);
    return this.count++;
  }

  /** Vertices with near numbers get near buckets, so that a walk over a large mesh stays in the cache. */
  private bucketOf(low: number, high: number): number {
    return (4 * low + high) & (this.last.length - 1);
  }

  private link(edge: number): void {
    const bucket = this.bucketOf(this.ends[2 * edge], this.ends[2 * edge + 1]);
    this.before[edge] = this.last[bucket];
    this.last[bucket] = edge;
  }

  private grow(): void {
    const { ends, last, before } = new EdgeTable(2 * this.count);
    ends.set(this.ends);
    [this.ends, this.last, this.before] = [ends, last, before];
    for (let edge = 0; edge < this.count; edge++) this.link(edge);
  }
}

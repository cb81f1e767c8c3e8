/** Numbers pairs of vertices, in either order, as they are first added. */
export class EdgeTable {
  count = 0;
  /** Two for each edge, the lower first. */
  ends: Int32Array;
  private slots: Int32Array;

  constructor(expected = 0) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(16, expected)));
    this.ends = new Int32Array(2 * capacity);
    this.slots = new Int32Array(2 * capacity).fill(-1);
  }

  /** -1 for an edge that has not been added. */
  find(a: number, b: number): number {
    return this.slots[a < b ? this.slotOf(a, b) : this.slotOf(b, a)];
  }

  add(a: number, b: number): number {
    if (a > b) return this.add(b, a);
    if (2 * this.count === this.ends.length) this.grow();
    const slot = this.slotOf(a, b);
    if (this.slots[slot] >= 0) return this.slots[slot];
    this.ends[2 * this.count] = a;
    this.ends[2 * this.count + 1] = b;
    return (this.slots[slot] = this.count++);
  }

  private slotOf(low: number, high: number): number {
    const { slots, ends } = this;
    const mask = slots.length - 1;
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const edge = slots[slot];
      if (edge < 0 || (ends[2 * edge] === low && ends[2 * edge + 1] === high)) return slot;
    }
  }

  private grow(): void {
    const ends = new Int32Array(2 * this.ends.length);
    ends.set(this.ends);
    this.ends = ends;
    this.slots = new Int32Array(ends.length).fill(-1);
    for (let edge = 0; edge < this.count; edge++) this.slots[this.slotOf(ends[2 * edge], ends[2 * edge + 1])] = edge;
  }
}

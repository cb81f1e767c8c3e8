import { RUN, type Trace } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import type { CurveNodes } from '../rule/nodes.ts';
import type { Range, Ring } from './ring.ts';

/** The near entries of a trace between the nodes of one ring. Only pairs that lie in its runs have a place. */
export class OwnRows {
  /** Where each node's runs begin and end, counted from the ring's first node. */
  private readonly bounds: Int32Array;

  /** `runs` are sorted by target, and number the nodes of the whole mesh. */
  constructor(
    readonly trace: Trace,
    readonly nodes: CurveNodes,
    readonly ring: Ring,
    readonly runs: Int32Array,
    readonly out: Float64Array,
    readonly complex: boolean,
  ) {
    this.bounds = new Int32Array(ring.count + 1);
    for (let at = 0; at < runs.length; at += RUN) this.bounds[runs[at] - ring.first + 1] += RUN;
    for (let i = 0; i < ring.count; i++) this.bounds[i + 1] += this.bounds[i];
  }

  /** Those of some nodes that have a row. */
  targetsOn({ first, count }: Range): number[] {
    const targets: number[] = [];
    for (let row = first - this.ring.first, node = first; node < first + count; row++, node++)
      if (this.bounds[row + 1] > this.bounds[row]) targets.push(node);
    return targets;
  }

  /** The index of an entry, or -1. */
  entry(target: number, source: number): number {
    const { runs, bounds } = this;
    const row = target - this.ring.first;
    for (let at = bounds[row]; at < bounds[row + 1]; at += RUN) {
      if (source >= runs[at + 1] && source < runs[at + 1] + runs[at + 2]) return runs[at + 3] + source - runs[at + 1];
    }
    return -1;
  }

  add(target: number, source: number, { re, im }: Complex, factor: number): void {
    const entry = this.entry(target, source);
    if (entry < 0) throw new Error(`Nodes ${target} and ${source} have no near entry.`);
    this.out[this.complex ? 2 * entry : entry] += factor * re;
    if (this.complex) this.out[2 * entry + 1] += factor * im;
  }

  /** Adds factor × row to the entries from some sources that lie in one run. */
  addRow(target: number, { first, count }: Range, { re, im }: Complex, row: Float64Array): void {
    const { out } = this;
    const start = this.entry(target, first);
    if (!this.complex) for (let j = 0; j < count; j++) out[start + j] += re * row[j];
    for (let j = 0, at = 2 * start; this.complex && j < count; j++, at += 2) {
      out[at] += re * row[j];
      out[at + 1] += im * row[j];
    }
  }
}

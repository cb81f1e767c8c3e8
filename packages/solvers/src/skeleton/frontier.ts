import type { Entries } from '@huygens/core';
import { type Ball, ballAround, meet, visitWithin } from './ball.ts';
import type { Hierarchy } from './hierarchy.ts';

/** A square block on the diagonal, by rows, that has replaced the operator's entries from row and column `first`. */
export interface Complement {
  readonly first: number;
  readonly size: number;
  readonly data: Float64Array;
}

/** The unknowns of a box that are not yet eliminated. Their entries with all other boxes are still the operator's. */
export interface Cluster {
  readonly unknowns: Int32Array;
  readonly complements: readonly Complement[];
}

export function joined(clusters: readonly Cluster[]): Cluster {
  const unknowns = new Int32Array(clusters.reduce((sum, cluster) => sum + cluster.unknowns.length, 0));
  const complements: Complement[] = [];
  let at = 0;
  for (const cluster of clusters) {
    unknowns.set(cluster.unknowns, at);
    for (const complement of cluster.complements) complements.push({ ...complement, first: at + complement.first });
    at += cluster.unknowns.length;
  }
  return { unknowns, complements };
}

const ELIMINATED = -1;

/** The boxes that hold what is left of the unknowns: at first the leaves, and at last the root. */
export class Frontier {
  /** How many unknowns are left. */
  remaining: number;
  private readonly clusters: (Cluster | undefined)[];
  private readonly balls: Ball[];
  /** For each unknown, the last search that met it, or ELIMINATED; those of other bodies count as eliminated. */
  private readonly marks: Int32Array;
  private searches = 0;

  constructor(
    private readonly entries: Entries,
    private readonly hierarchy: Hierarchy,
  ) {
    const { boxes, firstChild, order, start, end } = hierarchy;
    this.remaining = order.length;
    this.marks = new Int32Array(entries.points.count).fill(ELIMINATED);
    for (const unknown of order) this.marks[unknown] = 0;
    [this.balls, this.clusters] = [new Array<Ball>(boxes), new Array<Cluster | undefined>(boxes)];
    // Small boxes first: V8 compiles a loop that is long on its first call without what follows, and every call then pays.
    for (let box = boxes - 1; box >= 0; box--) {
      const unknowns = order.subarray(start[box], end[box]);
      this.balls[box] = ballAround(entries, unknowns);
      if (firstChild[box] === firstChild[box + 1]) this.clusters[box] = { unknowns, complements: [] };
    }
  }

  /** Moves the frontier up to a box whose children are on it. */
  gather(box: number): Cluster {
    const [first, end] = this.hierarchy.firstChild.subarray(box, box + 2);
    if (first < end) this.clusters[box] = joined(this.clusters.slice(first, end) as Cluster[]);
    this.clusters.fill(undefined, first, end);
    return this.clusters[box]!;
  }

  reduce(box: number, skeleton: Cluster, redundant: Int32Array): void {
    this.clusters[box] = skeleton;
    for (const unknown of redundant) this.marks[unknown] = ELIMINATED;
    this.remaining -= redundant.length;
  }

  /** The unknowns left in other boxes that proxies on this ball cannot stand for; with no ball, all of them. */
  neighbours(own: number, ball?: Ball): Int32Array {
    const { entries, marks, clusters } = this;
    const { firstChild } = this.hierarchy;
    const search = ++this.searches;
    const found: number[] = [];
    const take = (unknown: number): void => {
      marks[unknown] = search;
      found.push(unknown);
    };
    for (const boxes = [0]; boxes.length > 0;) {
      const box = boxes.pop()!;
      if (box === own || (ball && !meet(entries, ball, this.balls[box]))) continue;
      const unknowns = clusters[box]?.unknowns;
      if (!unknowns) for (let child = firstChild[box]; child < firstChild[box + 1]; child++) boxes.push(child);
      else if (ball) visitWithin(entries, ball, unknowns, take);
      else unknowns.forEach(take);
    }
    if (ball) {
      const { unknowns } = clusters[own]!;
      for (const unknown of unknowns) marks[unknown] = search;
      for (const unknown of entries.coupled(unknowns)) {
        if (unknown < marks.length && marks[unknown] !== ELIMINATED && marks[unknown] !== search) take(unknown);
      }
    }
    // In order, so that the operator can work on runs of consecutive nodes.
    return Int32Array.from(found).sort();
  }
}

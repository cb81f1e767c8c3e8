// The interaction lists of Carrier, Greengard and Rokhlin (1988), in any dimension, with the confinement regions of
// Wala and Klöckner (2018). Each box inherits the source boxes that its parent could not settle, and settles some.
import type { BoxLists, FittedExpansions, InteractionLists, SeparationRules, SumLayout } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';

/** In place of an offset, for a source box that stays whole while the target goes down. */
const WHOLE = -1;

class ListBuilder {
  readonly start: Int32Array;
  items: Int32Array;
  length = 0;

  constructor(boxes: number, perBox: number) {
    this.start = new Int32Array(boxes + 1);
    this.items = new Int32Array(perBox * boxes + 16);
  }

  add(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  addPair(first: number, second: number): void {
    if (this.length + 2 > this.items.length) this.grow();
    this.items[this.length++] = first;
    this.items[this.length++] = second;
  }

  /** Joins it to the box's last range if they touch. */
  addRange(box: number, from: number, to: number): void {
    if (this.length > this.start[box] && this.items[this.length - 1] === from) this.items[this.length - 1] = to;
    else this.addPair(from, to);
  }

  finish(workspace: Workspace): BoxLists {
    return { start: workspace.copy(this.start), items: workspace.copy(this.items.subarray(0, this.length)) };
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.items.length);
    larger.set(this.items);
    this.items = larger;
  }
}

interface Offsets {
  readonly zero: number;
  /** The offset of two children is 2 × their parents' - zero + step[target's orthant] - step[source's orthant]. */
  readonly step: Int32Array;
  readonly far: Uint8Array;
  /** Between the boxes, in widths. */
  readonly gap: Float64Array;
}

function offsetsFor(dimension: number, separation: number): Offsets {
  const radius = 2 * separation + 1;
  const base = 2 * radius + 1;
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const gaps = Array.from({ length: base ** dimension }, (_, offset) =>
    axes.map((axis) => Math.max(0, Math.abs((Math.floor(offset / base ** axis) % base) - radius) - 1)),
  );
  return {
    zero: (base ** dimension - 1) / 2,
    step: Int32Array.from({ length: 2 ** dimension }, (_, orthant) =>
      axes.reduce((sum, axis) => sum + ((orthant >> axis) & 1) * base ** axis, 0),
    ),
    far: Uint8Array.from(gaps, (gap) => Number(Math.max(...gap) >= separation)),
    gap: Float64Array.from(gaps, (gap) => Math.hypot(...gap)),
  };
}

export function buildLists(
  { tree, sourceStart, sourceEnd, targetCount }: SumLayout,
  ownTargets: Int32Array,
  { separation, overhang, fewPoints, deepestDrop }: SeparationRules,
  { topLevel, reach }: Pick<FittedExpansions, 'topLevel' | 'reach'>,
  workspace: Workspace,
): InteractionLists {
  const { dimension, boxes, level, parent, firstChild, orthant, centre, centreResidue } = tree;
  const { zero, step, far, gap } = offsetsFor(dimension, separation);
  const halves = Float64Array.from(tree.levelStart, (_, depth) => tree.rootHalf / 2 ** depth);
  const [unsettled, peers, multipoles, locals, direct] = [18, 54, 1, 1, 12].map((size) => new ListBuilder(boxes, size));
  let usedLevel = Infinity;

  /** The largest gap along an axis between a source box and a target box with a margin, less what rounding may add. */
  function gapBetween(box: number, source: number, margin: number): number {
    let apart = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const fine = centreResidue[axis][box] - centreResidue[axis][source];
      apart = Math.max(apart, Math.abs(centre[axis][box] - centre[axis][source] + fine));
    }
    return apart * (1 - 2 ** -50) - (1 + margin) * halves[level[box]] - halves[level[source]];
  }

  function isFar(distance: number, depth: number): boolean {
    return depth >= topLevel && distance >= 2 * separation * halves[depth] * (1 - 2 ** -20);
  }

  function settleWhole(box: number, source: number): void {
    const distance = gapBetween(box, source, 0);
    if (distance - overhang * halves[level[box]] > reach) return;
    if (targetCount[box] > fewPoints && isFar(distance, level[box])) {
      locals.addRange(box, sourceStart[source], sourceEnd[source]);
      usedLevel = Math.min(usedLevel, level[box]);
    } else unsettled.addPair(source, WHOLE);
  }

  function inherit(box: number): void {
    const depth = level[box];
    const reachInWidths = reach / (2 * halves[depth]) + overhang / 2;
    const peersBefore = peers.length;
    for (let at = unsettled.start[parent[box]]; at < unsettled.start[parent[box] + 1]; at += 2) {
      const source = unsettled.items[at];
      const offset = unsettled.items[at + 1];
      const end = firstChild[source + 1];
      if (offset === WHOLE || firstChild[source] === end) {
        settleWhole(box, source);
        continue;
      }
      const shifted = 2 * offset - zero + step[orthant[box]];
      for (let child = firstChild[source]; child < end; child++) {
        if (sourceStart[child] === sourceEnd[child]) continue;
        const between = shifted - step[orthant[child]];
        if (gap[between] > reachInWidths) continue;
        if (!far[between]) unsettled.addPair(child, between);
        else if (depth >= topLevel) peers.addPair(child, between);
        else unsettled.addPair(child, WHOLE);
      }
    }
    if (peers.length > peersBefore) usedLevel = Math.min(usedLevel, depth);
  }

  function settleForOwn(box: number, source: number): void {
    const count = sourceEnd[source] - sourceStart[source];
    if (count === 0) return;
    const distance = gapBetween(box, source, overhang);
    if (distance > reach) return;
    const worthIt = count > fewPoints && level[source] - level[box] <= deepestDrop;
    if (worthIt && isFar(distance, level[source])) {
      multipoles.add(source);
      usedLevel = Math.min(usedLevel, level[source]);
    } else if (worthIt && firstChild[source] < firstChild[source + 1]) {
      for (let child = firstChild[source]; child < firstChild[source + 1]; child++) settleForOwn(box, child);
    } else direct.addRange(box, sourceStart[source], sourceEnd[source]);
  }

  unsettled.addPair(0, zero);
  for (let box = 0; box < boxes; box++) {
    if (box > 0 && targetCount[box] > 0) inherit(box);
    for (let at = unsettled.start[box]; ownTargets[box] > 0 && at < unsettled.length; at += 2) {
      const source = unsettled.items[at];
      const isNeighbourLeaf = unsettled.items[at + 1] !== WHOLE && firstChild[source] === firstChild[source + 1];
      if (isNeighbourLeaf) direct.addRange(box, sourceStart[source], sourceEnd[source]);
      else settleForOwn(box, source);
    }
    if (firstChild[box] === firstChild[box + 1]) unsettled.length = unsettled.start[box];
    unsettled.start[box + 1] = unsettled.length;
    peers.start[box + 1] = peers.length;
    multipoles.start[box + 1] = multipoles.length;
    locals.start[box + 1] = locals.length;
    direct.start[box + 1] = direct.length;
  }
  return {
    topLevel: usedLevel,
    peers: peers.finish(workspace),
    multipoles: multipoles.finish(workspace),
    locals: locals.finish(workspace),
    direct: direct.finish(workspace),
  };
}

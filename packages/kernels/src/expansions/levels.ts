// The translations of every level that the lists use, as the Level records of assembly/expansions/state.ts.
import type { InteractionLists, SumLayout } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import type { Basis, Side } from './basis.ts';
import type { Accuracy, LevelOrder } from './orders.ts';
import { writeRecord } from './records.ts';
import { directionPowers, scaleTable, spectrumLength, symbolOf, twiddleTable } from './symbols.ts';

/** From this order on, a Fourier transform for each box costs less than a matrix between parent and child. */
const DIAGONAL_SHIFT_ORDER = 96;
const CORNERS = [
  [-1, -1],
  [1, -1],
  [-1, 1],
  [1, 1],
];

export interface LevelSetting {
  readonly basis: Basis;
  readonly accuracy: Accuracy;
  readonly orders: readonly (LevelOrder | undefined)[];
  readonly tree: SumLayout['tree'];
  readonly lists: InteractionLists;
  readonly separation: number;
  readonly jetOrder: number;
}

export interface Levels {
  /** Fields of a plan. */
  readonly fields: Record<'levels' | 'directions', Int32Array> &
    Record<'span' | 'highestOrder' | 'longestSpectrum', number>;
  /** Of one channel of all the multipoles, or of all the local expansions. */
  readonly expansionBytes: number;
  /** Of one vector's spectra on the level that has the most. */
  readonly spectrumBytes: number;
  readonly isDiagonal: readonly boolean[];
}

class LevelBuilder {
  /** Offsets along an axis. */
  readonly span: number;
  /** The highest order that is turned towards each offset. */
  readonly turned: Int32Array;

  constructor(
    private readonly setting: LevelSetting,
    private readonly workspace: Workspace,
  ) {
    this.span = 4 * setting.separation + 3;
    this.turned = new Int32Array(this.span ** 2);
  }

  stepOf(offset: number): number[] {
    return [offset % this.span, Math.floor(offset / this.span)].map((digit) => digit - (this.span - 1) / 2);
  }

  sideOf(level: number): Side {
    const { orders, tree, lists } = this.setting;
    const order = level >= lists.topLevel ? (orders[level]?.order ?? 0) : 0;
    return { radius: (Math.SQRT2 * tree.rootHalf) / 2 ** level, order };
  }

  /** The translations within the level, and between it and the next. */
  translationsOf(level: number): {
    translations: Int32Array;
    merge?: Int32Array;
    split?: Int32Array;
    twiddles?: Float64Array;
  } {
    const { basis, orders, tree } = this.setting;
    const [side, below] = [this.sideOf(level), this.sideOf(level + 1)];
    const width = (2 * tree.rootHalf) / 2 ** level;
    const translations = this.workspace.int32(this.span ** 2);
    const length = spectrumLength(side.order, Math.max(side.order, below.order));
    const twiddles = orders[level]!.diagonal ? twiddleTable(length, this.workspace) : undefined;
    const setSymbol = (offset: number, kind: 'regular' | 'singular', unit: number, highest: number): void => {
      const shift = this.stepOf(offset).map((step) => step * unit);
      translations[offset] = symbolOf(basis, kind, shift, highest, twiddles!, this.workspace).byteOffset;
    };
    const byDistance = new Map<number, Int32Array>();
    for (const offset of this.offsetsOn(level)) {
      if (twiddles) setSymbol(offset, 'singular', width, 2 * side.order);
      else translations[offset] = this.operatorFor(offset, side, width, byDistance).byteOffset;
    }
    if (level + 1 === orders.length) return { translations, twiddles };
    const corners = CORNERS.map(([x, y]) => (this.span ** 2 - 1) / 2 + x + this.span * y);
    if (twiddles && side.order >= DIAGONAL_SHIFT_ORDER) {
      for (const offset of corners) setSymbol(offset, 'regular', width / 4, side.order + below.order);
      return { translations, twiddles };
    }
    for (const offset of corners) this.turned[offset] = Math.max(this.turned[offset], side.order, below.order);
    const merge = basis.operator({ kind: 'merge', from: below, to: side, distance: below.radius });
    const split = basis.operator({ kind: 'split', from: side, to: below, distance: below.radius });
    return { translations, merge, split, twiddles };
  }

  private offsetsOn(level: number): number[] {
    const used = this.setting.lists.offsetsUsed.subarray(level * this.span ** 2, (level + 1) * this.span ** 2);
    return [...used.keys()].filter((offset) => used[offset]);
  }

  private operatorFor(offset: number, side: Side, width: number, byDistance: Map<number, Int32Array>): Int32Array {
    const { accuracy, basis } = this.setting;
    const [x, y] = this.stepOf(offset);
    const square = x * x + y * y;
    this.turned[offset] = Math.max(this.turned[offset], side.order);
    if (!byDistance.has(square)) {
      const pairing = { half: width / 2, distance: width * Math.sqrt(square) };
      const order = Math.min(side.order, accuracy.order(pairing));
      const negligible =
        accuracy.allowed(pairing) / (40 * accuracy.amplification(pairing, order) * this.growthOn(side));
      const ends = { from: { ...side, order }, to: { ...side, order }, distance: pairing.distance };
      const slot = byDistance.size + 1;
      byDistance.set(square, basis.operator({ kind: 'across', ...ends, slot, negligible, spread: accuracy.spread }));
    }
    return byDistance.get(square)!;
  }

  /** A bound on the product of a moment and a regular function. */
  private growthOn({ radius }: Side): number {
    return Math.exp((1 + this.setting.accuracy.spread) * radius * this.setting.basis.wavenumber.im);
  }
}

export function buildLevels(setting: LevelSetting, workspace: Workspace): Levels {
  const { basis, orders, tree, lists, jetOrder } = setting;
  const builder = new LevelBuilder(setting, workspace);
  const levels = workspace.int32(orders.length);
  const isDiagonal = orders.map((order, level) => level >= lists.topLevel && order!.diagonal);
  let [expansionBytes, spectrumBytes, highestOrder, longestSpectrum] = [0, 0, 0, 0];
  for (let level = 0; level < orders.length; level++) {
    const { radius, order } = builder.sideOf(level);
    const boxes = tree.levelStart[level + 1] - tree.levelStart[level];
    const size = level >= lists.topLevel ? 16 * (order + 1) : 0;
    const ladder = basis.ladder(order + jetOrder + 3, radius);
    const { translations, merge, split, twiddles } = size > 0 ? builder.translationsOf(level) : {};
    const spectrum = twiddles ? twiddles.length / 2 : 0;
    const needsScales = isDiagonal[level] || isDiagonal[level - 1];
    const scales = needsScales ? scaleTable(basis.wavenumber, ladder, order, workspace) : undefined;
    const place = { order, firstBox: tree.levelStart[level], size, offset: expansionBytes };
    const fields = { ...place, ladder, translations, merge, split, spectrum, twiddles, scales };
    levels[level] = writeRecord(workspace, [radius], fields).byteOffset;
    expansionBytes += boxes * size;
    spectrumBytes = Math.max(spectrumBytes, 16 * boxes * spectrum);
    highestOrder = Math.max(highestOrder, order + jetOrder + 2);
    longestSpectrum = Math.max(longestSpectrum, spectrum);
  }
  const directions = workspace.int32(builder.span ** 2);
  builder.turned.forEach((highest, offset) => {
    if (highest === 0) return;
    const [x, y] = builder.stepOf(offset);
    directions[offset] = workspace.copy(directionPowers(x, y, highest)).byteOffset;
  });
  const fields = { levels, directions, span: builder.span, highestOrder, longestSpectrum };
  return { fields, expansionBytes, spectrumBytes, isDiagonal };
}

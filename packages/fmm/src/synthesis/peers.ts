// M2L (Fernando and Klöckner, 2023, section 4.1): a local expansion is the correlation of a multipole with the
// kernel's derivatives up to twice the order. It is summed as it stands, or as a product of scaled spectra.
import type { BoxLists } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { binary } from '../generated/synthesis.ts';
import type { Coefficients } from './formula.ts';
import { smoothLength, transform } from './fourier.ts';
import { degreeOf, eachBelow, part, range, unit } from './indices.ts';
import { By, type Columns, type Job, packed, pairsOf, sweep } from './machine.ts';
import { type Operators, pairAt } from './operators.ts';
import type { Program } from './program.ts';
import { NOTHING, type Pair, real, type Tape } from './tape.ts';

/** Frequencies lie in bands of this many: their real parts, and then their imaginary parts. */
const BAND = 8;
/** Products of spectra are kept for this many boxes at a time. */
const BOXES_AT_ONCE = 1024;
// Measured, for each entry of a correlation and each product of two frequencies.
const ENTRY_SECONDS = 0.11e-9;
const FREQUENCY_SECONDS = 0.45e-9;

/** The boxes of one level, whose list 2 has the given offsets. */
export interface Level {
  readonly half: number;
  readonly firstBox: number;
  readonly endBox: number;
  readonly separation: number;
  /** As `InteractionLists.peers` numbers them. */
  readonly offsets: readonly number[];
  readonly peers: BoxLists;
  /** The scale of the spectra, in half-widths; undefined to correlate directly. */
  readonly scale?: number;
}

/** Adds list 2 to the local expansions of a range of the level's boxes. */
export type AddPeers = (firstBox: number, endBox: number) => void;

/** In widths, along each axis. */
export function offsetVector(offset: number, dimension: number, separation: number): number[] {
  const radius = 2 * separation + 1;
  return range(dimension).map((axis) => (Math.floor(offset / (2 * radius + 1) ** axis) % (2 * radius + 1)) - radius);
}

const sameForAll = (value: number, workspace: Workspace): Columns =>
  packed(By.to, workspace.copy(Float64Array.of(value)), 0);

export class Peers {
  private readonly stored: readonly number[];
  /** How many derivatives the correlation reaches along each axis. */
  private readonly extents: readonly number[];
  private readonly derivatives: number[] = [];
  private readonly lengths: readonly number[];
  /** From the longest to the shortest. */
  private readonly axes: readonly number[];
  /** A real kernel needs only half of those along the longest axis. */
  private readonly frequencies: number[] = [];

  constructor(
    private readonly operators: Operators,
    private readonly order: number,
  ) {
    const { dimension, compression, parts } = operators;
    this.stored = compression.stored(order);
    this.extents = range(dimension).map(
      (axis) => 2 * this.stored.reduce((most, m) => Math.max(most, part(m, axis)), 0) + 1,
    );
    this.lengths = this.extents.map(smoothLength);
    this.axes = range(dimension).sort((a, b) => this.lengths[b] - this.lengths[a]);
    const topOf = (counts: readonly number[]): number => counts.reduce((top, n, axis) => top + (n - 1) * unit(axis), 0);
    eachBelow(topOf(this.extents), 2 * order, (index) => this.derivatives.push(index));
    const kept = this.lengths.map((n, axis) => (parts === 1 && axis === this.axes[0] ? Math.floor(n / 2) + 1 : n));
    eachBelow(topOf(kept), Infinity, (index) => this.frequencies.push(index));
  }

  /** The multiply-adds of one translation, without the transforms. */
  get operations(): { direct: number; spectral: number } {
    return { direct: this.operators.size(this.order) ** 2, spectral: 4 * this.frequencies.length };
  }

  /** For a level with this many translations, boxes and offsets. A transform is judged by its length, before it is made. */
  seconds(pairs: number, boxes: number, offsets: number): { direct: number; spectral: number } {
    const { length } = this.frequencies;
    const transformSeconds = length * (2e-9 + 0.8e-9 * Math.log2(length));
    return {
      direct: pairs * this.operations.direct * ENTRY_SECONDS,
      spectral: pairs * length * FREQUENCY_SECONDS + (2 * boxes + offsets) * transformSeconds,
    };
  }

  spectrumBytes(boxes: number): number {
    return 16 * this.frequencies.length * boxes;
  }

  derivativeProgram(): Program {
    const { operators, order } = this;
    return operators.program(['derivatives', order], (taylor) =>
      this.derivatives.map(taylor.derivatives(operators.definition.formula, taylor.tape.difference, 2 * order)),
    );
  }

  /** Of the derivatives or of a multipole. Without the scale, the high derivatives would drown the low ones. */
  spectrumProgram(sign: 1 | -1): Program {
    const { operators, order } = this;
    const indices = sign > 0 ? this.stored : this.derivatives;
    const record = ({ tape }: { tape: Tape }): Pair[] => {
      const rows = new Map(indices.map((index, row) => [index, row]));
      const given: Coefficients = (index) => {
        if (!rows.has(index)) return NOTHING;
        const factor = real(tape.power(tape.input('scale'), sign * degreeOf(index)));
        return tape.product(pairAt(tape, 'expansion', operators.parts, rows.get(index), indices.length), factor);
      };
      return this.frequencies.map(transform(tape, given, this.lengths, sign, this.axes));
    };
    return operators.program(['spectrum', order, sign], record, { parts: 2 });
  }

  inverseProgram(): Program {
    const { operators, order, frequencies, lengths, axes } = this;
    return operators.program(['inverse', order], ({ tape }) => {
      const rows = new Map(frequencies.map((index, row) => [index, row]));
      const given: Coefficients = (index) => {
        if (!rows.has(index)) return NOTHING;
        const hasTwin = operators.parts === 1 && (2 * part(index, axes[0])) % lengths[axes[0]] !== 0;
        return tape
          .pairSum()
          .add(hasTwin ? 2 : 1, pairAt(tape, 'expansion', 2, rows.get(index), rows.size))
          .end();
      };
      const local = transform(tape, given, lengths, 1, axes.toReversed());
      const weight = 1 / lengths.reduce((all, length) => all * length);
      return this.stored.map((index) =>
        tape
          .pairSum()
          .add(weight, local(index), real(tape.power(tape.input('scale'), degreeOf(index))))
          .end(),
      );
    });
  }

  /** Makes the level's table, and the spectra of its multipoles. They live in `scratch`. */
  begin(level: Level, multipoles: Float64Array, locals: Float64Array, scratch: Workspace): AddPeers {
    const slots = scratch.int32((4 * level.separation + 3) ** this.operators.dimension);
    level.offsets.forEach((offset, slot) => (slots[offset] = slot));
    const lists = [level.peers.start, level.peers.items, slots];
    return level.scale === undefined
      ? this.correlation(level, lists, multipoles, locals, scratch)
      : this.product(level, lists, multipoles, locals, scratch);
  }

  private tabulate({ half, offsets, separation }: Level, outputs: Columns, scratch: Workspace): void {
    const { dimension } = this.operators;
    const vectors = offsets.map((offset) => offsetVector(offset, dimension, separation));
    const position = range(dimension).map((axis) =>
      scratch.copy(Float64Array.from(vectors, (v) => 2 * half * v[axis])),
    );
    const origin = { position: position.map(() => scratch.float64(1)) };
    const inputs = { half: sameForAll(half, scratch) };
    const job = { program: this.derivativeProgram(), to: { position }, from: origin, inputs, outputs };
    sweep(
      job,
      pairsOf(offsets.length, scratch, (slot, add) => add(slot, 0, 1)),
      scratch,
    );
  }

  /** Derivatives lie on a grid, so that the matrix is never formed: its entry (r, q) is at place r + place q. */
  private correlation(
    level: Level,
    lists: Int32Array[],
    multipoles: Float64Array,
    locals: Float64Array,
    scratch: Workspace,
  ): AddPeers {
    const { stored, extents, derivatives } = this;
    const { parts } = this.operators;
    const placeOf = (index: number): number =>
      extents.reduceRight((place, n, axis) => place * n + part(index, axis), 0);
    const grid = extents.reduce((all, extent) => all * extent);
    const table = scratch.float64(level.offsets.length * parts * grid + 4);
    const placeOfRow = (row: number): number =>
      Math.floor(row / derivatives.length) * grid + placeOf(derivatives[row % derivatives.length]);
    this.tabulate(level, packed(By.to, table, parts * grid, placeOfRow), scratch);

    const places = scratch.copy(Int32Array.from(stored, (index) => 8 * placeOf(index)));
    const pairs: number[] = [];
    for (let row = 0; row < stored.length || pairs.length % 24 !== 0;) {
      const first = stored[row];
      const rows = range(4).map((step) => (first !== undefined && stored[row] === first + step ? row++ : -1));
      const place = first === undefined ? 0 : 8 * placeOf(first);
      pairs.push(place, rows[0], rows[1], place + 16, rows[2], rows[3]);
    }
    const tiles = scratch.copy(Int32Array.from(pairs));
    return (first, end) => {
      const share = Math.ceil((end - first) / (8 * scratch.threads));
      for (let product = 0; product < parts ** 2; product++) {
        const [ofTable, ofMultipole] = [product >> 1, product & 1];
        const matrices = [table.subarray(ofTable * grid), 8 * parts * grid, places, stored.length];
        const from = multipoles.subarray(ofMultipole * stored.length);
        const to = locals.subarray((ofTable ^ ofMultipole) * stored.length);
        const vectors = [from, to, 8 * parts * stored.length, product === 3 ? -1 : 1];
        const shape = [Math.ceil((end - first) / share), share, first, end] as const;
        scratch.parallel(
          binary,
          'correlate',
          ...shape,
          ...lists,
          ...matrices,
          tiles,
          tiles.subarray(tiles.length),
          ...vectors,
        );
      }
    };
  }

  private product(
    level: Level,
    lists: Int32Array[],
    multipoles: Float64Array,
    locals: Float64Array,
    scratch: Workspace,
  ): AddPeers {
    const { offsets, firstBox, endBox, peers } = level;
    const count = this.frequencies.length;
    const bands = Math.ceil(count / BAND);
    const size = this.operators.size(this.order);
    const scale = sameForAll(level.scale!, scratch);
    const inBands = (by: number, array: Float64Array, items: number): Columns =>
      packed(by, array, 2 * BAND, (row) => {
        const frequency = row % count;
        return 2 * BAND * items * Math.floor(frequency / BAND) + (frequency % BAND) + (row < count ? 0 : BAND);
      });
    const spectraOf = (sign: 1 | -1, given: Float64Array, stride: number, items: number): Float64Array => {
      const spectra = scratch.float64(2 * BAND * bands * items);
      const inputs = { scale, expansion: packed(By.to, given, stride) };
      const job = {
        program: this.spectrumProgram(sign),
        inputs,
        outputs: inBands(By.to, spectra, items),
        overwrites: true,
      };
      sweep(
        job,
        pairsOf(items, scratch, (item, add) => add(item, 0, 1)),
        scratch,
      );
      return spectra;
    };
    const stride = this.operators.parts * this.derivatives.length;
    const derivatives = scratch.float64(offsets.length * stride);
    this.tabulate(level, packed(By.to, derivatives, stride), scratch);
    const table = spectraOf(-1, derivatives, stride, offsets.length);
    const spectra = spectraOf(1, multipoles.subarray(firstBox * size), size, endBox - firstBox);
    const products = scratch.float64(2 * BAND * bands * Math.min(BOXES_AT_ONCE, endBox - firstBox));
    const given = [...lists, table, offsets.length, spectra, firstBox, endBox - firstBox, products];
    return (firstOfAll, endOfAll) => {
      for (let first = firstOfAll; first < endOfAll; first += BOXES_AT_ONCE) {
        const boxes = Math.min(BOXES_AT_ONCE, endOfAll - first);
        scratch.parallel(binary, 'multiplySpectra', bands, first, first + boxes, ...given);
        const inputs = { scale, expansion: inBands(By.from, products, boxes) };
        const job: Job = { program: this.inverseProgram(), inputs, outputs: packed(By.to, locals, size) };
        const hasPeers = (box: number): boolean => peers.start[box] < peers.start[box + 1];
        sweep(
          job,
          pairsOf(boxes, scratch, (item, add) => hasPeers(first + item) && add(first + item, item, 1)),
          scratch,
        );
      }
    };
  }
}

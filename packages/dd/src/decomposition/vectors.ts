import type { Message } from '@huygens/core';
import { type WasmArgument, widthOf, type Workspace } from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { binary } from '../generated/stacks.ts';
import type { Decomposition, Subdomain } from './decompose.ts';
import { linksBetweenRanks } from './exchange.ts';
import { type Lists, rowsHolding } from './lists.ts';

const ENTRIES_PER_TASK = 2 ** 15;

/** What passes to and from one other rank, as places in the stack. */
interface Route {
  readonly message: Message;
  readonly places: Int32Array;
  /** Where the owner of the unknown is the subdomain on this side of the link, 1, and elsewhere 0. */
  readonly owns: Uint8Array;
}

/**
 * A rank's vectors hold the unknowns that its subdomains own, in increasing order, so that plain inner products sum
 * over the ranks. Its stacks hold a vector for each of its subdomains.
 */
export class RankVectors {
  readonly size: number;
  readonly width: number;
  /** The number in the whole system of each entry of a vector. */
  private readonly unknowns: Int32Array;
  /** The entry of a vector for each of a stack, or -1 if another rank owns it; and the reverse. */
  private readonly entries: Int32Array;
  private readonly copies: Lists;
  private readonly weights: Float64Array;
  private readonly routes: Route[];

  constructor(
    readonly decomposition: Decomposition,
    readonly complex: boolean,
    readonly workspace: Workspace,
    /** A real system may be iterated on in complex numbers, for the sake of absorbing cuts. */
    private readonly wholeIsComplex = complex,
  ) {
    const { held, stackSize } = decomposition;
    this.width = widthOf(complex);
    const end = held.reduce((most, { piece }) => Math.max(most, (piece.unknowns.at(-1) ?? -1) + 1), 0);
    const entryOf = new Int32Array(end).fill(-1);
    const owns = new Uint8Array(stackSize);
    for (const { owned, piece, offset } of held) {
      for (const place of owned) entryOf[piece.unknowns[place]] = owns[offset + place] = 1;
    }
    this.unknowns = indicesWhere(end, (unknown) => entryOf[unknown] > 0);
    this.size = this.unknowns.length;
    for (let entry = 0; entry < this.size; entry++) entryOf[this.unknowns[entry]] = entry;

    this.entries = workspace.int32(stackSize);
    this.weights = workspace.float64(stackSize);
    for (const { piece, size, offset, weights } of held) {
      for (let place = 0; place < size; place++) this.entries[offset + place] = entryOf[piece.unknowns[place]];
      this.weights.set(weights, offset);
    }
    const { start, items } = rowsHolding(this.entries, this.size, (place) => place);
    this.copies = { start: workspace.copy(start), items: workspace.copy(items) };
    this.routes = Array.from(linksBetweenRanks(decomposition), ([rank, links]) => {
      const places = Int32Array.from(
        links.flatMap(({ subdomain, neighbour }) =>
          Array.from(held[subdomain].neighbours[neighbour].places, (place) => held[subdomain].offset + place),
        ),
      );
      const buffer = (): Float64Array => new Float64Array(places.length * this.width);
      const message = { rank, send: buffer(), receive: buffer() };
      return { message, places, owns: Uint8Array.from(places, (place) => owns[place]) };
    });
  }

  vector(): Float64Array {
    return this.workspace.float64(this.size * this.width);
  }

  stack(): Float64Array {
    return this.workspace.float64(this.decomposition.stackSize * this.width);
  }

  part(stack: Float64Array, { offset, size }: Subdomain): Float64Array {
    return stack.subarray(offset * this.width, (offset + size) * this.width);
  }

  /** stackᵢ = Rᵢ x. */
  async restrict(x: Float64Array, stack: Float64Array): Promise<void> {
    const { width } = this;
    this.run('gather', this.entries.length, this.entries, x, stack);
    await this.swap(stack, 'owned');
    for (const { message, places } of this.routes) {
      for (let i = 0; i < message.receive.length; i++) {
        stack[places[Math.floor(i / width)] * width + (i % width)] += message.receive[i];
      }
    }
  }

  /** y = Σ Rᵢᵀ stackᵢ. */
  async extend(stack: Float64Array, y: Float64Array): Promise<void> {
    const { width, entries } = this;
    this.run('collect', this.size, this.copies.start, this.copies.items, stack, y);
    await this.swap(stack, 'all');
    for (const { message, places, owns } of this.routes) {
      for (let i = 0; i < message.receive.length; i++) {
        const shared = Math.floor(i / width);
        if (owns[shared]) y[entries[places[shared]] * width + (i % width)] += message.receive[i];
      }
    }
  }

  /** stackᵢ = Dᵢ stackᵢ. */
  weigh(stack: Float64Array): void {
    this.run('weigh', this.weights.length, this.weights, stack);
  }

  /** Takes this rank's entries from a vector of the whole system. */
  pick(whole: Float64Array, x: Float64Array): void {
    const { width, unknowns } = this;
    const lanes = widthOf(this.wholeIsComplex);
    for (let entry = 0; entry < unknowns.length; entry++) {
      x[entry * width] = whole[unknowns[entry] * lanes];
      if (width === 2) x[2 * entry + 1] = lanes === 2 ? whole[2 * unknowns[entry] + 1] : 0;
    }
  }

  /** Gives every rank the vector of the whole system. */
  async join(x: Float64Array, whole: Float64Array): Promise<void> {
    const { width, unknowns } = this;
    const lanes = widthOf(this.wholeIsComplex);
    whole.fill(0);
    for (let entry = 0; entry < unknowns.length; entry++) {
      for (let lane = 0; lane < lanes; lane++) whole[unknowns[entry] * lanes + lane] = x[entry * width + lane];
    }
    await this.decomposition.transport?.sum(whole);
  }

  private run(name: string, count: number, ...args: WasmArgument[]): void {
    const tasks = Math.ceil(count / ENTRIES_PER_TASK);
    this.workspace.parallel(binary, name, tasks, ENTRIES_PER_TASK, count, ...args, this.complex);
  }

  private async swap(stack: Float64Array, which: 'owned' | 'all'): Promise<void> {
    const { width, routes } = this;
    for (const { message, places, owns } of routes) {
      for (let i = 0; i < message.send.length; i++) {
        const shared = Math.floor(i / width);
        message.send[i] = which === 'all' || owns[shared] ? stack[places[shared] * width + (i % width)] : 0;
      }
    }
    await this.decomposition.transport?.exchange(routes.map(({ message }) => message));
  }
}

// A transport made of messages between pairs. MPI's own reductions do not promise the same bits on every rank, and
// cannot tell when ranks are at different places in the program.
import type { Message, Transport } from '@huygens/core';

/** What a message is for. One that meets a receive of another purpose shows that the ranks are out of step. */
export const Purpose = { exchange: 1, sum: 2, share: 3, farewell: 4 } as const;

/** A long vector is summed in runs of this many numbers, so that it needs no second copy. */
const MOST_TERMS = 2 ** 17;

/** Numbers for one rank, or room for those from one. */
export type Parcel = readonly [rank: number, values: Float64Array];

export interface Wire {
  readonly rank: number;
  readonly size: number;
  /** Settles when all have left and arrived. Those between two ranks are matched in order. */
  carry(purpose: number, outgoing: readonly Parcel[], incoming: readonly Parcel[]): Promise<void>;
}

/** Recursive doubling. Partners add the same two numbers, and so get the same bits. */
async function sum(wire: Wire, values: Float64Array, term: Float64Array): Promise<void> {
  const { rank, size } = wire;
  const paired = 2 ** Math.floor(Math.log2(size));
  if (rank >= paired) {
    await wire.carry(Purpose.sum, [[rank - paired, values]], []);
    return wire.carry(Purpose.sum, [], [[rank - paired, values]]);
  }
  const addFrom = async (other: number, outgoing: readonly Parcel[]): Promise<void> => {
    await wire.carry(Purpose.sum, outgoing, [[other, term]]);
    for (let i = 0; i < values.length; i++) values[i] += term[i];
  };
  const guest = rank + paired;
  if (guest < size) await addFrom(guest, []);
  for (let bit = 1; bit < paired; bit *= 2) await addFrom(rank ^ bit, [[rank ^ bit, values]]);
  if (guest < size) await wire.carry(Purpose.sum, [[guest, values]], []);
}

/** Bruck's method: a rank holds the blocks of those that follow it, and twice as many after each round. */
export async function share(
  wire: Wire,
  values: Float64Array,
  purpose: number = Purpose.share,
): Promise<Float64Array[]> {
  const { rank, size } = wire;
  const gather = async (own: Float64Array, lengthOf: (place: number) => number): Promise<Float64Array[]> => {
    const starts = [0];
    for (let place = 0; place < size; place++) starts.push(starts[place] + lengthOf(place));
    const all = new Float64Array(starts[size]);
    all.set(own);
    for (let held = 1; held < size; held *= 2) {
      const count = Math.min(held, size - held);
      const sent: Parcel = [(rank - held + size) % size, all.subarray(0, starts[count])];
      await wire.carry(purpose, [sent], [[(rank + held) % size, all.subarray(starts[held], starts[held + count])]]);
    }
    return starts.slice(1).map((end, place) => all.subarray(starts[place], end));
  };
  const lengths = await gather(Float64Array.of(values.length), () => 1);
  const blocks = await gather(values, (place) => lengths[place][0]);
  return blocks.map((_, other) => blocks[(other - rank + size) % size]);
}

export function transportOn(wire: Wire): Transport {
  const terms = new Float64Array(MOST_TERMS);
  const parcels = (messages: readonly Message[], side: 'send' | 'receive'): Parcel[] =>
    messages.map((message) => [message.rank, message[side]]);
  return {
    rank: wire.rank,
    size: wire.size,
    exchange: (messages) => wire.carry(Purpose.exchange, parcels(messages, 'send'), parcels(messages, 'receive')),
    async sum(values) {
      for (let first = 0; first <= values.length; first += MOST_TERMS) {
        const some = values.subarray(first, first + MOST_TERMS);
        await sum(wire, some, terms.subarray(0, some.length));
      }
    },
    share: (values) => share(wire, values),
  };
}

import { setTimeout as rest } from 'node:timers/promises';
import type { Parcel, Wire } from './collectives.ts';
import { type Failure, failureFrom } from './failure.ts';
import type { Launch } from './launch.ts';
import type { OpenMpi } from './node-open-mpi.ts';

/** MPI counts in 32 bits, so a long message goes in pieces of this many numbers. */
const PIECE = 2 ** 20;
/** Milliseconds of waiting: how long a rank spins, with a core of its own or without; and when it lets its event loop run. */
const SPIN = { alone: 1, crowded: 0.02 };
const LONG_WAIT = 30;
/** A nap is this share of the wait so far, which is then the most that it can add. */
const NAP_SHARE = 1 / 16;
const LONGEST_NAP = 4;

const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** A last piece is always short, even if empty, so that no difference in length goes unseen. */
function piecesOf([rank, values]: Parcel): Parcel[] {
  if (values.length < PIECE) return [[rank, values]];
  return Array.from({ length: Math.floor(values.length / PIECE) + 1 }, (_, piece) => [
    rank,
    values.subarray(piece * PIECE, (piece + 1) * PIECE),
  ]);
}

/** MPI's own waits spin for as long as they last. These sleep, and the first rank listens for alarms meanwhile. */
export class MpiWire implements Wire {
  readonly rank: number;
  readonly size: number;
  /** Whether ranks outnumber the cores that this one may use. */
  crowded = true;
  /** What another rank has reported. */
  failure?: Failure;
  /** MPI may touch these until their requests are over, which after a failure is never. */
  private readonly inFlight = new Set<readonly Parcel[]>();

  constructor(
    private readonly mpi: OpenMpi,
    { rank, size }: Launch,
  ) {
    [this.rank, this.size] = [rank, size];
  }

  async carry(purpose: number, outgoing: readonly Parcel[], incoming: readonly Parcel[]): Promise<void> {
    const { mpi } = this;
    const received = incoming.flatMap(piecesOf);
    const pieces = [...received, ...outgoing.flatMap(piecesOf)];
    const requests = new BigUint64Array(pieces.length);
    this.inFlight.add(pieces);
    pieces.forEach(([rank, values], index) => {
      if (index < received.length) mpi.receive(values, rank, requests.subarray(index));
      else mpi.send(values, rank, purpose, requests.subarray(index));
    });
    for (let left = pieces.length, since = performance.now(); left > 0;) {
      const done = mpi.poll(requests);
      if (done) {
        const [rank, { byteLength }] = pieces[done.index];
        if (done.index < received.length && (done.tag !== purpose || done.bytes !== byteLength)) {
          throw new Error(`Ranks ${this.rank} and ${rank} are out of step: a message is not the one that was awaited.`);
        }
        [left, since] = [left - 1, performance.now()];
        continue;
      }
      const waited = performance.now() - since;
      if (waited > LONG_WAIT) {
        this.listen();
        await rest(Math.min(waited * NAP_SHARE, LONGEST_NAP));
      } else if (waited > (this.crowded ? SPIN.crowded : SPIN.alone)) Atomics.wait(NEVER_SET, 0, 0, waited * NAP_SHARE);
    }
    this.inFlight.delete(pieces);
  }

  private listen(): void {
    const alarm = this.mpi.heardAlarm();
    this.failure ??= alarm && failureFrom(alarm.rank, alarm.message);
    if (this.failure) throw this.failure.error;
  }
}

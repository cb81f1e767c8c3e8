// The calls to Open MPI. Its handles are addresses of symbols, and its constants and records differ from other MPIs'.
import { InputError } from '@huygens/core';
import type { Library, NativeFunction } from '../koffi.ts';
import { loadKoffi } from '../node-koffi.ts';
import type { Launch } from './launch.ts';

const FILES = ['libmpi.so.40', 'libmpi.40.dylib', 'libmpi.so', 'libmpi.dylib'];
const OR_ALONE = 'To run each process by itself, set HUYGENS_MPI=off.';
const THREAD_FUNNELED = 1;
const ANY = -1;
const TRUNCATED = 15;
/** A status is four integers (source, tag, error, cancelled) and then the bytes that arrived. */
const STATUS = { integers: 6, source: 0, tag: 1, bytes: 4 };
const MOST_ALARM_BYTES = 2 ** 17;

const PROTOTYPES = {
  init: 'int MPI_Init_thread(void *, void *, int, void *)',
  rank: 'int MPI_Comm_rank(void *, void *)',
  size: 'int MPI_Comm_size(void *, void *)',
  duplicate: 'int MPI_Comm_dup(void *, void *)',
  onError: 'int MPI_Comm_set_errhandler(void *, void *)',
  send: 'int MPI_Isend(void *, int, void *, int, int, uintptr_t, void *)',
  receive: 'int MPI_Irecv(void *, int, void *, int, int, uintptr_t, void *)',
  test: 'int MPI_Testany(int, void *, void *, void *, void *)',
  cancel: 'int MPI_Cancel(void *)',
  wait: 'int MPI_Wait(void *, void *)',
  abort: 'int MPI_Abort(void *, int)',
  finalize: 'int MPI_Finalize()',
} as const;

/** A send or a receive that is over. `tag` and `bytes` are those of a receive, with Infinity for more than would fit. */
export interface Completion {
  readonly index: number;
  readonly source: number;
  readonly tag: number;
  readonly bytes: number;
}

function loadLibrary(): Library {
  const koffi = loadKoffi('Open MPI');
  const named = process.env.HUYGENS_MPI_LIBRARY;
  const faults: Error[] = [];
  for (const file of named ? [named] : FILES) {
    try {
      // Open MPI's components look for its symbols among the global ones.
      return koffi.load(file, { global: true });
    } catch (error) {
      faults.push(error as Error);
    }
  }
  throw new InputError(`This process is one of several ranks, and Open MPI cannot be loaded: ${faults[0].message}.`, {
    mend: `Install it (apt install openmpi-bin), or give the path of its libmpi as HUYGENS_MPI_LIBRARY. ${OR_ALONE}`,
    cause: faults[0],
  });
}

function handleIn(library: Library, name: string): unknown {
  try {
    return library.symbol(`ompi_mpi_${name}`);
  } catch (cause) {
    throw new InputError("The MPI library that was found is not Open MPI's, and no other can be called.", {
      mend: `Start with Open MPI's mpirun, and give the path of its libmpi as HUYGENS_MPI_LIBRARY. ${OR_ALONE}`,
      cause,
    });
  }
}

/** Messages of bytes, and on a line of its own an alarm that any rank may send to the first. */
export class OpenMpi {
  private readonly calls: Record<keyof typeof PROTOTYPES, NativeFunction>;
  private readonly world: unknown;
  private readonly byte: unknown;
  private readonly lines: { readonly data: bigint; readonly alarms: bigint };
  private readonly alarm = { text: new Uint8Array(MOST_ALARM_BYTES), request: new BigUint64Array(1) };
  private readonly index = new Int32Array(1);
  private readonly flag = new Int32Array(1);
  private readonly status = new Int32Array(STATUS.integers);

  constructor(private readonly launch: Launch) {
    const library = loadLibrary();
    [this.world, this.byte] = [handleIn(library, 'comm_world'), handleIn(library, 'byte')];
    const bound = Object.entries(PROTOTYPES).map(([name, prototype]) => [name, library.func(prototype)]);
    this.calls = Object.fromEntries(bound) as OpenMpi['calls'];
    this.call('init', null, null, THREAD_FUNNELED, this.flag);
    this.call('onError', this.world, handleIn(library, 'errors_return'));
    const [rank, size] = (['rank', 'size'] as const).map(
      (name) => (this.call(name, this.world, this.flag), this.flag[0]),
    );
    if (rank !== launch.rank || size !== launch.size) {
      throw new InputError(`The launcher started ${launch.size} ranks, and Open MPI finds ${size}.`, {
        mend: `Start with Open MPI's own mpirun, or with srun --mpi=pmix. ${OR_ALONE}`,
      });
    }
    this.lines = { data: this.openLine(), alarms: this.openLine() };
    const { text, request } = this.alarm;
    if (rank === 0) this.call('receive', text, text.length, this.byte, ANY, ANY, this.lines.alarms, request);
  }

  /** The caller keeps the array alive until the request is over, here and in `receive`. */
  send(values: Float64Array, to: number, tag: number, request: BigUint64Array): void {
    this.call('send', values, values.byteLength, this.byte, to, tag, this.lines.data, request);
  }

  receive(values: Float64Array, from: number, request: BigUint64Array): void {
    this.call('receive', values, values.byteLength, this.byte, from, ANY, this.lines.data, request);
  }

  /** Moves all messages on, and gives one of these requests that is newly over, if there is any. */
  poll(requests: BigUint64Array): Completion | undefined {
    const { index, flag, status } = this;
    const code = this.calls.test(requests.length, requests, index, flag, status);
    if (code !== 0 && code !== TRUNCATED) throw new Error(`A message between ranks failed with MPI's error ${code}.`);
    if (!flag[0] || index[0] < 0) return undefined;
    const bytes = code === TRUNCATED ? Infinity : status[STATUS.bytes];
    return { index: index[0], source: status[STATUS.source], tag: status[STATUS.tag], bytes };
  }

  /** For a rank other than the first. The alarm leaves as `heardAlarm` is called. */
  raiseAlarm(message: string): void {
    const { text, request } = this.alarm;
    const { written } = new TextEncoder().encodeInto(message, text);
    this.call('send', text, written, this.byte, 0, 0, this.lines.alarms, request);
  }

  /** On the first rank: the first alarm, once. */
  heardAlarm(): { rank: number; message: string } | undefined {
    const { text, request } = this.alarm;
    const done = request[0] === 0n ? undefined : this.poll(request);
    if (!done || this.launch.rank !== 0) return undefined;
    return { rank: done.source, message: new TextDecoder().decode(text.subarray(0, done.bytes)) };
  }

  /** Ends every rank, and gives the launcher this exit status. */
  abort(status: number): void {
    this.calls.abort(this.world, status);
  }

  close(): void {
    if (this.launch.rank === 0) {
      this.call('cancel', this.alarm.request);
      this.call('wait', this.alarm.request, null);
    }
    this.call('finalize');
  }

  private openLine(): bigint {
    const line = new BigUint64Array(1);
    this.call('duplicate', this.world, line);
    return line[0];
  }

  private call(name: keyof typeof PROTOTYPES, ...args: unknown[]): void {
    const code = this.calls[name](...args);
    if (code !== 0) throw new Error(`${/MPI_\w+/.exec(PROTOTYPES[name])![0]} failed with MPI's error ${code}.`);
  }
}

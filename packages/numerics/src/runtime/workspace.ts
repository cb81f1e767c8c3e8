import { host } from '#threads';
import { Heap, WORKSPACE_BYTES } from './heap.ts';
import type { WasmBinary, WasmExports } from './module.ts';
import { Pool } from './pool.ts';

/** A memory that grew beyond this is given back when its workspace is released, and not kept warm. */
const MOST_IDLE_BYTES = 2 ** 28;

type NumberArray = Float64Array | Int32Array;
/** An array stands for its address, and a missing one for address 0. */
export type WasmArgument = number | boolean | ArrayBufferView | undefined;

interface Engine {
  readonly heap: Heap;
  readonly pool: Pool;
  readonly constants: Map<unknown, Float64Array>;
}

let idle: Engine | undefined;
const abandoned = new FinalizationRegistry<Pool>((pool) => pool.stop());

/** The bytes of the engines that were given up since a new one was last made. */
let retiredBytes = 0;

function retire(engine: Engine): void {
  // The registry holds the pool, and with it the memory.
  abandoned.unregister(engine);
  engine.pool.stop();
  retiredBytes += engine.heap.touched;
}

/** The collector does not count shared memory, and would let it pile up. It does count a buffer, which costs nothing untouched. */
function remindCollector(): void {
  try {
    new ArrayBuffer(Math.min(retiredBytes, 2 ** 31 - 1));
  } catch {
    // The failed attempt has made it collect.
  }
  retiredBytes = 0;
}

function takeEngine(threads: number): Engine {
  const warm = idle;
  idle = undefined;
  if (warm?.pool.threads === threads) return warm;
  if (warm) retire(warm);
  remindCollector();
  const heap = new Heap();
  const engine = { heap, pool: new Pool(heap.memory, threads), constants: new Map() };
  abandoned.register(engine, engine.pool, engine);
  return engine;
}

/**
 * Memory that WebAssembly kernels and worker threads can reach, and the means to run them.
 * Arrays live until they are freed, or until the workspace or scope that made them is released.
 */
export class Workspace {
  private readonly addresses = new Set<number>();
  private readonly scopes = new Set<Workspace>();
  private readonly cleanups: (() => void)[] = [];
  private released = false;

  private constructor(
    private readonly engine: Engine,
    private readonly parent?: Workspace,
  ) {}

  static open({ threads = host.available() }: { threads?: number } = {}): Workspace {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new RangeError(`threads must be a whole number of at least 1, not ${threads}.`);
    }
    return new Workspace(takeEngine(host.available() === 1 ? 1 : threads));
  }

  get threads(): number {
    return this.engine.pool.threads;
  }

  get freeBytes(): number {
    return WORKSPACE_BYTES - this.engine.heap.used;
  }

  /** A workspace over the same memory, whose arrays are released together. */
  scope(): Workspace {
    const scope = new Workspace(this.engine, this);
    this.scopes.add(scope);
    return scope;
  }

  /** Runs `work` in a scope that is released when it returns or, if it returns a promise, settles. */
  scoped<T>(work: (scratch: Workspace) => T): T {
    const scratch = this.scope();
    let result: T | undefined;
    try {
      result = work(scratch);
      return result instanceof Promise ? (result.finally(() => scratch.release()) as T) : result;
    } finally {
      if (!(result instanceof Promise)) scratch.release();
    }
  }

  /** Zeroed. */
  float64(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.engine.heap.buffer, address, length);
  }

  /** Zeroed. */
  int32(length: number): Int32Array {
    const address = this.allocate(4 * length);
    return new Int32Array(this.engine.heap.buffer, address, length);
  }

  copy<T extends NumberArray>(array: T): T {
    const copy = array instanceof Int32Array ? this.int32(array.length) : this.float64(array.length);
    copy.set(array);
    return copy as T;
  }

  holds(array: ArrayBufferView): boolean {
    return this.engine.heap.holds(array);
  }

  /** The array itself if kernels can reach it, and otherwise a copy that they can. */
  adopt<T extends NumberArray | undefined>(array: T): T {
    return array === undefined || this.holds(array) ? array : (this.copy(array) as T);
  }

  /** A table that is made once for each memory and outlives the workspace. */
  constant(key: unknown, make: () => ArrayLike<number>): Float64Array {
    const { heap, constants } = this.engine;
    let table = constants.get(key);
    if (!table) {
      const values = make();
      const address = heap.allocate(8 * values.length);
      table = new Float64Array(heap.buffer, address, values.length);
      table.set(values);
      constants.set(key, table);
    }
    return table;
  }

  /** Whether this very workspace allocated the array, and so can free it. */
  owns(array: NumberArray): boolean {
    return this.holds(array) && this.addresses.has(array.byteOffset);
  }

  free(array: NumberArray): void {
    if (!this.holds(array) || !this.addresses.delete(array.byteOffset)) {
      throw new Error('This workspace did not allocate that array.');
    }
    this.engine.heap.free(array.byteOffset);
  }

  /** A module's exports, for calls on this thread. They take an array's `byteOffset` as its address. */
  exports(binary: WasmBinary): WasmExports {
    return this.engine.pool.exports(binary);
  }

  /** Calls the export `name(...args)` on this thread. */
  call(binary: WasmBinary, name: string, ...args: WasmArgument[]): number {
    return this.exports(binary)[name](...this.toNumbers(args));
  }

  /**
   * Calls the export `name(task, thread, ...args)` for each task from 0 to `tasks` - 1, on all threads, and returns
   * when all are done. `thread` is below `threads`, for indexing scratch. Waking a thread costs about 15 µs.
   */
  parallel(binary: WasmBinary, name: string, tasks: number, ...args: WasmArgument[]): void {
    this.engine.pool.run(binary, name, tasks, this.toNumbers(args));
  }

  /** For what lies outside the workspace and must end with it. */
  onRelease(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    for (const scope of this.scopes) scope.release();
    for (const cleanup of this.cleanups) cleanup();
    for (const address of this.addresses) this.engine.heap.free(address);
    this.addresses.clear();
    if (this.parent) this.parent.scopes.delete(this);
    else if (idle || this.engine.heap.touched > MOST_IDLE_BYTES) retire(this.engine);
    else idle = this.engine;
  }

  private allocate(bytes: number): number {
    if (this.released) throw new Error('This workspace has been released.');
    if (!Number.isInteger(bytes) || bytes < 0) throw new RangeError(`Cannot allocate ${bytes} bytes.`);
    const address = this.engine.heap.allocate(bytes);
    this.addresses.add(address);
    return address;
  }

  private toNumbers(args: readonly WasmArgument[]): number[] {
    return args.map((value) => {
      if (typeof value !== 'object') return Number(value ?? 0);
      if (!this.holds(value)) throw new Error('A kernel was given an array from outside its workspace: adopt it.');
      return value.byteOffset;
    });
  }
}

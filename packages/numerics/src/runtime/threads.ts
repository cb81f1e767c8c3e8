/** Slots of the control block that the pool shares with its workers. */
export const Control = { unclaimed: 0, unfinished: 1, tasks: 2, routine: 3, argumentCount: 4, failed: 5 } as const;

/** A thread looks this often for what it awaits before it sleeps: about 0.1 ms, which is what waking may cost. */
export const SPINS = 10_000;

export interface WorkerSetup {
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly args: Float64Array;
  readonly thread: number;
}

export interface WorkerHandle {
  /** Makes an export known to the worker. Routines are numbered in the order of these calls. */
  teach(module: WebAssembly.Module, name: string): void;
  stop(): void;
}

/** What a platform offers for threads. */
export interface ThreadHost {
  available(): number;
  start(setup: WorkerSetup): WorkerHandle | undefined;
}

import { host } from '#threads';
import { compile, type WasmBinary, type WasmExports } from './module.ts';
import { Control, SPINS, type WorkerHandle } from './threads.ts';

const MOST_ARGUMENTS = 48;
/** Workers take some 50 ms to start, so they wait until this much work could have been shared. */
const MILLISECONDS_BEFORE_WORKERS = 20;

type Routine = (...args: number[]) => number;

/** Runs WebAssembly exports over one memory, on the calling thread and on workers that start when work repays them. */
export class Pool {
  private readonly instances = new Map<WasmBinary, WasmExports>();
  private readonly taught = new Map<Routine, number>();
  private crew?: { workers: WorkerHandle[]; control: Int32Array; args: Float64Array };
  private milliseconds = 0;

  constructor(
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
  ) {}

  exports(binary: WasmBinary): WasmExports {
    let exports = this.instances.get(binary);
    if (!exports) {
      exports = new WebAssembly.Instance(compile(binary), { env: { memory: this.memory } }).exports as WasmExports;
      this.instances.set(binary, exports);
    }
    return exports;
  }

  run(binary: WasmBinary, name: string, tasks: number, args: readonly number[]): void {
    const routine = this.exports(binary)[name];
    if (!routine) throw new Error(`The WebAssembly module has no export ${name}.`);
    if (tasks <= 1 || this.threads === 1) {
      for (let task = 0; task < tasks; task++) routine(task, 0, ...args);
      return;
    }
    let first = 0;
    while (!this.crew && first < tasks) {
      const started = performance.now();
      routine(first++, 0, ...args);
      this.milliseconds += performance.now() - started;
      if (this.milliseconds > MILLISECONDS_BEFORE_WORKERS) this.hire();
    }
    if (first < tasks) this.share(binary, name, first, tasks, args);
  }

  stop(): void {
    for (const worker of this.crew?.workers ?? []) worker.stop();
    this.crew = undefined;
    this.taught.clear();
  }

  private hire(): void {
    const control = new Int32Array(new SharedArrayBuffer(64));
    const args = new Float64Array(new SharedArrayBuffer(8 * MOST_ARGUMENTS));
    const workers = Array.from({ length: this.threads - 1 }, (_, index) =>
      host.start({ memory: this.memory, control, args, thread: index + 1 }),
    );
    this.crew = { workers: workers.filter((worker) => worker !== undefined), control, args };
  }

  private share(binary: WasmBinary, name: string, first: number, tasks: number, args: readonly number[]): void {
    const { workers, control, args: sharedArgs } = this.crew!;
    const routine = this.exports(binary)[name];
    if (!this.taught.has(routine)) {
      this.taught.set(routine, this.taught.size);
      for (const worker of workers) worker.teach(compile(binary), name);
    }
    sharedArgs.set(args);
    control[Control.argumentCount] = args.length;
    control[Control.routine] = this.taught.get(routine)!;
    control[Control.tasks] = tasks;
    control[Control.failed] = 0;
    Atomics.store(control, Control.unfinished, tasks - first);
    Atomics.store(control, Control.unclaimed, tasks - first);
    Atomics.notify(control, Control.unclaimed);

    let cause: unknown;
    for (let left; (left = Atomics.load(control, Control.unclaimed)) > 0;) {
      if (Atomics.compareExchange(control, Control.unclaimed, left, left - 1) !== left) continue;
      try {
        routine(tasks - left, 0, ...args);
      } catch (error) {
        cause = error;
        Atomics.store(control, Control.failed, 1);
      }
      Atomics.sub(control, Control.unfinished, 1);
    }
    for (let spin = 0, left; (left = Atomics.load(control, Control.unfinished)) > 0; spin++) {
      if (spin > SPINS) Atomics.wait(control, Control.unfinished, left);
    }
    if (control[Control.failed]) throw new Error(`The WebAssembly routine ${name} failed.`, { cause });
  }
}

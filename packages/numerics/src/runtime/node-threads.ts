import { availableParallelism } from 'node:os';
import { MessageChannel, Worker } from 'node:worker_threads';
import { Control, SPINS, type ThreadHost } from './threads.ts';

// Text and not a file, so that the worker survives any bundler. A job is read only after one of its tasks is
// claimed: the pool cannot replace it until that task is finished.
const WORKER = `
const { workerData, receiveMessageOnPort } = require('node:worker_threads');
const { memory, control, args, thread, port } = workerData;
const routines = [];
for (let spin = 0; ; spin++) {
  const unclaimed = Atomics.load(control, ${Control.unclaimed});
  if (unclaimed === 0) {
    if (spin > ${SPINS}) Atomics.wait(control, ${Control.unclaimed}, 0);
    continue;
  }
  if (Atomics.compareExchange(control, ${Control.unclaimed}, unclaimed, unclaimed - 1) !== unclaimed) continue;
  spin = 0;
  try {
    while (routines.length <= control[${Control.routine}]) {
      const { module, name } = receiveMessageOnPort(port).message;
      routines.push(new WebAssembly.Instance(module, { env: { memory } }).exports[name]);
    }
    const task = control[${Control.tasks}] - unclaimed;
    routines[control[${Control.routine}]](task, thread, ...args.subarray(0, control[${Control.argumentCount}]));
  } catch {
    Atomics.store(control, ${Control.failed}, 1);
  }
  if (Atomics.sub(control, ${Control.unfinished}, 1) === 1) Atomics.notify(control, ${Control.unfinished});
}`;

export const host: ThreadHost = {
  available: availableParallelism,
  start(setup) {
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(WORKER, {
      eval: true,
      execArgv: [],
      workerData: { ...setup, port: port2 },
      transferList: [port2],
    });
    // A worker that cannot start claims no task, and the other threads do its share.
    worker.on('error', () => port1.close());
    worker.unref();
    return {
      teach: (module, name) => port1.postMessage({ module, name }),
      stop() {
        port1.close();
        void worker.terminate();
      },
    };
  },
};

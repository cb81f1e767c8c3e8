// Worker threads that each solve whole points of a sweep.
import path from 'node:path';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { type Host, type Overrides, type ProblemSource, sweep, type SweepPoint } from '@huygens/core';
import { nodeHost } from './node-host.ts';
import { standardPlugins } from './plugins.ts';

/** All that a worker needs. It is sent the files' bytes, so that one saved in the meantime changes nothing. */
export interface Job {
  readonly source: ProblemSource;
  readonly overrides?: Overrides;
  readonly folder: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** In shared memory: 1 for each point that some thread has taken. */
  readonly claims: Int32Array;
}

export function claimIn(claims: Int32Array, index: number): boolean {
  return Atomics.compareExchange(claims, index, 0, 1) === 0;
}

export function folderOf(source: ProblemSource): string {
  const file = (source as { file?: unknown } | null)?.file;
  return path.resolve(typeof file === 'string' ? path.dirname(file) : '.');
}

/** What the module of a sweep's worker calls. A bundle passes its own `importModule`. */
export async function serveSweep(importModule?: (url: string) => Promise<unknown>): Promise<void> {
  const { source, overrides, folder, files, claims } = workerData as Job;
  const host: Host = { readFile: (name) => files.get(name)!, loadPlugin: nodeHost(folder, importModule).loadPlugin };
  await sweep(source, {
    plugins: standardPlugins,
    overrides,
    host,
    threads: 1,
    claim: (index) => claimIn(claims, index),
    onPoint: (point) => parentPort!.postMessage(point),
  });
  parentPort!.postMessage(null);
}

export class Crew {
  private readonly workers: Worker[];
  /** Settles when no worker is left. One that fails leaves its point unfinished, for the caller to solve. */
  readonly ended: Promise<unknown>;

  constructor(entry: string | URL, job: Job, count: number, onPoint: (point: SweepPoint) => void) {
    this.workers = Array.from({ length: count }, () => new Worker(entry, { workerData: job, execArgv: [] }));
    const endings = this.workers.map((worker) => {
      worker.on('message', (point: SweepPoint | null) => (point ? onPoint(point) : void worker.terminate()));
      worker.on('error', () => void worker.terminate());
      return new Promise((resolve) => worker.once('exit', resolve));
    });
    this.ended = Promise.all(endings);
  }

  async stop(): Promise<void> {
    for (const worker of this.workers) void worker.terminate();
    await this.ended;
  }
}

// A sweep starts on one thread with all threads inside each solve, and moves to whole points on workers when that pays.
import fs from 'node:fs';
import os from 'node:os';
import * as core from '@huygens/core';
import type { Host, ProblemSource, Sweep, SweepOptions, SweepPoint, SweepResult } from '@huygens/core';
import { planProblem } from '@huygens/core/internal';
import { claimIn, Crew, folderOf, type Job } from './node-crew.ts';
import { nodeHost } from './node-host.ts';
import { standardPlugins } from './plugins.ts';

/** What it takes a worker to start, and to compile its code. */
const STARTUP_SECONDS = 0.3;
const WORKER_BYTES = 2 ** 27;
/** Refinement takes a solve beyond the memory of its first resolution. */
const GROWTH = 3;

export interface NodeSweepOptions extends SweepOptions {
  /** For a bundled program: a module that calls `serveSweep`, which the workers run. */
  readonly worker?: string | URL;
}

/** A host that reads each file once, and notes what it has given. */
function watching(
  inner: Host,
): Host & { files: Map<string, Uint8Array>; plugins: Set<string>; libraries: Set<string> } {
  const [files, plugins, libraries] = [new Map<string, Uint8Array>(), new Set<string>(), new Set<string>()];
  const readFile: Host['readFile'] = async (name, maxBytes) => {
    if (!files.has(name)) files.set(name, await inner.readFile!(name, maxBytes));
    return files.get(name)!;
  };
  const loadPlugin: Host['loadPlugin'] = (specifier) => {
    plugins.add(specifier);
    return inner.loadPlugin!(specifier);
  };
  const locateLibrary: Host['locateLibrary'] = (name) => {
    libraries.add(name);
    return inner.locateLibrary!(name);
  };
  return {
    files,
    plugins,
    libraries,
    readFile: inner.readFile && readFile,
    loadPlugin: inner.loadPlugin && loadPlugin,
    locateLibrary: inner.locateLibrary && locateLibrary,
  };
}

/** Functions and plugins that a program passes cannot be sent to another thread. */
function copyForWorkers<T>(value: T): T | undefined {
  try {
    return structuredClone(value);
  } catch {
    return undefined;
  }
}

function ownWorker(): URL | undefined {
  const entry = import.meta.url ? new URL('node-sweep-worker.js', import.meta.url) : undefined;
  return entry && fs.existsSync(entry) ? entry : undefined;
}

/** From the points so far. Where they share a factorization, each thread would have to make its own. */
function workersThatPay(solved: readonly core.Result[], remaining: number, threads: number): number {
  if (solved.length < 2 || remaining < 2 * threads) return 0;
  const latest = solved.at(-1)!;
  const setup = STARTUP_SECONDS + (latest.reused ? threads * solved[0].seconds.total : 0);
  const work = remaining * Math.min(latest.seconds.total, solved.at(-2)!.seconds.total);
  return work > 2 * setup ? Math.min(threads - 1, Math.floor(work / STARTUP_SECONDS)) : 0;
}

async function fitsMemory({ values, read }: Sweep, solves: number): Promise<boolean> {
  const ends = await Promise.allSettled(
    [0, values.length - 1].map(async (index) => {
      const { problem, registry } = await read(index);
      return (await planProblem({ ...problem, rightHandSides: values.length }, registry)).bytes;
    }),
  );
  const bytes = Math.max(0, ...ends.map((end) => (end.status === 'fulfilled' ? end.value : 0)));
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  return solves * (WORKER_BYTES + GROWTH * bytes) < memory / 2;
}

/** Solves a problem at each value of its `sweep`, on all threads. */
export async function sweep(given: ProblemSource, options: NodeSweepOptions = {}): Promise<SweepResult> {
  const started = performance.now();
  const { plugins = standardPlugins, threads = os.availableParallelism(), worker = ownWorker() } = options;
  const folder = folderOf(given);
  const host = watching(options.host ?? nodeHost(folder));
  const sent = copyForWorkers({ source: given, overrides: options.overrides });
  const { source, overrides } = sent ?? { source: given, overrides: options.overrides };
  const alone = { ...options, overrides, plugins, host };
  if (!sent || !worker || threads === 1 || options.claim || options.transport || plugins !== standardPlugins)
    return core.sweep(source, alone);
  const { sweep: read } = await core.readProblem(source, alone);
  const cannotLoad = host.libraries.size > 0 || (host.plugins.size > 0 && options.host && !options.worker);
  if (!read || cannotLoad) return core.sweep(source, alone);

  const { length } = read.values;
  const known = new Set(options.finished?.flatMap(({ value, result }) => (result ? JSON.stringify(value) : [])));
  let remaining = read.values.filter((value) => !known.has(JSON.stringify(value))).length;
  const solved: core.Result[] = [];
  let [workers, weighed] = [0, false];
  const opening = await core.sweep(source, {
    ...alone,
    claim: () => workers === 0,
    async onPoint(point) {
      await options.onPoint?.(point);
      if (point.result) solved.push(point.result);
      const count = weighed ? 0 : workersThatPay(solved, --remaining, threads);
      weighed ||= count > 0;
      if (count > 0 && (await fitsMemory(read, count + 1))) workers = count;
    },
  });
  if (workers === 0) return opening;

  const claims = new Int32Array(new SharedArrayBuffer(4 * length));
  for (const { index } of opening.sweep) claims[index] = 1;
  const job = { source, overrides, folder, files: host.files, claims };
  const shared = await together(job, { entry: worker, workers }, opening.sweep, alone);
  return { ...shared, seconds: { total: (performance.now() - started) / 1000 } };
}

/** The rest of a sweep, on the workers and on this thread. */
async function together(
  job: Job,
  { entry, workers }: { entry: string | URL; workers: number },
  earlier: readonly SweepPoint[],
  options: SweepOptions,
): Promise<SweepResult> {
  const { source, claims } = job;
  const points = new Map(earlier.map((point) => [point.index, point]));
  const halt = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, halt.signal]) : halt.signal;
  let wake = (): void => undefined;
  const over = new Promise<void>((resolve) => (wake = resolve));
  signal.addEventListener('abort', wake);
  const onProgress = (): void =>
    options.onProgress?.({ stage: `${points.size} of ${claims.length} points`, fraction: points.size / claims.length });
  let saving: Promise<unknown> = Promise.resolve();
  const onPoint = (point: SweepPoint): Promise<unknown> => {
    points.set(point.index, point);
    if (points.size === claims.length) wake();
    return (saving = saving.then(() => options.onPoint?.(point)).catch((error: unknown) => halt.abort(error)));
  };
  const crew = new Crew(entry, job, workers, (point) => void onPoint(point));
  const here = { ...options, signal, onProgress, onPoint };
  try {
    await core.sweep(source, { ...here, threads: 1, finished: [], claim: (index) => claimIn(claims, index) });
    await Promise.race([over, crew.ended]);
  } finally {
    signal.removeEventListener('abort', wake);
    await crew.stop();
    await saving;
  }
  // This solves only what a failed worker has left, and sums up.
  const whole = await core.sweep(source, {
    ...here,
    finished: [...points.values()],
    claim: (index) => !points.has(index),
  });
  signal.throwIfAborted();
  for (const point of whole.sweep) points.set(point.index, point);
  return { ...whole, sweep: [...points.values()].sort((a, b) => a.index - b.index) };
}

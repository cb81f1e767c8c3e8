// A program that solves, cancels and is refused many times, and prints what it still holds. It needs --expose-gc.
import { setTimeout } from 'node:timers/promises';
import type { ProblemInput, RunOptions } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { openSolution, solve, sweep } from '@huygens/standard';
import { binary } from '../packages/boundary/src/generated/runs.ts';

const threads = 2;
const problem: ProblemInput = {
  equation: { type: 'helmholtz', k: 2 },
  bodies: [{ shape: 'circle', boundary: 'sound-soft' }],
  incident: { type: 'plane-wave', angle: 0 },
  outputs: { farField: { count: 8 } },
};
const outcomes = new Set<string>();
let [started, workers] = [0, 0];
process.on('worker', (worker) => {
  [started, workers] = [started + 1, workers + 1];
  worker.on('exit', () => workers--);
});

function cancelledAt(stage: RegExp): RunOptions {
  const stop = new AbortController();
  return { threads, signal: stop.signal, onProgress: (progress) => stage.test(progress.stage) && stop.abort() };
}

/** Small solves never start a worker, so this keeps the pool busy with empty tasks until it has. */
const hire: RunOptions['illustrate'] = async (_, { workspace }) => {
  const until = performance.now() + 60;
  while (performance.now() < until) workspace.parallel(binary, 'addRuns', 1000, 1000, 0);
};

async function useSolution(options: RunOptions): Promise<void> {
  const solution = await openSolution(problem, options);
  try {
    await solution.solveWith({ 'incident.angle': 1 });
    await solution.evaluate({ points: [[2, 0]] });
    await solution.solveWith({ incident: { type: 'point-source', at: [1.2, 0] } }, cancelledAt(/assembling|factoring/));
  } finally {
    solution.dispose();
  }
}

const jobs = [
  () => solve(problem, { threads }),
  () => solve(problem, cancelledAt(/solving/)),
  () => solve({ ...problem, method: { solver: 'lu', evaluator: 'fmm' } }, { threads }),
  () => useSolution({ threads }),
  () => useSolution(cancelledAt(/solving/)),
  () => sweep({ ...problem, sweep: { parameter: 'incident.angle', values: [0, 1, 2] } }, { threads }),
].map(
  (job) => () =>
    job().then(
      () => outcomes.add('solved'),
      (error: Error) => outcomes.add(error.name),
    ),
);

async function inTurn(rounds: number): Promise<void> {
  for (let round = 0; round < rounds; round++) for (const job of jobs) await job();
}

async function holdings(): Promise<Record<string, number>> {
  await inTurn(1);
  gc!();
  for (let wait = 0; wait < 300 && workers > 1; wait++) await setTimeout(100);
  const workspace = Workspace.open({ threads });
  workspace.release();
  return { freeBytes: workspace.freeBytes, heap: process.memoryUsage().heapUsed, workers };
}

await inTurn(5);
const before = await holdings();
await Promise.all([0, 1, 2].map(() => solve(problem, { threads, illustrate: hire })));
await Promise.all([...jobs, ...jobs].map((job) => job()));
await inTurn(12);
const after = await holdings();

const kept: number[] = [];
const forgotten = await openSolution({ ...problem, method: { solver: 'gmres' } }, { threads, illustrate: hire });
for (let call = 0; call <= 30; call++) {
  const illustrate: RunOptions['illustrate'] = async (_, { workspace }) => void kept.push(workspace.freeBytes);
  await forgotten.evaluate({ points: [[2, call]] });
  await forgotten.solveWith({ 'incident.angle': call }, call === 10 || call === 30 ? { illustrate } : {});
}
console.log(JSON.stringify({ before, after, kept, started, outcomes: [...outcomes].sort() }));

import type { Result } from '@huygens/core';
import type { solve } from '@huygens/standard';
import { flag, target } from './measure.ts';

const MOST_GIGABYTES = 8;

/** Prints the time of a solve, where it goes, and the most memory that the process has held so far. */
export async function staged(
  name: string,
  run: (options: Parameters<typeof solve>[1]) => Promise<Result>,
): Promise<Result> {
  const stages = new Map<string, number>();
  const started = performance.now();
  let [stage, since] = ['reading the problem', started];
  const enter = (next: string): void => {
    const now = performance.now();
    stages.set(stage, (stages.get(stage) ?? 0) + (now - since) / 1000);
    [stage, since] = [next, now];
  };
  const threads = flag('threads');
  const result = await run({
    threads: threads ? Number(threads) : undefined,
    onProgress: (progress) => enter(progress.stage),
  });
  enter('');
  const { unknowns, iterations, errorEstimate, method } = result;
  console.log(`${name}: ${((since - started) / 1000).toFixed(1)} s`);
  console.log(
    `  ${unknowns} unknowns, ${iterations} steps, ${method.evaluator.type}, estimate ${errorEstimate?.toExponential(1)}`,
  );
  for (const [label, seconds] of stages)
    if (seconds > (since - started) / 1e5) console.log(`  ${seconds.toFixed(1).padStart(7)} s ${label}`);
  target('converged', Number(result.converged), { atLeast: 1 });
  target('memory, GB', process.resourceUsage().maxRSS / 2 ** 20, { atMost: MOST_GIGABYTES });
  return result;
}

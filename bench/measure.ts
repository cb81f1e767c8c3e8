import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';

/** The least wall-clock seconds of several runs. */
export async function leastSeconds(repeats: number, work: () => unknown): Promise<number> {
  let least = Infinity;
  for (let run = 0; run < repeats; run++) {
    const started = performance.now();
    await work();
    least = Math.min(least, (performance.now() - started) / 1000);
  }
  return least;
}

/** The value of `--name VALUE` on the command line. */
export function flag(name: string): string | undefined {
  const index = process.argv.indexOf(`--${name}`);
  return index < 0 ? undefined : process.argv[index + 1];
}

/**
 * Runs a script of bench/peers on one thread, in the first Python that has NumPy and SciPy, and returns the JSON that
 * it prints. Without such a Python it says so and returns undefined.
 */
export function runPeer<T>(script: string, ...args: (string | number)[]): T | undefined {
  const python = [flag('python'), 'python3', '/usr/bin/python3'].find(
    (command) => command !== undefined && spawnSync(command, ['-c', 'import numpy, scipy']).status === 0,
  );
  if (!python) {
    console.log('  peer absent: no Python with NumPy and SciPy (name one with --python)');
    return undefined;
  }
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const run = spawnSync(python, [`bench/peers/${script}`, ...args.map(String)], {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (run.status !== 0) throw new Error(`${script} failed:\n${run.stderr}`);
  return JSON.parse(run.stdout) as T;
}

/** Prints a figure beside its target. A miss ends the benchmark with exit 1. */
export function target(name: string, figure: number, bound: { atLeast: number } | { atMost: number }): void {
  const met = 'atLeast' in bound ? figure >= bound.atLeast : figure <= bound.atMost;
  const wanted = 'atLeast' in bound ? `at least ${bound.atLeast}` : `at most ${bound.atMost}`;
  console.log(`  ${met ? 'met   ' : 'MISSED'} ${name}: ${Number(figure.toPrecision(3))} (${wanted})`);
  if (!met) process.exitCode = 1;
}

export const hasTwoCores = availableParallelism() >= 2;

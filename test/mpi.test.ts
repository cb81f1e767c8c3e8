import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { ProblemSource, Result, SweepResult } from '@huygens/core';
import { openSolution, solve, sweep } from '@huygens/standard';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { onRanks as inProcess } from '../packages/dd/test/ranks.ts';
import type * as Matrices from '../packages/fem/src/assembly/matrix.ts';
import { alarmFor, failureFrom } from '../packages/native/src/mpi/failure.ts';
import { launchIn } from '../packages/native/src/mpi/launch.ts';
import { memoryShortage } from '../packages/cli/src/status.ts';
import { buildCommand, command, folderWith, root } from './command.ts';
import { DIVISIBLE } from './mpi-problems.ts';

/** The share of all the unknowns that each assembled matrix has. */
const assembled = vi.hoisted((): number[] => []);
vi.mock('../packages/fem/src/assembly/matrix.ts', async (original) => {
  const matrices = await original<typeof Matrices>();
  const assembleMatrix: typeof matrices.assembleMatrix = (space, ...rest) => {
    const matrix = matrices.assembleMatrix(space, ...rest);
    assembled.push(matrix.rows / space.size);
    return matrix;
  };
  return { ...matrices, assembleMatrix };
});

/** With MPIRUN set, these tests cannot be skipped. */
const mpirun = process.env.MPIRUN ?? (spawnSync('mpirun', ['--version']).status === 0 ? 'mpirun' : undefined);
const POISSON = DIVISIBLE['one-level Schwarz'] as Record<string, object>;
const DISC = {
  equation: { type: 'helmholtz', k: 2 },
  bodies: [{ shape: 'circle', boundary: 'sound-soft' }],
  incident: { type: 'plane-wave', angle: 0 },
  outputs: { points: [[2, 1]] },
};
const sweepOver = (values: number[]): object => ({ ...DISC, sweep: { parameter: 'equation.k', values } });

type Ran = SpawnSyncReturns<string>;

/** Each group is a count of ranks, and the arguments that they give Node. */
function launch(cwd: string, ...groups: [ranks: number, ...args: string[]][]): Ran {
  const asRoot = process.getuid?.() === 0 ? ['--allow-run-as-root'] : [];
  const oneMachine = ['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'odls_base_sigkill_timeout', '0'];
  const programs = groups.flatMap(([ranks, ...args]) => [':', '-n', String(ranks), process.execPath, ...args]).slice(1);
  const env = { ...process.env, NODE_PATH: path.join(root, 'node_modules') };
  const flags = [...asRoot, '--oversubscribe', '--bind-to', 'none', ...oneMachine];
  const ran = spawnSync(mpirun!, [...flags, ...programs], { cwd, env, encoding: 'utf8', timeout: 200_000 });
  expect(ran.error).toBeUndefined();
  return ran;
}

const times = (text: string, phrase: string): number => text.split(phrase).length - 1;

function expectSameAnswer(result: Result, alone: Result): void {
  const numbers = ({ points }: Result): number[] =>
    (points as { value: number | object }[]).flatMap(({ value }) =>
      typeof value === 'number' ? value : Object.values(value),
    );
  expect(result.converged).toBe(true);
  numbers(alone).forEach((value, i) => expect(numbers(result)[i]).toBeCloseTo(value, 8));
}

describe('ranks in one process', () => {
  const onTwo = (problem: object): Promise<Result[]> =>
    inProcess(2, (transport) => solve(problem as ProblemSource, { transport, threads: 1 }));

  test.each([
    ...Object.entries(DIVISIBLE),
    ['the automatic choice, as it refines', { ...POISSON, method: { discretization: 'fem' }, tolerance: 1e-3 }],
  ])('no rank assembles a whole matrix, even for the estimate: %s', async (_, problem) => {
    assembled.length = 0;
    const [first, second] = await onTwo(problem as object);
    expect({ ...second, seconds: 0 }).toEqual({ ...first, seconds: 0 });
    expect(first.converged).toBe(true);
    expect(first.errorEstimate).toBeLessThan(0.1);
    expect(assembled.length).toBeGreaterThan(0);
    expect(Math.max(...assembled)).toBeLessThan(1);
  });

  test('what cannot be divided runs once, and says so', async () => {
    assembled.length = 0;
    const direct = { ...POISSON, method: { ...POISSON.method, solver: 'sparse-lu' } };
    const alone = await solve(direct as ProblemSource);
    const once = assembled.splice(0);
    expect(once).toContain(1);
    for (const result of await onTwo(direct)) {
      expectSameAnswer(result, alone);
      expect(result.warnings.join()).toContain('cannot be divided');
    }
    expect(assembled).toEqual(once);
  });

  test('a kept solution solves again on all its ranks', async () => {
    const changes = { 'equation.source': 3 };
    const alone = await solve(POISSON as ProblemSource, { overrides: changes });
    const results = await inProcess(2, async (transport) => {
      const solution = await openSolution(POISSON as ProblemSource, { transport, threads: 1 });
      return solution.solveWith(changes).finally(solution.dispose);
    });
    for (const result of results) expectSameAnswer(result, alone);
  });

  test("a sweep's ranks solve different points, and each gets them all", async () => {
    const problem = sweepOver([1, 2, -1, 3, 4]) as ProblemSource;
    const stages = [new Set<string>(), new Set<string>()];
    const results = await inProcess(2, (transport) =>
      sweep(problem, { transport, threads: 1, onProgress: ({ stage }) => stages[transport.rank].add(stage) }),
    );
    expect(stages.map((own) => [...own].map((stage) => stage.split(' ')[1]).join())).toEqual(['1,5', '2,4']);
    expect(results[1].sweep).toEqual(results[0].sweep);
    expect(results[0].sweep.map(({ error }) => error?.name)).toEqual([
      undefined,
      undefined,
      'InputError',
      undefined,
      undefined,
    ]);
  });
});

test('only a launcher that starts several processes makes ranks', () => {
  expect(
    launchIn({ OMPI_COMM_WORLD_RANK: '1', OMPI_COMM_WORLD_SIZE: '4', SLURM_PROCID: '0', SLURM_STEP_NUM_TASKS: '2' }),
  ).toEqual({ rank: 1, size: 4 });
  expect(launchIn({ SLURM_PROCID: '2', SLURM_STEP_NUM_TASKS: '3' })).toEqual({ rank: 2, size: 3 });
  expect(launchIn({ SLURM_PROCID: '0', SLURM_NTASKS: '8' })).toBeUndefined();
  expect(launchIn({ OMPI_COMM_WORLD_RANK: '0', OMPI_COMM_WORLD_SIZE: '1' })).toBeUndefined();
  expect(launchIn({ PMI_RANK: '0', PMI_SIZE: '2', HUYGENS_MPI: 'off' })).toBeUndefined();
});

test("another rank's shortage of memory is still known as one", () => {
  const cause = Object.assign(new Error('4 GB are in use.'), { name: 'OutOfMemoryError' });
  const { error } = failureFrom(3, alarmFor(new Error('x'.repeat(1e6), { cause })));
  expect(memoryShortage(error)?.message).toBe(cause.message);
});

describe('the command as a rank', () => {
  beforeAll(buildCommand);
  const asRank = (rank: number, cwd: string, args: string[], library = 'no-such-libmpi.so'): Ran => {
    const env = { ...process.env, PMI_RANK: String(rank), PMI_SIZE: '2', HUYGENS_MPI_LIBRARY: library };
    return spawnSync(process.execPath, [command, ...args], { cwd, env, encoding: 'utf8' });
  };

  test.each([
    ['no-such-libmpi.so', 'Open MPI cannot be loaded'],
    ...(process.platform === 'linux' ? [['libm.so.6', "is not Open MPI's"]] : []),
  ])('refuses to solve with %s', (library, message) => {
    const { status, stdout, stderr } = asRank(
      0,
      folderWith({ 'p.json': JSON.stringify(DISC) }),
      ['solve', 'p.json'],
      library,
    );
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(message);
  });

  test('leaves other commands to the first, with no need of MPI', () => {
    const folder = folderWith({});
    expect(asRank(1, folder, ['init'])).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(fs.readdirSync(folder)).toEqual([]);
    expect(asRank(0, folder, ['init']).stderr).toContain('runs on one of the 2');
    expect(fs.readdirSync(folder)).toContain('problem.yaml');
  });
});

describe.skipIf(!mpirun)('under mpirun', () => {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-mpi-'));
  const program = (ranks: number, task: string): Ran => launch(scratch, [ranks, 'program.mjs', task]);
  const printed = <T>({ status, stdout, stderr }: Ran, expected = 0): T => {
    expect(status, stderr).toBe(expected);
    return JSON.parse(stdout) as T;
  };

  beforeAll(() => {
    buildCommand();
    buildSync({
      entryPoints: [path.join(root, 'test/mpi-program.ts')],
      outfile: path.join(scratch, 'program.mjs'),
      ...{ bundle: true, platform: 'node', format: 'esm', conditions: ['huygens-source'], logLevel: 'error' },
      banner: {
        js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
      },
    });
  });
  afterAll(() => fs.rmSync(scratch, { recursive: true }));

  test('sums have the same bits on every rank, long messages arrive, and a waiting rank sleeps', () => {
    const ranks = printed<{ sums: number[]; cpuSeconds: number }[]>(program(3, 'messages'));
    expect(ranks[0].sums[0]).toBe(6);
    for (const found of ranks) {
      expect(found).toMatchObject({ sums: ranks[0].sums, shared: [[], [1], [2, 2]], arrived: true });
      expect(found.cpuSeconds).toBeLessThan(0.25);
    }
  });

  test('1, 2 and 4 ranks give the same answer in the same number of steps', async () => {
    const firsts = [2, 4].map((ranks) => printed<Result[][]>(program(ranks, 'solves'))[0]);
    for (const [index, problem] of Object.values(DIVISIBLE).entries()) {
      const alone = await solve(problem);
      for (const result of firsts.map((results) => results[index])) {
        expectSameAnswer(result, alone);
        expect(Math.abs(result.iterations! - alone.iterations!)).toBeLessThanOrEqual(1);
        expect([result.method, result.coarseSize, result.warnings]).toEqual([
          alone.method,
          alone.coarseSize,
          alone.warnings,
        ]);
      }
    }
  });

  test('one rank prints and writes, and a missed tolerance is exit 3', () => {
    const folder = folderWith({ 'p.json': JSON.stringify({ ...POISSON, tolerance: 1e-9 }) });
    const ran = launch(folder, [2, command, 'solve', 'p.json', '--json', '--out', 'out']);
    expect(printed(ran, 3)).toEqual(JSON.parse(fs.readFileSync(path.join(folder, 'out/result.json'), 'utf8')));
    expect([times(ran.stderr, 'is not met'), times(ran.stderr, 'Wrote')]).toEqual([1, 1]);
    expect(fs.readdirSync(path.join(folder, 'out'))).toContain('field.png');
  });

  test('a sweep resumes from what one process saved', () => {
    const folder = folderWith({
      'a.json': JSON.stringify(sweepOver([2, 4])),
      'b.json': JSON.stringify(sweepOver([1, 2, 3, 4, 5])),
    });
    const flags = ['--json', '--out', 'out'];
    const before = printed<SweepResult>(
      spawnSync(process.execPath, [command, 'solve', 'a.json', ...flags], { cwd: folder, encoding: 'utf8' }),
    );
    const after = printed<SweepResult>(launch(folder, [2, command, 'solve', 'b.json', ...flags]));
    expect([after.sweep[1].result, after.sweep[3].result]).toEqual(before.sweep.map(({ result }) => result));
    const lines = fs.readFileSync(path.join(folder, 'out/sweep.jsonl'), 'utf8').trim().split('\n').slice(1);
    expect(lines.map((line) => (JSON.parse(line) as { value: number }).value)).toEqual([2, 4, 1, 3, 5]);
  });

  test.each([
    ['all ranks meet', 'bad.json', 'bad.json', 'error: bad.json'],
    ['one rank meets', 'good.json', 'bad.json', 'It happened on rank 1'],
    ['lies between the ranks', 'good.json', 'other.json', 'Ranks 0 and 1 differ'],
  ])('bad input that %s is told once, with exit 2', (_, first, second, message) => {
    const files = { 'good.json': POISSON, 'other.json': DISC, 'bad.json': { ...POISSON, tolerance: -1 } };
    const folder = folderWith(
      Object.fromEntries(Object.entries(files).map(([name, file]) => [name, JSON.stringify(file)])),
    );
    const { status, stdout, stderr } = launch(folder, [1, command, 'solve', first], [1, command, 'solve', second]);
    expect([status, stdout, times(stderr, 'error: '), times(stderr, message)], stderr).toEqual([2, '', 1, 1]);
  });

  test.each([
    ['fault', 1, /Rank 1 failed:[^]*A slip in the middle/],
    ['kill', 137, /signal 9/],
    ['astray', 1, /out of step/],
  ])('the job ends with a message: %s', (task, expected, message) => {
    const { status, stdout, stderr } = program(2, task);
    expect(status, stderr).toBe(expected);
    expect(stdout + stderr).toMatch(message);
  });
});

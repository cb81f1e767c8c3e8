// The command on 1, 2 and 4 ranks, and the parts of the cost model in docs/mpi.md:
// pnpm bench mpi [--unknowns N] [--subdomains N] [--problem helmholtz|poisson] [--ranks 1,2,4]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Result, Transport } from '@huygens/core';
import { launchedRank, onRanks } from '@huygens/standard';
import { flag, hasTwoCores, leastSeconds, target } from './measure.ts';

const unknowns = Number(flag('unknowns') ?? 1e6);
const cells = Math.ceil((Math.sqrt(unknowns) - 1) / 2);
const shape = { type: 'rectangle', min: [0, 0], max: [1, 1] };
const discretization = { type: 'fem', element: 'p2', cells: [cells, cells] };
const partition = { type: 'boxes', count: Number(flag('subdomains') ?? 64) };
const outputs = { points: [[0.3, 0.6]] };

const PROBLEMS: Record<string, object> = {
  /** Eighteen cells to a wavelength. */
  helmholtz: {
    equation: { type: 'helmholtz', k: Math.round(0.35 * cells), source: 'exp(-150 * ((x - 0.5)^2 + (y - 0.5)^2))' },
    domain: { shape, boundary: { type: 'impedance', value: 1 } },
    method: {
      discretization,
      solver: {
        type: 'gmres',
        tolerance: 1e-8,
        preconditioner: { type: 'schwarz', variant: 'oras', partition, coarse: 'plane-waves' },
      },
    },
    outputs,
  },
  poisson: {
    equation: { type: 'laplace', source: 'exp(x) * sin(3 * y)' },
    domain: { shape, boundary: { type: 'dirichlet', value: 0 } },
    method: {
      discretization,
      solver: {
        type: 'gmres',
        tolerance: 1e-8,
        preconditioner: { type: 'schwarz', partition, coarse: 'nicolaides' },
      },
    },
    outputs,
  },
};

/** Loaded before the command, to note what its process has used. */
const METER = `process.on('exit', () => require('node:fs').appendFileSync(process.env.USAGE, JSON.stringify(process.resourceUsage()) + '\\n'));`;

interface Run {
  readonly result: Result;
  readonly seconds: number;
  /** Of the rank that used most. */
  readonly cpuSeconds: number;
  readonly bytes: number;
}

function node(ranks: number, args: string[], env: Record<string, string> = {}): string {
  const asRoot = process.getuid?.() === 0 ? ['--allow-run-as-root'] : [];
  const launcher = ranks > 1 ? ['mpirun', ...asRoot, '--oversubscribe', '--bind-to', 'none', '-n', String(ranks)] : [];
  const [program, ...rest] = [...launcher, process.execPath, ...args];
  const run = spawnSync(program, rest, { env: { ...process.env, ...env }, encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`The run on ${ranks} ranks failed:\n${run.stderr}`);
  return run.stdout;
}

function solveOn(ranks: number, problem: object): Run {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-mpi-'));
  try {
    const [file, meter, usage] = ['problem.json', 'meter.cjs', 'usage'].map((name) => path.join(folder, name));
    fs.writeFileSync(file, JSON.stringify(problem));
    fs.writeFileSync(meter, METER);
    const args = ['--require', meter, 'packages/cli/bin/huygens.js', 'solve', file, '--json', '--threads', '1'];
    const started = performance.now();
    const result = JSON.parse(node(ranks, args, { USAGE: usage })) as Result;
    const seconds = (performance.now() - started) / 1000;
    const used = fs
      .readFileSync(usage, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line) as NodeJS.ResourceUsage);
    const cpuSeconds = Math.max(...used.map(({ userCPUTime, systemCPUTime }) => userCPUTime + systemCPUTime)) / 1e6;
    return { result, seconds, cpuSeconds, bytes: 1024 * Math.max(...used.map(({ maxRSS }) => maxRSS)) };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function compareRanks(name: string): void {
  const runs = new Map<number, Run>();
  for (const ranks of (flag('ranks') ?? '1,2,4').split(',').map(Number)) {
    const { result, seconds, cpuSeconds, bytes } = runs.set(ranks, solveOn(ranks, PROBLEMS[name])).get(ranks)!;
    console.log(
      `  ${name}, ${result.unknowns} unknowns on ${ranks}: ${result.iterations} steps, coarse size ${result.coarseSize}, ` +
        `${seconds.toFixed(1)} s; a rank uses ${cpuSeconds.toFixed(1)} s of CPU and ${Math.round(bytes / 1e6)} MB`,
    );
  }
  const [one, two, four] = [1, 2, 4].map((ranks) => runs.get(ranks));
  if (one && two && hasTwoCores) {
    target('two ranks against one thread', one.seconds / two.seconds, { atLeast: 1.6 });
    // With cost = repeated + divided / ranks, two runs give both parts.
    const divided = (2e6 * (one.seconds - two.seconds)) / one.result.unknowns;
    const repeated = (1e6 * one.seconds) / one.result.unknowns - divided;
    console.log(`  µs an unknown: ${divided.toFixed(1)} divided, ${repeated.toFixed(1)} repeated on each rank`);
  }
  if (one && four) {
    target('the memory of one of four ranks, against one alone', four.bytes / one.bytes, { atMost: 0.4 });
    const divided = ((4 / 3) * (one.bytes - four.bytes)) / one.result.unknowns;
    const repeated = one.bytes / one.result.unknowns - divided;
    console.log(`  bytes an unknown: ${Math.round(divided)} divided, ${Math.round(repeated)} repeated on each rank`);
  }
}

async function measureMessages(transport: Transport): Promise<void> {
  const each = async (repeats: number, work: () => Promise<void>): Promise<number> => {
    const seconds = await leastSeconds(5, async () => {
      for (let repeat = 0; repeat < repeats; repeat++) await work();
    });
    return seconds / repeats;
  };
  const swap = (length: number): (() => Promise<void>) => {
    const message = {
      rank: 1 - transport.rank,
      send: new Float64Array(length).fill(1),
      receive: new Float64Array(length),
    };
    return () => transport.exchange([message]);
  };
  const [latency, long] = [await each(1000, swap(1)), await each(10, swap(1e6))];
  const sum = await each(1000, () => transport.sum(new Float64Array(1)));
  if (transport.rank > 0) return;
  console.log(
    `  messages: ${(1e6 * latency).toFixed(1)} µs, ${(8e-3 / long).toFixed(1)} GB/s each way; a sum takes ${(1e6 * sum).toFixed(1)} µs`,
  );
}

if (launchedRank()) await onRanks((transport) => measureMessages(transport!));
else if (spawnSync('mpirun', ['--version']).status !== 0) console.log('  skipped: there is no mpirun');
else {
  compareRanks(flag('problem') ?? 'helmholtz');
  // This program is bundled elsewhere, and must be told where koffi is.
  console.log(node(2, [process.argv[1]], { NODE_PATH: path.resolve('node_modules') }).trimEnd());
}

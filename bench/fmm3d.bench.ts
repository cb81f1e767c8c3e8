// The stand-alone FMM in 3D, tree and set-up included, beside FMM3D at equal or better achieved error. Both run on one
// thread, and are timed by the processor's clock.
//   --fmm3d PATH   the peer's shared library, built with its SIMD kernels and without OpenMP
//   --most 1e5     leaves out the runs with a million points
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Kernel, quietContext, type Values } from '@huygens/core';
import { fastSum } from '@huygens/fmm';
import { helmholtz3d, laplace3d } from '@huygens/kernels';
import { Workspace } from '@huygens/numerics';
import { planEntrySum } from '../packages/fmm/src/entry-sum.ts';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { flag, runPeer, target } from './measure.ts';

const COUNT = 1e5;
const SAMPLES = 200;
/** The precision that the peer is asked for. */
const EPS = 1e-6;
/** With the error to reach when the peer is absent: about what it achieves. */
const ROWS = [
  { name: 'Laplace', k: 0, usualError: 2e-8 },
  { name: 'Helmholtz (k = 10)', k: 10, usualError: 7e-9 },
];

interface Sum {
  readonly kernel: Kernel;
  /** As the peer's script reads them. */
  readonly data: Float64Array;
  readonly sources: Float64Array[];
  readonly charges: Values;
}

interface Sample {
  readonly re: ArrayLike<number>;
  readonly im?: ArrayLike<number>;
}

interface Usage {
  readonly seconds: number;
  readonly megabytes: number;
}

function chargesOnSphere(k: number, count: number): Sum {
  let state = 20_190_601;
  const random = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  const data = new Float64Array(5 * count);
  const [x, y, z, re, im] = [0, 1, 2, 3, 4].map((row) => data.subarray(row * count, (row + 1) * count));
  for (let i = 0; i < count; i++) {
    const angle = 2 * Math.PI * random();
    z[i] = 2 * random() - 1;
    x[i] = Math.sqrt(1 - z[i] ** 2) * Math.cos(angle);
    y[i] = Math.sqrt(1 - z[i] ** 2) * Math.sin(angle);
    re[i] = random() - 0.5;
    im[i] = random() - 0.5;
  }
  const kernel = k === 0 ? laplace3d() : helmholtz3d(k);
  return { kernel, data, sources: [x, y, z], charges: k === 0 ? { re } : { re, im } };
}

function sampled(row: Float64Array): Float64Array {
  return row.filter((_, i) => i % (row.length / SAMPLES) === 0);
}

async function directSample({ kernel, sources, charges }: Sum): Promise<Sample> {
  const points = {
    sources: { count: sources[0].length, position: sources },
    targets: { count: SAMPLES, position: sources.map(sampled) },
  };
  const request = { kernel, ...points, charges: true, dipoles: false, gradient: false, tolerance: 1e-15 };
  const workspace = Workspace.open({ threads: 1 });
  const [{ value }] = await planEntrySum(request, quietContext(workspace)).apply([{ charge: charges }]);
  workspace.release();
  return value;
}

function errorOf(found: Sample, exact: Sample): number {
  const parts = ({ re, im }: Sample): number[] => [...Array.from(re), ...Array.from(re, (_, i) => im?.[i] ?? 0)];
  const wanted = parts(exact);
  return Math.hypot(...parts(found).map((part, i) => part - wanted[i])) / Math.hypot(...wanted);
}

function runFmm3d(k: number, { data }: Sum): (Sample & { seconds: number }) | undefined {
  const library = flag('fmm3d');
  if (!library) return undefined;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-'));
  try {
    fs.writeFileSync(path.join(folder, 'sum'), data);
    return runPeer('fmm3d.py', path.resolve(library), path.join(folder, 'sum'), EPS, k, COUNT / SAMPLES, 2);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/**
 * In a process that does nothing else: the least time to plan and sum, and the memory that this adds. The workspace stays
 * open, as in a solve. A stand-alone sum finds its memory mapped only if the one before was small, which would blur a
 * comparison between sizes.
 */
function usageOf(k: number, count: number, tolerance: number): Usage {
  const args = [...process.execArgv, process.argv[1], '--alone', JSON.stringify([k, count, tolerance])];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as Usage;
}

async function reportUsage([k, count, tolerance]: number[]): Promise<void> {
  const before = process.memoryUsage.rss();
  const { kernel, sources, charges } = chargesOnSphere(k, count);
  const points = { count, position: sources };
  const request = {
    kernel,
    sources: points,
    targets: points,
    charges: true,
    dipoles: false,
    gradient: false,
    tolerance,
  };
  const workspace = Workspace.open({ threads: 1 });
  let [seconds, megabytes] = [Infinity, 0];
  for (let run = 0; run < (count > COUNT ? 2 : 3); run++) {
    const started = process.cpuUsage();
    await workspace.scoped(async (scope) =>
      (await fastEvaluator().plan(request, quietContext(scope))).apply([{ charge: charges }]),
    );
    const { user, system } = process.cpuUsage(started);
    seconds = Math.min(seconds, (user + system) / 1e6);
    // WebAssembly's memory never shrinks.
    megabytes ||= (process.memoryUsage.rss() - before) / 1e6;
  }
  workspace.release();
  console.log(JSON.stringify({ seconds, megabytes }));
}

async function compare({ name, k, usualError }: (typeof ROWS)[number]): Promise<void> {
  const sum = chargesOnSphere(k, COUNT);
  const exact = await directSample(sum);
  const peer = runFmm3d(k, sum);
  const goal = peer ? errorOf(peer, exact) : usualError;
  // Both codes beat their tolerances, so take the loosest, in half decades, that reaches the peer's error.
  let [tolerance, error] = [10 ** Math.ceil(Math.log10(goal) + 3), Infinity];
  while (error > goal && tolerance > 1e-14) {
    tolerance /= Math.sqrt(10);
    const { re, im } = (await fastSum(sum.kernel, { ...sum, tolerance, threads: 1 })).value;
    error = errorOf({ re: sampled(re), im: im && sampled(im) }, exact);
  }
  const small = usageOf(k, COUNT, tolerance);
  const shown = ({ seconds, megabytes }: Usage): string =>
    `  ${seconds.toFixed(3)} s  Huygens, ${megabytes.toFixed(0)} MB`;
  console.log(`${name} charges on the unit sphere, N = ${COUNT.toExponential(0)}`);
  console.log(`${shown(small)}, error ${error.toExponential(1)} at tolerance ${tolerance.toExponential(0)}`);
  if (peer) {
    console.log(`  ${peer.seconds.toFixed(3)} s  FMM3D, error ${goal.toExponential(1)} at eps ${EPS.toExponential(0)}`);
    target("error over FMM3D's", error / goal, { atMost: 1 });
    target('times as fast as FMM3D', peer.seconds / small.seconds, { atLeast: 1 });
  }
  if (Number(flag('most') ?? Infinity) < 10 * COUNT) return;
  const large = usageOf(k, 10 * COUNT, tolerance);
  console.log(`${shown(large)}, N = ${(10 * COUNT).toExponential(0)}`);
  target('time for ten times the points', large.seconds / small.seconds, { atMost: 12 });
  target('memory for ten times the points', large.megabytes / small.megabytes, { atMost: 12 });
}

const [alone, library] = [flag('alone'), flag('fmm3d')];
if (alone) await reportUsage(JSON.parse(alone) as number[]);
else {
  if (!library) console.log('  peer absent: name the shared library of FMM3D with --fmm3d PATH');
  else if (!fs.existsSync(library)) throw new Error(`There is no library at ${library}.`);
  for (const row of ROWS) await compare(row);
}

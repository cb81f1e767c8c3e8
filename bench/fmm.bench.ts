// The stand-alone FMM, tree included, beside fmm2d at equal or better achieved error.
//   --fmm2d PATH   the peer's shared library, built without OpenMP
//   --most 1e5     leaves out the runs with a million points
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Kernel, quietContext, RUN, type Values, zeroValues } from '@huygens/core';
import { fastSum, type SumResult } from '@huygens/fmm';
import { helmholtz2d, laplace2d } from '@huygens/kernels';
import { widthOf, Workspace } from '@huygens/numerics';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { flag, hasTwoCores, leastSeconds, runPeer, target } from './measure.ts';

const SAMPLES = 200;
const K = 40 * Math.PI;

interface Row {
  readonly name: string;
  readonly job: 'charges' | 'dipoles' | 'helmholtz';
  readonly onCurve: boolean;
  /** The precision that the peer is asked for. */
  readonly eps: number;
  /** The error to reach when the peer is absent: about what it achieves. */
  readonly usualError: number;
}

const ROWS: readonly Row[] = [
  { name: 'Laplace charges in a square', job: 'charges', onCurve: false, eps: 1e-6, usualError: 1e-10 },
  { name: 'Laplace dipoles on a curve', job: 'dipoles', onCurve: true, eps: 1e-12, usualError: 1e-13 },
  {
    name: 'Helmholtz (k = 40π) charges and dipoles in a square',
    job: 'helmholtz',
    onCurve: false,
    eps: 1e-6,
    usualError: 7e-9,
  },
  {
    name: 'Helmholtz (k = 40π) charges and dipoles on a curve',
    job: 'helmholtz',
    onCurve: true,
    eps: 1e-6,
    usualError: 4e-7,
  },
];

interface Sum {
  readonly kernel: Kernel;
  /** As the peer's script reads them. */
  readonly data: Float64Array;
  readonly sources: Float64Array[];
  readonly directions?: Float64Array[];
  readonly charges?: Values;
  readonly dipoles?: Values;
}

function makeSum({ job, onCurve }: Row, count: number): Sum {
  let state = 20_170_601;
  const random = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  const data = new Float64Array(8 * count);
  const [x, y, nx, ny, ...strengths] = Array.from({ length: 8 }, (_, row) =>
    data.subarray(row * count, (row + 1) * count),
  );
  for (let i = 0; i < count; i++) {
    const t = (2 * Math.PI * i) / count;
    const r = (1 + 0.3 * Math.cos(5 * t)) / 2.6;
    const angle = onCurve ? t + Math.atan2((1.5 * Math.sin(5 * t)) / 2.6, r) : 2 * Math.PI * random();
    x[i] = onCurve ? r * Math.cos(t) : random();
    y[i] = onCurve ? r * Math.sin(t) : random();
    nx[i] = Math.cos(angle);
    ny[i] = Math.sin(angle);
    for (const row of strengths) row[i] = random() - 0.5;
  }
  const [sources, directions] = [
    [x, y],
    [nx, ny],
  ];
  if (job === 'charges') return { kernel: laplace2d(), data, sources, charges: { re: strengths[0] } };
  if (job === 'dipoles') return { kernel: laplace2d(), data, sources, directions, dipoles: { re: strengths[2] } };
  const [charges, dipoles] = [0, 2].map((row) => ({ re: strengths[row], im: strengths[row + 1] }));
  return { kernel: helmholtz2d(K), data, sources, directions, charges, dipoles };
}

/** The direct sum at every `stride`-th point, with compensated addition. */
function directSample({ kernel, sources, directions, charges, dipoles }: Sum, stride: number): Values {
  const workspace = Workspace.open();
  const count = sources[0].length;
  const width = widthOf(kernel.complex);
  const adopt = (axes?: Float64Array[]): Float64Array[] | undefined => axes?.map((axis) => workspace.copy(axis));
  const [charge, dipole] = [charges, dipoles].map(
    (values) => values && { re: workspace.copy(values.re), im: workspace.adopt(values.im) },
  );
  const points = { count, position: adopt(sources)! };
  const interactions = {
    targets: { ...points, value: { re: workspace.float64(count).fill(1) } },
    sources: { ...points, normal: adopt(directions), charge, dipole },
    runs: new Int32Array(RUN),
    out: workspace.float64(width * count),
    complex: kernel.complex,
  };
  const sample = zeroValues(SAMPLES, true);
  for (let i = 0; i < SAMPLES; i++) {
    interactions.runs.set([i * stride, 0, count]);
    kernel.fill(interactions, workspace);
    for (let part = 0; part < width; part++) {
      let [sum, lost] = [0, 0];
      for (let at = part; at < width * count; at += width) {
        const term = interactions.out[at] - lost;
        lost = sum + term - sum - term;
        sum += term;
      }
      (part === 0 ? sample.re : sample.im!)[i] = sum;
    }
  }
  workspace.release();
  return sample;
}

/** In the 2-norm. */
function relativeError(
  found: { re: ArrayLike<number>; im?: ArrayLike<number> },
  stride: number,
  exact: Values,
): number {
  const errors = exact.re.map((re, i) =>
    Math.hypot(found.re[i * stride] - re, (found.im?.[i * stride] ?? 0) - exact.im![i]),
  );
  return Math.hypot(...errors) / Math.hypot(...exact.re, ...exact.im!);
}

function runFmm2d(
  row: Row,
  sum: Sum,
  stride: number,
  repeats: number,
): { seconds: number; re: number[]; im: number[] } | undefined {
  const library = flag('fmm2d');
  if (!library) return undefined;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-'));
  try {
    fs.writeFileSync(path.join(folder, 'sum'), sum.data);
    return runPeer('fmm2d.py', path.resolve(library), path.join(folder, 'sum'), row.job, row.eps, K, stride, repeats);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** The megabytes of a process that does nothing but this sum: at its peak, and before it began. */
function memoryOf(row: Row, count: number, tolerance: number): { peak: number; before: number } {
  const args = [...process.execArgv, process.argv[1], '--alone', JSON.stringify([ROWS.indexOf(row), count, tolerance])];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as { peak: number; before: number };
}

async function reportMemory([row, count, tolerance]: number[]): Promise<void> {
  const before = process.memoryUsage.rss() / 1e6;
  const sum = makeSum(ROWS[row], count);
  await fastSum(sum.kernel, { ...sum, tolerance, threads: 1 });
  // The usage counters of Linux start from those of the parent; this figure does not.
  const status = fs.existsSync('/proc/self/status') ? fs.readFileSync('/proc/self/status', 'utf8') : '';
  const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  console.log(JSON.stringify({ peak: (1024 * kibibytes) / 1e6, before }));
}

/**
 * Planning and one sum in a workspace that stays open, as in a solve. A stand-alone sum finds its memory mapped and its
 * threads started only if the one before was small, which would blur a comparison between sizes.
 */
async function secondsInWorkspace(sum: Sum, tolerance: number, threads: number, repeats: number): Promise<number> {
  const { kernel, charges: charge, dipoles: dipole } = sum;
  const points = { count: sum.sources[0].length, position: sum.sources, normal: sum.directions };
  const layers = { charges: charge !== undefined, dipoles: dipole !== undefined };
  const request = { kernel, sources: points, targets: points, ...layers, gradient: false, tolerance };
  const workspace = Workspace.open({ threads });
  const seconds = await leastSeconds(repeats, () =>
    workspace.scoped(async (scope) =>
      (await fastEvaluator().plan(request, quietContext(scope))).apply([{ charge, dipole }]),
    ),
  );
  workspace.release();
  return seconds;
}

async function measure(row: Row, count: number): Promise<{ seconds: number; megabytes: number }> {
  const sum = makeSum(row, count);
  const stride = count / SAMPLES;
  const exact = directSample(sum, stride);
  const peer = runFmm2d(row, sum, stride, count < 1e6 ? 3 : 1);
  const goal = peer ? relativeError(peer, 1, exact) : row.usualError;
  const run = (tolerance: number): Promise<SumResult> => fastSum(sum.kernel, { ...sum, tolerance, threads: 1 });
  // Both codes beat their tolerances, so take the loosest, in half decades, that reaches the peer's error.
  let tolerance = 10 ** Math.ceil(Math.log10(goal) + 3);
  let error = relativeError((await run(tolerance)).value, stride, exact);
  while (error > goal && tolerance > 1e-15) {
    tolerance = Math.max(1e-15, tolerance / (error > 30 * goal ? 10 : Math.sqrt(10)));
    error = relativeError((await run(tolerance)).value, stride, exact);
  }
  const repeats = count < 1e6 ? 7 : 3;
  const seconds = await leastSeconds(repeats, () => run(tolerance));
  const { peak, before } = memoryOf(row, count, tolerance);
  console.log(`${row.name}, N = ${count.toExponential(0)}`);
  console.log(
    `  ${seconds.toFixed(3)} s  Huygens, error ${error.toExponential(1)} at tolerance ${tolerance.toExponential(0)}, ${peak.toFixed(0)} MB`,
  );
  if (peer) {
    console.log(
      `  ${peer.seconds.toFixed(3)} s  fmm2d, error ${goal.toExponential(1)} at eps ${row.eps.toExponential(0)}`,
    );
    target("error over fmm2d's", error / goal, { atMost: 1 });
    target('times as fast as fmm2d', peer.seconds / seconds, { atLeast: row.job === 'helmholtz' ? 2 : 3 });
  }
  const one = await secondsInWorkspace(sum, tolerance, 1, repeats);
  console.log(`  ${one.toFixed(3)} s  Huygens in an open workspace, for the ratios of threads and of sizes`);
  if (hasTwoCores)
    target('two threads over one', one / (await secondsInWorkspace(sum, tolerance, 2, 2 * repeats)), { atLeast: 1.6 });
  if (count === 1e6) target('megabytes', peak, { atMost: 1000 });
  return { seconds: one, megabytes: peak - before };
}

async function compare(): Promise<void> {
  const library = flag('fmm2d');
  if (!library) console.log('  peer absent: name the shared library of fmm2d with --fmm2d PATH');
  else if (!fs.existsSync(library)) throw new Error(`There is no library at ${library}.`);
  for (const row of ROWS) {
    const small = await measure(row, 1e5);
    if (Number(flag('most') ?? 1e6) < 1e6) continue;
    const large = await measure(row, 1e6);
    target('time for ten times the points', large.seconds / small.seconds, { atMost: 12 });
    target('memory for ten times the points', large.megabytes / small.megabytes, { atMost: 12 });
  }
}

const alone = flag('alone');
await (alone ? reportMemory(JSON.parse(alone) as number[]) : compare());

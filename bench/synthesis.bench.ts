// Expansions synthesised from a formula, against the tuned ones at equal achieved error, and on kernels that have none.
import type { Kernel } from '@huygens/core';
import { fastSum, planSum } from '@huygens/fmm';
import { formulaKernel, type KernelFormula } from '@huygens/fmm/synthesis';
import { laplace2d } from '@huygens/kernels';
import { target } from './measure.ts';

const CHECKED = 200;
const REPEATS = 5;

type Green = (x: number, y: number, z: number) => number;

interface Figures {
  /** With the tree and the trials, and then without. */
  readonly whole: number;
  readonly again: number;
  readonly error: number;
}

/** Of the processor, since one thread is timed and the machine may be shared. */
async function leastSeconds(repeats: number, work: () => Promise<unknown>): Promise<number> {
  let least = Infinity;
  for (let run = 0; run < repeats; run++) {
    const started = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(started);
    least = Math.min(least, (user + system) / 1e6);
  }
  return least;
}

async function measure(
  kernel: Kernel,
  green: Green,
  count: number,
  tolerance: number,
  repeats = REPEATS,
): Promise<Figures> {
  let seed = 1;
  const random = (): Float64Array =>
    Float64Array.from({ length: count }, () => (seed = (seed * 48271) % 2147483647) / 2147483647);
  const sources = Array.from({ length: kernel.dimension }, random);
  const charges = random().map((x) => x - 0.5);
  const options = { sources, charges, tolerance, threads: 1 };
  const whole = await leastSeconds(repeats, () => fastSum(kernel, options));
  const plan = await planSum(kernel, options);
  const { value } = await plan.apply({ charges });
  const again = await leastSeconds(repeats - 1, () => plan.apply({ charges }));
  plan.release();
  const [x, y, z = new Float64Array(count)] = sources;
  let [error, size] = [0, 0];
  for (let i = 0; i < CHECKED; i++) {
    let exact = 0;
    for (let j = 0; j < count; j++) if (j !== i) exact += charges[j] * green(x[i] - x[j], y[i] - y[j], z[i] - z[j]);
    [error, size] = [Math.max(error, Math.abs(value.re[i] - exact)), Math.max(size, Math.abs(exact))];
  }
  return { whole, again, error: error / size };
}

function show(name: string, { whole, again, error }: Figures): void {
  const times = `${(1000 * whole).toFixed(0)} ms, ${(1000 * again).toFixed(0)} ms with a plan`;
  console.log(`  ${name.padEnd(36)} ${times}, error ${error.toExponential(1)}`);
}

console.log('Laplace in 2D, 100,000 points in a square, one thread');
const logarithm: Green = (x, y) => -Math.log(x * x + y * y) / (4 * Math.PI);
const synthesised = formulaKernel({ dimension: 2, formula: '-log(r) / (2 pi)', pde: 'u_xx + u_yy' });
const ours = await measure(synthesised, logarithm, 1e5, 1e-6);
show('synthesised, 1e-6', ours);
// The tuned sum is given the loosest tolerance at which it is as accurate.
let tuned: Figures;
for (let tolerance = 1e-4; ; tolerance /= Math.sqrt(10)) {
  if ((await measure(laplace2d(), logarithm, 1e5, tolerance, 1)).error > ours.error) continue;
  show(`tuned, ${tolerance.toExponential(0)}`, (tuned = await measure(laplace2d(), logarithm, 1e5, tolerance)));
  break;
}
target('synthesised over tuned', ours.whole / tuned.whole, { atMost: 4 });
target('the same with a plan', ours.again / tuned.again, { atMost: 4 });

const UNSHIPPED: readonly [KernelFormula, Green][] = [
  [{ dimension: 2, formula: 'log(x^2 / 2 + y^2)', pde: '2 u_xx + u_yy' }, (x, y) => Math.log((x * x) / 2 + y * y)],
  [{ dimension: 2, formula: 'sqrt(r^2 + 0.01)' }, (x, y) => Math.sqrt(x * x + y * y + 0.01)],
];
for (const [given, green] of UNSHIPPED) {
  console.log(`${given.formula} in 2D, at 1e-6`);
  const kernel = formulaKernel(given);
  const [small, large] = [await measure(kernel, green, 25e3, 1e-6, 3), await measure(kernel, green, 4e5, 1e-6, 2)];
  show('25,000 points', small);
  show('400,000 points', large);
  target('error', Math.max(small.error, large.error), { atMost: 1e-6 });
  target('exponent of the time', Math.log(large.again / small.again) / Math.log(16), { atMost: 1.15 });
}

console.log('1/r in 3D, at 1e-6');
const coulomb = formulaKernel({ dimension: 3, formula: '1 / r', pde: 'laplacian(u)' });
show('30,000 points', await measure(coulomb, (x, y, z) => 1 / Math.sqrt(x * x + y * y + z * z), 3e4, 1e-6, 2));

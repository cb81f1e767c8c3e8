// The arrays of Zinser's thesis (section 4.4.3), which took 19 and 22 minutes there. It gives their counts, sizes and
// nodes, but not their places or material: here a lattice is shaken at random, ε = 5 and k = 1.
import type { ProblemInput } from '@huygens/core';
import { solve } from '@huygens/standard';
import { flag, target } from './measure.ts';

/** `--side N` runs N × N × 3 particles. */
const side = flag('side');

interface Arrangement {
  readonly name: string;
  readonly side: number;
  readonly spacing: number;
  /** How far a particle may move from its place in the lattice, along each axis. */
  readonly shake: number;
  readonly order: number;
  shape(center: number[]): unknown;
}

const ARRANGEMENTS: Arrangement[] = [
  {
    ...{ name: 'cubes', side: 15, spacing: 1, shake: 0.2, order: 3 },
    shape: (center) => ({ type: 'box', min: center.map((x) => x - 0.25), max: center.map((x) => x + 0.25) }),
  },
  {
    ...{ name: 'spheres', side: 12, spacing: 4, shake: 0.8, order: 4 },
    shape: (center) => ({ type: 'sphere', center, radius: 1 }),
  },
];

function problemOf({ spacing, shake, order, shape }: Arrangement, across: number): ProblemInput {
  let seed = 1;
  const random = (): number => (seed = (48271 * seed) % 2147483647) / 2147483647;
  const bodies = Array.from({ length: 3 * across ** 2 }, (_, i) => {
    const place = [i % across, Math.floor(i / across) % across, Math.floor(i / across ** 2)];
    return { shape: shape(place.map((at) => spacing * at + shake * (2 * random() - 1))), material: { epsilon: 5 } };
  });
  return {
    equation: { type: 'maxwell', k: 1 },
    bodies,
    incident: { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] },
    tolerance: 1e-2,
    method: { discretization: { type: 'volume', order }, evaluator: 'fmm' },
    outputs: { farField: { count: 200 } },
  } as ProblemInput;
}

for (const arrangement of ARRANGEMENTS.filter(({ name }) => (flag('only') ?? name) === name)) {
  const problem = problemOf(arrangement, Number(side ?? arrangement.side));
  const stages = new Map<string, number>();
  let [stage, since] = ['reading', performance.now()];
  const onProgress = (progress: { stage: string }): void => {
    const now = performance.now();
    stages.set(stage, (stages.get(stage) ?? 0) + (now - since) / 1000);
    [stage, since] = [progress.stage, now];
  };
  const { unknowns, iterations, errorEstimate, seconds } = await solve(problem, { threads: 2, onProgress });
  console.log(
    `${problem.bodies!.length} ${arrangement.name} at order ${arrangement.order}: ${unknowns} unknowns, ${iterations} steps, ` +
      `error ${errorEstimate!.toExponential(1)} in the far field`,
  );
  for (const [name, spent] of stages) if (spent > 0.02 * seconds.total) console.log(`  ${spent.toFixed(1)} s ${name}`);
  if (!side)
    target('seconds on two threads, with the solve at two orders more that checks it', seconds.total, { atMost: 60 });
}

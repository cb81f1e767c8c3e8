// One time step of random Janus discs at tolerance 1e-5, beside the times of Fu et al. on eight cores.
import type { Folder } from '@huygens/core';
import type { Simulation } from '@huygens/particles';
import { runCommand } from '@huygens/standard';
import { flag, target } from './measure.ts';

const TOLERANCE = 1e-5;
const MOST_FOR_QBX = 250;
const CASES = [
  { count: 25, side: 20, steps: 30 },
  { count: 250, side: 100, steps: 3, paper: 97 },
  { count: 2000, side: 400, steps: 2, paper: 553 },
];

const forcesOf = ({ particles }: Simulation): number[] => particles.flatMap(({ force, torque }) => [...force, torque]);

/** With `checkpoint: 0` a run writes before each step that it tries, which times the steps apart from the start. */
async function run(keys: object): Promise<{ result: Simulation; steps: number[] }> {
  const marks: number[] = [];
  const folder: Folder = { read: async () => undefined, write: async () => void marks.push(performance.now() / 1000) };
  const { result } = await runCommand('simulate', { ...keys, checkpoint: 0 }, { folder });
  return { result: result as unknown as Simulation, steps: marks.slice(1).map((mark, at) => mark - marks[at]) };
}

for (const { count, side, steps, paper } of CASES.filter(({ count }) => count <= Number(flag('most') ?? Infinity))) {
  const particles = [{ random: { count, min: [0, 0], max: [side, side] } }];
  for (const quadrature of count <= MOST_FOR_QBX ? ['kress', 'qbx'] : ['kress']) {
    const keys = { screening: 4, particles, tolerance: TOLERANCE, method: { quadrature } };
    const { result, steps: seconds } = await run({
      ...keys,
      time: { end: 100 },
      maxSteps: quadrature === 'qbx' ? 1 : steps,
    });
    const reached = result.particles.map(({ at, angle }) => ({ at, angle }));
    const exact = forcesOf(
      (await run({ screening: 4, particles: reached, tolerance: TOLERANCE / 300, motion: 'drag' })).result,
    );
    const error =
      Math.max(...forcesOf(result).map((force, at) => Math.abs(force - exact[at]))) / Math.max(...exact.map(Math.abs));
    const median = seconds.sort((a, b) => a - b)[seconds.length >> 1];
    const solves = [result.field, result.flow!].map(
      ({ unknowns, iterations, method }) => `${unknowns} unknowns, ${method.evaluator.type}, ${iterations} iterations`,
    );
    console.log(
      `${count} discs, ${quadrature}: ${median.toPrecision(3)} s a step (field: ${solves[0]}; flow: ${solves[1]})`,
    );
    target('error of the forces', error, { atMost: TOLERANCE });
    if (paper !== undefined || quadrature === 'kress')
      target('seconds a step', median, { atMost: paper ? Number((paper / 30).toPrecision(3)) : 0.1 });
  }
}

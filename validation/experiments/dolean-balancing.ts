import { isRefusal, preconditioners, readChoice } from '@huygens/core';
import { spectrumOf, withSystem } from '../../packages/dd/test/schwarz-harness.ts';
import { dirichlet } from '../../packages/fem/test/problems.ts';
import type { Experiment, Row } from '../experiment.ts';

function layers(_x: number, y: number): number {
  if (y > 0.2 && y < 0.4) return 1e6;
  return y > 0.6 && y < 0.8 ? 1e5 : 1;
}

function spectrum(side: number, layered: boolean, coarse: string): Promise<{ values: Float64Array; size: number }> {
  const cells = 4 * side;
  // The coefficient is that at the centroid of each triangle.
  const atCentroid = (x: number, y: number): number =>
    layers(x, (Math.floor(y * cells) + ((y * cells) % 1 > (x * cells) % 1 ? 2 / 3 : 1 / 3)) / cells);
  const form = { diffusion: layered ? atCentroid : 1 };
  return withSystem({ cells: [cells, cells], form, conditions: { all: dirichlet() } }, async (bench) => {
    const { registry, system, operator, context } = bench;
    const written = { type: 'bdd', partition: { type: 'boxes', count: [4, 4] }, weights: 'multiplicity', coarse };
    const approach = (await readChoice(registry, preconditioners, written)).create(registry).assess(system);
    if (isRefusal(approach)) throw new Error(approach.refused);
    const made = await approach.prepare(operator, system.tolerance, context);
    return { values: await spectrumOf({ ...bench, operator: made.recast!.operator }, made), size: made.coarseSize! };
  });
}

export const balancingSpectra: Experiment = {
  title: 'Spectra of balancing domain decomposition',
  source: 'Dolean, Jolivet and Nataf (2015), sections 6.4 and 7.8',
  setUp:
    'Extreme eigenvalues of `bdd` on the interface of 4 x 4 parts of the unit square: P1, u = 0 on the boundary, equal ' +
    'weights. The layers have the coefficients 1e6 and 1e5. The book has only curves, so the reference values are ' +
    'those of an independent computation.',
  async run(quick) {
    const rows: Row[] = [];
    const margin = { relative: 1e-4 };
    for (const [side, published] of [
      [4, 2.4525],
      [8, 3.3019],
      [16, 4.3202],
    ].slice(0, quick ? 1 : 3)) {
      const { values } = await spectrum(side, false, 'floating');
      rows.push({ name: `H/h = ${side}, smallest`, published: 1, ours: values[0], margin });
      rows.push({ name: `H/h = ${side}, largest`, published, ours: values.at(-1)!, margin });
    }
    if (quick) return rows;
    const [plain, geneo] = [await spectrum(8, true, 'floating'), await spectrum(8, true, 'geneo')];
    return [
      ...rows,
      { name: 'layers, largest', published: 8.1e5, ours: plain.values.at(-1)!, margin: { relative: 0.01 } },
      { name: 'layers with GenEO, largest', published: 1.8206, ours: geneo.values.at(-1)!, margin },
      { name: 'layers with GenEO, coarse size', published: 18, ours: geneo.size, margin: { absolute: 0 } },
    ];
  },
};

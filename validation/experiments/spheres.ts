// Integral equations on surfaces, against the sphere's series and the cube's capacitance.
import type { ProblemInput } from '@huygens/core';
import { solve } from '@huygens/standard';
import type { Experiment, Row } from '../experiment.ts';
import { relativeError, type SphereKind, sphereSeries } from '../sphere-series.ts';

const K = 2;
const POINTS = [
  [2, 0.5, 1],
  [0, -1.6, 0.3],
  [-1, 1, -3],
  [0.2, 0.1, 2],
];
const KINDS: readonly (readonly [string, SphereKind])[] = [
  ['soft', 'sound-soft'],
  ['hard', 'sound-hard'],
  ['penetrable', { k: 3, rho: 0.5 }],
];
/** Each order, with the two numbers of panels along a side of a patch that are compared. */
const LEVELS = [
  [2, 2, 4],
  [4, 2, 3],
  [6, 2, 3],
];
const CAPACITANCE = 0.66067815;

async function errorOf(kind: SphereKind, order: number, panels: number): Promise<number> {
  const shape = { type: 'sphere', center: [0, 0, 0], radius: 1 };
  const problem = {
    equation: { type: 'helmholtz', k: K },
    bodies: [typeof kind === 'string' ? { shape, boundary: kind } : { shape, material: kind }],
    incident: { type: 'plane-wave', direction: [0, 0, 1] },
    method: { quadrature: { type: 'lcn', order, panels } },
    tolerance: 10 ** -(order + 2),
    outputs: { points: POINTS },
  };
  return relativeError(await solve(problem as ProblemInput), 'scattered', POINTS.map(sphereSeries(K, kind)));
}

const series: Experiment = {
  title: 'Scattering by a sphere',
  source: "The sphere's series, with the method of Canino, Ottusch, Stalzer, Visher and Wandzura (1998)",
  setUp: `A plane wave with k = ${K} falls on the unit sphere, which is soft, hard, or penetrable with k = 3 and ρ = 0.5. Each of its six patches is cut into equal panels of \`order\` × \`order\` nodes. The error is that of the scattered field at four points. In place of a published figure stands the order of interpolation, which the observed order must reach to within a half.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const [name, kind] of quick ? KINDS.slice(0, 1) : KINDS) {
      for (const [order, few, many] of quick ? LEVELS.slice(0, 1) : LEVELS) {
        const [coarse, fine] = [await errorOf(kind, order, few), await errorOf(kind, order, many)];
        rows.push({
          name: `${name}, order ${order}: observed order, from ${coarse.toExponential(1)} with ${few} panels a side to ${fine.toExponential(1)} with ${many}`,
          published: order,
          ours: Math.log(coarse / fine) / Math.log(many / few),
          margin: { slack: 0.5 },
        });
      }
    }
    return rows;
  },
};

const cube: Experiment = {
  title: 'The capacitance of a cube, on graded surfaces',
  source: 'Helsing and Perfekt (2013)',
  setUp:
    'The unit cube is held at 1, and its capacitance is its charge over 4π. The method is left to the automatic choice, with the tolerance of the row.',
  async run(quick) {
    const tolerance = quick ? 1e-2 : 1e-5;
    const result = await solve({
      equation: 'laplace',
      bodies: [{ shape: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] }, boundary: { type: 'dirichlet', value: 1 } }],
      tolerance,
      outputs: { loads: true },
    });
    const [{ flux }] = result.bodies as unknown as { flux: number }[];
    return [
      {
        name: `capacitance, to ${tolerance}`,
        published: CAPACITANCE,
        ours: -flux / (4 * Math.PI),
        margin: { relative: tolerance },
      },
    ];
  },
};

export const sphereExperiments: readonly Experiment[] = [series, cube];

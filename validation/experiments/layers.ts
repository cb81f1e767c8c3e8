// Electrostatics in layered media (Zinser, chapter 2).
import type { ProblemInput, Result } from '@huygens/core';
import { solve } from '@huygens/standard';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = "Zinser's thesis, chapter 2";
const MEMBRANE = {
  type: 'yukawa',
  layers: [
    { below: 0, epsilon: 80, lambda: 0.5 },
    { below: 12, epsilon: 2, lambda: 0 },
    { epsilon: 80, lambda: 2.5 },
  ],
};

const charge = (...at: number[]): object => ({ type: 'point-source', at, amplitude: 4 * Math.PI });
const run = (problem: object): Promise<Result> => solve(problem as ProblemInput);
const column = (result: Result, table: string, key = 'value'): number[] =>
  (result[table] as Record<string, number>[]).map((row) => row[key]);

const green: Experiment = {
  title: "The Green's function of a membrane",
  source: `${SOURCE}, with values from a direct integration`,
  setUp:
    'A membrane with ε = 2 fills 0 < z < 12, between baths with ε = 80, and with λ = 0.5 below and 2.5 above. The figure is what the layers add to the free field of a unit source at the height z′, at the distance ρ from its axis and the height z.',
  async run() {
    const rows: Row[] = [];
    for (const [rho, z, height, published] of [
      [2, 6, 6, -4.495095508e-3],
      [0, 1.5, 1.5, -1.30430823e-2],
      [3, 2, 9, -4.092490539e-3],
    ]) {
      const incident = { type: 'point-source', at: [0, 0, height] };
      const result = await run({ equation: MEMBRANE, incident, outputs: { points: [[rho, 0, z]], selfEnergy: true } });
      const distance = Math.hypot(rho, z - height);
      const ours =
        distance > 0
          ? column(result, 'points')[0] - 1 / (8 * Math.PI * distance)
          : column(result, 'selfEnergy', 'reaction')[0];
      rows.push({ name: `ρ = ${rho}, z = ${z}, z′ = ${height}`, published, ours, margin: { relative: 1e-9 } });
    }
    return rows;
  },
};

const spheres: Experiment = {
  title: 'A charge and a dielectric sphere',
  source: `${SOURCE}, with the sphere's series and Born's formula`,
  setUp:
    'The unit sphere has ε = 2 in a vacuum, and the potential of a unit charge is taken on it at (1, 0, 0), to the tolerance 1e-6. The Born ion is a unit charge at the centre of a sphere of radius 2 with ε = 1, in water with ε = 80 and λ = 0.5.',
  async run(quick) {
    const water = { type: 'yukawa', epsilon: 80, lambda: 0.5 };
    const ion = { shape: { type: 'sphere', radius: 2 }, material: { epsilon: 1, lambda: 0 } };
    const tolerance = quick ? 1e-3 : 1e-6;
    const born = await run({
      equation: water,
      bodies: [ion],
      incident: charge(0, 0, 0),
      tolerance,
      outputs: { selfEnergy: true },
    });
    const margin = { relative: tolerance };
    const rows: Row[] = [
      { name: 'Born ion: self-energy', published: (1 / 160 - 1) / 4, ours: column(born, 'selfEnergy')[0], margin },
    ];
    const places = [
      [0.1, 1.6062842224],
      [2, 0.4848818217],
    ];
    for (const [y, published] of quick ? [] : places) {
      const bodies = [{ shape: 'sphere', material: { epsilon: 2 } }];
      const outputs = { points: [[1, 0, 0]] };
      const result = await run({ equation: 'laplace', bodies, incident: charge(0.5, y, 0.2), tolerance, outputs });
      rows.push({
        name: `potential of a charge at (0.5, ${y}, 0.2)`,
        published,
        ours: column(result, 'points')[0],
        margin,
      });
    }
    return rows;
  },
};

const janus: Experiment = {
  title: 'A Janus particle',
  source: SOURCE,
  setUp:
    "The unit sphere has ε = 2.1 above its equator and 2 below, and a charge lies at (1, 1, 1). The thesis does not give its residual; ours is 1e-8. Each patch is cut into equal panels of order 3. The thesis's first kind grows from 49 steps to 217 as its mesh is halved four times. Ours is scaled otherwise, and is only reported.",
  async run(quick) {
    const steps = async (formulation: string, panels: number): Promise<number> => {
      const result = await run({
        equation: 'laplace',
        bodies: [{ shape: 'sphere', material: { layers: [{ below: 0, epsilon: 2 }, { epsilon: 2.1 }] } }],
        incident: charge(1, 1, 1),
        method: {
          formulation,
          quadrature: { type: 'lcn', order: 3, panels },
          solver: { type: 'gmres', tolerance: 1e-8 },
        },
      });
      return result.iterations!;
    };
    const rows: Row[] = [];
    for (const panels of quick ? [2] : [2, 3, 4]) {
      const ours = await steps('second-kind', panels);
      rows.push({ name: `second kind, ${panels} panels a side: steps`, published: 9, ours, margin: { absolute: 2 } });
    }
    for (const panels of quick ? [] : [2, 4])
      rows.push({
        name: `first kind, ${panels} panels a side: steps`,
        published: 49,
        ours: await steps('first-kind', panels),
      });
    return rows;
  },
};

const channel: Experiment = {
  title: 'An ion channel',
  source: `${SOURCE}, with values from axisymmetric finite elements`,
  setUp:
    'A cylinder of radius 4 with ε = 1 pierces the membrane above. Unit charges lie on its axis, and each is solved for alone on one operator. The reference is good to about 2e-5.',
  async run(quick) {
    const energies = [
      [1.5, -0.17063],
      [3, -0.09993],
      [6, -0.07978],
      [9, -0.10027],
      [10.5, -0.17182],
    ].filter(([z]) => !quick || z === 6);
    const shape = { type: 'cylinder', from: [0, 0, 0], to: [0, 0, 12], radius: 4 };
    const bodies = [{ shape, material: { epsilon: 1, lambda: 0 } }];
    const problem = { equation: MEMBRANE, bodies, tolerance: quick ? 1e-2 : 5e-4 };
    const all = await run({
      ...problem,
      incident: energies.map(([z]) => charge(0, 0, z)),
      outputs: { selfEnergy: true },
    });
    const margin = { absolute: 1e-4 };
    const found = column(all, 'selfEnergy');
    const rows = energies.map(([z, published], i): Row => ({
      name: `self-energy at z = ${z}`,
      published,
      ours: found[i],
      margin,
    }));
    for (const formulation of quick ? [] : ['first-kind', 'second-kind']) {
      const result = await run({
        ...problem,
        incident: charge(0, 0, 6),
        method: { formulation },
        outputs: { points: [[2, 0, 6]] },
      });
      const name = `${formulation}: potential at (2, 0, 6) of the charge at z = 6`;
      rows.push({ name, published: 0.33892, ours: column(result, 'points')[0], margin });
    }
    return rows;
  },
};

export const layerExperiments: readonly Experiment[] = [green, spheres, janus, channel];

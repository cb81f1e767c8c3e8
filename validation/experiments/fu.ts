import type { Simulation } from '@huygens/particles';
import { readProblemFile, runCommand } from '@huygens/standard';
import { bending, stretching, tilt } from '../../examples/particles/moduli.ts';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = 'Fu, Ryham, Klöckner, Wala, Jiang and Young';
const DEGREE = Math.PI / 180;
const THREE_DISCS = [
  { at: [0, 0], angle: 18 * DEGREE },
  { at: [2.5, 3.3], angle: 240 * DEGREE },
  { at: [2.5, -1.5], angle: -60 * DEGREE },
];
/** By Bessel series: force, torque, velocity and angular velocity of each. */
const THREE_REFERENCE = [
  [-1.82011055, 2.70475696, 1.81421542, -0.02771437, 0.15963646, 0.13033679],
  [-0.54829094, -0.8860938, 0.05902735, -0.05719474, -0.10473023, -0.00910514],
  [2.36840149, -1.81866315, -0.47331269, 0.11076763, -0.06117571, -0.06227065],
];
/** The paper's forces and torques by differences of its energy. */
const THREE_PUBLISHED = [
  [-0.94496, 1.37954, 0.90685],
  [-0.28603, -0.46196, 0.02815],
  [1.17189, -0.90103, -0.23972],
];
const METHODS = { kress: {}, 'qbx and fmm': { quadrature: 'qbx', evaluator: 'fmm' } };

async function simulate(source: object): Promise<Simulation & { energies: number[] }> {
  const { result, files } = await runCommand('simulate', source);
  if (!result.converged) throw new Error(result.warnings.join(' '));
  const rows = [...files.get('energies.csv')!].slice(1) as string[];
  // The sum of the parts is as it was solved for; the column `energy` cannot rise.
  const energies = rows.map((row) =>
    row
      .split(',')
      .slice(3, 7)
      .reduce((sum, part) => sum + Number(part), 0),
  );
  return { ...(result as unknown as Simulation), energies };
}

async function discRows(name: string, method: object): Promise<Row[]> {
  const common = { screening: 4, tolerance: 1e-8, method };
  const one = await simulate({ ...common, particles: [{ at: [0, 0] }], motion: 'drag', tolerance: 1e-12 });
  const three = await simulate({ ...common, particles: THREE_DISCS });
  const pushed = [-1, 1].map((side) => ({ at: [2.5 * side, 0], force: [-side, 0] }));
  const two = await simulate({ ...common, particles: pushed, tension: 1e-14 });
  const ours = three.particles.map(({ force, torque, velocity, angularVelocity }) => [
    ...force,
    torque,
    ...velocity!,
    angularVelocity!,
  ]);
  const distance = (table: number[][], from: number, factor = 1): number =>
    Math.max(
      ...ours.flatMap((row, disc) => [0, 1, 2].map((at) => Math.abs(factor * row[from + at] - table[disc][from + at]))),
    );
  return [
    { name: 'one disc: energy', published: 7.282923092062, ours: one.energy.total, margin: { absolute: 1e-11 } },
    { name: 'three discs: energy', published: 19.02414645, ours: three.energy.total, margin: { absolute: 1e-6 } },
    {
      name: 'three discs: error of the forces',
      published: 0,
      ours: distance(THREE_REFERENCE, 0),
      margin: { absolute: 1e-6 },
    },
    {
      name: 'three discs: error of the velocities',
      published: 0,
      ours: distance(THREE_REFERENCE, 3),
      margin: { absolute: 1e-6 },
    },
    {
      name: "three discs: half of our forces from the paper's",
      published: 0,
      ours: distance(THREE_PUBLISHED, 0, 0.5),
      margin: { absolute: 0.08 },
    },
    {
      name: 'two discs: mobility',
      published: 0.0850439014,
      ours: two.particles[0].velocity![0],
      margin: { absolute: 1e-9 },
    },
  ].map((row) => ({ ...row, name: `${name}, ${row.name}` }));
}

/** The share of the particles whose tail has a neighbour close ahead, which turns its own tail toward them. */
function pairedTails({ particles }: Simulation): number {
  const faces = ({ at, angle }: Simulation['particles'][number], to: readonly number[]): boolean =>
    Math.cos(Math.atan2(to[1] - at[1], to[0] - at[0]) - angle) > 0.5;
  const paired = particles.filter((one) =>
    particles.some(
      (other) =>
        other !== one &&
        Math.hypot(one.at[0] - other.at[0], one.at[1] - other.at[1]) < 3.5 &&
        faces(one, other.at) &&
        faces(other, one.at),
    ),
  );
  return paired.length / particles.length;
}

const discs: Experiment = {
  title: 'Janus discs: energy, forces and mobility',
  source: `${SOURCE}, supplement`,
  setUp:
    'Unit discs with ρ = 4, γ = μ = 1 and p = 2. The references are exact, or for three discs a Bessel series. ' +
    "The paper's table of forces is half of what its formulas give for γ = 1, within its own accuracy.",
  async run(quick) {
    const rows: Row[] = [];
    for (const [name, method] of Object.entries(METHODS).slice(0, quick ? 1 : undefined))
      rows.push(...(await discRows(name, method)));
    return rows;
  },
};

const assembly: Experiment = {
  title: 'Self-assembly of 25 discs',
  source: `${SOURCE}, figures 7 and 8`,
  setUp:
    '`examples/particles/assembly.yaml`. The figures are qualitative, and their start is random. ' +
    'A tail is paired if a disc within 3.5 radii lies within 60° of it, and the same holds the other way.',
  async run(quick) {
    if (quick) return [];
    const run = await simulate(readProblemFile('examples/particles/assembly.yaml'));
    const { energies } = run;
    const rises = energies.filter((energy, step) => energy > energies[step - 1]).length;
    return [
      { name: 'share of tails that are paired', published: 1, ours: pairedTails(run), margin: { slack: 0.1 } },
      { name: 'steps that raise the energy', published: 0, ours: rises, margin: { absolute: 0 } },
      {
        name: 'last energy over the first',
        published: 1,
        ours: energies.at(-1)! / energies[0],
        margin: { atMost: 0.5 },
      },
    ];
  },
};

const moduli: Experiment = {
  title: 'Elastic moduli of a bilayer',
  source: `${SOURCE}, figures 3 to 5`,
  setUp:
    'The files and fits of `examples/particles`. The paper gives no spacings, lengths or stopping rules, so the margin is an order of magnitude. ' +
    'The decay of tilt agrees. Our stretching modulus is lower by a factor of 1.3 to 1.9. A factor 1/2 in the energy, as in the table of forces, is not the cause: ' +
    "it lowers ours further. The cause is not known; the paper states neither the rings' particles nor the range of its fit. " +
    'Our beam is two to four times stiffer because its staggered leaflets interlock and do not slide, so that bending stretches them: ' +
    'for leaflets d apart that alone gives k_A d²/4. The energies of two rings, whose leaflets are not stretched, give the modulus of free sliding. ' +
    "The paper's lies between the two. Ours is lower for p = 2, where the paper's is higher.",
  async run(quick) {
    if (quick) return [];
    const margin = { factor: 10 };
    const [beam, softer] = [await bending(), await bending({ p: 2 })];
    const [small, large] = [await stretching(), await stretching({ outer: 34, inner: 26 })];
    // A ring of n has the energy n e + 2π k_B / r.
    const sliding =
      (small.energy / 26 - large.energy / 60) / (2 * Math.PI * (1 / (26 * small.radius) - 1 / (60 * large.radius)));
    return [
      { name: 'tilt: decay length, nm', published: 1.2, ours: await tilt(), margin },
      { name: 'stretching, 26 particles: kT/nm²', published: 33.4, ours: small.modulus, margin },
      { name: 'stretching, 60 particles', published: 35.3, ours: large.modulus, margin },
      {
        name: 'stretching, 26 particles, c0 = 0.25',
        published: 40.3,
        ours: (await stretching({ c0: 0.25 })).modulus,
        margin,
      },
      {
        name: 'stretching, 26 particles, half of the attraction',
        published: 33.4,
        ours: (await stretching({ gamma: 2.05 })).modulus,
      },
      { name: 'bending, p = 6: kT', published: 8.51, ours: beam.modulus, margin },
      { name: 'bending, p = 2', published: 13.54, ours: softer.modulus, margin },
      { name: 'bending, p = 6, with free sliding', published: 8.51, ours: sliding },
      {
        name: 'bending, p = 6: strain of the leaflets over that of locked ones',
        published: 1,
        ours: beam.leaflets,
        margin: { relative: 0.2 },
      },
      {
        name: 'bending, p = 6, over our k_A d²/4',
        published: 1,
        ours: beam.modulus / ((large.modulus * beam.thickness ** 2) / 4),
        margin: { relative: 0.2 },
      },
    ];
  },
};

export const fuExperiments: readonly Experiment[] = [discs, assembly, moduli];

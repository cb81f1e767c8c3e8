import type { CommandOptions, Folder } from '@huygens/core';
import { besselK } from '@huygens/numerics';
import type { Simulation } from '@huygens/particles';
import { runCommand } from '@huygens/standard';
import { describe, expect, test } from 'vitest';

const textOf = (contents: Uint8Array | Iterable<string>) => [...contents].join('');

async function simulate(keys: object, options: CommandOptions = {}) {
  const { result, files } = await runCommand('simulate', keys, options);
  const file = (name: string) => textOf(files.get(name)!);
  return { ...(result as unknown as Simulation), warnings: result.warnings, file, files };
}

const rowsOf = (table: string) =>
  table
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));
const loadsOf = ({ particles }: Simulation) => particles.flatMap(({ force, torque }) => [...force, torque]);
const ratesOf = ({ particles }: Simulation) => particles.flatMap((one) => [...one.velocity!, one.angularVelocity!]);
const distance = (a: readonly number[], b: readonly number[]) =>
  Math.max(...a.map((value, at) => Math.abs(value - b[at])));
const withTable = (text: string): CommandOptions => ({
  host: { readFile: async () => new TextEncoder().encode(text) },
});

const SPECIES = { rod: { axes: [1.25, 0.8], exponent: 6 }, disc: { radius: 0.7 } };
const PLACES = [0, 0, 0.3, 2.2, 1.7, 4, 2.4, -1, 2];
const mixture = (places: number[], unit = 1) => ({
  screening: 2.5 * unit,
  tension: 4.1,
  repulsion: { strength: 0.5 * unit ** 4 },
  species: { rod: { axes: [1.25 * unit, 0.8 * unit], exponent: 6 }, disc: { radius: 0.7 * unit } },
  particles: ['rod', 'rod', 'disc'].map((species, at) => ({
    species,
    at: [places[3 * at] * unit, places[3 * at + 1] * unit],
    angle: places[3 * at + 2],
  })),
});
const PAIR = {
  screening: 4,
  repulsion: { strength: 0.05 },
  particles: [
    { at: [-1.5, 0], angle: 0.5 },
    { at: [1.5, 0], angle: 2 },
  ],
  tolerance: 1e-4,
};

describe('forces', () => {
  test.each([0.05, 1000])('come with the exact energy of a disc at the screening length %d', async (screening) => {
    const [k0, k1] = [0, 1].map((order) => besselK(order, 1 / screening).re);
    const exact = Math.PI * (k1 / (2 * k0) + (k0 / k1 + screening) / 4);
    const run = await simulate({ screening, particles: [{ at: [3, 1], angle: 1 }], motion: 'drag', tolerance: 1e-7 });
    expect(run.converged).toBe(true);
    expect(Math.abs(run.energy.total / exact - 1)).toBeLessThan(1e-7);
  });

  test('are minus the gradient of the energy, and have no resultant', async () => {
    const run = (places: number[]) => simulate({ ...mixture(places), motion: 'drag', tolerance: 1e-8 });
    const loads = loadsOf(await run(PLACES));
    const direction = [0.3, -0.5, 0.9, -0.7, 0.2, 0.6, 0.4, 0.8, -1];
    const energy = async (step: number) =>
      (await run(PLACES.map((value, at) => value + step * direction[at]))).energy.total;
    const work = loads.reduce((sum, load, at) => sum + load * direction[at], 0);
    expect(((await energy(-1e-4)) - (await energy(1e-4))) / 2e-4 / work).toBeCloseTo(1, 5);
    const sums = [0, 3, 6].reduce(
      ([x, y, turn], at) => [
        x + loads[at],
        y + loads[at + 1],
        turn + loads[at + 2] + PLACES[at] * loads[at + 1] - PLACES[at + 1] * loads[at],
      ],
      [0, 0, 0],
    );
    expect(distance(sums, [0, 0, 0])).toBeLessThan(1e-7);
  });

  test('meet the tolerance across a narrow gap, and so do the velocities of given forces', async () => {
    const close = {
      ...PAIR,
      repulsion: { strength: 0 },
      particles: [
        { at: [0, 0], angle: 1 },
        { at: [2.04, 0], angle: 1 },
      ],
    };
    const loads = [-1, 1].map((side) => ({ at: [1.02 * side, 0], force: [-100 * side, 5 * side], torque: 4 + side }));
    for (const [of, change] of [
      [loadsOf, { motion: 'drag' }],
      [ratesOf, { tension: 1e-12, particles: loads }],
    ] as const) {
      const [rough, fine] = [
        await simulate({ ...close, ...change }),
        await simulate({ ...close, ...change, tolerance: 1e-8 }),
      ];
      expect(distance(of(rough), of(fine))).toBeLessThan(1e-4 * Math.max(...of(fine).map(Math.abs)));
    }
    expect(await simulate({ ...close, method: { quadrature: { type: 'kress', nodes: 12 } } })).toMatchObject({
      converged: false,
    });
  });
});

test.each(['stokes', 'relax'])('the unit of length changes no step of %s', async (motion) => {
  const run = async (unit: number) => {
    const time = motion === 'relax' ? undefined : { end: 100 * unit };
    const { particles } = await simulate({ ...mixture(PLACES, unit), motion, time, maxSteps: 3, tolerance: 1e-3 });
    return particles.flatMap(({ at, angle }) => [at[0] / unit, at[1] / unit, angle]);
  };
  const plain = await run(1);
  expect(distance(plain, PLACES)).toBeGreaterThan(0.01);
  for (const unit of [1e-9, 1e9]) expect(distance(await run(unit), plain)).toBeLessThan(1e-4);
});

describe('steps', () => {
  test('lower the energy and keep a gap all the way to equilibrium, however long they may be', async () => {
    const keys = { ...PAIR, repulsion: { strength: 1e-3 }, motion: 'drag', drag: { translation: 10, rotation: 0.1 } };
    const run = await simulate({ ...keys, time: { end: 1e9, tolerance: 0.1 } });
    expect(run).toMatchObject({ converged: true, stopped: 'equilibrium' });
    const rows = rowsOf(run.file('energies.csv'));
    rows.slice(1).forEach(([, , energy, attraction, repulsion, , , gap], before) => {
      expect(energy).toBeLessThanOrEqual(rows[before][2]);
      expect(Math.abs(energy - attraction - repulsion)).toBeLessThan(1e-4);
      expect(gap).toBeGreaterThan(0.1);
    });
    expect((await simulate({ ...PAIR, repulsion: keys.repulsion, motion: 'relax' })).energy.total).toBeCloseTo(
      run.energy.total,
      3,
    );
  });

  test('stop short of a collision, and say so', async () => {
    const particles = [
      { at: [0, 0], force: [50, 0] },
      { at: [2.1, 0], angle: Math.PI, force: [-50, 0] },
    ];
    const run = await simulate({ screening: 4, particles, motion: 'drag', time: { end: 10 }, tolerance: 1e-2 });
    expect(run).toMatchObject({ converged: false, stopped: expect.stringContaining('all but touch') });
    expect(run.particles[1].at[0] - run.particles[0].at[0]).toBeGreaterThan(2);
  });

  test('carry a tracer round a disc under a torque, as the exact flow does', async () => {
    const particles = [{ at: [0, 0], torque: 4 * Math.PI }];
    const run = await simulate({ screening: 4, particles, tracers: [[2, 0]], time: { end: 0.4, step: 0.05 } });
    expect(run).toMatchObject({ time: 0.4, converged: true });
    expect(run.particles[0].angle).toBeCloseTo(0.4, 5);
    expect(distance(run.tracers[0], [2 * Math.cos(0.1), 2 * Math.sin(0.1)])).toBeLessThan(2e-3);
  });

  test('follow a load that is weaker than the tolerance', async () => {
    const keys = {
      screening: 4,
      particles: [{ at: [0, 0], force: [1e-7, 0] }],
      motion: 'drag',
      drag: { translation: 1 },
    };
    const run = await simulate({ ...keys, time: { end: 1e6 } });
    expect(run.particles[0].at[0]).toBeCloseTo(0.1, 2);
  });

  test('balance a load on a bond, and leave clamped coordinates alone', async () => {
    const particles = [{ name: 'bob', at: [1, 0], angle: 1, force: [3, 0], torque: 1, clamp: ['angle'] }];
    const bonds = [{ from: 'bob', to: [0, 0], stiffness: 2 }];
    const run = await simulate({ screening: 4, particles, bonds, motion: 'relax' });
    expect(distance([...run.particles[0].at, run.particles[0].angle], [2.5, 0, 1])).toBeLessThan(1e-5);
    expect(distance([run.energy.bonds, run.energy.loads], [2.25, -4.5])).toBeLessThan(1e-4);
    const held = await simulate({ ...PAIR, particles: [{ ...PAIR.particles[0], clamp: true }, PAIR.particles[1]] });
    expect(ratesOf(held).slice(0, 3)).toEqual([0, 0, 0]);
    expect(ratesOf(held)[3]).toBeLessThan(-0.01);
  });
});

describe('checkpoints', () => {
  function memory(): Folder & { texts: Map<string, string> } {
    const texts = new Map<string, string>();
    return {
      texts,
      read: async (name) => (texts.has(name) ? new TextEncoder().encode(texts.get(name)) : undefined),
      write: async (files) => files.forEach((contents, name) => texts.set(name, textOf(contents))),
    };
  }

  test.each([{ time: { end: 2 }, tracers: [[0, 2]] }, { motion: 'relax' }])(
    'resume %j to the same bits',
    async (motion) => {
      const keys = { ...PAIR, ...motion, tolerance: 1e-3, frames: 4, checkpoint: 0 };
      const whole = await simulate(keys);
      const folder = memory();
      // Each run is aborted in the solves that follow its third checkpoint.
      for (let runs = 1; ; runs++) {
        const abort = new AbortController();
        let writes = 0;
        const write: Folder['write'] = (files) =>
          folder.write(files).then(() => void (++writes === 3 && abort.abort()));
        const resumed = await simulate(keys, { folder: { ...folder, write }, signal: abort.signal }).catch(
          (error) => void expect(error.name).toBe('AbortError'),
        );
        if (!resumed) continue;
        expect(runs).toBeGreaterThan(2);
        for (const name of whole.files.keys()) expect(resumed.file(name)).toBe(whole.file(name));
        break;
      }
    },
  );

  test('are refused, and kept, if they or the file have changed', async () => {
    const keys = { ...PAIR, motion: 'drag', time: { end: 0.5 } };
    const folder = memory();
    const saved = (await simulate(keys)).file('checkpoint.json');
    const resume = (text: string, change = {}) => (
      folder.texts.set('checkpoint.json', text),
      simulate({ ...keys, checkpoint: 0, ...change }, { folder })
    );
    await expect(resume(saved, { screening: 3 })).rejects.toThrow('differs in: screening');
    expect(folder.texts.get('checkpoint.json')).toBe(saved);
    await expect(resume(saved, { method: { solver: 'lu' } })).rejects.toThrow('differs in: method');
    await expect(resume(saved, { repulsion: undefined })).rejects.toThrow('differs in: repulsion');
    await expect(resume(saved, { time: { end: 1, step: 0.1 } })).rejects.toThrow('differs in: time');
    await expect(resume(saved, { time: { end: 0.1 } })).rejects.toThrow('beyond the end');
    await expect(resume(saved.slice(0, -20))).rejects.toThrow('damaged');
    await expect(resume(saved.replace('"time":0.5', '"time":0.4'))).rejects.toThrow('digest');
    await expect(resume(saved.replace('"version":1', '"version":2'))).rejects.toThrow('version 2');
    expect(await resume(`\uFEFF${JSON.stringify(JSON.parse(saved), null, 2)}`, { time: { end: 0.6 } })).toMatchObject({
      time: 0.6,
    });
  });
});

test('a table gives places, angles and species, which the trajectory repeats', async () => {
  const keys = {
    screening: 2,
    species: { 1: SPECIES.rod, 2: SPECIES.disc },
    particles: [{ file: 'start.csv' }],
    motion: 'drag',
  };
  const run = await simulate(keys, withTable('Species;Angle;X;Y\r\n2;0;4;0,5\r\n1;1,5;0;0\r\n'));
  const [count, comment, , rod] = run.file('trajectory.xyz').split('\n');
  expect([count, comment]).toEqual([
    '2',
    expect.stringContaining('species:S:1:pos:R:3:orientation:R:4:aspherical_shape:R:3'),
  ]);
  expect(rod.split(' ').map(Number).slice(0, 11)).toEqual([
    1,
    0,
    0,
    0,
    0,
    0,
    Math.sin(0.75),
    Math.cos(0.75),
    1.25,
    0.8,
    0.8,
  ]);
  expect(run.particles[0]).toMatchObject({ species: '2', at: [4, 0.5] });
  await expect(simulate(keys, withTable('x,y,angel\n0,0,1\n'))).rejects.toThrow('"angel" is not known');
  await expect(simulate(keys, withTable('x,y,species\n5,0,1\n0,0,rod\n'))).rejects.toThrow('"rod"');
});

test.each<[object, string]>([
  [{ particles: [{ at: [0, 0] }, { at: [1.9, 0] }] }, 'touch or overlap'],
  [{ particles: [{ at: [0, 0], species: 'disk' }] }, '"disk" is not known'],
  [{ species: SPECIES }, 'no species'],
  [{ particles: [{ at: [0, 0], force: [1, 0] }] }, 'no net force'],
  [{ particles: [{ at: [0, 0], force: [1, 0], clamp: ['y'] }], motion: 'relax' }, 'no equilibrium'],
  [{ particles: [{ at: [0, 0], clamp: ['y'] }] }, 'wholly'],
  [{ particles: [{ random: { count: 9, min: [0, 0], max: [3, 3] } }] }, 'found room'],
  [{ particles: [{ angle: 1 }] }, 'no place'],
  [{ bonds: [{ from: 0, to: 2, stiffness: 1 }] }, 'no particle 2'],
  [{ bonds: [{ from: 0, to: [0, 0], stiffness: 1 }] }, 'fixed point'],
  [{ tracers: [[1.5, 0.5]] }, 'inside a particle'],
  [{ tracers: [[0, 5]], motion: 'drag' }, 'needs the motion stokes'],
])('%j is refused', (change, message) =>
  expect(simulate({ ...PAIR, ...change })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  }),
);

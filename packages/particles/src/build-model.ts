// From the keys of a file to a checked model.
import { nearest } from '@huygens/core';
import { keptOutside, neighboursOf } from './contact.ts';
import type { Keys } from './keys.ts';
import { type Bond, COORDINATES, type Model, netForce, type Species } from './model.ts';
import { type Placed, placeParticles, refusal } from './placement.ts';
import { spanOf } from './potentials.ts';

function speciesOf(keys: Keys['species']): Species[] {
  if (Object.keys(keys).length === 0)
    throw refusal(['species'], 'There are no species.', 'Add one, or leave the key out.');
  return Object.entries(keys).map(([name, { radius, axes, exponent, beads }]) => {
    if ((radius === undefined) === (axes === undefined))
      throw refusal(['species', name], `The species "${name}" needs one size.`, 'Give either "radius" or "axes".');
    const [long, short] = axes ?? [radius!, radius!];
    const offsets = Array.from({ length: beads }, (_, bead) => (long - short) * ((2 * bead) / (beads - 1) - 1));
    return { name, long, short, exponent, beads: long > short ? offsets : [0] };
  });
}

function bondsFrom({ bonds, particles }: Keys, placed: readonly Placed[]): Bond[] {
  const start = placed.flatMap(({ place }) => place);
  return bonds.flatMap(({ from, to, stiffness, length }, index) => {
    const meant = (given: number | string, end: string): number[] => {
      const found = [...placed.keys()].filter((at) => at === given || particles[placed[at].group].name === given);
      if (found.length > 0) return found;
      const name = nearest(
        String(given),
        particles.flatMap((group) => group.name ?? []),
      );
      const mend = name
        ? `Did you mean "${name}"?`
        : `Give a number from 0 to ${placed.length - 1}, or the name of an entry.`;
      throw refusal(['bonds', index, end], `There is no particle ${JSON.stringify(given)}.`, mend);
    };
    const [starts, ends] = [meant(from, 'from'), Array.isArray(to) ? [to] : meant(to, 'to')];
    if (ends.length !== 1 && ends.length !== starts.length)
      throw refusal(
        ['bonds', index],
        `The bond joins ${starts.length} particles to ${ends.length}.`,
        'Join them to one, or to as many.',
      );
    return starts.map((particle, at) => {
      const bond = { from: particle, to: ends[at] ?? ends[0], stiffness, length: 0 };
      if (bond.to === particle)
        throw refusal(['bonds', index], `Particle ${particle} is bonded to itself.`, 'Name another.');
      return { ...bond, length: length ?? Math.hypot(...spanOf(bond, start)) };
    });
  });
}

function checkRoom(model: Model, placed: readonly Placed[]): void {
  const pair = neighboursOf(model, model.start).find(({ room }) => !(room > 0));
  if (pair) {
    const [one, other] = [pair.first, pair.second].map((particle) => {
      const { place, group } = placed[particle];
      return `${particle} (of particles[${group}], at ${place
        .slice(0, 2)
        .map((x) => Number(x.toPrecision(6)))
        .join(', ')})`;
    });
    const what = pair.gap > 0 ? 'The repelling discs of particles' : 'Particles';
    throw refusal(
      ['particles', placed[pair.second].group],
      `${what} ${one} and ${other} touch or overlap.`,
      'Move them apart.',
    );
  }
  const inside = keptOutside(model, model.start, model.tracers).findIndex((value, at) => value !== model.tracers[at]);
  if (inside >= 0)
    throw refusal(['tracers', inside >> 1], 'The tracer lies inside a particle.', 'Move it into the fluid.');
}

function checkMotion(keys: Keys, { motion, loads, clamped, bonds }: Model): void {
  const needs = (key: 'drag' | 'tracers', wanted: string): Error =>
    refusal(
      [key],
      `"${key}" needs the motion ${wanted}, and it is ${motion}.`,
      `Write "motion: ${wanted}", or remove the key.`,
    );
  if (keys.drag && motion !== 'drag') throw needs('drag', 'drag');
  if (keys.tracers.length > 0 && motion !== 'stokes') throw needs('tracers', 'stokes');
  if (keys.time && motion === 'relax')
    throw refusal(['time'], 'A relaxation takes no time.', 'Remove "time", or choose another motion.');
  if (motion === 'drag') return;

  const anchored = bonds.some(({ to }) => typeof to !== 'number');
  const size = loads.reduce((sum, load, at) => (at % 3 < 2 ? sum + Math.abs(load) : sum), 0);
  const net = netForce(loads);
  const held = (axis: number): boolean => clamped.some((clamp, at) => clamp && at % 3 === axis);
  const loose = net.some((sum, axis) => Math.abs(sum) > 1e-9 * size && !held(axis));
  const unbalanced = `The loads sum to (${net.map((sum) => Number(sum.toPrecision(6))).join(', ')})`;
  if (motion === 'relax') {
    if (!loose || anchored) return;
    throw refusal(
      ['particles'],
      `${unbalanced} and nothing holds the particles, so there is no equilibrium.`,
      'Balance the loads, or add a clamp or a bond to a point.',
    );
  }
  const partly = keys.particles.findIndex(({ clamp }) => Array.isArray(clamp) && new Set(clamp).size % 3 !== 0);
  if (partly >= 0)
    throw refusal(
      ['particles', partly, 'clamp'],
      'In Stokes flow a particle is held wholly or not at all.',
      'Write "clamp: true", or "motion: drag".',
    );
  const paradox = 'and a fluid in the plane can carry no net force';
  const mend = 'clamp a particle, or write "motion: drag".';
  if (loose) throw refusal(['particles'], `${unbalanced}, ${paradox}.`, `Balance them, ${mend}`);
  if (anchored && !held(0))
    throw refusal(['bonds'], `A bond pulls toward a fixed point, ${paradox}.`, `Remove it, ${mend}`);
}

export function buildModel(keys: Keys): Model {
  const { tension, screening, repulsion, motion, viscosity, drag = {}, tolerance } = keys;
  if (keys.particles.length === 0)
    throw refusal(['particles'], 'There are no particles.', 'Add one, such as { at: [0, 0] }.');
  const placed = placeParticles(keys.particles, speciesOf(keys.species), keys.seed);
  const groups = placed.map(({ group }) => keys.particles[group]);
  const model: Model = {
    tension,
    screening,
    repulsion,
    species: placed.map(({ species }) => species),
    size: placed.reduce((most, { species }) => Math.max(most, species.long), 0),
    start: placed.flatMap(({ place }) => place),
    loads: groups.flatMap(({ force, torque }) => [...force, torque]),
    clamped: groups.flatMap(({ clamp }) =>
      COORDINATES.map((name) => (Array.isArray(clamp) ? clamp.includes(name) : clamp)),
    ),
    bonds: bondsFrom(keys, placed),
    tracers: keys.tracers.flat(),
    motion,
    viscosity,
    drag,
    tolerance,
  };
  checkRoom(model, placed);
  checkMotion(keys, model);
  return model;
}

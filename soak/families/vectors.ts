// Flows and solids, driven by point forces outside the region or by a force on the volume.
import type { Settings } from '@huygens/core';
import {
  distance,
  divergence,
  dot,
  formula,
  type Formula,
  from,
  log,
  normalPart,
  type Point,
  power,
  product,
  sin,
  sum,
} from '../formula.ts';
import { onCells, onCurves } from '../methods.ts';
import { atPoints, type Exact, type Family, largestOf } from '../problem.ts';
import { drawProbing, drawScene, partsOf, poleOf } from '../scene.ts';
import { CORNERED, SMOOTH } from '../shapes.ts';

const texts = (field: readonly Formula[]): string[] => field.map(({ text }) => text);

function added(fields: readonly (readonly Formula[])[]): Formula[] {
  return [0, 1].map((axis) => sum(...fields.map((field) => field[axis])));
}

/** Kelvin's solution in plane strain, which for a Poisson's ratio of 1/2 is the Stokeslet. */
function pointForce(offset: readonly Formula[], force: Point, shear: number, poisson: number): Formula[] {
  const r = distance(offset);
  const factor = 1 / (8 * Math.PI * shear * (1 - poisson));
  return offset.map((x, axis) =>
    product(
      factor,
      sum(product((4 * poisson - 3) * force[axis], log(r)), product(x, dot(force, offset), power(r, -2))),
    ),
  );
}

/** A turning and a moving part are measured together, by a radius. */
function together(keys: readonly string[], moving: Exact['rows'], turning: Exact['rows'], radius: number): Exact[] {
  const size = Math.max(largestOf(moving), largestOf(turning) / radius);
  return [
    { output: 'bodies', key: keys[0], rows: moving, size },
    { output: 'bodies', key: keys[1], rows: turning, size: size * radius },
  ];
}

export const flows: Family = (random) => {
  const { chance, pick, signed } = random;
  const [bounded, isSmooth] = [chance(0.5), chance(0.6)];
  const shapes = isSmooth ? SMOOTH : CORNERED;
  const scene = drawScene(random, { shapes, bounded, bodies: pick(bounded ? [0, 1] : [1, 2]), leastGap: 0.01 });
  const { length, domain, bodies, parts } = scene;
  const viscosity = pick([1, 1e-3, 50]);
  const forces = parts.map(() => [signed(), signed()]);
  if (!domain) forces[0] = forces[1]?.map((part) => -part) ?? [0, 0];
  const poles = parts.map((part, index) => {
    const at = poleOf(part, random);
    return { offset: from(at, length), at, force: forces[index], torque: signed() * part.length };
  });
  const value = added(
    poles.flatMap(({ offset, force, torque }) => [
      pointForce(offset, force, viscosity, 0.5),
      [product(-1, offset[1]), offset[0]].map((x) =>
        product(torque / (4 * Math.PI * viscosity * length), x, power(distance(offset), -2)),
      ),
    ]),
  );
  const pressure = sum(
    ...poles.map(({ offset, force }) =>
      product(1 / (2 * Math.PI * length), dot(force, offset), power(distance(offset), -2)),
    ),
  );

  const driving = bodies.map((body) => {
    const { at, force, torque } = poles[parts.indexOf(body)];
    return { force, torque: torque + (at[0] - body.origin[0]) * force[1] - (at[1] - body.origin[1]) * force[0] };
  });
  const motions = bodies.map((body) =>
    body.centred && body !== parts[0] && chance(0.5)
      ? {
          velocity: [signed(), signed()].map((x) => (0.1 * x) / viscosity),
          spin: (0.1 * signed()) / viscosity / body.length,
        }
      : undefined,
  );
  const dressed = partsOf(scene, (part): Settings => {
    const motion = motions[bodies.indexOf(part)];
    if (!motion) return { boundary: { type: 'dirichlet', value: texts(value) } };
    const [x, y] = from(part.origin, 1);
    const slip = added([
      value,
      motion.velocity.map((speed) => formula(-speed)),
      [product(motion.spin, y), product(-motion.spin, x)],
    ]);
    return { boundary: { type: 'rigid', ...driving[bodies.indexOf(part)], slip: texts(slip) } };
  });

  const probing = drawProbing(random, scene);
  const level = domain ? product(-1, pressure.at(domain.origin)) : 0;
  const loads = bodies.length > 0 && bodies.every(({ centred }) => centred);
  const exact = atPoints(probing, {
    value,
    pressure: domain && !domain.centred ? undefined : forces.flat().some(Boolean) ? sum(pressure, level) : undefined,
  });
  if (loads) {
    const radius = bodies[0].length;
    const [pushed, turned] = [driving.map(({ force }) => force.map((x) => -x)), driving.map(({ torque }) => -torque)];
    exact.push(...together(['force', 'torque'], pushed, turned, radius));
    const [moving, turning] = [motions.map((motion) => motion?.velocity), motions.map((motion) => motion?.spin)];
    if (motions.some(Boolean)) exact.push(...together(['velocity', 'angularVelocity'], moving, turning, 1 / radius));
  }
  const approach = onCurves(random, isSmooth ? ['kress', 'lcn', 'qbx'] : ['lcn']);
  return {
    file: { equation: { type: 'stokes', viscosity }, ...dressed, ...approach, outputs: { ...probing, loads } },
    exact,
  };
};

export const solids: Family = (random) => {
  const { between, chance, direction, pick, signed } = random;
  const scene = drawScene(random, { shapes: [...SMOOTH, ...CORNERED], bounded: true, bodies: pick([0, 1]) });
  const { origin, length, parts, bodies } = scene;
  const [young, poisson] = [pick([1, 2e11]), pick([0.3, between(-0.3, 0.45), 0.499])];
  const shear = young / (2 + 2 * poisson);
  const forces = parts.map(() => [signed() * young, signed() * young]);
  const fields = parts.map((part, index) =>
    pointForce(from(poleOf(part, random), length), forces[index], shear, poisson),
  );
  const isLoaded = bodies.length === 0 && chance(0.6);
  // A wave of shear changes no volume, so it suits any Poisson's ratio.
  const [dx, dy] = direction(2);
  const rate = between(1, 4);
  const wave = [-dy, dx].map((x) =>
    product(isLoaded ? 0.2 * x : 0, sin(product(rate, dot([dx, dy], from(origin, length))))),
  );
  const value = added([...fields, wave]);
  const swelling = product((2 * shear * poisson) / (1 - 2 * poisson), divergence(value));
  const stress = [0, 1].map((i) =>
    [0, 1].map((j) => sum(product(shear, sum(value[i].along(j), value[j].along(i))), i === j ? swelling : 0)),
  );
  const [held, pulled] = [
    { type: 'dirichlet', value: texts(value) },
    { type: 'neumann', value: stress.map(normalPart) },
  ];
  const dressed = partsOf(scene, ({ side, sides }) =>
    side > 0 ? { boundary: pick([held, pulled]) } : { boundary: held, sides: sides && { [pick(sides)]: pulled } },
  );
  const probing = drawProbing(random, scene, 0.4);
  const source = texts(wave.map((part) => product(shear * (rate / length) ** 2, part)));
  const loads = bodies.length > 0;
  return {
    file: {
      equation: { type: 'elasticity', young, poisson, source: isLoaded ? source : undefined },
      ...dressed,
      ...onCells(random, length, true),
      outputs: { ...probing, loads },
    },
    exact: [
      ...atPoints(probing, { value, stress }),
      ...(loads ? [{ output: 'bodies', key: 'force', rows: [forces[1].map((x) => -x)] } as const] : []),
    ],
  };
};

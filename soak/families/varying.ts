// What only a mesh can solve: sources, coefficients that vary, and thin layers at a wall.
import type { Settings } from '@huygens/core';
import { divergence, dot, exp, type Formula, from, gradient, power, product, sin, sum, type Term } from '../formula.ts';
import { conditionOn } from '../media.ts';
import { type Approach, onCells } from '../methods.ts';
import { atPoints, type Family } from '../problem.ts';
import { drawFrame, drawProbing, drawScene, partsOf, place, sceneOf, within } from '../scene.ts';
import { box, CORNERED, SMOOTH } from '../shapes.ts';

/** -div(ν grad u) + a·grad u + c u. */
function sourceOf(field: Formula, diffusion: Term, velocity: readonly Term[], reaction: Term): string {
  const slope = gradient(field, velocity.length);
  const flux = slope.map((part) => product(-1, diffusion, part));
  return sum(divergence(flux), dot(velocity, slope), product(reaction, field)).text;
}

/** The source is whatever makes a wave and a bump the solution. */
export const varying: Family = (random) => {
  const { between, chance, direction, pick, signed, spread } = random;
  const frame = chance(0.15) ? drawFrame(random, 3) : undefined;
  const scene = frame
    ? sceneOf(frame, [place(box(), frame, -1)])
    : drawScene(random, { shapes: [...SMOOTH, ...CORNERED], bounded: true, bodies: pick([0, 0, 1]) });
  const { origin, length } = scene;
  const dimension = origin.length;
  const ripple = (rate: number): Formula =>
    sin(sum(product(rate, dot(direction(dimension), from(origin, length))), between(0, 6)));
  const centre = within(
    scene,
    direction(dimension).map((x) => 0.2 * x),
  );
  const bump = exp(product(-1, sum(...from(centre, length * spread(frame ? 0.5 : 0.05, 1)).map((x) => power(x, 2)))));
  const value = sum(ripple(between(1, frame ? 3 : 6)), product(signed(), bump));
  const uneven = sum(1, product(between(0.1, 0.8), ripple(between(1, 4))));
  const still = origin.map(() => 0);
  const k = product(between(0.5, 4) / length, uneven);
  const speed = spread(1, 300) / length;
  const velocity = origin.map(() => product(speed, sum(signed(), product(0.3, ripple(2)))));
  const reaction = speed / length;
  const equation = pick<Settings>([
    { type: 'laplace', epsilon: uneven.text, source: sourceOf(value, uneven, still, 0) },
    { type: 'helmholtz', k: k.text, source: sourceOf(value, 1, still, product(-1, power(k, 2))) },
    {
      type: 'convection-diffusion',
      diffusion: uneven.text,
      velocity: velocity.map(({ text }) => text),
      reaction,
      source: sourceOf(value, uneven, velocity, reaction),
    },
  ]);
  const dressed = partsOf(scene, (part) => ({
    boundary: conditionOn(random, part, pick(['dirichlet', part.side > 0 ? 'neumann' : 'robin']), value),
  }));
  const probing = drawProbing(random, scene, 0.4);
  return {
    file: { equation, ...dressed, ...onCells(random, length, probing.gradient, dimension), outputs: probing },
    exact: atPoints(probing, { value }),
  };
};

/** A flow or a reaction makes a layer at the right side of a square, of which the data show nothing. */
export const thinLayers: Family = (random) => {
  const { between, chance, pick, spread } = random;
  const frame = drawFrame(random, 2);
  const { origin, length } = frame;
  const isFixed = chance(0.6);
  const width = spread(1e-5, 0.05);
  const [x] = from(origin, length);
  const layer = product(-1, exp(product(1 / width, x)));
  const [speed, reaction, outer] = chance(0.7) ? [1 / width, 0, sum(x, 1)] : [0, width ** -2, sum(1)];
  const value = sum(outer, layer);
  const held = (at: number): Settings => ({ type: 'dirichlet', value: value.at(within(frame, [at, 0])).re });
  const depths = pick([[width * spread(0.1, 5)], [0.5, width * spread(0.1, 5)], [0.5, spread(width, 0.3)]]);
  const probing = { points: depths.map((depth) => within(frame, [-depth, between(0, 1)])), gradient: chance(0.3) };
  const cells = [pick([8, 20, 50]), pick([8, 20])];
  const onGrid = pick<Settings>([
    ...['p1', 'p2', 'p3', 'q1'].map((element) => ({ type: 'fem', element })),
    { type: 'finite-difference' },
  ]);
  const approach: Approach = isFixed
    ? { method: { discretization: { ...onGrid, cells } } }
    : { tolerance: pick([1e-2, 1e-3]) };
  return {
    file: {
      equation: {
        type: 'convection-diffusion',
        diffusion: length ** 2,
        velocity: [speed * length, 0],
        reaction,
        source: speed + reaction,
      },
      domain: {
        shape: { type: 'rectangle', min: [-1, 0], max: [0, 1], scale: length, translate: origin },
        boundary: 'neumann',
        sides: { left: held(-1), right: held(0) },
      },
      ...approach,
      outputs: probing,
    },
    exact: atPoints(probing, { value }),
  };
};

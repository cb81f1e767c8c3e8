// Two media with a plane between them: as materials that meet a wall, and as the layers of the equation.
import type { Settings } from '@huygens/core';
import { over, plus, times } from '@huygens/numerics';
import { either, exp, type Formula, from, type Point, product, sin, sum } from '../formula.ts';
import { conditionOn, drawMedium, greenOf, type Medium, SCALAR_EQUATIONS } from '../media.ts';
import { onCells, onCurves } from '../methods.ts';
import { atPoints, type Family } from '../problem.ts';
import type { Random } from '../random.ts';
import { drawFrame, drawProbing, type Frame, place, poleOf, sceneOf } from '../scene.ts';
import { polygon, sphere } from '../shapes.ts';
import { minus, raised } from '../special.ts';

/** One mode along the plane through the frame's origin, across its last axis. */
function modeOf({ between, signed }: Random, { origin, length }: Frame, media: readonly Medium[]): Formula {
  const offset = from(origin, length);
  const height = offset[origin.length - 1];
  const [along, flux] = [between(0.5, 3), signed() * Math.min(...media.map(({ weight }) => weight))];
  const [upper, lower] = media.map(({ lambda, weight }) => {
    const rate = raised(plus(raised(times(lambda, length), 2), along ** 2), 0.5);
    const odd = over(flux / weight, rate);
    const across = sum(
      product(plus(1, odd), exp(product(rate, height))),
      product(minus(1, odd), exp(product(-1, rate, height))),
    );
    return product(across, sin(product(along, sum(offset[0], 0.3))));
  });
  return either(height, upper, lower);
}

export const junctions: Family = (random) => {
  const { chance, pick, spread } = random;
  const frame = drawFrame(random, 2);
  const type = pick(SCALAR_EQUATIONS);
  const [above, below] = [1, spread(0.02, 50)].map((weight) =>
    drawMedium(random, type, frame.length, [0.3, 5], weight),
  );
  const value = modeOf(random, frame, [above, below]);
  const upTo = (top: number): Point[] => [
    [-0.8, -0.6],
    [0.8, -0.6],
    [0.8, top],
    [-0.8, top],
  ];
  const [domain, body] = [place(polygon(upTo(0.5)), frame, -1), place(polygon(upTo(0)), frame, 1)];
  const probing = drawProbing(random, sceneOf(frame, [domain]));
  const condition = (name: string): Settings => conditionOn(random, domain, name, value);
  return {
    file: {
      equation: { type, ...above.options },
      domain: {
        shape: domain.options,
        boundary: condition('dirichlet'),
        sides: { 2: condition(pick(['dirichlet', 'neumann'])) },
      },
      bodies: [{ shape: body.options, material: below.options }],
      ...(chance(0.4) ? onCells(random, frame.length, probing.gradient) : onCurves(random, ['lcn'])),
      outputs: probing,
    },
    exact: atPoints(probing, { value }),
  };
};

/** A unit charge and its image, which is all that there is if both media screen alike. */
function withImage(pole: Point, { origin, length }: Frame, [above, below]: readonly Medium[]): Formula {
  const [own, other] = pole[2] > origin[2] ? [above, below] : [below, above];
  const share = (own.weight - other.weight) / (own.weight + other.weight);
  const [direct, image] = [pole, pole.with(2, 2 * origin[2] - pole[2])].map((at) => greenOf(own, at, length));
  const height = product(Math.sign(pole[2] - origin[2]), from(origin, length)[2]);
  return product(1 / own.weight, either(height, sum(direct, product(share, image)), product(1 + share, direct)));
}

/** A sphere that crosses the interface or lies near it: a domain that holds a mode, or a body that holds a charge. */
export const layered: Family = (random) => {
  const { between, chance, pick, spread } = random;
  const frame = drawFrame(random, 3);
  const { origin, length } = frame;
  const bounded = chance(0.5);
  const [above, drawn] = [spread(1, 80), spread(1, 80)].map((weight) =>
    drawMedium(random, 'yukawa', length, [0.1, 2], weight),
  );
  const media = [above, bounded ? drawn : { ...drawn, lambda: above.lambda }];
  const centre = origin.with(2, origin[2] + length * pick([0, between(-0.7, 0.7), between(1.05, 1.5)]));
  const ball = place(sphere(), { origin: centre, length }, bounded ? -1 : 1);
  const value = bounded ? modeOf(random, frame, media) : withImage(poleOf(ball, random), frame, media);
  const part = {
    shape: ball.options,
    boundary: conditionOn(random, ball, pick(['dirichlet', 'dirichlet', 'robin']), value),
  };
  const [top, bottom] = media.map(({ weight, lambda }) => ({ epsilon: weight, lambda: lambda.re }));
  const probing = drawProbing(random, sceneOf(ball, [ball]), 0.3);
  return {
    file: {
      equation: { type: 'yukawa', layers: [{ below: origin[2], ...bottom }, top] },
      ...(bounded ? { domain: part } : { bodies: [part] }),
      tolerance: pick([1e-2, 1e-3]),
      outputs: probing,
    },
    exact: atPoints(probing, { value }),
  };
};

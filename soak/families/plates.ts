// Clamped plates, with and without tension, bent by singularities outside the region.
import { complex } from '@huygens/numerics';
import { distance, dot, from, gradient, log, normalPart, power, product, sum } from '../formula.ts';
import { greenOf } from '../media.ts';
import { onCurves } from '../methods.ts';
import { atPoints, type Family } from '../problem.ts';
import { drawProbing, drawScene, partsOf, poleOf } from '../scene.ts';
import { SMOOTH } from '../shapes.ts';

export const plates: Family = (random) => {
  const { chance, direction, pick, signed, spread } = random;
  const bounded = chance(0.6);
  const scene = drawScene(random, { shapes: SMOOTH, bounded, bodies: pick(bounded ? [0, 1] : [1, 2]), leastGap: 0.02 });
  const { length, parts } = scene;
  const lambda = pick([0, spread(1e-3, 20) / length]);
  const terms = parts.flatMap((part) => {
    const pole = poleOf(part, random);
    const offset = from(pole, part.length);
    const r = distance(offset);
    const ahead = dot(direction(2), offset);
    const bending = lambda
      ? greenOf({ lambda: complex(lambda) }, pole, length)
      : product(power(ahead, 2), power(r, -2));
    // Without a domain, these would grow too fast.
    const growing = bounded ? product(lambda ? 1 : power(distance(from(pole, length)), 2), log(r)) : 0;
    return [product(0.3, ahead, power(r, -2)), product(signed(), bending), product(signed(), growing)];
  });
  const value = sum(signed(), ...terms);
  const boundary = { type: 'clamped', value: value.text, slope: normalPart(gradient(value, 2)) };
  const probing = drawProbing(random, scene);
  return {
    file: {
      equation: lambda ? { type: 'modified-biharmonic', lambda } : 'biharmonic',
      ...partsOf(scene, () => ({ boundary })),
      ...onCurves(random, ['kress', 'lcn']),
      outputs: probing,
    },
    exact: atPoints(probing, { value }),
  };
};

// Any shapes and conditions, with the field of point sources that lie outside the region.
import type { Settings } from '@huygens/core';
import { complex, magnitude, over, plus, times } from '@huygens/numerics';
import { dot, gradient, type Point, product, sum } from '../formula.ts';
import { conditionOn, conditionTypes, drawMedium, greenOf, type Medium, SCALAR_EQUATIONS } from '../media.ts';
import { type Approach, onCells, onCurves, onSurfaces } from '../methods.ts';
import { atPoints, type Drawn, type Exact, type Family, type Probing } from '../problem.ts';
import type { Random } from '../random.ts';
import { drawProbing, drawScene, onWalls, partsOf, poleOf, type Scene } from '../scene.ts';
import { CORNERED, OTHER_SOLIDS, ROUND_SOLIDS, type ShapeMaker, SMOOTH } from '../shapes.ts';
import { exponential, raised } from '../special.ts';

interface Source {
  readonly at: Point;
  readonly charge: number;
}

function farFieldOf({ lambda }: Medium, sources: readonly Source[], directions: readonly Point[]): Exact {
  const factor = directions[0].length === 2 ? raised(over(1 / (8 * Math.PI), lambda), 0.5) : 1 / (4 * Math.PI);
  const rows = directions.map((direction) =>
    sources.reduce((total, { at, charge }) => {
      const ahead = at.reduce((length, x, axis) => length + x * direction[axis], 0);
      return plus(total, times(times(charge, factor), exponential(times(lambda, ahead))));
    }, complex(0)),
  );
  const phase = magnitude(lambda) * Math.hypot(...sources[0].at);
  return { output: 'farField', key: 'value', rows, conditioning: 1 + phase / 20 };
}

function withSources(random: Random, scene: Scene, medium: Medium, probing: Probing, approach: Approach): Drawn {
  const { chance, direction, pick, signed } = random;
  const { length, domain, bodies, parts } = scene;
  const dimension = scene.origin.length;
  const isHarmonic = medium.type === 'laplace';
  const isPlanePotential = isHarmonic && dimension === 2;
  const charges = parts.map(signed);
  if (isPlanePotential && !domain) charges[0] = -charges.slice(1).reduce((a, b) => a + b, 0);
  const sources = parts.map((part, index) => ({ at: poleOf(part, random), charge: charges[index] }));
  const terms = sources.flatMap(({ at, charge }, index) => {
    const green = greenOf(medium, at, length);
    const moment = direction(dimension).map((x) => (isHarmonic ? 0.3 * x * parts[index].length : 0));
    return [product(charge, green), dot(moment, gradient(green, dimension))];
  });

  const types = conditionTypes(medium);
  const isHeld = !isHarmonic || (!domain && dimension === 3);
  const field = sum(...terms, isPlanePotential ? signed() : 0);
  const dressed = partsOf(scene, (part): Settings => {
    const condition = (type: string): Settings => conditionOn(random, part, type, field, medium.lambda);
    const boundary = condition(pick(isHeld || part !== parts[0] ? types : ['dirichlet', 'robin']));
    return { boundary, sides: part.sides && chance(0.3) ? { [pick(part.sides)]: condition(pick(types)) } : undefined };
  });

  const radiates = medium.type === 'helmholtz' && medium.lambda.re === 0 && !domain && chance(0.6);
  const directions = [0, 1, 2].map(() => direction(dimension));
  const fluxes = charges.slice(parts.length - bodies.length).map((charge) => -charge);
  const loads = isHarmonic && fluxes.some(Boolean) && chance(0.6);
  return {
    file: {
      equation: { type: medium.type, ...medium.options },
      ...dressed,
      ...approach,
      outputs: { ...probing, loads, farField: radiates ? { directions } : undefined },
    },
    exact: [
      ...atPoints(probing, { value: field }, onWalls(scene)),
      ...(radiates ? [farFieldOf(medium, sources, directions)] : []),
      ...(loads ? [{ output: 'bodies', key: 'flux', rows: fluxes } as const] : []),
    ],
  };
}

function inThePlane(shapes: readonly ShapeMaker[], quadratures: readonly string[], counts: readonly number[]): Family {
  return (random) => {
    const { chance, pick } = random;
    const bounded = chance(0.4);
    const scene = drawScene(random, { shapes, bounded, bodies: pick(bounded ? [0, 0, 1] : counts), leastGap: 1e-3 });
    const medium = drawMedium(random, pick(SCALAR_EQUATIONS), scene.length, chance(0.2) ? [1e-5, 0.1] : [0.1, 20]);
    const approach = onCurves(random, quadratures, [undefined, undefined, 'cfie', 'single-layer', 'double-layer']);
    return withSources(random, scene, medium, drawProbing(random, scene), approach);
  };
}

export const smooth = inThePlane(SMOOTH, ['kress', 'kress', 'lcn', 'qbx'], [1, 1, 2, 3]);

export const corners = inThePlane([...CORNERED, SMOOTH[1]], ['lcn', 'lcn', 'lcn', 'qbx', 'sigmoid'], [1, 1, 1, 2]);

export const meshed: Family = (random) => {
  const { chance, pick } = random;
  const bounded = chance(0.7);
  const scene = drawScene(random, { shapes: [...SMOOTH, ...CORNERED], bounded, bodies: bounded ? pick([0, 0, 1]) : 1 });
  const medium = drawMedium(random, pick(SCALAR_EQUATIONS), scene.length, [0.3, 5]);
  const probing = drawProbing(random, scene, 0.4);
  return withSources(random, scene, medium, probing, onCells(random, scene.length, probing.gradient));
};

export const surfaces: Family = (random) => {
  const { chance, pick } = random;
  const isRound = chance(0.7);
  const bounded = isRound && chance(0.3);
  const bodies = bounded ? pick([0, 0, 1]) : isRound ? pick([1, 1, 2]) : 1;
  const scene = drawScene(random, { shapes: isRound ? ROUND_SOLIDS : OTHER_SOLIDS, bounded, bodies, dimension: 3 });
  const medium = drawMedium(random, pick(SCALAR_EQUATIONS), scene.length, [0.03, 3]);
  const approach = onSurfaces(random, !isRound ? 2 : scene.parts.length > 1 ? 3 : 5);
  return withSources(random, scene, medium, drawProbing(random, scene, 0.4), approach);
};

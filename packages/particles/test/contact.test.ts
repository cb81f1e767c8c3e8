import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keptOutside, neighboursOf, safeMultiple } from '../src/contact.ts';
import { type Model, moved, type Species } from '../src/model.ts';
import { bondsOf, repulsionOf } from '../src/potentials.ts';

const SEED = { seed: 9, numRuns: 40 };
const between = (low: number, high: number) =>
  fc.integer({ min: 0, max: 1e4 }).map((at) => low + ((high - low) * at) / 1e4);
const ellipse = (long: number, short: number): Species => ({
  name: 'e',
  long,
  short,
  exponent: 2,
  beads: [short - long, 0, long - short],
});
const pairOf = (one: Species, other: Species) =>
  ({ species: [one, other], size: 1, repulsion: { strength: 0.7, exponent: 3 }, bonds: [] }) as unknown as Model;
const pairs = fc.tuple(between(0.1, 1), between(0.1, 0.7)).map(([a, b]) => pairOf(ellipse(1, a), ellipse(0.7, b)));
const places = fc.tuple(between(0, 7), between(0.1, 2.5), between(-1, 1), between(0, 7)).map((rest) => [0, 0, ...rest]);

function outline({ long, short }: Species, [x, y, angle]: number[]): number[][] {
  return Array.from({ length: 400 }, (_, at) => {
    const [u, v] = [long * Math.cos((Math.PI * at) / 200), short * Math.sin((Math.PI * at) / 200)];
    return [x + u * Math.cos(angle) - v * Math.sin(angle), y + u * Math.sin(angle) + v * Math.cos(angle)];
  });
}

test('the gap between ellipses is the distance of their outlines, and is negative if they overlap', () =>
  fc.assert(
    fc.property(pairs, places, (model, at) => {
      const [one, other] = model.species.map((species, particle) => outline(species, at.slice(3 * particle)));
      const [{ gap }] = neighboursOf(model, at);
      const inside = keptOutside({ ...model, species: [model.species[0]] }, at, other.flat());
      if (inside.some((value, place) => value !== other[place >> 1][place % 2])) return gap < 0;
      let least = Infinity;
      for (const [x, y] of one) for (const [u, v] of other) least = Math.min(least, (x - u) ** 2 + (y - v) ** 2);
      return gap <= Math.sqrt(least) + 1e-12 && gap > Math.sqrt(least) - 0.01;
    }),
    SEED,
  ));

test('no part of a safe move takes more than half of the room', () =>
  fc.assert(
    fc.property(pairs, places, fc.array(between(-1, 1), { minLength: 6, maxLength: 6 }), (model, at, move) => {
      const neighbours = neighboursOf(model, at);
      const multiple = safeMultiple(model, neighbours, move);
      fc.pre(neighbours[0].room > 0 && Number.isFinite(multiple));
      return [0.3, 0.6, 1].every((part) =>
        neighboursOf(model, moved(at, part * multiple, move)).every(({ room }) => room >= neighbours[0].room * 0.4999),
      );
    }),
    { ...SEED, numRuns: 200 },
  ));

test.each([repulsionOf, bondsOf])('the forces of %o are minus the gradient of its energy', (potential) => {
  const bonds = [
    { from: 0, to: 1, length: 1, stiffness: 2 },
    { from: 1, to: [3, 4], length: 5, stiffness: 3 },
  ];
  const model = { ...pairOf(ellipse(1, 0.4), ellipse(0.7, 0.5)), bonds };
  const at = [0, 0, 0.4, 1.9, 0.8, 2];
  potential(model, at).forces.forEach((force, place) => {
    const energy = (step: number) =>
      potential(
        model,
        at.map((value, other) => value + (other === place ? step : 0)),
      ).energy;
    expect(force).toBeCloseTo((energy(-1e-6) - energy(1e-6)) / 2e-6, 6);
  });
});

test('ellipses that are all but round repel as discs do', () =>
  expect(repulsionOf(pairOf(ellipse(1, 1 - 1e-9), ellipse(1, 1 - 1e-9)), [0, 0, 1, 2.5, 0, 2]).energy).toBeCloseTo(
    0.7 / 0.5 ** 3,
    6,
  ));

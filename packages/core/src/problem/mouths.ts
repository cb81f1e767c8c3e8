// A charge in or near the flat end of a channel makes the densities there singular. So the channel is carried on into the
// baths, with their layers inside it, and its ends become interfaces of its own Green's function (Zinser, chapter 2).
import type { Layout, Tube } from '../contracts/geometry.ts';
import type { Equation, Part } from '../contracts/physics.ts';
import { levelSlack } from '../strata.ts';

type Place = readonly number[];

/** In radii of an end: the lengths by which it may be carried on, and how far from a surface a charge is cheap. */
const LENGTHS = [0, 1, 2, 3, 4, 6, 8];
const CLEAR = 0.5;
/** A longer tube must bring about this much more clearance. */
const GAIN = 1.25;
const TOUCHING = 1e-9;

export interface Charges {
  places(): readonly Place[];
  /** Whether no output tells a body from what lies round it. If one does, only a charge in an end lengthens a tube. */
  readonly unseen: boolean;
}

/** By how much the lower end (`outward` is -1) or the upper one (1) is to be carried on. */
function lengthFor({ centre, radius }: Tube['ends'][number], outward: number, charges: Charges): number {
  const places = charges.places();
  const clearances = LENGTHS.map((length) =>
    places.reduce((least, [x, y, z]) => {
      const across = Math.hypot(x - centre[0], y - centre[1]) / radius - 1;
      const along = (outward * (z - centre[2])) / radius;
      const toEnd = Math.hypot(Math.max(across, 0), along - length);
      return Math.min(least, toEnd, Math.hypot(across, Math.max(-along, 0, along - length)));
    }, Infinity),
  );
  if (!charges.unseen && clearances[0] > TOUCHING) return 0;
  const enough = Math.min(CLEAR, Math.max(...clearances) / GAIN);
  return radius * LENGTHS[clearances.findIndex((clearance) => clearance >= enough)];
}

/** The same medium with the part's ends away from the charges, and the lengths that it has gained. */
export function carriedOn(
  part: Part,
  background: Equation,
  layout: Layout,
  charges: Charges,
): { part: Part; lengths?: readonly number[] } {
  const { shape, material } = part;
  const tube = 'tube' in shape ? shape.tube : undefined;
  if (!tube || !material || !background.layers) return { part };
  const around = layout.regions[layout.faces?.find((face) => face.part === part)?.outside ?? -1];
  if (around?.equation !== background) return { part };
  const [lower, upper] = tube.ends;
  const [below, above] = [lengthFor(lower, -1, charges), lengthFor(upper, 1, charges)];
  if (below + above === 0) return { part };
  const heights = [below > 0 ? lower.centre[2] : -Infinity, above > 0 ? upper.centre[2] : Infinity] as const;
  const filling = background.layers.withSlab(material, heights, levelSlack(layout));
  if (!filling) return { part };
  return { part: { ...part, shape: tube.lengthened(below, above), material: filling }, lengths: [below, above] };
}

// Closed surfaces in space that lie apart, or one inside another.
import {
  type Arrangement,
  describePart,
  type Face,
  isInputError,
  type Layout,
  layouts,
  type Part,
  type Points,
  type Refusal,
  type Region,
} from '@huygens/core';
import { once } from '@huygens/numerics/internal';
import { BoxTree } from '../box-tree.ts';
import { showPoint } from '../messages.ts';
import { cornersOf, type Vector } from '../surfaces/chart.ts';
import { contactOf } from '../surfaces/contact.ts';
import { boundsOf, leastGap } from '../surfaces/extent.ts';
import { patchesOf } from '../surfaces/patches.ts';
import { type Piece, turned } from '../surfaces/pieces.ts';
import type { Shell } from '../surfaces/shell.ts';
import { isSolid, type Skin, type SolidShape } from '../surfaces/skin.ts';
import { conditionOn } from './conditions.ts';
import { shapeError, subject } from './outline.ts';
import { boundsOfLayers, stratified } from './strata.ts';

/** A shell among the others. */
interface Nested {
  readonly part: Part;
  readonly shell: Shell;
  /** Those that lie round it. */
  readonly hosts: Nested[];
  /** Whether it bounds a hollow in its part. */
  cavity: boolean;
  /** The regions that it encloses and that lie round it, or -1. */
  within: number;
  around: number;
}

function skinOf(part: Part): Skin {
  try {
    return (part.shape as SolidShape).skin();
  } catch (error) {
    throw isInputError(error) && !error.file ? shapeError(part, error.message, error.mend ?? '') : error;
  }
}

function checkApart(earlier: Nested, later: Nested, domain?: Part): void {
  const contact = earlier === later && later.shell.exact ? undefined : contactOf(earlier.shell, later.shell);
  if (!contact) return;
  const { part } = later;
  const place = showPoint(contact, 1e3 * Math.min(earlier.shell.size, later.shell.size));
  if (earlier.part === part) {
    const mend = 'A surface must bound a solid. Unite solids that overlap, and cover each point once.';
    throw shapeError(part, `${subject(part)} crosses or touches itself near ${place}.`, mend);
  }
  const other = describePart(earlier.part);
  if (earlier.part === domain) {
    const message = `${subject(part)} crosses, touches or overlaps the boundary of ${other} near ${place}.`;
    throw shapeError(part, message, 'Keep the body inside the domain, with a gap.');
  }
  const mend = 'Leave a gap, or unite the two in one mesh.';
  throw shapeError(part, `${subject(part)} overlaps or touches ${other} near ${place}.`, mend);
}

function findHosts(all: readonly Nested[], tree: BoxTree, domain?: Part): void {
  const holds = ({ shell: outer }: Nested, { shell: inner }: Nested): boolean =>
    outer.side(cornersOf(inner.pieces[0].chart)[0]) < 0;
  all.forEach((own, index) => {
    const { min, max } = own.shell.bounds;
    for (const earlier of tree.meeting({ min, max })) {
      if (earlier > index) break;
      const other = all[earlier];
      checkApart(other, own, domain);
      if (other === own) continue;
      if (holds(other, own)) own.hosts.push(other);
      else if (holds(own, other)) other.hosts.push(own);
    }
  });
}

function innermost(shells: readonly Nested[]): Nested | undefined {
  return shells.reduce<Nested | undefined>((a, b) => (a && a.hosts.length > b.hosts.length ? a : b), undefined);
}

function checkPlace({ part, cavity, around }: Nested, host: Nested | undefined, domain?: Part): void {
  if (host && host.part !== part && (cavity || part === domain)) {
    const [where, mend] =
      part === domain
        ? ['lies outside the domain, or round', 'inside']
        : [`overlaps ${describePart(part)}: it lies round`, 'out of'];
    const what = cavity ? 'a hollow in it' : 'it';
    throw shapeError(host.part, `${subject(host.part)} ${where} ${what}.`, `Move it ${mend} ${describePart(part)}.`);
  }
  if (cavity || part === domain || around >= 0) return;
  if (!host || host.part === domain) {
    const mend = 'Move it inside the domain, or leave the domain out to solve in all space.';
    throw shapeError(part, `${subject(part)} lies outside the domain, or round it.`, mend);
  }
  const solid = describePart(host.part);
  throw shapeError(
    part,
    `${subject(part)} lies inside ${solid}, which has no field in it: they overlap.`,
    `Move it out, or make ${solid} the \`domain\`, or give ${solid} a \`material\` in place of its \`boundary\`.`,
  );
}

/** Fills in what each shell parts. A hollow in a body is a region of its own, filled with what lies round the body. */
function regionsOf(all: readonly Nested[], { equation, domain }: Arrangement): Region[] {
  const regions: Region[] = domain ? [] : [{ equation, bounded: false }];
  for (const own of all.toSorted((a, b) => a.hosts.length - b.hosts.length)) {
    const { part, hosts } = own;
    const host = innermost(hosts);
    own.cavity = hosts.filter((other) => other.part === part).length % 2 === 1;
    own.around = host?.within ?? (domain ? -1 : 0);
    checkPlace(own, host, domain);
    if (part === domain) own.within = own.cavity ? -1 : regions.push({ equation, bounded: true }) - 1;
    else if (own.cavity) own.within = regions.push({ ...regions[host!.around], bounded: true }) - 1;
    else if (part.material) own.within = regions.push({ equation: part.material, bounded: true, part }) - 1;
  }
  return regions;
}

function facesOf({ part, shell, cavity, within, around }: Nested, index: number): Face[] {
  const sides = new Map<string | undefined, Piece[]>();
  for (const piece of shell.pieces) {
    const name = piece.names.find((own) => part.sides.has(own)) ?? piece.names.at(0);
    if (!sides.has(name)) sides.set(name, []);
    sides.get(name)!.push(cavity ? turned(piece) : piece);
  }
  const patches = once(() => patchesOf([...sides.values()], index));
  const [inside, outside] = cavity ? [around, within] : [within, around];
  return [...sides.keys()].map((name, side) => ({
    part,
    name,
    ...(inside >= 0 && { inside }),
    ...(outside >= 0 && { outside }),
    ...(!part.material && { condition: conditionOn(part, { name }) }),
    patches: () => patches()[side],
  }));
}

function warningsOf(part: Part, { repairs }: Skin, all: readonly Nested[]): string[] {
  if (!repairs) return [];
  let [wrong, total] = [0, 0];
  for (const { shell, cavity } of all.filter((own) => own.part === part)) {
    wrong += cavity ? shell.pieces.length - shell.inward : shell.inward;
    total += shell.pieces.length;
  }
  const turning = wrong > 0 ? [`${wrong} of the ${total} faces pointed into the solid, and were turned outward`] : [];
  return [...repairs, ...turning].map((clause) => `In the mesh of ${describePart(part)}, ${clause}.`);
}

function locator(all: readonly Nested[], tree: BoxTree, beyond: number): Layout['locate'] {
  const regionAt = (point: Vector): number => {
    let host: Nested | undefined;
    for (let k = tree.search(point, point, 0) - 1; k >= 0; k--) {
      const own = all[tree.found[k]];
      const side = own.shell.side(point);
      if (side === 0) return own.around < 0 || (own.cavity && own.within >= 0) ? own.within : own.around;
      if (side < 0 && (!host || own.hosts.length > host.hosts.length)) host = own;
    }
    return host?.within ?? beyond;
  };
  return ({ count, position: [x, y, z] }: Points) =>
    new Int32Array(count).map((_, i) => (Number.isNaN(x[i] + y[i] + z[i]) ? -1 : regionAt([x[i], y[i], z[i]])));
}

function build(arrangement: Arrangement): Layout | Refusal {
  const { dimension, equation, domain, bodies } = arrangement;
  const parts = domain ? [domain, ...bodies] : bodies;
  const stranger = parts.find(({ shape }) => !isSolid(shape));
  if (stranger) return { refused: `it lays out closed surfaces in space, and ${describePart(stranger)} is not one` };
  if (parts.length === 0) {
    const regions = [{ equation, bounded: false }];
    const locate = ({ count }: Points): Int32Array => new Int32Array(count);
    return {
      dimension,
      regions,
      walls: [],
      loops: [],
      vertices: [],
      faces: [],
      bounds: boundsOfLayers(equation.layers!),
      locate,
    };
  }
  const skins = parts.map(skinOf);
  const all = parts.flatMap((part, i) =>
    skins[i].shells.map((shell): Nested => ({ part, shell, hosts: [], cavity: false, within: -1, around: -1 })),
  );
  const tree = new BoxTree(all.map(({ shell }) => boundsOf([shell.bounds.min, shell.bounds.max], leastGap(shell))));
  findHosts(all, tree, domain);
  const regions = regionsOf(all, arrangement);
  return stratified({
    dimension,
    regions,
    walls: [],
    loops: [],
    vertices: [],
    faces: all.flatMap(facesOf),
    bounds: boundsOf(all.flatMap(({ shell: { bounds } }) => [bounds.min, bounds.max])),
    warnings: parts.flatMap((part, i) => warningsOf(part, skins[i], all)),
    locate: locator(all, tree, domain ? -1 : 0),
  });
}

export const surfaces = layouts.provide('surfaces', {
  summary: 'Closed surfaces in space: apart, or one inside another.',
  create: () => ({ build }),
});

// Checks that outlines lie apart or one inside another, and finds which.
import { describePart, type InputError, type Point2 } from '@huygens/core';
import type { BoxTree } from '../box-tree.ts';
import { showPoint } from '../messages.ts';
import { coincidence } from '../precision.ts';
import { type Joint, type Outline, shapeError, type Stretch, subject } from './outline.ts';
import { cast, findContact } from './queries.ts';
import { stationAt } from './span.ts';

export interface Nesting {
  /** The innermost outline round each one, or -1. */
  readonly parents: readonly number[];
  /** How many outlines lie round each one. */
  readonly depths: readonly number[];
}

function overlapError(earlier: Outline, later: Outline, at: Point2, isDomain: boolean): InputError {
  const { part } = later;
  const other = describePart(earlier.part);
  const place = showPoint(at, Math.min(earlier.size, later.size));
  if (!earlier.closed || !later.closed) {
    const message = `${subject(part)} crosses, touches or overlaps ${other} at ${place}.`;
    return shapeError(part, message, 'Leave a gap between an open arc and every other shape.');
  }
  const gapOrEdge =
    (part.material ?? earlier.part.material)
      ? 'Leave a gap, or let them share an edge exactly, from corner to corner, and part at an angle.'
      : 'Leave a gap, or draw the two as one outline with a `polygon` or a `path`.';
  if (isDomain) {
    const message = `${subject(part)} crosses, touches or overlaps the boundary of ${other} at ${place}.`;
    return shapeError(part, message, `Keep the body inside the domain. ${gapOrEdge}`);
  }
  return shapeError(part, `${subject(part)} overlaps or touches ${other} at ${place}.`, gapOrEdge);
}

class Relations {
  /** The outlines at each joint and along each stretch. */
  private readonly users = new Map<Joint | Stretch, number[]>();
  /** The outlines that each one meets at a joint. */
  private readonly neighbours = new Map<number, Set<number>>();

  constructor(
    private readonly outlines: readonly Outline[],
    private readonly hasDomain: boolean,
  ) {
    if (!outlines.some(({ part }) => part.material)) return;
    outlines.forEach(({ legs }, index) => {
      for (const { stretch, reversed } of legs) {
        const joint = reversed ? stretch.end : stretch.start;
        for (const other of this.users.get(joint) ?? []) this.meet(other, index, joint);
        for (const item of [joint, stretch]) this.users.set(item, [...(this.users.get(item) ?? []), index]);
      }
    });
  }

  error(a: number, b: number, at: Point2): InputError {
    const earlier = Math.min(a, b);
    return overlapError(this.outlines[earlier], this.outlines[Math.max(a, b)], at, this.hasDomain && earlier === 0);
  }

  /** For outlines that meet at joints at most. They may still cross there, and then some legs lie on either side. */
  isInside(index: number, hostIndex: number): boolean {
    const outline = this.outlines[index];
    const host = this.outlines[hostIndex];
    if (!host.closed || outline.area > 1.01 * host.area) return false;
    if (!this.neighbours.get(index)?.has(hostIndex)) {
      return cast(host.root, ...outline.legs[0].stretch.start.at, host.rounding) === true;
    }
    let inside: boolean | undefined;
    for (const { stretch, reversed } of outline.legs) {
      if (this.users.get(stretch)?.includes(hostIndex)) continue;
      const { x, y } = stationAt(stretch.edge, 0.5);
      const side = cast(host.root, x, y, host.rounding);
      if (typeof side !== 'boolean') throw this.error(index, hostIndex, [x, y]);
      if (side !== (inside ??= side)) throw this.error(index, hostIndex, (reversed ? stretch.end : stretch.start).at);
    }
    if (inside !== undefined) return inside;
    const [{ part: earlier }, { part: later }] = index < hostIndex ? [outline, host] : [host, outline];
    const message = `${subject(later)} overlaps ${describePart(earlier)} wholly: they have the same outline.`;
    throw shapeError(later, message, 'Remove one of them. A material that fills the domain belongs in `equation`.');
  }

  private meet(a: number, b: number, joint: Joint): void {
    if (!this.outlines[a].part.material && !this.outlines[b].part.material) throw this.error(a, b, joint.at);
    this.neighbours.set(a, (this.neighbours.get(a) ?? new Set<number>()).add(b));
    this.neighbours.set(b, (this.neighbours.get(b) ?? new Set<number>()).add(a));
  }
}

function checkPlace(outlines: readonly Outline[], index: number, hosts: readonly number[], hasDomain: boolean): void {
  const { part } = outlines[index];
  if (hasDomain && index === 0) return;
  if (hasDomain && !hosts.includes(0)) {
    const message = `${subject(part)} lies outside the domain, or round it.`;
    throw shapeError(part, message, 'Move it inside the domain, or leave the domain out to solve in all space.');
  }
  const solid = hosts.find((host) => !outlines[host].part.material && !(hasDomain && host === 0));
  if (solid === undefined) return;
  const host = describePart(outlines[solid].part);
  throw shapeError(
    part,
    `${subject(part)} lies inside ${host}, which has no field in it: they overlap.`,
    `Move it out, or make ${host} the \`domain\`, or give ${host} a \`material\` in place of its \`boundary\`.`,
  );
}

/** The domain, if there is one, is the first outline. */
export function nestingOf(outlines: readonly Outline[], boxes: BoxTree, hasDomain: boolean): Nesting {
  const relations = new Relations(outlines, hasDomain);
  const hosts = outlines.map((): number[] => []);
  outlines.forEach((outline, index) => {
    for (const earlier of boxes.meeting(outline.bounds, coincidence(outline))) {
      if (earlier >= index) break;
      const other = outlines[earlier];
      const contact = findContact(other.root, outline.root, coincidence(outline, other));
      if (contact) throw relations.error(earlier, index, contact);
      if (relations.isInside(index, earlier)) hosts[index].push(earlier);
      else if (relations.isInside(earlier, index)) hosts[earlier].push(index);
    }
  });
  hosts.forEach((own, index) => checkPlace(outlines, index, own, hasDomain));
  const depths = hosts.map((own) => own.length);
  return { depths, parents: hosts.map((own) => own.find((host) => depths[host] === own.length - 1) ?? -1) };
}

import type { Entries, Proxies } from '@huygens/core';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Its centre is kept as an offset from one unknown, so that a ball far smaller than its coordinates stays exact. */
export interface Ball {
  readonly anchor: number;
  readonly offset: readonly number[];
  readonly radius: number;
}

function along({ points: { position, residue } }: Entries, axis: number, from: number, to: number): number {
  const coarse = position[axis][to] - position[axis][from];
  return residue ? coarse + (residue[axis][to] - residue[axis][from]) : coarse;
}

/** The squared distance of each unknown from the centre. */
function squaredDistances(
  { points }: Entries,
  { anchor, offset }: Omit<Ball, 'radius'>,
  unknowns: Int32Array,
): Float64Array {
  const squares = new Float64Array(unknowns.length);
  for (let axis = 0; axis < offset.length; axis++) {
    const [position, residue] = [points.position[axis], points.residue?.[axis]];
    const [coarse, fine] = [position[anchor], offset[axis] + (residue ? residue[anchor] : 0)];
    for (let i = 0; i < unknowns.length; i++) {
      const gap = position[unknowns[i]] - coarse + ((residue ? residue[unknowns[i]] : 0) - fine);
      squares[i] += gap * gap;
    }
  }
  return squares;
}

/** Calls `visit` with each unknown that the ball holds or does not clear. */
export function visitWithin(
  entries: Entries,
  ball: Ball,
  unknowns: Int32Array,
  visit: (unknown: number) => void,
): void {
  const squares = squaredDistances(entries, ball, unknowns);
  const { clearance } = entries;
  for (let i = 0; i < unknowns.length; i++) {
    if (Math.sqrt(squares[i]) <= ball.radius + (clearance ? clearance[unknowns[i]] : 0)) visit(unknowns[i]);
  }
}

function middleOf({ points }: Entries, axis: number, unknowns: Int32Array): number {
  const [position, residue] = [points.position[axis], points.residue?.[axis]];
  const anchor = unknowns[0];
  let low = 0;
  let high = 0;
  for (let i = 1; i < unknowns.length; i++) {
    const place = position[unknowns[i]] - position[anchor] + (residue ? residue[unknowns[i]] - residue[anchor] : 0);
    if (place < low) low = place;
    if (place > high) high = place;
  }
  return (low + high) / 2;
}

export function meet(entries: Entries, a: Ball, b: Ball): boolean {
  let squared = 0;
  for (let axis = 0; axis < a.offset.length; axis++) {
    squared += (along(entries, axis, a.anchor, b.anchor) + b.offset[axis] - a.offset[axis]) ** 2;
  }
  return squared <= (a.radius + b.radius) ** 2;
}

/** A ball that holds the unknowns, of which there is at least one, with their clearance. */
export function ballAround(entries: Entries, unknowns: Int32Array): Ball {
  const anchor = unknowns[0];
  const offset = entries.points.position.map((_, axis) => middleOf(entries, axis, unknowns));
  const squares = squaredDistances(entries, { anchor, offset }, unknowns);
  const { clearance } = entries;
  let radius = 0;
  for (let i = 0; i < unknowns.length; i++) {
    const reach = Math.sqrt(squares[i]) + (clearance ? clearance[unknowns[i]] : 0);
    if (reach > radius) radius = reach;
  }
  return { anchor, offset, radius };
}

/**
 * Enough proxies at `ratio` times the radius for the modes that matter: those up to k × radius with their band of
 * transition, or those that have not decayed as ratio⁻ⁿ.
 */
export function proxyCount({ offset, radius }: Ball, ratio: number, wavenumber: number, accuracy: number): number {
  const size = wavenumber * radius;
  const transition = 1.8 * (-Math.log10(accuracy)) ** (2 / 3) * Math.cbrt(size);
  const modes = Math.ceil(size + Math.max(transition, -Math.log(accuracy) / Math.log(ratio)));
  return offset.length === 2 ? 2 * modes + 1 : 2 * (modes + 1) ** 2;
}

/** Evenly spaced on a circle, or along Fibonacci's spiral on a sphere. */
function direction(dimension: number, index: number, count: number): number[] {
  if (dimension === 2) return [Math.cos((2 * Math.PI * index) / count), Math.sin((2 * Math.PI * index) / count)];
  const height = (2 * index + 1) / count - 1;
  const across = Math.sqrt(1 - height * height);
  return [across * Math.cos(GOLDEN_ANGLE * index), across * Math.sin(GOLDEN_ANGLE * index), height];
}

export function proxiesOn({ points }: Entries, { anchor, offset, radius }: Ball, count: number): Proxies {
  const [position, residue, normal] = [0, 1, 2].map(() => offset.map(() => new Float64Array(count)));
  for (let index = 0; index < count; index++) {
    const unit = direction(offset.length, index, count);
    for (let axis = 0; axis < unit.length; axis++) {
      const base = points.position[axis][anchor];
      const step = offset[axis] + radius * unit[axis] + (points.residue?.[axis][anchor] ?? 0);
      const sum = base + step;
      const taken = sum - base;
      position[axis][index] = sum;
      residue[axis][index] = base - (sum - taken) + (step - taken);
      normal[axis][index] = unit[axis];
    }
  }
  return { count, position, residue, normal, radius };
}

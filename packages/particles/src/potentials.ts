// The energies that need no field.
import { type BeadVisit, overBeads } from './contact.ts';
import { type Bond, dot, type Model, moved, type Potential, type Vector } from './model.ts';

/** Of one pair of repelling discs. The pairs share the strength, so that ellipses tend to discs. */
export function beadEnergy({ species, repulsion }: Model, first: number, second: number, gap: number): number {
  const pairs = species[first].beads.length * species[second].beads.length;
  return repulsion.strength / (pairs * (repulsion.exponent === 3 ? gap * gap * gap : gap ** repulsion.exponent));
}

/** Fu et al., (2.15) and (2.16). */
export function repulsionOf(model: Model, at: Vector): Potential {
  const { species, repulsion } = model;
  const forces = at.map(() => 0);
  let [energy, first, second] = [0, 0, 0];
  const add: BeadVisit = (ax, ay, bx, by, nx, ny, gap) => {
    const own = beadEnergy(model, first, second, gap);
    const push = (repulsion.exponent * own) / gap;
    energy += own;
    forces[3 * first] -= push * nx;
    forces[3 * first + 1] -= push * ny;
    forces[3 * first + 2] -= push * (ax * ny - ay * nx);
    forces[3 * second] += push * nx;
    forces[3 * second + 1] += push * ny;
    forces[3 * second + 2] += push * (bx * ny - by * nx);
  };
  for (second = 1; repulsion.strength > 0 && second < species.length; second++)
    for (first = 0; first < second; first++) overBeads(species, at, first, second, add);
  return { energy, forces };
}

/** From a bond's first end to its second. */
export function spanOf({ from, to }: Bond, at: Vector): number[] {
  return [0, 1].map((axis) => (typeof to === 'number' ? at[3 * to + axis] : to[axis]) - at[3 * from + axis]);
}

export function bondsOf({ bonds }: Model, at: Vector): Potential {
  const forces = at.map(() => 0);
  let energy = 0;
  for (const bond of bonds) {
    const { from, to, length, stiffness } = bond;
    const span = spanOf(bond, at);
    const distance = Math.hypot(...span);
    energy += (stiffness * (distance - length) ** 2) / 2;
    span.forEach((part, axis) => {
      const pull = distance && (stiffness * (distance - length) * part) / distance;
      forces[3 * from + axis] += pull;
      if (typeof to === 'number') forces[3 * to + axis] -= pull;
    });
  }
  return { energy, forces };
}

/** Minus the work of the loads since the start. */
export function loadsOf({ loads, start }: Model, at: Vector): Potential {
  return { energy: dot(loads, moved(start, -1, at)), forces: loads };
}

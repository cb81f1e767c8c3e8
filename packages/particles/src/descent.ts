// Relaxation to equilibrium: limited-memory BFGS, preconditioned by a network of springs.
import { factorSparse, sparseFromTriplets } from '@huygens/numerics';
import { overBeads, safeMultiple } from './contact.ts';
import type { Attempt } from './euler.ts';
import { dot, largestForce, type Model, moved, type Vector } from './model.ts';
import type { Forces, Physics, Snapshot } from './physics.ts';
import { beadEnergy, spanOf } from './potentials.ts';

const MEMORY = 30;
/** The attraction's stiffness between touching particles, roughly, in units of tension / size. */
const COHESION = 0.3;
/** Every coordinate is held by this share of the largest force / size, which bounds the moves of loose particles. */
const TETHER = 0.03;

/** A step, and the fall in the forces along it. */
export type Secant = readonly [step: Vector, fall: Vector];

/** A spring whose stretch is Σ weight × coordinate. */
type AddSpring = (stiffness: number, places: Vector, weights: Vector) => void;

function addSprings(model: Model, { at, neighbours, driving }: Forces, add: AddSpring): void {
  const { species, size, tension, screening, repulsion, bonds } = model;
  const tether = (TETHER * largestForce(model, driving)) / size;
  at.forEach((_, place) => add(tether, [place], [place % 3 === 2 ? species[(place - 2) / 3].long : 1]));
  for (const { first, second, gap } of neighbours) {
    const places = [first, second].flatMap((particle) => [3 * particle, 3 * particle + 1, 3 * particle + 2]);
    const [x, y] = [0, 1].map((axis) => (at[3 * second + axis] - at[3 * first + axis]) / 2);
    const cohesion = ((COHESION * tension) / size) * Math.exp((-2 * gap) / Math.min(size, screening));
    add(cohesion, places, [-1, 0, y, 1, 0, y]);
    add(cohesion, places, [0, -1, -x, 0, 1, -x]);
    add(cohesion, places, [0, 0, -size, 0, 0, size]);
    if (repulsion.strength === 0) continue;
    overBeads(species, at, first, second, (ax, ay, bx, by, nx, ny, room) => {
      const stiffness =
        (repulsion.exponent * (repulsion.exponent + 1) * beadEnergy(model, first, second, room)) / room ** 2;
      add(stiffness, places, [-nx, -ny, ay * nx - ax * ny, nx, ny, bx * ny - by * nx]);
    });
  }
  for (const bond of bonds) {
    const { from, to, length, stiffness } = bond;
    const span = spanOf(bond, at);
    const distance = Math.hypot(...span);
    const [x, y] = distance > 0 ? span.map((part) => part / distance) : [1, 0];
    const places = (typeof to === 'number' ? [from, to] : [from]).flatMap((end) => [3 * end, 3 * end + 1]);
    add(stiffness, places, [-x, -y, x, y]);
    if (distance >= length) add(stiffness * (length > 0 ? 1 - length / distance : 1), places, [y, -x, -y, x]);
  }
}

/** How the springs give way to these forces. */
function yielded({ model, context }: Physics, from: Forces, forces: Vector): Promise<Vector> {
  const [row, column, values]: number[][] = [[], [], []];
  // Lengths are taken in units of the size, so that they compare with angles.
  const unit = (place: number): number => (place % 3 === 2 ? 1 : model.size);
  addSprings(model, from, (stiffness, places, weights) => {
    places.forEach((one, i) => {
      places.forEach((other, j) => {
        if (one !== other && (model.clamped[one] || model.clamped[other])) return;
        row.push(one);
        column.push(other);
        values.push(stiffness * weights[i] * weights[j] * unit(one) * unit(other));
      });
    });
  });
  return context.workspace.scoped(async (workspace) => {
    const matrix = sparseFromTriplets(workspace, {
      rows: forces.length,
      columns: forces.length,
      complex: false,
      row: Int32Array.from(row),
      column: Int32Array.from(column),
      values: Float64Array.from(values),
    });
    const factors = await factorSparse(workspace, [{ matrix, symmetric: true }]);
    const vectors = workspace.copy(Float64Array.from(forces, (force, place) => force * unit(place)));
    factors.solve([{ system: 0, vectors, count: 1 }]);
    return Array.from(vectors, (move, place) => move * unit(place));
  });
}

/** The two-loop recursion of Nocedal. */
async function directionFrom(physics: Physics, from: Forces, secants: readonly Secant[]): Promise<Vector> {
  let rest = from.driving;
  const shares: number[] = [];
  for (const [index, [step, fall]] of [...secants.entries()].reverse()) {
    shares[index] = dot(step, rest) / dot(step, fall);
    rest = moved(rest, -shares[index], fall);
  }
  return secants.reduce(
    (direction, [step, fall], index) => moved(direction, shares[index] - dot(fall, direction) / dot(step, fall), step),
    await yielded(physics, from, rest),
  );
}

/** `stride` is the share of the full step to try. A step that is rejected still teaches the curvature. */
export async function descentStep(
  physics: Physics,
  from: Snapshot,
  stride: number | undefined,
  secants: readonly Secant[],
): Promise<Attempt & { secants: readonly Secant[] }> {
  const direction = await directionFrom(physics, from, secants);
  const share = Math.min(stride ?? 1, safeMultiple(physics.model, from.neighbours, direction));
  const forces = await physics.forces(moved(from.at, share, direction), from);
  const secant: Secant = [moved(forces.at, -1, from.at), moved(from.driving, -1, forces.driving)];
  const learnt = dot(...secant) > 0 ? [...secants, secant].slice(-MEMORY) : [];
  if (!physics.descends(from, forces)) return { duration: 0, stride: share / 2, secants: learnt };
  return { reached: await physics.withVelocities(forces, [], from), duration: 0, stride: 1, secants: learnt };
}

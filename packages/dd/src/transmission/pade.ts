// Λ = -ik √(1 + Δ/κ²), with κ a damped wavenumber: Boubendir, Antoine and Geuzaine (2012), and Midura's thesis.
import { z } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';
import { type Coupling, onCopies } from './copies.ts';
import { Face, type Site } from './face.ts';
import { interfaces, refuseUnlessWaves, type Transmission } from './slot.ts';

/** √(1 + z) ≈ constant + Σ a z / (1 + b z). */
export interface Approximant {
  readonly constant: Complex;
  readonly fractions: readonly { readonly a: Complex; readonly b: Complex }[];
}

/** Padé's approximant, with its branch cut turned by `angle` so that it also holds for z < -1. */
export function rotatedPade(order: number, angle: number): Approximant {
  const turn = (by: number): Complex => complex(Math.cos(by * angle), Math.sin(by * angle));
  const shift = plus(turn(-1), -1);
  let sum = complex(1);
  const fractions = Array.from({ length: order }, (_, index) => {
    const b = Math.cos(((index + 1) * Math.PI) / (2 * order + 1)) ** 2;
    const a = (2 * (1 - b)) / (2 * order + 1);
    const d = plus(1, times(b, shift));
    sum = plus(sum, over(times(a, shift), d));
    return { a: over(times(a, turn(-0.5)), times(d, d)), b: over(times(b, turn(-1)), d) };
  });
  return { constant: times(turn(0.5), sum), fractions };
}

const outgoing = ({ wavenumber }: Site, factor: Scalar): Complex => times(times(complex(0, -1), wavenumber), factor);

/** Each fraction is (a/b)(1 - 1/(1 + b z)), which keeps the matrix symmetric. */
function fractionsOn(face: Face, { fractions }: Approximant, curvature = 2 / face.span): Coupling[] {
  const dampedSquare = ({ wavenumber }: Site): Complex => {
    const damped = plus(wavenumber, complex(0, 0.4 * Math.cbrt(magnitude(wavenumber) * curvature ** 2)));
    return times(damped, damped);
  };
  return fractions.flatMap(({ a, b }, index): Coupling[] => {
    const ratio = over(a, b);
    return [
      { between: [0, 0], terms: (site) => ({ mass: outgoing(site, ratio) }) },
      { between: [0, index + 1], terms: (site) => ({ mass: outgoing(site, times(-1, ratio)) }) },
      {
        between: [index + 1, index + 1],
        terms: (site) => ({
          mass: outgoing(site, ratio),
          stiffness: outgoing(site, over(times(-1, a), dampedSquare(site))),
        }),
      },
    ];
  });
}

export const pade = interfaces.provide('pade', {
  summary: "A Padé approximant of the square root that is a half-space's Dirichlet-to-Neumann map.",
  options: (fields) =>
    z.strictObject({
      order: fields.integer({ min: 1, max: 64 }).prefault(8).describe('The number of fractions.'),
      angle: fields
        .real({ above: 0, below: Math.PI })
        .prefault(Math.PI / 4)
        .describe('How far the branch cut is turned.'),
      curvature: fields
        .real({ min: 0 })
        .optional()
        .describe('It sets the damping of grazing waves. By default that of a circle as wide as the cut.'),
      deferred: z
        .boolean()
        .prefault(false)
        .describe('Keep the fractions out of the local problems, and apply them to the jump across the cut.'),
    }),
  create: ({ order, angle, curvature, deferred }) => ({
    assess(system) {
      const approximant = rotatedPade(order, angle);
      const constant: Coupling = { between: [0, 0], terms: (site) => ({ mass: outgoing(site, approximant.constant) }) };
      const made =
        (couplings: (face: Face) => Coupling[]): Transmission['matrix'] =>
        (border, workspace) => {
          const face = new Face(border);
          return onCopies(face, couplings(face), workspace);
        };
      const fractions = (face: Face): Coupling[] => fractionsOn(face, approximant, curvature);
      const parts = deferred
        ? { auxiliary: 0, matrix: made(() => [constant]), deferred: made(fractions) }
        : { auxiliary: order, matrix: made((face) => [constant, ...fractions(face)]) };
      return refuseUnlessWaves('the interface pade', system) ?? { symmetry: system.symmetry, ...parts };
    },
  }),
});

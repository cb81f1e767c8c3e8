// The file of `huygens simulate`.
import { evaluators, type Fields, quadratures, solvers, z } from '@huygens/core';
import { COORDINATES } from './model.ts';

/** Repulsion is summed over all pairs. */
export const MOST_PARTICLES = 20_000;

// The types are inferred from the schemas, and so are declared once.
/* eslint-disable @typescript-eslint/explicit-function-return-type */

function speciesKeys(fields: Fields) {
  return z.strictObject({
    radius: fields.real({ above: 0 }).optional().describe('Of a disc.'),
    axes: fields
      .vector(2)
      .refine(([long, short]) => long >= short && short > 0, 'The semi-axes must be above 0, the longer one first.')
      .optional()
      .describe('The semi-axes of an ellipse, the one along its director first.'),
    exponent: fields
      .integer({ min: 2, max: 64 })
      .refine((exponent) => exponent % 2 === 0, 'The exponent must be even.')
      .prefault(2)
      .describe('The even p of the label 1 - sin^p(θ/2). A larger one makes more of the outline hydrophobic.'),
    beads: fields.integer({ min: 2, max: 50 }).prefault(3).describe('The repelling discs along an ellipse.'),
  });
}

function groupKeys(fields: Fields) {
  const point = fields.vector(2);
  const number = fields.integer({ min: 1, max: MOST_PARTICLES });
  const count = number.describe('How many particles.');
  const center = point.prefault([0, 0]).describe('Its centre.');
  return z.strictObject({
    name: z.string().optional().describe('What bonds call these particles.'),
    species: z.string().optional().describe('Needed if there are several.'),
    at: point.optional().describe('The centre of one particle.'),
    file: fields.file().optional().describe('A table with the columns x, y and, if wanted, angle and species.'),
    line: z
      .strictObject({ from: point.describe('The first centre.'), to: point.describe('The last centre.'), count })
      .optional()
      .describe('Evenly spaced on a segment.'),
    ring: z
      .strictObject({ center, radius: fields.real({ above: 0 }).describe('Of the centres.'), count })
      .optional()
      .describe('Evenly spaced on a circle. Angles are then measured from the outward radius.'),
    grid: z
      .strictObject({
        center,
        count: z.array(number).length(2).describe('Along x and along y.'),
        spacing: fields.real({ above: 0 }).describe('Between centres.'),
      })
      .optional()
      .describe('On a square grid.'),
    random: z
      .strictObject({
        count,
        min: point.describe('The lower left corner of the box of the centres.'),
        max: point.describe('Its upper right corner.'),
        gap: fields.real({ above: 0 }).optional().describe('The least gap; half the short semi-axis if left out.'),
      })
      .optional()
      .describe('At random in a box, clear of all others. Without an angle, they point at random.'),
    angle: fields.real().optional().describe('Of the director, which points to the hydrophobic tail, in radians.'),
    spread: fields.real({ min: 0 }).prefault(0).describe('The standard deviation of a normal scatter of the angles.'),
    force: point.prefault([0, 0]).describe('A constant load on each.'),
    torque: fields.real().prefault(0).describe('A constant torque on each.'),
    clamp: z
      .union([z.array(z.enum(COORDINATES)), z.enum(COORDINATES).transform((name) => [name]), z.boolean()])
      .prefault(false)
      .describe('The coordinates that are held, or true for all.'),
  });
}

function bondKeys(fields: Fields) {
  const particles = z.union([z.number().int().min(0), z.string()]);
  return z.strictObject({
    from: particles.describe('A particle by its number, from 0, or all those of a name.'),
    to: z.union([particles, fields.vector(2)]).describe('As many other particles, or one, or a fixed point.'),
    stiffness: fields.real({ above: 0 }).describe('The energy is stiffness × (distance - length)² / 2.'),
    length: fields.real({ min: 0 }).optional().describe('At rest; the distance at the start if left out.'),
  });
}

export function simulationKeys(fields: Fields) {
  const positive = fields.real({ above: 0 });
  return z.strictObject({
    screening: positive.describe('The decay length ρ of the attraction.'),
    tension: positive.prefault(1).describe('The interfacial tension γ.'),
    repulsion: z
      .strictObject({
        strength: fields.real({ min: 0 }).describe('The energy of a pair is strength / gap^exponent.'),
        exponent: fields.real({ min: 1, max: 12 }).prefault(3).describe('The power of the gap.'),
      })
      .prefault({ strength: 0 })
      .describe('What keeps the particles apart.'),
    species: z
      .record(z.string(), speciesKeys(fields))
      .prefault({ disc: { radius: 1 } })
      .describe('The kinds of particle, by name.'),
    particles: z.array(groupKeys(fields)).describe('Each entry places one particle or many.'),
    seed: fields
      .integer({ min: 0, max: 2 ** 32 - 1 })
      .prefault(1)
      .describe('Of the random places and angles.'),
    bonds: z.array(bondKeys(fields)).prefault([]).describe('Springs between centres, or to fixed points.'),
    tracers: z.array(fields.vector(2)).prefault([]).describe('Points that the Stokes flow carries along.'),
    motion: z
      .enum(['stokes', 'drag', 'relax'])
      .prefault('stokes')
      .describe('Through a viscous fluid, against a constant drag, or straight to equilibrium.'),
    viscosity: positive.prefault(1).describe('Of the fluid. It also sets the default drags.'),
    drag: z
      .strictObject({
        translation: positive.optional().describe('Force over velocity; 4πμ if left out.'),
        rotation: positive.optional().describe('Torque over angular velocity; 2πμ(A² + B²) if left out.'),
      })
      .optional()
      .describe('For motion: drag.'),
    time: z
      .strictObject({
        end: fields.real({ min: 0 }).describe('When to stop.'),
        step: positive.optional().describe('The longest step.'),
        tolerance: fields
          .real({ min: 1e-8, max: 0.1 })
          .prefault(2e-3)
          .describe('The error of one step, relative to the largest semi-axis.'),
      })
      .optional()
      .describe('If it is left out, the forces and velocities of the start are computed.'),
    maxSteps: fields.integer({ min: 0 }).prefault(100_000).describe('A run that needs more stops, and can be resumed.'),
    tolerance: fields
      .real({ min: 1e-12, max: 1e-2 })
      .prefault(1e-5)
      .describe('The error of the forces, and that of the Stokes solve, relative to the largest force or velocity.'),
    method: z
      .strictObject({
        quadrature: fields.choice(quadratures).optional().describe('kress if left out.'),
        evaluator: fields.choice(evaluators).optional().describe('The fastest if left out.'),
        solver: fields.choice(solvers).optional().describe('gmres if left out.'),
      })
      .prefault({})
      .describe('As in a problem file, for both the attraction and the flow.'),
    frames: fields
      .integer({ min: 3, max: 100_000 })
      .prefault(200)
      .describe('The most frames that the trajectory keeps.'),
    checkpoint: fields.real({ min: 0 }).prefault(10).describe('The seconds between checkpoints, with --out.'),
  });
}

export type Keys = z.output<ReturnType<typeof simulationKeys>>;
export type Group = Keys['particles'][number];

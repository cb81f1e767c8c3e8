// The hydrophobic attraction: -ρ²Δu + u = 0 in the water, with u = the label on each particle.
//
// With u = S q, the same single layer is inside each particle the field of its label alone. That field's flux g is
// known once for each species, so (I/2 + S') q = g, which is the adjoint of the equation of Fu et al. Then du/dn = g - q
// in the water, and the stress needs no hypersingular integral. Adding α times S q = f lifts the small eigenvalue that
// each particle has when the screening is weak.
import { type Context, type Equation, equations, type Field, type Points } from '@huygens/core';
import { inFrameOf } from './contact.ts';
import { bandwidth, cosineSum, innerFlux, labelAt, labelled, nodesForScreening, speedAt } from './label.ts';
import { fromInside } from './layers.ts';
import { largestForce, type Model, type Potential, type Species, type Vector } from './model.ts';
import type { Question, Solves } from './solves.ts';

/** Forces are measured against this share of a particle's energy / size, where all are smaller. */
const LEAST_FORCE = 0.02;
/** α × the long semi-axis. */
const ROBIN = 0.3;

/** What the tolerance of the forces is relative to. */
export function forceScale(model: Model, attraction: Potential): number {
  return Math.max(
    largestForce(model, attraction.forces),
    (LEAST_FORCE * attraction.energy) / (model.species.length * model.size),
  );
}

function armOf({ position, residue }: Points, node: number, at: Vector, particle: number): [number, number] {
  const along = (axis: number): number => position[axis][node] - at[3 * particle + axis] + (residue?.[axis][node] ?? 0);
  return [along(0), along(1)];
}

export class Attraction {
  private constructor(
    private readonly model: Model,
    private readonly equation: Equation,
    private readonly fluxes: ReadonlyMap<Species, Vector>,
  ) {}

  static async of(solves: Solves, context: Context): Promise<Attraction> {
    const { model, setting } = solves;
    const equation = setting.choose(equations, { type: 'yukawa', lambda: 1 / model.screening }).create();
    const fluxes = new Map<Species, Vector>();
    for (const species of new Set(model.species))
      fluxes.set(species, await innerFlux(species, equation, solves, context));
    return new Attraction(model, equation, fluxes);
  }

  question(at: Vector): Question<Potential> {
    const { model, equation } = this;
    // The forces are quadratic in the flux, so half of the digits are enough for it.
    const counts = new Map(
      [...this.fluxes].map(([species, flux]) => [species, 2 * bandwidth(flux, Math.sqrt(model.tolerance) / 10) + 8]),
    );
    const alphas = model.species.map(({ long }) => ROBIN / long);
    return {
      equation,
      formulation: fromInside(alphas, (particle, points) => ({
        re: points.position[0].map((_, node) => {
          const species = model.species[particle];
          const place = inFrameOf(species, at[3 * particle + 2], ...armOf(points, node, at, particle));
          return this.fluxAt(species, ...place) + alphas[particle] * labelAt(species, ...place)[0];
        }),
      })),
      condition: (particle) => labelled(model.species[particle], at.slice(3 * particle, 3 * particle + 3)),
      nodes: (species) => Math.max(counts.get(species)!, nodesForScreening(species, model.screening)),
      measure: (field) => this.integrateStress(field, at),
      governed: ({ forces }) => forces,
      relative: (change, answer) => largestForce(model, change) / forceScale(model, answer),
    };
  }

  private fluxAt(species: Species, cosine: number, sine: number): number {
    return cosineSum(this.fluxes.get(species)!, cosine) / speedAt(species, cosine, sine);
  }

  /** Fu et al., (2.2) and (2.3): T = γ [(u²/ρ + ρ |grad u|²) I - 2ρ grad u ⊗ grad u], and Φ = -γρ ∫ u du/dn. */
  private integrateStress(field: Field, at: Vector): Potential {
    const { species, tension, screening } = this.model;
    const { points, wall, weight, values } = field.densities!();
    const forces = at.map(() => 0);
    let energy = 0;
    wall.forEach((particle, node) => {
      const kind = species[particle];
      const [x, y] = armOf(points, node, at, particle);
      const [cosine, sine] = inFrameOf(kind, at[3 * particle + 2], x, y);
      const [u, slope] = labelAt(kind, cosine, sine);
      const along = slope / speedAt(kind, cosine, sine);
      const across = this.fluxAt(kind, cosine, sine) - values[0].re[node];
      const share = tension * screening * weight[node];
      const normal = share * ((u / screening) ** 2 + along ** 2 - across ** 2);
      const tangential = -2 * share * across * along;
      const [nx, ny] = [points.normal![0][node], points.normal![1][node]];
      const [fx, fy] = [normal * nx - tangential * ny, normal * ny + tangential * nx];
      energy -= share * u * across;
      forces[3 * particle] += fx;
      forces[3 * particle + 1] += fy;
      forces[3 * particle + 2] += x * fy - y * fx;
    });
    return { energy, forces };
  }
}

// What the transmission operators read from a border: its scales, its coefficients and its weighted matrices.
import { type CellCoefficients, type Values, zeroValues } from '@huygens/core';
import {
  addSparse,
  type Complex,
  complex,
  type Scalar,
  type SparseMatrix,
  times,
  type Workspace,
} from '@huygens/numerics';
import { depthAlong, valueAt } from './cells.ts';
import { alongCut } from './midpoints.ts';
import type { Border } from './slot.ts';

/** The medium just beyond one facet, whose response the condition imitates. */
export interface Site {
  readonly facet: number;
  /** Whether the neighbour comes later in the order of the subdomains. */
  readonly forward: boolean;
  readonly diffusion: Complex;
  readonly reaction: Complex;
  readonly wavenumber: Complex;
  /** The size of the cell beyond, along the normal. */
  readonly depth: number;
  /** The distance between nodes along the cut. */
  readonly spacing: number;
}

/** T = diffusion × (mass - stiffness × Δ), where Δ acts along the cut. */
export interface Terms {
  readonly mass: Scalar;
  readonly stiffness?: Scalar;
}

/** The places in the piece of the unknowns on a border's facets, increasing. */
export function unknownsOn({ piece: { cut }, sides }: Pick<Border, 'piece' | 'sides'>): Int32Array {
  const found = cut.unknowns.filter((place, at) => place >= 0 && sides[Math.floor(at / cut.perFacet)] !== 0);
  return Int32Array.from(new Set(found)).sort();
}

/** The facets of a border that take the condition. */
export class Face {
  readonly sites: readonly Site[];
  /** By facet of the whole cut. */
  readonly beyond: CellCoefficients;
  /** The longest side of the box round the face. */
  readonly span: number;
  /** The degree of the elements. */
  readonly degree: number;

  constructor(readonly border: Border) {
    const { cells, piece, sides } = border;
    const { centres, measure, outside, perFacet } = piece.cut;
    const planar = centres.position.length === 2;
    const nodes = Math.floor(perFacet / cells.components);
    const facets = Array.from(sides.keys()).filter((facet) => sides[facet] !== 0);
    this.degree = Math.max(1, planar ? nodes - 1 : Math.round((Math.sqrt(8 * nodes + 1) - 3) / 2));
    this.beyond = cells.coefficients(outside);
    this.sites = facets.map((facet) => {
      const width = planar ? measure[facet] : Math.sqrt(2 * measure[facet]);
      const [diffusion, wavenumber] = [valueAt(this.beyond.diffusion, facet), valueAt(this.beyond.wavenumber, facet)];
      return {
        facet,
        forward: sides[facet] > 0,
        diffusion,
        reaction: this.beyond.wavenumber
          ? times(times(-1, diffusion), times(wavenumber, wavenumber))
          : valueAt(this.beyond.reaction, facet),
        wavenumber,
        depth: depthAlong(
          cells,
          outside[facet],
          centres.normal!.map((axis) => axis[facet]),
        ),
        spacing: width / this.degree,
      };
    });
    const lengths = centres.position.map((axis) => {
      const { least, most } = this.range(({ facet }) => axis[facet]);
      return most - least;
    });
    this.span = Math.max(...lengths) + this.degree * this.mean(({ spacing }) => spacing);
  }

  mean(of: (site: Site) => number): number {
    return this.sites.reduce((sum, site) => sum + of(site), 0) / this.sites.length;
  }

  range(of: (site: Site) => number): { least: number; most: number } {
    const values = this.sites.map(of);
    return {
      least: values.reduce((a, b) => Math.min(a, b), Infinity),
      most: values.reduce((a, b) => Math.max(a, b), -Infinity),
    };
  }

  /** A weight for each facet of the cut, zero off the face, and real if it can be. */
  weights(of: (site: Site) => Scalar): Values {
    const { re, im } = zeroValues(this.border.sides.length, true) as Required<Values>;
    for (const site of this.sites) ({ re: re[site.facet], im: im[site.facet] } = complex(of(site)));
    return im.some((part) => part !== 0) ? { re, im } : { re };
  }

  /** ∫ diffusion × weight × u v. */
  mass(weight: (site: Site) => Scalar, workspace: Workspace): SparseMatrix {
    return this.border.piece.cut.mass(
      this.weights((site) => times(site.diffusion, weight(site))),
      workspace,
    );
  }

  /** ∫ diffusion × weight × ∇u·∇v. */
  stiffness(weight: (site: Site) => Scalar, workspace: Workspace): SparseMatrix {
    return alongCut(this.border).stiffness(
      this.weights((site) => times(site.diffusion, weight(site))),
      workspace,
    );
  }

  differential(symbol: (site: Site) => Terms, workspace: Workspace): SparseMatrix {
    const mass = this.mass((site) => symbol(site).mass, workspace);
    if (this.sites.every((site) => symbol(site).stiffness === undefined)) return mass;
    return addSparse(
      workspace,
      mass,
      this.stiffness((site) => symbol(site).stiffness ?? 0, workspace),
    );
  }

  /** The velocity along the normal. */
  outflow({ facet }: Site): number {
    const normal = this.border.piece.cut.centres.normal!;
    return this.beyond.velocity?.reduce((sum, axis, index) => sum + axis[facet] * normal[index][facet], 0) ?? 0;
  }
}

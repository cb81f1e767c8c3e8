import { type BoundaryMesh, type Points, type Resolution, type Values, zeroValues } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import type { Numbering } from '../system/numbering.ts';
import type { CompressedCorner, Particular } from './compressed.ts';

export interface MeshDensities {
  readonly mesh: BoundaryMesh;
  readonly densities: readonly Values[];
}

/** The densities of a solution, with each corner's levels recovered only as far as they are needed. */
export class Densities {
  readonly coarse: MeshDensities;
  private last?: MeshDensities & { readonly depths: readonly number[] };
  private index?: SpatialIndex;

  constructor(
    private readonly resolution: Resolution,
    private readonly numbering: Numbering,
    private readonly solution: Float64Array,
    private readonly corners: readonly CompressedCorner[],
    private readonly particulars: readonly Particular[],
  ) {
    this.coarse = {
      mesh: resolution,
      densities: numbering.blocks.map((_, density) => numbering.density(density, solution)),
    };
  }

  finest(): MeshDensities {
    return this.unfolded(this.corners.map(({ corner }) => corner.levels));
  }

  /** Fine enough for a field at these points. */
  near(points: Points): MeshDensities {
    const corners = this.corners.map(({ corner }) => corner);
    if (corners.length === 0) return this.coarse;
    const index = (this.index ??= new SpatialIndex({
      position: points.position.map((_, axis) => Float64Array.from(corners, ({ at }) => at[axis])),
      radius: Float64Array.from(corners, ({ radius }) => radius),
    }));
    const depths = corners.map(() => 0);
    for (let point = 0; point < points.count; point++) {
      for (let found = index.around(0, points, point) - 1; found >= 0; found--) {
        const { at, radius, levels } = corners[index.found[found]];
        const distance = Math.hypot(
          ...at.map((value, axis) => points.position[axis][point] - value + (points.residue?.[axis][point] ?? 0)),
        );
        // A point that only rounding keeps off the corner may belong anywhere near it.
        const onCorner = distance < 16 * Number.EPSILON * Math.max(radius, ...at.map(Math.abs));
        const depth = onCorner ? levels : Math.min(levels, Math.ceil(Math.log2(radius / distance)));
        depths[index.found[found]] = Math.max(depths[index.found[found]], depth);
      }
    }
    return this.unfolded(depths);
  }

  private unfolded(depths: readonly number[]): MeshDensities {
    if (depths.every((depth) => depth === 0)) return this.coarse;
    if (this.last?.depths.every((depth, corner) => depth === depths[corner])) return this.last;
    const { mesh, kept, places } = this.resolution.unfold!(depths);
    const { width, system } = this.numbering;
    const densities = this.coarse.densities.map(({ re, im }) => {
      const values = zeroValues(mesh.nodes.count, system.complex);
      kept.forEach((place, node) => {
        if (place < 0) return;
        values.re[place] = re[node];
        if (im) values.im![place] = im[node];
      });
      return values;
    });
    this.corners.forEach((compressed, corner) => {
      const { order, segments } = compressed.condensed.layout;
      compressed.unfold(this.solution, this.particulars[corner] ?? [], depths[corner]).forEach((values, level) => {
        segments.forEach(({ density, arm }, segment) => {
          const { re, im } = densities[density];
          places[corner][level].subarray(3 * order * arm, 3 * order * arm + 2 * order).forEach((place, j) => {
            if (place < 0) return;
            re[place] = values[width * (2 * order * segment + j)];
            if (im) im[place] = values[2 * (2 * order * segment + j) + 1];
          });
        });
      });
    });
    this.last = { mesh, densities, depths };
    return this.last;
  }
}

// What every refinement shares: new vertices midway along edges, on the true geometry.
import type { Facets, Mesh, Wall } from '@huygens/core';
import { EdgeTable } from './edge-table.ts';
import { pointOn } from './walls.ts';

type Pair = readonly [number, number];

export class Subdivision {
  /** The vertices, old and new. */
  readonly position: number[][];
  /** The edges that have been halved, and the vertex in the middle of each. */
  private readonly halved: EdgeTable;
  private readonly middles: number[] = [];
  /** The edges that are parabolas, and how far the middle of each lies from that of its chord. */
  private readonly bent = new EdgeTable();
  private readonly bulges: number[][];
  /** The edges on walls, with the parameters at their lower and higher vertices. */
  private readonly onWall = new EdgeTable();
  private readonly spans: { readonly side: number; readonly range: Pair }[] = [];

  constructor(
    readonly mesh: Mesh,
    private readonly walls: readonly Wall[],
    expected = 0,
  ) {
    const { vertices, bends, facets } = mesh;
    this.halved = new EdgeTable(expected);
    this.position = vertices.position.map((axis) => Array.from(axis));
    this.bulges = this.position.map(() => []);
    for (let i = 0; bends && i < bends.middle.count; i++) {
      const [a, b] = [bends.ends[2 * i], bends.ends[2 * i + 1]];
      const edge = this.bent.add(a, b);
      this.position.forEach(
        (at, axis) => (this.bulges[axis][edge] = bends.middle.position[axis][i] - (at[a] + at[b]) / 2),
      );
    }
    const { corners, side, parameter } = facets;
    for (let i = 0; parameter && i < facets.count; i++) {
      this.layOnWall(corners[2 * i], corners[2 * i + 1], side[i], [parameter[2 * i], parameter[2 * i + 1]]);
    }
  }

  /** The vertex that halves an edge, or -1 if the edge is whole. */
  middleOf(a: number, b: number): number {
    const edge = this.halved.find(a, b);
    return edge < 0 ? -1 : this.middles[edge];
  }

  /** The vertex that halves an edge, made if need be. */
  halve(a: number, b: number): number {
    if (a > b) return this.halve(b, a);
    const edge = this.halved.add(a, b);
    if (edge < this.middles.length) return this.middles[edge];
    const middle = this.position[0].length;
    this.middles.push(middle);
    for (const at of this.position) at.push((at[a] + at[b]) / 2);
    if (this.mesh.bends) {
      this.displace(middle, [[1, a, b]]);
      for (const end of [a, b]) this.bend(end, middle, [[0.25, a, b]]);
    }
    const span = this.onWall.find(a, b);
    if (span < 0) return middle;
    const { side, range } = this.spans[span];
    const t = (range[0] + range[1]) / 2;
    this.layOnWall(a, middle, side, [range[0], t]);
    this.layOnWall(middle, b, side, [t, range[1]]);
    if (!this.mesh.bends && this.walls[side]) {
      [this.position[0][middle], this.position[1][middle]] = pointOn(this.walls[side].edge, t);
    }
    return middle;
  }

  /** A vertex in the middle of a quadrilateral, by transfinite interpolation from the middles of its edges. */
  centre(corners: readonly number[], middles: readonly number[]): number {
    for (const at of this.position) {
      at.push(corners.reduce((sum, corner, i) => sum + (at[middles[i]] - at[corner] / 2), 0) / 2);
    }
    return this.position[0].length - 1;
  }

  /** Gives a new edge a bulge that is a sum of those of others, each as [weight, end, end]. */
  bend(a: number, b: number, terms: readonly (readonly number[])[]): void {
    const bulge = this.bulgeOf(terms);
    if (!bulge) return;
    const edge = this.bent.add(a, b);
    bulge.forEach((value, axis) => (this.bulges[axis][edge] = value));
  }

  /** The refined mesh. `facets` are the corners and sides of the new facets. */
  finish(corners: Int32Array, region: Int32Array, facets: Omit<Facets, 'count'>): Mesh {
    const { shape, bends } = this.mesh;
    const position = this.position.map((axis) => Float64Array.from(axis));
    const parameter =
      this.mesh.facets.parameter &&
      Float64Array.from(facets.corners, (own, i) => {
        const other = facets.corners[i ^ 1];
        return this.spans[this.onWall.find(own, other)].range[own < other ? 0 : 1];
      });
    return {
      shape,
      vertices: { count: position[0].length, position },
      count: region.length,
      corners,
      region,
      facets: { ...facets, count: facets.side.length, ...(parameter && { parameter }) },
      ...(bends && { bends: this.wholeBends() }),
    };
  }

  private wholeBends(): Mesh['bends'] {
    const { ends, count } = this.bent;
    const whole = [...Array(count).keys()].filter((edge) => this.middleOf(ends[2 * edge], ends[2 * edge + 1]) < 0);
    const position = this.position.map((at, axis) =>
      Float64Array.from(whole, (edge) => (at[ends[2 * edge]] + at[ends[2 * edge + 1]]) / 2 + this.bulges[axis][edge]),
    );
    const kept = Int32Array.from(whole.flatMap((edge) => [ends[2 * edge], ends[2 * edge + 1]]));
    return { ends: kept, middle: { count: whole.length, position } };
  }

  private displace(vertex: number, terms: readonly (readonly number[])[]): void {
    this.bulgeOf(terms)?.forEach((value, axis) => (this.position[axis][vertex] += value));
  }

  private bulgeOf(terms: readonly (readonly number[])[]): number[] | undefined {
    let sum: number[] | undefined;
    for (const [weight, a, b] of terms) {
      const edge = this.bent.find(a, b);
      if (edge >= 0) sum = this.bulges.map((own, axis) => (sum?.[axis] ?? 0) + weight * own[edge]);
    }
    return sum;
  }

  private layOnWall(a: number, b: number, side: number, [first, second]: Pair): void {
    this.spans[this.onWall.add(a, b)] = { side, range: a < b ? [first, second] : [second, first] };
  }
}

/**
 * Under a quadratic map, the bulge of the edge from the middle of one pair of a simplex's corners to the middle of
 * another, as terms for `bend`. A corner is the pair of itself twice.
 */
export function bulgeBetween([a, b]: Pair, [c, d]: Pair): number[][] {
  const across = [a, b].flatMap((from) => [c, d].map((to) => [0.25, from, to]));
  return [[-0.25, a, b], [-0.25, c, d], ...across];
}

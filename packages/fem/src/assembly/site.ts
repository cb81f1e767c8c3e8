// Batches of like cells, with the points of a rule in each.
import type { Axes, Data, Points, Values } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { once } from '@huygens/numerics/internal';
import { type Basis, tabulate } from '../elements/basis.ts';
import { type Rule, ruleAt } from '../elements/quadrature.ts';
import { normalOf } from '../elements/reference.ts';
import { Frame } from './frame.ts';
import { type Geometry, writeCoordinates } from './geometry.ts';
import { type Facet, groupBy } from './topology.ts';

/** A batch holds about so many entries of cell matrices, which then stay in the cache. */
const ENTRIES = 2 ** 16;
/** The share of the way to the centre at which a coefficient is sampled for a point on a cell's boundary. */
const INSIDE = 1e-10;

/** One number, or one for each point of a site. */
export type Coefficient = Complex | Values;

export function varies(coefficient: Coefficient): coefficient is Values {
  return typeof coefficient.re !== 'number';
}

/** A coordinate moved just enough towards that of its cell's centre. */
export function towards(x: number, centre: number): number {
  return x + Math.sign(centre - x) * Math.max(INSIDE * Math.abs(centre - x), 4 * Number.EPSILON * Math.abs(x));
}

/** Cells of one region that are mapped by one basis. Point q of the cell at index i is number i × points + q. */
export class Site {
  readonly region: number;
  readonly map: Basis;
  readonly affine: boolean;
  /** How many points there are in all. */
  readonly count: number;

  /** On facets, normals point out of the cell if `sign` is 1 and into it if -1. */
  constructor(
    readonly geometry: Geometry,
    readonly cells: Int32Array,
    readonly rule: Rule,
    readonly sign = 1,
  ) {
    this.region = geometry.mesh.region[cells[0]];
    this.affine = !geometry.bent.has(cells[0]);
    this.map = this.affine ? geometry.element.corners : geometry.curved;
    this.count = cells.length * rule.points.length;
  }

  /** The nodes of the cells' maps, indexed by cell, node and axis, in an array that is made to their length. */
  writeCoordinates(make: (length: number) => Float64Array): Float64Array {
    const { geometry, cells, map } = this;
    return writeCoordinates(geometry, cells, make(cells.length * map.functions.length * geometry.dimension));
  }

  private readonly coordinates = once(() => this.writeCoordinates((length) => new Float64Array(length)));

  readonly points = once((): Points => {
    const normal = this.rule.facet === undefined ? undefined : this.measures().normal;
    return { count: this.count, position: this.positions(this.rule), normal };
  });

  /** The points, moved off the cell's boundary so that they meet the cell's own side of a jump. */
  readonly innerPoints = once((): Points => {
    const { rule, count, map } = this;
    if (!rule.touches) return this.points();
    const centres = this.positions(ruleAt(`the centre of a ${map.cell.shape}`, [map.cell.centre]));
    const position = this.points().position.map((axis, a) =>
      axis.map((x, i) => towards(x, centres[a][Math.floor(i / rule.points.length)])),
    );
    return { count, position };
  });

  /** The weights of an integral, and on facets the unit normals, by Nanson's formula. */
  readonly measures = once((): { weights: Float64Array; normal: Axes } => {
    const { rule, count, sign } = this;
    const weights = new Float64Array(count);
    const reference = rule.facet === undefined ? [] : normalOf(this.map.cell, rule.facet);
    const normal = reference.map(() => new Float64Array(count));
    this.eachFrame((frame, determinant, point, q) => {
      let square = 0;
      for (let a = 0; a < normal.length; a++) square += (normal[a][point] = frame.component(a, reference)) ** 2;
      const size = normal.length > 0 ? Math.sqrt(square) : 1;
      for (const axis of normal) axis[point] *= sign / size;
      weights[point] = rule.weights[q] * determinant * size;
    });
    return { weights, normal };
  });

  /** A coefficient or a source of the cells' medium. */
  sample(data: Data): Coefficient {
    return data.constant ?? data.sample(this.innerPoints());
  }

  /** The data of a condition. */
  sampleOnSide(data: Data): Coefficient {
    return data.constant ?? data.sample(this.points());
  }

  eachFrame(visit: (frame: Frame, determinant: number, point: number, q: number, index: number) => void): void {
    const { cells, rule, map, affine } = this;
    const coordinates = this.coordinates();
    const { dimension } = this.geometry;
    const [frame, table, nodes] = [new Frame(dimension), tabulate(map, rule), map.functions.length];
    for (let i = 0, point = 0, determinant = 0; i < cells.length; i++) {
      for (let q = 0; q < rule.points.length; q++) {
        if (q === 0 || !affine) determinant = frame.measure(coordinates, i * nodes * dimension, table, q, nodes);
        visit(frame, determinant, point++, q, i);
      }
    }
  }

  /** Sums start from the nearest node, so that nodes, and sides along an axis, are met exactly. */
  private positions(rule: Rule): Axes {
    const { cells, map } = this;
    const coordinates = this.coordinates();
    const { dimension } = this.geometry;
    const [table, nodes, points] = [tabulate(map, rule), map.functions.length, rule.points.length];
    return map.cell.centre.map((_, axis) => {
      const position = new Float64Array(cells.length * points);
      for (let q = 0; q < points; q++) {
        const shares = table.subarray(q * (dimension + 1) * nodes).subarray(0, nodes);
        const nearest = shares.indexOf(Math.max(...shares));
        for (let i = 0, first = axis; i < cells.length; i++, first += nodes * dimension) {
          const origin = coordinates[first + dimension * nearest];
          let sum = 0;
          for (let node = 0; node < nodes; node++) {
            sum += shares[node] * (coordinates[first + dimension * node] - origin);
          }
          position[i * points + q] = origin + sum;
        }
      }
      return position;
    });
  }
}

function batchSize({ element }: Geometry): number {
  return Math.ceil(ENTRIES / element.basis.functions.length ** 2);
}

function kindOf({ mesh, bent }: Geometry, cell: number): number {
  return 2 * mesh.region[cell] + Number(bent.size > 0 && bent.has(cell));
}

export function* cellSites(geometry: Geometry, cells: Int32Array, rule: Rule): Generator<Site> {
  const size = batchSize(geometry);
  const open: ({ cells: Int32Array; count: number } | undefined)[] = [];
  /** Sorts cells into the open batches until one is full, and returns where it stopped. */
  const fill = (from: number): number => {
    for (let i = from; i < cells.length; i++) {
      const batch = (open[kindOf(geometry, cells[i])] ??= {
        cells: new Int32Array(Math.min(size, cells.length - i)),
        count: 0,
      });
      batch.cells[batch.count++] = cells[i];
      if (batch.count === size) return i + 1;
    }
    return cells.length;
  };
  for (let done = 0; done < cells.length;) {
    done = fill(done);
    for (const [kind, batch] of open.entries()) {
      if (!batch || (batch.count < size && done < cells.length)) continue;
      open[kind] = undefined;
      yield new Site(geometry, batch.cells.subarray(0, batch.count), rule);
    }
  }
}

/** Sites whose facets also agree in their side and sign, if they have those. */
export function* facetSites<Member extends Facet & { readonly side?: number; readonly sign?: number }>(
  geometry: Geometry,
  facets: readonly Member[],
  ruleOf: (local: number) => Rule,
): Generator<readonly [Site, readonly Member[]]> {
  const size = batchSize(geometry);
  const groups = groupBy(facets, ({ cell, local, side = 0, sign }) => {
    return ((side * 2 ** 24 + kindOf(geometry, cell)) * 4 + local) * 2 + Number(sign === -1);
  });
  for (const group of groups.values()) {
    for (let from = 0; from < group.length; from += size) {
      const members = group.slice(from, from + size);
      const cells = Int32Array.from(members, ({ cell }) => cell);
      yield [new Site(geometry, cells, ruleOf(group[0].local), group[0].sign), members];
    }
  }
}

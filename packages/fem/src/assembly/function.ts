// A finite element function, and its values at points.
import { type ElasticForm, gatherPoints, type Points, type Samples, type Values, zeroValues } from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import { evaluateBasis, tabulate } from '../elements/basis.ts';
import { moduliOf } from './elastic-form.ts';
import { Frame } from './frame.ts';
import { coordinatesOf, mapOf } from './geometry.ts';
import { locate } from './locate.ts';
import { scaleOf } from './matrix.ts';
import { type Site, towards } from './site.ts';
import type { Space } from './space.ts';
import { valuesOf } from './terms.ts';
import { groupBy, range } from './topology.ts';

export interface FiniteFunction {
  readonly space: Space;
  /** One for each slot. */
  readonly values: Values;
}

/** Gathers a function's samples point by point. */
class Sampler {
  /** The values, and then the derivatives along each axis. */
  private readonly field: Values[];
  private readonly pressure?: Values;
  private readonly sums = new Float64Array(4);

  constructor(
    private readonly u: FiniteFunction,
    private readonly count: number,
    gradient: boolean,
  ) {
    const { dimension, components, pressures } = u.space;
    const complex = u.values.im !== undefined;
    this.field = Array.from({ length: gradient ? dimension + 1 : 1 }, () => zeroValues(components * count, complex));
    this.pressure = gradient && pressures ? zeroValues(count, complex) : undefined;
  }

  /** The point lies in this cell, at point q of the tables of the field's basis and of the pressure's. */
  take(point: number, cell: number, frame: Frame, tables: readonly Float64Array[], q: number): void {
    const { field, pressure, count } = this;
    const { space, values } = this.u;
    const { components, blocks, perCell } = space;
    const size = blocks[0].functions.length;
    for (let block = 0; block < components + (pressure ? 1 : 0); block++) {
      const first = perCell * cell + block * size;
      const outs = block < components ? field : [pressure as Values];
      const at = block < components ? block * count + point : point;
      this.combine(values.re, first, block, tables, q, outs.length);
      for (let d = 0; d < outs.length; d++) outs[d].re[at] = d ? frame.component(d - 1, this.sums, 1) : this.sums[0];
      if (!values.im) continue;
      this.combine(values.im, first, block, tables, q, outs.length);
      for (let d = 0; d < outs.length; d++) {
        (outs[d].im as Float64Array)[at] = d ? frame.component(d - 1, this.sums, 1) : this.sums[0];
      }
    }
  }

  /** With the stress of a solid, whose moduli are sampled at `inner`. */
  finish(inner: () => Points, regionOf: (point: number) => number): Samples {
    const [value, ...gradient] = this.field;
    if (gradient.length === 0) return { value };
    if (this.u.space.components === 1) return { value, gradient };
    return { value, gradient, companions: [this.stress(gradient, inner(), regionOf)] };
  }

  private combine(
    values: Float64Array,
    first: number,
    block: number,
    tables: readonly Float64Array[],
    q: number,
    wanted: number,
  ): void {
    const { slots, blocks, components, dimension } = this.u.space;
    const size = blocks[block].functions.length;
    const table = tables[block < components ? 0 : 1];
    for (let d = 0; d < wanted; d++) {
      const row = (q * (dimension + 1) + d) * size;
      let sum = 0;
      for (let i = 0; i < size; i++) sum += table[row + i] * values[slots[first + i]];
      this.sums[d] = sum;
    }
  }

  private stress(gradient: readonly Values[], points: Points, regionOf: (point: number) => number): Values {
    const { count, pressure } = this;
    const { dimension: d, statement } = this.u.space;
    const stress = zeroValues(d * d * count, gradient[0].im !== undefined);
    for (const [region, members] of groupBy(range(count), regionOf)) {
      const moduli = moduliOf(statement.media[region].form as ElasticForm, () => gatherPoints(points, members));
      const [shear, lame] = [moduli.shear, moduli.lame].map((modulus) => valuesOf(modulus, members.length).re);
      for (const part of ['re', 'im'] as const) {
        const out = stress[part];
        const slopes = gradient.map((axis) => axis[part] as Float64Array);
        for (let m = 0; out && m < members.length; m++) {
          const i = members[m];
          let divergence = 0;
          for (let a = 0; a < d; a++) divergence += slopes[a][a * count + i];
          const normal = pressure
            ? (-2 / 3) * shear[m] * divergence - (pressure[part]?.[i] ?? 0)
            : lame[m] * divergence;
          for (let a = 0; a < d; a++) {
            for (let b = 0; b < d; b++) {
              const strain = slopes[a][b * count + i] + slopes[b][a * count + i];
              out[(a * d + b) * count + i] = shear[m] * strain + (a === b ? normal : 0);
            }
          }
        }
      }
    }
    return stress;
  }
}

/** A point outside the mesh, or outside the region, takes the polynomial of the nearest cell. */
export function sampleFunction(
  u: FiniteFunction,
  points: Points,
  { region, gradient = false }: { readonly region?: number; readonly gradient?: boolean } = {},
): Samples {
  const { space } = u;
  const { dimension, element, blocks, components, mesh } = space;
  const { cells, reference } = locate(space, points, region);
  const sampler = new Sampler(u, points.count, gradient);
  const bases = blocks.slice(components - 1);
  const [mapTable, ...tables] = [element.basis, ...bases].map(
    ({ functions }) => new Float64Array((dimension + 1) * functions.length),
  );
  const frame = new Frame(dimension);
  const at = new Float64Array(dimension);
  for (let point = 0; point < points.count; point++) {
    for (let a = 0; a < dimension; a++) at[a] = reference[dimension * point + a];
    for (let i = 0; i < bases.length; i++) evaluateBasis(bases[i], at, tables[i]);
    if (gradient) {
      const map = mapOf(space, cells[point]);
      evaluateBasis(map, at, mapTable);
      frame.measure(coordinatesOf(space, [cells[point]]), 0, mapTable, 0, map.functions.length);
    }
    sampler.take(point, cells[point], frame, tables, 0);
  }
  const inner = (): Points => {
    const perCell = element.corners.functions.length;
    const centre = (axis: number, cell: number): number =>
      mesh.corners
        .subarray(perCell * cell, perCell * (cell + 1))
        .reduce((sum, v) => sum + mesh.vertices.position[axis][v], 0) / perCell;
    return {
      count: points.count,
      position: points.position.map((xs, axis) => xs.map((x, i) => towards(x, centre(axis, cells[i])))),
    };
  };
  return sampler.finish(inner, (point) => mesh.region[cells[point]]);
}

/** With the gradient, at the points of a site. */
export function sampleSite(u: FiniteFunction, site: Site): Samples {
  const { blocks, components } = u.space;
  const sampler = new Sampler(u, site.count, true);
  const tables = blocks.slice(components - 1).map((basis) => tabulate(basis, site.rule));
  site.eachFrame((frame, _, point, q, index) => sampler.take(point, site.cells[index], frame, tables, q));
  return sampler.finish(site.innerPoints, () => site.region);
}

/** The function with these values at the nodes. A pressure is left zero. */
export function interpolate(space: Space, sample: (points: Points, region: number) => Values): FiniteFunction {
  const { components, slotCount, mesh, element } = space;
  const regionOf = new Int32Array(space.firstPressure / components).fill(-1);
  const size = element.basis.functions.length;
  for (let cell = 0; cell < mesh.count; cell++) {
    for (let i = 0; i < size; i++) regionOf[space.slots[space.perCell * cell + i] / components] = mesh.region[cell];
  }
  const re = new Float64Array(slotCount);
  let im: Float64Array | undefined;
  for (const [region, nodes] of groupBy(range(regionOf.length), (node) => regionOf[node])) {
    if (region < 0) continue;
    const found = sample(
      gatherPoints(
        space.places(),
        nodes.map((node) => node * components),
      ),
      region,
    );
    if (found.im) im ??= new Float64Array(slotCount);
    for (let at = 0; at < found.re.length; at++) {
      const slot = nodes[at % nodes.length] * components + Math.floor(at / nodes.length);
      re[slot] = found.re[at];
      if (im && found.im) im[slot] = found.im[at];
    }
  }
  return { space, values: { re, im } };
}

/** The vector of a function's unknowns, as a start for an iteration. */
export function unknownsOf({ space, values }: FiniteFunction, complex: boolean): Float64Array {
  const width = widthOf(complex);
  const x = new Float64Array(width * space.size);
  space.slotOf.forEach((slot, i) => {
    x[width * i] = values.re[slot] / scaleOf(space, slot);
    if (complex && values.im) x[2 * i + 1] = values.im[slot] / scaleOf(space, slot);
  });
  return x;
}

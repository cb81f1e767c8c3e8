import {
  type ElasticForm,
  gatherPoints,
  type Points,
  type Samples,
  sliceValues,
  type Values,
  zeroValues,
} from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { type Basis, tabulate } from '../elements/basis.ts';
import { moduliOf } from './elastic-form.ts';
import type { Frame } from './frame.ts';
import type { FiniteFunction } from './function.ts';
import type { Site } from './site.ts';
import { VALUE, valuesOf } from './terms.ts';
import { groupBy } from './topology.ts';

/** Gathers a function's values, and perhaps its derivatives, point by point. */
export class Sampler {
  /** The field's basis, and the pressure's if there is one. */
  readonly bases: readonly Basis[];
  /** Indexed by derivative, block and point. */
  private readonly found: Values;
  private readonly derivatives: number;
  private readonly sums = new Float64Array(4);

  constructor(
    private readonly u: FiniteFunction,
    private readonly count: number,
    gradient: boolean,
  ) {
    const { dimension, components, blocks } = u.space;
    this.bases = blocks.slice(components - 1);
    this.derivatives = gradient ? dimension + 1 : 1;
    this.found = zeroValues(this.derivatives * blocks.length * count, u.values.im !== undefined);
  }

  static at(u: FiniteFunction, site: Site): Sampler {
    const sampler = new Sampler(u, site.count, true);
    const tables = sampler.bases.map((basis) => tabulate(basis, site.rule));
    site.eachFrame((frame, _, point, q, index) => sampler.take(point, site.cells[index], frame, tables, q));
    return sampler;
  }

  /** The point lies in this cell, at point q of the tables of `bases`. */
  take(point: number, cell: number, frame: Frame, tables: readonly Float64Array[], q: number): void {
    const { found, derivatives, sums, count } = this;
    const { space, values } = this.u;
    const { components, blocks, slots, dimension } = space;
    for (let part = 0; part < 2; part++) {
      const from = part ? values.im : values.re;
      const to = part ? found.im : found.re;
      for (let block = 0, first = space.perCell * cell; from && to && block < blocks.length; block++) {
        const size = blocks[block].functions.length;
        const table = tables[block < components ? 0 : 1];
        for (let d = 0, row = q * (dimension + 1) * size; d < derivatives; d++, row += size) {
          let sum = 0;
          for (let i = 0; i < size; i++) sum += table[row + i] * from[slots[first + i]];
          sums[d] = sum;
        }
        for (let d = 0; d < derivatives; d++) {
          to[(d * blocks.length + block) * count + point] = d ? frame.component(d - 1, sums, 1) : sums[0];
        }
        first += size;
      }
    }
  }

  /** The value or a derivative of some blocks, one after another. */
  of(derivative: number, block: number, blocks = 1): Values {
    const first = derivative * this.u.space.blocks.length + block;
    return sliceValues(this.found, first * this.count, (first + blocks) * this.count);
  }

  /** With the stress of a solid, whose moduli are sampled at `inner`. */
  samples(inner: () => Points, regionOf: (point: number) => number): Samples {
    const { components } = this.u.space;
    const [value, ...gradient] = Array.from({ length: this.derivatives }, (_, d) => this.of(d, 0, components));
    if (gradient.length === 0) return { value };
    return components === 1 ? { value, gradient } : { value, gradient, companions: [this.stress(inner(), regionOf)] };
  }

  private stress(points: Points, regionOf: (point: number) => number): Values {
    const { count } = this;
    const { dimension: d, statement, pressures } = this.u.space;
    const stress = zeroValues(d * d * count, this.found.im !== undefined);
    for (const [region, members] of groupBy(range(count), regionOf)) {
      const moduli = moduliOf(statement.media[region].form as ElasticForm, () => gatherPoints(points, members));
      const [shear, lame] = [moduli.shear, moduli.lame].map((modulus) => valuesOf(modulus, members.length).re);
      for (const part of ['re', 'im'] as const) {
        const out = stress[part];
        const slopes = points.position.flatMap((_, axis) => this.of(1 + axis, 0, d)[part] ?? []);
        const pressure = pressures && this.of(VALUE, d)[part];
        for (let m = 0; out && m < members.length; m++) {
          const i = members[m];
          let divergence = 0;
          for (let a = 0; a < d; a++) divergence += slopes[a][a * count + i];
          const normal = pressure ? (-2 / 3) * shear[m] * divergence - pressure[i] : lame[m] * divergence;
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

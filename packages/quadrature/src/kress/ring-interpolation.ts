// From the nodes of one wall to the Gauss nodes of panels on it.
import { scaled, sliceValues, type Values } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { parametersOn, type Span, widthOfSpan } from '../panels/span.ts';
import { interpolatePeriodic, reflected, writeInterpolation } from './fourier.ts';
import { inverseSigmoid, sigmoidMap } from './grading.ts';
import type { Piece } from './ring.ts';

/** Where the interpolant is taken, as fractions of its period, and what it is multiplied by before and after. */
interface Stations {
  readonly fractions: Float64Array;
  readonly before?: Float64Array;
  readonly after?: Float64Array;
}

/**
 * The trigonometric interpolant in the ring's parameter; on a graded wall, that of the density's reflection. A flux,
 * which may be unbounded at a corner, is interpolated times the slope of the grading.
 */
export class WallInterpolation {
  private readonly stations: { value?: Stations; flux?: Stations } = {};

  constructor(
    readonly piece: Piece,
    readonly spans: readonly Span[],
    private readonly shape: { readonly order: number; readonly grading?: number; readonly periodic: boolean },
  ) {}

  get count(): number {
    return this.spans.length * this.shape.order;
  }

  /** `density` is at all nodes of the mesh. */
  apply({ re, im }: Values, flux: boolean): Values {
    const { first, count } = this.piece;
    const { fractions, before, after } = this.stationsFor(flux);
    const own = sliceValues({ re, im }, first, first + count);
    if (!this.shape.grading) return interpolatePeriodic(own, fractions);
    const values = interpolatePeriodic(reflected(before ? scaled({ re: before }, own) : own), fractions);
    return after ? scaled({ re: after }, values) : values;
  }

  /** The same as a matrix, with a row for each Gauss node. */
  write(flux: boolean, out: Float64Array): void {
    const { count } = this.piece;
    const { fractions, before, after } = this.stationsFor(flux);
    if (!this.shape.grading) return writeInterpolation(count, fractions, out);
    const row = new Float64Array(2 * count);
    for (let i = 0; i < fractions.length; i++) {
      writeInterpolation(2 * count, fractions.subarray(i, i + 1), row);
      for (let j = 0; j < count; j++)
        out[i * count + j] = (row[j] + row[2 * count - 1 - j]) * (before ? before[j] * after![i] : 1);
    }
  }

  private stationsFor(flux: boolean): Stations {
    return (this.stations[flux ? 'flux' : 'value'] ??= this.place(flux));
  }

  private place(flux: boolean): Stations {
    const { spans, shape, piece } = this;
    const { order, grading, periodic } = shape;
    const gauss = gaussLegendre(order).nodes;
    const parameters = parametersOn(spans, gauss);
    const fromStart = (s: number, node: number): number =>
      spans[Math.floor(node / order)].from === 'start' ? s : 1 - s;
    if (!grading) return { fractions: parameters.map(fromStart) };
    const graded = parameters.map((s) => inverseSigmoid(s, grading));
    const slope = (u: number): number => sigmoidMap(Math.min(u, 1 - u), grading).slope;
    const after = flux ? graded.map((u) => 1 / slope(u)) : undefined;
    spans.forEach((span, index) => {
      if (!after || periodic || Math.min(span.a, span.b) > 0) return;
      // No polynomial follows a flux into a corner. The last panel takes a bounded one with the same integral.
      const reach = inverseSigmoid(widthOfSpan(span), grading);
      gauss.forEach((t, j) => (graded[index * order + j] = (reach * (1 + t)) / 2));
      after.fill(reach / widthOfSpan(span), index * order, (index + 1) * order);
    });
    return {
      fractions: graded.map((u, node) => (fromStart(u, node) / 2 - 0.25 / piece.count + 1) % 1),
      before: after && Float64Array.from({ length: piece.count }, (_, j) => slope((j + 0.5) / piece.count)),
      after,
    };
  }
}

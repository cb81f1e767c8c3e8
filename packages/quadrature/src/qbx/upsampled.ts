import type { Nodes, Values } from '@huygens/core';
import { type Basis, basisOf, edgeFactor } from '../panels/basis.ts';
import { legendre, rowTimes } from '../panels/legendre.ts';
import { nodesOn, type PanelSet } from '../panels/panel-set.ts';
import { memoized } from '../rule/memo.ts';

/** Within the terms that the Legendre tables hold. */
const MOST_FINE_ORDER = 240;

/** Row m gives a density at fine node m from its values at the panel's own nodes. */
export const interpolationTo = memoized(
  (fineOrder: number, order: number, edge: number, exponent: number): Float64Array => {
    const basis = basisOf(order, edge, exponent);
    const matrix = new Float64Array(fineOrder * order);
    basisOf(fineOrder, edge, exponent).nodes.forEach((t, m) => {
      legendre(order, t).forEach((term, k) => {
        for (let j = 0; j < order; j++)
          matrix[m * order + j] += edgeFactor(basis, t) * term * basis.toSeries[k * order + j];
      });
    });
    return matrix;
  },
);

/** The same panels with more nodes, as sources. Panel p has the nodes from p × order on. */
export class Upsampled {
  readonly order: number;
  readonly nodes: Nodes;
  /** For each panel, row by row: its densities at the fine nodes from those at its own. Left out if they are the same. */
  readonly interpolations?: readonly Float64Array[];

  constructor(
    private readonly set: PanelSet,
    factor: number,
  ) {
    const order = (this.order = Math.min(factor * set.order, MOST_FINE_ORDER));
    this.nodes = set.nodes;
    if (order === set.order) return;
    const finer = ({ edge, exponent }: Basis): Basis => basisOf(order, edge, exponent);
    this.nodes = nodesOn(
      set.panels.map((panel) => ({ ...panel, basis: finer(panel.basis) })),
      order,
    );
    this.interpolations = set.panels.map(({ basis }) => interpolationTo(order, set.order, basis.edge, basis.exponent));
  }

  interpolate(density: Values): Values {
    const { interpolations, order, set } = this;
    if (!interpolations) return density;
    const spread = (values: Float64Array): Float64Array => {
      const fine = new Float64Array(this.nodes.count);
      interpolations.forEach((matrix, panel) => {
        for (let m = 0; m < order; m++)
          fine[panel * order + m] = rowTimes(matrix, m, set.order, values, panel * set.order);
      });
      return fine;
    };
    return { re: spread(density.re), im: density.im && spread(density.im) };
  }
}

import { gaussJacobi, gaussLegendre } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import { gaussToSeries, interpolation, legendre, legendreQuotients } from './legendre.ts';

/**
 * Densities on a panel, for t from -1 to 1: polynomials, times (1 - edge × t)^exponent on a panel that ends at a free
 * edge (Tong and Chew). The nodes are those of the Gauss rule for that weight.
 */
export interface Basis {
  readonly order: number;
  /** Where the free edge is, or 0. */
  readonly edge: number;
  readonly exponent: number;
  readonly nodes: Float64Array;
  /** For the integral of a density, given its values. */
  readonly weights: Float64Array;
  /** Row k gives the coefficient of P(k) in the polynomial factor, from the density's values. */
  readonly toSeries: Float64Array;
  /** Terms in the series of the panel's slope. It grows with the order, so that refinement tests the geometry too. */
  readonly geometryTerms: number;
  /** For each node and term up to `geometryTerms`: P(k), its derivative, and P(k) less its value at the nearer end. */
  readonly values: Float64Array;
  readonly derivatives: Float64Array;
  readonly fromEnd: Float64Array;
}

export function edgeFactor({ edge, exponent }: Pick<Basis, 'edge' | 'exponent'>, t: number): number {
  return edge === 0 ? 1 : (1 - edge * t) ** exponent;
}

export const basisOf = memoized((order: number, edge: number, exponent: number): Basis => {
  const gauss = gaussLegendre(order);
  const rule = edge === 0 ? gauss : gaussJacobi(order, edge > 0 ? exponent : 0, edge < 0 ? exponent : 0);
  const { nodes } = rule;
  const factors = nodes.map((t) => edgeFactor({ edge, exponent }, t));
  let toSeries = gaussToSeries(order);
  if (edge !== 0) {
    const [fromGauss, toGauss] = [toSeries, interpolation(nodes, gauss.nodes)];
    toSeries = fromGauss.map((_, index) => {
      const [k, j] = [Math.floor(index / order), index % order];
      return (
        gauss.nodes.reduce((sum, __, m) => sum + fromGauss[k * order + m] * toGauss[m * order + j], 0) / factors[j]
      );
    });
  }
  const geometryTerms = Math.max(order + 6, 14 + (order >> 1));
  const size = geometryTerms + 1;
  const table = (row: (t: number) => Float64Array): Float64Array => {
    const matrix = new Float64Array(order * size);
    nodes.forEach((t, j) => matrix.set(row(t), j * size));
    return matrix;
  };
  return {
    order,
    edge,
    exponent,
    nodes,
    weights: rule.weights.map((weight, j) => weight / factors[j]),
    toSeries,
    geometryTerms,
    values: table((t) => legendre(size, t)),
    derivatives: table((t) => legendreQuotients(size, t, t)),
    fromEnd: table((t) => {
      const end = t > 0 ? 1 : -1;
      return legendreQuotients(size, t, end).map((quotient) => quotient * (t - end));
    }),
  };
});

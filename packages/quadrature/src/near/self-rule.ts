// Product integration for a target at one of the panel's own nodes, on a finer Gauss rule that avoids those nodes.
import { gaussLegendre } from '@huygens/numerics';
import { type Basis, edgeFactor } from '../panels/basis.ts';
import { legendre, legendreQuotients } from '../panels/legendre.ts';

export interface SelfRule {
  /** The auxiliary nodes, from the target. */
  readonly delta: Float64Array;
  /** With the basis's edge factor. */
  readonly weight: Float64Array;
  /** What makes the rule exact for a smooth function times log|delta|. */
  readonly logFactor: Float64Array;
  /** For each node of the panel: what the rule lacks of the finite part of its basis function over delta². */
  readonly poleDefect: Float64Array;
}

/** ∫ P(k)(t) log|t - x| dt for x inside (-1, 1), by Legendre functions of the second kind. */
function logMoments(count: number, x: number): Float64Array {
  const q = [Math.atanh(x), x * Math.atanh(x) - 1];
  for (let k = 1; k < count; k++) q.push(((2 * k + 1) * x * q[k] - k * q[k - 1]) / (k + 1));
  return Float64Array.from({ length: count }, (_, k) =>
    k === 0 ? (1 + x) * Math.log1p(x) + (1 - x) * Math.log1p(-x) - 2 : (2 * (q[k + 1] - q[k - 1])) / (2 * k + 1),
  );
}

/** The principal value of ∫ ω(t) / (t - x) dt and the finite part of ∫ ω(t) / (t - x)² dt, for the edge factor ω. */
function poleMoments({ edge, exponent }: Basis, x: number): [number, number] {
  if (edge === 0) return [-2 * Math.atanh(x), -2 / ((1 - x) * (1 + x))];
  const distance = 1 - edge * x;
  const root = Math.sqrt(distance);
  const log = -2 * Math.atanh(root / Math.SQRT2);
  const logSlope = -Math.SQRT2 / (root * (2 - distance));
  const power = distance ** exponent;
  const principal = (exponent > 0 ? 2 * Math.SQRT2 : 0) + power * log;
  return [-edge * principal, power * ((exponent * log) / distance + logSlope)];
}

/** The even count, from `least` on, whose Gauss nodes keep farthest from the targets. */
function countAvoiding(targets: Float64Array, least: number): number {
  const clearance = (count: number): number => {
    const { nodes, weights } = gaussLegendre(count);
    return Math.min(...targets.map((x) => Math.min(...nodes.map((t, a) => Math.abs(t - x) / weights[a]))));
  };
  const counts = Array.from({ length: 8 }, (_, index) => least + 2 * index);
  return (
    counts.find((count) => clearance(count) > 0.2) ?? counts.reduce((a, b) => (clearance(b) > clearance(a) ? b : a))
  );
}

function buildRules(basis: Basis): SelfRule[] {
  const { order, edge, toSeries } = basis;
  // On an end panel the rule's variable v runs with the square root of the distance to the edge.
  const targets = basis.nodes.map((t) => (edge === 0 ? t : Math.sqrt(2 * (1 - edge * t)) - 1));
  const count = countAvoiding(targets, edge === 0 ? Math.max(32, 2 * order) : 6 * order + 32);
  const { nodes, weights } = gaussLegendre(count);
  const polynomials = Array.from(nodes, (v) => legendre(count, v));
  const weight = weights.map((w, a) => {
    const u = (1 + nodes[a]) / 2;
    return edge === 0 ? w : w * 2 * u * (2 * u * u) ** basis.exponent;
  });
  return Array.from(targets, (target, i) => {
    const delta = nodes.map((v) => (edge === 0 ? v - target : (-edge * (v - target) * (2 + v + target)) / 2));
    const moments = logMoments(count, target);
    const logFactor = nodes.map(
      (v, a) =>
        moments.reduce((sum, moment, k) => sum + (k + 0.5) * moment * polynomials[a][k], 0) -
        Math.log(Math.abs(v - target)),
    );
    const x = basis.nodes[i];
    const [first, second] = poleMoments(basis, x).map((exact, power) =>
      delta.reduce((defect, step, a) => defect - weight[a] / step ** (power + 1), exact),
    );
    const slopes = legendreQuotients(order, x, x);
    const poleDefect = basis.nodes.map((_, j) => {
      const slope = slopes.reduce((sum, value, k) => sum + value * toSeries[k * order + j], 0);
      return slope * first + (j === i ? second / edgeFactor(basis, x) : 0);
    });
    return { delta, weight, logFactor, poleDefect };
  });
}

const built = new WeakMap<Basis, SelfRule[]>();

/** One for each node. */
export function selfRules(basis: Basis): readonly SelfRule[] {
  if (!built.has(basis)) built.set(basis, buildRules(basis));
  return built.get(basis)!;
}

/** A rule on (-1, 1), with increasing nodes. Rules are cached and shared: do not write to their arrays. */
export interface GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const rules = new Map<string, GaussRule>();

function cached(n: number, name: string, fill: (rule: GaussRule) => void): GaussRule {
  if (!Number.isInteger(n) || n < 1) throw new RangeError(`A Gauss rule needs a whole number of nodes, not ${n}.`);
  const key = `${name} ${n}`;
  let rule = rules.get(key);
  if (!rule) {
    rule = { nodes: new Float64Array(n), weights: new Float64Array(n) };
    fill(rule);
    rules.set(key, rule);
  }
  return rule;
}

/** P_n(cos θ) and its derivative in θ. The recurrence runs on differences, which stay accurate near θ = 0. */
function legendre(n: number, angle: number): [number, number] {
  const gap = 2 * Math.sin(angle / 2) ** 2;
  let value = 1;
  let difference = 0;
  for (let k = 0; k < n; k++) {
    difference = (k * difference - (2 * k + 1) * gap * value) / (k + 1);
    value += difference;
  }
  return [value, (n * (difference - gap * value)) / Math.sin(angle)];
}

/** The Gauss–Legendre rule of n nodes, exact to degree 2n - 1. */
export function gaussLegendre(n: number): GaussRule {
  return cached(n, 'legendre', ({ nodes, weights }) => {
    for (let i = 0; 2 * i < n; i++) {
      // Tricomi's estimate, then Newton's method in the angle.
      let angle = (Math.PI * (4 * i + 3)) / (4 * n + 2);
      angle += (n - 1) / (8 * n ** 3 * Math.tan(angle));
      for (let step = Infinity; Math.abs(step) * n > 1e-8;) {
        const [value, slope] = legendre(n, angle);
        step = value / slope;
        angle -= step;
      }
      const [value, slope] = legendre(n, angle);
      const node = 2 * i + 1 === n ? 0 : Math.cos(angle) + (Math.sin(angle) * value) / slope;
      nodes[i] = -node;
      nodes[n - 1 - i] = node;
      weights[i] = weights[n - 1 - i] = 2 / slope ** 2;
    }
  });
}

/** log Γ(x) less Stirling's leading terms, for x ≥ 20. */
function stirlingTail(x: number): number {
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

/** 2^(a + b - 1) B(a, b): the integral of (1 - t)^(a - 1) (1 + t)^(b - 1). */
function jacobiMass(a: number, b: number): number {
  let factor = 1;
  for (; a < 20 || b < 20; a < b ? a++ : b++) factor *= (a + b) / (2 * Math.min(a, b));
  const skew = (a - b) / (a + b);
  const powers = (a - 0.5) * Math.log1p(skew) + (b - 0.5) * Math.log1p(-skew);
  const tails = stirlingTail(a) + stirlingTail(b) - stirlingTail(a + b);
  return factor * Math.sqrt((2 * Math.PI) / (a + b)) * Math.exp(powers + tails);
}

/** The Jacobi matrix: `coupling[k]` joins the orthonormal polynomials k - 1 and k. */
function jacobiMatrix(n: number, alpha: number, beta: number): { diagonal: Float64Array; coupling: Float64Array } {
  const diagonal = new Float64Array(n);
  const coupling = new Float64Array(n);
  diagonal[0] = (beta - alpha) / (alpha + beta + 2);
  for (let k = 1; k < n; k++) {
    const s = 2 * k + alpha + beta;
    const cancelling = k === 1 ? 1 : (k + alpha + beta) / (s - 1);
    diagonal[k] = ((beta - alpha) * (beta + alpha)) / (s * (s + 2));
    coupling[k] = (2 / s) * Math.sqrt((k * (k + alpha) * (k + beta) * cancelling) / (s + 1));
  }
  return { diagonal, coupling };
}

/** The Gauss rule of n nodes for the weight (1 - t)^alpha (1 + t)^beta. */
export function gaussJacobi(n: number, alpha: number, beta: number): GaussRule {
  if (!(alpha > -1 && beta > -1 && Number.isFinite(alpha + beta))) {
    throw new RangeError(`The exponents of a Gauss–Jacobi rule must be finite and above -1, not ${alpha} and ${beta}.`);
  }
  return cached(n, `jacobi ${alpha} ${beta}`, ({ nodes, weights }) => {
    const { diagonal, coupling } = jacobiMatrix(n, alpha, beta);
    const mass = jacobiMass(alpha + 1, beta + 1);
    const nodesBelow = (t: number): number => {
      let count = 0;
      for (let k = 0, pivot = 1; k < n; k++) {
        pivot = diagonal[k] - t - (coupling[k] * coupling[k]) / pivot || Number.MIN_VALUE;
        if (pivot < 0) count++;
      }
      return count;
    };
    for (let i = 0; i < n; i++) {
      // Bisection on Sturm's count needs no first guess, whatever the exponents.
      let t = 0;
      for (let step = 0.5; step > 2 ** -58; step /= 2) t += nodesBelow(t) > i ? -step : step;
      let squares = 1;
      for (let k = 1, before = 0, value = 1; k < n; k++) {
        const next = ((t - diagonal[k - 1]) * value - coupling[k - 1] * before) / coupling[k];
        before = value;
        value = next;
        squares += value * value;
      }
      nodes[i] = t;
      weights[i] = mass / squares;
    }
  });
}

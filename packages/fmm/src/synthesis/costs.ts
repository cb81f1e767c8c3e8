// What synthesised expansions are likely to cost on one thread, and the boxes that follow from it.
import type { ExpansionCost, ExpansionJob, SeparationRules } from '@huygens/core';
import { complex, magnitude, plus, times } from '@huygens/numerics';
import type { Formula } from './formula.ts';
import { degreeOf, factorialOf, indicesUpTo, lazily, part, range } from './indices.ts';
import type { Operators } from './operators.ts';
import { Peers } from './peers.ts';
import { lineDirections } from './probes.ts';

/** The radius of a centre's disc in its box, in half-widths. */
const OVERHANG = 0.9;
/** Below this tolerance, spectra are unlikely to pass their trial. */
const SPECTRAL_ROUNDING = 1e-11;
/** To feed a pair to its program, and to add up what comes out. */
const PAIR_SECONDS = 1.2e-9;
/** For each term of a plain expansion, at one point. */
const TERM_SECONDS = 0.6e-9;
/** To record the programs, for each term of a plain expansion, and to try one level. */
const RECORD_SECONDS = 2e-4;
const TRIAL_SECONDS = 2e-3;

/** How much faster than those of log r the Taylor terms grow near the source, in the worst direction. */
function stretchOf(formula: Formula): number {
  const { dimension, radial, piecewise } = formula;
  if (radial || piecewise) return 1;
  const [low, high, length] = [4, 9, 1e-20];
  const indices = indicesUpTo(dimension, high + 1);
  const sizes = [low, high].map(() => 0);
  for (const direction of lineDirections(dimension)) {
    const derivative = formula.at(
      direction.map((x) => length * x),
      length / Math.sqrt(dimension),
    );
    for (let corner = 0; corner < 2 ** (dimension - 1); corner++) {
      const terms = range(high + 2).map(() => complex(0));
      for (const index of indices) {
        const flips = (corner & 1) * part(index, 0) + (corner >> 1) * part(index, 1);
        terms[degreeOf(index)] = plus(
          terms[degreeOf(index)],
          times((-1) ** flips / factorialOf(index), derivative(index)),
        );
      }
      [low, high].forEach((n, at) => (sizes[at] = Math.max(sizes[at], magnitude(terms[n]), magnitude(terms[n + 1]))));
    }
  }
  // The terms of a logarithm fall as 1/n, and those of 1/r do not.
  const bias = dimension === 2 ? high / low : 1;
  return Math.max(1, ((bias * sizes[1]) / sizes[0]) ** (1 / (high - low)) || 1);
}

export class Costs {
  private readonly lastOrder: number;
  private readonly stretch = lazily(() => stretchOf(this.operators.definition.formula));
  private readonly peers = lazily((order) => new Peers(this.operators, order));

  constructor(private readonly operators: Operators) {
    const { dimension, definition } = operators;
    this.lastOrder = dimension === 2 ? (definition.pde ? 60 : 36) : definition.pde ? 26 : 16;
  }

  /** The factor by which one more order is likely to lower the error. */
  rate(job: ExpansionJob, separation = this.separation(job)): number {
    const radius = Math.sqrt(this.operators.dimension) + (job.centreOrder === undefined ? 0 : OVERHANG);
    const toFace = (this.stretch(0) * radius) / (2 * separation + 1);
    const toCorner = ((this.stretch(0) * (radius + Math.sqrt(this.operators.dimension))) / (2 * separation + 2)) ** 2;
    return Math.min(0.9, Math.max(toFace, toCorner));
  }

  likelyOrder(job: ExpansionJob): number {
    const order = Math.log(job.tolerance) / Math.log(this.rate(job)) + 2 * (Number(job.dipoles) + job.derivatives);
    return Math.min(this.lastOrder, Math.max(2, Math.round(order)));
  }

  /** Where the trials start. A smooth kernel needs far less than a singular one. */
  firstOrder(job: ExpansionJob): number {
    return Math.max(2, Math.round(0.7 * this.likelyOrder(job)));
  }

  /** Well above the likely order, only a sum that would take long directly repays the recording of the programs. */
  highestOrder(job: ExpansionJob): number {
    const direct = job.sources * job.targets * this.secondsPerPair(job);
    let order = Math.min(this.lastOrder, Math.round(1.5 * this.likelyOrder(job)) + 4);
    while (order < this.lastOrder && RECORD_SECONDS * this.terms(order) < direct) order++;
    return order;
  }

  secondsPerPair(job: ExpansionJob): number {
    return PAIR_SECONDS + this.operators.direct(job).seconds;
  }

  rules(job: ExpansionJob): SeparationRules {
    const { dimension } = this.operators;
    const separation = this.separation(job);
    const pair = this.secondsPerPair(job);
    const neighbours = (2 * separation + 1) ** dimension;
    // Leaves of this many points balance the two fields, and a box is split at a few times that.
    const balanced = Math.sqrt(this.boxSeconds(job, neighbours * (2 ** dimension - 1)) / (neighbours * pair));
    const leafSize = Math.round(Math.max(24, balanced * Math.sqrt(2 ** dimension)));
    const fewPoints = Math.round(Math.max(4, (3 * this.pointSeconds(job)) / pair));
    if (job.centreOrder === undefined) return { leafSize, separation, fewPoints, overhang: 0, deepestDrop: Infinity };
    // A derivative of order m, taken on a box so many levels down, grows by 2^(m × levels).
    return {
      leafSize,
      separation,
      fewPoints,
      overhang: OVERHANG,
      deepestDrop: Math.min(8, Math.floor(600 / job.centreOrder)),
    };
  }

  /** `waves` is the diameter times the wavenumber: Taylor expansions serve no box that is many radians wide. */
  forecast(job: ExpansionJob, waves: number): ExpansionCost {
    const { dimension, definition } = this.operators;
    const { sources, targets } = job;
    const { leafSize, separation } = this.rules(job);
    const order = this.likelyOrder(job);
    const boxes = (2 * (sources + targets)) / leafSize;
    const neighbours = 1.5 * (2 * separation + 1) ** (dimension - 1);
    const served = !definition.formula.piecewise && order < this.lastOrder;
    const pairs = served
      ? Math.min(sources, targets) * Math.min(Math.max(sources, targets), neighbours * leafSize)
      : sources * targets;
    const distant = sources * Math.min(targets / leafSize, (waves / 3) ** (dimension - 1));
    const far =
      (sources + targets + 3 * distant) * this.pointSeconds(job) + boxes * this.boxSeconds(job, 2 * neighbours);
    return {
      seconds: RECORD_SECONDS * this.terms(order) + TRIAL_SECONDS * Math.log2(2 + boxes) * 10 ** (dimension - 2),
      bytes: 4e6 * 20 ** (dimension - 2) + 24 * boxes * this.operators.size(order),
      applySeconds: 1e-3 + pairs * this.secondsPerPair(job) + far,
      pairs,
    };
  }

  /** Boxes one width apart suit only cheap terms and few digits. An anisotropic kernel needs a wider gap. */
  private separation(job: ExpansionJob): number {
    const { dimension, definition } = this.operators;
    const isCheap = dimension === 2 && definition.pde && (job.tolerance >= 1e-8 || job.centreOrder !== undefined);
    const widest = dimension === 2 ? 8 : 3;
    return range(widest).find((gap) => gap > 0 && this.rate(job, gap) <= (isCheap ? 0.52 : 0.45)) ?? widest;
  }

  private terms(order: number): number {
    return (
      this.operators.parts * range(this.operators.dimension).reduce((all, k) => (all * (order + k + 1)) / (k + 1), 1)
    );
  }

  private pointSeconds(job: ExpansionJob): number {
    return TERM_SECONDS * this.terms(this.likelyOrder(job));
  }

  private boxSeconds(job: ExpansionJob, peers: number): number {
    const { direct, spectral } = this.peers(this.likelyOrder(job)).seconds(peers, 1, 0);
    const isPrecise = job.tolerance < SPECTRAL_ROUNDING * 10 ** (Number(job.dipoles) + job.derivatives);
    return (isPrecise ? direct : Math.min(direct, spectral)) + 8 * this.pointSeconds(job);
  }
}

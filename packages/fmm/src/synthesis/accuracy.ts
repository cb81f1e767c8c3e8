// The order follows from the tolerance by trials: nothing is assumed of how the kernel grows, decays or oscillates.
import type { ExpansionJob, SeparationRules, SumLayout } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import type { Costs } from './costs.ts';
import { lazily, range } from './indices.ts';
import type { Operators } from './operators.ts';
import { Peers } from './peers.ts';
import { distantProbes, type PeerProbes, peerProbes, probeAcross } from './probes.ts';
import { type Sizes, Trial } from './trial.ts';

/** Rounding may add this much, whatever the tolerance. */
const ROUNDING = 4e-14;
/** Beyond this many multiply-adds, the derivatives of M2L take too long to record. */
const MOST_OPERATIONS = 1e6;
const SAMPLES_PER_OCTAVE = 64;
const MOST_SAMPLES = 4096;
/** The scales of the spectra that are tried, over order / distance. */
const SCALES = [0.8, 0.68, 0.95];

/** NaN if any is. */
const largest = (numbers: Float64Array): number => numbers.reduce((most, x) => Math.max(most, x), 0);

interface LevelTrial {
  readonly trial: Trial;
  /** The error allowed in each of the `Sizes`. */
  readonly allowed: readonly number[];
}

export class Accuracy {
  readonly order: number;
  readonly topLevel: number;
  readonly reach: number = Infinity;
  private readonly diameter: number;
  private readonly isIdle: boolean;
  private readonly peers: PeerProbes;
  /** For each of the `Sizes`, that of an interaction which the sums are sure to hold. */
  private readonly floor: number[];
  private readonly trials = lazily((level) => this.trialOn(level));

  constructor(
    private readonly operators: Operators,
    private readonly job: ExpansionJob,
    private readonly rules: SeparationRules,
    private readonly layout: SumLayout,
    closest: () => number,
    private readonly workspace: Workspace,
    costs: Costs,
  ) {
    const { dimension, definition } = operators;
    const levels = layout.tree.levelStart.length - 1;
    this.diameter = 2 * layout.tree.rootHalf * Math.sqrt(dimension);
    [this.order, this.topLevel] = [0, levels];
    const isIdle = (this.isIdle = levels <= 2 || job.sources * job.targets === 0 || !(job.charges || job.dipoles));
    this.peers = isIdle
      ? { probes: [], offsets: [], nearest: 0 }
      : peerProbes(dimension, rules, definition.formula.radial);
    this.floor = isIdle ? [] : this.distantSizes();
    if (isIdle) return;
    if (definition.formula.radial) this.reach = this.findReach(closest());
    if (definition.formula.piecewise) return;

    // Levels are won from the deepest up, each at an order no lower than those below it need.
    const passed = new Map<number, number>();
    for (let level = levels - 1; level >= 2; level--) {
      const order = this.leastOrder(level, this.order || costs.firstOrder(job), costs);
      if (order === undefined) break;
      passed.set(level, (this.order = order));
      this.topLevel = level;
    }
    const spoilt = [...passed].find(([level, order]) => order < this.order && !(this.excess(level, this.order) <= 1));
    if (spoilt) this.topLevel = spoilt[0] + 1;
    if (this.topLevel > 2 && this.topLevel < levels && !this.servesAfar(this.topLevel)) this.topLevel = levels;
  }

  /** A scale at which the level's spectra meet the tolerance, if there is one. */
  scaleFor(level: number): number | undefined {
    const scales = SCALES.map((share) => (share * this.order) / (2 * this.rules.separation + 2));
    return scales.find((scale) => this.excess(level, this.order, scale) <= 1);
  }

  /** Says which levels have no expansions, unless the kernel does not reach across their boxes anyway. */
  shortcoming(): string | undefined {
    const { topLevel, operators, layout } = this;
    if (this.isIdle || topLevel <= 2 || this.isBeyondReach(topLevel - 1)) return undefined;
    const cause = operators.definition.formula.piecewise
      ? 'The formula of the kernel may have a jump, kink or cut, so it has no expansions'
      : `No expansion of the kernel meets the tolerance on boxes ${(2 * this.halfOn(topLevel - 1)).toPrecision(2)} wide`;
    const which = topLevel === layout.tree.levelStart.length - 1 ? 'all pairs are' : 'distant sources are';
    return `${cause}: ${which} summed one by one, which is as accurate, and slower than a fast multipole method.`;
  }

  /** Boxes too large for a decaying kernel have no list 2, but would still gather their children's expansions. */
  private isBeyondReach(level: number): boolean {
    return (2 * this.rules.separation - this.rules.overhang) * this.halfOn(level) > this.reach;
  }

  private halfOn(level: number): number {
    return this.layout.tree.rootHalf / 2 ** level;
  }

  private leastOrder(level: number, first: number, costs: Costs): number | undefined {
    const { operators, job } = this;
    const highest = costs.highestOrder(job);
    for (let order = first, before = { order: 0, excess: Infinity }; ;) {
      const excess = this.excess(level, order);
      if (excess <= 1) return order;
      // The error of an oscillating kernel rises before it falls, so only later orders show whether there is hope.
      const gain = Math.log(before.excess / excess) / (order - before.order);
      const isHopeless = before.order >= highest / 3 && !(2 * gain * (highest - order) > Math.log(excess));
      const work = new Peers(operators, order).derivativeProgram().operations;
      if (order >= highest || work > MOST_OPERATIONS || isHopeless || Number.isNaN(excess)) return undefined;
      const step = Math.max(2, Math.round(Math.log(excess) / -Math.log(costs.rate(job))));
      before = { order, excess };
      order = Math.min(order + Math.min(step, Math.ceil(order / 2)), highest);
    }
  }

  /** The largest error on a level, over what is allowed. */
  private excess(level: number, order: number, scale?: number): number {
    if (this.isBeyondReach(level)) return NaN;
    const { trial, allowed } = this.trials(level);
    return this.compare(trial.errorsOfPeers(order, this.rules.separation, this.peers.offsets, scale), allowed);
  }

  private compare(errors: Sizes, allowed: readonly number[]): number {
    return Math.max(...errors.map((error, which) => largest(error) / (allowed[which] + Number.MIN_VALUE)));
  }

  /** Sources that the levels above could not take enter the top level's local expansions, from any distance. */
  private servesAfar(level: number): boolean {
    const half = this.halfOn(level);
    const probes = distantProbes(this.operators.dimension, this.rules, Math.min(this.diameter, this.reach) / half);
    const trial = new Trial(this.operators, this.job, probes, half, this.workspace);
    return this.compare(trial.errorsOfLocals(this.order), this.trials(level).allowed) <= 1;
  }

  /** A constant in the kernel, such as the unit of length puts into a logarithm, does not count toward its size. */
  private trialOn(level: number): LevelTrial {
    const trial = new Trial(this.operators, this.job, this.peers.probes, this.halfOn(level), this.workspace);
    const changes = trial.changes();
    const allowed = trial.sizes().map((sizes, which) => {
      const size = largest(sizes.subarray(0, this.peers.nearest));
      const own = Math.max(this.floor[which], Math.min(size, largest(changes[which])));
      return Math.max(this.job.tolerance * own, ROUNDING * Math.max(size, own));
    });
    return { trial, allowed };
  }

  /** The largest of some interactions between actual points that lie far apart. */
  private distantSizes(): number[] {
    const { sources, targets, tree } = this.layout;
    const pick = (count: number, index: number, step: number): number => Math.floor(count * ((index * step) % 1));
    const probes = range(256)
      .map((index) => {
        const [source, target] = [pick(sources.count, index, Math.SQRT2), pick(targets.count, index, Math.sqrt(3))];
        return probeAcross(targets.position.map((x, axis) => x[target] - sources.position[axis][source]));
      })
      .filter(({ box }) => Math.hypot(...box) > tree.rootHalf / 2);
    const trial = new Trial(this.operators, this.job, probes, 1, this.workspace);
    const changes = trial.changes();
    return trial.sizes().map((sizes, which) => Math.min(largest(sizes), largest(changes[which])) || 0);
  }

  /**
   * Where a kernel falls faster than any power, errors are relative to its size where that sets in, or at the closest
   * pair if that is further. All the sources beyond the reach together add less than the tolerance.
   */
  private findReach(closest: number): number {
    const { operators, job, floor } = this;
    const octaves = Math.log2(this.diameter / closest);
    if (!(octaves > 0)) return Infinity;
    const perOctave = Math.min(SAMPLES_PER_OCTAVE, Math.floor(MOST_SAMPLES / octaves));
    const radii = range(Math.ceil((octaves + 2) * perOctave)).map((step) => closest * 2 ** (step / perOctave));
    const probes = radii.map((r) => probeAcross([r, 0, 0].slice(0, operators.dimension)));
    const envelopes = new Trial(operators, job, probes, 1, this.workspace).sizes();
    for (const sizes of envelopes)
      for (let at = radii.length - 2; at >= 0; at--) sizes[at] = Math.max(sizes[at], sizes[at + 1]);
    const fall = (at: number): number => Math.log(envelopes[0][at] / envelopes[0][at + perOctave]);
    const onset = radii.findIndex(
      (_, at) => fall(at) === Infinity || (fall(at) > 2 && fall(at + perOctave) > 1.5 * fall(at)),
    );
    if (onset < 0) return Infinity;
    const ends = envelopes.map((sizes, which) => {
      floor[which] = Math.max(floor[which], sizes[onset]);
      const negligible = (job.tolerance * sizes[onset]) / (10 * job.sources);
      return radii[sizes.findIndex((size) => size <= negligible)] ?? Infinity;
    });
    return Math.max(...ends);
  }
}

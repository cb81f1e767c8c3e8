// Pairs of one source and one target, whose interactions are taken directly and through the very translations that a
// tree would use.
import type { Axes } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { range } from './indices.ts';
import { type Pairs, pairsOf, sweep } from './machine.ts';
import type { Operators, Shape } from './operators.ts';
import { Peers } from './peers.ts';
import { directJob, type Scene, Translations, type Vector } from './translations.ts';

/** In half-widths. The source's box lies at the origin. */
export interface Probe {
  readonly source: readonly number[];
  /** The centre of the target's box, and from there to the target or to its centre. */
  readonly box: readonly number[];
  readonly target: readonly number[];
  /** From the target to its centre. */
  readonly offset: readonly number[];
  readonly direction: readonly number[];
}

/** For each kind of source, and each order of derivative in turn: a number for each probe. */
export type Sizes = Float64Array[];

export class Trial {
  private readonly scene: Scene;
  private readonly strengths: Float64Array;
  private readonly exact: Float64Array;
  /** Each probe comes once for each kind of source. */
  private readonly kinds: number;
  private readonly count: number;

  constructor(
    private readonly operators: Operators,
    private readonly shape: Shape,
    readonly probes: readonly Probe[],
    private readonly half: number,
    private readonly workspace: Workspace,
  ) {
    this.kinds = Number(shape.charges) + Number(shape.dipoles);
    const count = (this.count = this.kinds * probes.length);
    const axesOf = (...blocks: ((probe: Probe, axis: number) => number)[]): Axes =>
      range(operators.dimension).map((axis) => {
        const array = workspace.float64(blocks.length * count);
        blocks.forEach((coordinate, block) => {
          for (let at = 0; at < count; at++) array[block * count + at] = coordinate(probes[at % probes.length], axis);
        });
        return array;
      });
    const child = (x: number): number => (x < 0 ? -0.5 : 0.5);
    this.scene = {
      sources: { count, position: axesOf((p, a) => half * p.source[a]), normal: axesOf((p, a) => p.direction[a]) },
      targets: { count, position: axesOf((p, a) => half * (p.box[a] + p.target[a])) },
      offset: axesOf((p, a) => half * p.offset[a]),
      // The sources' boxes, the targets' boxes, and then the child of each that holds its point.
      boxes: {
        position: axesOf(
          () => 0,
          (p, a) => half * p.box[a],
          (p, a) => half * child(p.source[a]),
          (p, a) => half * (p.box[a] + child(p.target[a])),
        ),
      },
      halves: workspace
        .float64(4 * count)
        .fill(half)
        .fill(half / 2, 2 * count),
    };
    this.strengths = workspace.float64(operators.parts * this.kinds * count);
    for (let kind = 0; kind < this.kinds; kind++)
      this.strengths.subarray(kind * (count + probes.length)).fill(1, 0, probes.length);
    const vector = this.vector(workspace);
    sweep(directJob(operators, shape, this.scene, vector), this.pairs(0, 0, workspace), workspace);
    this.exact = vector.sums;
  }

  /** Of the interactions themselves. */
  sizes(): Sizes {
    return this.norms((at) => this.exact[at]);
  }

  /** Of what they differ by from the first one. */
  changes(): Sizes {
    return this.norms((at) => this.exact[at] - this.exact[at - (at % this.probes.length)]);
  }

  /** Through P2M, M2M, M2L, L2L and L2P. `offsets` numbers the probes' offsets, as list 2 does. */
  errorsOfPeers(order: number, separation: number, offsets: readonly number[], scale?: number): Sizes {
    return this.errors(order, (translations, scratch) => {
      const { count, half } = this;
      const [start, items] = [scratch.int32(2 * count + 1), scratch.int32(2 * count)];
      for (let at = 0; at < count; at++) {
        start[count + at + 1] = 2 * at + 2;
        items[2 * at] = at;
        items[2 * at + 1] = offsets[at % offsets.length];
      }
      const level = {
        half,
        separation,
        scale,
        firstBox: 0,
        endBox: count,
        offsets: [...new Set(offsets)],
        peers: { start, items },
      };
      sweep(translations.formMultipoles(), this.pairs(2, 0, scratch), scratch);
      sweep(translations.shiftMultipoles(), this.pairs(0, 2, scratch), scratch);
      new Peers(this.operators, order).begin(
        level,
        translations.multipoles,
        translations.locals,
        scratch,
      )(count, 2 * count);
      sweep(translations.shiftLocals(), this.pairs(3, 1, scratch), scratch);
      sweep(translations.evaluateLocals(), this.pairs(0, 3, scratch), scratch);
    });
  }

  /** Through P2L and L2P, which serve at any distance. */
  errorsOfLocals(order: number): Sizes {
    return this.errors(order, (translations, scratch) => {
      sweep(translations.formLocals(), this.pairs(1, 0, scratch), scratch);
      sweep(translations.evaluateLocals(), this.pairs(0, 1, scratch), scratch);
    });
  }

  private errors(order: number, translate: (translations: Translations, scratch: Workspace) => void): Sizes {
    return this.workspace.scoped((scratch) => {
      const vector = this.vector(scratch);
      translate(new Translations(this.operators, order, this.shape, this.scene, vector, scratch), scratch);
      return this.norms((at) => vector.sums[at] - this.exact[at]);
    });
  }

  private vector(workspace: Workspace): Vector {
    const { operators, shape, strengths, count } = this;
    return {
      strengths,
      sums: workspace.float64(operators.parts * operators.outputs(shape.derivatives).length * count),
    };
  }

  /** Each probe's item in one block of boxes or points, with that in another. */
  private pairs(to: number, from: number, workspace: Workspace): Pairs {
    return pairsOf(this.count, workspace, (at, add) => add(to * this.count + at, from * this.count + at, 1));
  }

  private norms(entry: (at: number) => number): Sizes {
    const { operators, shape, kinds, count } = this;
    const { length } = this.probes;
    const outputs = operators.outputs(shape.derivatives);
    const sizes = range(kinds * (shape.derivatives + 1)).map(() => new Float64Array(length));
    for (let row = 0; row < operators.parts * outputs.length; row++) {
      for (let kind = 0; kind < kinds; kind++) {
        const size = sizes[kind * (shape.derivatives + 1) + outputs[row % outputs.length].length];
        for (let at = 0; at < length; at++)
          size[at] = Math.max(size[at], Math.abs(entry(row * count + kind * length + at)));
      }
    }
    return sizes;
  }
}

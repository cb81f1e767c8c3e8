import { type Points, RUN, type Sources, type Tensor } from '@huygens/core';
import { metricOf } from '@huygens/core/internal';
import type { Workspace } from '@huygens/numerics';
import { binary } from '../generated/panels.ts';
import { RECURRENCE } from '../panels/legendre.ts';
import type { Panel } from '../panels/panel.ts';
import type { Foot } from './foot.ts';
import { MOST_GRADED_NODES, writeGradedRule } from './graded-rule.ts';
import { selfRules } from './self-rule.ts';

const INFO = 6;
const MOST_NODES = 2 ** 15;
const MOST_PAIRS = 1024;
const TABLE = 2 ** 14;
const NODES_PER_TASK = 1024;

/** Which strengths the auxiliary nodes carry. */
export interface Carried {
  readonly charge: boolean;
  readonly dipole: boolean;
  readonly complex: boolean;
}

/** Pairs of a target and a panel, with their auxiliary nodes, gathered until there are enough to work on at once. */
export class AuxiliaryBatch {
  pairs = 0;
  nodes = 0;
  readonly capacity: number;
  readonly pairCapacity: number;
  readonly logFactors: Float64Array;
  private readonly allRuns: Int32Array;
  private readonly info: Int32Array;
  private readonly feet: Float64Array;
  private readonly rule: { delta: Float64Array; weight: Float64Array };
  /** x, y, the normal, and the two parts of the charge and of the dipole. */
  private readonly placed: Float64Array[];
  private readonly origins: Float64Array;
  private readonly table: Float64Array;
  private readonly recurrence: Float64Array;
  private tableUsed = 0;
  private current?: { panel: Panel; strengths: Float64Array; info: number[] };
  private readonly form?: Tensor;

  /** `tensor` is that of the kernel to be integrated. */
  constructor(
    private readonly workspace: Workspace,
    expectedPairs: number,
    tensor?: Tensor,
    /** For a kernel that needs more nodes on each graded interval than a simple pole does. */
    private readonly leastPerInterval?: number,
  ) {
    this.form = tensor && metricOf(tensor).form;
    this.capacity = Math.min(MOST_NODES, 48 * expectedPairs) + MOST_GRADED_NODES;
    this.pairCapacity = Math.max(1, Math.min(MOST_PAIRS, expectedPairs));
    const column = (): Float64Array => workspace.float64(this.capacity);
    this.rule = { delta: column(), weight: column() };
    this.logFactors = column();
    this.placed = Array.from({ length: 8 }, column);
    this.allRuns = workspace.int32(RUN * this.pairCapacity);
    this.info = workspace.int32(INFO * this.pairCapacity);
    this.feet = workspace.float64(3 * this.pairCapacity);
    this.origins = workspace.float64(this.pairCapacity);
    this.table = workspace.float64(TABLE);
    this.recurrence = workspace.constant(RECURRENCE, () => RECURRENCE);
  }

  get isFull(): boolean {
    return (
      this.pairs === this.pairCapacity ||
      this.nodes + MOST_GRADED_NODES > this.capacity ||
      this.tableUsed > TABLE - 1024
    );
  }

  get runs(): Int32Array {
    return this.allRuns.subarray(0, RUN * this.pairs);
  }

  /** Each pair's target: the nodes are placed with it at the origin. */
  get targets(): Points {
    const origins = this.origins.subarray(0, this.pairs);
    return { count: this.pairs, position: [origins, origins] };
  }

  /** `strengths` holds the charge and the dipole, complex, for each Legendre term. `output` is for `weigh`. */
  addOffPanel(panel: Panel, strengths: Float64Array, foot: Foot, output = 0): void {
    const end = writeGradedRule(
      panel.basis,
      this.form ? foot.poleIn(this.form) : foot,
      this.rule,
      this.nodes,
      this.leastPerInterval,
    );
    this.logFactors.fill(0, this.nodes, end);
    this.record(panel, strengths, foot, end, output);
  }

  addOnPanel(panel: Panel, strengths: Float64Array, node: number, output: number): void {
    const { delta, weight, logFactor } = selfRules(panel.basis)[node];
    this.rule.delta.set(delta, this.nodes);
    this.rule.weight.set(weight, this.nodes);
    this.logFactors.set(logFactor, this.nodes);
    this.record(panel, strengths, { t: panel.basis.nodes[node], x: 0, y: 0 }, this.nodes + delta.length, output);
  }

  /** The auxiliary nodes as sources, weights included. */
  place({ charge, dipole, complex }: Carried): Sources {
    const { delta, weight } = this.rule;
    this.run('place', delta, weight, ...this.placed);
    const [x, y, normalX, normalY, chargeRe, chargeIm, dipoleRe, dipoleIm] = this.placed.map((column) =>
      column.subarray(0, this.nodes),
    );
    return {
      count: this.nodes,
      position: [x, y],
      normal: [normalX, normalY],
      charge: charge ? { re: chargeRe, im: complex ? chargeIm : undefined } : undefined,
      dipole: dipole ? { re: dipoleRe, im: complex ? dipoleIm : undefined } : undefined,
    };
  }

  /** From the kernel's values on the auxiliary nodes, writes each pair's weights for the panel's nodes into `out`. */
  weigh(values: Float64Array, complex: boolean, order: number, out: Float64Array): void {
    const scratch = this.workspace.float64(4 * (order + 4) * this.workspace.threads);
    this.run('weigh', this.rule.delta, values, complex, order, scratch, out);
    this.workspace.free(scratch);
  }

  clear(): void {
    this.pairs = this.nodes = this.tableUsed = 0;
    this.current = undefined;
  }

  private run(name: string, ...args: (Float64Array | number | boolean)[]): void {
    const tasks = Math.ceil(this.nodes / NODES_PER_TASK);
    this.workspace.parallel(
      binary,
      name,
      tasks,
      tasks,
      this.pairs,
      this.allRuns,
      this.info,
      this.feet,
      this.recurrence,
      ...args,
    );
  }

  private store(values: Float64Array): number {
    this.table.set(values, this.tableUsed);
    this.tableUsed += values.length;
    return this.table.byteOffset + 8 * (this.tableUsed - values.length);
  }

  private record(
    panel: Panel,
    strengths: Float64Array,
    foot: Pick<Foot, 't' | 'x' | 'y'>,
    end: number,
    output: number,
  ): void {
    if (this.current?.panel !== panel || this.current.strengths !== strengths) {
      const { series, basis } = panel;
      const toSeries = this.workspace.constant(basis, () => basis.toSeries).byteOffset;
      const info = [this.store(series), series.length / 4, this.store(strengths), strengths.length / 4, toSeries];
      this.current = { panel, strengths, info };
    }
    const { allRuns, info, feet, nodes } = this;
    const pair = this.pairs++;
    allRuns[RUN * pair] = pair;
    allRuns[RUN * pair + 2] = end - nodes;
    allRuns[RUN * pair + 1] = allRuns[RUN * pair + 3] = allRuns[RUN * pair + 4] = nodes;
    for (let field = 0; field < INFO - 1; field++) info[INFO * pair + field] = this.current.info[field];
    info[INFO * pair + INFO - 1] = output;
    feet[3 * pair] = foot.t;
    feet[3 * pair + 1] = foot.x;
    feet[3 * pair + 2] = foot.y;
    this.nodes = end;
  }
}

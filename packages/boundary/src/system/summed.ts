import {
  addScaled,
  along,
  type Context,
  deinterleave,
  type Evaluator,
  interleave,
  type Kernel,
  type Samples,
  scaled,
  type Strengths,
  type Summation,
  type Values,
} from '@huygens/core';
import { perNode, strengthsByColumn } from '@huygens/core/internal';
import { sparseProduct, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/runs.ts';
import { type Emitter, type Observer, observersOf } from './observers.ts';
import type { SplitSystem } from './split.ts';
import { sparseRows } from './triplets.ts';

const ENTRIES_PER_TASK = 2 ** 15;

/** The sums that one product has taken so far: several equations may observe the same, or other rows of it. */
type Fields = Map<Emitter, readonly Samples[]>;

interface Observation extends Pick<Observer, 'equation' | 'row' | 'emitter'> {
  readonly value?: Values;
  readonly derivative?: Values;
}

/** A density that only holds data is zero in every product. */
function isZero({ re, im }: Values): boolean {
  return re.every((value) => value === 0) && (!im || im.every((value) => value === 0));
}

/** Products with a system that is never stored: an evaluator takes its smooth sums anew each time. */
export class SummedOperator {
  private constructor(
    private readonly split: SplitSystem,
    private readonly observations: readonly Observation[],
    private readonly sums: ReadonlyMap<Kernel, Summation>,
    private readonly workspace: Workspace,
  ) {}

  static async plan(
    split: SplitSystem,
    evaluator: Evaluator,
    tolerance: number,
    context: Context,
  ): Promise<SummedOperator> {
    const { wall } = split.numbering.nodes;
    const observations = observersOf(split.traces).map(({ value, derivative, ...observer }) => ({
      ...observer,
      value: perNode(value, wall),
      derivative: perNode(derivative, wall),
    }));
    const sums = new Map<Kernel, Summation>();
    for (const kernel of new Set(observations.map(({ emitter }) => emitter.kernel))) {
      const own = observations.filter(({ emitter }) => emitter.kernel === kernel);
      const potentials = own.flatMap(({ emitter }) => emitter.potentials);
      const request = {
        kernel,
        charges: potentials.some(({ single }) => single.some(Boolean)),
        dipoles: potentials.some(({ double }) => double.some(Boolean)),
        gradient: own.some(({ derivative }) => derivative),
        tolerance,
      };
      sums.set(kernel, await split.rule.smooth.plan(request, evaluator, context));
    }
    return new SummedOperator(split, observations, sums, context.workspace);
  }

  async apply(x: Float64Array, y: Float64Array): Promise<void> {
    const { size, width } = this.split.numbering;
    await this.workspace.scoped(async (workspace) => {
      const fields: Fields = new Map();
      const all = await this.complete(x, workspace, fields);
      const result = workspace.float64(all.length);
      await this.addRows(0, size, all, result, fields, workspace);
      y.set(result.subarray(0, width * size));
    });
  }

  /** Substitutes the data of intermediate densities into the later rows of `data`, which lies in the workspace. */
  async substitute(data: Float64Array): Promise<void> {
    const { size, width } = this.split.numbering;
    await this.workspace.scoped(async (workspace) => {
      const fields: Fields = new Map();
      const all = await this.complete(data.slice().fill(0, 0, width * size), workspace, fields);
      data.set(all.subarray(width * size), width * size);
      await this.addRows(0, size, all, data, fields, workspace);
    });
  }

  /** The unknowns followed by the intermediate densities that they give. */
  async complete(x: Float64Array, workspace: Workspace, fields: Fields = new Map()): Promise<Float64Array> {
    const { intermediates, total, width } = this.split.numbering;
    const all = workspace.float64(width * total);
    all.set(x);
    for (const { first, count } of intermediates) await this.addRows(first, count, all, all, fields, workspace);
    return all;
  }

  private async addRows(
    firstRow: number,
    rows: number,
    x: Float64Array,
    y: Float64Array,
    fields: Fields,
    workspace: Workspace,
  ): Promise<void> {
    const { numbering, traces, sparse } = this.split;
    const { nodes, width, blocks, system } = numbering;
    const inBand = ({ equation }: { equation: number }): boolean =>
      blocks[equation].first >= firstRow && blocks[equation].first < firstRow + rows;
    const densities: Values[] = [];
    const density = (index: number): Values => (densities[index] ??= numbering.density(index, x));

    const observations = this.observations.filter(inBand);
    const emitters = new Set(observations.map(({ emitter }) => emitter).filter((emitter) => !fields.has(emitter)));
    await this.emit([...emitters], density, fields);
    for (const { equation, row, emitter, value, derivative } of observations) {
      const field = fields.get(emitter)![row];
      const fromValue = value && scaled(value, field.value);
      const slope = derivative && along(nodes.normal, field.gradient!);
      const sum = slope ? (fromValue ? addScaled(fromValue, derivative, slope) : scaled(derivative, slope)) : fromValue;
      if (sum) numbering.addRows(equation, sum, y);
    }
    for (const { equation, trace, near, firstRun } of traces.filter(inBand)) {
      if (isZero(density(trace.potential.density))) continue;
      workspace.scoped((scratch) => {
        const [from, to] = [scratch.float64(width * nodes.count), scratch.float64(width * nodes.count)];
        interleave(density(trace.potential.density), system.complex, from);
        const tasks = Math.ceil(near.values.length / ENTRIES_PER_TASK);
        scratch.parallel(
          binary,
          'multiplyRuns',
          tasks,
          tasks,
          nodes.count,
          firstRun,
          near.runs,
          near.values,
          system.complex,
          from,
          to,
        );
        numbering.addRows(equation, deinterleave(to, system.complex, nodes.count), y);
      });
    }
    for (const matrix of sparse)
      sparseProduct(workspace, sparseRows(matrix, firstRow, rows), x, y.subarray(width * firstRow), { beta: 1 });
  }

  private async emit(emitters: readonly Emitter[], density: (index: number) => Values, fields: Fields): Promise<void> {
    const columnsOf = ({ potentials }: Emitter): Strengths[] => {
      const all = potentials.map((potential) => ({ potential, density: density(potential.density) }));
      const active = all.filter((known, index) => index === 0 || !isZero(known.density));
      return strengthsByColumn(active, this.split.numbering.nodes.wall);
    };
    for (const [kernel, sum] of this.sums) {
      const own = emitters.filter((emitter) => emitter.kernel === kernel);
      if (kernel.member) for (const emitter of own) fields.set(emitter, await sum.apply(columnsOf(emitter)));
      else if (own.length > 0)
        (await sum.apply(own.flatMap(columnsOf))).forEach((samples, index) => fields.set(own[index], [samples]));
    }
  }
}

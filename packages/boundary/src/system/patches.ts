// Local traces as small systems of their own, so that each costs in proportion to its walls and not to the whole mesh.
import type { Context, Entries, Layout, Trace } from '@huygens/core';
import { gemv, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { exchange } from '../corners/small.ts';
import { assemble } from './assemble.ts';
import { discretize } from './discretize.ts';
import { SystemEntries } from './entries.ts';
import { Numbering } from './numbering.ts';
import type { OperatorRequest } from './operator.ts';
import { addPicked, type Placed } from './picks.ts';
import { split, type SplitSystem } from './split.ts';
import { SummedOperator } from './summed.ts';
import { localTermsOf } from './support.ts';

/** A patch of up to this many nodes is stored, whatever the evaluator. */
export const STORED_NODES = 200;
/** A solver that compresses entries must take a patch whole, so a larger one is left in the system. */
const COUPLED_NODES = 1500;

interface Patch extends Pick<Entries, 'block'> {
  /** Where its unknowns stand in the whole system. */
  readonly unknowns: Int32Array;
  apply(x: Float64Array, y: Float64Array): Promise<void> | void;
}

function unknownsOf(own: Numbering, whole: Numbering, nodes: Int32Array): Int32Array {
  const unknowns = new Int32Array(own.size);
  own.blocks.forEach(({ index }, density) => {
    index.forEach((place, node) => {
      if (place >= 0) unknowns[place] = whole.blocks[density].index[nodes[node]];
    });
  });
  return unknowns;
}

function unscaled(places: ArrayLike<number>): Placed {
  return { places: Int32Array.from(places), scales: new Float64Array(places.length).fill(1) };
}

async function storedPatch(
  numbering: Numbering,
  rule: OperatorRequest['rule'],
  context: Context,
): Promise<Omit<Patch, 'unknowns'>> {
  const parts = context.workspace.scope();
  const { matrix } = await assemble(await discretize(numbering, rule, { ...context, workspace: parts }), context);
  parts.release();
  return {
    apply: (x, y) => gemv(context.workspace, matrix, x, y),
    block: (rows, columns, out) => exchange(matrix, rows, columns, out, 'take'),
  };
}

async function summedPatch(
  numbering: Numbering,
  rule: OperatorRequest['rule'],
  { layout, evaluator, sumTolerance }: OperatorRequest,
  context: Context,
): Promise<Omit<Patch, 'unknowns'>> {
  const system = await split(await discretize(numbering, rule, context), context);
  const summed = await SummedOperator.plan(system, evaluator, sumTolerance, context);
  const entries = new SystemEntries(system, layout, context.workspace);
  return { apply: (x, y) => summed.apply(x, y), block: (rows, columns, out) => entries.block(rows, columns, out) };
}

export class Patches {
  /** For each unknown, pairs of a patch and its place there. */
  private places?: (number[] | undefined)[];

  private constructor(
    /** The traces that the rest of the system is to leave out. */
    readonly traces: ReadonlySet<Trace>,
    private readonly patches: readonly Patch[],
    private readonly numbering: Numbering,
    private readonly workspace: Workspace,
  ) {}

  /** They live in the context's workspace. */
  static async of(request: OperatorRequest, context: Context): Promise<Patches> {
    const { layout, numbering, rule, evaluator, needs } = request;
    const most = Math.min(numbering.nodes.count / 2, needs.includes('entries') ? COUPLED_NODES : Infinity);
    const [traces, patches] = [new Set<Trace>(), [] as Patch[]];
    const all = localTermsOf(numbering.system, layout.walls.length);
    for (const [index, { walls, system }] of all.entries()) {
      const part = rule.part?.(walls);
      if (!part || part.nodes.length > most) continue;
      const own = new Numbering(system, part.mesh.nodes);
      const inner = {
        ...context,
        checkpoint: () => context.checkpoint('assembling inside bodies', index / all.length),
      };
      const stored = evaluator.storesMatrix || part.nodes.length <= STORED_NODES;
      const made = await (stored ? storedPatch(own, part.mesh, inner) : summedPatch(own, part.mesh, request, inner));
      patches.push({ ...made, unknowns: unknownsOf(own, numbering, part.nodes) });
      for (const density of system.densities) for (const trace of density.traces) traces.add(trace);
    }
    return new Patches(traces, patches, numbering, context.workspace);
  }

  async addProduct(x: Float64Array, y: Float64Array): Promise<void> {
    const { width } = this.numbering;
    const longest = this.patches.reduce((most, { unknowns }) => Math.max(most, unknowns.length), 0);
    if (longest === 0) return;
    await this.workspace.scoped(async (scratch) => {
      const [from, to] = [scratch.float64(width * longest), scratch.float64(width * longest)];
      for (const patch of this.patches) {
        const { unknowns } = patch;
        for (let i = 0; i < unknowns.length; i++)
          for (let part = 0; part < width; part++) from[width * i + part] = x[width * unknowns[i] + part];
        await patch.apply(from.subarray(0, width * unknowns.length), to.subarray(0, width * unknowns.length));
        for (let i = 0; i < unknowns.length; i++)
          for (let part = 0; part < width; part++) y[width * unknowns[i] + part] += to[width * i + part];
      }
    });
  }

  addBlock(rows: Int32Array, columns: Int32Array, out: Matrix): void {
    if (this.patches.length === 0) return;
    const byColumns = this.members(columns);
    for (const [patch, targets] of this.members(rows)) {
      const sources = byColumns.get(patch);
      if (!sources) continue;
      this.workspace.scoped((scratch) => {
        const block = zeroMatrix(scratch, targets.own.length, sources.own.length, out.complex);
        patch.block(Int32Array.from(targets.own), Int32Array.from(sources.own), block);
        addPicked(block, unscaled(targets.listed), unscaled(sources.listed), out);
      });
    }
  }

  /** The unknowns of each patch that holds any of these. */
  touching(unknowns: Int32Array): Int32Array[] {
    return this.patches.length === 0 ? [] : [...this.members(unknowns).keys()].map((patch) => patch.unknowns);
  }

  /** For each patch, where some unknowns stand in their list and in the patch. */
  private members(unknowns: Int32Array): Map<Patch, { listed: number[]; own: number[] }> {
    if (!this.places) {
      const places = (this.places = new Array<number[] | undefined>(this.numbering.size));
      this.patches.forEach((patch, index) =>
        patch.unknowns.forEach((unknown, own) => (places[unknown] ??= []).push(index, own)),
      );
    }
    const members = new Map<Patch, { listed: number[]; own: number[] }>();
    for (let listed = 0; listed < unknowns.length; listed++) {
      const pairs = this.places[unknowns[listed]];
      for (let at = 0; pairs && at < pairs.length; at += 2) {
        let found = members.get(this.patches[pairs[at]]);
        if (!found) members.set(this.patches[pairs[at]], (found = { listed: [], own: [] }));
        found.listed.push(listed);
        found.own.push(pairs[at + 1]);
      }
    }
    return members;
  }
}

/** The entries of a split system with those of its patches. */
export class PatchedEntries extends SystemEntries {
  constructor(
    system: SplitSystem,
    private readonly patches: Patches,
    layout: Layout,
    workspace: Workspace,
  ) {
    super(system, layout, workspace);
  }

  override block(rows: Int32Array, columns: Int32Array, out: Matrix): void {
    super.block(rows, columns, out);
    this.patches.addBlock(rows, columns, out);
  }

  override coupled(unknowns: Int32Array): Int32Array {
    const lists = [super.coupled(unknowns), ...this.patches.touching(unknowns)];
    const joined = new Int32Array(lists.reduce((count, { length }) => count + length, 0));
    lists.reduce((start, list) => (joined.set(list, start), start + list.length), 0);
    return joined;
  }
}

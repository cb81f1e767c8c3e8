import type { BoundaryRule, Capability, Context, Evaluator, Layout, LinearOperator } from '@huygens/core';
import { copyMatrix, gemv, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import type { CompressedCorner } from '../corners/compressed.ts';
import { exchange } from '../corners/small.ts';
import { assemble } from './assemble.ts';
import { type DiscreteSystem, discretize } from './discretize.ts';
import type { Numbering } from './numbering.ts';
import { PatchedEntries, Patches } from './patches.ts';
import { split, type SplitSystem } from './split.ts';
import { SummedOperator } from './summed.ts';
import { Triplets } from './triplets.ts';

export interface SystemOperator extends LinearOperator {
  /** A solution followed by its intermediate densities, outside the workspace. */
  complete(x: Float64Array): Promise<Float64Array>;
  /** If it is `reusable`: does for other data what was done for the request's. */
  substitute(data: Float64Array): Promise<void>;
}

export interface OperatorRequest {
  readonly layout: Layout;
  readonly numbering: Numbering;
  readonly rule: BoundaryRule;
  readonly corners: readonly CompressedCorner[];
  readonly evaluator: Evaluator;
  readonly sumTolerance: number;
  readonly needs: readonly Capability[];
  /** In the workspace, if intermediate densities have data: those are substituted into its later rows, in place. */
  readonly data?: Float64Array;
  /** Whether other data will follow. */
  readonly reusable?: boolean;
}

async function splitWithCorners(
  discrete: DiscreteSystem,
  patches: Patches,
  { layout, corners, numbering }: OperatorRequest,
  context: Context,
): Promise<SplitSystem> {
  const plain = await split(discrete, context);
  if (corners.length === 0) return plain;
  const { width, total, system } = numbering;
  const entries = new PatchedEntries(plain, patches, layout, context.workspace);
  const changes = new Triplets();
  for (const corner of corners) {
    const { unknowns } = corner;
    const { data } = corner.block();
    context.workspace.scoped((scratch) => {
      const old = zeroMatrix(scratch, unknowns.length, unknowns.length, system.complex);
      entries.block(unknowns, unknowns, old);
      let at = 0;
      for (const row of unknowns) {
        for (const column of unknowns) {
          changes.add(row, column, data[at] - old.data[at], system.complex ? data[at + 1] - old.data[at + 1] : 0);
          at += width;
        }
      }
    });
    await context.checkpoint('compressing corners');
  }
  return { ...plain, sparse: [...plain.sparse, changes.compress(total, system.complex, context.workspace)] };
}

function oneByOne(
  length: number,
  apply: (x: Float64Array, y: Float64Array) => Promise<void> | void,
): LinearOperator['apply'] {
  return async (x, y, count) => {
    for (let start = 0; start < count * length; start += length) {
      await apply(x.subarray(start, start + length), y.subarray(start, start + length));
    }
  };
}

async function stored(
  discrete: DiscreteSystem,
  patches: Patches,
  { numbering, corners, data, reusable }: OperatorRequest,
  context: Context,
): Promise<SystemOperator> {
  const { size, total, width, system } = numbering;
  const { workspace } = context;
  const factors: [factor: Matrix, from: number, to: number][] = [];
  const substitute = (vector: Float64Array, ...[factor, from, to]: (typeof factors)[number]): void =>
    gemv(workspace, factor, vector.subarray(width * from), vector.subarray(width * to), { beta: 1 });
  const { matrix, intermediates } = await assemble(discrete, context, (factor, from, to) => {
    if (data) substitute(data, factor, from, to);
    if (!reusable) return;
    const copy = zeroMatrix(workspace, factor.rows, factor.columns, factor.complex);
    copyMatrix(workspace, factor, copy);
    factors.push([copy, from, to]);
  });
  const everything = range(size);
  patches.addBlock(everything, everything, matrix);
  for (const corner of corners) exchange(matrix, corner.unknowns, corner.unknowns, corner.block(), 'put');
  const complete = (x: Float64Array, scratch: Workspace): Float64Array => {
    const all = scratch.float64(width * total);
    all.set(x);
    for (const [first, rows] of intermediates) gemv(scratch, rows, x, all.subarray(width * first));
    return all.slice();
  };
  return {
    size,
    complex: system.complex,
    matrix,
    apply: oneByOne(width * size, (x, y) => gemv(workspace, matrix, x, y)),
    complete: (x) => Promise.resolve(workspace.scoped((scratch) => complete(x, scratch))),
    substitute: async (vector) => factors.forEach((factor) => substitute(vector, ...factor)),
  };
}

/** The linear system as the solver sees it. It lives in the context's workspace. */
export async function buildOperator(request: OperatorRequest, context: Context): Promise<SystemOperator> {
  const { layout, numbering, rule, evaluator, sumTolerance, needs } = request;
  const { workspace } = context;
  const parts = workspace.scope();
  const patches = await Patches.of(request, { ...context, workspace: parts });
  const discrete = await discretize(numbering, rule, { ...context, workspace: parts }, patches.traces);
  const operator = evaluator.storesMatrix ? await stored(discrete, patches, request, context) : undefined;
  if (operator && !needs.includes('entries')) {
    parts.release();
    return operator;
  }
  const system = await splitWithCorners(discrete, patches, request, context);
  const entries = needs.includes('entries') ? new PatchedEntries(system, patches, layout, workspace) : undefined;
  if (operator) return { ...operator, entries };
  const summed = await SummedOperator.plan(system, evaluator, sumTolerance, context);
  if (request.data) await summed.substitute(request.data);
  return {
    size: numbering.size,
    complex: numbering.system.complex,
    entries,
    apply: oneByOne(numbering.width * numbering.size, async (x, y) => {
      await summed.apply(x, y);
      await patches.addProduct(x, y);
    }),
    complete: (x) => workspace.scoped(async (scratch) => (await summed.complete(x, scratch)).slice()),
    substitute: (data) => summed.substitute(data),
  };
}

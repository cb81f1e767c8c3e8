// Compact complex matrices.
import type { Context } from '@huygens/core';
import { factorLuInSteps, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { binary } from '../generated/subdomains.ts';

/** A larger system would keep a thread from the caller's checkpoints for too long. */
const MOST_FOR_ONE_THREAD = 1000;
/** Of the sum of cubed orders, for each thread between checkpoints. */
const BATCH_WORK = 2e8;

export interface DenseSystem {
  readonly a: Matrix;
  readonly b: Matrix;
}

export function addToDiagonal({ rows, stride, data }: Matrix, number: number): void {
  for (let row = 0; row < rows; row++) data[2 * row * (stride + 1)] += number;
}

export function identity(workspace: Workspace, size: number): Matrix {
  const matrix = zeroMatrix(workspace, size, size, true);
  addToDiagonal(matrix, 1);
  return matrix;
}

function workOf({ a }: DenseSystem): number {
  return a.rows ** 3;
}

function solveOnePerThread(systems: readonly DenseSystem[], workspace: Workspace): boolean {
  const table = workspace.int32(5 * systems.length);
  systems.forEach(({ a, b }, index) =>
    table.set([a.rows, b.columns, a.data.byteOffset, b.data.byteOffset, workspace.int32(a.rows).byteOffset], 5 * index),
  );
  const smallest = workspace.float64(systems.length);
  const scratch = workspace.float64((workspace.threads * workspace.call(binary, 'scratchBytes')) / 8);
  workspace.parallel(binary, 'solveSystem', systems.length, table, smallest, scratch);
  return systems.every(({ a }, index) => smallest[index] >= 4 * Math.sqrt(a.rows) * Number.EPSILON);
}

/**
 * b = A⁻¹ b for independent systems, each a task for one thread. One that outweighs a thread's share of the work is
 * shared by all of them. It destroys A, and returns whether all were regular.
 */
export async function solveEach(systems: readonly DenseSystem[], stage: string, context: Context): Promise<boolean> {
  const { workspace } = context;
  const waiting = systems.filter(({ a }) => a.rows > 0).sort((left, right) => workOf(right) - workOf(left));
  const workLeft = (): number => waiting.reduce((sum, system) => sum + workOf(system), 0);
  const total = workLeft();
  let regular = true;
  while (waiting.length > 0) {
    const done = 1 - workLeft() / total;
    await context.checkpoint(stage, done);
    const [largest] = waiting;
    if (largest.a.rows > MOST_FOR_ONE_THREAD || workOf(largest) * workspace.threads > 1.5 * workLeft()) {
      waiting.shift();
      await workspace.scoped(async (scratch) => {
        const lu = await factorLuInSteps(scratch, largest.a, () => context.checkpoint(stage, done));
        lu.solve(largest.b);
        regular &&= !lu.singular;
      });
    } else {
      const batch = waiting.splice(0, workspace.threads * Math.ceil(BATCH_WORK / workOf(largest)));
      regular = workspace.scoped((scratch) => solveOnePerThread(batch, scratch)) && regular;
    }
  }
  return regular;
}

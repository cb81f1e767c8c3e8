// Compresses the refinement toward a corner, from the deepest level up. It gives the matrix that Helsing and Ojala's
// RCIP inverts, R⁻¹, but as a Schur complement on each level's details, so it asks nothing of the equation's kind.
import type { BoundarySystem, Context, Corner } from '@huygens/core';
import { factorLu, gemm, type Matrix, subMatrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { balanceRows } from '@huygens/numerics/internal';
import { assemble } from '../system/assemble.ts';
import { discretize } from '../system/discretize.ts';
import { Numbering } from '../system/numbering.ts';
import { exchange, kept } from './small.ts';
import { type Wavelets, waveletsOf } from './wavelets.ts';

/**
 * A level's unknowns come in segments, one for each density on each arm, of three panels each. The wavelet transform
 * turns a segment into its details, the merged inner panel and the outer panel.
 */
export interface LevelLayout {
  readonly order: number;
  readonly segments: readonly { readonly density: number; readonly arm: number }[];
  /** The first two panels of each segment; after the transform, its details; and the two panels that remain. */
  readonly inner: Int32Array;
  readonly details: Int32Array;
  readonly coarse: Int32Array;
  readonly wavelets: Wavelets;
}

/** With d the details and c the rest: d = inverse × f(d) - response × c, and f(c) loses feedback × inverse × f(d). */
export interface Elimination {
  readonly inverse: Matrix;
  readonly response: Matrix;
  readonly feedback: Matrix;
}

export interface Condensed {
  readonly layout: LevelLayout;
  /** Replaces the unscaled entries among the corner's nodes. */
  readonly block: Matrix;
  /** From level 1 down. */
  readonly levels: readonly Elimination[];
}

function levelLayout(corner: Corner, system: BoundarySystem, armWalls: readonly number[]): LevelLayout {
  const { order } = corner;
  const segments = system.densities.flatMap(({ scaling }, density) =>
    armWalls.flatMap((wall, arm) => (scaling[wall] ? [{ density, arm }] : [])),
  );
  const panels = (first: number, count: number): Int32Array =>
    Int32Array.from({ length: segments.length * count * order }, (_, at) => {
      const segment = Math.floor(at / (count * order));
      return (3 * segment + first) * order + (at % (count * order));
    });
  return {
    order,
    segments,
    inner: panels(0, 2),
    details: panels(0, 1),
    coarse: panels(1, 2),
    wavelets: waveletsOf(corner.gauss),
  };
}

/** The unknowns of the segments, given nodes that are listed arm by arm. */
export function segmentUnknowns(
  { segments }: Pick<LevelLayout, 'segments'>,
  { blocks }: Numbering,
  nodes: Int32Array,
  perArm: number,
): Int32Array {
  const unknowns = new Int32Array(segments.length * perArm);
  segments.forEach(({ density, arm }, segment) => {
    for (let j = 0; j < perArm; j++) unknowns[segment * perArm + j] = blocks[density].index[nodes[arm * perArm + j]];
  });
  return unknowns;
}

export function levelNumbering(
  corner: Corner,
  level: number,
  system: BoundarySystem,
): ReturnType<Corner['level']> & { numbering: Numbering } {
  const { rule, outward } = corner.level(level);
  return { rule, outward, numbering: new Numbering({ ...system, constants: [] }, rule.nodes, false) };
}

function transform(matrix: Matrix, { order, segments, wavelets }: LevelLayout, workspace: Workspace): void {
  const { rows, complex } = matrix;
  const [analysis, synthesis] = [wavelets.analysis, wavelets.synthesis].map((part) => ({
    ...part,
    data: workspace.constant(part, () => part.data),
  }));
  const half = { ...matrix, data: workspace.copy(matrix.data) };
  for (let segment = 0; segment < segments.length; segment++) {
    const band = (whole: Matrix): Matrix => subMatrix(whole, 3 * order * segment, 0, 2 * order, rows);
    gemm(workspace, analysis, band(matrix), band(half));
  }
  matrix.data.set(half.data);
  for (let segment = 0; segment < segments.length; segment++) {
    const band = (whole: Matrix): Matrix => subMatrix({ ...whole, complex }, 0, 3 * order * segment, rows, 2 * order);
    gemm(workspace, band(half), synthesis, band(matrix));
  }
}

function eliminate(
  matrix: Matrix,
  { details, coarse }: LevelLayout,
  workspace: Workspace,
): Elimination & { block: Matrix } {
  const { complex } = matrix;
  const part = (rows: Int32Array, columns: Int32Array): Matrix =>
    exchange(matrix, rows, columns, zeroMatrix(workspace, rows.length, columns.length, complex), 'take');
  const pivot = part(details, details);
  const inverse = zeroMatrix(workspace, details.length, details.length, complex);
  const response = part(details, coarse);
  const width = complex ? 2 : 1;
  balanceRows(workspace, pivot).forEach((factor, row) => {
    inverse.data[width * row * (details.length + 1)] = factor;
    for (let at = width * row * coarse.length; at < width * (row + 1) * coarse.length; at++)
      response.data[at] *= factor;
  });
  const factors = factorLu(workspace, pivot);
  factors.solve(inverse);
  factors.solve(response);
  const [feedback, block] = [part(coarse, details), part(coarse, coarse)];
  gemm(workspace, feedback, response, block, { alpha: -1, beta: 1 });
  return { inverse: kept(inverse), response: kept(response), feedback: kept(feedback), block: kept(block) };
}

export async function condense(
  corner: Corner,
  system: BoundarySystem,
  armWalls: readonly number[],
  context: Context,
): Promise<Condensed> {
  const layout = levelLayout(corner, system, armWalls);
  const levels: Elimination[] = [];
  let below: Matrix | undefined;
  for (let level = corner.levels; level >= 1; level--) {
    await context.checkpoint('compressing corners');
    await context.workspace.scoped(async (workspace) => {
      const quiet = { ...context, workspace, checkpoint: (): Promise<void> => Promise.resolve() };
      const { rule, outward, numbering } = levelNumbering(corner, level, system);
      const { matrix: assembled } = await assemble(await discretize(numbering, rule, quiet), quiet);
      const unknowns = segmentUnknowns(layout, numbering, outward, 3 * layout.order);
      const matrix = exchange(
        assembled,
        unknowns,
        unknowns,
        zeroMatrix(workspace, unknowns.length, unknowns.length, system.complex),
        'take',
      );
      if (below) exchange(matrix, layout.inner, layout.inner, below, 'put');
      transform(matrix, layout, workspace);
      const { block, ...elimination } = eliminate(matrix, layout, workspace);
      levels.unshift(elimination);
      below = block;
    });
  }
  return { layout, block: below!, levels };
}

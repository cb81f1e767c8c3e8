// A node of three or more subdomains stays one unknown with its assembled equation: Bendali and Boubendir (2006), as in Midura's thesis.
import {
  type Context,
  largest,
  type LocalFactors,
  type LocalSolve,
  type LocalSolver,
  type Symmetry,
} from '@huygens/core';
import { axpy, sparseFromTriplets, type SparseMatrix, sparseProduct, widthOf, type Workspace } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { Subdomain } from '../decomposition/decompose.ts';
import { type Block, fromBlocks, negated, ranksOf, run } from '../transmission/local-matrix.ts';
import { crossPointsOf, pick, type Seams, spread } from './seams.ts';

/** One subdomain's cross points. */
interface Corner {
  readonly system: number;
  readonly places: Int32Array;
  /** As the whole system numbers them, and later as the system of the cross points does. */
  numbers: Int32Array;
  /** Their rows of the Neumann matrix, and what takes their values to minus their columns with 1 at themselves. */
  readonly rows: SparseMatrix;
  readonly lift: SparseMatrix;
  readonly values: Float64Array;
  readonly field: Float64Array;
}

export class CrossPoints {
  /** By local system. */
  private readonly corners = new Map<number, Corner>();
  private readonly width: number;
  private coarse?: { readonly factors: LocalFactors; readonly vector: Float64Array };

  constructor(
    private readonly seams: Seams,
    private readonly workspace: Workspace,
  ) {
    this.width = widthOf(seams.complex);
  }

  /** Notes the cross points of a local system, and gives its Neumann matrix with the values there prescribed. */
  split(system: number, subdomain: Subdomain, neumann: SparseMatrix, scratch: Workspace): SparseMatrix {
    const { workspace, width } = this;
    const { complex, decomposition } = this.seams;
    const places = crossPointsOf(decomposition, subdomain);
    const [count, size] = [places.length, neumann.rows];
    if (count === 0) return neumann;
    const [points, ranks] = [run(0, count), ranksOf(places, size)];
    const free = ranks.map((rank, place) => (rank < 0 ? place : -1));
    // The diagonal is as large as the equations, so that no unit of theirs makes a pivot look small.
    const values = new Float64Array(count).fill(largest({ re: neumann.values }));
    const diagonal = {
      rows: count,
      columns: count,
      complex: false,
      rowStart: run(0, count + 1),
      column: points,
      values,
    };
    const sum = (rows: number, columns: number, into: Workspace, ...blocks: Block[]): SparseMatrix =>
      fromBlocks({ rows, columns, complex }, blocks, into);
    this.corners.set(system, {
      system,
      places,
      numbers: places.map((place) => subdomain.piece.unknowns[place]),
      rows: sum(count, size, workspace, { matrix: neumann, rows: ranks, columns: run(0, size) }),
      lift: sum(
        size,
        count,
        workspace,
        { matrix: negated(neumann), rows: free, columns: ranks },
        { matrix: diagonal, rows: places, columns: points },
      ),
      values: workspace.float64(width * count),
      field: workspace.float64(width * size),
    });
    return sum(
      size,
      size,
      scratch,
      { matrix: neumann, rows: free, columns: free },
      { matrix: diagonal, rows: places, columns: places },
    );
  }

  /** Assembles the Schur complement on the cross points, and factors it on every rank. */
  async factor(
    local: LocalFactors,
    solver: LocalSolver,
    symmetry: Symmetry | undefined,
    context: Context,
  ): Promise<LocalFactors[]> {
    const { width, workspace } = this;
    const corners = Array.from(this.corners.values());
    const { complex, decomposition } = this.seams;
    const everyones = async (own: ArrayLike<number>): Promise<Float64Array> =>
      joined((await decomposition.transport?.share(Float64Array.from(own))) ?? [Float64Array.from(own)]);
    const unknowns = new Set((await everyones(corners.flatMap(({ numbers }) => [...numbers]))).sort());
    if (unknowns.size === 0) return [];
    const numberOf = new Map(Array.from(unknowns, (unknown, number) => [unknown, number]));
    for (const corner of corners) corner.numbers = corner.numbers.map((unknown) => numberOf.get(unknown)!);

    const [rows, columns, entries]: number[][] = [[], [], []];
    for (let point = 0; corners.some(({ places }) => point < places.length); point++) {
      await context.checkpoint('coupling cross points');
      const active = corners.filter(({ places }) => point < places.length);
      for (const { values } of active) values.fill(0)[width * point] = 1;
      this.extend(local, active);
      for (const { numbers, values, field, rows: equations } of active) {
        sparseProduct(workspace, equations, field, values);
        rows.push(...numbers);
        columns.push(...numbers.map(() => numbers[point]));
        entries.push(...values);
      }
    }
    const triplets = { row: await everyones(rows), column: await everyones(columns), values: await everyones(entries) };
    const factors = await workspace.scoped((scratch) => {
      const matrix = sparseFromTriplets(scratch, { rows: unknowns.size, columns: unknowns.size, complex, ...triplets });
      return solver.factor([{ matrix, symmetry }], context);
    });
    this.coarse = { factors, vector: workspace.float64(width * unknowns.size) };
    return [factors];
  }

  /** The local solves, joined at the cross points. Loads there are shares, which add up to the whole. */
  async solve(local: LocalFactors, solves: readonly LocalSolve[]): Promise<void> {
    const { coarse, corners, width, workspace } = this;
    if (!coarse) return local.solve(solves);
    const joints = solves.flatMap(({ system, vectors }) =>
      corners.has(system) ? [{ ...corners.get(system)!, vectors }] : [],
    );
    for (const { places, values, vectors } of joints) {
      pick(vectors, places, width, values);
      for (const place of places) vectors.fill(0, width * place, width * (place + 1));
    }
    local.solve(solves);
    coarse.vector.fill(0);
    for (const { rows, numbers, values, vectors } of joints) {
      sparseProduct(workspace, rows, vectors, values, { alpha: -1, beta: 1 });
      spread(values, numbers, width, coarse.vector);
    }
    await this.seams.decomposition.transport?.sum(coarse.vector);
    coarse.factors.solve([{ system: 0, vectors: coarse.vector, count: 1 }]);
    for (const { numbers, values } of joints) pick(coarse.vector, numbers, width, values);
    this.extend(local, joints);
    for (const { field, vectors } of joints) axpy(workspace, 1, field, vectors);
  }

  /** The field of each of these that has its `values` at the cross points, and no load. */
  private extend(local: LocalFactors, corners: readonly Corner[]): void {
    for (const { lift, values, field } of corners) sparseProduct(this.workspace, lift, values, field);
    local.solve(corners.map(({ system, field }) => ({ system, vectors: field, count: 1 })));
  }
}

// A node of three or more subdomains stays one unknown with its assembled equation: Bendali and Boubendir (2006), as in Midura's thesis.
import type { Context, LocalFactors, LocalSolve, LocalSolver, Symmetry } from '@huygens/core';
import { axpy, sparseFromTriplets, type SparseMatrix, sparseProduct, widthOf, type Workspace } from '@huygens/numerics';
import type { Subdomain } from '../decomposition/decompose.ts';
import { joined } from '../decomposition/exchange.ts';
import { type Block, fromBlocks, ranksOf, run } from '../transmission/local-matrix.ts';
import { pick, type Seams, spread } from './seams.ts';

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
  private readonly corners: Corner[] = [];
  private readonly width: number;
  private coarse?: { readonly factors: LocalFactors; readonly vector: Float64Array };

  constructor(
    private readonly seams: Seams,
    private readonly workspace: Workspace,
  ) {
    this.width = widthOf(seams.complex);
  }

  /** The Neumann matrix with values given at the cross points, as blocks of the next local system. */
  split({ piece }: Subdomain, places: Int32Array, neumann: SparseMatrix, size: number): Block[] {
    const { workspace, width } = this;
    const { complex } = this.seams;
    const count = places.length;
    const ranks = ranksOf(places, neumann.rows);
    const free = ranks.map((rank, place) => (rank < 0 ? place : -1));
    const crossing = count > 0 ? [neumann] : [];
    // The diagonal is that of the equations, so that no unit of theirs makes a pivot look small.
    const scale = neumann.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const [rowStart, column] = [run(0, count + 1), run(0, count)];
    const diagonal = {
      rows: count,
      columns: count,
      complex: false,
      rowStart,
      column,
      values: new Float64Array(count).fill(scale),
    };
    const lifted = crossing.map((matrix) => ({
      matrix: { ...matrix, values: matrix.values.map((value) => -value) },
      rows: free,
      columns: ranks,
    }));
    this.corners.push({
      system: this.corners.length,
      places,
      numbers: places.map((place) => piece.unknowns[place]),
      rows: fromBlocks(
        { rows: count, columns: size, complex },
        crossing.map((matrix) => ({ matrix, rows: ranks, columns: run(0, size) })),
        workspace,
      ),
      lift: fromBlocks(
        { rows: count && size, columns: count, complex },
        [...lifted, { matrix: diagonal, rows: places, columns: column }],
        workspace,
      ),
      values: workspace.float64(width * count),
      field: workspace.float64(count && width * size),
    });
    return [
      { matrix: neumann, rows: free, columns: free },
      { matrix: diagonal, rows: places, columns: places },
    ];
  }

  /** Assembles the Schur complement on the cross points, and factors it on every rank. */
  async factor(
    local: LocalFactors,
    solver: LocalSolver,
    symmetry: Symmetry | undefined,
    context: Context,
  ): Promise<LocalFactors[]> {
    const { corners, width, workspace } = this;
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
    for (const { system, vectors } of solves) {
      const { places, values } = corners[system];
      pick(vectors, places, width, values);
      for (const place of places) vectors.fill(0, width * place, width * (place + 1));
    }
    local.solve(solves);
    coarse.vector.fill(0);
    const joinedSolves = solves.filter(({ system }) => corners[system].places.length > 0);
    for (const { system, vectors } of joinedSolves) {
      const { rows, numbers, values } = corners[system];
      sparseProduct(workspace, rows, vectors, values, { alpha: -1, beta: 1 });
      spread(values, numbers, width, coarse.vector);
    }
    await this.seams.decomposition.transport?.sum(coarse.vector);
    coarse.factors.solve([{ system: 0, vectors: coarse.vector, count: 1 }]);
    for (const { numbers, values } of corners) pick(coarse.vector, numbers, width, values);
    this.extend(
      local,
      joinedSolves.map(({ system }) => corners[system]),
    );
    for (const { system, vectors } of joinedSolves) axpy(workspace, 1, corners[system].field, vectors);
  }

  /** The field of each of these that has its `values` at the cross points, and no load. */
  private extend(local: LocalFactors, corners: readonly Corner[]): void {
    for (const { lift, values, field } of corners) sparseProduct(this.workspace, lift, values, field);
    local.solve(corners.map(({ system, field }) => ({ system, vectors: field, count: 1 })));
  }
}

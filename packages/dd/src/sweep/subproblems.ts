import type { Context, LocalFactors, LocalSolver, LocalSystem } from '@huygens/core';
import { addSparse, type SparseMatrix, sparseProduct, subSparse, widthOf, type Workspace } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { Subdomain } from '../decomposition/decompose.ts';
import { factorInBatches, refuseSingular } from '../decomposition/local-solves.ts';
import { type Block, fromBlocks, padded, run } from '../transmission/local-matrix.ts';
import type { Transmission } from '../transmission/slot.ts';
import { CrossPoints } from './cross-points.ts';
import type { Side } from './orders.ts';
import { type Port, portOn } from './ports.ts';
import { pick, type Seam, type Seams, spread } from './seams.ts';

export interface Recipe {
  readonly transmission: Transmission;
  readonly solver: LocalSolver;
  /** Whether data are loads on the seam alone, as a norm of them needs. It costs a solve with the auxiliary unknowns. */
  readonly condensed: boolean;
  /** Is shown each subdomain's Neumann matrix, while that lasts. */
  assembled?(subdomain: Subdomain, neumann: SparseMatrix): void;
}

interface Inlet {
  readonly intake: SparseMatrix;
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** The rows of the local problem that its data load, and where those stand in a vector of data. */
  readonly rows: Int32Array;
  readonly offset: number;
  /** If its auxiliary unknowns are eliminated: their system, and their part in the seam's equations. */
  readonly layer?: { readonly system: number; readonly back: SparseMatrix };
}

/** The factored problems of some subdomains under one condition, and the layout of their data. */
export class Subproblems {
  /** The entries of a vector of data on this rank. */
  size = 0;
  private readonly width: number;
  private readonly bySeam = new Map<Seam, Inlet>();
  /** By subdomain. The second vector is for the backward one of two sweeps at once. */
  private readonly locals = new Map<number, { system: number; vectors: Float64Array[] }>();
  private readonly layerSystems: LocalSystem[] = [];
  private readonly crossPoints: CrossPoints;
  private factors!: LocalFactors;
  private layers!: LocalFactors;

  private constructor(
    readonly seams: Seams,
    private readonly recipe: Recipe,
    private readonly workspace: Workspace,
  ) {
    this.width = widthOf(seams.complex);
    this.crossPoints = new CrossPoints(seams, workspace);
  }

  static async of(
    seams: Seams,
    subdomains: readonly Subdomain[],
    recipe: Recipe,
    context: Context,
  ): Promise<Subproblems> {
    const made = new Subproblems(seams, recipe, context.workspace);
    const { solver, transmission } = recipe;
    await context.workspace.scoped(async (layers) => {
      made.factors = await factorInBatches(
        subdomains,
        (subdomain, scratch) => made.assemble(subdomain, layers, scratch),
        solver,
        context,
      );
      made.layers = await solver.factor(made.layerSystems.splice(0), context);
    });
    const requireRegular = (factors: readonly LocalFactors[]): Promise<void> =>
      refuseSingular(
        factors,
        context,
        () => 'With this condition on its cuts, a subdomain has no unique solution.',
        'Choose another interface, or other subdomains. A problem that is itself singular needs another solver.',
      );
    await requireRegular([made.factors, made.layers]);
    await requireRegular(await made.crossPoints.factor(made.factors, solver, transmission.symmetry, context));
    return made;
  }

  /** The seams of its subdomains. */
  inlets(): Seam[] {
    return Array.from(this.bySeam.keys());
  }

  /** Where a seam's data stand in a vector. */
  dataOf(seam: Seam, data: Float64Array): Float64Array {
    const { offset, rows } = this.bySeam.get(seam)!;
    return data.subarray(this.width * offset, this.width * (offset + rows.length));
  }

  /** The last solution of a subdomain that read data from this side. */
  solution(subdomain: number, reads: Side = 0): Float64Array {
    const { vectors } = this.locals.get(subdomain)!;
    return (vectors[reads > 0 ? 1 : 0] ??= this.workspace.float64(vectors[0].length));
  }

  /** Solves, in one batch, those of the subdomains that are held. `loads` is a stack. With cross points all must be named. */
  async solve(
    steps: readonly { subdomain: number; reads: Side }[],
    data: Float64Array,
    loads?: Float64Array,
  ): Promise<void> {
    const { seams, width } = this;
    const solves = steps.flatMap(({ subdomain, reads }) => {
      const held = seams.held(subdomain);
      if (!held) return [];
      const vectors = this.solution(subdomain, reads).fill(0);
      if (loads) vectors.set(loads.subarray(width * held.offset, width * (held.offset + held.size)));
      for (const seam of seams.around(subdomain)) {
        if (reads * (seam.neighbour - subdomain) >= 0)
          spread(this.dataOf(seam, data), this.bySeam.get(seam)!.rows, width, vectors);
      }
      return [{ system: this.locals.get(subdomain)!.system, vectors, count: 1 }];
    });
    await this.crossPoints.solve(this.factors, solves);
  }

  /** Turns neighbours' values into data, and adds those in `offset`. The arrays last until the next call. */
  receive(arrived: ReadonlyMap<Seam, Float64Array>, offset?: Float64Array): [Seam, Float64Array][] {
    const { workspace, width } = this;
    const inlets = Array.from(arrived, ([seam, values]) => {
      const inlet = this.bySeam.get(seam)!;
      inlet.input.set(values);
      if (this.recipe.transmission.deferred)
        pick(this.solution(seam.subdomain.index), seam.places, width, inlet.input.subarray(values.length));
      sparseProduct(workspace, inlet.intake, inlet.input, inlet.output);
      return { seam, ...inlet, auxiliary: inlet.output.subarray(width * seam.places.length) };
    });
    const solves = inlets.flatMap(({ layer, auxiliary }) =>
      layer ? [{ system: layer.system, vectors: auxiliary, count: 1 }] : [],
    );
    if (solves.length > 0) this.layers.solve(solves);
    return inlets.map(({ seam, layer, auxiliary, output, rows }) => {
      if (layer)
        sparseProduct(workspace, layer.back, auxiliary, output, { alpha: -1, beta: 1, complexVectors: width === 2 });
      if (offset) this.dataOf(seam, offset).forEach((value, at) => (output[at] += value));
      return [seam, output.subarray(0, width * rows.length)];
    });
  }

  private assemble(subdomain: Subdomain, layers: Workspace, batch: Workspace): LocalSystem {
    const { seams, recipe, workspace, width } = this;
    const { piece, index } = subdomain;
    return batch.scoped((scratch) => {
      const neumann = piece.neumann(scratch);
      recipe.assembled?.(subdomain, neumann);
      let size = subdomain.size;
      let position = piece.points.position;
      const conditions = seams.around(index).map((seam): Block => {
        const port = portOn(seam, recipe.transmission, seams.complex, workspace, scratch);
        const auxiliary = port.operator.rows - seam.places.length;
        const rows = Int32Array.from([...seam.places, ...run(size, auxiliary)]);
        size += auxiliary;
        position = port.auxiliary?.map((axis, at) => joined([position[at], axis])) ?? position;
        this.addInlet(port, rows, layers);
        return { matrix: port.operator, rows, columns: rows };
      });
      const system = this.locals.size;
      this.locals.set(index, { system, vectors: [workspace.float64(width * size)] });
      const own = this.crossPoints.split(system, subdomain, padded(neumann, size), scratch);
      return {
        matrix: addSparse(
          batch,
          own,
          fromBlocks({ rows: size, columns: size, complex: seams.complex }, conditions, scratch),
        ),
        symmetry: recipe.transmission.symmetry,
        places: position[0].length === size ? { position } : undefined,
      };
    });
  }

  private addInlet({ seam, intake, whole }: Port, rows: Int32Array, layers: Workspace): void {
    const { workspace, width, recipe } = this;
    const count = seam.places.length;
    let layer: Inlet['layer'];
    if (recipe.condensed && whole.rows > count) {
      const auxiliary = run(count, whole.rows - count);
      const places = run(-count, whole.rows);
      const shape = { rows: auxiliary.length, columns: auxiliary.length, complex: this.seams.complex };
      const matrix = fromBlocks(shape, [{ matrix: whole, rows: places, columns: places }], layers);
      const system = this.layerSystems.push({ matrix, symmetry: recipe.transmission.symmetry }) - 1;
      layer = { system, back: subSparse(workspace, whole, run(0, count), auxiliary) };
    }
    const [input, output] = [workspace.float64(width * intake.columns), workspace.float64(width * intake.rows)];
    const inlet = { intake, input, output, rows: layer ? seam.places : rows, offset: this.size, layer };
    this.bySeam.set(seam, inlet);
    this.size += inlet.rows.length;
  }
}

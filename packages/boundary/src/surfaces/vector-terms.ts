// What the single layers of a vector system add to its equations, region by region.
import {
  addScaled,
  constantValues,
  type Context,
  type Evaluator,
  gatherValues,
  interleave,
  type Kernel,
  type LayerCorrections,
  type RegionLayers,
  type Samples,
  scaled,
  type Summation,
  type SurfaceRule,
  type SurfaceSystem,
  type Values,
  type VectorForm,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { gemm, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';

/** A layer's value, and the components of its gradient. */
const PARTS = [0, 1, 2, 3];

function samplesOf([value, ...gradient]: readonly Values[]): Samples {
  return { value, gradient };
}

/** All the lists of this length that are 1 in one place and 0 elsewhere. */
function unitLists(length: number, count: number): Values[][] {
  const [zero, one] = [constantValues(count, 0), constantValues(count, 1)];
  return Array.from({ length }, (_, place) => Array.from({ length }, (_, other) => (other === place ? one : zero)));
}

export class VectorTerms {
  private sum?: Summation;

  private constructor(
    private readonly form: VectorForm,
    private readonly region: number,
    private readonly kernel: Kernel,
    private readonly layers: RegionLayers,
    private readonly corrections: LayerCorrections,
  ) {}

  /** One for each region of a vector system. They live in the context's workspace. */
  static async of(
    { vector, fields }: SurfaceSystem,
    rule: SurfaceRule,
    tolerance: number,
    context: Context,
  ): Promise<VectorTerms[]> {
    const all: VectorTerms[] = [];
    for (let region = 0; vector && region < fields.length; region++) {
      const layers = rule.layersOf(region);
      if (layers.nodes.count === 0) continue;
      all.push(
        new VectorTerms(vector, region, fields[region][0].kernel, layers, await layers.correct(tolerance, context)),
      );
    }
    return all;
  }

  /** Needed before `addProduct`. */
  async planSum(evaluator: Evaluator, tolerance: number, context: Context): Promise<void> {
    const { nodes } = this.layers;
    const wanted = { charges: true, dipoles: false, gradient: true, tolerance };
    this.sum = await evaluator.plan({ kernel: this.kernel, sources: nodes, targets: nodes, ...wanted }, context);
  }

  /** The rows are complex, and are changed. */
  async addProduct(densities: readonly Values[], rows: readonly Values[]): Promise<void> {
    const { form, region } = this;
    const { nodes, indices } = this.layers;
    const own = densities.map((density) => gatherValues(density, indices));
    const strengths = form.strengths(region, nodes, own);
    const sums = await this.sum!.apply(
      strengths.map((strength) => ({ charge: scaled({ re: nodes.weight }, strength) })),
    );
    const layers = this.corrections.applyToEach(strengths).map((near, index) => {
      const { value, gradient } = sums[index];
      return samplesOf([value, ...gradient!].map((smooth, part) => addScaled(near[part], 1, smooth)));
    });
    form.terms(region, nodes, this.balanced(layers, strengths)).forEach(({ re, im }, row) =>
      indices.forEach((node, at) => {
        rows[row].re[node] += re[at];
        rows[row].im![node] += im![at];
      }),
    );
  }

  /** Adds to the matrix of so many densities. The form's factors are read from what it makes of ones and zeros. */
  async addEntries(matrix: Matrix, densities: number, context: Context): Promise<void> {
    const { form, region } = this;
    const { workspace } = context;
    const { nodes, indices } = this.layers;
    const { count } = nodes;
    const byDensity = unitLists(densities, count).map((unit) => form.strengths(region, nodes, unit));
    const strengths = byDensity[0].length;
    const right = zeroMatrix(workspace, strengths, densities * count, true);
    byDensity.forEach((all, density) =>
      all.forEach((values, strength) =>
        interleave(values, true, right.data, strength * right.stride + density * count),
      ),
    );
    const byPart = unitLists(4 * strengths, count).map((unit) => {
      const layers = Array.from({ length: strengths }, (_, at) => samplesOf(unit.slice(4 * at, 4 * at + 4)));
      return form.terms(region, nodes, layers);
    });
    const kernels = PARTS.map((part) => this.matrixOf(part, workspace));
    const left = zeroMatrix(workspace, 4 * densities, strengths, true);
    const factors = zeroMatrix(workspace, 4 * densities, densities * count, true);
    const all = matrix.rows / densities;
    for (let target = 0; target < count; target++) {
      if (target % 64 === 0) await context.checkpoint('filling the matrix', target / count);
      byPart.forEach((rows, index) =>
        rows.forEach(({ re, im }, row) => {
          const at = 2 * ((4 * row + (index % 4)) * left.stride + (index >> 2));
          [left.data[at], left.data[at + 1]] = [re[target], im?.[target] ?? 0];
        }),
      );
      gemm(workspace, left, right, factors);
      for (let row = 0; row < factors.rows; row++) {
        const entries = kernels[row % 4].data.subarray(2 * target * count);
        for (let density = 0; density < densities; density++) {
          const out = matrix.data.subarray(2 * (((row >> 2) * all + indices[target]) * matrix.stride + density * all));
          addProducts(entries, factors.data.subarray(2 * (row * factors.stride + density * count)), indices, out);
        }
      }
    }
    const none = byDensity[0].map(() => samplesOf(PARTS.map(() => constantValues(count, 0))));
    byDensity.forEach((own, density) =>
      form.terms(region, nodes, this.balanced(none, own)).forEach(({ re, im }, row) =>
        indices.forEach((node, at) => {
          const place = 2 * ((row * all + node) * matrix.stride + density * all + node);
          matrix.data[place] += re[at];
          matrix.data[place + 1] += im?.[at] ?? 0;
        }),
      ),
    );
  }

  /** The layers of these strengths, less what the rule's imbalance has added to them. */
  private balanced(layers: readonly Samples[], strengths: readonly Values[]): readonly Samples[] {
    const { imbalance } = this.corrections;
    if (!imbalance) return layers;
    const backward = this.layers.nodes.normal.map((re) => scaled(-1, { re }));
    return this.form.excess(strengths, imbalance).map((excess, index) => ({
      value: layers[index].value,
      gradient: layers[index].gradient!.map((part, axis) => addScaled(part, backward[axis], excess)),
    }));
  }

  /** From a strength at the nodes to one part of its layer there. */
  private matrixOf(part: number, workspace: Workspace): Matrix {
    const { nodes } = this.layers;
    const { count } = nodes;
    const matrix = zeroMatrix(workspace, count, count, true);
    const normal = [1, 2, 3].map((axis) => new Float64Array(count).fill(Number(axis === part)));
    const targets = { ...nodes, normal, [part === 0 ? 'value' : 'derivative']: constantValues(count, 1) };
    const sources = { ...nodes, charge: { re: nodes.weight } };
    this.kernel.fill({ targets, sources, runs: runsOfMatrix(matrix), out: matrix.data, complex: true }, workspace);
    this.corrections.addTo(part, 0, matrix);
    return matrix;
  }
}

/** Adds the products of two interleaved rows to these places of a third. */
function addProducts(a: Float64Array, b: Float64Array, places: Int32Array, out: Float64Array): void {
  for (let i = 0; i < places.length; i++) {
    const at = 2 * places[i];
    out[at] += a[2 * i] * b[2 * i] - a[2 * i + 1] * b[2 * i + 1];
    out[at + 1] += a[2 * i] * b[2 * i + 1] + a[2 * i + 1] * b[2 * i];
  }
}

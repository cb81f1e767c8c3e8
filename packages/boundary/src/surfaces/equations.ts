// The terms of some equations on one rule: smooth sums, corrections and local factors.
import {
  addScaled,
  along,
  type Context,
  type Corrections,
  type Evaluator,
  type Kernel,
  type LayerPotential,
  RUN,
  type Samples,
  scaled,
  slicePoints,
  type Summation,
  type SurfaceDensity,
  type SurfaceRule,
  type Values,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { onNodes, perNode, runsOfMatrix, strengthsOf } from '@huygens/core/internal';
import { axpy, type Matrix, subMatrix, widthOf, type Workspace } from '@huygens/numerics';

/** Entries that are filled at one time. */
const FILLED = 2 ** 20;

export interface Tolerances {
  readonly solverTolerance: number;
  readonly sumTolerance: number;
  readonly nearTolerance: number;
}

export function tolerancesOf(aim: number): Tolerances {
  const share = (part: number): number => Math.max(aim / part, 1e-14);
  return { solverTolerance: share(10), sumTolerance: share(5), nearTolerance: share(20) };
}

interface SampledTrace {
  readonly potentials: readonly LayerPotential[];
  readonly value?: Values;
  readonly derivative?: Values;
}

interface Row {
  readonly traces: readonly SampledTrace[];
  readonly local: readonly { readonly density: number; readonly factor: Values }[];
}

/** The smooth sums that one product has already taken. */
export type Taken = Map<readonly LayerPotential[], Samples>;

function sliceValues(values: Values | undefined, start: number, end: number): Values | undefined {
  return values && { re: values.re.subarray(start, end), im: values.im?.subarray(start, end) };
}

export class SurfaceEquations {
  private readonly sums = new Map<Kernel, Summation>();

  private constructor(
    readonly nodes: SurfaceRule['nodes'],
    private readonly rows: readonly Row[],
    private readonly corrections?: Corrections,
  ) {}

  /** It lives in the context's workspace. */
  static async of(
    rule: SurfaceRule,
    equations: readonly SurfaceDensity[],
    tolerance: number,
    context: Context,
  ): Promise<SurfaceEquations> {
    const sample = (factor: WallFunction): Values => onNodes(rule.nodes, factor, context.workspace);
    const rows = equations.map(({ traces, local }) => ({
      traces: traces.map(({ potentials, value, derivative }) => ({
        potentials,
        value: value && sample(value),
        derivative: derivative && sample(derivative),
      })),
      local: local.map(({ density, factor }) => ({ density, factor: sample(factor) })),
    }));
    const terms = rows.flatMap(({ traces }, row) =>
      traces.flatMap(({ potentials, ...factors }) => potentials.map((potential) => ({ row, potential, ...factors }))),
    );
    return new SurfaceEquations(
      rule.nodes,
      rows,
      terms.length > 0 ? await rule.correct(terms, tolerance, context) : undefined,
    );
  }

  /** Needed before `apply`. */
  async planSums(evaluatorFor: (kernel: Kernel) => Evaluator, tolerance: number, context: Context): Promise<void> {
    const traces = this.rows.flatMap((row) => row.traces);
    for (const kernel of new Set(traces.map(({ potentials }) => potentials[0].kernel))) {
      const own = traces.filter(({ potentials }) => potentials[0].kernel === kernel);
      const has = (layer: 'single' | 'double'): boolean =>
        own.some(({ potentials }) => potentials.some((potential) => potential[layer].some(Boolean)));
      const wanted = {
        charges: has('single'),
        dipoles: has('double'),
        gradient: own.some(({ derivative }) => derivative),
      };
      const request = { kernel, sources: this.nodes, targets: this.nodes, ...wanted, tolerance };
      this.sums.set(kernel, await evaluatorFor(kernel).plan(request, context));
    }
  }

  async apply(row: number, densities: readonly Values[], taken: Taken = new Map()): Promise<Values> {
    const { traces, local } = this.rows[row];
    let sum = this.corrections?.apply(row, densities) ?? zeroValues(this.nodes.count, false);
    for (const { density, factor } of local) sum = addScaled(sum, factor, densities[density]);
    for (const { potentials, value, derivative } of traces) {
      if (!taken.has(potentials)) taken.set(potentials, await this.smoothSum(potentials, densities));
      const samples = taken.get(potentials)!;
      if (value) sum = addScaled(sum, value, samples.value);
      if (derivative) sum = addScaled(sum, derivative, along(this.nodes.normal, samples.gradient!));
    }
    return sum;
  }

  /** Adds the smooth rule of the layered kernels to the matrix of all rows and densities, in one pass for each kernel. */
  async addLayered(matrix: Matrix, context: Context): Promise<void> {
    const { nodes } = this;
    const { count, wall, weight } = nodes;
    const all = this.rows.flatMap(({ traces }, row) =>
      traces.flatMap(({ potentials, ...factors }) => potentials.map((potential) => ({ row, factors, ...potential }))),
    );
    const step = Math.ceil(FILLED / count);
    for (const kernel of new Set(all.flatMap((term) => (term.kernel.layered ? [term.kernel] : [])))) {
      const terms = all
        .filter((term) => term.kernel === kernel)
        .map(({ row, factors, density, single, double }) => ({
          targets: { ...nodes, ...factors },
          sources: { ...nodes, charge: perNode(single, wall, weight), dipole: perNode(double, wall, weight) },
          out: subMatrix(matrix, row * count, density * count, count, count).data,
          complex: matrix.complex,
        }));
      const rows = runsOfMatrix({ rows: count, columns: count, stride: matrix.stride });
      for (let start = 0; start < count; start += step) {
        await context.checkpoint('filling the matrix', start / count);
        const runs = rows.subarray(RUN * start, RUN * (start + step));
        kernel.layered!.addEntries(
          terms.map((term) => ({ ...term, runs })),
          context.workspace,
        );
      }
    }
  }

  /** Adds what one density gives to one row, but for what `addLayered` does. */
  async addBlock(row: number, density: number, block: Matrix, context: Context): Promise<void> {
    const { traces, local } = this.rows[row];
    for (const trace of traces) {
      for (const potential of trace.potentials.filter((one) => one.density === density && !one.kernel.layered)) {
        await context.checkpoint('filling the matrix');
        context.workspace.scoped((scratch) => this.addSmooth(trace, potential, block, scratch));
      }
    }
    this.corrections?.addTo(row, density, block);
    const width = widthOf(block.complex);
    for (const { factor } of local.filter((term) => term.density === density)) {
      for (let node = 0; node < block.rows; node++) {
        block.data[width * node * (block.stride + 1)] += factor.re[node];
        if (factor.im) block.data[width * node * (block.stride + 1) + 1] += factor.im[node];
      }
    }
  }

  private addSmooth(
    { value, derivative }: SampledTrace,
    potential: LayerPotential,
    block: Matrix,
    scratch: Workspace,
  ): void {
    const { nodes } = this;
    const { count } = nodes;
    const [charge, dipole] = [potential.single, potential.double].map((layer) =>
      perNode(layer, nodes.wall, nodes.weight),
    );
    const [step, width] = [Math.min(count, Math.ceil(FILLED / count)), widthOf(block.complex)];
    const out = scratch.float64(width * step * count);
    for (let start = 0; start < count; start += step) {
      const end = Math.min(count, start + step);
      const targets = {
        ...slicePoints(nodes, start, end),
        value: sliceValues(value, start, end),
        derivative: sliceValues(derivative, start, end),
      };
      const runs = runsOfMatrix({ rows: end - start, columns: count, stride: count });
      potential.kernel.fill(
        { targets, sources: { ...nodes, charge, dipole }, runs, out, complex: block.complex },
        scratch,
      );
      for (let node = start; node < end; node++) {
        const [from, to] = [width * (node - start) * count, width * node * block.stride];
        axpy(scratch, 1, out.subarray(from, from + width * count), block.data.subarray(to, to + width * count));
      }
    }
  }

  private async smoothSum(potentials: readonly LayerPotential[], densities: readonly Values[]): Promise<Samples> {
    const { wall, weight } = this.nodes;
    const known = potentials.map((potential) => ({
      potential,
      density: scaled({ re: weight }, densities[potential.density]),
    }));
    return (await this.sums.get(potentials[0].kernel)!.apply([strengthsOf(known, wall)]))[0];
  }
}

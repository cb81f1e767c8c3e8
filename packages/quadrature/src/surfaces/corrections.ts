// The corrections of a mesh toward some targets. A block joins a row to a density; it has a channel for its real parts
// and, if complex, one for its imaginary parts. Entries lie by target, near panel, channel and node.
import {
  type Context,
  type Corrections,
  type LayerCorrections,
  type Points,
  type SurfaceTerm,
  type Values,
  deinterleave,
} from '@huygens/core';
import { gaussLegendre, type Matrix, widthOf, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/surfaces.ts';
import type { NearPanels } from './near-panels.ts';
import { FIXED_ROWS, type PanelMesh, POINT, ROW } from './panel-mesh.ts';
import { logarithmicRule } from './special-rules.ts';

const MOST_GAUSS = 64;
const MOST_LOG_TERMS = 8;
/** Entries in a task, and tasks between checkpoints. */
const TASK_ENTRIES = 4000;
const TASKS = 32;
const PRODUCT_ENTRIES = 100_000;
/** The vectors that share one pass over the entries. */
const BATCH = 4;

export interface CorrectionRequest {
  readonly mesh: PanelMesh;
  /** The mesh's own nodes, or points off it. */
  readonly targets: Points;
  readonly near: NearPanels;
  readonly terms: readonly SurfaceTerm[];
  /**
   * If given, the one term is a plain single layer, and the rows after its own are those of its gradient and, for 2, of
   * the upper triangle of its Hessian. They are complex.
   */
  readonly derivatives?: 1 | 2;
  readonly tolerance: number;
  /** Whether entries are kept in single precision. */
  readonly single: boolean;
  /** Whether densities may be complex. */
  readonly complex: boolean;
}

export function layerRows(derivatives: 1 | 2): number {
  return derivatives === 1 ? 4 : 10;
}

function gaussTable(): number[] {
  const rules = Array.from({ length: MOST_GAUSS }, (_, index) => gaussLegendre(index + 1));
  return [...rules.flatMap(({ nodes, weights }) => [...nodes, ...weights]), 0];
}

/** One record for each point, of the numbers in these arrays. */
function records(count: number, parts: readonly (Float64Array | undefined)[], workspace: Workspace): Float64Array {
  const out = workspace.float64(parts.length * count);
  parts.forEach((part, index) => {
    for (let i = 0; part && i < count; i++) out[parts.length * i + index] = part[i];
  });
  return out;
}

function pointRecords(points: Points & { readonly weight?: Float64Array }, workspace: Workspace): Float64Array {
  const parts = [...points.position, ...(points.normal ?? [])];
  return records(
    points.count,
    Array.from({ length: POINT }, (_, index) => parts[index] ?? points.weight),
    workspace,
  );
}

export class StoredCorrections implements Corrections, LayerCorrections {
  private readonly blocks: { readonly row: number; readonly density: number }[] = [];
  private readonly width: number;
  private readonly entries: Float32Array | Float64Array;
  /** The first words of a job, which are all that a product reads. */
  private readonly job: Int32Array;

  private constructor(
    private readonly request: CorrectionRequest,
    private readonly workspace: Workspace,
  ) {
    const { mesh, targets, near, terms, derivatives, single, complex } = request;
    for (const { row, potential } of terms)
      if (this.blockOf(row, potential.density) < 0) this.blocks.push({ row, density: potential.density });
    for (let row = 1; derivatives && row < layerRows(derivatives); row++) this.blocks.push({ row, density: 0 });
    this.width = widthOf(complex);
    const channels = this.width * this.blocks.length;
    const length = channels * near.offsets[targets.count];
    const room = workspace.float64(single ? Math.ceil(length / 2) : length);
    this.entries = single ? new Float32Array(room.buffer, room.byteOffset, length) : room;
    const { table, elements } = mesh.upload(workspace);
    const lists = [near.starts, near.panels, Int32Array.from(near.offsets)].map((list) => workspace.copy(list));
    const addresses = [...lists, room, table, elements].map(({ byteOffset }) => byteOffset);
    this.job = workspace.copy(Int32Array.of(...addresses, Number(single), channels, Number(complex)));
  }

  static async of(request: CorrectionRequest, context: Context): Promise<StoredCorrections> {
    const corrections = new StoredCorrections(request, context.workspace);
    await context.workspace.scoped((workspace) => corrections.compute({ ...context, workspace }));
    return corrections;
  }

  apply(row: number, densities: readonly Values[]): Values {
    const { mesh, targets, complex } = this.request;
    const [sources, { count }] = [mesh.nodes.count, targets];
    const step = this.targetsFor(PRODUCT_ENTRIES);
    return this.workspace.scoped((scratch) => {
      const [x, y] = [sources, count].map((length) => scratch.float64(this.width * length));
      this.blocks.forEach((block, index) => {
        if (block.row !== row) return;
        const { re, im } = densities[block.density];
        x.fill(0).set(re);
        if (im) x.set(im, sources);
        const tasks = Math.ceil(count / step);
        scratch.parallel(binary, 'multiply', tasks, this.job, step, count, this.width * index, x, sources, y);
      });
      const { re } = deinterleave(y, false, count);
      return complex ? { re, im: deinterleave(y, false, count, count).re } : { re };
    });
  }

  applyToEach(strengths: readonly Values[]): Values[][] {
    const { mesh, targets } = this.request;
    const [sources, { count }, rows] = [mesh.nodes.count, targets, this.blocks.length];
    const step = this.targetsFor(PRODUCT_ENTRIES / (BATCH * rows));
    return this.workspace.scoped((scratch) => {
      const [x, y] = [sources, rows * count].map((length) => scratch.float64(2 * BATCH * length));
      return strengths.map((_, index) => {
        if (index % BATCH === 0) {
          strengths.slice(index, index + BATCH).forEach(({ re, im }, lane) => {
            for (let node = 0, at = 2 * lane; node < sources; node++, at += 2 * BATCH) {
              x[at] = re[node];
              x[at + 1] = im ? im[node] : 0;
            }
          });
          scratch.parallel(binary, 'multiplyFour', Math.ceil(count / step), this.job, step, count, x, y);
        }
        return this.blocks.map((_, row) => {
          const [re, im] = [new Float64Array(count), new Float64Array(count)];
          for (let i = 0, at = 2 * (BATCH * row + (index % BATCH)); i < count; i++, at += 2 * BATCH * rows) {
            re[i] = y[at];
            im[i] = y[at + 1];
          }
          return { re, im };
        });
      });
    });
  }

  addTo(row: number, density: number, { data, stride }: Matrix): void {
    const { mesh } = this.request;
    const { width } = this;
    const block = this.blockOf(row, density);
    if (block < 0) return;
    this.forEachPair((target, panel, entries, at) => {
      const [first, { count }] = [target * stride + mesh.first[panel], mesh.elements[panel]];
      for (let part = 0; part < width; part++)
        for (let node = 0; node < count; node++)
          data[width * (first + node) + part] += entries[at + (width * block + part) * count + node];
    });
  }

  /** Each target in turn with each of its near panels, and where the entries of that pair start. */
  forEachPair(visit: (target: number, panel: number, entries: Float32Array | Float64Array, at: number) => void): void {
    const { mesh, targets, near } = this.request;
    for (let target = 0, at = 0; target < targets.count; target++) {
      for (const panel of near.panels.subarray(near.starts[target], near.starts[target + 1])) {
        visit(target, panel, this.entries, at);
        at += this.width * this.blocks.length * mesh.elements[panel].count;
      }
    }
  }

  private blockOf(row: number, density: number): number {
    return this.blocks.findIndex((block) => block.row === row && block.density === density);
  }

  private targetsFor(entries: number): number {
    const { targets, near } = this.request;
    return Math.ceil(entries / (near.offsets[targets.count] / targets.count + 40));
  }

  /** For each term: its channel, k, and the addresses of its factors by face and by target, and of its layers. */
  private termRecords(workspace: Workspace): Float64Array {
    const { mesh, targets, terms } = this.request;
    const faces = mesh.panels[mesh.panels.length - 1].face + 1;
    const kernels = terms.map(({ potential }) => potential.kernel);
    const stacks = new Map(
      [...new Set(kernels)].map((kernel) => [kernel, kernel.layered?.record(workspace).byteOffset]),
    );
    const sorted = [...terms].sort((a, b) => kernels.indexOf(a.potential.kernel) - kernels.indexOf(b.potential.kernel));
    const numbers = sorted.flatMap(({ row, potential: { kernel, density, single, double }, value, derivative }) => {
      const byFace = workspace.float64(4 * faces);
      for (let face = 0; face < faces; face++)
        byFace.set(
          [single[face], double[face]].flatMap((factor) => [factor?.re ?? 0, factor?.im ?? 0]),
          4 * face,
        );
      const byTarget = records(targets.count, [value?.re, value?.im, derivative?.re, derivative?.im], workspace);
      const { re, im } = kernel.wavenumber;
      return [
        this.width * this.blockOf(row, density),
        re,
        im,
        byFace.byteOffset,
        byTarget.byteOffset,
        stacks.get(kernel) ?? 0,
      ];
    });
    return workspace.copy(Float64Array.from(numbers));
  }

  private async compute(context: Context): Promise<void> {
    const { workspace } = context;
    const { mesh, targets, terms, derivatives = 0, tolerance } = this.request;
    const accuracy = -Math.log(tolerance);
    const logRule = (finitePart: boolean): Float64Array => {
      const count = Math.min(MOST_LOG_TERMS, Math.ceil(accuracy / 4.5) + (finitePart ? 1 : 0));
      return workspace.constant(`logarithmic rule ${count} ${finitePart}`, () => logarithmicRule(count, finitePart));
    };
    const nodes = pointRecords(mesh.nodes, workspace);
    const arrays = [
      nodes,
      targets === mesh.nodes ? nodes : pointRecords(targets, workspace),
      this.termRecords(workspace),
      workspace.constant(gaussTable, gaussTable),
      logRule(false),
      logRule(true),
      workspace.float64(workspace.threads * ROW * (FIXED_ROWS + 2 * this.width * this.blocks.length)),
    ];
    const words = [...this.job, mesh.order, derivatives, terms.length, ...arrays.map(({ byteOffset }) => byteOffset)];
    const job = workspace.copy(Int32Array.from(words));
    const step = this.targetsFor(TASK_ENTRIES);
    for (let first = 0; first < targets.count; first += step * TASKS) {
      await context.checkpoint('correcting near panels', first / targets.count);
      workspace.parallel(binary, 'correct', TASKS, job, first, step, targets.count, accuracy);
    }
  }
}

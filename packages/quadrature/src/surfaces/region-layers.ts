// The single layers of one region, with their derivatives along the axes.
import {
  constantValues,
  type Context,
  type Kernel,
  type LayerCorrections,
  type LayersRequest,
  type Points,
  type RegionLayers,
  type Samples,
  scaled,
  type SurfaceNodes,
  type Values,
} from '@huygens/core';
import { complex } from '@huygens/numerics';
import { type CorrectionRequest, layerRows, StoredCorrections } from './corrections.ts';
import { correctedSums, MARGIN, type Sums, type Surface } from './evaluate.ts';
import { imbalanceOf } from './imbalance.ts';
import type { NearPanels } from './near-panels.ts';

/** The rows of a layer that hold the value and the gradient: its own, and those of its derivative along each axis. */
const ROWS = [
  [0, 1, 2, 3],
  [1, 4, 5, 6],
  [2, 5, 7, 8],
  [3, 6, 8, 9],
];

/** The part of a rule that lies on a region's faces. */
export interface RegionSurface extends Surface {
  readonly region: number;
  readonly kernel: Kernel;
  readonly indices: Int32Array;
  /** How corrections between its own nodes are stored, and for which pairs. */
  storage(tolerance: number): Pick<CorrectionRequest, 'near' | 'single'>;
}

export class CorrectedLayers implements RegionLayers {
  readonly nodes: SurfaceNodes;
  readonly indices: Int32Array;

  constructor(private readonly surface: RegionSurface) {
    this.nodes = surface.mesh.nodes;
    this.indices = surface.indices;
  }

  async correct(tolerance: number, context: Context): Promise<LayerCorrections> {
    const stored = await this.corrections(
      { targets: this.nodes, derivatives: 1, tolerance, ...this.surface.storage(tolerance) },
      context,
    );
    return Object.assign(stored, { imbalance: imbalanceOf(this.surface, this.surface.region, stored) });
  }

  async evaluate(request: LayersRequest, context: Context): Promise<Samples[][]> {
    const { strengths, targets, gradient } = request;
    const [tolerance, derivatives] = [MARGIN * request.tolerance, gradient ? 2 : 1] as const;
    const rows = layerRows(derivatives);
    const sums: Sums = {
      tolerance,
      hypersingular: gradient,
      tangential: true,
      rows,
      smooth: (points, own) => this.smoothSums({ ...request, targets: points }, own),
      corrections: async (points: Points, near: NearPanels, own: Context) => {
        const job = { targets: points, near, derivatives, tolerance, single: false };
        return (await this.corrections(job, own)).applyToEach(strengths).flat();
      },
    };
    const all = await correctedSums(this.surface, { targets, region: this.surface.region }, sums, context);
    return ROWS.slice(0, gradient ? 4 : 1).map((own) =>
      strengths.map((_, index) => {
        const [value, ...slopes] = own.map((row) => all[rows * index + row]);
        return { value, gradient: slopes };
      }),
    );
  }

  private corrections(
    job: Omit<CorrectionRequest, 'mesh' | 'terms' | 'complex'>,
    context: Context,
  ): Promise<StoredCorrections> {
    const { mesh, layout, kernel } = this.surface;
    const potential = { kernel, density: 0, single: layout.faces!.map(() => complex(1)), double: [] };
    const terms = [{ row: 0, potential, value: constantValues(job.targets.count, 1) }];
    return StoredCorrections.of({ ...job, mesh, terms, complex: true }, context);
  }

  /** By strength and row. */
  private async smoothSums(
    { strengths, targets, gradient, tolerance, evaluator }: LayersRequest,
    context: Context,
  ): Promise<Values[]> {
    const {
      nodes: sources,
      surface: { kernel },
    } = this;
    const wanted = {
      kernel,
      sources,
      targets,
      charges: true,
      dipoles: false,
      gradient: true,
      hessian: gradient,
      tolerance,
    };
    const weights = { re: sources.weight, im: new Float64Array(sources.count) };
    const sum = await evaluator(kernel, sources.count, targets.count).plan(wanted, context);
    const results = await sum.apply(strengths.map((strength) => ({ charge: scaled(weights, strength) })));
    return results.flatMap(({ value, gradient: slopes, hessian = [] }) => [value, ...slopes!, ...hessian]);
  }
}

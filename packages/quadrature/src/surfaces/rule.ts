// The locally corrected Nyström method on surfaces (Canino, Ottusch, Stalzer, Visher and Wandzura 1998).
import {
  constantValues,
  type Context,
  type Corrections,
  type Cost,
  diameterOf,
  type FieldRequest,
  isRefusal,
  type Kernel,
  pointsFrom,
  type Quadrature,
  type Refusal,
  type RegionLayers,
  type Samples,
  type Settings,
  type SurfaceGuide,
  type SurfaceRequest,
  type SurfaceRule,
  type SurfaceTerm,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { widthOf, type Workspace } from '@huygens/numerics';
import { StoredCorrections } from './corrections.ts';
import { deeperCuts } from './edge-grading.ts';
import { evaluateOnSurface } from './evaluate.ts';
import { firstMesh, MOST_NODES, mostOrder, tooMany, wavenumbersOf } from './first-mesh.ts';
import { cutsFor } from './marking.ts';
import { nearFinder, type NearPanels } from './near-panels.ts';
import { evenCells, shapeOf } from './panel.ts';
import { cut, PanelMesh } from './panel-mesh.ts';
import { CorrectedLayers } from './region-layers.ts';

/** From this tolerance on, corrections are stored in single precision. */
const SINGLE_PRECISION = 1e-8;
const SECONDS_PER_PAIR = 2e-6;
const SECONDS_PER_ENTRY = 3e-7;
/** From this order on it rises by two, since one more degree gains too little to measure the error. */
const HIGH_ORDER = 8;
/** At creases a vector field's error falls as the order to the power 4 or 2, and each round must halve it. */
const CREASED_GROWTH = { conductor: 1.2, material: 1.4 };
/** Metals, and dielectrics of this contrast, have sharp resonances. */
const RESONANT_CONTRAST = 0.9;

function nextOrder({ order, nodes, panels }: PanelMesh, { layout, system: { vector } }: SurfaceRequest): number {
  const usual = order + (order < HIGH_ORDER ? 1 : 2);
  if (!vector) return usual;
  const materials = panels.filter(({ face }) => !layout.faces![face].condition);
  const growth = nodes.creases() ? CREASED_GROWTH[materials.length > 0 ? 'material' : 'conductor'] : 1;
  const next = Math.max(usual, Math.ceil(growth * order));
  // On a curved panel a current leaves the surface between the nodes. At an odd order that does not average out, and
  // near a resonance such an order may be no better than the one before it.
  const isDelicate = materials.some(
    ({ face, patch }) => patch.degree !== 1 && vector.contrasts[face] > RESONANT_CONTRAST,
  );
  return isDelicate ? next + (next % 2) : next;
}

class CorrectedSurface implements SurfaceRule {
  readonly nodes: SurfaceRule['nodes'];
  private readonly lengths: number[];
  private readonly layers: RegionLayers[] = [];
  private found?: { readonly mesh: PanelMesh; readonly tolerance: number; readonly near: NearPanels };

  constructor(
    private readonly mesh: PanelMesh,
    private readonly request: SurfaceRequest,
    readonly settings: Settings,
  ) {
    this.nodes = mesh.nodes;
    const faces = request.layout.faces!;
    const areas = new Map(faces.map(({ part }) => [part, 0]));
    mesh.panels.forEach(({ face }, index) =>
      areas.set(faces[face].part, areas.get(faces[face].part)! + mesh.areas[index]),
    );
    this.lengths = wavenumbersOf(request, 1).map(
      (k, face) => 1 / Math.max(k, Math.sqrt((4 * Math.PI) / areas.get(faces[face].part)!)),
    );
  }

  cost(tolerance: number): Cost {
    const { offsets, panels } = this.near(tolerance);
    const entries = offsets[this.nodes.count];
    return {
      seconds: SECONDS_PER_PAIR * panels.length + SECONDS_PER_ENTRY * entries,
      bytes: entries * widthOf(this.request.system.complex) * (this.isSingle(tolerance) ? 4 : 8) + 4 * panels.length,
    };
  }

  correct(terms: readonly SurfaceTerm[], tolerance: number, context: Context): Promise<Corrections> {
    const { mesh, nodes: targets } = this;
    const near = this.near(tolerance);
    this.found = undefined;
    const storage = { single: this.isSingle(tolerance), complex: this.request.system.complex };
    return StoredCorrections.of({ mesh, targets, near, terms, tolerance, ...storage }, context);
  }

  evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    return evaluateOnSurface({ mesh: this.mesh, layout: this.request.layout, lengths: this.lengths }, request, context);
  }

  layersOf(region: number): RegionLayers {
    return (this.layers[region] ??= this.makeLayers(region));
  }

  refine({ densities, watched }: SurfaceGuide, workspace: Workspace): ReturnType<SurfaceRule['refine']> {
    const { mesh, request } = this;
    const most = mostOrder(mesh);
    const isHighest = mesh.order === most;
    const order = isHighest ? most - 1 : Math.min(most, nextOrder(mesh, request));
    const deeper = request.system.vector ? deeperCuts(mesh, request) : [];
    const cuts = isHighest
      ? mesh.panels.map(({ corners }) => evenCells(shapeOf(corners), 2))
      : cutsFor(mesh, densities, watched, request.tolerance).map((cells, panel) => deeper[panel] ?? cells);
    const nodes = (cuts.reduce((sum, cells) => sum + (cells?.length ?? 1), 0) * order * (order + 1)) / 2;
    if (nodes > MOST_NODES) return tooMany(nodes);
    const finer = new PanelMesh(cut(mesh, cuts, request), order, workspace);
    return {
      rule: new CorrectedSurface(finer, request, this.settings),
      carry: (density) => mesh.carry(density, cuts, finer),
    };
  }

  private makeLayers(region: number): RegionLayers {
    const { layout, system, workspace } = this.request;
    const isOwn = layout.faces!.map(({ inside, outside }) => inside === region || outside === region);
    const { panels, charts, order } = this.mesh;
    const own = {
      panels: panels.filter(({ face }) => isOwn[face]),
      charts: charts.filter((_, index) => isOwn[panels[index].face]),
    };
    const mesh = own.panels.length === panels.length ? this.mesh : new PanelMesh(own, order, workspace);
    const { wall } = this.nodes;
    return new CorrectedLayers({
      mesh,
      layout,
      lengths: this.lengths,
      region,
      kernel: system.fields[region][0].kernel,
      indices: wall.map((_, node) => node).filter((node) => isOwn[wall[node]]),
      storage: (tolerance) => ({ near: this.near(tolerance, mesh), single: this.isSingle(tolerance) }),
    });
  }

  private isSingle(tolerance: number): boolean {
    return tolerance >= SINGLE_PRECISION && !this.request.system.hypersingular;
  }

  private near(tolerance: number, mesh = this.mesh): NearPanels {
    if (this.found?.tolerance !== tolerance || this.found.mesh !== mesh) {
      const { hypersingular, vector } = this.request.system;
      const demand = { tolerance, lengths: this.lengths, hypersingular, tangential: vector !== undefined };
      this.found = { mesh, tolerance, near: nearFinder(mesh, demand)(mesh.nodes) };
    }
    return this.found.near;
  }
}

/** Whether a kernel is exp(ikr) / 4πr, for which the corrections are written. */
function isSpherical(kernel: Kernel, { layout, workspace }: SurfaceRequest): boolean {
  const { re, im } = kernel.wavenumber;
  const r = 1 / (Math.hypot(re, im) + 1 / diameterOf(layout.bounds));
  const one = constantValues(1, 1);
  return workspace.scoped((scratch) => {
    const out = scratch.float64(2);
    const targets = { ...pointsFrom([[0.48 * r, 0.6 * r, 0.64 * r]]), value: one };
    const sources = { ...pointsFrom([[0, 0, 0]]), charge: one };
    kernel.fill(
      { targets, sources, runs: runsOfMatrix({ rows: 1, columns: 1, stride: 1 }), out, complex: true },
      scratch,
    );
    const scale = 4 * Math.PI * r * Math.exp(im * r);
    return Math.hypot(scale * out[0] - Math.cos(re * r), scale * out[1] - Math.sin(re * r)) < 1e-12;
  });
}

function refuseKernels(request: SurfaceRequest): Refusal | undefined {
  const other = request.system.fields.flat().find(({ kernel }) => !kernel.layered && !isSpherical(kernel, request));
  return other && { refused: `on surfaces it integrates exp(ikr) / 4πr, and not the kernel ${other.kernel.name}` };
}

export function lcnOnSurfaces({
  order,
  panels,
}: {
  order?: number;
  panels?: number | readonly number[];
}): NonNullable<Quadrature['onSurfaces']> {
  return (request) => {
    if (typeof panels === 'object') return { refused: 'on surfaces, panels is one number for all patches' };
    const mesh = refuseKernels(request) ?? firstMesh(request, { order, panels });
    if (isRefusal(mesh)) return mesh;
    return { rule: new CorrectedSurface(mesh, request, { order: mesh.order, panels }), fixed: panels !== undefined };
  };
}

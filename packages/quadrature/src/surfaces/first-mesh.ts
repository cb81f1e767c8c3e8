// The first resolution: an order, and panels that resolve the geometry, the wavelength and the data.
import { type Face, type Patch, type Refusal, scaled, type SurfaceRequest, type Values } from '@huygens/core';
import { onNodes, screeningBeside } from '@huygens/core/internal';
import { gradedForVectors } from './edge-grading.ts';
import { cellsFor, extrapolated, tailsOf } from './marking.ts';
import { type Cell, evenCells, evenCuts, gradedCuts, grid, type Panel, shapeOf, SHARP_FOLD, WHOLE } from './panel.ts';
import { chartFor, cut, type Cuts, PanelMesh, type Tiling } from './panel-mesh.ts';
import { MOST_TRIANGLE_ORDER } from './special-rules.ts';

const MOST_SQUARE_ORDER = 16;
/** Beyond this many patches, edges are graded only where a density has asked for it. */
const FEW_PATCHES = 200;
/** What the first mesh leaves unresolved, as a multiple of the tolerance. Fields converge faster than densities. */
const SLACK = 10;
const WAVE_SLACK = 50;
/** Decay makes a kernel local, and does not make densities vary as waves do. */
const DECAY_SHARE = 0.2;
const MOST_ROUNDS = 10;
export const MOST_NODES = 4e6;

export function mostOrder({ panels }: Tiling): number {
  return panels.some(({ corners }) => corners.length === 3) ? MOST_TRIANGLE_ORDER : MOST_SQUARE_ORDER;
}

export function tooMany(nodes: number): Refusal {
  return {
    refused: `it would take about ${Number(nodes.toPrecision(2)).toLocaleString('en')} nodes, which do not fit in memory`,
  };
}

/** For each face, the largest wavenumber on either side. A wave that dies out counts for this share of |k|. */
export function wavenumbersOf({ layout, system }: SurfaceRequest, decay = DECAY_SHARE): number[] {
  const along = (face: Face, region?: number): number => {
    if (region === undefined) return 0;
    const { re, im } = system.fields[region][0].kernel.wavenumber;
    return Math.max(Math.abs(re) - im, decay * Math.hypot(re, screeningBeside(layout, face, region) ?? im));
  };
  return layout.faces!.map((face) => Math.max(along(face, face.inside), along(face, face.outside)));
}

function panelOf(patch: Patch, face: number, { part, stratum }: Face): Panel {
  const sharp = patch.folds.map(
    (fold, edge) =>
      Math.abs(fold) > SHARP_FOLD || (patch.borders[edge] && (part.sides.size > 0 || stratum !== undefined)),
  );
  return { patch, face, corners: WHOLE[patch.shape], sharp };
}

/** The largest phase from a panel's centre to its edge, for a wave whose first dropped coefficient is `error`. */
function resolvedPhase(order: number, error: number): number {
  let product = Math.min(error, 0.2) / 2;
  for (let n = 2; n <= order; n++) product *= n;
  return 2 * product ** (1 / order);
}

/** Many small patches need a lower order than few large ones, and waves are cheapest at a high one. */
function firstOrder(tiling: Tiling, request: SurfaceRequest): number {
  const { panels, charts } = tiling;
  const { tolerance, layout, system } = request;
  const digits = Math.max(2, -Math.log10(tolerance));
  const perPart = panels.length / new Set(layout.faces!.map(({ part }) => part)).size;
  const hasEdges = panels.some(({ sharp }) => sharp.includes(true));
  const most = mostOrder(tiling) - (mostOrder(tiling) === MOST_SQUARE_ORDER ? 5 : 2);
  let order = Math.round(digits / Math.max(hasEdges ? 1 : 0.75, Math.log10(0.7 * Math.sqrt(perPart))));
  const wavenumbers = wavenumbersOf(request);
  const phase =
    charts.reduce((sum, { radius }, index) => sum + radius * wavenumbers[panels[index].face], 0) / charts.length;
  const highest = Math.ceil(hasEdges ? digits + 1 : 1.5 * digits + 4);
  // A steep grading needs a degree more.
  if (system.vector && hasEdges && panels.length <= FEW_PATCHES) order++;
  order = Math.max(order, system.hypersingular ? 4 : 1);
  while (order < highest && resolvedPhase(order, WAVE_SLACK * tolerance) < 0.7 * phase) order++;
  return Math.min(order, most);
}

/** Equal parts that resolve the waves. */
function waveCounts({ panels, charts }: Tiling, order: number, request: SurfaceRequest): number[][] {
  const wavenumbers = wavenumbersOf(request);
  const phase = Math.max(resolvedPhase(order, WAVE_SLACK * request.tolerance), 0.2 * order);
  return panels.map(({ corners, face }, index) => {
    const { data, lengths } = charts[index];
    const halves = corners.length === 3 ? [0, 1].map(() => Math.max(...lengths) / 2.5) : [data[3], data[4]];
    return halves.map((half) => Math.max(1, Math.ceil((wavenumbers[face] * half) / phase)));
  });
}

function edgeCells(panel: Panel): Cell[] | undefined {
  const { sharp } = panel;
  if (sharp.length === 3 || !sharp.includes(true)) return undefined;
  const [inS, inT] = [0, 1].map((direction) =>
    sharp[1 - direction] || sharp[3 - direction] ? gradedCuts(panel, direction) : [0, 1],
  );
  return grid(inS, inT);
}

function dataOn({ nodes }: PanelMesh, { system: { densities, vector }, layout, workspace }: SurfaceRequest): Values[] {
  if (!vector) return densities.flatMap(({ data }) => (data ? [onNodes(nodes, data, workspace)] : []));
  return layout.regions.flatMap((_, region) => {
    const isOwn = layout.faces!.map(({ inside, outside }) => inside === region || outside === region);
    const mask = { re: Float64Array.from(nodes.wall, (face) => Number(isOwn[face])) };
    return vector.incident(region, nodes, workspace).map((component) => scaled(mask, component));
  });
}

function gradedForScalars(mesh: PanelMesh, patches: number, request: SurfaceRequest): Tiling {
  const levels = patches > FEW_PATCHES ? 0 : Math.round(-Math.log10(request.tolerance) / 2);
  let tiling: Tiling = mesh;
  for (let level = 0; level < levels; level++) tiling = cut(tiling, tiling.panels.map(edgeCells), request);
  return tiling;
}

/** Cuts where the chart, the normal or the data are not resolved, or a point source is close. */
function roughCuts(mesh: PanelMesh, request: SurfaceRequest): Cuts {
  const { poles, tolerance } = request;
  const tails = [
    tailsOf(mesh, dataOn(mesh, request)),
    tailsOf(
      mesh,
      mesh.nodes.normal.map((re) => ({ re })),
    ),
  ];
  const area = mesh.areas.reduce((sum, part) => sum + part);
  return mesh.charts.map(({ fits, radius, data: [x, y, z], lengths }, panel) => {
    const isLit = poles.some((at) => Math.hypot(at[0] - x, at[1] - y, at[2] - z) < 1.2 * radius);
    const share = Math.min(1, 4 * Math.sqrt(mesh.areas[panel] / area));
    const rough = tails
      .map((all) => all[panel])
      .find((tail) => share * extrapolated(mesh, tail, 1) > SLACK * tolerance);
    if (fits && !isLit && !rough) return undefined;
    return cellsFor(mesh, panel, rough ?? [lengths[0] ** 4, lengths[1] ** 4], false);
  });
}

export function firstMesh(request: SurfaceRequest, options: { order?: number; panels?: number }): PanelMesh | Refusal {
  const { layout, workspace } = request;
  const panels = layout.faces!.flatMap((face, index) => face.patches!().map((patch) => panelOf(patch, index, face)));
  let tiling: Tiling = { panels, charts: panels.map((panel) => chartFor(panel, request)) };
  const order = options.order ?? firstOrder(tiling, request);
  if (order > mostOrder(tiling)) return { refused: `the order of these panels is at most ${mostOrder(tiling)}` };
  const counts = options.panels
    ? panels.map(() => [options.panels!, options.panels!])
    : waveCounts(tiling, order, request);
  const nodes = counts.reduce(
    (sum, [inS, inT], index) =>
      sum + inS * inT * order * (panels[index].corners.length === 3 ? (order + 1) / 2 : order),
    0,
  );
  if (nodes > MOST_NODES) return tooMany(nodes);
  const even = counts.map(([inS, inT], index) => {
    if (inS * inT === 1) return undefined;
    const shape = shapeOf(panels[index].corners);
    return shape === 'triangle' ? evenCells(shape, inS) : grid(evenCuts(inS), evenCuts(inT));
  });
  tiling = cut(tiling, even, request);
  let mesh = new PanelMesh(tiling, order, workspace);
  if (options.panels) return mesh;
  for (let round = 0; round < MOST_ROUNDS && mesh.nodes.count < MOST_NODES / 8; round++) {
    const cuts = roughCuts(mesh, request);
    if (!cuts.some(Boolean)) break;
    mesh = new PanelMesh(cut(mesh, cuts, request), order, workspace);
  }
  tiling = request.system.vector ? gradedForVectors(mesh, request) : gradedForScalars(mesh, panels.length, request);
  return tiling.panels.length === mesh.panels.length ? mesh : new PanelMesh(tiling, order, workspace);
}

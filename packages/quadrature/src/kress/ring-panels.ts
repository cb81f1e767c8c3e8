// Near a ring the trapezoidal rule fails. There its density is interpolated to panels, which serve any distance.
import {
  type Context,
  gatherPoints,
  type KnownPotential,
  type LayerPotential,
  type Nodes,
  type QuadratureRequest,
  RUN,
  type Trace,
  zeroValues,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { gemm, type Matrix, subMatrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { correctedEntries } from '../near/corrections.ts';
import { findNearPairs, nearReach } from '../near/near-pairs.ts';
import { firstSpans } from '../panels/first-spans.ts';
import { PanelSet } from '../panels/panel-set.ts';
import { divide, type Span, widthOfSpan } from '../panels/span.ts';
import { subdivide } from '../panels/subdivide.ts';
import { sidesOf, stretchOf } from '../rule/trace.ts';
import { inverseSigmoid } from './grading.ts';
import type { Ring } from './ring.ts';
import { WallInterpolation } from './ring-interpolation.ts';

const ORDER = 24;
/** Of a ring's nodes. A panel then interpolates the ring's highest mode to nine digits. */
const NODES_PER_PANEL = 5;

export function gatherNodes(nodes: Nodes, chosen: readonly number[]): Nodes {
  return { ...gatherPoints(nodes, chosen), wall: Int32Array.from(chosen, (node) => nodes.wall[node]) } as Nodes;
}

/** How many of a graded wall's nodes lie on a span. */
export function nodesOnSpan({ a, b }: Span, count: number, grading: number): number {
  return count * Math.abs(inverseSigmoid(b, grading) - inverseSigmoid(a, grading));
}

/** Halves a span until each part holds few nodes, and the one at a corner holds none. */
function following(span: Span, count: number, grading: number): Span[] {
  const most = Math.min(span.a, span.b) === 0 ? 0.5 : NODES_PER_PANEL;
  if (nodesOnSpan(span, count, grading) <= most) return [span];
  return divide(span, 2).flatMap((half) => following(half, count, grading));
}

/** The entries of a trace from a set of panels to points off them, a row for each point. */
export async function panelRows(
  trace: Trace,
  { set, targets, tolerance }: { set: PanelSet; targets: Nodes; tolerance: number },
  complex: boolean,
  context: Context,
): Promise<Matrix> {
  const rows = zeroMatrix(context.workspace, targets.count, set.nodes.count, complex);
  const sides = { targets: sidesOf(trace, targets).targets, sources: sidesOf(trace, set.nodes).sources };
  trace.potential.kernel.fill({ ...sides, runs: runsOfMatrix(rows), out: rows.data, complex }, context.workspace);
  const pairs = findNearPairs(set, targets, nearReach(ORDER, tolerance) * stretchOf([trace.potential.kernel]));
  const { runs, values } = await correctedEntries(set, { targets, pairs }, trace, complex, context);
  const width = widthOf(complex);
  for (let at = 0; at < runs.length; at += RUN) {
    const entries = values.subarray(width * runs[at + 3], width * (runs[at + 3] + runs[at + 2]));
    rows.data.set(entries, width * (runs[at] * rows.stride + runs[at + 1]));
  }
  context.workspace.free(values);
  return rows;
}

export class RingPanels {
  /** For each ring, its walls. */
  private readonly walls: WallInterpolation[][];
  private whole?: PanelSet;
  private readonly sets: PanelSet[] = [];

  constructor(
    private readonly request: QuadratureRequest,
    private readonly rings: readonly Ring[],
  ) {
    const { layout, tolerance } = request;
    const meshOf = new Map(
      rings.flatMap(({ pieces, grading }) => pieces.map(({ wall, count }) => [wall, { count, grading }])),
    );
    const first = firstSpans(layout).flatMap((span) => {
      if (!meshOf.has(span.wall)) return [];
      const { count, grading } = meshOf.get(span.wall)!;
      // With no true corner the density is smooth, and is best taken away from the crowded nodes.
      if (grading && !layout.walls[span.wall].periodic) return following(span, count, grading);
      return divide(span, Math.ceil((widthOfSpan(span) * count) / NODES_PER_PANEL));
    });
    const spans = subdivide(request, first, {
      order: ORDER,
      target: Math.max(tolerance / 100, 1e-12),
      withData: false,
    });
    if (typeof spans === 'number') throw new Error(`The walls need ${spans} panels.`);
    const onWall = layout.walls.map((): Span[] => []);
    for (const span of spans) onWall[span.wall].push(span);
    this.walls = rings.map(({ pieces, grading }) =>
      pieces.map((piece) => {
        const { periodic } = layout.walls[piece.wall];
        return new WallInterpolation(piece, onWall[piece.wall], { order: ORDER, grading, periodic });
      }),
    );
  }

  get set(): PanelSet {
    return (this.whole ??= this.setOn(this.walls.flat()));
  }

  setOf(ring: number): PanelSet {
    return (this.sets[ring] ??= this.setOn(this.walls[ring]));
  }

  /** Potentials on the rings, with their densities at the nodes of `set`, or of one ring's set. */
  interpolate(potentials: readonly KnownPotential[], ring?: number): KnownPotential[] {
    const walls = ring === undefined ? this.walls.flat() : this.walls[ring];
    const total = walls.reduce((sum, { count }) => sum + count, 0);
    return potentials.map(({ potential, density }) => {
      const result = zeroValues(total, Boolean(density.im));
      let start = 0;
      for (const wall of walls) {
        const values = wall.apply(density, this.isFlux(potential, wall));
        result.re.set(values.re, start);
        result.im?.set(values.im!, start);
        start += wall.count;
      }
      return { potential, density: result };
    });
  }

  /** The entries of a trace from one ring to nodes of others, a row for each. It lives in the context's workspace. */
  async rows(trace: Trace, ring: number, targets: Nodes, complex: boolean, context: Context): Promise<Matrix> {
    const result = zeroMatrix(context.workspace, targets.count, this.rings[ring].count, complex);
    await context.workspace.scoped(async (workspace) => {
      const job = { set: this.setOf(ring), targets, tolerance: this.request.tolerance };
      const onPanels = await panelRows(trace, job, complex, { ...context, workspace });
      this.pullBack(trace.potential, ring, onPanels, result, workspace);
    });
    return result;
  }

  /** Turns rows that act on a density at the nodes of a ring's set into rows that act on it at the ring's own. */
  pullBack(potential: LayerPotential, ring: number, onPanels: Matrix, result: Matrix, workspace: Workspace): void {
    let start = 0;
    for (const wall of this.walls[ring]) {
      const { first, count } = wall.piece;
      const toPanels = zeroMatrix(workspace, wall.count, count, false);
      wall.write(this.isFlux(potential, wall), toPanels.data);
      const columns = subMatrix(result, 0, first - this.rings[ring].first, result.rows, count);
      gemm(workspace, subMatrix(onPanels, 0, start, result.rows, wall.count), toPanels, columns);
      workspace.free(toPanels.data);
      start += wall.count;
    }
  }

  private isFlux({ density }: LayerPotential, { piece }: WallInterpolation): boolean {
    return this.request.system.densities[density].scaling[piece.wall] === 'flux';
  }

  private setOn(walls: readonly WallInterpolation[]): PanelSet {
    const spans = walls.flatMap((wall) => wall.spans);
    return new PanelSet(this.request.layout, spans, { order: ORDER });
  }
}

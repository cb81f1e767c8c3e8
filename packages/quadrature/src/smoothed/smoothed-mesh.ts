import {
  type Context,
  type FieldRequest,
  gatherPoints,
  type QuadratureRequest,
  type Samples,
  type Trace,
} from '@huygens/core';
import { strengthsOf } from '@huygens/core/internal';
import { type Matrix, zeroMatrix } from '@huygens/numerics';
import type { OwnRows } from '../kress/own-rows.ts';
import type { Range, Ring, Rings } from '../kress/ring.ts';
import { RingMesh } from '../kress/ring-mesh.ts';
import { gatherNodes } from '../kress/ring-panels.ts';
import { FieldSums } from '../rule/field-sums.ts';
import { weighted } from '../rule/plain-rule.ts';
import { smoothedField } from './near-field.ts';
import { smoothedRows } from './near-rows.ts';
import { bandOf, OwnSums } from './own-sums.ts';
import type { LocalRule } from './rules.ts';
import { subtractPlaneWaves } from './subtraction.ts';

/** The combined field potential, smoothed by plane waves on each ring and near it. */
export class SmoothedMesh extends RingMesh {
  /** With no local rule, the rule is that of Martensen and Kussmaul. */
  constructor(
    request: QuadratureRequest,
    { rings, nodes }: Rings,
    private readonly rule?: LocalRule,
    upsampling = 1,
  ) {
    super(request, rings, nodes, upsampling);
  }

  protected override ownRanges(ring: Ring, node: number, sources: readonly Range[]): readonly Range[] {
    return this.rule ? bandOf(ring, node, this.rule.reach).near : sources;
  }

  protected override async fillOwn(rows: OwnRows, context: Context): Promise<void> {
    const { layout, tolerance } = this.request;
    subtractPlaneWaves(rows, await new OwnSums(rows, this.rule, context).fill(tolerance), layout, this.rule);
  }

  protected override async rowsFrom(
    trace: Trace,
    ring: number,
    rows: readonly number[],
    _: boolean,
    context: Context,
  ): Promise<Matrix> {
    const result = zeroMatrix(context.workspace, rows.length, this.rings[ring].count, true);
    const job = {
      set: this.panels.setOf(ring),
      targets: gatherNodes(this.nodes, rows),
      tolerance: this.request.tolerance,
    };
    await context.workspace.scoped(async (workspace) => {
      const onPanels = await smoothedRows(trace, job, { ...context, workspace });
      this.panels.pullBack(trace.potential, ring, onPanels, result, workspace);
    });
    return result;
  }

  /** Targets are grouped by the rings that they are near to. All other rings are summed plainly. */
  protected override async evaluateNear(request: FieldRequest, context: Context): Promise<Samples> {
    const { nodes, rings, panels } = this;
    const { targets, potentials } = request;
    const groups = new Map<string, { near: number[]; members: number[] }>();
    const byRing = rings.map((): number[] => []);
    for (let target = 0; target < targets.count; target++) {
      const near = this.ringsNear(targets, target);
      if (!groups.has(near.join())) groups.set(near.join(), { near, members: [] });
      groups.get(near.join())!.members.push(target);
      for (const ring of near) byRing[ring].push(target);
    }
    const strengths = strengthsOf(potentials, nodes.wall);
    const sums = FieldSums.for(request, [strengths]);
    for (const { near, members } of groups.values()) {
      if (near.length === rings.length) continue;
      const kept = new Float64Array(nodes.count).fill(1);
      for (const ring of near) kept.fill(0, rings[ring].first, rings[ring].first + rings[ring].count);
      await sums.addSmooth(request, nodes, [weighted(strengths, kept)], Int32Array.from(members), context);
    }
    for (const [ring, members] of byRing.entries()) {
      if (members.length === 0) continue;
      const own = { ...request, targets: gatherPoints(targets, members) };
      for (const known of panels.interpolate(potentials, ring))
        sums.add(await smoothedField(panels.setOf(ring), known, own, context), members);
    }
    return sums.samples;
  }
}

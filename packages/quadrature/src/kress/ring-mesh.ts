import {
  type BoundaryMesh,
  type Context,
  type FieldRequest,
  gatherPoints,
  type NearEntries,
  type Points,
  type QuadratureRequest,
  RUN,
  type Samples,
  strengthsOf,
  type Trace,
} from '@huygens/core';
import { SpatialIndex, widthOf } from '@huygens/numerics';
import { evaluateOnPanels } from '../near/field.ts';
import { FieldSums } from '../rule/field-sums.ts';
import type { CurveNodes } from '../rule/nodes.ts';
import { PlainRule } from '../rule/plain-rule.ts';
import { observes, radiates } from '../rule/trace.ts';
import { fillOwnBlock } from './own-block.ts';
import type { Ring } from './ring.ts';
import { RingPanels } from './ring-panels.ts';

/** In node spacings. The trapezoidal rule errs by exp(-2π distance), and by somewhat more with waves. */
export function trapezoidalReach(tolerance: number): number {
  return (1.5 * Math.log(100 / tolerance)) / (2 * Math.PI);
}

/** Kress's rule on each ring, and the trapezoidal rule between rings that are far enough apart. */
export class RingMesh implements BoundaryMesh {
  readonly smooth: PlainRule;
  private index?: SpatialIndex;
  private ringPanels?: RingPanels;
  private crowding?: number[][];

  constructor(
    protected readonly request: QuadratureRequest,
    protected readonly rings: readonly Ring[],
    readonly nodes: CurveNodes,
  ) {
    this.smooth = new PlainRule(nodes);
  }

  async near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    const { nodes, rings } = this;
    const width = widthOf(complex);
    const crowding = (this.crowding ??= this.findCrowding());
    const ringsAt: number[][] = Array.from({ length: nodes.count }, () => []);
    const served = rings.map(({ first, count }, ring) => {
      if (!radiates(trace.potential, nodes.wall[first])) return { own: [], others: [] };
      const seen = (node: number): boolean => observes(trace, nodes.wall[node]);
      const own = seen(first) ? Array.from({ length: count }, (_, i) => first + i) : [];
      const others = crowding[ring].filter(seen);
      for (const node of [...own, ...others]) ringsAt[node].push(ring);
      return { own, others };
    });
    const list: number[] = [];
    const firstRun = new Int32Array(nodes.count);
    let entries = 0;
    ringsAt.forEach((sources, node) => {
      firstRun[node] = list.length / RUN;
      for (const ring of sources) {
        list.push(node, rings[ring].first, rings[ring].count, entries, 0);
        entries += rings[ring].count;
      }
    });
    const runs = Int32Array.from(list);
    const out = context.workspace.float64(width * entries);

    for (const [ring, { own, others }] of served.entries()) {
      const offsetOf = (node: number): number => runs[RUN * (firstRun[node] + ringsAt[node].indexOf(ring)) + 3];
      if (own.length > 0) {
        const block = { trace, sides: this.smooth.sidesOf(trace), nodes, ring: rings[ring] };
        fillOwnBlock(block, { offsets: Int32Array.from(own, offsetOf), out, complex }, context.workspace);
      }
      if (others.length > 0) {
        const { data, columns } = await this.panels.rows(trace, ring, { nodes, rows: others }, complex, context);
        others.forEach((node, row) =>
          out.set(data.subarray(width * row * columns, width * (row + 1) * columns), width * offsetOf(node)),
        );
        context.workspace.free(data);
      }
      await context.checkpoint('integrating along curves', ring / rings.length);
    }
    return { runs, values: out };
  }

  async evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    const { targets, potentials } = request;
    const strengths = strengthsOf(potentials, this.nodes.wall);
    const sums = FieldSums.for(request, strengths);
    const all = Int32Array.from({ length: targets.count }, (_, target) => target);
    const isNear = Uint8Array.from(all, (target) => Number(this.nodesNear(targets, target).length > 0));
    await sums.addSmooth(
      request,
      this.nodes,
      strengths,
      all.filter((target) => !isNear[target]),
      context,
    );
    const near = all.filter((target) => isNear[target]);
    if (near.length > 0) {
      const { panels } = this;
      const onPanels = potentials.map(({ potential, density }) => ({
        potential,
        density: panels.interpolate(density),
      }));
      sums.add(
        await evaluateOnPanels(
          panels.set,
          { ...request, potentials: onPanels, targets: gatherPoints(targets, near) },
          context,
        ),
        near,
      );
    }
    return sums.samples;
  }

  private get panels(): RingPanels {
    return (this.ringPanels ??= new RingPanels(this.request, this.rings));
  }

  /** The nodes within whose reach a point lies. */
  private nodesNear(points: Points, point: number): Int32Array {
    const reach = trapezoidalReach(this.request.tolerance);
    this.index ??= new SpatialIndex({ ...this.nodes, radius: this.nodes.weight.map((weight) => reach * weight) });
    return this.index.found.subarray(0, this.index.around(0, points, point));
  }

  /** For each ring, the nodes of other rings within its reach. */
  private findCrowding(): number[][] {
    const { nodes, rings } = this;
    const crowding = rings.map((): number[] => []);
    const ringOf = new Int32Array(nodes.count);
    rings.forEach(({ first, count }, ring) => ringOf.fill(ring, first, first + count));
    for (let node = 0; rings.length > 1 && node < nodes.count; node++) {
      for (const other of this.nodesNear(nodes, node)) {
        const near = crowding[ringOf[other]];
        if (ringOf[other] !== ringOf[node] && near.at(-1) !== node) near.push(node);
      }
    }
    return crowding;
  }
}

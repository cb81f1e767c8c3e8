import {
  type BoundaryMesh,
  type Context,
  type FieldRequest,
  gatherPoints,
  type NearEntries,
  type Nodes,
  type Points,
  type QuadratureRequest,
  RUN,
  type Samples,
  type Trace,
} from '@huygens/core';
import { strengthsByColumn } from '@huygens/core/internal';
import { type Matrix, SpatialIndex, widthOf } from '@huygens/numerics';
import { evaluateOnPanels } from '../near/field.ts';
import { FieldSums } from '../rule/field-sums.ts';
import type { CurveNodes } from '../rule/nodes.ts';
import { PlainRule } from '../rule/plain-rule.ts';
import { isSmoothAlong, kernelsOf, observes, radiates, sidesOf, stretchOf } from '../rule/trace.ts';
import { Defects } from './defects.ts';
import { fillDiagonal, fillOwnBlock } from './own-block.ts';
import { OwnRows } from './own-rows.ts';
import { fillOversampled, finerRing } from './oversampling.ts';
import type { Range, Ring, Rings } from './ring.ts';
import { gatherNodes, RingPanels } from './ring-panels.ts';
import { upsampledFor, upsampledRows } from './upsampled-ring.ts';

/** In node spacings. The trapezoidal rule errs by exp(-2π distance), and by somewhat more with waves. */
export function trapezoidalReach(tolerance: number): number {
  return (1.5 * Math.log(100 / tolerance)) / (2 * Math.PI);
}

/** The nodes of a ring that carry a potential, with neighbouring walls joined. */
function radiating({ potential }: Trace, { pieces }: Ring): Range[] {
  const ranges: { first: number; count: number }[] = [];
  for (const { wall, first, count } of pieces) {
    if (!radiates(potential, wall)) continue;
    const last = ranges.at(-1);
    if (last && last.first + last.count === first) last.count += count;
    else ranges.push({ first, count });
  }
  return ranges;
}

/** The runs of a trace's near entries. */
interface Arrangement {
  /** All that it depends on. */
  readonly key: readonly unknown[];
  readonly runs: Int32Array;
  readonly entries: number;
  /** Ring by ring, those from it to itself and to the nodes of others. */
  readonly served: readonly Record<'own' | 'others', number[]>[];
  /** In place of their own, for the rings along which the trace is smooth. */
  readonly diagonal: readonly number[];
}

interface Crowding {
  /** For each node, its own ring and those within whose reach it lies, in order. */
  readonly ringsAt: readonly (readonly number[])[];
  /** For each ring, the nodes of other rings within its reach. */
  readonly crowds: readonly (readonly number[])[];
}

/** Kress's rule on each ring, and the trapezoidal rule between rings that are far enough apart. */
export class RingMesh implements BoundaryMesh {
  readonly smooth: PlainRule;
  private readonly ringOf: Int32Array;
  private index?: SpatialIndex;
  private ringPanels?: RingPanels;
  private crowding?: Crowding;
  /** The last one, which the next member of a family can often share. */
  private arrangement?: Arrangement;
  private readonly defects = new Map<Ring, Defects>();
  private readonly finer: Rings[] = [];
  private readonly upsampled = new Map<number, Nodes | undefined>();

  constructor(
    protected readonly request: QuadratureRequest,
    readonly rings: readonly Ring[],
    readonly nodes: CurveNodes,
    /** How many times finer than its nodes the integrals along a graded ring are taken. */
    private readonly upsampling = 1,
  ) {
    this.smooth = new PlainRule(nodes);
    this.ringOf = new Int32Array(nodes.count);
    rings.forEach(({ first, count }, ring) => this.ringOf.fill(ring, first, first + count));
  }

  async near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    const { nodes, rings, upsampling } = this;
    const width = widthOf(complex);
    const { runs, entries, served, diagonal } = this.arrange(trace);
    const out = context.workspace.float64(width * entries);
    fillDiagonal({ trace, nodes, runs: diagonal, out, complex });
    for (const [ring, { own, others }] of served.entries()) {
      if (own.length > 0) {
        const rows = new OwnRows(trace, nodes, rings[ring], new Int32Array(own), out, complex);
        await (upsampling > 1 && rings[ring].grading
          ? this.fillFromFiner(rows, ring, context)
          : this.fillOwn(rows, context));
      }
      if (others.length > 0) {
        const targets = [...new Set(others.filter((_, at) => at % RUN === 0))];
        const { data, stride } = await this.rowsFrom(trace, ring, targets, complex, context);
        for (let at = 0, row = 0; at < others.length; at += RUN) {
          if (targets[row] !== others[at]) row++;
          const start = width * (row * stride + others[at + 1] - rings[ring].first);
          out.set(data.subarray(start, start + width * others[at + 2]), width * others[at + 3]);
        }
        context.workspace.free(data);
      }
      await context.checkpoint('integrating along curves', ring / rings.length);
    }
    return { runs, values: out };
  }

  async evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    const { targets, potentials } = request;
    const columns = strengthsByColumn(potentials, this.nodes.wall);
    const sums = FieldSums.for(request, columns);
    const all = Int32Array.from({ length: targets.count }, (_, target) => target);
    const isNear = Uint8Array.from(all, (target) => Number(this.nodesNear(targets, target).length > 0));
    await sums.addSmooth(
      request,
      this.nodes,
      columns,
      all.filter((target) => !isNear[target]),
      context,
    );
    const near = all.filter((target) => isNear[target]);
    if (near.length > 0)
      sums.add(await this.evaluateNear({ ...request, targets: gatherPoints(targets, near) }, context), near);
    return sums.samples;
  }

  /** Of the radiating nodes of a node's own ring, those whose entries differ from the smooth rule's. */
  protected ownRanges(_ring: Ring, _node: number, sources: readonly Range[]): readonly Range[] {
    return sources;
  }

  protected fillOwn(rows: OwnRows, { workspace }: Context): Promise<void> | void {
    const { trace, nodes, ring } = rows;
    if (!this.defects.has(ring)) this.defects.set(ring, new Defects(this.request.layout, nodes, ring));
    const sides = nodes === this.nodes ? this.smooth.sidesOf(trace) : sidesOf(trace, nodes);
    fillOwnBlock(rows, sides, this.defects.get(ring)!, workspace);
  }

  /** The entries from one ring to nodes of others that crowd it, a row for each. */
  protected rowsFrom(
    trace: Trace,
    ring: number,
    rows: readonly number[],
    complex: boolean,
    context: Context,
  ): Promise<Matrix> {
    const { nodes, rings, upsampled } = this;
    if (!upsampled.has(ring)) {
      const crowd = gatherNodes(nodes, this.crowding!.crowds[ring]);
      upsampled.set(ring, upsampledFor(this.request.layout, rings[ring], crowd, this.reach));
    }
    const [fine, targets] = [upsampled.get(ring), gatherNodes(nodes, rows)];
    if (!fine) return this.panels.rows(trace, ring, targets, complex, context);
    const { count } = rings[ring];
    return Promise.resolve(upsampledRows(trace, { fine, count, targets }, complex, context.workspace));
  }

  protected evaluateNear(request: FieldRequest, context: Context): Promise<Samples> {
    const { panels } = this;
    return evaluateOnPanels(panels.set, { ...request, potentials: panels.interpolate(request.potentials) }, context);
  }

  protected get panels(): RingPanels {
    return (this.ringPanels ??= new RingPanels(this.request, this.rings));
  }

  /** The rings within whose reach a point lies, in order. */
  protected ringsNear(points: Points, point: number): number[] {
    const near: number[] = [];
    for (const node of this.nodesNear(points, point))
      if (!near.includes(this.ringOf[node])) near.push(this.ringOf[node]);
    return near.sort((left, right) => left - right);
  }

  /** In node spacings. */
  private get reach(): number {
    return trapezoidalReach(this.request.tolerance) * stretchOf(kernelsOf(this.request.system));
  }

  private fillFromFiner(rows: OwnRows, ring: number, context: Context): Promise<void> {
    const { layout, system } = this.request;
    const fine = (this.finer[ring] ??= finerRing(layout, rows.ring, this.upsampling));
    return fillOversampled(rows, { fine, system, fill: this.fillOwn.bind(this) }, context);
  }

  private arrange(trace: Trace): Arrangement {
    const { nodes, rings, ringOf } = this;
    const { ringsAt } = (this.crowding ??= this.findCrowding());
    const smooth = rings.map(({ grading, pieces }) => !grading && isSmoothAlong(trace, pieces[0].wall));
    const key = [trace.value, trace.derivative, trace.potential.single, trace.potential.double, ...smooth];
    if (this.arrangement?.key.every((part, index) => part === key[index])) return this.arrangement;
    const sources = rings.map((ring) => radiating(trace, ring));
    const served = rings.map(() => ({ own: [] as number[], others: [] as number[] }));
    const [runs, diagonal]: number[][] = [[], []];
    let entries = 0;
    const add = (list: number[], node: number, first: number, count: number): void => {
      runs.push(node, first, count, entries, 0);
      list.push(node, first, count, entries, 0);
      entries += count;
    };
    for (let node = 0; node < nodes.count; node++) {
      if (!observes(trace, nodes.wall[node])) continue;
      for (const ring of ringsAt[node]) {
        if (sources[ring].length === 0) continue;
        if (ring !== ringOf[node])
          for (const { first, count } of sources[ring]) add(served[ring].others, node, first, count);
        else if (smooth[ring]) add(diagonal, node, node, 1);
        else
          for (const { first, count } of this.ownRanges(rings[ring], node, sources[ring]))
            add(served[ring].own, node, first, count);
      }
    }
    return (this.arrangement = { key, runs: new Int32Array(runs), entries, served, diagonal });
  }

  /** The nodes within whose reach a point lies. */
  private nodesNear(points: Points, point: number): Int32Array {
    if (!this.index) {
      const { reach } = this;
      this.index = new SpatialIndex({ ...this.nodes, radius: this.nodes.weight.map((weight) => reach * weight) });
    }
    return this.index.found.subarray(0, this.index.around(0, points, point));
  }

  private findCrowding(): Crowding {
    const { nodes, rings, ringOf } = this;
    const crowds = rings.map((): number[] => []);
    const ringsAt = Array.from(ringOf, (own, node) => (rings.length > 1 ? this.ringsNear(nodes, node) : [own]));
    ringsAt.forEach((near, node) => {
      for (const ring of near) if (ring !== ringOf[node]) crowds[ring].push(node);
    });
    return { ringsAt, crowds };
  }
}

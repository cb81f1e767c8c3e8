// Near a ring the trapezoidal rule fails. There its density is interpolated to panels, which serve any distance.
import {
  type Context,
  gatherPoints,
  type Nodes,
  type QuadratureRequest,
  RUN,
  runsOfMatrix,
  type Trace,
  type Values,
  zeroValues,
} from '@huygens/core';
import { gaussLegendre, gemm, type Matrix, widthOf, zeroMatrix } from '@huygens/numerics';
import { correctedEntries } from '../near/corrections.ts';
import { findNearPairs, nearReach } from '../near/near-pairs.ts';
import { firstSpans } from '../panels/first-spans.ts';
import { PanelSet } from '../panels/panel-set.ts';
import { divide, parametersOn, type Span, widthOfSpan } from '../panels/span.ts';
import { subdivide } from '../panels/subdivide.ts';
import { sidesOf } from '../rule/trace.ts';
import { interpolatePeriodic, writeInterpolation } from './fourier.ts';
import type { Ring } from './ring.ts';

const ORDER = 24;
/** Of a ring's nodes. A panel then interpolates the ring's highest mode to nine digits. */
const NODES_PER_PANEL = 5;

export class RingPanels {
  private readonly spans: Span[][];
  private whole?: PanelSet;
  private readonly sets: PanelSet[] = [];

  constructor(
    private readonly request: QuadratureRequest,
    private readonly rings: readonly Ring[],
  ) {
    const first = firstSpans(request.layout).flatMap((span) =>
      divide(span, Math.ceil((widthOfSpan(span) * rings[span.wall].count) / NODES_PER_PANEL)),
    );
    const spans = subdivide(request, first, {
      order: ORDER,
      target: Math.max(request.tolerance / 100, 1e-12),
      withData: false,
    });
    if (typeof spans === 'number') throw new Error(`The walls need ${spans} panels.`);
    this.spans = rings.map(() => []);
    for (const span of spans) this.spans[span.wall].push(span);
  }

  get set(): PanelSet {
    return (this.whole ??= new PanelSet(this.request.layout, this.spans.flat(), { order: ORDER }));
  }

  /** A density on the rings, at the nodes of `set`. */
  interpolate({ re, im }: Values): Values {
    const result = zeroValues(this.set.nodes.count, Boolean(im));
    let start = 0;
    this.rings.forEach(({ first, count }, ring) => {
      const own = { re: re.subarray(first, first + count), im: im?.subarray(first, first + count) };
      const values = interpolatePeriodic(own, this.fractions(ring));
      result.re.set(values.re, start);
      result.im?.set(values.im!, start);
      start += values.re.length;
    });
    return result;
  }

  /** The entries of a trace from one ring to nodes of others, a row for each. It lives in the context's workspace. */
  async rows(
    trace: Trace,
    ring: number,
    { nodes, rows }: { nodes: Nodes; rows: readonly number[] },
    complex: boolean,
    context: Context,
  ): Promise<Matrix> {
    const { layout, tolerance } = this.request;
    const set = (this.sets[ring] ??= new PanelSet(layout, this.spans[ring], { order: ORDER }));
    const { count } = this.rings[ring];
    const targets = { ...gatherPoints(nodes, rows), wall: Int32Array.from(rows, (row) => nodes.wall[row]) } as Nodes;
    const result = zeroMatrix(context.workspace, rows.length, count, complex);
    await context.workspace.scoped(async (workspace) => {
      const onPanels = zeroMatrix(workspace, rows.length, set.nodes.count, complex);
      const sides = { targets: sidesOf(trace, targets).targets, sources: sidesOf(trace, set.nodes).sources };
      trace.potential.kernel.fill({ ...sides, runs: runsOfMatrix(onPanels), out: onPanels.data, complex }, workspace);
      const pairs = findNearPairs(set, targets, nearReach(ORDER, tolerance));
      const { runs, values } = await correctedEntries(set, { targets, pairs }, trace, complex, {
        ...context,
        workspace,
      });
      const width = widthOf(complex);
      for (let at = 0; at < runs.length; at += RUN) {
        const entries = values.subarray(width * runs[at + 3], width * (runs[at + 3] + runs[at + 2]));
        onPanels.data.set(entries, width * (runs[at] * onPanels.stride + runs[at + 1]));
      }
      const toPanels = zeroMatrix(workspace, set.nodes.count, count, false);
      writeInterpolation(count, this.fractions(ring), toPanels.data);
      gemm(workspace, onPanels, toPanels, result);
    });
    return result;
  }

  private fractions(ring: number): Float64Array {
    const spans = this.spans[ring];
    return parametersOn(spans, gaussLegendre(ORDER).nodes).map((s, node) =>
      spans[Math.floor(node / ORDER)].from === 'start' ? s : 1 - s,
    );
  }
}

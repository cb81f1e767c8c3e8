import type { Layout } from '@huygens/core';
import { type CurveNodes, emptyNodes, setCoordinate } from '../rule/nodes.ts';
import { type Basis, basisOf } from './basis.ts';
import { buildPanels, type Panel } from './panel.ts';
import { continues, type Span, touchesEnd } from './span.ts';

export const NONE = -1;

export interface PanelStyle {
  readonly order: number;
  /** For an open arc: the power of the distance to its edges that its density has. */
  edgeExponent?(wall: number): number | undefined;
}

export function nodesOn(panels: readonly Panel[], order: number): CurveNodes {
  const nodes = emptyNodes(panels.length * order);
  panels.forEach(({ span, basis, series, ends, length }, index) => {
    const size = basis.geometryTerms + 1;
    for (let j = 0, node = index * order; j < order; j++, node++) {
      let [x, y, dx, dy, ddx, ddy] = [0, 0, 0, 0, 0, 0];
      for (let k = 0, at = j * size; 4 * k < series.length; k++, at++) {
        x += series[4 * k] * basis.fromEnd[at];
        y += series[4 * k + 1] * basis.fromEnd[at];
        dx += series[4 * k + 2] * basis.values[at];
        dy += series[4 * k + 3] * basis.values[at];
        ddx += series[4 * k + 2] * basis.derivatives[at];
        ddy += series[4 * k + 3] * basis.derivatives[at];
      }
      const end = basis.nodes[j] > 0 ? 4 : 0;
      const speed = Math.sqrt(dx * dx + dy * dy);
      setCoordinate(nodes, 0, node, ends[end], ends[end + 2] + x);
      setCoordinate(nodes, 1, node, ends[end + 1], ends[end + 3] + y);
      nodes.normal[0][node] = dy / speed;
      nodes.normal[1][node] = -dx / speed;
      nodes.weight[node] = basis.weights[j] * speed;
      nodes.spacing[node] = length / order;
      nodes.curvature[node] = (dx * ddy - dy * ddx) / (speed * speed * speed);
      nodes.wall[node] = span.wall;
    }
  });
  return nodes;
}

/** Panels of one order, with their nodes. Panel p has the nodes from p × order on. */
export class PanelSet {
  readonly order: number;
  readonly panels: readonly Panel[];
  readonly nodes: CurveNodes;
  /** The neighbours along a wall, or NONE. */
  readonly previous: Int32Array;
  readonly next: Int32Array;
  private byWall?: number[][];

  /** `spans` are in the order of `compareSpans`. */
  constructor(
    readonly layout: Layout,
    spans: readonly Span[],
    private readonly style: PanelStyle,
  ) {
    this.order = style.order;
    this.panels = buildPanels(layout, spans, (span) => this.basisOn(span));
    this.nodes = nodesOn(this.panels, style.order);
    this.previous = new Int32Array(spans.length).fill(NONE);
    this.next = new Int32Array(spans.length).fill(NONE);
    let first = 0;
    spans.forEach((span, index) => {
      if (spans[first].wall !== span.wall) first = index;
      const wraps = layout.walls[span.wall].periodic && touchesEnd(span, 'end');
      const next = wraps ? first : index + 1;
      if (!wraps && !(next < spans.length && continues(span, spans[next]))) return;
      this.next[index] = next;
      this.previous[next] = index;
    });
  }

  /** Whether the panel ends at a corner or a junction, where its density stands for a singular one only on average. */
  isAtCorner(index: number): boolean {
    const { span, basis } = this.panels[index];
    return (
      basis.edge === 0 &&
      !this.layout.walls[span.wall].periodic &&
      (touchesEnd(span, 'start') || touchesEnd(span, 'end'))
    );
  }

  /** The panels of some walls as a set of their own, and where its nodes lie in this one. */
  onWalls(walls: readonly number[]): { set: PanelSet; nodes: Int32Array } {
    const { panels, order } = this;
    if (!this.byWall) {
      const byWall = (this.byWall = this.layout.walls.map((): number[] => []));
      panels.forEach(({ span }, panel) => byWall[span.wall].push(panel));
    }
    const chosen = walls.flatMap((wall) => this.byWall![wall]).sort((left, right) => left - right);
    const spans = chosen.map((panel) => panels[panel].span);
    const nodes = new Int32Array(chosen.length * order).map(
      (_, at) => chosen[Math.floor(at / order)] * order + (at % order),
    );
    return { set: new PanelSet(this.layout, spans, this.style), nodes };
  }

  private basisOn(span: Span): Basis {
    const exponent = this.style.edgeExponent?.(span.wall);
    const edge = exponent === undefined ? 0 : Number(touchesEnd(span, 'end')) - Number(touchesEnd(span, 'start'));
    return basisOf(this.order, edge, edge === 0 ? 0 : exponent!);
  }
}

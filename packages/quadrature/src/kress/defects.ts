// What the trapezoidal rule misses of Laplace's D and D' of a constant on one wall, whose true values follow from the
// angle that the wall subtends. Near a corner it misses a fixed share however fine the mesh is.
// For a kernel with a tensor, angles and distances are those of its metric.
import type { Kernel, Layout, Tensor } from '@huygens/core';
import { bilinear, type Metric, metricOf } from '@huygens/core/internal';
import type { CurveNodes } from '../rule/nodes.ts';
import type { Piece, Ring } from './ring.ts';

/** The true values less the rule's, at one node, for each piece of its ring. */
export interface NodeDefects {
  readonly double: number[];
  /** Against the sum without the node itself. */
  readonly hypersingular: number[];
  /** The piece's node that is nearest. */
  readonly nearest: number[];
}

interface Frame {
  readonly node: number;
  readonly nodes: CurveNodes;
  readonly metric: Metric;
  /** Without corners only the defect of D' is measured. */
  readonly graded: boolean;
}

/** A vertex as seen from a node: along its tangent and along its normal. */
function seen({ node, nodes: { position, residue, normal }, metric }: Frame, at: readonly number[]): [number, number] {
  const dx = at[0] - position[0][node] - residue[0][node];
  const dy = at[1] - position[1][node] - residue[1][node];
  return [
    bilinear(metric.form, -normal[1][node], normal[0][node], dx, dy),
    dx * normal[0][node] + dy * normal[1][node],
  ];
}

/** The signed count, 0 or ±1, of a chord's crossings of the ray along the normal, where angles jump by 2π. */
function crossing(fromAlong: number, fromUp: number, toAlong: number, toUp: number): number {
  if (fromAlong >= 0 === toAlong >= 0) return 0;
  const turn = fromAlong * toUp - toAlong * fromUp;
  return fromAlong >= 0 ? Number(turn > 0) : -Number(turn < 0);
}

/** How fast the angle to a vertex changes as the node moves along its normal. */
function turningTo(vertex: readonly number[]): number {
  return vertex[0] / (vertex[0] * vertex[0] + vertex[1] * vertex[1]);
}

function measure(frame: Frame, { walls }: Layout, { wall, first, count }: Piece, out: NodeDefects, at: number): void {
  const { node, nodes, graded } = frame;
  const { form, mean } = frame.metric;
  const [x, y] = nodes.position;
  const [fineX, fineY] = nodes.residue;
  const [nx, ny] = nodes.normal;
  const { weight } = nodes;
  const start = seen(frame, walls[wall].edge.start);
  const end = seen(frame, walls[wall].edge.end);
  const ownX = x[node];
  const ownY = y[node];
  const ownFineX = fineX[node];
  const ownFineY = fineY[node];
  const normalX = nx[node];
  const normalY = ny[node];
  // The metric applied to the tangent, and the square of the tangent's length in it.
  const leanX = form.xy * normalX - form.xx * normalY;
  const leanY = form.yy * normalX - form.xy * normalY;
  const unit = leanY * normalX - leanX * normalY;
  let lastAlong = start[0];
  let lastUp = start[1];
  let double = 0;
  let hypersingular = 0;
  let turns = 0;
  let least = Infinity;
  let nearest = first;
  for (let source = first; source < first + count; source++) {
    if (source === node) continue;
    const dx = x[source] - ownX + (fineX[source] - ownFineX);
    const dy = y[source] - ownY + (fineY[source] - ownFineY);
    const along = dx * leanX + dy * leanY;
    const up = dx * normalX + dy * normalY;
    const square = along * along + up * up;
    const inverse = unit / square;
    const facing = (dx * nx[source] + dy * ny[source]) * inverse;
    hypersingular += weight[source] * inverse * (leanY * nx[source] - leanX * ny[source] - 2 * up * facing);
    if (!graded) continue;
    double -= weight[source] * facing;
    if (source !== node + 1 || source === first) turns += crossing(lastAlong, lastUp, along, up);
    lastAlong = along;
    lastUp = up;
    if (square < least) {
      least = square;
      nearest = source;
    }
  }
  if (node !== first + count - 1) turns += crossing(lastAlong, lastUp, end[0], end[1]);
  let angle = Math.atan2(end[0] + 0, -end[1]) - Math.atan2(start[0] + 0, -start[1]) + 2 * Math.PI * turns;
  if (nodes.wall[node] === wall) {
    angle -= Math.PI;
    double -= (weight[node] * nodes.curvature[node]) / (2 * unit);
    nearest = node;
  }
  const closed = start[0] === end[0] && start[1] === end[1];
  const turning = closed ? 0 : unit * (turningTo(start) - turningTo(end));
  out.nearest[at] = nearest;
  out.double[at] = (angle - double) / (2 * Math.PI);
  out.hypersingular[at] = (mean * (turning - hypersingular)) / (2 * Math.PI);
}

/**
 * The true values less the rule's of Laplace's D times cos 2θ and times sin 2θ, where θ is the direction between source
 * and node. D ds is dθ / 2π, so they too follow from the ends of the wall.
 */
function angularDefects(nodes: CurveNodes, { walls }: Layout, { wall, first, count }: Piece, node: number): number[] {
  const { position, residue, normal, weight, curvature } = nodes;
  const [x, y] = position;
  const [fineX, fineY] = residue;
  const [nx, ny] = normal;
  let [cosine, sine] = [0, 0];
  for (let source = first; source < first + count; source++) {
    const own = source === node;
    const dx = own ? -ny[node] : x[source] - x[node] + (fineX[source] - fineX[node]);
    const dy = own ? nx[node] : y[source] - y[node] + (fineY[source] - fineY[node]);
    const inverse = 1 / (dx * dx + dy * dy);
    const turn = weight[source] * (own ? curvature[node] / 2 : (dx * nx[source] + dy * ny[source]) * inverse);
    cosine += turn * (dx * dx - dy * dy) * inverse;
    sine += turn * 2 * dx * dy * inverse;
  }
  const [start, end] = [walls[wall].edge.start, walls[wall].edge.end].map(
    (at) => 2 * Math.atan2(at[1] - y[node] - fineY[node], at[0] - x[node] - fineX[node]),
  );
  cosine -= (Math.sin(end) - Math.sin(start)) / 2;
  sine += (Math.cos(end) - Math.cos(start)) / 2;
  return [cosine / (2 * Math.PI), sine / (2 * Math.PI)];
}

/** Measures each node of a ring when it is first asked for. */
export class Defects {
  private readonly known = new Map<Tensor | undefined, NodeDefects[]>();
  private readonly angular: number[][][] = [];

  constructor(
    private readonly layout: Layout,
    private readonly nodes: CurveNodes,
    private readonly ring: Ring,
  ) {}

  /** The defect of the leading part of a kernel's D, from one piece. */
  ofDouble({ tensor, onCurve }: Kernel, node: number, piece: number): number {
    const plain = this.at(node, tensor).double[piece];
    if (!onCurve?.doubleLayerShape) return plain;
    const { nodes, layout, ring } = this;
    this.angular[node - ring.first] ??= ring.pieces.map((each) => angularDefects(nodes, layout, each, node));
    const [cosine, sine] = this.angular[node - ring.first][piece];
    const [a, b, c] = onCurve.doubleLayerShape;
    return a * plain + b * cosine + c * sine;
  }

  at(node: number, tensor?: Tensor): NodeDefects {
    if (!this.known.has(tensor)) this.known.set(tensor, []);
    const known = this.known.get(tensor)!;
    const place = node - this.ring.first;
    if (!known[place]) {
      const frame = { node, nodes: this.nodes, metric: metricOf(tensor), graded: Boolean(this.ring.grading) };
      known[place] = { double: [], hypersingular: [], nearest: [] };
      this.ring.pieces.forEach((piece, at) => measure(frame, this.layout, piece, known[place], at));
    }
    return known[place];
  }
}

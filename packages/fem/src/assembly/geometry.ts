// The maps from the reference cell. Cells of order 2 and 3 follow curved sides with their own basis.
import { type Edge, type Mesh } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { type Basis, nodesOf, tabulate } from '../elements/basis.ts';
import { type Element, elementOn } from '../elements/elements.ts';
import { ruleAt, ruleOn } from '../elements/quadrature.ts';
import { combine, type Vector } from '../elements/reference.ts';
import { Frame } from './frame.ts';
import type { MeshSide } from './statement.ts';
import { cornersPerCell, groupBy } from './topology.ts';

/** A departure from straightness below this share of a cell's size is rounding. */
const STRAIGHT = 1e-13;
const NEWTON_STEPS = 5;

export interface Geometry {
  readonly mesh: Mesh;
  readonly dimension: number;
  readonly element: Element;
  /** The basis of the maps that are not affine. */
  readonly curved: Basis;
  /** The cells with such maps, each with the coordinates of that basis's nodes. */
  readonly bent: ReadonlyMap<number, Float64Array>;
}

/** How far the inner nodes of an edge lie off its chord, by `edgeKey` and in order from its lower vertex. */
type Bulges = Map<number, readonly Vector[]>;

function edgeKey(mesh: Mesh, a: number, b: number): number {
  return Math.min(a, b) * mesh.vertices.count + Math.max(a, b);
}

function vertexAt({ vertices }: Mesh, vertex: number): number[] {
  return vertices.position.map((axis) => axis[vertex]);
}

function record(bulges: Bulges, mesh: Mesh, a: number, b: number, offsets: readonly Vector[]): void {
  const [from, to] = [vertexAt(mesh, a), vertexAt(mesh, b)];
  const rounding = STRAIGHT * Math.hypot(...combine([1, -1], [from, to])) + 2 * Number.EPSILON * Math.hypot(...from);
  if (!offsets.some((offset) => Math.hypot(...offset) > rounding)) return;
  bulges.set(edgeKey(mesh, a, b), a < b ? offsets : offsets.toReversed());
}

/** The point of the curve between two parameters that lies straight off a share of the chord, less the chord's point. */
function offChord(edge: Edge, from: number, to: number, share: number): Vector {
  const parameters = Float64Array.of(from, to, from + share * (to - from));
  for (let step = 0; ; step++) {
    const { x, y, dx, dy } = edge.sample(parameters, 'start');
    const [cx, cy] = [x[1] - x[0], y[1] - y[0]];
    const offset = [x[2] - x[0] - share * cx, y[2] - y[0] - share * cy];
    const change = (offset[0] * cx + offset[1] * cy) / (dx[2] * cx + dy[2] * cy);
    const next = parameters[2] - change;
    const between = (next - from) * (to - next) > 0;
    if (step === NEWTON_STEPS || !between || Math.abs(change) < STRAIGHT * Math.abs(to - from)) return offset;
    parameters[2] = next;
  }
}

function bulgesOf(mesh: Mesh, sides: readonly MeshSide[], order: number): Bulges {
  const bulges: Bulges = new Map();
  const shares = Array.from({ length: order - 1 }, (_, i) => (i + 1) / order);
  const { bends, facets } = mesh;
  for (let i = 0; bends && i < bends.middle.count; i++) {
    const [a, b] = bends.ends.subarray(2 * i);
    const middle = bends.middle.position.map((axis) => axis[i]);
    const sag = combine([1, -1 / 2, -1 / 2], [middle, vertexAt(mesh, a), vertexAt(mesh, b)]);
    const offsets = shares.map((share) => combine([4 * share * (1 - share)], [sag]));
    record(bulges, mesh, a, b, offsets);
  }
  const { parameter, corners } = facets;
  for (let i = 0; !bends && parameter && i < facets.count; i++) {
    const edge = sides[facets.side[i]]?.edge;
    const offsets = edge && shares.map((share) => offChord(edge, parameter[2 * i], parameter[2 * i + 1], share));
    if (offsets) record(bulges, mesh, corners[2 * i], corners[2 * i + 1], offsets);
  }
  return bulges;
}

function verticesOfCell(mesh: Mesh, cell: number): Int32Array {
  const perCell = cornersPerCell(mesh);
  return mesh.corners.subarray(perCell * cell, perCell * (cell + 1));
}

/** The keys of a simplex's edges. */
function edgesOf(mesh: Mesh, cell: number): number[] {
  const vertices = [...verticesOfCell(mesh, cell)];
  return vertices.flatMap((a, i) => vertices.slice(0, i).map((b) => edgeKey(mesh, a, b)));
}

function curvedNodes(mesh: Mesh, { basis, order }: Element, bulges: Bulges, cell: number): Float64Array {
  const vertices = verticesOfCell(mesh, cell);
  const corners = Array.from(vertices, (vertex) => vertexAt(mesh, vertex));
  const none = corners[0].map(() => 0);
  const supports = basis.functions.map(({ node }) => [...node.keys()].filter((corner) => node[corner] > 0));
  const offsets = supports.map(([a, b, inner], i) => {
    if (b === undefined || inner !== undefined) return none;
    const steps = basis.functions[i].node[vertices[a] < vertices[b] ? b : a];
    return bulges.get(edgeKey(mesh, vertices[a], vertices[b]))?.[steps - 1] ?? none;
  });
  // With this offset of the cubic's inner node, quadratic maps are exact: Ciarlet and Raviart's condition for full order.
  const inner = combine(new Array<number>(offsets.length).fill(1 / 4), offsets);
  return Float64Array.from(
    basis.functions.flatMap(({ node }, i) => {
      const weights = [...node.map((weight) => weight / order), 1];
      return combine(weights, [...corners, supports[i].length > 2 ? inner : offsets[i]]);
    }),
  );
}

function folds({ basis, cellRule }: Element, nodes: Float64Array, frame: Frame): boolean {
  const rule = ruleAt(`checks of ${basis.name}`, [...nodesOf(basis), ...ruleOn(basis.cell, cellRule).points]);
  const table = tabulate(basis, rule);
  return rule.points.some((_, q) => !(frame.measure(nodes, 0, table, q, basis.functions.length) > 0));
}

function curvedCells(mesh: Mesh, sides: readonly MeshSide[], element: Element): Map<number, Float64Array> {
  const bulges = bulgesOf(mesh, sides, element.order);
  const bent = new Map<number, Float64Array>();
  if (bulges.size === 0) return bent;
  const { count } = mesh.vertices;
  const ends = new Uint8Array(count);
  for (const key of bulges.keys()) ends[key % count] = ends[Math.floor(key / count)] = 1;
  const perCell = cornersPerCell(mesh);
  const near = range(mesh.count).filter((cell) => {
    let touching = 0;
    for (let at = perCell * cell; at < perCell * (cell + 1); at++) touching += ends[mesh.corners[at]];
    return touching > 1;
  });
  const uses = Array.from(near).flatMap((cell) => edgesOf(mesh, cell).map((edge) => ({ cell, edge })));
  const users = groupBy(uses, ({ edge }) => edge);
  const frame = new Frame(mesh.vertices.position.length);
  for (const waiting = Array.from(near); waiting.length > 0;) {
    const cell = waiting.pop() ?? 0;
    const edges = edgesOf(mesh, cell).filter((edge) => bulges.has(edge));
    bent.delete(cell);
    if (edges.length === 0) continue;
    const nodes = curvedNodes(mesh, element, bulges, cell);
    if (!folds(element, nodes, frame)) bent.set(cell, nodes);
    // A cell that is too thin for its curve keeps its chords. That is an error of resolution, which refinement removes.
    for (const edge of bent.has(cell) ? [] : edges) {
      bulges.delete(edge);
      waiting.push(...(users.get(edge) ?? []).map((use) => use.cell));
    }
  }
  return bent;
}

/** The quadrilaterals that are no parallelograms. */
function skewCells(mesh: Mesh): Map<number, Float64Array> {
  const bent = new Map<number, Float64Array>();
  const [x, y] = mesh.vertices.position;
  const { corners } = mesh;
  for (let cell = 0; cell < mesh.count; cell++) {
    const a = corners[4 * cell];
    const b = corners[4 * cell + 1];
    const c = corners[4 * cell + 2];
    const d = corners[4 * cell + 3];
    const twist = Math.abs(x[c] - x[d] - (x[b] - x[a])) + Math.abs(y[c] - y[d] - (y[b] - y[a]));
    const rounding = STRAIGHT * (Math.abs(x[c] - x[a]) + Math.abs(y[c] - y[a]));
    if (twist > rounding) bent.set(cell, Float64Array.of(x[a], y[a], x[b], y[b], x[c], y[c], x[d], y[d]));
  }
  return bent;
}

export function geometryOf(mesh: Mesh, sides: readonly MeshSide[], element: Element): Geometry {
  const common = { mesh, dimension: mesh.vertices.position.length, element };
  if (mesh.shape === 'quadrilateral') return { ...common, curved: element.basis, bent: skewCells(mesh) };
  // The chords of a bent mesh may cross, so even linear elements follow its bends.
  const mapping = element.order === 1 && mesh.bends ? elementOn(mesh.shape, 'p2') : element;
  return { ...common, curved: mapping.basis, bent: mapping.order > 1 ? curvedCells(mesh, sides, mapping) : new Map() };
}

function gatherAxis(
  position: Float64Array,
  corners: Int32Array,
  perCell: number,
  cells: Int32Array,
  out: Float64Array,
  first: number,
  step: number,
): void {
  for (let i = 0, to = first; i < cells.length; i++) {
    for (let at = perCell * cells[i], end = at + perCell; at < end; at++, to += step) out[to] = position[corners[at]];
  }
}

/** Writes the nodes of the maps of cells that are all bent or all affine, indexed by cell, node and axis. */
export function writeCoordinates(geometry: Geometry, cells: Int32Array, out: Float64Array): Float64Array {
  const { mesh, dimension, bent, element, curved } = geometry;
  if (bent.has(cells[0])) {
    for (let i = 0; i < cells.length; i++) out.set(bent.get(cells[i]) ?? [], i * dimension * curved.functions.length);
    return out;
  }
  for (let axis = 0; axis < dimension; axis++) {
    gatherAxis(
      mesh.vertices.position[axis],
      mesh.corners,
      element.corners.functions.length,
      cells,
      out,
      axis,
      dimension,
    );
  }
  return out;
}

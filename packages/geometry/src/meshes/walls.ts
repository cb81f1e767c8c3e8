// The walls, loops and vertices of a plane mesh. Facets in a straight line make one wall, and a curved one its own.
import { type Bounds, type Curve, type Layout, type Loop, type Part, type Point2, type Vertex } from '@huygens/core';
import { measureEdge, parabolicEdge, type ShapeEdge, straightEdge } from '../edges/edge.ts';
import { shapeError, subject } from '../layout/outline.ts';
import { distance } from '../precision.ts';
import { type Border, type BorderFacet, borderFacets } from './borders.ts';
import type { Cells } from './cells.ts';

/** Facets end to end, from one node to another. */
interface Run {
  readonly facets: readonly BorderFacet[];
  readonly border: Border;
  readonly from: number;
  readonly to: number;
  readonly edge: ShapeEdge;
}

interface Leg {
  readonly run: number;
  readonly reversed: boolean;
}

function append<Item>(lists: Map<number, Item[]>, key: number, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function pointIn({ position: [x, y] }: Cells, node: number): Point2 {
  return [x[node], y[node]];
}

function runsOf(cells: Cells, facets: readonly BorderFacet[]): Run[] {
  const meeting = new Map<number, BorderFacet[]>();
  for (const own of facets) for (const node of own.corners) append(meeting, node, own);
  const middleOf = ({ facet }: BorderFacet): number => cells.middles[facet] ?? -1;
  const following = new Map<BorderFacet, BorderFacet>();
  for (const [node, pair] of meeting) {
    const [before, after] = pair[0].corners[1] === node ? pair : pair.toReversed();
    if (pair.length !== 2 || before.border !== after.border || pair.some((own) => middleOf(own) >= 0)) continue;
    const [a, b, c] = [before.corners[0], node, after.corners[1]].map((own) => pointIn(cells, own));
    const offLine = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / distance(a, c);
    if (offLine <= cells.rounding && distance(a, c) > Math.max(distance(a, b), distance(b, c)))
      following.set(before, after);
  }
  const followers = new Set(following.values());
  return facets.flatMap((first) => {
    if (followers.has(first)) return [];
    const own = [first];
    for (let after = following.get(first); after; after = following.get(after)) own.push(after);
    const [from, to] = [first.corners[0], own[own.length - 1].corners[1]];
    const [start, end] = [pointIn(cells, from), pointIn(cells, to)];
    const edge =
      middleOf(first) < 0 ? straightEdge(start, end) : parabolicEdge(start, pointIn(cells, middleOf(first)), end);
    return { facets: own, border: first.border, from, to, edge: { ...edge, name: first.border.name } };
  });
}

/** Closed chains of the given legs. */
function circuitsOf(runs: readonly Run[], legs: readonly Leg[]): Leg[][] {
  const leaving = new Map<number, Leg[]>();
  for (const leg of legs) append(leaving, leg.reversed ? runs[leg.run].to : runs[leg.run].from, leg);
  const circuits: Leg[][] = [];
  for (const [start, unused] of leaving) {
    while (unused.length > 0) {
      const circuit: Leg[] = [];
      for (let node = start; circuit.length === 0 || node !== start;) {
        const leg = leaving.get(node)!.pop()!;
        circuit.push(leg);
        node = leg.reversed ? runs[leg.run].from : runs[leg.run].to;
      }
      circuits.push(circuit);
    }
  }
  return circuits;
}

function boundsOf(edges: readonly ShapeEdge[]): Bounds {
  const [min, max] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const { start, end, sample } of edges) {
    const { dx, dy, ddx, ddy } = sample(Float64Array.of(0), 'start');
    [
      [dx[0], ddx[0]],
      [dy[0], ddy[0]],
    ].forEach(([slope, bend], axis) => {
      const t = -slope / bend;
      const extreme = start[axis] + (t > 0 && t < 1 ? (slope * t) / 2 : 0);
      min[axis] = Math.min(min[axis], start[axis], end[axis], extreme);
      max[axis] = Math.max(max[axis], start[axis], end[axis], extreme);
    });
  }
  return { min, max };
}

/** `parts` has the domain, and then the body of each further region. A hole's loop runs clockwise. */
export function wallsOfMesh(
  cells: Cells,
  facets: readonly BorderFacet[],
  parts: readonly Part[],
): Pick<Layout, 'walls' | 'loops' | 'vertices'> & { side: Int32Array; parameter: Float64Array } {
  const runs = runsOf(cells, facets);
  const legs = parts.map((): Leg[] => []);
  runs.forEach(({ border: { inside, outside } }, run) => {
    if (outside === undefined) legs[0].push({ run, reversed: false });
    if (inside > 0) legs[inside].push({ run, reversed: false });
    if (outside) legs[outside].push({ run, reversed: true });
  });
  const owners: number[] = [];
  const loops: Loop[] = [];
  parts.forEach((part, index) => {
    for (const circuit of circuitsOf(runs, legs[index])) {
      for (const { run, reversed } of circuit) if (!reversed) owners[run] ??= loops.length;
      const reversed = circuit.map((leg) => leg.reversed);
      const walls = circuit.map(({ run }) => run);
      const bounds = boundsOf(walls.map((run) => runs[run].edge));
      loops.push({ part, walls, closed: true, bounds, ...(reversed.includes(true) && { reversed }) });
    }
  });

  const ends = new Map<number, Vertex['ends'][number][]>();
  const places = new Map(facets.map((facet, i) => [facet, i]));
  const side = new Int32Array(facets.length);
  const parameter = new Float64Array(2 * facets.length);
  const walls = runs.map(({ facets: own, border: { inside, outside, condition }, from, to, edge }, wall) => {
    append(ends, from, { wall, end: 'start' });
    append(ends, to, { wall, end: 'end' });
    for (const facet of own) {
      const shares = facet.corners.map(
        (node) => distance(edge.start, pointIn(cells, node)) / distance(edge.start, edge.end),
      );
      side[places.get(facet)!] = wall;
      parameter.set(shares, 2 * places.get(facet)!);
    }
    const { length } = measureEdge(edge, [0, 0.5, 1], edge.start);
    return {
      edge,
      loop: owners[wall],
      length,
      periodic: false,
      inside,
      ...(outside === undefined ? { condition } : { outside }),
    };
  });
  const vertices = [...ends].map(([node, own]) => ({ at: pointIn(cells, node), ends: own }));
  return { walls, loops, vertices, side, parameter };
}

/** The curve round a mesh that is used as a body. */
export function outlineOfMesh(cells: Cells, part: Part): Curve {
  const runs = runsOf(cells, borderFacets(cells, new Int32Array(cells.count), part));
  const circuits = circuitsOf(
    runs,
    runs.map((_, run) => ({ run, reversed: false })),
  );
  if (circuits.length > 1) {
    throw shapeError(
      part,
      `${subject(part)} is a mesh with ${circuits.length} outlines, and a body has one.`,
      'Fill its holes, and make each piece a body of its own, with `region`.',
    );
  }
  return { edges: circuits[0].map(({ run }) => runs[run].edge), closed: true, periodic: false };
}

// The dyadic levels at each corner, and the mesh that results from unfolding them.
import type { BoundaryMesh, Corner, Layout, QuadratureRequest, Resolution } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { kernelsOf, wavenumbersOn } from '../rule/trace.ts';
import { type Arm, type ArmedVertex, armsOf, cornersOf } from './arms.ts';
import type { PanelSet } from './panel-set.ts';
import { compareSpans, type Span, spanFrom, widthOfSpan } from './span.ts';

/** 2^-190 of a length can still be raised to the fourth power. */
const MOST_LEVELS = 190;

/** Makes a mesh on spans. Entries between two of the panels in `condensed` are never used. */
export type MeshOn = (spans: readonly Span[], condensed?: ReadonlySet<number>) => BoundaryMesh;

function outwardNodes(panel: number, { end }: Arm, order: number): number[] {
  return Array.from({ length: order }, (_, j) => panel * order + (end === 'start' ? j : order - 1 - j));
}

/** The angle at which an arm leaves its vertex. */
export function directionOf({ walls }: Layout, { wall, end }: Pick<Arm, 'wall' | 'end'>): number {
  const { dx, dy } = walls[wall].edge.sample(Float64Array.of(0), end);
  return end === 'start' ? Math.atan2(dy[0], dx[0]) : Math.atan2(-dy[0], -dx[0]);
}

/** The lowest power of the distance that the density may be expected to have. Refinement tests the guess. */
function expectedExponent({ walls }: Layout, arms: readonly Arm[], angles: readonly number[]): number {
  const conditions = arms.map(({ wall }) => walls[wall].condition);
  if (arms.length > 2 || conditions.includes(undefined)) return 0.5;
  const [first, second] = conditions.map(
    (condition) => condition!.derivative.re === 0 && condition!.derivative.im === 0,
  );
  return Math.PI / Math.max(angles[1], 2 * Math.PI - angles[1]) / (first === second ? 1 : 2);
}

/** The three spans of an arm at a level, from the vertex outward. */
function spansAt({ wall, end }: Arm, innermost: Span, level: number): Span[] {
  const width = widthOfSpan(innermost) / 2 ** level;
  return [0, 1, 2].map((index) => spanFrom(wall, end, index * width, 2 ** index * width));
}

function describe(
  request: QuadratureRequest,
  set: PanelSet,
  { vertex, arms }: ArmedVertex,
  depth: number,
  meshOn: MeshOn,
): Corner {
  const { layout, order, panels } = set;
  const directions = arms.map((arm) => directionOf(layout, arm));
  const angles = directions.map((direction) => (direction - directions[0] + 2 * Math.PI) % (2 * Math.PI));
  const levels = Math.min(MOST_LEVELS, Math.ceil(depth / expectedExponent(layout, arms, angles)));
  const straight = arms.every(
    ({ inner, second }) => panels[inner].series.length === 8 && panels[second].series.length === 8,
  );
  const turned = kernelsOf(request.system).every(({ isotropic }) => isotropic) ? angles : directions;
  const shape = arms.map(
    ({ end, inner }, index) => `${end} ${panels[inner].length.toPrecision(13)} ${turned[index].toFixed(13)}`,
  );
  return {
    at: vertex.at,
    order,
    levels,
    nodes: Int32Array.from(
      arms.flatMap((arm) => [arm.inner, arm.second].flatMap((panel) => outwardNodes(panel, arm, order))),
    ),
    radius: 3 * Math.max(...arms.map(({ inner }) => panels[inner].length)),
    gauss: gaussLegendre(order),
    congruence: straight ? shape.join() : undefined,
    level(level) {
      const byArm = arms.map((arm) => spansAt(arm, panels[arm.inner].span, level));
      const spans = byArm.flat().sort(compareSpans);
      const places = byArm.map((three) => three.map((span) => spans.indexOf(span)));
      const condensed = level < levels ? new Set(places.flatMap((three) => three.slice(0, 2))) : undefined;
      const outward = places.flatMap((three, index) =>
        three.flatMap((panel) => outwardNodes(panel, arms[index], order)),
      );
      return { rule: meshOn(spans, condensed), outward: Int32Array.from(outward) };
    },
  };
}

/** About how many corners must be condensed: straight ones that are alike share the work. */
export function distinctCorners({ layout, system }: QuadratureRequest): number {
  const kinds = cornersOf(layout).map(({ ends }, corner) => {
    const arms = ends.map(({ wall, end }) => {
      const { edge, length, condition } = layout.walls[wall];
      const { ddx, ddy } = edge.sample(Float64Array.of(0), end);
      const turn = Math.cos(directionOf(layout, { wall, end }) - directionOf(layout, ends[0]));
      if (ddx[0] !== 0 || ddy[0] !== 0) return corner;
      return [length.toPrecision(9), (1 + turn).toFixed(9), condition?.type, wavenumbersOn(system, wall).size];
    });
    return arms.map(String).sort().join(' ');
  });
  return new Set(kinds).size;
}

/** `depth` is the number of halvings for a density that goes as the distance itself. */
export function cornersOn(request: QuadratureRequest, set: PanelSet, depth: number, meshOn: MeshOn): Corner[] {
  const spans = set.panels.map(({ span }) => span);
  return armsOf(set.layout, spans).map((corner) => describe(request, set, corner, depth, meshOn));
}

export function unfoldCorners(
  set: PanelSet,
  depths: readonly number[],
  meshOn: MeshOn,
): ReturnType<NonNullable<Resolution['unfold']>> {
  const { order } = set;
  const coarse = set.panels.map(({ span }) => span);
  const corners = armsOf(set.layout, coarse);
  const replaced = new Set(
    corners.flatMap(({ arms }, corner) => (depths[corner] > 0 ? arms.map(({ inner }) => coarse[inner]) : [])),
  );
  // Each level leaves its second panel to the mesh, and the deepest its first as well.
  const left = corners.map(({ arms }, corner) =>
    Array.from({ length: depths[corner] }, (_, index) =>
      arms.map((arm) => {
        const [inner, second] = spansAt(arm, coarse[arm.inner], index + 1);
        return [index + 1 === depths[corner] ? inner : undefined, second, undefined];
      }),
    ),
  );
  const spans = [
    ...coarse.filter((span) => !replaced.has(span)),
    ...left.flat(3).filter((span) => span !== undefined),
  ].sort(compareSpans);
  const panelOf = new Map(spans.map((span, panel) => [span, panel]));
  const absent = new Array<number>(order).fill(-1);
  const nodesOf = (span: Span | undefined, arm: Arm): number[] =>
    span ? outwardNodes(panelOf.get(span)!, arm, order) : absent;
  return {
    mesh: meshOn(spans),
    kept: Int32Array.from({ length: set.nodes.count }, (_, node) => {
      const panel = panelOf.get(coarse[Math.floor(node / order)]);
      return panel === undefined ? -1 : panel * order + (node % order);
    }),
    places: left.map((levels, corner) =>
      levels.map((byArm) =>
        Int32Array.from(
          byArm.flatMap((three, index) => three.flatMap((span) => nodesOf(span, corners[corner].arms[index]))),
        ),
      ),
    ),
  };
}

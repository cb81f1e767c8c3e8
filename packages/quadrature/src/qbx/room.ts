// How large an expansion's disc may be: it must hold no source, and keep clear of the singular points of the walls.
import { type Axes, type EdgeEnd, gatherPoints, type Layout, type Points } from '@huygens/core';
import { Foot } from '../near/foot.ts';
import { findNearPairs } from '../near/near-pairs.ts';
import { directionOf } from '../panels/corners.ts';
import { NONE, type PanelSet } from '../panels/panel-set.ts';
import { setCoordinate } from '../rule/nodes.ts';

/** A disc takes this share of the wedge between two arms, which leaves the arms room to bend. */
const WEDGE_SHARE = 0.8;
/** In radii: a source this near to the tangent is the site's own wall, seen through rounding. */
const LEAST_HEIGHT = 1e-12;
const MOST_SHRINKINGS = 4;
/** A neighbour that is shorter than this, which is Fikl's 2 and what a varying speed adds, marks a finer feature. */
const MOST_RATIO = 3;

const SIDES = [1, -1] as const;
export type Side = (typeof SIDES)[number];

/** Points on or beside panels, each on the rim of a disc that lies along its normal. */
export interface Sites extends Points {
  readonly normal: Axes;
  readonly panel: Int32Array;
}

export interface Room {
  /** The radius that the site's own panel and the nearer end of its wall allow. */
  readonly wanted: Float64Array;
  /** The largest radius, up to that, at which the disc holds no source and is in scale with the next panels. */
  readonly free: Float64Array;
}

type Wedges = Record<EdgeEnd, Record<Side, number>[]>;

const wedgesByLayout = new WeakMap<Layout, Wedges>();

/** For each end of a wall and each side of it, the angle to the next arm; a full turn at a free edge. */
export function wedgesOf(layout: Layout): Wedges {
  let wedges = wedgesByLayout.get(layout);
  if (wedges) return wedges;
  wedgesByLayout.set(layout, (wedges = { start: [], end: [] }));
  for (const { ends } of layout.vertices) {
    const directions = ends.map((arm) => directionOf(layout, arm));
    for (const [own, { wall, end }] of ends.entries()) {
      const turns = directions
        .map((direction) => (direction - directions[own] + 2 * Math.PI) % (2 * Math.PI))
        .filter((_, other) => other !== own);
      const [anticlockwise, clockwise] = [Math.min(2 * Math.PI, ...turns), 2 * Math.PI - Math.max(0, ...turns)];
      wedges[end][wall] =
        end === 'start' ? { 1: clockwise, [-1]: anticlockwise } : { 1: anticlockwise, [-1]: clockwise };
    }
  }
  return wedges;
}

/**
 * Half the panel's length (Fikl, 2017), and less near a vertex. It depends on nothing but the site, its panel and the
 * vertex, so a node has the same disc at each level of a corner.
 */
function wantedRadii({ layout, panels }: PanelSet, sites: Sites, sideOf: (site: number) => Side): Float64Array {
  const wedges = wedgesOf(layout);
  const { position, residue } = sites;
  return Float64Array.from(sites.panel, (panel, site) => {
    const { span, length } = panels[panel];
    const wedge = wedges[span.from][span.wall]?.[sideOf(site)];
    if (wedge === undefined) return length / 2;
    const vertex = layout.walls[span.wall].edge[span.from];
    const x = position[0][site] - vertex[0] + (residue?.[0][site] ?? 0);
    const y = position[1][site] - vertex[1] + (residue?.[1][site] ?? 0);
    const slope = Math.min(1, WEDGE_SHARE * Math.tan(Math.min(wedge, 2) / 2));
    return Math.min(length / 2, slope * Math.sqrt(x * x + y * y));
  });
}

/** Discs taper toward a much shorter neighbour, down to what a panel in ratio with it would have. */
function taperedRadii({ panels, previous, next }: PanelSet, sites: Sites, wanted: Float64Array): Float64Array {
  const { position, residue } = sites;
  return wanted.map((radius, site) => {
    const panel = sites.panel[site];
    const { ends } = panels[panel];
    for (let end = 0; end < 8; end += 4) {
      const other = (end === 0 ? previous : next)[panel];
      if (other === NONE) continue;
      const x = position[0][site] - ends[end] + ((residue?.[0][site] ?? 0) - ends[end + 2]);
      const y = position[1][site] - ends[end + 1] + ((residue?.[1][site] ?? 0) - ends[end + 3]);
      radius = Math.min(radius, Math.sqrt(x * x + y * y) + (MOST_RATIO * panels[other].length) / 2);
    }
    return radius;
  });
}

/** The radius of the disc that has a site on its rim, and passes through the source (x, y) away from it. */
function through(x: number, y: number, normalX: number, normalY: number, wanted: number): number {
  const height = x * normalX + y * normalY;
  return height > LEAST_HEIGHT * wanted ? (x * x + y * y) / (2 * height) : Infinity;
}

/** Shrinks discs to the panels that reach into them. */
class Shrinker {
  private readonly foot = new Foot();
  private readonly residue: Axes;

  constructor(
    private readonly set: PanelSet,
    private readonly sites: Sites,
    private readonly room: Room,
  ) {
    this.residue = sites.residue ?? sites.position.map(() => new Float64Array(sites.count));
  }

  /** A panel's nodes stand for it, unless the site is so near that the disc could pass between them. */
  shrink(site: number, panel: number): void {
    const { set, sites, residue } = this;
    const { wanted, free } = this.room;
    const { position, residue: fine, weight } = set.nodes;
    const siteX = sites.position[0][site];
    const siteY = sites.position[1][site];
    const normalX = sites.normal[0][site];
    const normalY = sites.normal[1][site];
    let radius = free[site];
    let near = false;
    for (let node = panel * set.order; node < (panel + 1) * set.order; node++) {
      const x = position[0][node] - siteX + (fine[0][node] - residue[0][site]);
      const y = position[1][node] - siteY + (fine[1][node] - residue[1][site]);
      const squared = x * x + y * y;
      if (squared < 2 * radius * (x * normalX + y * normalY))
        radius = Math.min(radius, through(x, y, normalX, normalY, wanted[site]));
      if (squared < 4 * weight[node] * weight[node]) near = true;
    }
    free[site] = radius;
    const own = sites.panel[site];
    if (near && panel !== own && panel !== set.next[own] && panel !== set.previous[own])
      this.shrinkExactly(site, panel);
  }

  /** To the source nearest to the site, and then each time to the one nearest to the centre. */
  private shrinkExactly(site: number, panel: number): void {
    const { foot, sites } = this;
    const { wanted, free } = this.room;
    const normalX = sites.normal[0][site];
    const normalY = sites.normal[1][site];
    for (let step = 0, reach = 0; step <= MOST_SHRINKINGS; step++, reach = free[site]) {
      foot.find(this.set.panels[panel], sites, site, reach * normalX, reach * normalY);
      const radius = through(reach * normalX - foot.x, reach * normalY - foot.y, normalX, normalY, wanted[site]);
      free[site] = Math.min(free[site], radius);
      if (radius > 0.9 * reach && (step > 0 || radius === Infinity)) return;
    }
  }
}

/** The room for a disc on the given side of each site. The panels that may reach into it are found in a tree. */
export function roomAt(set: PanelSet, sites: Sites, sideOf: (site: number) => Side): Room {
  const wanted = wantedRadii(set, sites, sideOf);
  const room = { wanted, free: taperedRadii(set, sites, wanted) };
  const normal = sites.normal.map((axis) => axis.map((part, site) => sideOf(site) * part));
  const [position, residue] = [0, 1].map(() => normal.map(() => new Float64Array(sites.count)));
  const discs = { count: sites.count, position, residue, radius: room.free };
  for (let axis = 0; axis < 2; axis++) {
    for (let site = 0; site < sites.count; site++) {
      const offset = (sites.residue?.[axis][site] ?? 0) + room.free[site] * normal[axis][site];
      setCoordinate(discs, axis, site, sites.position[axis][site], offset);
    }
  }
  const { panel, target } = findNearPairs(set, discs, 1.05);
  const shrinker = new Shrinker(set, { ...sites, normal }, room);
  for (let pair = 0; pair < panel.length; pair++) shrinker.shrink(target[pair], panel[pair]);
  return room;
}

/** The room at nodes: along their normals, then against them. */
export function roomAtNodes(set: PanelSet, nodes = set.nodes.wall.map((_, node) => node)): Room[] {
  const points = gatherPoints(set.nodes, nodes);
  const sites = { ...points, normal: points.normal!, panel: nodes.map((node) => Math.floor(node / set.order)) };
  return SIDES.map((side) => roomAt(set, sites, () => side));
}

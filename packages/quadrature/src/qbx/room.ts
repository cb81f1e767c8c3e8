// How large an expansion's disc may be: it must hold no source, and keep clear of the singular points of the walls.
import type { Axes, EdgeEnd, Layout, Points } from '@huygens/core';
import { Foot } from '../near/foot.ts';
import { findNearPairs } from '../near/near-pairs.ts';
import { directionOf } from '../panels/corners.ts';
import type { PanelSet } from '../panels/panel-set.ts';

/** A disc takes this share of the wedge between two arms, which leaves the arms room to bend. */
const WEDGE_SHARE = 0.8;
/** In radii: a source this near to the tangent is the site's own wall, seen through rounding. */
const LEAST_HEIGHT = 1e-12;
const MOST_SHRINKINGS = 4;

export type Side = 1 | -1;

/** Points on or beside panels, each on the rim of a disc that lies along its normal. */
export interface Sites extends Points {
  readonly normal: Axes;
  readonly panel: Int32Array;
}

export interface Room {
  /** The radius that the site's own panel and the nearer end of its wall allow. */
  readonly wanted: Float64Array;
  /** The largest radius, up to that, at which the disc holds no source. */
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

export function sitesOf({ nodes, order }: PanelSet): Sites {
  return { ...nodes, panel: nodes.wall.map((_, node) => Math.floor(node / order)) };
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

/** The room on each of the given sides. Panels that may reach into a disc are found in a tree. */
export function roomAt(set: PanelSet, sites: Sites, sides: readonly ((site: number) => Side)[]): Room[] {
  const rooms = sides
    .map((sideOf) => wantedRadii(set, sites, sideOf))
    .map((wanted) => ({ wanted, free: wanted.slice() }));
  const diameter = rooms[0].wanted.map(
    (_, site) => 2 * rooms.reduce((most, { wanted }) => Math.max(most, wanted[site]), 0),
  );
  const pairs = findNearPairs(set, { ...sites, radius: diameter }, 1.05);
  const foot = new Foot();
  for (let pair = 0; pair < pairs.panel.length; pair++) {
    const panel = set.panels[pairs.panel[pair]];
    const site = pairs.target[pair];
    const own = pairs.panel[pair] === sites.panel[site];
    if (own && panel.series.length === 8) continue;
    const { x: fromNearestX, y: fromNearestY, distance } = foot.find(panel, sites, site);
    for (let index = 0; index < rooms.length; index++) {
      const { wanted, free } = rooms[index];
      if (distance >= 2 * free[site]) continue;
      const normalX = sides[index](site) * sites.normal[0][site];
      const normalY = sides[index](site) * sites.normal[1][site];
      // The disc shrinks until its rim passes through the source (x, y), first the one nearest to the site and then
      // each time the one nearest to the centre.
      let x = -fromNearestX;
      let y = -fromNearestY;
      for (let step = 0; step <= MOST_SHRINKINGS; step++) {
        const height = x * normalX + y * normalY;
        const through = height > LEAST_HEIGHT * wanted[site] ? (x * x + y * y) / (2 * height) : Infinity;
        if (step > 0 && through > 0.99 * free[site]) break;
        const radius = (free[site] = Math.min(free[site], through));
        foot.find(panel, sites, site, radius * normalX, radius * normalY);
        x = radius * normalX - foot.x;
        y = radius * normalY - foot.y;
      }
    }
  }
  return rooms;
}

/** The room along the nodes' normals, and against them. */
export function roomAtNodes(set: PanelSet): Room[] {
  return roomAt(set, sitesOf(set), [(): Side => 1, (): Side => -1]);
}

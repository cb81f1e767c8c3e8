// Gives a centre to each target that is too close to a wall to be its own.
import { type Centres, type FieldRequest, gatherPoints, type Points } from '@huygens/core';
import { gather } from '@huygens/core/internal';
import { placeTargets } from '../near/close-targets.ts';
import { Foot } from '../near/foot.ts';
import { findNearPairs, type NearPairs } from '../near/near-pairs.ts';
import type { PanelSet } from '../panels/panel-set.ts';
import type { Expansion } from './discs.ts';
import { roomAt, type Side } from './room.ts';

export interface Association {
  /** Which of the request's targets have a centre; then those targets, on the region's side of their wall. */
  readonly chosen: Int32Array;
  readonly points: Points;
  readonly centres: Centres;
  readonly radius: Float64Array;
}

function nearestPanels(set: PanelSet, points: Points, pairs: NearPairs): { panel: Int32Array; distance: Float64Array } {
  const panel = new Int32Array(points.count);
  const distance = new Float64Array(points.count).fill(Infinity);
  const foot = new Foot();
  pairs.target.forEach((target, pair) => {
    if (foot.find(set.panels[pairs.panel[pair]], points, target).distance >= distance[target]) return;
    panel[target] = pairs.panel[pair];
    distance[target] = foot.distance;
  });
  return { panel, distance };
}

/**
 * A target within the layer that the nodes' discs fill gets a disc of their size, on the normal through it and on the
 * side of its region. The nodes' own discs would leave gaps, and the sum for a centre is no cheaper for being shared.
 */
export function associate(
  set: PanelSet,
  { targets, region }: Pick<FieldRequest, 'targets' | 'region'>,
  expansion: Expansion,
  carries: (panel: number) => boolean,
): Association {
  const search = (points: Points): NearPairs => findNearPairs(set, points, 1.05 + 2 * expansion.radius, carries);
  const pairs = search(targets);
  const { points: placed, relocated } = placeTargets(set, targets, pairs, region, false);
  const nearest = nearestPanels(set, placed, relocated ? search(placed) : pairs);
  const close = nearest.panel
    .map((_, target) => target)
    .filter((target) => nearest.distance[target] < expansion.radius * (set.panels[nearest.panel[target]]?.length ?? 0));

  const normal = [new Float64Array(close.length), new Float64Array(close.length)];
  const sites = { ...gatherPoints(placed, close), normal, panel: close.map((target) => nearest.panel[target]) };
  const foot = new Foot();
  const sides = Array.from(sites.panel, (panel, site): Side => {
    const { slopeX, slopeY, speed, height } = foot.find(set.panels[panel], sites, site);
    normal[0][site] = slopeY / speed;
    normal[1][site] = -slopeX / speed;
    return height < 0 ? -1 : 1;
  });
  const { free } = roomAt(set, sites, (site) => sides[site]);
  const radii = free.map((room) => 2 * expansion.radius * room);
  const kept = close.map((_, site) => site).filter((site) => nearest.distance[close[site]] < radii[site]);
  const offset = normal.map((axis) => Float64Array.from(kept, (site) => sides[site] * radii[site] * axis[site]));
  return {
    chosen: kept.map((site) => close[site]),
    points: gatherPoints({ ...sites, normal: undefined }, kept),
    centres: { order: expansion.order, offset },
    radius: gather(radii, kept),
  };
}

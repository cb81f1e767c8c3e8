// Targets on or all but on a wall, which must be taken from the right side of it.
import type { Points } from '@huygens/core';
import { NONE, type PanelSet } from '../panels/panel-set.ts';
import { setCoordinate } from '../rule/nodes.ts';
import { continuation } from './densities.ts';
import { Foot } from './foot.ts';
import type { NearPairs } from './near-pairs.ts';

/** In panel lengths: a target nearer than this to a wall is close. */
const CLOSE = 1e-3;
/** In panel lengths: how far a target is kept from the wall, so that rounding cannot put it on the other side. */
const LEAST_HEIGHT = 4e-15;
const STEPS = [1, 4, 9, 16, 25, 36, 49, 64];

/**
 * The gradient of a layer potential loses a digit for each digit of closeness. That of the panels round the foot is
 * therefore taken at points farther out along the normal, and extrapolated.
 */
export interface Extrapolation {
  readonly panels: readonly number[];
  /** From the target, with the weight of each. */
  readonly stations: readonly { readonly x: number; readonly y: number; readonly factor: number }[];
}

export interface PlacedTargets {
  readonly points: Points;
  /** Whether any moved so far that its near panels may have changed. */
  readonly relocated: boolean;
  readonly extrapolations: ReadonlyMap<number, Extrapolation>;
}

function nearestPanels(
  set: PanelSet,
  targets: Points,
  pairs: NearPairs,
): Map<number, { panel: number; distance: number }> {
  const nearest = new Map<number, { panel: number; distance: number }>();
  const foot = new Foot();
  pairs.panel.forEach((panel, pair) => {
    const target = pairs.target[pair];
    const { distance } = foot.find(set.panels[panel], targets, target);
    const reach = set.panels[panel].length * (set.isAtCorner(panel) ? 1 : CLOSE);
    if (distance < reach && distance < (nearest.get(target)?.distance ?? Infinity))
      nearest.set(target, { panel, distance });
  });
  return nearest;
}

function extrapolation(
  set: PanelSet,
  panel: number,
  foot: Foot,
  side: number,
  height: number,
): Extrapolation | undefined {
  const panels = [panel];
  let room = set.panels[panel].length;
  for (const direction of [-1, 1]) {
    const other = continuation(set, panel, direction);
    if (other !== NONE) panels.push(other);
    room = Math.min(room, (1 - direction * foot.t) * foot.speed + (other === NONE ? 0 : set.panels[other].length));
  }
  const unit = CLOSE * room;
  if (height >= unit) return undefined;
  const [normalX, normalY] = [(side * foot.slopeY) / foot.speed, (-side * foot.slopeX) / foot.speed];
  const stations = STEPS.map((step) => ({
    x: normalX * (step * unit - height),
    y: normalY * (step * unit - height),
    factor: STEPS.reduce(
      (product, other) => (other === step ? product : (product * (height / unit - other)) / (step - other)),
      1,
    ),
  }));
  return { panels: [...new Set(panels)], stations };
}

/** Moves close targets to the region's side of their wall, by no more than the wall's own error. */
export function placeTargets(
  set: PanelSet,
  targets: Points,
  pairs: NearPairs,
  region: number,
  gradient: boolean,
): PlacedTargets {
  const extrapolations = new Map<number, Extrapolation>();
  const nearest = nearestPanels(set, targets, pairs);
  if (nearest.size === 0) return { points: targets, relocated: false, extrapolations };
  const position = targets.position.map((axis) => axis.slice());
  const residue = targets.residue?.map((axis) => axis.slice()) ?? position.map((axis) => new Float64Array(axis.length));
  const points = { count: targets.count, position, residue };
  const shift = (target: number, x: number, y: number): void =>
    [x, y].forEach((step, axis) =>
      setCoordinate(points, axis, target, position[axis][target], residue[axis][target] + step),
    );
  const foot = new Foot();
  let relocated = false;
  for (const [target, found] of nearest) {
    let { panel } = found;
    const { inside, outside } = set.layout.walls[set.panels[panel].span.wall];
    if (inside !== region && outside !== region) continue;
    if (set.isAtCorner(panel) && set.next[panel] + set.previous[panel] > 2 * NONE) {
      // Within the last level of a corner: the nearest point where the density is known is as good as any.
      panel = Math.max(set.next[panel], set.previous[panel]);
      foot.at(set.panels[panel], 0, points, target);
      shift(target, -foot.x, -foot.y);
      relocated = true;
    }
    foot.find(set.panels[panel], points, target);
    const side = inside === outside ? Math.sign(foot.height) || 1 : outside === region ? 1 : -1;
    const height = Math.max(
      side * foot.height,
      LEAST_HEIGHT * set.panels[panel].length * (inside === outside ? 1 - Math.abs(foot.t) + 1e-15 : 1),
    );
    const step = (side * height - foot.height) / foot.speed;
    shift(target, step * foot.slopeY, -step * foot.slopeX);
    const plan = gradient ? extrapolation(set, panel, foot, side, height) : undefined;
    if (plan) extrapolations.set(target, plan);
  }
  return { points, relocated, extrapolations };
}

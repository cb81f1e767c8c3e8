// Whether nodes that were placed for some data can be trusted with others.
import type { Nodes } from '@huygens/core';
import { stretchesOf } from '../system/numbering.ts';

/** Nodes are counted over about one panel, within which Gauss nodes are far from evenly spaced. */
const WINDOW = 16;
/** With this share of the wanted nodes a feature may be unresolved, but it is seen, and refinement takes over. */
const LEAST_DENSITY = 0.45;
/** Half of a step that was meant to gain a factor of 20 still gains more than 4. */
const LEAST_STEP = 0.5;

/** For each wall, the share of its length that lies before each node. */
function placesOn(nodes: Nodes): Map<number, Float64Array> {
  const places = new Map<number, Float64Array>();
  for (const { wall, start, end } of stretchesOf(nodes)) {
    let length = 0;
    const middles = nodes.weight.slice(start, end).map((weight) => (length += weight) - weight / 2);
    places.set(
      wall,
      middles.map((middle) => middle / length),
    );
  }
  return places;
}

/** Whether the kept nodes are nowhere much sparser than those that the new data ask for. */
export function covers(kept: Nodes, wanted: Nodes): boolean {
  const places = placesOn(kept);
  return [...placesOn(wanted)].every(([wall, theirs]) => {
    const ours = places.get(wall) ?? new Float64Array();
    const window = Math.min(WINDOW, theirs.length - 1);
    for (let node = 0, first = 0, end = 0; node + window < theirs.length; node++) {
      while (ours[first] < theirs[node]) first++;
      while (ours[end] <= theirs[node + window]) end++;
      if (end - first < Math.floor(LEAST_DENSITY * window)) return false;
    }
    return true;
  });
}

/** Whether the kept step from `coarse` to `fine` tests the error nearly as well as the one to `wanted` would. */
export function stepsFarEnough(coarse: Nodes, fine: Nodes, wanted: Nodes): boolean {
  const [before, after, asked] = [coarse, fine, wanted].map(
    (nodes) => new Map(stretchesOf(nodes).map(({ wall, start, end }) => [wall, end - start])),
  );
  return [...before].every(([wall, count]) => after.get(wall)! - count >= LEAST_STEP * (asked.get(wall)! - count));
}

// Which panels are near a target: those on which the plain rule may miss the tolerance (Canino et al. 1998).
import type { Points } from '@huygens/core';
import { SpatialIndex, WORKSPACE_BYTES } from '@huygens/numerics';
import type { PanelMesh } from './panel-mesh.ts';

export interface NearPanels {
  /** Where the panels of each target start in `panels`, and how many nodes come before them. Both have an end too. */
  readonly starts: Int32Array;
  readonly offsets: Float64Array;
  readonly panels: Int32Array;
}

/** What the plain rule must integrate. */
export interface Demand {
  readonly tolerance: number;
  /** For each face, the length over which densities vary: it sets the size of S, and of D', beside D. */
  readonly lengths: readonly number[];
  /** Whether double layers are differentiated. */
  readonly hypersingular: boolean;
  /** Whether single layers are differentiated along the surface too. */
  readonly tangential?: boolean;
}

/** A target within this many radii of a panel's centre is always near. */
const CLOSE = 1.2;
/** The search gives up beyond this, and reports more entries than any workspace holds. */
const MOST_PAIRS = 2.5e8;
/** The share of a rule's degree that is left for the kernel beside the density. */
const USEFUL_DEGREE = 0.85;
/** One search serves the targets that follow it within this share of the least reach thereabouts. */
const LEEWAY = 0.25;

/** For each panel, its mean normal and the most by which a node's departs from that. */
function orientations({ panels, first, nodes: { normal }, order, charts }: PanelMesh): Float64Array {
  const found = new Float64Array(4 * panels.length);
  for (let panel = 0; panel < panels.length; panel++) {
    const [from, to, at] = [first[panel], first[panel + 1], 4 * panel];
    for (let axis = 0; axis < 3; axis++)
      for (let node = from; node < to; node++) found[at + axis] += normal[axis][node] / (to - from);
    let most = order === 1 && charts[panel].size > 2 ? 1 : 0;
    for (let node = from; node < to; node++) {
      let square = 0;
      for (let axis = 0; axis < 3; axis++) square += (normal[axis][node] - found[at + axis]) ** 2;
      most = Math.max(most, square);
    }
    found[at + 3] = 2 * Math.sqrt(most);
  }
  return found;
}

/** The panels that may reach a point, and some others. */
class Candidates {
  private readonly index: SpatialIndex;
  private last = { x: NaN, y: NaN, z: NaN, leeway: 0, found: new Int32Array(0) as Int32Array };

  constructor(
    centres: readonly Float64Array[],
    private readonly reach: Float64Array,
  ) {
    this.index = new SpatialIndex({ position: centres, radius: reach });
  }

  near(x: number, y: number, z: number): Int32Array {
    const { index, last, reach } = this;
    if ((x - last.x) ** 2 + (y - last.y) ** 2 + (z - last.z) ** 2 <= last.leeway ** 2) return last.found;
    let least = last.found.length > 0 ? Infinity : 0;
    for (let at = 0; at < last.found.length; at++) least = Math.min(least, reach[last.found[at]]);
    const leeway = LEEWAY * least;
    this.last = { x, y, z, leeway, found: index.found.subarray(0, index.within(leeway, x, y, z)) };
    return this.last.found;
  }
}

export function nearFinder(
  mesh: PanelMesh,
  { tolerance, lengths, hypersingular, tangential }: Demand,
): (targets: Points) => NearPanels {
  const { panels, charts, areas, first } = mesh;
  const centres = [0, 1, 2].map((axis) => Float64Array.from(charts, ({ data }) => data[axis]));
  const radii = Float64Array.from(charts, ({ radius }) => radius);
  const scales = Float64Array.from(panels, ({ face }) => lengths[face]);
  const powers = Float64Array.from(mesh.elements, ({ exactness }) => USEFUL_DEGREE * (exactness + 1));
  const frames = orientations(mesh);
  /** `slant` bounds the cosines in the kernels of D and S'. */
  const misses = (panel: number, distance: number, slant: number): boolean => {
    const ellipse = distance / radii[panel];
    if (ellipse < CLOSE) return true;
    const relative = distance / scales[panel];
    const size = (hypersingular ? 1 + 3 / relative : slant) + relative;
    const solidAngle = areas[panel] / (4 * Math.PI * (distance - 0.6 * radii[panel]) ** 2);
    return (
      Math.log((2 * size * solidAngle) / tolerance) >
      powers[panel] * Math.log(ellipse + Math.sqrt(ellipse * ellipse - 1))
    );
  };
  const reach = radii.map((radius, panel) => {
    let distance = CLOSE * radius;
    while (misses(panel, distance, 1)) distance *= 1.1;
    return distance;
  });
  const candidates = new Candidates(centres, reach);
  const [cx, cy, cz] = centres;

  return ({ count, position, normal }) => {
    const [starts, offsets] = [new Int32Array(count + 1), new Float64Array(count + 1)];
    let list = new Int32Array(8 * count + panels.length);
    let [length, nodes] = [0, 0];
    for (let target = 0; target < count; target++) {
      const [x, y, z] = [position[0][target], position[1][target], position[2][target]];
      const found = candidates.near(x, y, z);
      if (length + found.length > list.length) {
        const shorter = list;
        (list = new Int32Array(2 * list.length)).set(shorter);
      }
      for (let at = 0; at < found.length; at++) {
        const panel = found[at];
        const dx = x - cx[panel];
        const dy = y - cy[panel];
        const dz = z - cz[panel];
        const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
        if (distance > reach[panel]) continue;
        let slant = frames[4 * panel + 3];
        slant += Math.abs(dx * frames[4 * panel] + dy * frames[4 * panel + 1] + dz * frames[4 * panel + 2]) / distance;
        if (normal) {
          const nx = normal[0][target];
          const ny = normal[1][target];
          const nz = normal[2][target];
          const cosine = nx * frames[4 * panel] + ny * frames[4 * panel + 1] + nz * frames[4 * panel + 2];
          slant += Math.abs(dx * nx + dy * ny + dz * nz) / distance + Math.sqrt(Math.abs(1 - cosine * cosine));
        }
        if (!misses(panel, distance, tangential ? 1 : Math.min(slant, 1))) continue;
        list[length++] = panel;
        nodes += first[panel + 1] - first[panel];
      }
      starts[target + 1] = length;
      offsets[target + 1] = nodes;
      if (length > MOST_PAIRS)
        return {
          starts,
          offsets: offsets.fill(Math.max(WORKSPACE_BYTES, (nodes * count) / (target + 1))),
          panels: list,
        };
    }
    return { starts, offsets, panels: list.slice(0, length) };
  };
}

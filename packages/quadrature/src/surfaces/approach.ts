// Targets on or just off the surface. Densities jump a little between panels, and a gradient would show that. So the
// field is taken at Chebyshev points of a line that leaves the surface, and extrapolated to the line's end.
import { type Layout, type Points, pointsFrom, type Values } from '@huygens/core';
import type { NearPanels } from './near-panels.ts';
import { type Panel, within } from './panel.ts';
import type { PanelMesh } from './panel-mesh.ts';
import type { Place } from './special-rules.ts';

type Vector = number[];

export interface Approach {
  readonly points: Points;
  /** From values at `points` to those at the targets. */
  gather(values: Values): Values;
}

/** The line's length, in widths of the panel. */
const LENGTH = 0.5;
/** Values need no line from this share of its length on. */
const VALUE_CLEARANCE = 1e-3;
const MOST_HALVINGS = 12;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function clamped([a, b]: Place, isTriangle: boolean): Place {
  const excess = isTriangle ? Math.max(0, a + b - 1) / 2 : 0;
  const inside = (x: number): number => Math.min(1, Math.max(0, x - excess));
  return [inside(a), inside(b)];
}

/** By Gauss and Newton's method: about the closest point of a panel, as its distance and the normal there. */
function project({ patch, corners }: Panel, target: Vector, place: Place): { distance: number; normal: Vector } {
  for (let step = 0; ; step++) {
    const [u, v] = within(corners, place);
    const samples = patch.sample(Float64Array.of(u), Float64Array.of(v));
    const [first, second] = [within(corners, [place[0] + 1, place[1]]), within(corners, [place[0], place[1] + 1])].map(
      (ahead) => samples.du.map(([du], axis) => du * (ahead[0] - u) + samples.dv[axis][0] * (ahead[1] - v)),
    );
    const offset = target.map((x, axis) => x - samples.position[axis][0]);
    const [e, f, g] = [dot(first, first), dot(first, second), dot(second, second)];
    const [p, q, determinant] = [dot(offset, first), dot(offset, second), e * g - f * f];
    const next = clamped(
      [place[0] + (g * p - f * q) / determinant, place[1] + (e * q - f * p) / determinant],
      corners.length === 3,
    );
    if (step === 8 || !(Math.hypot(next[0] - place[0], next[1] - place[1]) > 1e-6)) {
      const normal = [1, 2, 0].map((i) => first[i] * second[(i + 1) % 3] - first[(i + 1) % 3] * second[i]);
      const size = Math.hypot(...normal);
      return { distance: Math.hypot(...offset), normal: normal.map((x) => (size > 0 ? x / size : 0)) };
    }
    place = next;
  }
}

interface Setting {
  readonly mesh: PanelMesh;
  readonly layout: Layout;
  readonly region: number;
  /** For each face, the length over which the field varies. */
  readonly lengths: readonly number[];
  /** The share of a line's length within which a target needs it. */
  readonly clearance: number;
}

/** From a target to the far end of its line, if it needs one. At an edge it bisects the normals. */
function lineFrom(
  target: Vector,
  candidates: Int32Array,
  { mesh, layout, region, lengths, clearance }: Setting,
): Vector | undefined {
  const { position, normal } = mesh.nodes;
  const normals: Vector[] = [];
  let shortest = Infinity;
  for (const panel of candidates) {
    const { radius, data } = mesh.charts[panel];
    const { outside, inside } = layout.faces![mesh.panels[panel].face];
    if (Math.hypot(target[0] - data[0], target[1] - data[1], target[2] - data[2]) > 1.1 * radius) continue;
    if (outside !== region && inside !== region) continue;
    let [nearest, least] = [0, Infinity];
    for (let node = mesh.first[panel]; node < mesh.first[panel + 1]; node++) {
      const square =
        (target[0] - position[0][node]) ** 2 +
        (target[1] - position[1][node]) ** 2 +
        (target[2] - position[2][node]) ** 2;
      if (square < least) [nearest, least] = [node, square];
    }
    const length = Math.min((LENGTH * mesh.areas[panel]) / (2 * radius), 1.5 * lengths[mesh.panels[panel].face]);
    const height = target.reduce((sum, x, axis) => sum + (x - position[axis][nearest]) * normal[axis][nearest], 0);
    if (Math.abs(height) > clearance * length + least / radius) continue;
    const found = project(mesh.panels[panel], target, mesh.elements[panel].places[nearest - mesh.first[panel]]);
    if (found.distance > clearance * length + 4e-16 * Math.hypot(...target)) continue;
    shortest = Math.min(shortest, length);
    const inward = found.normal.map((x, axis) => (outside === region ? 1 : -1) * (x + 1e-9 * normal[axis][nearest]));
    if (!normals.some((other) => dot(other, inward) > 0.99)) normals.push(inward);
  }
  if (normals.length === 0) return undefined;
  const sum = target.map((_, axis) => normals.reduce((total, one) => total + one[axis], 0));
  return sum.map((x) => (x * shortest) / Math.hypot(...sum));
}

/** `near` holds the panels near each target. */
export function approach(
  targets: Points,
  near: NearPanels,
  setting: Omit<Setting, 'clearance'>,
  gradient: boolean,
): Approach {
  const count = Math.min(12, Math.max(4, setting.mesh.order + 1));
  const shares = Array.from({ length: count }, (_, j) => Math.sin((Math.PI * (j + 1)) / (2 * count + 2)) ** 2);
  const weights = shares.map((own) =>
    shares.reduce((all, other) => (other === own ? all : (all * other) / (other - own)), 1),
  );
  const full = { ...setting, clearance: gradient ? shares[0] : VALUE_CLEARANCE };
  const rows = Array.from({ length: targets.count }, (_, index) => targets.position.map((axis) => axis[index]));
  const lines = rows.map((row, index) =>
    lineFrom(row, near.panels.subarray(near.starts[index], near.starts[index + 1]), full),
  );
  const along = (index: number, share: number): Vector => rows[index].map((x, axis) => x + share * lines[index]![axis]);

  // A line stays well short of any other wall.
  const trials = [0.25, 0.5, 1, 1.5, 2];
  let doubtful = lines.flatMap((line, index) => (line ? [index] : []));
  for (let halving = 0; halving < MOST_HALVINGS && doubtful.length > 0; halving++) {
    const regions = setting.layout.locate(
      pointsFrom(doubtful.flatMap((index) => trials.map((share) => along(index, share)))),
    );
    doubtful = doubtful.filter((_, at) =>
      trials.some((_, trial) => regions[at * trials.length + trial] !== setting.region),
    );
    for (const index of doubtful) lines[index] = lines[index]!.map((x) => x / 2);
  }

  const combine = (values: Float64Array): Float64Array => {
    let at = 0;
    return Float64Array.from(lines, (line) =>
      line ? weights.reduce((sum, weight) => sum + weight * values[at++], 0) : values[at++],
    );
  };
  return {
    points: pointsFrom(
      rows.flatMap((row, index) => (lines[index] ? shares.map((share) => along(index, share)) : [row])),
      3,
    ),
    gather: ({ re, im }) => ({ re: combine(re), im: im && combine(im) }),
  };
}

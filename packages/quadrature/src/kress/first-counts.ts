// How many nodes each curve is likely to need, from the spectra of its shape and data.
import { diameterOf, largest, type QuadratureRequest, type Values } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import { type CurveNodes, pointsOnWall } from '../rule/nodes.ts';
import { dataSignals, densityTarget, featureTarget, geometrySignals } from '../rule/signals.ts';
import { wavenumbersOn } from '../rule/trace.ts';
import { modeSizes } from './fourier.ts';
import { periodicRings } from './ring.ts';
import { trapezoidalReach } from './ring-mesh.ts';

/** Samples of all walls together, so that a narrow feature is not missed. */
const SAMPLES = 2048;
/** No dense block of more nodes fits in memory. */
export const MOST_NODES = 2 ** 15;
const LEAST_NODES = 12;
/** What the window of the logarithm's coefficient adds to the bandwidth, for each unit of Im k. */
const WINDOW_BANDWIDTH = 2;

export function evenAbove(count: number): number {
  return 2 * Math.ceil(count / 2);
}

function bandwidth(values: Values, level: number): number {
  return Math.max(
    0,
    modeSizes(values).findLastIndex((size) => size > level),
  );
}

/**
 * The bandwidth of data. A narrow feature has many small coefficients, so theirs is also judged by their sum, which
 * bounds the error at any point. For smooth data the two agree within a small factor.
 */
function dataBandwidth(values: Values, size: number, tolerance: number): number {
  const modes = modeSizes(values);
  const smooth = modes.findLastIndex((mode) => mode > densityTarget(tolerance) * size);
  let rest = 0;
  const pointwise = modes.findLastIndex((mode) => (rest += 2 * mode) > featureTarget(tolerance) * size);
  return Math.max(0, smooth, pointwise > 2 * smooth + 8 ? pointwise : 0);
}

function countFor(request: QuadratureRequest, wall: number, samples: number, sizes: Map<string, number>): number {
  const { layout, tolerance, system, poles } = request;
  const points = pointsOnWall(
    layout.walls[wall],
    Float64Array.from({ length: samples }, (_, j) => j / samples),
    'start',
  );
  const speed = largest({ re: points.weight }) / (2 * Math.PI);
  const { size, damping } = wavenumbersOn(system, wall);
  const faded = damping * diameterOf(layout.loops[layout.walls[wall].loop].bounds) > 6;
  const wave = (size + (faded ? WINDOW_BANDWIDTH * damping : 0)) * speed;
  const target = densityTarget(tolerance);
  const shape = bandwidth(geometrySignals(points).direction, Math.max(tolerance, 1e-13));
  let data = 0;
  for (const { values, kind } of dataSignals(request, wall, points)) {
    sizes.set(kind, Math.max(sizes.get(kind) ?? 0, largest(values)));
    if (values.re.some((value) => value !== values.re[0]) || values.im?.some((value) => value !== values.im![0])) {
      data = Math.max(data, dataBandwidth(values, sizes.get(kind)!, tolerance));
    }
  }
  for (const [x, y] of poles) {
    const rate = points.weight.reduce(
      (most, weight, j) => Math.max(most, weight / Math.hypot(points.position[0][j] - x, points.position[1][j] - y)),
      0,
    );
    data = Math.max(data, (-Math.log(target) * rate) / (2 * Math.PI));
  }
  // The coefficient of the logarithm and the density each have the wave's bandwidth, and the rule must resolve their product.
  const forWaves = 4 * wave - 0.9 * Math.log10(tolerance) * Math.cbrt(wave) + 0.2 * shape;
  const needed = Math.max(LEAST_NODES, forWaves, 0.8 * shape + 2 * wave, 1.7 * data + wave + 6);
  const aliased = Math.max(shape, data) > 0.4 * samples;
  return aliased && needed < MOST_NODES ? countFor(request, wall, 2 * samples, sizes) : evenAbove(needed);
}

/** The walls on which a node is within the trapezoidal rule's reach of a distant part of its own, or all but on another. */
function findNarrows(
  nodes: CurveNodes,
  counts: readonly number[],
  reach: number,
): { own: Set<number>; other: boolean } {
  const index = new SpatialIndex(nodes);
  const narrows = { own: new Set<number>(), other: false };
  for (let node = 0; node < nodes.count; node++) {
    const wall = nodes.wall[node];
    for (const found of index.found.subarray(0, index.around(reach * nodes.weight[node], nodes, node))) {
      const apart = Math.abs(found - node);
      if (nodes.wall[found] === wall) {
        if (Math.min(apart, counts[wall] - apart) > 4 * reach + counts[wall] / 8) narrows.own.add(wall);
      } else {
        const gap = nodes.normal.reduce(
          (sum, axis, d) => sum + axis[node] * (nodes.position[d][found] - nodes.position[d][node]),
          0,
        );
        const facing = nodes.normal[0][node] * nodes.normal[0][found] + nodes.normal[1][node] * nodes.normal[1][found];
        narrows.other ||= Math.abs(facing) > 0.95 && Math.abs(gap) < nodes.weight[node] / 4;
      }
    }
  }
  return narrows;
}

/** `touching` says that two bodies are so close that equal spacing will waste many nodes on them. */
export function firstCounts(request: QuadratureRequest): { counts: number[]; touching: boolean } {
  const { layout, tolerance } = request;
  const samples = 2 ** Math.max(6, Math.floor(Math.log2(SAMPLES / layout.walls.length)));
  const sizes = new Map<string, number>();
  let counts = layout.walls.map((_, wall) => countFor(request, wall, samples, sizes));
  while (counts.every((count) => count < MOST_NODES)) {
    const { own, other } = findNarrows(periodicRings(layout, counts).nodes, counts, trapezoidalReach(tolerance) / 2);
    if (own.size === 0) return { counts, touching: other };
    counts = counts.map((count, wall) => (own.has(wall) ? evenAbove(1.5 * count) : count));
  }
  return { counts, touching: false };
}

// How many nodes each wall of a graded mesh gets.
import { describePart, type Layout, type QuadratureRequest, type Refusal, type Values } from '@huygens/core';
import { evenAbove } from '../kress/first-counts.ts';
import { modeSizes, reflected } from '../kress/fourier.ts';
import { joinedWalls, type Rings } from '../kress/ring.ts';
import { nodesOnSpan } from '../kress/ring-panels.ts';
import { firstSpans } from '../panels/first-spans.ts';
import { subdivide } from '../panels/subdivide.ts';
import { densityTarget, spreadOverWalls } from '../rule/signals.ts';
import { wavenumbersOn } from '../rule/trace.ts';

const LEAST_ON_WALL = 2;
/** A panel of this order resolves about as much as NODES_PER_PANEL equally spaced nodes. */
const ORDER = 16;
const NODES_PER_PANEL = 6;
/** The first mesh follows features of the shape and data up to this many nodes; refinement does the rest. */
const MOST_FOR_FEATURES = 600;

export function refuseArcs({ loops }: Layout): Refusal | undefined {
  const arc = loops.find(({ closed }) => !closed);
  return arc && { refused: `it needs closed curves, and ${describePart(arc.part)} is open` };
}

/** Shares a total in proportion to the lengths, by largest remainders. */
function share(total: number, lengths: readonly number[]): number[] {
  const sum = lengths.reduce((left, right) => left + right);
  const due = lengths.map((length) => (total * length) / sum);
  const counts = due.map((part) => Math.max(LEAST_ON_WALL, Math.floor(part + 1e-9)));
  for (let left = total - counts.reduce((a, b) => a + b); left !== 0; left -= Math.sign(left)) {
    const claims = counts.map((count, index) =>
      left < 0 && count === LEAST_ON_WALL ? -Infinity : Math.round(1e6 * Math.sign(left) * (due[index] - count)),
    );
    counts[claims.indexOf(Math.max(...claims))] += Math.sign(left);
  }
  return counts;
}

/** The counts by wall that the option `nodes` gives, or why it gives none. */
export function givenCounts(layout: Layout, nodes: number | readonly number[]): number[] | string {
  if (typeof nodes !== 'number') return spreadOverWalls('nodes', nodes, layout.walls.length);
  const counts: number[] = [];
  for (const walls of joinedWalls(layout)) {
    if (nodes < LEAST_ON_WALL * walls.length) return `${nodes} nodes are too few for ${walls.length} sides`;
    const lengths = walls.map((wall) => layout.walls[wall].length);
    share(nodes, lengths).forEach((count, index) => (counts[walls[index]] = count));
  }
  return counts;
}

/** From lengths and wavenumbers alone. The sigmoid doubles the spacing in the middle of a wall. */
export function roughCount({ layout, system, tolerance }: QuadratureRequest, wall: number, grading: number): number {
  const { size, damping } = wavenumbersOn(system, wall);
  const waves = ((size + 2 * damping) * layout.walls[wall].length) / (2 * Math.PI);
  const digits = Math.max(2, -Math.log10(tolerance));
  const forCorners = Math.min(200, 1.6 * grading * 10 ** (digits / (1.3 * grading + 2)));
  return evenAbove(Math.max(forCorners, forCorners / 2 + 7 * waves));
}

/** The rough counts, raised on the walls whose shape or data have fine features. */
export function firstGradedCounts(request: QuadratureRequest, grading: number): number[] {
  const rough = request.layout.walls.map((_, wall) => roughCount(request, wall, grading));
  const counts = [...rough];
  const standard = { order: ORDER, target: densityTarget(request.tolerance), withData: true };
  const spans = subdivide(request, firstSpans(request.layout), standard);
  for (const span of typeof spans === 'number' ? [] : spans) {
    const { wall } = span;
    // Panels are also cut at a spline's knots and halved toward singular data at corners, which the sigmoid follows.
    if (request.layout.walls[wall].edge.breaks?.length || Math.min(span.a, span.b) < 1e-3) continue;
    const needed = Math.min(NODES_PER_PANEL / nodesOnSpan(span, 1, grading), rough[wall] + MOST_FOR_FEATURES);
    counts[wall] = Math.max(counts[wall], evenAbove(needed));
  }
  return counts;
}

/** For each wall, the largest Fourier coefficient in the top fifth of the densities' spectra, relative to all. */
export function tailsByWall(
  { system }: QuadratureRequest,
  { rings, nodes }: Rings,
  densities: readonly Values[],
): number[] {
  const tails: number[] = [];
  let size = Number.MIN_VALUE;
  for (const { pieces, grading } of rings) {
    for (const { wall, first, count } of pieces) {
      tails[wall] = 0;
      densities.forEach(({ re, im }, density) => {
        const flux = system.densities[density].scaling[wall] === 'flux';
        const cut = (part: Float64Array): Float64Array =>
          part.slice(first, first + count).map((value, j) => (flux ? value * count * nodes.spacing[first + j] : value));
        const own = { re: cut(re), im: im && cut(im) };
        modeSizes(grading ? reflected(own) : own).forEach((mode, m, { length }) => {
          size = Math.max(size, mode);
          if (m >= 0.8 * (length - 1)) tails[wall] = Math.max(tails[wall], mode);
        });
      });
    }
  }
  return tails.map((tail) => tail / size);
}

// How many nodes each wall of a graded mesh gets.
import { describePart, type Layout, type QuadratureRequest, type Refusal, type Values } from '@huygens/core';
import { modeSizes, reflected } from '../kress/fourier.ts';
import { joinedWalls, type Rings } from '../kress/ring.ts';
import { nodesOnSpan } from '../kress/ring-panels.ts';
import { Judge } from '../panels/judge.ts';
import { divide, widthOfSpan } from '../panels/span.ts';
import { equalSpans } from '../panels/first-spans.ts';
import { densityTarget, spreadOverWalls } from '../rule/signals.ts';
import { wavenumbersOn } from '../rule/trace.ts';
import type { GradedScheme } from './resolution.ts';

const LEAST_ON_WALL = 2;
/** Of the panels by which features are found. */
const ORDER = 16;
/** The first mesh follows features of the shape and data up to this many nodes; refinement does the rest. */
const MOST_FOR_FEATURES = 600;
const MOST_HALVINGS = 6;
/** With Fourier coefficients above this at the highest modes, the order of the rule has not set in. */
const UNRESOLVED = 3e-3;
/** A flat spectrum below this may be what an iterative solver left. */
const SOLVER_NOISE = 1e-5;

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

/** Even and, if large, with many small factors, which Fourier transforms and sampling need. */
export function roundedUp(count: number): number {
  const unit = Math.max(2, 2 ** (Math.floor(Math.log2(count)) - (count < 1024 ? 6 : 3)));
  return unit * Math.ceil(count / unit);
}

function digitsOf({ tolerance }: QuadratureRequest): number {
  return Math.max(2, -Math.log10(tolerance));
}

/** From lengths and wavenumbers alone. The sigmoid doubles the spacing in the middle of a wall. */
export function roughCount({ request, grading, order }: GradedScheme, wall: number): number {
  const { size, damping } = wavenumbersOn(request.system, wall);
  const waves = ((size + 2 * damping) * request.layout.walls[wall].length) / (2 * Math.PI);
  const digits = digitsOf(request);
  const forCorners = Math.min(200, Math.max(4 * digits + 4, 0.53 * digits ** 2, 3 * 10 ** (digits / (0.8 * grading))));
  return roundedUp((order ? 3 : 1) * Math.max(forCorners, forCorners / 2 + 6 * waves));
}

/** The rough counts, raised on the walls whose shape or data have fine features; and whether they follow them all. */
export function firstGradedCounts(scheme: GradedScheme): { counts: number[]; complete: boolean } {
  const { request, groups, grading } = scheme;
  const { layout, tolerance } = request;
  const graded = new Set(groups.flatMap((group) => (group.graded ? group.walls : [])));
  const rough = layout.walls.map((_, wall) => roughCount(scheme, wall));
  const counts = [...rough];
  const judge = new Judge(request, { order: ORDER, target: densityTarget(tolerance), withData: true });
  const perPanel = 1.5 + 0.4 * digitsOf(request);
  // Refinement alone follows a spline, whose knots no panel of this kind would pass.
  let spans = equalSpans(layout.walls.map(({ edge }) => (edge.breaks?.length ? 0 : 4)));
  for (let level = 0; level < MOST_HALVINGS && spans.length > 0; level++) {
    const parts = judge.parts(spans);
    spans = spans.flatMap((span, index) => (parts[index] > 1 ? divide(span, 2) : []));
    for (const span of spans) {
      const { wall } = span;
      const share = graded.has(wall) ? nodesOnSpan(span, 1, grading) : widthOfSpan(span);
      counts[wall] = Math.max(counts[wall], roundedUp(Math.min(perPanel / share, rough[wall] + MOST_FOR_FEATURES)));
    }
  }
  return { counts, complete: spans.length === 0 };
}

/**
 * For each wall, whether its densities are too rough for the rule's order to have set in. After a jump or a kink in the
 * data the spectrum falls slowly and errors vary erratically with the mesh, so only a spectrum that has fallen to the
 * tolerance is trusted.
 */
export function unresolvedWalls(
  { system, tolerance }: QuadratureRequest,
  { rings, nodes }: Rings,
  densities: readonly Values[],
  least: number,
): boolean[] {
  const spectra: { tail: number; halfway: number }[] = [];
  let size = least;
  for (const { pieces, grading } of rings) {
    for (const { wall, first, count } of pieces) {
      const worst = (spectra[wall] = { tail: 0, halfway: 0 });
      densities.forEach(({ re, im }, density) => {
        const flux = system.densities[density].scaling[wall] === 'flux';
        const cut = (part: Float64Array): Float64Array =>
          part.slice(first, first + count).map((value, j) => (flux ? value * count * nodes.spacing[first + j] : value));
        const own = { re: cut(re), im: im && cut(im) };
        modeSizes(grading ? reflected(own) : own).forEach((mode, m, { length }) => {
          size = Math.max(size, mode);
          if (m >= 0.8 * (length - 1)) worst.tail = Math.max(worst.tail, mode);
          if (m >= 0.4 * (length - 1)) worst.halfway = Math.max(worst.halfway, mode);
        });
      });
    }
  }
  const trusted = Math.min(UNRESOLVED, Math.max(tolerance / 3, SOLVER_NOISE));
  return spectra.map(({ tail, halfway }) => tail > size * (tail > halfway / 5 ? trusted : UNRESOLVED));
}

// Whether a span is short enough, judged on the geometry and the data before anything is solved.
import { diameterOf, largest, type Points, type QuadratureRequest, type Values } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import { type CurveNodes, pointsOnWall } from '../rule/nodes.ts';
import { dataSignals, featureTarget, geometrySignals } from '../rule/signals.ts';
import { wavenumbersOn } from '../rule/trace.ts';
import { gaussToSeries, interpolation, rowTimes } from './legendre.ts';
import { batchesOf, parametersOn, type Span, widthOfSpan } from './span.ts';

/** Points on all walls together at which interpolants are checked, so that a narrow feature is not missed. */
const CHECKS = 2048;
/** An error this many times the last Legendre terms comes from a feature that no node sees, and so no estimate either. */
const HIDDEN = 30;
/** Checks stop just short of a span's ends, where data may jump. */
const INSET = 1e-11;
/** No normal of a panel turns further than this from its middle one. */
const LEAST_COSINE = Math.cos((50 * Math.PI) / 180);
/** The logarithm's coefficient grows as exp(Im k × length), and what it gains is lost to cancellation. */
const MOST_DAMPING = 5;

export interface Standard {
  readonly order: number;
  /** The relative error to which a panel must interpolate. */
  readonly target: number;
  /** Whether the system's data and wavelengths count, beside the geometry. */
  readonly withData: boolean;
}

const sampling = memoized((order: number, checks: number) => {
  const { nodes } = gaussLegendre(order);
  const points = Array.from({ length: checks + 1 }, (_, index) => (1 - INSET) * ((2 * index) / checks - 1));
  return { local: [...nodes, ...points], toChecks: interpolation(nodes, points), order, checks: points.length };
});

function interpolationError(
  { re, im }: Values,
  start: number,
  { toChecks, order, checks }: ReturnType<typeof sampling>,
): number {
  let worst = 0;
  for (let check = 0; check < checks; check++) {
    const real = rowTimes(toChecks, check, order, re, start) - re[start + order + check];
    const imaginary = im ? rowTimes(toChecks, check, order, im, start) - im[start + order + check] : 0;
    worst = Math.max(worst, real * real + imaginary * imaginary);
  }
  return Math.sqrt(worst);
}

function lastTerms({ re, im }: Values, start: number, order: number): number {
  const term = (k: number, part?: Float64Array): number =>
    part && k >= 0 ? Math.abs(rowTimes(gaussToSeries(order), k, order, part, start)) : 0;
  return Math.max(term(order - 1, re), term(order - 2, re), term(order - 1, im), term(order - 2, im));
}

/** The |k| × length at which a wave's first neglected Legendre term, (kL/4)^n √(πn) / n!, reaches the target. */
function phasePerPanel({ order, target }: Omit<Standard, 'withData'>): number {
  let factorial = 1;
  for (let n = 2; n <= order; n++) factorial *= n;
  return 4 * ((target * factorial) / Math.sqrt(Math.PI * order)) ** (1 / order);
}

/** Whether an error on so short a panel is too small to matter. It ends the refinement toward a jump in the data. */
export function isNegligible(
  { layout, tolerance }: QuadratureRequest,
  wall: number,
  error: number,
  length: number,
): boolean {
  const size = Math.min(layout.walls[wall].length, diameterOf(layout.loops[layout.walls[wall].loop].bounds));
  return length < 1e-13 * size || (length < 1e-6 * size && error * length < 1e-3 * tolerance * size);
}

function nearestPole(poles: QuadratureRequest['poles'], { position }: Points, start: number, count: number): number {
  let least = Infinity;
  for (const [x, y] of poles) {
    for (let i = start; i < start + count; i++)
      least = Math.min(least, (position[0][i] - x) ** 2 + (position[1][i] - y) ** 2);
  }
  return Math.sqrt(least);
}

function turnsTooFar({ normal: [x, y] }: CurveNodes, start: number, order: number, count: number): boolean {
  const middle = start + order + ((count - order) >> 1);
  for (let i = start; i < start + count; i++) if (x[i] * x[middle] + y[i] * y[middle] < LEAST_COSINE) return true;
  return false;
}

export class Judge {
  /** The largest value of each kind of signal so far. */
  private readonly sizes = new Map<string, number>();
  private readonly totalLength: number;

  constructor(
    private readonly request: QuadratureRequest,
    private readonly standard: Standard,
  ) {
    this.totalLength = request.layout.walls.reduce((sum, { length }) => sum + length, 0);
  }

  /** Into how many parts each span should be divided. */
  parts(spans: readonly Span[], withData = this.standard.withData): number[] {
    const { request, standard } = this;
    const verdicts: {
      wall: number;
      length: number;
      parts: number;
      errors: { kind: string; error: number; hidden: boolean }[];
    }[] = [];
    for (const { batch } of batchesOf(spans)) {
      const { wall, from } = batch[0];
      const share = (request.layout.walls[wall].length * Math.max(...batch.map(widthOfSpan))) / this.totalLength;
      const sample = sampling(standard.order, 2 ** Math.min(9, Math.max(2, Math.round(Math.log2(CHECKS * share)))));
      const points = pointsOnWall(request.layout.walls[wall], parametersOn(batch, sample.local), from);
      const { slope, direction } = geometrySignals(points);
      const signals = withData ? dataSignals(request, wall, points) : [];
      for (const { values, kind } of signals)
        this.sizes.set(kind, Math.max(this.sizes.get(kind) ?? 0, largest(values)));
      const { size, damping } = wavenumbersOn(request.system, wall);
      const panelsPerLength = standard.withData ? Math.max(size / phasePerPanel(standard), damping / MOST_DAMPING) : 0;
      const count = sample.local.length;
      batch.forEach((span, index) => {
        const start = index * count;
        const speed = gaussLegendre(standard.order).weights.reduce(
          (sum, w, j) => sum + (w * points.weight[start + j]) / 2,
          0,
        );
        const length = speed * widthOfSpan(span);
        const shapeError = Math.max(
          interpolationError(slope, start, sample) / speed,
          interpolationError(direction, start, sample),
        );
        const split =
          turnsTooFar(points, start, standard.order, count) ||
          this.misses(wall, shapeError, length) ||
          (withData && nearestPole(request.poles, points, start, count) < length / 2);
        const errors = signals.map(({ values, kind }) => {
          const error = interpolationError(values, start, sample);
          return { kind, error, hidden: error > HIDDEN * lastTerms(values, start, standard.order) };
        });
        verdicts.push({ wall, length, errors, parts: Math.max(split ? 2 : 1, Math.ceil(length * panelsPerLength)) });
      });
    }
    return verdicts.map(({ wall, length, parts, errors }) => {
      if (isNegligible(request, wall, Infinity, length)) return 1;
      return parts === 1 &&
        errors.some(({ kind, error, hidden }) => this.misses(wall, error / this.sizes.get(kind)!, length, hidden))
        ? 2
        : parts;
    });
  }

  private misses(wall: number, error: number, length: number, hidden = false): boolean {
    const target = hidden ? featureTarget(this.request.tolerance) : this.standard.target;
    return error > target && !isNegligible(this.request, wall, error, length);
  }
}

// Finds where a curve given by formulas is not smooth. A stretch is smooth if the Chebyshev series of its first two
// derivatives have died out by degree 32, and the first derivative adds up to the change of position.
import { InputError } from '@huygens/core';
import { showNumber } from '../messages.ts';
import { EPSILON, norm } from '../precision.ts';
import { type Trace, zeros } from './edge.ts';

const DEGREE = 32;
const NODES = Float64Array.from({ length: DEGREE + 1 }, (_, j) => (1 - Math.cos((Math.PI * j) / DEGREE)) / 2);
const halvedAtEnds = (j: number): number => (j % DEGREE === 0 ? 0.5 : 1);
const TAIL_ROWS = [29, 30, 31].map((k) =>
  NODES.map((_, j) => (2 / DEGREE) * halvedAtEnds(j) * Math.cos((Math.PI * j * k) / DEGREE)),
);
/** Clenshaw–Curtis weights on [0, 1]. */
const WEIGHTS = NODES.map((_, j) => {
  let sum = 0;
  for (let k = 0; k <= DEGREE; k += 2) sum += (halvedAtEnds(k) * Math.cos((Math.PI * j * k) / DEGREE)) / (1 - k * k);
  return (2 / DEGREE) * halvedAtEnds(j) * sum;
});

const RESOLVED = 1e-13;
/** A defect up to this, which halving does not cure in either half, is the formulas' own rounding. */
const NOISE = 1e-8;
/** Uneven, so that no division falls on a special point such as π/2. */
const FIRST_DIVISION = [0, 0.1583, 0.3271, 0.4909, 0.6547, 0.8317, 1];
const SPLIT = 0.4931;
/** Shares of the range. */
const NARROW = 1e-9;
const NARROWEST = 1e-12;
const MOST_PANELS = 20_000;
/** A panel wider than this share of the range is looked at again, in parts, for what lies between its nodes. */
const WIDE = 1 / 20;
const PARTS = 4;

interface Panel {
  readonly low: number;
  readonly high: number;
  /** How far it is from smooth, relative to its derivatives. */
  readonly defect: number;
  readonly speed: number;
  /** The mean of its points. */
  readonly x: number;
  readonly y: number;
}

export interface Smoothness {
  /** Increasing parameters, ends included, between which the curve is resolved at degree 32. */
  readonly panels: readonly number[];
  /** Those of them inside the range where some derivative, or the position, jumps. A power makes a cluster. */
  readonly singular: readonly number[];
  /** Whether the end of the range runs smoothly into its start. */
  wraps(): boolean;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j <= DEGREE; j++) sum += a[j] * b[j];
  return sum;
}

/** The size of a derivative on a panel, and its series' tail beyond what `blur`, the parameter's rounding, explains. */
function inspect(x: Float64Array, y: Float64Array, blur: number): { size: number; tail: number } {
  let size = 0;
  let variation = 0;
  for (let j = 0; j <= DEGREE; j++) {
    size = Math.max(size, Math.abs(x[j]), Math.abs(y[j]));
    variation = Math.max(variation, Math.abs(x[j] - x[0]), Math.abs(y[j] - y[0]));
  }
  let tail = 0;
  for (const row of TAIL_ROWS) tail = Math.max(tail, Math.abs(dot(row, x)), Math.abs(dot(row, y)));
  return { size, tail: tail - blur * variation };
}

class Scan {
  readonly panels: Panel[] = [];
  readonly jumps: number[] = [];
  private readonly grain: number;
  private readonly range: number;
  private magnitude = 0;
  private noise = RESOLVED;

  constructor(
    private readonly trace: Trace,
    private readonly low: number,
    high: number,
  ) {
    this.grain = grainOf(low, high);
    this.range = high - low;
  }

  /** It keeps just inside its ends, where a jump may lie. Parameters before the range wrap round to its end. */
  probe(low: number, high: number): Panel {
    const first = low + 4 * this.grain;
    const width = high - low - 8 * this.grain;
    const t = zeros(DEGREE + 1);
    for (let j = 0; j <= DEGREE; j++) t[j] = first + width * NODES[j];
    if (low < this.low) for (let j = 0; t[j] < this.low; j++) t[j] += this.range;
    const { x, y, dx, dy, ddx, ddy } = this.trace(t);
    this.magnitude = Math.max(this.magnitude, norm(x[0], y[0]), norm(x[DEGREE], y[DEGREE]));

    const blur = (32 * this.grain) / width;
    const velocity = inspect(dx, dy, blur);
    const acceleration = inspect(ddx, ddy, blur);
    const speed = velocity.size || 1; // a curve that stands still is refused later
    const drift = norm(x[DEGREE] - x[0] - width * dot(WEIGHTS, dx), y[DEGREE] - y[0] - width * dot(WEIGHTS, dy));
    const defect = Math.max(
      velocity.tail / speed,
      acceleration.tail / (acceleration.size + speed / this.range),
      low < this.low ? 0 : (drift - 32 * EPSILON * this.magnitude) / (speed * width) - blur,
    );
    return { low, high, defect, speed, x: dot(WEIGHTS, x), y: dot(WEIGHTS, y) };
  }

  /** Whether the curve is smooth across t, given the widths of the smooth panels before and after it. */
  isSmoothAcross(t: number, before: number, after: number): boolean {
    if (Math.min(before, after) < NARROW * this.range) return false;
    const reach = Math.max(before, after) / 16;
    return this.probe(t - Math.min(before, reach), t + 0.93 * Math.min(after, reach)).defect <= 30 * this.noise;
  }

  cover(panel: Panel): void {
    const { low, high, defect } = panel;
    if (defect <= RESOLVED && high - low > WIDE * this.range && this.hidesDetail(panel)) {
      const at = (part: number): number => (part === PARTS ? high : low + (part * (high - low)) / PARTS);
      for (let part = 0; part < PARTS; part++) this.cover(this.probe(at(part), at(part + 1)));
    } else if (defect <= RESOLVED || high - low < Math.max(NARROWEST * this.range, 256 * this.grain))
      this.accept(panel);
    else {
      const [left, right] = this.divide(panel);
      if (left.defect <= RESOLVED && right.defect <= RESOLVED) {
        if (!this.isSmoothAcross(left.high, left.high - low, high - right.low)) this.jumps.push(left.high);
      } else if (defect < NOISE && Math.min(left.defect, right.defect) > Math.max(RESOLVED, defect / 8)) {
        this.noise = Math.max(this.noise, defect);
        return this.accept(panel);
      }
      this.cover(left);
      this.cover(right);
    }
  }

  /** Whether more nodes give another mean, as they do if a small notch or bump lies between the first ones. */
  private hidesDetail({ low, high, speed, x, y }: Panel): boolean {
    const width = (high - low - 8 * this.grain) / PARTS;
    const count = DEGREE + 1;
    const t = zeros(PARTS * count);
    for (let i = 0; i < t.length; i++) t[i] = low + 4 * this.grain + width * (Math.floor(i / count) + NODES[i % count]);
    const samples = this.trace(t);
    let shiftX = 0;
    let shiftY = 0;
    for (let i = 0; i < t.length; i++) {
      shiftX += (WEIGHTS[i % count] / PARTS) * (samples.x[i] - x);
      shiftY += (WEIGHTS[i % count] / PARTS) * (samples.y[i] - y);
    }
    return norm(shiftX, shiftY) > RESOLVED * speed * (high - low) + 32 * EPSILON * this.magnitude;
  }

  /** Bisects for a point that leaves both parts smooth, as a lone jump does; it stops at one that leaves neither. */
  private divide({ low, high }: Panel): readonly [Panel, Panel] {
    const margin = 64 * this.grain;
    for (let from = low, to = high; ;) {
      const middle = from + SPLIT * (to - from);
      const left = this.probe(low, middle);
      const right = this.probe(middle, high);
      if (left.defect <= RESOLVED === right.defect <= RESOLVED) return [left, right];
      if (to - from < 2 * this.grain || middle - low < margin || high - middle < margin) return [left, right];
      if (left.defect <= RESOLVED) from = middle;
      else to = middle;
    }
  }

  private accept(panel: Panel): void {
    if (this.panels.push(panel) <= MOST_PANELS) return;
    throw new InputError(`The curve is too rough near t = ${showNumber(panel.low)} to be resolved.`, {
      mend: 'Remove what oscillates without end there, or rewrite formulas that lose most of their digits.',
    });
  }

  /** Panels grow this narrow only at a power such as |t|^1.5. */
  powers(): number[] {
    const narrow = this.panels.filter(({ low, high }) => high - low < NARROW * this.range);
    if (narrow.length === 0) return [];
    const usual = this.panels.reduce((sum, { low, high, speed }) => sum + Math.log(speed) * (high - low), 0);
    const steep = narrow.find(({ speed }) => speed > 100 * Math.exp(usual / this.range));
    if (steep) {
      const t = Math.abs(steep.low) < 1e-6 * this.range ? 0 : steep.low;
      throw new InputError(`The curve's derivative grows without bound at t = ${showNumber(t)}.`, {
        mend: 'Use a parameter in which it moves at a finite speed: (t^2, t) in place of (t, sqrt(t)).',
      });
    }
    return narrow.map(({ low }) => low);
  }
}

/** The rounding of a parameter in the range. */
export function grainOf(low: number, high: number): number {
  return EPSILON * Math.max(Math.abs(low), Math.abs(high));
}

export function scanSmoothness(trace: Trace, low: number, high: number): Smoothness {
  const scan = new Scan(trace, low, high);
  const division = FIRST_DIVISION.map((share) => (share === 1 ? high : low + share * (high - low)));
  for (let i = 0; i + 1 < division.length; i++) scan.cover(scan.probe(division[i], division[i + 1]));
  const panels = [...scan.panels.map((panel) => panel.low), high];
  const inside = (t: number): boolean => Math.min(t - low, high - t) > NARROWEST * (high - low);
  return {
    panels,
    singular: [...new Set([...scan.jumps, ...scan.powers()])].filter(inside).sort((a, b) => a - b),
    wraps: () => scan.isSmoothAcross(low, panels[1] - low, high - panels[panels.length - 2]),
  };
}

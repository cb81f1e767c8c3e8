import {
  addScaled,
  type Context,
  diameterOf,
  type Field,
  gatherPoints,
  gatherValues,
  type IncidentField,
  InputError,
  largest,
  type Measure,
  type Points,
  type Samples,
  type Values,
  zeroValues,
} from '@huygens/core';
import { indicesWhere } from '@huygens/numerics/internal';
import { type Floors, floorsAt } from './floors.ts';
import { isComplex, isFiniteAt, type Posed, scatter, warnIfNotFinite } from './numbers.ts';
import { type Quantity, quantitiesOf } from './quantities.ts';

/** Bounds the memory of one evaluation, and is enough for a fast sum to repay its pass over the sources. */
const BATCH = 2 ** 18;
const ROUNDING = 4 * Number.EPSILON;

/** One entry for each point in each component, with NaN where there is none to report. */
export interface Entry {
  readonly name: string;
  /** Empty for a scalar, and the number of rows and columns for a matrix. */
  readonly shape: readonly number[];
  readonly components: readonly Values[];
}

export interface Reading {
  readonly complex: boolean;
  /** The value, its scattered part, H, the gradient and the companions, of which all but the first may be absent. */
  readonly entries: readonly Entry[];
}

/** For each quantity, its components one after another, at the points that have it. */
type Stack = readonly Values[];

/** Gives the terms of a sum. */
type Sampler = (points: Points, region: number, gradient: boolean) => Promise<Samples[]>;

/** Flags the points that lie at one of the places, to the rounding of their coordinates. */
function coinciding({ count, position }: Points, places: readonly (readonly number[])[], size: number): Uint8Array {
  const flags = new Uint8Array(count);
  const [first] = position;
  for (const at of places) {
    const slack = ROUNDING * Math.max(size, ...at.map(Math.abs));
    for (let i = 0; i < count; i++) {
      if (Math.abs(first[i] - at[0]) > slack) continue;
      if (position.every((axis, index) => Math.abs(axis[i] - at[index]) <= slack)) flags[i] = 1;
    }
  }
  return flags;
}

function largestFinite(values: Values): number {
  return largest(
    gatherValues(
      values,
      indicesWhere(values.re.length, (index) => isFiniteAt(values, index)),
    ),
  );
}

/** Reads a field at fixed points, in whatever regions they lie. */
export class Probe {
  /** The points that have a field. */
  readonly live: Int32Array;
  /** Those at which a gradient is wanted and exists. */
  private readonly smooth: Int32Array;
  private readonly onVertex: Uint8Array;
  private readonly diameter: number;
  private readonly quantities: readonly Quantity[];
  private readonly floors: Floors;

  constructor(
    private readonly name: string,
    private readonly problem: Posed,
    private readonly points: Points,
    private readonly gradient: boolean,
    private readonly regions = problem.layout.locate(points),
  ) {
    this.diameter = diameterOf(problem.layout.bounds);
    this.quantities = quantitiesOf(problem, gradient);
    const vertices = gradient ? problem.layout.vertices.map(({ at }) => at) : [];
    this.onVertex = coinciding(points, vertices, this.diameter);
    this.live = indicesWhere(points.count, (index) => regions[index] >= 0);
    this.smooth = gradient ? this.live.filter((index) => !this.onVertex[index]) : new Int32Array(0);
    this.floors = floorsAt(problem.layout, points, regions, gradient);
  }

  async measure(field: Field, context: Context): Promise<Measure[]> {
    const computed = await this.collect(async (points, region, gradient) => {
      const samples = await field.sample(points, region, gradient, context);
      if (!gradient || samples.gradient) return [samples];
      throw new InputError('This discretization gives no gradient of the field.', {
        key: ['outputs', 'gradient'],
        mend: 'Remove gradient, or choose another discretization.',
      });
    }, context);
    const scattered = await this.scatteredPart(computed, context);
    const sizeOf = (index: number): number | undefined => {
      const { name, unit } = this.quantities[index];
      // H counts against E too: at low frequencies a dielectric scatters hardly any.
      if (name === 'magnetic') return Math.max(largestFinite(scattered[index]), unit * largestFinite(scattered[0]));
      return scattered === computed ? undefined : largestFinite(scattered[index]);
    };
    return computed.map((values, index) => ({
      name: index === 0 ? this.name : `${this.name} (${this.quantities[index].name})`,
      values,
      unit: this.quantities[index].unit,
      size: sizeOf(index),
      floor: index === 0 ? this.floors.value : this.floors.derivative,
    }));
  }

  /** Adds the incident fields to what `measure` found. */
  async read(measures: readonly Measure[], context: Context): Promise<Reading> {
    const { problem, live, smooth } = this;
    const computed = measures.map(({ values }) => values);
    const own = await this.incident((region) => this.incidentIn(region), context);
    const total = computed.map((values, index) => addScaled(values, 1, own[index]));
    const [scattered] = await this.scatteredPart(computed, context);

    const [value, ...derived] = total.map((values, index) => this.spread(values, index));
    for (const values of total) warnIfNotFinite(this.name, values, context);
    this.blankSources(
      [value, ...derived].flatMap(({ components }) => components),
      context,
    );
    if (this.gradient && smooth.length < live.length) {
      context.warn(`${this.name}: the gradient at a corner or free edge is null, since it may be infinite there.`);
    }
    if (live.length === 0) context.warn(`${this.name}: no point lies in the region, so every value is null.`);
    const parts = problem.incident.length > 0 ? [{ ...this.spread(scattered, 0), name: 'scattered' }] : [];
    return { complex: isComplex(problem, computed[0]), entries: [value, ...parts, ...derived] };
  }

  private blankSources(totals: readonly Values[], context: Context): void {
    const poles = this.problem.incident.flatMap(({ pole }) => (pole ? [pole.at] : []));
    const onPole = coinciding(this.points, poles, this.diameter);
    for (const index of this.live) {
      if (!onPole[index]) continue;
      for (const { re } of totals) re[index] = NaN;
      context.warn(`${this.name}: the total field on a point source is infinite, and is given as null.`);
    }
  }

  private placesOf(quantity: number): Int32Array {
    return this.quantities[quantity].withGradient ? this.smooth : this.live;
  }

  private spread({ re, im }: Values, quantity: number): Entry {
    const { name, shape, width } = this.quantities[quantity];
    const places = this.placesOf(quantity);
    const components = Array.from({ length: width }, (_, component) => {
      const start = component * places.length;
      const blank = { re: new Float64Array(this.points.count).fill(NaN) };
      return scatter(blank, places, { re: re.subarray(start), im: im?.subarray(start) });
    });
    return { name, shape, components };
  }

  private incidentIn(region: number): IncidentField[] {
    return this.problem.incident.filter((field) => field.region === region);
  }

  /** In a region with no incident field of its own, the scattered part is the total less the background's. */
  private async scatteredPart(computed: Stack, context: Context): Promise<Stack> {
    const background = this.incidentIn(0);
    const lit = new Set(this.problem.incident.map(({ region }) => region));
    if (background.length === 0 || this.live.every((index) => lit.has(this.regions[index]))) return computed;
    const borrowed = await this.incident((region) => (lit.has(region) ? [] : background), context);
    return computed.map((values, index) => addScaled(values, -1, borrowed[index]));
  }

  private incident(fieldsIn: (region: number) => readonly IncidentField[], context: Context): Promise<Stack> {
    return this.collect(
      (points, region, gradient) =>
        context.workspace.scoped((scratch) =>
          Promise.resolve(fieldsIn(region).map((field) => field.sample(points, gradient, scratch))),
        ),
      context,
    );
  }

  /** Samples region by region. Points on vertices go apart from the others, so that no gradient is asked for there. */
  private async collect(sample: Sampler, context: Context): Promise<Stack> {
    const { points, live, quantities } = this;
    const stack = quantities.map(({ width }, index) => zeroValues(width * this.placesOf(index).length, false));
    const groups = new Map<number, { all: number[]; inLive: number[]; inSmooth: number[] }>();
    let smoothBefore = 0;
    live.forEach((point, place) => {
      const withGradient = this.gradient && !this.onVertex[point];
      const key = 2 * this.regions[point] + Number(withGradient);
      let group = groups.get(key);
      if (!group) groups.set(key, (group = { all: [], inLive: [], inSmooth: [] }));
      group.all.push(point);
      group.inLive.push(place);
      if (withGradient) group.inSmooth.push(smoothBefore++);
    });
    let done = 0;
    for (const [key, { all, inLive, inSmooth }] of groups) {
      for (let start = 0; start < all.length; start += BATCH) {
        await context.checkpoint(`evaluating ${this.name}`, done / live.length);
        const batch = (list: number[]): number[] => list.slice(start, start + BATCH);
        const targets = gatherPoints(points, batch(all));
        const terms = await sample(targets, key >> 1, inSmooth.length > 0);
        quantities.forEach(({ width, withGradient, pick }, index) => {
          const places = batch(withGradient ? inSmooth : inLive);
          for (let component = 0; component < width && places.length > 0; component++) {
            const parts = terms.flatMap((term) => pick(term, component, targets.count) ?? []);
            if (parts.length === 0) continue;
            const offset = component * this.placesOf(index).length;
            const sum = parts.reduce((total, part) => addScaled(total, 1, part));
            stack[index] = scatter(
              stack[index],
              places.map((place) => offset + place),
              sum,
            );
          }
        });
        done += targets.count;
      }
    }
    return stack;
  }
}

// The outputs of a sweep against its parameter.
import type { Json, Result, Sweep, SweepResult } from '@huygens/core';
import { checkResultVersion } from '@huygens/core/internal';
import { type Axis, axisOf, drawAxes, drawTitle, LABEL_SIZE, marginsFor, place, roundStep } from './axes.ts';
import { decibels, DEPTH, levelName, type PlottedDirection } from './far-field.ts';
import { typeset } from './font.ts';
import { Raster } from './raster.ts';
import { type Colour, segment, type Surface } from './surface.ts';
import { Svg } from './svg.ts';

const WIDTH = 960;
const HEIGHT = 500;
const LEGEND_ROW = 24;
const LONGEST_LABEL = 32;
/** With no more points than this, each is marked. */
const MOST_MARKED = 60;
/** A curve that varies by less than this share of its size is drawn as constant. */
const FLAT = 1e-9;
const COLOURS: readonly Colour[] = [
  [33, 102, 172],
  [213, 94, 0],
  [0, 138, 100],
  [170, 80, 150],
  [200, 150, 0],
  [90, 96, 104],
];
const MISSED: Colour = [200, 30, 45];

/** How the parameter is shown. */
export type SweepScale = Partial<Pick<Sweep, 'degrees' | 'logarithmic'>>;

type Row = Readonly<Record<string, Json | undefined>>;

/** NaN where a point has no value. */
interface Curve {
  readonly label: string;
  readonly values: readonly number[];
}

export interface Chart {
  readonly title: string;
  readonly quantity: string;
  readonly curves: readonly Curve[];
  /** How far below the peak it is cut off. */
  readonly depth?: number;
}

const short = (value: number): string => String(Number(value.toPrecision(4)));
const rowsOf = (result: Result | undefined, key: string): readonly Row[] =>
  Array.isArray(result?.[key]) ? (result[key] as Row[]) : [];
const isComplex = (value: Json | undefined): value is { re: number; im: number } =>
  typeof value === 'object' && value !== null && 're' in value;

/** The modulus of a vector or a complex value, and a real one with its sign. */
function sizeOf(value: Json | undefined): number {
  if (Array.isArray(value)) return Math.hypot(...value.map(sizeOf));
  return isComplex(value) ? Math.hypot(value.re, value.im) : typeof value === 'number' ? value : NaN;
}

/** A chart for each table that has something to show, with a few of its rows, and last one of the error estimate. */
export function chartsOf({ sweep }: SweepResult): Chart[] {
  const curvesOf = (
    key: string,
    noun: string,
    name: (row: Row) => Json | undefined,
    value: (row: Row) => number,
  ): Curve[] => {
    const tables = sweep.map(({ result }) => rowsOf(result, key));
    const count = tables.reduce((most, { length }) => Math.max(most, length), 0);
    return Array.from({ length: Math.min(count, COLOURS.length) }, (_, curve) => {
      const index = Math.floor((curve * count) / Math.min(count, COLOURS.length));
      // What moves with the parameter, as the direction of an echo does, is known by its place in the list.
      const [only, other] = new Set(tables.flatMap((rows) => (rows[index] ? [name(rows[index])] : [])));
      const label = only === undefined || other !== undefined ? `${noun} ${index + 1}` : String(only);
      return { label, values: tables.map((rows) => (rows[index] ? value(rows[index]) : NaN)) };
    });
  };
  const some = (key: string, holds: (row: Row) => boolean): boolean =>
    sweep.some(({ result }) => rowsOf(result, key).some(holds));
  const bars = (key: string, member: string, symbol: string): string =>
    some(key, (row) => isComplex(row[member]) || Array.isArray(row[member])) ? `|${symbol}|` : symbol;
  const angle = ({ angle }: Row): string | undefined =>
    typeof angle === 'number' ? `at ${short((angle * 180) / Math.PI)} degrees` : undefined;
  const position = ({ at }: Row): string => `at (${(at as number[]).map(short).join(', ')})`;
  const estimates = sweep.map(({ result }) => Math.log10(result?.errorEstimate ?? NaN));
  const [someDirection] = sweep.flatMap(({ result }) => rowsOf(result, 'farField').slice(0, 1));
  const charts: Chart[] = [
    {
      title: 'cross-sections',
      quantity: 'cross-section',
      curves: ['extinction', 'scattering', 'absorption'].map((label) => ({
        label,
        values: sweep.map(({ result }) => sizeOf((result?.crossSections as Row | undefined)?.[label])),
      })),
    },
    {
      title: 'far field',
      quantity: levelName(someDirection),
      curves: curvesOf('farField', 'direction', angle, (row) => decibels(row as unknown as PlottedDirection)),
      depth: DEPTH,
    },
    {
      title: 'self-energy',
      quantity: bars('selfEnergy', 'value', 'self-energy'),
      curves: curvesOf('selfEnergy', 'charge', position, ({ value }) => sizeOf(value)),
    },
    {
      title: 'total field at the points',
      quantity: bars('points', 'value', 'u'),
      curves: curvesOf('points', 'point', position, ({ value }) => sizeOf(value)),
    },
    ...[
      ['flux', 'flux out of the bodies'],
      ['force', 'force on the bodies'],
    ].map(([load, title]) => ({
      title,
      quantity: bars('bodies', load, load),
      curves: curvesOf(
        'bodies',
        'body',
        ({ name }) => name,
        (row) => sizeOf(row[load]),
      ),
    })),
  ];
  return [
    ...charts.filter(({ curves }) => curves.some(({ values }) => values.some(Number.isFinite))),
    { title: 'estimated error', quantity: 'log10 of the relative error', curves: [{ label: '', values: estimates }] },
  ];
}

function extentOf(values: readonly number[], depth = Infinity): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const high = finite.reduce((most, value) => Math.max(most, value));
  const low = Math.max(
    high - depth,
    finite.reduce((least, value) => Math.min(least, value)),
  );
  const size = Math.max(-low, high) || 1;
  return high - low < FLAT * size ? [low - size / 10, high + size / 10] : [low, high];
}

/** Complex values are placed by their real part or, if that stands still, by their imaginary part. */
function abscissa(
  { parameter, sweep }: SweepResult,
  { degrees, logarithmic }: SweepScale,
): { axis: Axis; at: number[] } {
  const parts = sweep.map(({ value }) => (typeof value === 'number' ? { re: value, im: 0 } : value));
  const complex = parts.some(({ im }) => im !== 0);
  const part = complex && parts.every(({ re }) => re === parts[0].re) ? 'im' : 're';
  const plain = parts.map((value) => value[part] * (degrees ? 180 / Math.PI : 1));
  const name = `${complex ? `${part === 'im' ? 'Im' : 'Re'} ` : ''}${parameter.slice(0, 60)}${degrees ? ', degrees' : ''}`;
  const byDecades = logarithmic && Math.abs(Math.log10(plain[0] / plain.at(-1)!)) >= 1 && plain[0] > 0;
  const at = byDecades ? plain.map(Math.log10) : plain;
  const [low, high] = extentOf(at);
  if (!byDecades) {
    const step = degrees && high - low >= 180 && high - low <= 540 ? 45 : roundStep(high - low, 10);
    return { at, axis: axisOf(name, low, high, step) };
  }
  const decades = axisOf(name, low, high, Math.max(1, roundStep(high - low, 10)));
  const label = (power: number): string => (Math.abs(power) < 4 ? short(10 ** power) : `1e${power}`.replace('-', '−'));
  return { at, axis: { ...decades, title: name, ticks: decades.ticks.map(({ at }) => ({ at, label: label(at) })) } };
}

function legendOf({ curves }: Chart, missed: boolean): { label: string; colour: Colour; x: number; row: number }[] {
  const entries = curves.map(({ label }, index) => ({ label, colour: COLOURS[index] }));
  const shown = entries.filter(({ label }) => label !== '' && (curves.length > 1 || !/^\w+ 1$/.test(label)));
  if (missed) shown.push({ label: 'not converged', colour: MISSED });
  let [x, row] = [90, 0];
  return shown.map(({ label: whole, colour }) => {
    const label = whole.length > LONGEST_LABEL ? `${whole.slice(0, LONGEST_LABEL)}...` : whole;
    const width = 1.1 * typeset(label, LABEL_SIZE).width + 56;
    if (x + width > WIDTH) [x, row] = [90, row + 1];
    return { label, colour, x: (x += width) - width, row };
  });
}

function draw<S extends Surface>(open: (height: number) => S, chart: Chart, result: SweepResult, scale: SweepScale): S {
  const { axis: x, at } = abscissa(result, scale);
  const [low, high] = extentOf(
    chart.curves.flatMap(({ values }) => values),
    chart.depth,
  );
  const step = roundStep(high - low, 8);
  const y = axisOf(chart.quantity, step * Math.floor(low / step), step * Math.ceil(high / step), step);
  const missed = result.sweep.map((point) => point.result?.converged === false);
  const legend = legendOf(chart, missed.includes(true));
  const surface = open(HEIGHT + LEGEND_ROW * (legend.length > 0 ? legend.at(-1)!.row + 1 : 0));
  const { left, top, right, bottom } = marginsFor(y);
  const box = { left, top, right: WIDTH - right, bottom: HEIGHT - bottom };
  drawAxes(surface, box, x, y, { ruled: true });
  drawTitle(surface, chart.title, WIDTH);
  const order = at.map((_, index) => index).sort((a, b) => at[a] - at[b]);
  chart.curves.forEach(({ values }, curve) => {
    const pixel = (index: number): [number, number] => [
      place(x, at[index], left, box.right),
      place(y, Math.max(values[index], y.low), box.bottom, top),
    ];
    const runs: number[][] = [[]];
    for (const index of order) {
      if (Number.isNaN(values[index])) runs.push([]);
      else runs.at(-1)!.push(index);
    }
    const dots = (indices: readonly number[]): [number, number][][] =>
      indices.map((index) => [pixel(index), pixel(index)]);
    const lines = runs.filter((run) => run.length > 1).map((run) => run.map(pixel));
    surface.stroke(lines, COLOURS[curve], 1.8);
    surface.stroke(dots(runs.filter((run) => run.length === 1 || at.length <= MOST_MARKED).flat()), COLOURS[curve], 6);
    surface.stroke(dots(runs.flat().filter((index) => missed[index])), MISSED, 9);
  });
  for (const { label, colour, x: start, row } of legend) {
    const level = HEIGHT + LEGEND_ROW * row + 6;
    const isDot = colour === MISSED;
    surface.stroke([segment(start + (isDot ? 22 : 0), level, start + 22, level)], colour, isDot ? 9 : 3);
    surface.text(label, start + 32, level + 5, { size: LABEL_SIZE, anchor: 'start' });
  }
  return surface;
}

export function chartSvg(chart: Chart, result: SweepResult, scale: SweepScale): string {
  return draw((height) => new Svg(WIDTH, height), chart, result, scale).toString();
}

/** The first of these that the sweep has, against its parameter: cross-sections, the far field, self-energies, points, loads. */
export function sweepPng(result: SweepResult, { title, ...scale }: SweepScale & { title?: string } = {}): Uint8Array {
  checkResultVersion(result);
  const [chart] = chartsOf(result);
  const titled = { ...chart, title: title ? `${title}: ${chart.title}` : chart.title };
  return draw((height) => new Raster(WIDTH, height), titled, result, scale).png();
}

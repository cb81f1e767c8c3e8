import type { Json, Result, SweepPoint, SweepResult } from '@huygens/core';
import { checkResultVersion } from '@huygens/core/internal';
import { farFieldSvg, type PlottedDirection } from '../far-field.ts';
import { fieldPng } from '../field.ts';
import { followsWaves, type PlottedGrid, type Scene } from '../grid.ts';
import type { PlottedSurface } from '../space/model.ts';
import { chartsOf, chartSvg, type SweepScale } from '../sweep.ts';
import { base64 } from './base64.ts';
import { historySvg } from './history.ts';
import { cellText, note, page, section, table } from './page.ts';
import { viewerHtml } from './viewer.ts';
import { waveHtml } from './wave.ts';

/** Fewer directions than this make no pattern, and are listed. */
const LEAST_PATTERN = 9;

export interface ReportOptions extends SweepScale {
  readonly title?: string;
  readonly tolerance?: number;
  /** The field to show. `png` is what `fieldPng` gave for it, if that is at hand; `point` tells a sweep's. */
  readonly field?: {
    readonly grid: PlottedGrid;
    readonly scene: Scene;
    readonly png?: Uint8Array;
    readonly point?: SweepPoint;
  };
  /** In 3D. `png` is what `surfacePng` gave for it. */
  readonly surface?: PlottedSurface & { readonly scene: Scene; readonly png: Uint8Array };
  /** What `meshPng` gave. */
  readonly mesh?: Uint8Array;
  /** The residuals of an iterative solver. */
  readonly history?: readonly number[];
}

const secondsText = (seconds: number): string => `${cellText(seconds, 3)} s`;
const estimateText = (estimate: number | null): string => estimate?.toExponential(1) ?? 'not known';

function accuracyText({ errorEstimate }: Result | SweepResult, { tolerance }: ReportOptions): string {
  return `${estimateText(errorEstimate)}${tolerance ? `, for a tolerance of ${tolerance.toExponential()}` : ''}`;
}

function imageHtml(subject: string, png: Uint8Array): string {
  return `<img alt="${subject}" src="data:image/png;base64,${base64(png)}">`;
}

function fieldHtml({ field }: ReportOptions, result?: Result): string {
  if (!field) return '';
  const { grid, scene, png } = field;
  const picture =
    're' in grid.value && followsWaves(grid, scene)
      ? waveHtml(grid, grid.value, scene)
      : imageHtml('The total field', png ?? fieldPng(grid, scene));
  return result?.grid
    ? picture
    : picture + note('This picture has a grid of its own, which the estimate does not cover.');
}

function surfaceHtml({ surface }: ReportOptions): string {
  if (!surface) return '';
  const viewer = viewerHtml(surface, surface.scene, imageHtml('The field on the surface', surface.png));
  return viewer + note('The estimate does not cover the values in this picture.');
}

function farFieldHtml({ farField }: Result): string {
  const rows = farField as readonly PlottedDirection[] | undefined;
  return rows && rows.length >= LEAST_PATTERN && rows[0].angle !== undefined ? farFieldSvg(rows) : '';
}

/** To about as many digits as the estimate vouches for. */
function rowsHtml(result: Result, key: string, { tolerance = 0 }: ReportOptions): string {
  const rows = [result[key] ?? []].flat() as readonly Readonly<Record<string, Json>>[];
  const digits = Math.min(12, Math.max(3, Math.ceil(-Math.log10(Math.max(tolerance, result.errorEstimate ?? 1)))));
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))].filter(
    (name) => name !== 'direction' || !('angle' in rows[0]),
  );
  const cells = rows.map((row) => names.map((name) => cellText(row[name], name === 'at' ? 12 : digits)));
  return table(cells, names);
}

function methodRows({ method }: Result): string[][] {
  return Object.entries(method).map(([slot, choice]) => [slot, cellText(choice, 4)]);
}

function solveReport(result: Result, options: ReportOptions): string {
  const { converged, unknowns, iterations, coarseSize, warnings, seconds } = result;
  const text = `${converged ? 'Solved' : 'NOT CONVERGED'}. The estimated error is ${accuracyText(result, options)}.`;
  const facts = [
    ['unknowns', String(unknowns)],
    ...(iterations === undefined ? [] : [['iterations', String(iterations)]]),
    ...(coarseSize === undefined ? [] : [['coarse space', String(coarseSize)]]),
    ...Object.entries(seconds).map(([stage, time]) => [`${stage} time`, secondsText(time)]),
  ];
  return page(options.title ?? 'Huygens', { converged, text }, [
    section('Warnings', table(warnings.map((warning, index) => [String(index + 1), warning]))),
    section('Field', fieldHtml(options, result)),
    section('Surface', surfaceHtml(options)),
    section('Cross-sections', rowsHtml(result, 'crossSections', options)),
    section('Far field', farFieldHtml(result) || rowsHtml(result, 'farField', options)),
    section('Points', rowsHtml(result, 'points', options)),
    section('Bodies', rowsHtml(result, 'bodies', options)),
    section('Self-energy', rowsHtml(result, 'selfEnergy', options)),
    section('Mesh', options.mesh ? imageHtml('The mesh', options.mesh) : ''),
    section('Convergence', options.history?.length ? historySvg(options.history) : ''),
    section('Method and timings', table([...methodRows(result), ...facts])),
  ]);
}

/** Items with the same text, each text with its items. */
function grouped<T>(items: readonly T[], textsOf: (item: T) => readonly string[]): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    for (const text of textsOf(item)) (groups.get(text) ?? groups.set(text, []).get(text)!).push(item);
  }
  return [...groups];
}

function sweepFacts({ sweep, seconds }: SweepResult): string[][] {
  const results = sweep.flatMap(({ result }) => result ?? []);
  const range = (values: readonly number[], text: (value: number) => string): string => {
    const sorted = values.toSorted((a, b) => a - b);
    return [...new Set([sorted[0], sorted.at(-1)!].map(text))].join(' to ');
  };
  const times = results.map((result) => result.seconds.total);
  const solved = [
    [
      'unknowns',
      results.length > 0
        ? range(
            results.map(({ unknowns }) => unknowns),
            String,
          )
        : '',
    ],
    ['factorization used again', `at ${results.filter(({ reused }) => reused).length} of ${sweep.length} points`],
    ['time of a point', results.length > 0 ? range(times, secondsText) : ''],
    ['time of all points', secondsText(times.reduce((sum, time) => sum + time, 0))],
  ];
  return [...(results.length > 0 ? solved : []), ['time of this run', secondsText(seconds.total)]];
}

function sweepReport(whole: SweepResult, options: ReportOptions): string {
  const { converged, parameter, sweep } = whole;
  const valueOf = ({ value }: SweepPoint): string =>
    options.degrees && typeof value === 'number' ? `${cellText((value * 180) / Math.PI, 8)}°` : cellText(value, 8);
  const where = (points: readonly SweepPoint[]): string =>
    points.length === 1
      ? `${parameter} = ${valueOf(points[0])}`
      : `${points.length} points, from ${parameter} = ${valueOf(points[0])}`;
  const good = sweep.filter(({ result }) => result?.converged).length;
  const text = converged
    ? `Solved at ${sweep.length} values of ${parameter}. The largest estimated error is ${accuracyText(whole, options)}.`
    : `INCOMPLETE. ${good} of ${sweep.length} values of ${parameter} are solved to the tolerance.`;
  const listed = (textsOf: (point: SweepPoint) => readonly string[]): string =>
    table(grouped(sweep, textsOf).map(([message, points]) => [where(points), message]));
  const methodOf = ({ result }: SweepPoint): string[] =>
    result
      ? [
          Object.values(result.method)
            .map(({ type }) => type)
            .join(', '),
        ]
      : [];
  const methods = grouped(sweep, methodOf).map(([, points]) => {
    const [first] = points;
    return (
      note(`At ${where(points)}${points.length > 1 ? ' (the options are those of the first)' : ''}:`) +
      table(methodRows(first.result!))
    );
  });
  const point = options.field?.point;
  const shown = point ?? sweep.find(({ result }) => result);
  return page(options.title ?? 'Huygens', { converged, text }, [
    section(
      'Failed points',
      listed(({ error }) => (error ? [`${error.message} ${error.mend ?? ''}`] : [])),
    ),
    section(
      'Warnings',
      listed(({ result }) => result?.warnings ?? []),
    ),
    section('Sweep', ...chartsOf(whole).map((chart) => chartSvg(chart, whole, options))),
    section(point ? `Field at ${where([point])}` : 'Field', fieldHtml(options, point?.result)),
    shown?.result ? section(`Far field at ${where([shown])}`, farFieldHtml(shown.result)) : '',
    section('Method', ...methods),
    section('Size and timings', table(sweepFacts(whole))),
  ]);
}

/** One HTML page that needs nothing else, for the result of a solve or of a sweep. */
export function reportHtml(result: Result | SweepResult, options: ReportOptions = {}): string {
  checkResultVersion(result);
  return 'method' in result ? solveReport(result, options) : sweepReport(result, options);
}

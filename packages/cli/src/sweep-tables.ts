// A sweep as tables, and as a person reads it.
import type { Json, Result, SweepPoint, SweepResult } from '@huygens/core';
import { valueText } from '@huygens/core/internal';
import { columns, methodLines, secondsText } from './summary.ts';
import { type Row, rowsAsCsv, tableName, tablesIn } from './tables.ts';

export const SWEEP_TABLE = 'sweep.csv';
/** A table with no more rows than this at each point also has columns in the table of the whole sweep. */
const MOST_WIDE_ROWS = 8;
const POINTS_SHOWN = 12;
const FAILURES_SHOWN = 5;
/** What tells a row from the others, and is no result. */
const LABELS = ['at', 'direction', 'angle', 'name'];

/** `sweep.csv` has a row for each point. Each table of the results has its rows from all points, in turn. */
export function sweepTables({ parameter, sweep }: SweepResult): [name: string, pieces: Iterable<string>][] {
  // The prefix keeps a parameter called angle apart from a far field's.
  const lead = ({ value }: SweepPoint): Row => ({
    sweep: { [parameter]: complex && typeof value === 'number' ? { re: value, im: 0 } : value },
  });
  const complex = sweep.some(({ value }) => typeof value !== 'number');
  const long = new Map<string, Row[]>();
  const rows = sweep.map((point): Row => {
    const { result, error } = point;
    const tables = tablesIn(result);
    for (const [key, table] of tables) {
      const all = long.get(key) ?? long.set(key, []).get(key)!;
      for (const row of table) all.push({ ...lead(point), ...row });
    }
    return {
      ...lead(point),
      converged: result?.converged ?? false,
      errorEstimate: result?.errorEstimate ?? null,
      unknowns: result?.unknowns ?? null,
      seconds: result?.seconds.total ?? null,
      ...Object.fromEntries(
        tables.flatMap(([key, table]) => (table.length <= MOST_WIDE_ROWS ? [[key, result?.[key]]] : [])),
      ),
      failure: error?.message ?? null,
    };
  });
  const others = [...long].map(([key, table]): [string, Iterable<string>] => [tableName(key), rowsAsCsv(table)]);
  return [...others, [SWEEP_TABLE, rowsAsCsv(rows)]];
}

function pointText({ value }: SweepPoint, degrees: boolean): string {
  return degrees && typeof value === 'number' ? `${valueText((value * 180) / Math.PI, 10)} deg` : valueText(value, 10);
}

/** The first row of each short table, without its labels. */
function leadingValues(result: Result | undefined): Map<string, Json | undefined> {
  const cells = tablesIn(result).flatMap(([key, [row, ...others]]) =>
    others.length >= MOST_WIDE_ROWS
      ? []
      : Object.entries(row).flatMap(([name, value]) =>
          LABELS.includes(name) ? [] : [[`${key}${Array.isArray(result?.[key]) ? '[0]' : ''}.${name}`, value] as const],
        ),
  );
  return new Map(cells.slice(0, 2));
}

export function sweepSummary(whole: SweepResult, tolerance: number, degrees: boolean): string[] {
  const { converged, errorEstimate, parameter, sweep, seconds } = whole;
  const count = (holds: (point: SweepPoint) => unknown): number => sweep.filter(holds).length;
  const [good, failed, reused] = [
    count((p) => p.result?.converged),
    count((p) => p.error),
    count((p) => p.result?.reused),
  ];
  const facts = [
    converged && errorEstimate !== null && `estimated error at most ${errorEstimate.toExponential(1)}`,
    failed > 0 && `${failed} failed`,
    good + failed < sweep.length && `${sweep.length - good - failed} NOT CONVERGED`,
    reused > 0 && `${reused} used a factorization again`,
  ].filter(Boolean);
  const first = sweep.find(({ result }) => result)?.result;
  const names = [...leadingValues(first).keys()];
  const rows = sweep.slice(0, POINTS_SHOWN).map((point) => {
    const { result } = point;
    if (!result) return [pointText(point, degrees), 'failed'];
    const error = Math.max(tolerance, result.errorEstimate ?? 0);
    const digits = Math.min(15, Math.max(3, Math.ceil(-Math.log10(error))));
    const estimate = `${result.errorEstimate?.toExponential(1) ?? 'none'}${result.converged ? '' : ' (missed)'}`;
    const values = leadingValues(result);
    return [
      pointText(point, degrees),
      estimate,
      String(result.unknowns),
      ...names.map((name) => valueText(values.get(name), digits)),
    ];
  });
  return [
    `Solved ${converged ? '' : `only ${good} of `}${sweep.length} points in ${secondsText(seconds.total)}${facts.length > 0 ? ': ' : ''}${facts.join(', ')}.`,
    ...(first ? methodLines(first.method) : []),
    'sweep:',
    ...columns([[parameter, 'estimate', 'unknowns', ...names], ...rows]),
    ...(sweep.length > rows.length ? [`  and ${sweep.length - rows.length} more`] : []),
  ];
}

/** Errors and warnings, each text once, with where it arose. */
export function sweepMessages({ parameter, sweep }: SweepResult, degrees: boolean): string[] {
  const list = (kind: string, textsOf: (point: SweepPoint) => readonly string[]): string[] => {
    const groups = new Map<string, SweepPoint[]>();
    for (const point of sweep) {
      for (const text of textsOf(point)) (groups.get(text) ?? groups.set(text, []).get(text)!).push(point);
    }
    const lines = [...groups].slice(0, FAILURES_SHOWN).map(([text, [first, ...others]]) => {
      const more = others.length > 0 ? ` and ${others.length} more` : '';
      return `${kind}: at ${parameter} = ${pointText(first, degrees)}${more}: ${text}`;
    });
    return groups.size > lines.length
      ? [...lines, `${kind}: ${groups.size - lines.length} others are in the result.`]
      : lines;
  };
  const errorText = ({ file, line, key, message, mend }: NonNullable<SweepPoint['error']>): string =>
    [line && `${file}:${line}`, key, message].filter(Boolean).join(': ') + (mend ? `\n  ${mend}` : '');
  return [
    ...list('warning', ({ result }) => result?.warnings ?? []),
    ...list('error', ({ error }) => (error ? [errorText(error)] : [])),
  ];
}

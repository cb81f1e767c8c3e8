// Results and forecasts as a person reads them.
import type { Json, MethodRecord, Result } from '@huygens/core';
import { valueText } from '@huygens/core/internal';
import type { Grid } from '@huygens/outputs';
import { tablesIn } from './tables.ts';

const ROWS_SHOWN = 8;

/** Pads all cells but the last of each line. */
export function columns(rows: readonly (readonly string[])[], indent = '  '): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => `${indent}${row.map((cell, column) => cell.padEnd(width(column))).join('  ')}`.trimEnd());
}

export function bytesText(bytes: number): string {
  if (bytes < 2 ** 20) return 'under 1 MB';
  return bytes < 2 ** 30 ? `${Math.round(bytes / 2 ** 20)} MB` : `${(bytes / 2 ** 30).toFixed(1)} GB`;
}

export function secondsText(seconds: number): string {
  return `${seconds >= 10 ? Math.round(seconds) : Number(seconds.toPrecision(2))} s`;
}

export function methodLines(method: MethodRecord): string[] {
  return columns(Object.entries(method).map(([slot, choice]) => [slot, valueText(choice, 4)]));
}

function tableLines(
  key: string,
  rows: readonly Readonly<Record<string, Json | undefined>>[],
  digits: number,
): string[] {
  if (rows.length > ROWS_SHOWN && !['points', 'bodies', 'selfEnergy'].includes(key))
    return [`${key}: ${rows.length} rows`];
  const shown = rows.slice(0, ROWS_SHOWN);
  const keys = [...new Set(shown.flatMap((row) => Object.keys(row)))].filter(
    (name) => name !== 'direction' || rows[0].angle === undefined,
  );
  const cells = shown.map((row) => keys.map((name) => valueText(row[name], name === 'at' ? 15 : digits)));
  const rest = rows.length - shown.length;
  return [`${key}:`, ...columns([keys, ...cells]), ...(rest > 0 ? [`  and ${rest} more`] : [])];
}

/** Numbers are shown to about as many digits as the tolerance and the estimate vouch for. */
export function summaryOf(result: Result, tolerance: number): string[] {
  const { converged, errorEstimate, unknowns, iterations, coarseSize, seconds } = result;
  const digits = Math.min(15, Math.max(3, Math.ceil(-Math.log10(Math.max(tolerance, errorEstimate ?? 0)))));
  const estimate = errorEstimate === null ? 'no error estimate' : `estimated error ${errorEstimate.toExponential(1)}`;
  const facts = [estimate, `${unknowns} unknowns`, ...(iterations === undefined ? [] : [`${iterations} iterations`])];
  if (coarseSize !== undefined) facts.push(`a coarse space of ${coarseSize}`);
  const lines = [
    `${converged ? 'Solved in' : 'NOT CONVERGED after'} ${secondsText(seconds.total)}: ${facts.join(', ')}.`,
    ...methodLines(result.method),
  ];
  for (const [key, rows] of tablesIn(result)) lines.push(...tableLines(key, rows, digits));
  if (result.grid) lines.push(`grid: ${(result.grid as Grid).size.join(' × ')} points`);
  return lines;
}

import path from 'node:path';
import { runProblem, type Sweep, type SweepResult } from '@huygens/core';
import type { Grid } from '@huygens/outputs';
import type { ReportOptions } from '@huygens/plot';
import { sweep as solveSweep } from '@huygens/standard';
import { checkFolder, type Contents, writeFolder } from './folder.ts';
import type { Input } from './input.ts';
import { fingerprintOf, JOURNAL, Journal } from './journal.ts';
import { jsonPieces } from './json.ts';
import { gridForPicture, REPORT } from './pictures.ts';
import { RESULT, type RunFlags, tableNames, withProgress } from './solve.ts';
import { memoryShortage, Status } from './status.ts';
import { print, printLines, tell } from './streams.ts';
import { SWEEP_TABLE, sweepMessages, sweepSummary, sweepTables } from './sweep-tables.ts';

const PICTURE = 'sweep.png';
/** A point is solved again for the report's picture only if it took less than this, or than this share of all. */
const FOR_PICTURE = { seconds: 1, share: 0.1 };

async function fieldToShow({ read }: Sweep, { sweep }: SweepResult, threads?: number): Promise<ReportOptions['field']> {
  const point = sweep.find(({ result }) => result?.converged);
  if (!point?.result) return undefined;
  const { problem, registry } = await read(point.index);
  let grid = point.result.grid as Grid | undefined;
  const total = sweep.reduce((sum, { result }) => sum + (result?.seconds.total ?? 0), 0);
  const cheap = point.result.seconds.total < Math.max(FOR_PICTURE.seconds, FOR_PICTURE.share * total);
  if (!grid && cheap) {
    try {
      await runProblem(problem, registry, {
        threads,
        illustrate: async (field, context) => void (grid = await gridForPicture(problem, field, context)),
      });
    } catch (error) {
      if (!memoryShortage(error)) throw error;
    }
  }
  return grid && { grid, scene: problem, point };
}

async function save(out: string, input: Input, sweep: Sweep, result: SweepResult, threads?: number): Promise<string> {
  const { reportHtml, sweepPng } = await import('@huygens/plot');
  const { degrees, logarithmic, parameter } = sweep;
  const shown = { title: path.basename(input.files[0]), degrees, logarithmic };
  const tolerance = parameter === 'tolerance' ? undefined : input.problem.tolerance;
  const field = await fieldToShow(sweep, result, threads);
  const contents = new Map<string, Contents>([
    [RESULT, jsonPieces(result)],
    ...sweepTables(result),
    [PICTURE, sweepPng(result, shown)],
    [REPORT, [reportHtml(result, { ...shown, tolerance, field })]],
  ]);
  checkFolder(out, [...contents.keys()], input.files);
  await writeFolder(out, contents);
  return `Wrote ${[JOURNAL, ...contents.keys()].join(', ')} to ${out}.\nThe report is ${path.resolve(out, REPORT)}`;
}

function statusOf({ converged, sweep }: SweepResult): number {
  const errors = sweep.flatMap(({ error }) => error?.name ?? []);
  if (errors.some((name) => name !== 'InputError' && name !== 'OutOfMemoryError')) return Status.fault;
  if (errors.length > 0) return Status.refused;
  return converged ? Status.solved : Status.notConverged;
}

/** `worker` is the command's own script, which serves a sweep when it is started as a worker. */
export async function sweepCommand(input: Input, sweep: Sweep, flags: RunFlags, worker?: string): Promise<number> {
  const { json, out, threads, transport } = flags;
  const { problem, source, options, named, files } = input;
  let journal: Journal | undefined;
  if (out !== undefined) {
    checkFolder(out, [JOURNAL, RESULT, SWEEP_TABLE, PICTURE, REPORT, ...tableNames(problem)], files);
    journal = Journal.open(out, await fingerprintOf(sweep, named));
    const known = new Set(journal.finished.flatMap(({ value, result }) => (result ? JSON.stringify(value) : [])));
    const count = sweep.values.filter((value) => known.has(JSON.stringify(value))).length;
    if (count > 0) tell(`Resuming: ${count} of ${sweep.values.length} points are in ${path.join(out, JOURNAL)}.`);
  }
  const saving = { finished: journal?.finished, onPoint: journal?.save.bind(journal) };
  const result = await withProgress(input, ({ onProgress }) =>
    solveSweep(source, { ...options, ...saving, onProgress, threads, transport, worker }),
  ).finally(() => journal?.close());

  if (json) print(jsonPieces(result));
  else printLines(sweepSummary(result, problem.tolerance, sweep.degrees));
  sweepMessages(result, sweep.degrees).forEach(tell);
  if (out !== undefined) {
    const written = await save(out, input, sweep, result, threads);
    if (json) tell(written);
    else printLines([written]);
  }
  return statusOf(result);
}

import path from 'node:path';
import {
  check,
  type Forecast,
  type Problem,
  type Result,
  runProblem,
  type RunOptions,
  type Transport,
} from '@huygens/core';
import { planProblem } from '@huygens/core/internal';
import type { Grid } from '@huygens/outputs';
import { checkFolder, type Contents, writeFolder } from './folder.ts';
import type { Input } from './input.ts';
import { jsonPieces } from './json.ts';
import {
  gridForPicture,
  type Illustration,
  meshForPicture,
  pictureNames,
  picturesOf,
  REPORT,
  surfaceForPicture,
} from './pictures.ts';
import { ProgressReport } from './progress.ts';
import { memoryShortage, Status } from './status.ts';
import { print, printLines, tell } from './streams.ts';
import { bytesText, methodLines, secondsText, summaryOf } from './summary.ts';
import { tableName, tablesOf } from './tables.ts';

export const RESULT = 'result.json';

export interface RunFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly threads?: number;
  readonly transport?: Transport;
}

export function tableNames({ outputs }: Problem): string[] {
  return [...outputs.keys()].map((key) => tableName(key === 'loads' ? 'bodies' : key));
}

export async function withProgress<T>(
  { locate }: Pick<Input, 'locate'>,
  work: (options: RunOptions) => Promise<T>,
): Promise<T> {
  const progress = new ProgressReport();
  try {
    return await work({ onProgress: progress.update });
  } catch (error) {
    throw locate(error);
  } finally {
    await progress.close();
  }
}

async function save(out: string, { problem, files }: Input, result: Result, shown: Illustration): Promise<string> {
  const pictures = await picturesOf(problem, result, shown, path.basename(files[0]));
  const contents = new Map<string, Contents>([[RESULT, jsonPieces(result)], ...tablesOf(result), ...pictures]);
  // Again, since a plugin's output may have given a table under any name.
  checkFolder(out, [...contents.keys()], files);
  await writeFolder(out, contents);
  const [picture] = pictures.filter(([name]) => name.endsWith('.png'));
  return [
    `Wrote ${[...contents.keys()].join(', ')} to ${out}.`,
    `The report is ${path.resolve(out, REPORT)}`,
    ...(picture ? [`The picture is ${path.resolve(out, picture[0])}`] : []),
  ].join('\n');
}

export async function solveCommand(input: Input, { json, out, threads, transport }: RunFlags): Promise<number> {
  const { problem, registry, files } = input;
  if (out !== undefined) checkFolder(out, [RESULT, ...tableNames(problem), ...pictureNames(problem)], files);
  let shown: Illustration = {};
  const illustrate: RunOptions['illustrate'] = async (field, context, details) => {
    if (out === undefined) return;
    try {
      const grid = problem.outputs.has('grid') ? undefined : await gridForPicture(problem, field, context);
      shown = { ...details, grid, mesh: await meshForPicture(problem, field, context) };
      shown = { ...shown, surface: await surfaceForPicture(problem, field, context) };
    } catch (error) {
      // The answer is worth more than its picture.
      if (!memoryShortage(error)) throw error;
      tell('warning: The picture of the field does not fit in memory. Ask for a small grid under outputs.');
    }
  };
  const result = await withProgress(input, (options) =>
    runProblem(problem, registry, { ...options, threads, transport, illustrate }),
  );

  // Before the files, so that a full disk does not cost the answer.
  if (json) print(jsonPieces(result));
  else printLines(summaryOf(result, problem.tolerance));
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (out !== undefined) {
    const written = await save(out, input, result, { ...shown, grid: (result.grid as Grid | undefined) ?? shown.grid });
    if (json) tell(written);
    else printLines([written]);
  }
  return result.converged ? Status.solved : Status.notConverged;
}

function forecastLines(file: string, { method, unknowns, bytes, seconds, ranks, sweep }: Forecast): string[] {
  const cost = `${unknowns} unknowns, ${bytesText(bytes)}, roughly ${secondsText(seconds)}`;
  if (!sweep) {
    return [
      `${file} is valid. It would be solved with:`,
      ...methodLines(method),
      `At the first resolution: ${cost} on one thread${ranks && ranks > 1 ? ` of each of ${ranks} ranks` : ''}.`,
      ...(ranks === 1 ? ['This method cannot be divided among ranks, so one of them would run it.'] : []),
    ];
  }
  const { parameter, points, checked, sharesFactorization } = sweep;
  return [
    `${file} is valid at ${checked < points ? `a spread of ${checked} of ` : ''}its ${points} values of ${parameter}. The largest point would be solved with:`,
    ...methodLines(method),
    `At the first resolution: ${cost} for the whole sweep on one thread.`,
    sharesFactorization ? 'The points share their operator.' : 'The operator changes from point to point.',
  ];
}

export async function checkCommand(input: Input, { json, threads, transport }: RunFlags): Promise<number> {
  const { problem, registry, files, sweep, source, options } = input;
  const forecast = await withProgress(input, (run) =>
    sweep
      ? check(source, { ...options, ...run, threads })
      : planProblem(problem, registry, { ...run, threads, transport }),
  );
  if (json) print(jsonPieces({ ...forecast }));
  else printLines(forecastLines(files[0], forecast));
  return Status.solved;
}

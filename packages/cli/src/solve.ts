import path from 'node:path';
import { type Forecast, planProblem, type Problem, type Result, runProblem, type RunOptions } from '@huygens/core';
import type { Grid } from '@huygens/outputs';
import { checkFolder, type Contents, writeFolder } from './folder.ts';
import type { Input } from './input.ts';
import { jsonPieces } from './json.ts';
import { gridForPicture, pictureNames, picturesOf } from './pictures.ts';
import { ProgressReport } from './progress.ts';
import { memoryShortage, Status } from './status.ts';
import { print, printLines, tell } from './streams.ts';
import { bytesText, methodLines, secondsText, summaryOf } from './summary.ts';
import { tableName, tablesOf } from './tables.ts';

const RESULT = 'result.json';

export interface RunFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly threads?: number;
}

function expectedNames(problem: Problem): string[] {
  const keys = [...problem.outputs.keys()].map((key) => (key === 'loads' ? 'bodies' : key));
  return [RESULT, ...keys.map(tableName), ...pictureNames(problem)];
}

async function withProgress<T>({ locate }: Input, work: (options: RunOptions) => Promise<T>): Promise<T> {
  const progress = new ProgressReport();
  try {
    return await work({ onProgress: progress.update });
  } catch (error) {
    throw locate(error);
  } finally {
    await progress.close();
  }
}

async function save(out: string, { problem, files }: Input, result: Result, grid?: Grid): Promise<string> {
  const pictures = await picturesOf(problem, result, grid, path.basename(files[0]));
  const contents = new Map<string, Contents>([[RESULT, jsonPieces(result)], ...tablesOf(result), ...pictures]);
  // Again, since a plugin's output may have given a table under any name.
  checkFolder(out, [...contents.keys()], files);
  await writeFolder(out, contents);
  const written = `Wrote ${[...contents.keys()].join(', ')} to ${out}.`;
  return pictures.length > 0 ? `${written}\nThe picture is ${path.resolve(out, pictures[0][0])}` : written;
}

export async function solveCommand(input: Input, { json, out, threads }: RunFlags): Promise<number> {
  const { problem, registry, files } = input;
  if (out !== undefined) checkFolder(out, expectedNames(problem), files);
  let ownGrid: Grid | undefined;
  const needsGrid = out !== undefined && problem.dimension === 2 && !problem.outputs.has('grid');
  const illustrate: RunOptions['illustrate'] = async (field, context) => {
    try {
      if (needsGrid) ownGrid = await gridForPicture(problem, field, context);
    } catch (error) {
      // The answer is worth more than its picture.
      if (!memoryShortage(error)) throw error;
      tell('warning: The picture of the field does not fit in memory. Ask for a small grid under outputs.');
    }
  };
  const result = await withProgress(input, (options) =>
    runProblem(problem, registry, { ...options, threads, illustrate }),
  );

  // Before the files, so that a full disk does not cost the answer.
  if (json) print(jsonPieces(result));
  else printLines(summaryOf(result, problem.tolerance));
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (out !== undefined) {
    const written = await save(out, input, result, (result.grid as Grid | undefined) ?? ownGrid);
    if (json) tell(written);
    else printLines([written]);
  }
  return result.converged ? Status.solved : Status.notConverged;
}

function forecastLines(file: string, { method, unknowns, bytes, seconds }: Forecast): string[] {
  return [
    `${file} is valid. It would be solved with:`,
    ...methodLines(method),
    `At the first resolution: ${unknowns} unknowns, ${bytesText(bytes)}, roughly ${secondsText(seconds)} on one thread.`,
  ];
}

export async function checkCommand(input: Input, { json, threads }: RunFlags): Promise<number> {
  const { problem, registry, files } = input;
  const forecast = await withProgress(input, (options) => planProblem(problem, registry, { ...options, threads }));
  if (json) print(jsonPieces({ ...forecast }));
  else printLines(forecastLines(files[0], forecast));
  return Status.solved;
}

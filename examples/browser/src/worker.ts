// Solves one problem for each message, off the page's thread.
import { formatKey, isInputError, readProblem, type Result, runProblem } from '@huygens/core';
import { boxAround, type Grid, sampleGrid } from '@huygens/outputs';
import { fieldPng } from '@huygens/plot';
import { standardPlugins } from '@huygens/standard';

export type Answer = { readonly result: Result; readonly picture: Blob } | { readonly error: string };

const GRID_POINTS = 200;

async function solveAndDraw(text: string): Promise<Answer> {
  const { problem, registry, locate, sweep } = await readProblem(text, { plugins: standardPlugins });
  if (sweep) return { error: 'This page draws one field: remove the sweep.' };
  let grid!: Grid;
  const result = await runProblem(problem, registry, {
    async illustrate(field, context) {
      grid = await sampleGrid(problem, field, { ...boxAround(problem), size: GRID_POINTS }, context);
    },
  }).catch((error: unknown) => Promise.reject(locate(error)));
  return { result, picture: new Blob([fieldPng(grid, problem, { title: '' }).slice()], { type: 'image/png' }) };
}

function explain(error: unknown): Answer {
  if (!isInputError(error)) return { error: String(error) };
  const parts = [error.line && `Line ${error.line}`, error.key && formatKey(error.key), error.message];
  return { error: `${parts.filter(Boolean).join(': ')}\n${error.mend}` };
}

self.onmessage = async ({ data }: MessageEvent<string>) => self.postMessage(await solveAndDraw(data).catch(explain));

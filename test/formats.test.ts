// Files that the first release wrote, opened by today's code.
import fs from 'node:fs';
import path from 'node:path';
import type { Json, Result, SweepResult } from '@huygens/core';
import { reportHtml, sweepPng } from '@huygens/plot';
import { readProblemFile, runCommand, solveFile, sum, sweep } from '@huygens/standard';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildCommand, folderWith, huygens, root } from './command.ts';

const FIXTURES = path.join(root, 'test/fixtures/v1');
/** They tell how the answer was reached, which a release may improve. */
const OF_THE_RUN = /^\.(sweep\.\d+\.result\.)?(method|seconds|unknowns|iterations|errorEstimate|steps|rejected)\b/;

const fixture = (name: string) => path.join(FIXTURES, name);
const read = (...parts: string[]) => fs.readFileSync(path.join(...parts), 'utf8');
const stored = <T = Result>(name: string): T => JSON.parse(read(FIXTURES, name, 'result.json'));

function leavesOf(value: unknown, key = ''): [string, Json][] {
  if (typeof value !== 'object' || value === null) return [[key, value as Json]];
  return Object.entries(value).flatMap(([name, part]) => leavesOf(part, `${key}.${name}`));
}

/** Each stored field is still there, and each number is near, beside the largest of its quantity. */
function expectSameAnswer(found: object, kept: object, bound: number): void {
  expect(Object.keys(found)).toEqual(expect.arrayContaining(Object.keys(kept)));
  const now = new Map(leavesOf(found));
  const leaves = leavesOf(kept).filter(([key]) => !OF_THE_RUN.test(key));
  const quantityOf = (key: string) => key.replace(/\.(\d+|re|im)\b/g, '');
  for (const [key, value] of leaves) {
    if (typeof value !== 'number') expect(now.get(key), key).toBe(value);
    else {
      const sizes = leaves.map(([other, size]) => (quantityOf(other) === quantityOf(key) ? Math.abs(Number(size)) : 0));
      expect(now.get(key), key).toBeTypeOf('number');
      expect(Math.abs((now.get(key) as number) - value), key).toBeLessThanOrEqual(bound * Math.max(...sizes));
    }
  }
}

function copyOfFixtures(): string {
  const folder = folderWith({});
  fs.cpSync(FIXTURES, folder, { recursive: true });
  return folder;
}

describe('problem files and results', () => {
  // Twice the file's tolerance; on a fixed mesh, what the solver's leaves.
  test.each([
    ['scattering', 2e-7],
    ['flow', 2e-6],
    ['maxwell', 2e-2],
    ['layers', 2e-6],
    ['elements', 1e-7],
  ])('%s gives its stored result, also with the stored method', async (name, bound) => {
    const kept = stored(name);
    for (const overrides of [{}, { method: kept.method }])
      expectSameAnswer(await solveFile(fixture(`${name}.yaml`), { overrides }), kept, bound);
  });

  test('the files of a sweep and of a sum give theirs', async () => {
    expectSameAnswer(await sweep(readProblemFile(fixture('sweep.yaml'))), stored('sweep'), 2e-7);
    expectSameAnswer(await sum(readProblemFile(fixture('sum.yaml'))), stored('sum'), 2e-9);
  });

  test('a stored result is drawn and reported', () => {
    expect(reportHtml(stored('scattering'))).toContain('<td>absorber</td><td>-0.519');
    expect(reportHtml(stored<SweepResult>('sweep'))).toContain('<svg');
    expect(Buffer.from(sweepPng(stored('sweep'))).toString('latin1', 1, 4)).toBe('PNG');
  });

  test.each([2, 'one'])('version %j is refused', async (version) => {
    const refusal = { name: 'InputError', message: expect.stringContaining(`version ${JSON.stringify(version)} of`) };
    const later = <T>(result: T): T => ({ ...result, version });
    const options = { overrides: { version, newKey: true } };
    const [swept, points] = [readProblemFile(fixture('sweep.yaml')), stored<SweepResult>('sweep').sweep];
    for (const open of [
      () => solveFile(fixture('scattering.yaml'), options),
      () => runCommand('simulate', readProblemFile(fixture('simulation.yaml')), options),
      () => sweep(swept, options),
      () => sweep(swept, { finished: points.map((point) => ({ ...point, result: later(point.result) })) }),
      async () => reportHtml(later(stored('scattering'))),
      async () => sweepPng(later(stored<SweepResult>('sweep'))),
    ])
      await expect(open()).rejects.toMatchObject(refusal);
  });
});

describe('saved states, in another folder', () => {
  beforeAll(buildCommand);
  const SWEEP = ['solve', 'sweep.yaml', '--out', 'sweep', '--json', '--threads', '1'];
  const SIMULATE = ['simulate', 'simulation.yaml', '--out', 'simulation', '--threads', '1'];

  test('a sweep solves only its new point, though editors have been at its files', () => {
    const folder = copyOfFixtures();
    const [version, equation, ...rest] = read(folder, 'sweep.yaml').split('\n');
    fs.writeFileSync(path.join(folder, 'sweep.yaml'), [`# ${version}`, ...rest, equation].join('\n'));
    const saved = `\uFEFF${read(folder, 'sweep/sweep.jsonl').replaceAll('\n', '\r\n')}`;
    fs.writeFileSync(path.join(folder, 'sweep/sweep.jsonl'), saved);

    const run = huygens(folder, ...SWEEP, '--set', 'sweep.to=2.5');
    expect([run.status, run.stderr]).toEqual([0, expect.stringMatching(/^Resuming: 3 of 4 points/)]);
    // A point that was solved again would have other seconds.
    expect(JSON.parse(run.stdout).sweep.slice(0, 3)).toEqual(stored('sweep').sweep);
    const after = read(folder, 'sweep/sweep.jsonl');
    expect(after.slice(0, saved.length)).toBe(saved);
    expect(JSON.parse(after.slice(saved.length))).toMatchObject({ value: 2.5, result: { converged: true } });
  });

  test('a simulation goes on from its checkpoint to where an unbroken run ends', async () => {
    const folder = copyOfFixtures();
    const before = JSON.parse(read(folder, 'simulation/checkpoint.json')).progress;
    const run = huygens(folder, ...SIMULATE, '--set', 'time.end=0.8');
    expect([run.status, run.stdout]).toEqual([0, expect.stringMatching(/^Resumed from step 5\./)]);
    const after = JSON.parse(read(folder, 'simulation/checkpoint.json')).progress;
    expect(after.log.slice(0, before.log.length)).toEqual(before.log);

    const source = readProblemFile(fixture('simulation.yaml'));
    const { result } = await runCommand('simulate', source, { overrides: { 'time.end': 0.8 } });
    const { time, particles, tracers } = JSON.parse(read(folder, 'simulation/result.json'));
    // The two take different steps, each to a tolerance of 1e-3.
    expectSameAnswer(result, { time, particles, tracers }, 1e-2);
    expect(Object.keys(result)).toEqual(expect.arrayContaining(Object.keys(stored('simulation'))));
  });

  test.each([
    ['sweep/sweep.jsonl', SWEEP],
    ['simulation/checkpoint.json', SIMULATE],
  ])('%s of a later version is refused, and nothing is lost', (file, args) => {
    const folder = copyOfFixtures();
    fs.writeFileSync(path.join(folder, file), read(folder, file).replace('"version":1', '"version":2'));
    const out = path.join(folder, path.dirname(file));
    const contents = () => fs.readdirSync(out).map((name) => [name, read(out, name)]);
    const before = contents();
    const refusal = /has version 2 of the format, and this is version 1[^]*the Huygens that wrote it/;
    expect(huygens(folder, ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(refusal) });
    expect(contents()).toEqual(before);
  });
});

// Sweeps, from the library and from the command.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createRegistry, jsonSchema, type ProblemInput, readProblem, type SweepPoint } from '@huygens/core';
import { check, solve, standardPlugins, sweep } from '@huygens/standard';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildCommand, command, folderWith, huygens, root } from './command.ts';

/** The field is p (x + 2), so it is 2.25 p at the point. */
const DISC = {
  equation: 'laplace',
  domain: { shape: 'circle', boundary: { type: 'dirichlet', value: 'p * (x + 2)' } },
  outputs: { points: [[0.25, 0.5]] },
} satisfies ProblemInput;
const over = (keys: object, problem: object = DISC) =>
  ({ ...problem, sweep: { parameter: 'p', ...keys } }) as ProblemInput;
const valuesOf = async (keys: object) => (await readProblem(over(keys), { plugins: standardPlugins })).sweep!.values;
const first = (point: SweepPoint, key: string) => (point.result![key] as Record<string, never>[])[0];

describe('the values', () => {
  test.each([
    [{ values: [1, '2 pi', '1 + 2i'] }, [1, 2 * Math.PI, { re: 1, im: 2 }]],
    [{ from: -0.2, to: 0.4, step: 0.1 }, [-0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4]],
    [{ from: 1, to: 0, step: -0.4 }, [1, 0.6, 0.2]],
    [{ from: 0, to: '360 deg', count: 3 }, [0, Math.PI, 2 * Math.PI]],
    [{ from: 1e-9, to: 1e-6, count: 4, scale: 'logarithmic' }, [1e-9, 1e-8, 1e-7, 1e-6]],
    [{ from: 1, to: 10, step: 2, scale: 'logarithmic' }, [1, 2, 4, 8]],
  ])('%j', async (keys, values) => expect(await valuesOf(keys)).toEqual(values));

  test('a whole number of steps reaches the end, at any size', async () => {
    const range = fc.tuple(
      fc.integer({ min: -999, max: 999 }),
      fc.integer({ min: 1, max: 300 }),
      fc.integer({ min: -9, max: 9 }),
    );
    const property = fc.asyncProperty(range, async ([start, steps, power]) => {
      const step = 0.7 * 10 ** power;
      const [from, to] = [start * step, (start + steps) * step];
      const values = (await valuesOf({ from, to, step })) as number[];
      expect([values.length, values[0], values.at(-1)]).toEqual([steps + 1, from, to]);
      expect(values.every((value, i) => Math.abs(value / step - start - i) < 1e-9)).toBe(true);
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
  });

  test.each([
    [{ from: 0, to: 1 }, /does not say all/],
    [{ from: 0, to: 1, count: 3, step: 0.5 }, /both "count" and "step"/],
    [{ values: [1], from: 0 }, /both "values" and "from"/],
    [{ from: 0, to: '90 deg', step: 5 }, /do not lead/],
    [{ from: 0, to: 1, step: 0 }, /do not lead/],
    [{ from: 0, to: 1, step: 1e-12 }, /limit is 100000/],
    [{ from: 0, to: 1, count: 1e9 }, /cannot be/],
    [{ from: 0, to: 1, count: 3, scale: 'logarithmic' }, /cannot run from 0/],
    [{ values: ['2 p'] }, /changes along the sweep/],
    [{ values: [1], parameter: 'x' }, /already has a meaning/],
    [{ values: [1], parameter: 'sweep.from' }, /cannot be swept/],
  ])('%j is refused', (keys, message) => expect(check(over(keys))).rejects.toThrow(message));

  test('a misspelt parameter is refused, and so is a sweep that is given to solve', async () => {
    const problem = { ...DISC, parameters: { p: 1 } };
    await expect(sweep(over({ parameter: 'pp', values: [1] }, problem))).rejects.toThrow(/No expression uses/);
    await expect(solve(over({ values: [1] }))).rejects.toThrow(/has a sweep/);
    await expect(solve(over({ values: [5] }, problem), { overrides: ['sweep=null'] })).resolves.toMatchObject({
      points: [{ value: expect.closeTo(2.25, 6) }],
    });
  });

  test('the schema knows the key', () => {
    expect(jsonSchema(createRegistry(standardPlugins))).toHaveProperty('properties.sweep.required', ['parameter']);
  });
});

describe('in the library', () => {
  // The flux out of a disc at potential 0, inside a circle of radius 4 at potential 1, is 2π / log(4 / radius).
  const ring = (radius: string | number) => ({
    parameters: { half: 'p / 2', p: 1 },
    equation: 'laplace',
    domain: { shape: { type: 'circle', radius: 4 }, boundary: { type: 'dirichlet', value: 1 } },
    bodies: [{ shape: { type: 'circle', radius }, boundary: 'dirichlet' }],
    outputs: { loads: true },
  });

  test.each([
    ['through another parameter', over({ values: [2, 4, -1, 6, 2] }, ring('half')), 2],
    ['by its path', over({ parameter: 'bodies[0].shape.radius', values: [1, 2, -1, 3, 1] }, ring(1)), 1],
  ])('a size is swept %s, and a refused point loses no other', async (_, problem, unit) => {
    const whole = await sweep(problem);
    expect(whole).toMatchObject({ converged: false, errorEstimate: null });
    expect(whole.sweep[2].error).toMatchObject({ name: 'InputError', key: 'bodies[0].shape.radius' });
    for (const point of whole.sweep.toSpliced(2, 1)) {
      expect(first(point, 'bodies').flux).toBeCloseTo(
        (2 * Math.PI) / Math.log((4 * unit) / (point.value as number)),
        5,
      );
    }
    await expect(check(problem)).rejects.toThrow(/^At .* = -1: /);
  });

  test('finished points are not solved again, and a signal stops it', async () => {
    const [finished, stop]: [SweepPoint[], AbortController] = [[], new AbortController()];
    const onPoint = (point: SweepPoint) => finished.push(point) === 2 && stop.abort(new Error('enough'));
    await expect(sweep(over({ values: [1, 2, 3] }), { onPoint, signal: stop.signal })).rejects.toThrow('enough');
    const whole = await sweep(over({ values: [4, 2, 1, 3] }), { finished: [...finished], onPoint });
    expect(finished.map(({ value }) => value)).toEqual([1, 2, 4, 3]);
    expect(whole.sweep.map((point) => first(point, 'points').value)).toEqual(
      [9, 4.5, 2.25, 6.75].map((v) => expect.closeTo(v, 6)),
    );
  });

  test('results that would outgrow memory are refused at the first point', async () => {
    const problem = over({ from: 1, to: 2, count: 50_000 }, { ...DISC, outputs: { grid: { size: 30 } } });
    await expect(sweep(problem)).rejects.toThrow(/limit is 20000000/);
  });
});

describe('in the command', () => {
  /** Its output tells the thread, takes `wait` ms, and on a `mishap` of 1 throws, of 2 kills, of 3 ends a worker. */
  const PLUGIN = `import { threadId } from 'node:worker_threads';
import fs from 'node:fs';
export default { name: 'spy', apiVersion: 1, contributes: [{
  slot: { name: 'outputs', token: Symbol.for('huygens.slot.outputs') },
  name: 'spy',
  provider: { summary: 'A spy.', options: (fields) => fields.vector(), create: ([wait, mishap]) => ({
    measure: async () => [],
    async report() {
      await new Promise((resolve) => setTimeout(resolve, fs.existsSync('hurry') ? 0 : wait));
      if (threadId > 0) fs.writeFileSync('hurry', '');
      if (mishap === 1) throw new Error('bad luck');
      if (mishap === 2 && !fs.existsSync('spare')) process.kill(process.pid, 'SIGKILL');
      if (mishap === 3 && threadId > 0) process.exit();
      return { threadId };
    } }) } }] };`;
  const spied = (keys: object, spy: unknown[]) =>
    folderWith({
      'p.json': JSON.stringify(
        over(keys, { ...DISC, plugins: ['./spy.mjs'], outputs: { points: { file: 'at.csv' }, spy } }),
      ),
      'spy.mjs': PLUGIN,
      'at.csv': '0.25,0.5\n',
    });
  const solveIn = (folder: string, ...args: string[]) =>
    huygens(folder, 'solve', 'p.json', '--json', '--out', 'out', ...args);
  function expectAllRight(stdout: string, count: number): SweepPoint[] {
    const points: SweepPoint[] = JSON.parse(stdout).sweep;
    expect(points.map(({ index }) => index)).toEqual([...Array(count).keys()]);
    for (const point of points) expect(first(point, 'points').value).toBeCloseTo(2.25 * (point.value as number), 5);
    return points;
  }

  beforeAll(buildCommand, 600_000);

  test('a monostatic sweep has one factorization, and the echoes of separate solves', async () => {
    const [folder, file] = [folderWith({}), path.join(root, 'examples/monostatic.yaml')];
    const set = ['--set', 'sweep.step=15 deg', '--threads', '1'];
    expect(huygens(folder, 'check', file, ...set).stdout).toMatch(
      /valid at its 25 values of angle.*share their operator/s,
    );
    const run = huygens(folder, 'solve', file, '--out', '.', ...set);
    expect([run.status, run.stdout]).toEqual([
      0,
      expect.stringMatching(/^Solved 25 points.* 24 used a factorization again/),
    ]);
    const [header, ...rows] = fs
      .readFileSync(path.join(folder, 'sweep.csv'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const widths = rows.map((row) => Number(row[header.indexOf('farField_0_crossSection')]));
    const overrides = { sweep: undefined, parameters: { angle: '105 deg' } };
    const alone = await solve(fs.readFileSync(file), { overrides });
    expect(widths[7]).toBeCloseTo((alone.farField as { crossSection: number }[])[0].crossSection, 6);
    // The kite is its own mirror image.
    expect(widths).toEqual(widths.toReversed().map((width) => expect.closeTo(width, 6)));
  });

  test('a killed sweep resumes, past a torn line, and never mixes with another problem', () => {
    const folder = spied({ from: 1, to: 6, step: 1 }, [0, '2 * (p == 4)']);
    const journal = path.join(folder, 'out/sweep.jsonl');
    expect(solveIn(folder, '--threads', '1').signal).toBe('SIGKILL');
    expect(fs.readFileSync(journal, 'utf8').split('\n')).toHaveLength(5);
    fs.truncateSync(journal, fs.statSync(journal).size - 20);
    const torn = fs.readFileSync(journal, 'utf8');

    for (const [name, cause] of [
      ['at.csv', '\n'],
      ['spy.mjs', '// changed'],
    ]) {
      const before = fs.readFileSync(path.join(folder, name));
      fs.appendFileSync(path.join(folder, name), cause);
      expect(solveIn(folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(/points of another problem/) });
      fs.writeFileSync(path.join(folder, name), before);
    }
    expect(solveIn(folder, '--set', 'tolerance=1e-9').status).toBe(2);
    expect(fs.readFileSync(journal, 'utf8')).toBe(torn);

    fs.writeFileSync(path.join(folder, 'spare'), '');
    const run = solveIn(folder, '--set', 'sweep.to=7');
    expect([run.status, run.stderr]).toEqual([0, expect.stringMatching(/^Resuming: 2 of 7 points/)]);
    expectAllRight(run.stdout, 7);
    const after = fs.readFileSync(journal, 'utf8');
    expect([after.startsWith(torn), after.split('\n').length]).toEqual([true, 10]);

    fs.writeFileSync(journal, after.replace('"version":1', '"version":2'));
    expect(solveIn(folder).stderr).toMatch(/has version 2 of the format/);
  });

  test('a sweep that failed throughout leaves its folder free for the mended problem', () => {
    const folder = spied({ values: [1, 2] }, [0, 0]);
    expect(solveIn(folder, '--set', 'method={solver: lu, evaluator: fmm}').stderr).toMatch(
      /error: at p = 1 and 1 more: /,
    );
    expectAllRight(solveIn(folder).stdout, 2);
  });

  test('the exit code tells of the worst point, and the others are kept', () => {
    const folder = spied({ values: [1, 2, 3] }, [0, 'p == 2']);
    const run = solveIn(folder);
    expect([run.status, run.stderr]).toEqual([1, expect.stringMatching(/error: at p = 2: The plugin "spy".*bad luck/)]);
    expect(fs.readFileSync(path.join(folder, 'out/sweep.csv'), 'utf8')).toMatch(
      /\n1,true,.*\n2,false,.*bad luck"\n3,true,/,
    );
    const coarse = [
      'outputs.spy=[0, 0]',
      'method.quadrature={type: kress, nodes: 12}',
      'tolerance=1e-8',
      'domain.boundary.value=exp(p x)',
    ];
    expect(huygens(folder, 'solve', 'p.json', ...coarse.flatMap((change) => ['--set', change])).status).toBe(3);
  });

  test.each([
    ['workers take points, with the plugins and files of the problem', 0],
    ['a worker that dies loses no point', 3],
  ])('%s', (_, mishap) => {
    // Points are slow until a worker has reached one, however busy the machine is.
    const folder = spied({ from: 1, to: 60, step: 1 }, [400, mishap]);
    const args = [command, 'solve', 'p.json', '--json', '--threads', '2', '--out', 'out'];
    const run = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', timeout: 100_000 });
    expect([run.status, fs.existsSync(path.join(folder, 'hurry'))]).toEqual([0, true]);
    const threads = new Set(expectAllRight(run.stdout, 60).map(({ result }) => result!.threadId));
    expect(threads.size).toBe(mishap ? 1 : 2);
    expect(fs.readFileSync(path.join(folder, 'out/sweep.jsonl'), 'utf8').split('\n')).toHaveLength(62);
  });

  test('the compiled library has workers too, and lets its process end', () => {
    const folder = spied({ from: 1, to: 60, step: 1 }, [400, 0]);
    fs.symlinkSync(path.join(root, 'test/node_modules'), path.join(folder, 'node_modules'), 'junction');
    const program = `import { readProblemFile, sweep } from '@huygens/standard';
      console.log(JSON.stringify(await sweep(readProblemFile('p.json'), { threads: 2 })));`;
    const run = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      cwd: folder,
      encoding: 'utf8',
      timeout: 100_000,
    });
    expect([run.status, run.stderr]).toEqual([0, '']);
    expect(new Set(expectAllRight(run.stdout, 60).map(({ result }) => result!.threadId)).size).toBe(2);
  });
});

// The built command, as a user runs it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { decode } from '../packages/plot/node_modules/fast-png/lib/index.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const command = path.join(root, 'packages/cli/bin/huygens.js');
const kite = path.join(root, 'examples/kite.yaml');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-cli-'));

/** The field is x, in the unit disc. */
const DISC = `equation: laplace
domain:
  shape: { type: circle, center: [0, 0], radius: 1 }
  boundary: { type: dirichlet, value: x }
outputs:
  points: [[0.25, 0.5]]
`;

/** A plugin with the output `extra`, whose report is the given statements. */
const pluginWith = (report: string) => `export default {
  name: 'extras',
  apiVersion: 1,
  contributes: [{
    slot: { name: 'outputs', token: Symbol.for('huygens.slot.outputs') },
    name: 'extra',
    provider: { summary: 'An extra.', create: () => ({ measure: async () => [], async report() { ${report} } }) },
  }],
};`;

function folderWith(files: Record<string, string>): string {
  const folder = fs.mkdtempSync(path.join(scratch, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

const withPlugin = (report: string) =>
  folderWith({ 'p.yaml': `${DISC}  extra: true\nplugins: [./extra.mjs]\n`, 'extra.mjs': pluginWith(report) });

function huygens(cwd: string, ...args: string[]) {
  return spawnSync(process.execPath, [command, ...args], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

const start = (cwd: string, ...args: string[]) => spawn(process.execPath, [command, ...args], { cwd });

beforeAll(() => void execFileSync(process.execPath, ['scripts/build.js', '--cli'], { cwd: root }), 600_000);
afterAll(() => fs.rmSync(scratch, { recursive: true }));

describe('solve', () => {
  test('prints a summary, or JSON alone, and --set overrides a key', () => {
    const folder = folderWith({ 'p.yaml': DISC });
    expect(huygens(folder, 'solve', 'p.yaml').stdout).toMatch(/^Solved in .*\[0.25, 0.5\] +0.25\n$/s);
    const run = huygens(folder, 'solve', 'p.yaml', '--json', '--set', 'domain.boundary.value=y', '--threads', '1');
    expect([run.status, run.stderr]).toEqual([0, '']);
    expect(JSON.parse(run.stdout).points[0].value).toBeCloseTo(0.5, 6);
  });

  test('--out writes the result, tables and pictures, and changes no number', () => {
    const folder = folderWith({});
    const plain = JSON.parse(huygens(folder, 'solve', kite, '--json').stdout);
    const run = huygens(folder, 'solve', kite, '--out', 'a/b');
    const read = (name: string) => fs.readFileSync(path.join(folder, 'a/b', name));
    expect(run.stdout).toContain(path.join('a/b/field.png'));
    expect(fs.readdirSync(path.join(folder, 'a/b')).join(' ')).toBe(
      'far-field.csv far-field.png far-field.svg field.png field.vtk points.csv report.html result.json walls.vtk',
    );
    expect({ ...JSON.parse(read('result.json').toString()), seconds: 0 }).toEqual({ ...plain, seconds: 0 });
    const { value, scattered } = plain.points[0];
    expect(read('points.csv').toString().split('\n').slice(0, 2)).toEqual([
      'x,y,value_re,value_im,scattered_re,scattered_im',
      [3, 1, value.re, value.im, scattered.re, scattered.im].join(),
    ]);
  });

  test('the picture has the field the right way up, and nothing outside the domain', () => {
    const folder = folderWith({ 'p.yaml': DISC.replace('value: x', 'value: x + y') });
    huygens(folder, 'solve', 'p.yaml', '--out', '.');
    const { width, height, data } = decode(fs.readFileSync(path.join(folder, 'field.png')));
    const at = (u: number, v: number) => 3 * (Math.round(u * width) + Math.round(v * height) * width);
    const green = (u: number, v: number) => data[at(u, v) + 1];
    // Green rises with the value on this colour scale.
    expect(green(0.65, 0.3)).toBeGreaterThan(200);
    expect(green(0.3, 0.7)).toBeLessThan(70);
    expect([...data.subarray(at(0.13, 0.1), at(0.13, 0.1) + 3)]).toEqual([255, 255, 255]);
  });

  test('a missed tolerance ends with 3, the result and the reason', () => {
    const run = huygens(scratch, 'solve', kite, '--json', '--set', 'method.quadrature={type: kress, nodes: 32}');
    expect([run.status, JSON.parse(run.stdout).converged]).toEqual([3, false]);
    expect(run.stderr).toMatch(/tolerance 1e-10 is not met.*too coarse/);
  });

  test('a long result reaches a pipe whole, and a closed pipe is no fault', async () => {
    const folder = withPlugin('return { extra: Array.from({ length: 300000 }, (_, i) => i / 7) };');
    expect(JSON.parse(huygens(folder, 'solve', 'p.yaml', '--json').stdout).extra).toHaveLength(300_000);
    const child = start(folder, 'solve', 'p.yaml', '--json');
    let said = '';
    child.stderr.on('data', (text) => (said += text));
    child.stdout.once('data', () => child.stdout.destroy());
    expect([(await once(child, 'close'))[0], said]).toEqual([0, '']);
  });
});

describe('refusals', () => {
  test('give the file, line, key, cause and mend', () => {
    const run = huygens(folderWith({ 'p.yaml': DISC.replace('radius', 'raduis') }), 'solve', 'p.yaml', '--json');
    expect([run.status, run.stdout]).toEqual([2, '']);
    expect(run.stderr).toMatch(/^error: p.yaml:3: domain.shape.raduis: .*\n {2}Did you mean "radius"\?.*\n$/);
  });

  test.each([
    ['solve absent.yaml', /absent.yaml: .*no such file/],
    ['solve p.yaml --threads 0', /from 1 to/],
    ['solve p.yaml --set outputs.farField.count=4', /outputs.farField: There is no far field/],
    ['solve p.yaml --out p.yaml/out', /a part of the path is a file/],
    ['solve p.yaml --set outputs.points={file:\tpoints.csv} --out .', /points.csv there is an input/],
    ['sovle p.yaml', /Did you mean solve/],
    ['list slover', /Did you mean "solver"/],
  ])('%s', (line, message) => {
    const folder = folderWith({ 'p.yaml': DISC, 'points.csv': '0.1, 0.2\n' });
    const run = huygens(folder, ...line.split(' '));
    expect([run.status, run.stdout]).toEqual([2, '']);
    expect(run.stderr).toMatch(message);
    expect(fs.readdirSync(folder)).toEqual(['p.yaml', 'points.csv']);
  });

  test.each([
    ["Object.assign(new Error('9 MB more do not fit.'), { name: 'OutOfMemoryError' })", 2, /does not fit in memory/],
    ["new TypeError('slip')", 1, /plugin "extras".*slip.*extra.mjs/s],
  ])('throw %s', (error, status, message) => {
    const run = huygens(withPlugin(`throw ${error};`), 'solve', 'p.yaml');
    expect(run.status).toBe(status);
    expect(run.stderr).toMatch(message);
  });
});

test('files and ESM-only packages are found from the folder of the problem, unless plugins are refused', () => {
  const folder = folderWith({
    'deep/p.yaml': `${DISC.replace('[[0.25, 0.5]]', '{ file: p.csv }')}  extra: true\nplugins: [extras]\n`,
    'deep/p.csv': 'x,y\n0.75,0\n',
    'deep/node_modules/extras/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'deep/node_modules/extras/main.js': pluginWith('return { extra: 7 };'),
  });
  const result = JSON.parse(huygens(folder, 'solve', 'deep/p.yaml', '--json').stdout);
  expect(result).toMatchObject({ extra: 7, points: [{ value: expect.closeTo(0.75, 6) }] });
  expect(huygens(folder, 'list', 'outputs', '--from', 'deep/p.yaml').stdout).toContain('An extra.');
  const refused = huygens(folder, 'solve', 'deep/p.yaml', '--no-plugins');
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--no-plugins')]);
});

describe('Ctrl-C', () => {
  test('ends work that never yields, and leaves nothing', async () => {
    const folder = withPlugin("console.error('busy'); for (;;);");
    const child = start(folder, 'solve', 'p.yaml', '--out', 'out');
    child.stderr.once('data', () => child.kill('SIGINT'));
    expect((await once(child, 'close'))[1]).toBe('SIGINT');
    expect(fs.readdirSync(folder)).toEqual(['extra.mjs', 'p.yaml']);
  });

  test('while files are written leaves no draft and no part', async () => {
    // The signal is raised when the last row is turned into JSON, which happens only for result.json.
    const last = "{ toJSON() { process.kill(process.pid, 'SIGINT'); return {}; } }";
    const folder = withPlugin(`return { extra: [...Array(30000).fill({ a: 1 }), ${last}] };`);
    const child = start(folder, 'solve', 'p.yaml', '--out', 'out');
    expect((await once(child, 'close'))[1]).toBe('SIGINT');
    expect(fs.readdirSync(path.join(folder, 'out'))).toEqual([]);
  });
});

test('check, list and schema describe without solving', () => {
  const forecast = JSON.parse(huygens(scratch, 'check', kite, '--json', '--set', 'method.solver=gmres').stdout);
  expect(forecast.method.solver.type).toBe('gmres');
  expect(forecast.bytes).toBeGreaterThan(8 * forecast.unknowns);
  expect(huygens(scratch, 'list', 'shape').stdout).toMatch(/circle: .*\n.*center/);
  expect(JSON.parse(huygens(scratch, 'schema').stdout).properties).toHaveProperty('equation');
});

test('the code cache is written once, and a damaged one is passed over', () => {
  const copy = folderWith({ 'p.yaml': DISC });
  for (const part of ['bin', 'dist']) {
    const filter = (file: string) => !/\.(cache|tmp)$/.test(file);
    fs.cpSync(path.join(root, 'packages/cli', part), path.join(copy, part), { recursive: true, filter });
  }
  const solve = () => execFileSync(process.execPath, ['bin/huygens.js', 'solve', 'p.yaml'], { cwd: copy }).toString();
  solve();
  const written = () => fs.statSync(path.join(copy, 'dist'), { bigint: true }).mtimeNs;
  const first = written();
  solve();
  expect(written()).toBe(first);
  const caches = fs.readdirSync(path.join(copy, 'dist')).filter((name) => name.endsWith('.cache'));
  expect(caches).not.toEqual([]);
  for (const name of caches) fs.truncateSync(path.join(copy, 'dist', name), 1000);
  expect(solve()).toMatch(/^Solved/);
});

// The product as it is installed outside the checkout. Run with: npm run test:install
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const MINUTES = 60_000;
const INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];
const TYPESCRIPT = `typescript@${ts.version}`;
const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-install-')));
const packages = fs.readdirSync(path.join(root, 'packages'));

/** Without what `npm run` tells its children about this checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|NODE_ENV|VITEST)/.test(name)),
  ),
  npm_config_local_prefix: undefined,
  npm_config_user_agent: undefined,
  PATH: process.env
    .PATH!.split(path.delimiter)
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(path.delimiter),
};

function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 10 * MINUTES,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`, { cause: error });
  return stdout;
}

function project(name: string, ...installs: string[]): string {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  fs.copyFileSync(path.join(root, 'examples/kite.yaml'), path.join(folder, 'kite.yaml'));
  run(folder, 'npm', ...INSTALL, ...installs);
  return folder;
}

function script(folder: string, text: string): string {
  fs.writeFileSync(path.join(folder, 'script.js'), text);
  return run(folder, process.execPath, 'script.js');
}

interface KiteResult {
  converged: boolean;
  farField: { value: { re: number; im: number }; crossSection: number }[];
}

/** The optical theorem: the mean scattering width follows from the forward amplitude, which is at 30°. */
function expectKite(json: string): void {
  const { converged, farField } = JSON.parse(json) as KiteResult;
  const { re, im } = farField[30].value;
  const mean = farField.reduce((sum, { crossSection }) => sum + crossSection, 0) / farField.length;
  expect(converged).toBe(true);
  expect(mean / (Math.sqrt((4 * Math.PI) / 10) * (im - re))).toBeCloseTo(1, 9);
}

function expectCommandWorks(folder: string): void {
  expectKite(run(folder, 'node_modules/.bin/huygens', 'solve', 'kite.yaml', '--json', '--out', 'out'));
  expect(fs.readFileSync(path.join(folder, 'out/field.png')).toString('latin1', 1, 4)).toBe('PNG');
}

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

test('the lockfile names no host', () => {
  expect(fs.readFileSync(path.join(root, 'pnpm-lock.yaml'), 'utf8')).not.toMatch(
    /tarball:|(resolution|version):.*:\/\//,
  );
});

describe('from the packed tarballs', { timeout: 10 * MINUTES }, () => {
  const tarballs = path.join(scratch, 'tarballs');
  const tarball = (name: string) =>
    path.join(
      tarballs,
      fs.readdirSync(tarballs).find((file) => new RegExp(`^huygens-${name}-\\d`).test(file))!,
    );

  const manifestOf = (name: string) => JSON.parse(run(scratch, 'tar', '-xzOf', tarball(name), 'package/package.json'));
  let whole: string;

  beforeAll(() => {
    run(root, process.execPath, 'scripts/pack.js', tarballs);
    whole = project('packed', '--ignore-scripts', TYPESCRIPT, ...packages.map(tarball));
  }, 10 * MINUTES);

  test.each(packages)('%s has its licence, its README and nothing of the build', (name) => {
    const files = run(scratch, 'tar', '-tzf', tarball(name)).split('\n');
    expect(files).toEqual(expect.arrayContaining(['package/LICENSE', 'package/README.md']));
    expect(files.filter((file) => /\.(cache|tmp|built)$|^package\/test\//.test(file))).toEqual([]);
  });

  test('the command and the library solve the kite, with no install script', () => {
    expectCommandWorks(whole);
    const program = `import { solveFile } from '@huygens/standard';
      console.log(JSON.stringify(await solveFile('kite.yaml')));`;
    expectKite(script(whole, program));
  });

  const huygens = (...args: string[]) =>
    spawnSync('node_modules/.bin/huygens', args, { cwd: whole, env, encoding: 'utf8' });
  const save = (name: string, contents: string | Uint8Array) => fs.writeFileSync(path.join(whole, name), contents);

  test('the command reads files as Windows saves them, and refuses what is beyond its limits or runs code', () => {
    const problem = (value: string) =>
      `equation: Laplace\r\ndomain:\r\n  shape: circle\r\n  boundary: { type: dirichlet, value: "${value}" }\r\n` +
      'tolerance: 1.0D-9\r\noutputs: { points: { file: probes.csv } }\r\n';
    save('probes.csv', '\ufeffProbes\r\nx;y\r\n0,5;\u22120,25\r\n');
    save('windows.yaml', Buffer.from(`\ufeff${problem('π * (x**2 \u2212 y**2)')}`, 'utf16le'));
    expect(JSON.parse(huygens('solve', 'windows.yaml', '--json').stdout).points[0].value).toBeCloseTo(
      0.1875 * Math.PI,
      9,
    );
    for (const value of [`${'('.repeat(200)}1${')'.repeat(200)}`, 'x.constructor', 'import(1)']) {
      save('refused.yaml', problem(value));
      expect(huygens('solve', 'refused.yaml')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('refused.yaml:4'),
      });
    }
  });

  test('the command sweeps, resumes and writes a report', () => {
    fs.copyFileSync(path.join(root, 'examples/monostatic.yaml'), path.join(whole, 'echo.yaml'));
    const sweepTo = (end: string) =>
      huygens(
        'solve',
        'echo.yaml',
        '--json',
        '--out',
        'echo',
        '--set',
        'sweep.step=60 deg',
        '--set',
        `sweep.to=${end}`,
      );
    expect(sweepTo('120 deg').status).toBe(0);
    const resumed = sweepTo('300 deg');
    expect(resumed.stderr).toMatch(/Resuming: 3 of 6/);
    // The kite is its own mirror image, so 60° and 300° have the same echo.
    const echoes = JSON.parse(resumed.stdout).sweep.map(({ result }) => result.farField[0].crossSection);
    expect(echoes[5] / echoes[1]).toBeCloseTo(1, 5);
    expect(fs.readFileSync(path.join(whole, 'echo/report.html'), 'utf8')).toContain('<svg');
  });

  test('the library evaluates a solution again and reuses its factorization, and the process then ends', () => {
    const program = `import { readFileSync } from 'node:fs';
      import { openSolution } from '@huygens/standard';
      const solution = await openSolution({ file: 'kite.yaml', content: readFileSync('kite.yaml') });
      await solution.solveWith({ 'incident.angle': 1 });
      const again = await solution.evaluate({ farField: { count: 360 } });
      const { reused } = await solution.solveWith({ 'incident.angle': 2 });
      console.log(JSON.stringify({ ...again, reused }));`;
    const printed = script(whole, program);
    expectKite(printed);
    expect(JSON.parse(printed).reused).toBe(true);
  });

  test.each(packages)('%s is clean by publint and attw', async (name) => {
    const bytes = new Uint8Array(fs.readFileSync(tarball(name)));
    expect((await publint({ pack: { tarball: bytes.buffer }, level: 'warning' })).messages).toEqual([]);
    const analysis = await checkPackage(createPackageFromTarballData(bytes));
    expect(Boolean(analysis.types)).toBe(!manifestOf(name).bin);
    // The packages are ES modules, so `require` and the resolution of Node 10 do not apply.
    const problems = analysis.types ? analysis.problems : [];
    const applies = (problem: object) =>
      !Object.values(problem).some((how) => how === 'node10' || how === 'node16-cjs');
    expect(problems.filter(applies)).toEqual([]);
  });

  test.each(packages)('%s depends on what it imports, and on nothing else', (name) => {
    const dist = path.join(whole, 'node_modules/@huygens', name, 'dist');
    const imported = fs
      .readdirSync(dist, { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.(js|d\.ts)$/.test(file))
      .flatMap((file) => ts.preProcessFile(fs.readFileSync(path.join(dist, file), 'utf8')).importedFiles)
      .flatMap(({ fileName }) => /^(?!node:)(@[^/]+\/)?\w[^/]*/.exec(fileName)?.[0] ?? []);
    // Inversify asks for it as a peer.
    if (imported.includes('inversify')) imported.push('reflect-metadata');
    expect(new Set(imported)).toEqual(new Set(Object.keys(manifestOf(name).dependencies ?? {})));
  });

  test('the parser of expressions is bundled, with its licence', () => {
    const notices = path.join(whole, 'node_modules/@huygens/core/dist/THIRD-PARTY-NOTICES.txt');
    expect(fs.readFileSync(notices, 'utf8')).toMatch(/^mathjs .*Apache-2\.0/m);
    expect(fs.readdirSync(path.join(whole, 'node_modules'))).not.toContain('mathjs');
  });

  test('the command works with no other package', () => {
    const folder = project('command', '--ignore-scripts', tarball('cli'));
    expect(fs.readdirSync(path.join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
      '@huygens',
    ]);
    run(folder, 'node_modules/.bin/huygens', 'init');
    expect(run(folder, 'node_modules/.bin/huygens', 'solve', 'problem.yaml')).toMatch(/^Solved/);
  });

  test('a problem object has types and completion', () => {
    const file = path.join(whole, 'typed.ts');
    const text = `import { solve } from '@huygens/standard';
      import '@huygens/core/testing';
      await solve({
        equation: { type: 'helmholtz', /*1*/ k: '2 pi' },
        bodies: [{ shape: { type: 'curve', x: (t) => Math.cos(t), y: 'sin(t)' }, boundary: { type: 'robin', alpha: ({ x }) => x } }],
        method: { quadrature: 'lcn'/*2*/, solver: { type: 'gmres', preconditioner: 'none'/*3*/ } },
        // @ts-expect-error
        outputs: { gradient: 'yes' },
      });`;
    fs.writeFileSync(file, text);
    const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCurrentDirectory: () => whole,
      getCompilationSettings: () => options,
      getScriptFileNames: () => [file],
      getScriptVersion: () => '1',
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });
    const program = service.getProgram()!;
    const ours = program.getSourceFiles().filter(({ fileName }) => /@huygens|typed\.ts/.test(fileName));
    const faults = ours.flatMap((source) => program.getSemanticDiagnostics(source));
    expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
    const offered = (mark: string, shift: number) =>
      service.getCompletionsAtPosition(file, text.indexOf(mark) + shift, {})?.entries.map(({ name }) => name);
    expect(offered('/*1*/', 0)).toContain('source');
    expect(offered('/*1*/', 0)).not.toContain('lambda');
    expect(offered('/*2*/', -2)).toEqual(expect.arrayContaining(['kress', 'qbx']));
    expect(offered('/*3*/', -2)).toEqual(expect.arrayContaining(['none', 'block']));
  });

  test('the example plugins build, pass their tests, and solve their problems once they are packed and installed', () => {
    const examples = ['anisotropic', 'cgs'];
    const packed = examples.map((name) => {
      const folder = path.join(whole, name);
      fs.cpSync(path.join(root, 'examples/plugins', name), folder, { recursive: true });
      run(folder, 'npm', 'test');
      return path.join(folder, run(folder, 'npm', 'pack', '--silent').trim());
    });
    const folder = project(
      'plugged',
      '--ignore-scripts',
      ...['cli', 'core', 'numerics', 'fmm'].map(tarball),
      ...packed,
    );
    const solved = (name: string, ...flags: string[]) => {
      fs.copyFileSync(path.join(whole, name, 'problem.yaml'), path.join(folder, 'problem.yaml'));
      return JSON.parse(run(folder, 'node_modules/.bin/huygens', 'solve', 'problem.yaml', '--json', ...flags));
    };
    const [{ value, gradient }] = solved('anisotropic').points;
    expect([value, ...gradient]).toEqual([2, 1, 2].map((exact) => expect.closeTo(exact, 8)));
    const [iterated, direct] = [solved('cgs'), solved('cgs', '--set', 'method.solver=lu')];
    expect(iterated.method.solver).toMatchObject({ type: 'cgs', shadow: { type: 'random', seed: 7 } });
    expect(iterated.points[0].value.re).toBeCloseTo(direct.points[0].value.re, 8);
  });

  test('new-plugin writes a package that builds, passes its tests and loads', () => {
    run(scratch, path.join(whole, 'node_modules/.bin/huygens'), 'new-plugin', 'fresh', '--tarballs', tarballs);
    const folder = path.join(scratch, 'fresh');
    run(folder, 'npm', ...INSTALL);
    expect(run(folder, 'npm', 'test')).toMatch(/pass 2\b/);
    const { points } = JSON.parse(run(folder, 'node_modules/.bin/huygens', 'solve', 'problem.yaml', '--json'));
    expect(points[0].value).toBeCloseTo(Math.E, 7);
  });

  test('the fast multipole method and the kernels work alone', () => {
    const needed = ['core', 'fmm', 'kernels', 'numerics'];
    const folder = project('sums', '--ignore-scripts', ...needed.map(tarball));
    expect(fs.readdirSync(path.join(folder, 'node_modules/@huygens'))).toEqual(needed);
    const program = `import { fastSum } from '@huygens/fmm';
      import { laplace2d } from '@huygens/kernels';
      const angles = Array.from({ length: 5000 }, (_, i) => (2 * Math.PI * i) / 5000);
      const ring = [angles.map(Math.cos), angles.map(Math.sin)];
      const targets = ring.map((axis) => axis.map((x) => 2 * x));
      const { value } = await fastSum(laplace2d(), { sources: ring, targets, charges: angles.map(() => 1 / 5000) });
      console.log(value.re[17]);`;
    expect(Number(script(folder, program))).toBeCloseTo(-Math.log(2) / (2 * Math.PI), 9);
  });
});

test('the command solves the kite when npm installs the repository', { timeout: 15 * MINUTES }, () => {
  // A repository of the files as they are now, so that what is checked is the working tree.
  const repository = path.join(scratch, 'repository');
  for (const file of run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && fs.existsSync(path.join(root, file))) fs.cpSync(path.join(root, file), path.join(repository, file));
  }
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=check', '-c', 'user.email=', 'commit', '--no-gpg-sign', '-nm', 'Snapshot');
  const folder = project('cloned', `git+${pathToFileURL(repository)}`);
  expectCommandWorks(folder);
  expect(fs.readdirSync(path.join(folder, 'node_modules/huygens'))).toContain('LICENSE');
});

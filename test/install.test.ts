// The product as it is installed outside the checkout. Run with: npm run test:install
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const MINUTES = 60_000;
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
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 10 * MINUTES });
}

function project(name: string, ...installs: string[]): string {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  fs.copyFileSync(path.join(root, 'examples/kite.yaml'), path.join(folder, 'kite.yaml'));
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...installs);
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

  beforeAll(() => {
    const { pnpm } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).config;
    run(root, 'npx', '-y', `pnpm@${pnpm}`, '--filter', './packages/*', 'pack', '--pack-destination', tarballs);
  }, 10 * MINUTES);

  test.each(packages)('%s has its licence, its README and nothing of the build', (name) => {
    const files = run(scratch, 'tar', '-tzf', tarball(name)).split('\n');
    expect(files).toEqual(expect.arrayContaining(['package/LICENSE', 'package/README.md']));
    expect(files.filter((file) => /\.(cache|tmp|built)$|^package\/test\//.test(file))).toEqual([]);
  });

  test('the command and the library solve the kite, with no install script', () => {
    const folder = project('packed', '--ignore-scripts', ...packages.map(tarball));
    expectCommandWorks(folder);
    const program = `import { solveFile } from '@huygens/standard';
      console.log(JSON.stringify(await solveFile('kite.yaml')));`;
    expectKite(script(folder, program));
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

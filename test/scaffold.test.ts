// `init`, the refusals of `new-plugin`, and the faults of plugins, through the command.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { buildCommand, folderWith, huygens as runIn } from './command.ts';

let folder: string;

const huygens = (...args: string[]) => runIn(folder, ...args);
const read = (file: string) => fs.readFileSync(path.join(folder, file), 'utf8');
const write = (file: string, text: string) => fs.writeFileSync(path.join(folder, file), text);

beforeAll(buildCommand, 600_000);
beforeEach(() => void (folder = folderWith({})));

test('init names the schema that it writes, and its commented lines work too', () => {
  expect(huygens('init', 'deep/first.yaml').status).toBe(0);
  const starter = read('deep/first.yaml');
  const schema = /^# yaml-language-server: \$schema=(.*)/.exec(starter)![1];
  expect(read(path.join('deep', schema))).toBe(huygens('schema').stdout);
  write('all.yaml', starter.replace(/^# (?=domain:|method:)/gm, '').replace(/^ +farField.*/m, ''));
  expect(JSON.parse(huygens('check', 'all.yaml', '--json').stdout).method.quadrature.type).toBe('lcn');
});

test('init overwrites neither file', () => {
  write('huygens.schema.json', 'mine');
  write('problem.yaml', 'mine');
  expect(huygens('init')).toMatchObject({ status: 2, stderr: expect.stringContaining('not overwritten') });
  expect(huygens('init', 'other.yaml').status).toBe(0);
  expect([read('huygens.schema.json'), read('problem.yaml')]).toEqual(['mine', 'mine']);
});

test.each([
  ['init problem.json', 'ends in .yaml'],
  ['init kept/problem.yaml', 'cannot be written'],
  ['new-plugin kept', 'cannot be used'],
  ['new-plugin ..', 'not empty|does not take'],
  ["new-plugin It's", 'does not take'],
  ['new-plugin fresh --tarballs nowhere', 'cannot be read'],
  ['new-plugin fresh --tarballs .', 'no huygens-cli'],
])('%s is refused, and writes nothing', (line, cause) => {
  write('kept', '');
  expect(huygens(...line.split(' '))).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  expect(fs.readdirSync(folder)).toEqual(['kept']);
});

const plugin = (
  name: string,
  create: string,
  apiVersion = 1,
) => `export default { name: 'acme', apiVersion: ${apiVersion},
  contributes: [{ slot: { name: 'equation', token: Symbol.for('huygens.slot.equation') }, name: '${name}',
    provider: { summary: '', create: ${create} } }] };`;

test.each([
  ['a clash', plugin('laplace', '() => 0'), 2, /(?=.*acme)(?=.*kernels)(?=.*laplace)/],
  ['another API version', plugin('own', '() => 0', 99), 2, /acme.*99/],
  ['a missing dependency', "import 'absent';", 2, /acme\.mjs.*absent/],
  ['a throw while loading', "throw new Error('slip');", 2, /acme\.mjs.*slip/],
  ['a throw in create', plugin('own', "() => { throw new Error('slip'); }"), 1, /"acme".*slip/],
  [
    'a throw in a product',
    plugin('own', "() => ({ kernel() { throw new Error('slip'); } })"),
    1,
    /"acme".*kernel\(\).*slip/,
  ],
])('%s names the plugin', (_, source, status, message) => {
  write('acme.mjs', source);
  write('p.yaml', 'plugins: [./acme.mjs]\nequation: own\ndomain: { shape: circle, boundary: dirichlet }\n');
  expect(huygens('solve', 'p.yaml')).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

// Runs the examples of README.md and docs/, page by page, against the built packages; and solves examples/*.yaml.
//   yaml       is checked. A fragment is laid over SCATTERER, or over its body.
//   js, ts     is run.
//   sh         has its lines that start with `huygens` run. One that ends in `# exit 2` must end so.
// After the language may stand:
//   title="f"  saves the block as that file, for later blocks to use. Code is then left to them to run.
//   output     must appear in what was last run printed, with ... for any text.
//   command    marks YAML that is no problem but the file of a command, which a later line runs.
//   skip       leaves the block out.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { check, readProblemFile, solve, sweep } from '@huygens/standard';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { buildCommand, command, root } from './command.ts';

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-docs-'));
const filesIn = (folder: string, ending: string) =>
  fs.readdirSync(path.join(root, folder)).flatMap((file) => (file.endsWith(ending) ? [path.join(folder, file)] : []));

const BODY = { shape: 'circle', boundary: 'sound-soft' };
const SCATTERER = { equation: { type: 'helmholtz', k: 5 }, bodies: [BODY] };

interface Block {
  readonly language: string;
  readonly flags: string;
  readonly text: string;
}

function blocksOf(markdown: string): Block[] {
  const fences = markdown.replaceAll('\r', '').matchAll(/^```(\w*)(.*)\n([^]*?)^```$/gm);
  return [...fences]
    .map(([, language, flags, text]) => ({ language, flags, text }))
    .filter(({ flags }) => !/\bskip\b/.test(flags));
}

function problemAround(fragment: object): object {
  if ('equation' in fragment) return fragment;
  if ('material' in fragment) return { ...SCATTERER, bodies: [{ shape: BODY.shape, ...fragment }] };
  if ('shape' in fragment || 'boundary' in fragment) return { ...SCATTERER, bodies: [{ ...BODY, ...fragment }] };
  return { ...SCATTERER, ...('domain' in fragment && { bodies: [] }), ...fragment };
}

function run(cwd: string, args: readonly string[], status = 0): string {
  const ran = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  expect(ran.status, `${args.join(' ')}\n${ran.stderr}`).toBe(status);
  return ran.stderr + ran.stdout;
}

function runLine(folder: string, line: string): string {
  const words = line
    .replace(/\s#.*/, '')
    .match(/'[^']*'|"[^"]*"|\S+/g)!
    .map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
  const end = words.findIndex((word) => /^[>|]/.test(word));
  return run(
    folder,
    [command, ...words.slice(1, end < 0 ? undefined : end)],
    Number(/# exit (\d)/.exec(line)?.[1] ?? 0),
  );
}

async function runPage(markdown: string): Promise<void> {
  const folder = fs.mkdtempSync(path.join(scratch, 'page-'));
  fs.symlinkSync(path.join(root, 'test/node_modules'), path.join(folder, 'node_modules'), 'junction');
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
  for (const file of ['examples', 'examples/sums'].flatMap((from) => filesIn(from, ''))) {
    if (!/\.(yaml|dat|csv)$/.test(file)) continue;
    for (const copy of [file, path.basename(file)]) fs.cpSync(path.join(root, file), path.join(folder, copy));
  }
  let printed = '';
  for (const { language, flags, text } of blocksOf(markdown)) {
    const title = /title="(.*?)"/.exec(flags)?.[1];
    if (title) fs.writeFileSync(path.join(folder, title), text);
    if (/(^|\s)output\b/.test(flags)) {
      const squeezed = (lines: string) => lines.replace(/\s+/g, ' ').trim();
      const pieces = text.split('...').map((piece) => squeezed(piece).replace(/[^\w ]/g, '\\$&'));
      expect(squeezed(printed)).toMatch(new RegExp(pieces.join('.*')));
    } else if (language === 'yaml' && !/\bcommand\b/.test(flags)) {
      const content = JSON.stringify(problemAround(parse(text)));
      await expect(check({ file: path.join(folder, 'block.json'), content }), text).resolves.toBeDefined();
    } else if (['js', 'ts'].includes(language) && !title) {
      fs.writeFileSync(path.join(folder, 'block.js'), transformSync(text, { loader: 'ts' }).code);
      printed = run(folder, ['block.js']);
    } else if (language === 'sh') {
      for (const [, line] of text.replaceAll('\\\n', ' ').matchAll(/^(?:npx )?(huygens .*)$/gm))
        printed = runLine(folder, line);
    }
  }
}

beforeAll(buildCommand, 600_000);
afterAll(() => fs.rmSync(scratch, { recursive: true }));

const PAGES = [...filesIn('.', 'README.md'), ...filesIn('docs', '.md')];
const read = (page: string) => fs.readFileSync(path.join(root, page), 'utf8');

test.each(PAGES)('the examples of %s work', (page) => runPage(read(page)), 300_000);

const proseOf = (page: string) => read(page).replace(/^```[^]*?^```/gm, '');

/** The links and pictures of a page that stay in the repository, each with its path from the root. */
function linksOf(page: string): { file: string; anchor?: string }[] {
  return [...proseOf(page).matchAll(/(?:\]\(|src=")(?!https?:)([^)"#]*)(?:#([^)"]*))?/g)].map(([, target, anchor]) => ({
    file: target ? path.join(path.dirname(page), target) : page,
    anchor,
  }));
}

/** As GitHub makes them of the headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to a heading in it', () => {
  const readmes = [...filesIn('packages', ''), 'examples/browser'].map((folder) => path.join(folder, 'README.md'));
  const broken = [...PAGES, ...readmes].flatMap((page) =>
    linksOf(page)
      .filter(
        ({ file, anchor }) => !fs.existsSync(path.join(root, file)) || (anchor && !anchorsOf(file).includes(anchor)),
      )
      .map((link) => ({ page, ...link })),
  );
  expect(broken).toEqual([]);
});

test.each([
  ['README.md', filesIn('docs', '.md')],
  [
    'docs/gallery.md',
    [
      ...['examples', 'examples/particles', 'examples/sums'].flatMap((folder) => filesIn(folder, '.yaml')),
      ...filesIn('examples/plugins', ''),
      path.join('examples', 'browser'),
      ...filesIn('docs/pictures', '.png'),
    ],
  ],
])('%s leaves nothing out', (page, wanted) => {
  const linked = linksOf(page).map(({ file }) => file);
  expect(wanted.filter((file) => !linked.includes(file))).toEqual([]);
});

test.each(filesIn('examples', '.yaml'))('%s is solved to its tolerance', async (file) => {
  const source = readProblemFile(path.join(root, file));
  expect(await ((await check(source)).sweep ? sweep(source) : solve(source))).toMatchObject({ converged: true });
});

test.each([
  ['yaml', 'method: { solver: guess }'],
  ['js', 'process.exitCode = 1;'],
  ['sh', 'huygens list nothing'],
  ['text output', 'Solved'],
])('a wrong example in %s is noticed', (language, text) =>
  expect(runPage(`\`\`\`${language}\n${text}\n\`\`\`\n`)).rejects.toThrow(),
);

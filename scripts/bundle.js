// Bundles the command from the sources into packages/cli/dist: main.cjs, and chunks that it loads only when needed.
import fs from 'node:fs';
import path from 'node:path';
import { digest, digestOfFiles, readIfThere, root, writeAtomically, writeNotices } from './workspace.js';

const SETTINGS = ['tsconfig.base.json', 'pnpm-lock.yaml', 'scripts/bundle.js'];

/** By the specifier of their dynamic import. A chunk has its own copy of all that it imports, so it must hold no state. */
const CHUNKS = new Map([
  ['./mathjs-parser.ts', 'mathjs'],
  ['@huygens/plot', 'plot'],
  ['cli-progress', 'progress'],
  ['import-meta-resolve', 'resolve'],
]);

/** Leaves out what the command never uses and would be slow to load. */
const trimmer = {
  name: 'trim',
  setup(builder) {
    const english = "export { default as en } from './en.js';";
    builder.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: english }));
    // Commander needs it only for subcommands that are programs of their own.
    builder.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes('commander') ? { path: 'unused', namespace: 'empty' } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

/** Esbuild leaves comments and regular expressions as they are. One wide character would double the source in memory. */
function toAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Gives the bundle's code and source files, and adds the chunks that it imports to `entries`. */
async function bundle(entry, entries) {
  const { build } = await import('esbuild');
  const splitter = {
    name: 'chunks',
    setup(builder) {
      builder.onResolve(
        { filter: new RegExp(`^(${[...CHUNKS.keys()].join('|')})$`) },
        async ({ path: specifier, kind, resolveDir }) => {
          const name = kind === 'dynamic-import' && CHUNKS.get(specifier);
          if (!name) return undefined;
          entries.set(name, (await builder.resolve(specifier, { kind: 'import-statement', resolveDir })).path);
          return { path: `./${name}.cjs`, external: true };
        },
      );
    },
  };
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    conditions: ['huygens-source', 'module'],
    supported: { 'dynamic-import': false },
    legalComments: 'none',
    logLevel: 'silent',
    plugins: [splitter, trimmer],
  });
  return { code: toAscii(outputFiles[0].text), sources: Object.keys(Object.values(metafile.outputs)[0].inputs) };
}

export async function bundleCommand({ folder, digest: sourceDigest }) {
  const dist = path.join(folder, 'dist');
  const [stampFile, stamp] = [path.join(dist, '.built'), digest(sourceDigest, digestOfFiles(SETTINGS))];
  if (readIfThere(stampFile) === stamp) return;
  console.error('Bundling the command');
  const entries = new Map([['main', path.join(folder, 'src/main.ts')]]);
  const chunks = [];
  for (const [name, entry] of entries) chunks.unshift({ name, ...(await bundle(entry, entries)) });

  // The form that bin/huygens.js runs. The main chunk is written last.
  for (const { name, code } of chunks) {
    const text = `// ${digest(code)}\n(function (module, exports, require) {\n${code}})\n`;
    writeAtomically(path.join(dist, `${name}.cjs`), text);
  }
  writeNotices(
    dist,
    chunks.flatMap(({ sources }) => sources),
  );
  const current = chunks.map(({ code }) => digest(code));
  for (const file of fs.readdirSync(dist)) {
    const stale = file.endsWith('.cache') && !current.some((mark) => file.includes(mark));
    if (stale) fs.rmSync(path.join(dist, file), { force: true });
  }
  writeAtomically(stampFile, stamp);
}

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

/** Makes each build of each WebAssembly module a chunk, in `binaries`, since a solve needs few of them. */
function deferringWasm(binaries) {
  return {
    name: 'wasm',
    setup(builder) {
      builder.onResolve({ filter: /^\.\/wasm-.*\.cjs$/ }, ({ path: chunk }) => ({ path: chunk, external: true }));
      builder.onLoad({ filter: /packages.[^/\\]+.src.generated.[^/\\]+\.ts$/ }, ({ path: file }) => {
        const [owner, , , module] = file.slice(0, -'.ts'.length).split(path.sep).slice(-4);
        const builds = JSON.parse(/= (\{.*\});$/m.exec(fs.readFileSync(file, 'utf8'))[1]);
        const getters = Object.entries(builds).map(([build, base64]) => {
          const name = `wasm-${owner}-${module}-${build}`;
          binaries.set(name, `module.exports = '${base64}';\n`);
          return `get ${build}() { return require('./${name}.cjs'); }`;
        });
        return { contents: `export const binary = { ${getters.join(', ')} };` };
      });
    },
  };
}

/** Gives the bundle's code and source files, and adds the chunks that it imports to `entries` and `binaries`. */
async function bundle(entry, entries, binaries) {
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
    // Starting takes time in proportion to the length of the text. Names stay, for the stack of a fault.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    legalComments: 'none',
    logLevel: 'silent',
    plugins: [splitter, trimmer, deferringWasm(binaries)],
  });
  return { code: toAscii(outputFiles[0].text), sources: Object.keys(Object.values(metafile.outputs)[0].inputs) };
}

export async function bundleCommand({ folder, digest: sourceDigest }) {
  const dist = path.join(folder, 'dist');
  const [stampFile, stamp] = [path.join(dist, '.built'), digest(sourceDigest, digestOfFiles(SETTINGS))];
  if (readIfThere(stampFile) === stamp) return;
  console.error('Bundling the command');
  const entries = new Map([['main', path.join(folder, 'src/main.ts')]]);
  const [chunks, binaries] = [[], new Map()];
  for (const [name, entry] of entries) chunks.unshift({ name, ...(await bundle(entry, entries, binaries)) });
  for (const [name, code] of binaries) chunks.unshift({ name, code, sources: [] });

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
    const stale = file.endsWith('.cache')
      ? !current.some((mark) => file.includes(mark))
      : file.endsWith('.cjs') && !chunks.some(({ name }) => file === `${name}.cjs`);
    if (stale) fs.rmSync(path.join(dist, file), { force: true });
  }
  writeAtomically(stampFile, stamp);
}

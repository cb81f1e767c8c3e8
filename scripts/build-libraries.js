// Compiles each library package into its dist folder, unless neither it nor what it depends on has changed.
import fs from 'node:fs';
import path from 'node:path';
import { digest, digestOfFiles, readIfThere, root, writeNotices } from './workspace.js';

const SETTINGS = ['tsconfig.base.json', 'pnpm-lock.yaml', 'scripts/build-libraries.js'];
/** Types are checked by `npm run typecheck`, and not a second time here. */
const EMITTED = { declaration: true, declarationMap: true, sourceMap: true, noCheck: true };

/** Declarations of the standard library and of dependencies are parsed once for all packages. */
function sharingHost(ts, options, parsed) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (file, ...rest) => {
    if (!parsed.has(file)) parsed.set(file, getSourceFile(file, ...rest));
    return parsed.get(file);
  };
  return host;
}

function compile(ts, folder, parsed) {
  const config = {
    extends: path.join(root, 'tsconfig.base.json'),
    compilerOptions: { rootDir: 'src', outDir: 'dist', ...EMITTED },
    include: ['src'],
  };
  const configFile = path.join(folder, 'tsconfig.json');
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder, undefined, configFile);
  fs.rmSync(options.outDir, { recursive: true, force: true });
  const host = sharingHost(ts, options, parsed);
  const program = ts.createProgram(fileNames, options, host);
  const faults = [...errors, ...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics];
  if (faults.length > 0) throw new Error(ts.formatDiagnostics(ts.sortAndDeduplicateDiagnostics(faults), host));
}

/** Of mathjs the core needs only the parser, and its exports let Node import nothing less than the whole, which is slow. */
async function inlineParser(dist) {
  const { build } = await import('esbuild');
  const file = path.join(dist, 'expressions/mathjs-parser.js');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [file],
    outfile: file,
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    metafile: true,
  });
  fs.rmSync(`${file}.map`);
  writeNotices(dist, Object.keys(Object.values(metafile.outputs)[0].inputs));
}

export async function buildLibraries(packages) {
  const settings = digestOfFiles(SETTINGS);
  const parsed = new Map();
  for (const { name, folder, digest: sources } of packages) {
    const [stampFile, stamp] = [path.join(folder, 'dist/.built'), digest(sources, settings)];
    if (readIfThere(stampFile) === stamp) continue;
    console.error(`Compiling ${name}`);
    compile((await import('typescript')).default, folder, parsed);
    if (name === 'core') await inlineParser(path.join(folder, 'dist'));
    fs.writeFileSync(stampFile, stamp);
  }
}

// Compiles each packages/*/assembly/NAME.wasm.ts twice, with and without fused multiply-add, into
// src/generated/NAME.ts. The bytes are embedded in a module so that Node, browsers and bundlers load them alike.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { writeAtomically } from './workspace.js';

const packages = fileURLToPath(new URL('../packages', import.meta.url));
const DATA_SECTION = 11;
const FUSED = 'simd,threads,relaxed-simd';
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--importMemory', '--noExportMemory'];
const MEMORY = ['--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'];

/** The file and all that it imports. */
function sourcesOf(file, found = new Map()) {
  if (found.has(file)) return found;
  const text = fs.readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, name] of text.matchAll(/from '(\.[^']*)'/g)) {
    sourcesOf(path.resolve(path.dirname(file), `${name}.ts`), found);
  }
  return found;
}

function hasDataSection(bytes) {
  for (let at = 8; at < bytes.length;) {
    if (bytes[at++] === DATA_SECTION) return true;
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    at += size;
  }
  return false;
}

async function compile(entry, features) {
  const { default: asc } = await import('assemblyscript/asc');
  let bytes;
  const { error, stderr } = await asc.main(
    [path.relative('.', entry), ...FLAGS, ...MEMORY, '--enable', features, '--outFile', 'module.wasm'],
    { writeFile: (_name, contents) => void (bytes = contents) },
  );
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  if (hasDataSection(bytes)) {
    throw new Error(
      `${entry} has static data (an array, a string or a table of Math), which would overwrite the memory that all ` +
        'modules share. Pass tables by pointer: see Workspace.constant.',
    );
  }
  return Buffer.from(bytes).toString('base64');
}

async function buildModule(entry, compileFused) {
  const name = path.basename(entry, '.wasm.ts');
  const output = path.join(path.dirname(entry), '../src/generated', `${name}.ts`);
  const hash = createHash('sha256').update([...FLAGS, ...MEMORY, ...sourcesOf(entry).values()].join());
  const stamp = `// Built from ${path.basename(entry)}, ${hash.digest('hex')}\n`;
  if (fs.existsSync(output) && fs.readFileSync(output, 'utf8').startsWith(stamp)) return;
  const [fused, plain] = await Promise.all([compileFused(entry), compile(entry, 'simd,threads')]);
  const type = '{ readonly plain: string; readonly fused: string }';
  writeAtomically(output, `${stamp}export const binary: ${type} = ${JSON.stringify({ plain, fused })};\n`);
}

/** Builds the modules of the named packages, or of all. A second thread makes the fused builds. */
export async function buildWasm(names = []) {
  let worker;
  const compileFused = async (entry) => {
    worker ??= new Worker(new URL(import.meta.url), { workerData: FUSED });
    worker.postMessage(entry);
    const [bytes] = await once(worker, 'message');
    return bytes;
  };
  try {
    for (const name of names.length > 0 ? names : fs.readdirSync(packages)) {
      const folder = path.join(packages, name, 'assembly');
      if (!fs.existsSync(folder)) continue;
      for (const file of fs.readdirSync(folder).filter((candidate) => candidate.endsWith('.wasm.ts'))) {
        await buildModule(path.join(folder, file), compileFused);
      }
    }
  } finally {
    await worker?.terminate();
  }
}

if (workerData === FUSED)
  parentPort.on('message', async (entry) => parentPort.postMessage(await compile(entry, FUSED)));
else if (process.argv[1] === fileURLToPath(import.meta.url)) await buildWasm(process.argv.slice(2));

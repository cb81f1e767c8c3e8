#!/usr/bin/env node
// Starts the bundled command. It is CommonJS because that starts sooner, and lets V8 keep the code that it compiled.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');

const dist = path.join(__dirname, '..', 'dist');
const major = Number.parseInt(process.versions.node);
const chunks = new Map();
const uncached = [];
let room = Buffer.alloc(0);

/** Valid until the next call: to touch fresh memory takes longer than to read a file into it. */
function read(file) {
  const descriptor = fs.openSync(file);
  try {
    const { size } = fs.fstatSync(descriptor);
    if (size > room.length) room = Buffer.allocUnsafeSlow(size);
    return room.subarray(0, fs.readSync(descriptor, room, 0, size, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

function readCache(file) {
  try {
    return read(file);
  } catch {
    return undefined;
  }
}

/** V8 checks only the length of the source, so a cache is named by the digest in the chunk's first line. */
function load(name) {
  if (!name.startsWith('./')) return require(name);
  if (!chunks.has(name)) {
    const filename = path.join(dist, name);
    const source = read(filename).toString('latin1');
    const cache = `${filename}.${source.slice(3, source.indexOf('\n'))}.${process.version}-${process.arch}.cache`;
    const script = new vm.Script(source, { filename, cachedData: readCache(cache) });
    if (script.cachedDataRejected !== false) uncached.push({ script, cache });
    const chunk = { exports: {} };
    chunks.set(name, chunk);
    script.runInThisContext()(chunk, chunk.exports, load);
  }
  return chunks.get(name).exports;
}

/** After a solve, when most of what the next one needs is compiled. A read-only install goes without. */
function saveCaches() {
  // A listener holds back Ctrl-C until the drafts are gone.
  process.on('SIGINT', () => process.exit(130));
  for (const { script, cache } of uncached) {
    const draft = `${cache}.${process.pid}.tmp`;
    try {
      fs.accessSync(dist, fs.constants.W_OK);
      try {
        fs.writeFileSync(draft, script.createCachedData());
        fs.renameSync(draft, cache);
      } finally {
        fs.rmSync(draft, { force: true });
      }
    } catch {
      return;
    }
  }
}

function stop(message) {
  console.error(message);
  process.exit(1);
}

if (major < 20) stop(`Huygens needs Node 20 or later, and this is ${process.version}.`);
if (!fs.existsSync(path.join(dist, 'main.cjs'))) stop('The command is not built. Run "npm start" in the repository.');

// Fused multiply-add is behind a flag before Node 22. A cache holds only for the flags that it was made with, so Node's
// own modules are loaded before the flag is set, and ours after.
require('node:os');
require('node:perf_hooks');
const { isMainThread } = require('node:worker_threads');
if (major < 22 && isMainThread) require('node:v8').setFlagsFromString('--experimental-wasm-relaxed-simd');
const { main, serveSweep } = load('./main.cjs');
const importModule = (url) => import(url);

// The workers of a sweep run this script too.
if (!isMainThread) serveSweep(importModule);
else {
  main(process.argv.slice(2), importModule, path.join(__dirname, 'huygens.js')).then((status) => {
    process.exitCode = status;
    if (status === 0 && process.argv[2] === 'solve' && uncached.length > 0) saveCaches();
  });
}

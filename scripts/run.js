// Runs a TypeScript program against the packages' sources: node scripts/run.js FILE [ARGUMENTS]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const [entry, ...rest] = process.argv.slice(2);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-run-'));
const outfile = path.join(folder, 'program.mjs');
try {
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    conditions: ['huygens-source'],
    nodePaths: [fileURLToPath(new URL('../test/node_modules', import.meta.url))],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
    logLevel: 'error',
  });
  // Fused multiply-add is behind a flag before Node 22.
  const flags = Number.parseInt(process.versions.node) < 22 ? ['--experimental-wasm-relaxed-simd'] : [];
  const run = spawnSync(process.execPath, [...flags, ...process.execArgv, outfile, ...rest], { stdio: 'inherit' });
  process.exitCode = run.status ?? 1;
} finally {
  fs.rmSync(folder, { recursive: true });
}

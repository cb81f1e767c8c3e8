// Lets Node import the TypeScript sources as they are. Vite's module runner makes every import a property, which slows hot loops.
import fs from 'node:fs';
import { register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';

// Node loads this file a second time, on the thread that runs the hooks.
if (isMainThread) register(import.meta.url);

export async function load(url, context, nextLoad) {
  if (!url.startsWith('file:') || !new URL(url).pathname.endsWith('.ts')) return nextLoad(url, context);
  const { transform } = await import('esbuild');
  const file = fileURLToPath(url);
  const options = { loader: 'ts', target: 'node20', sourcefile: file, sourcemap: 'inline', sourcesContent: false };
  const { code } = await transform(fs.readFileSync(file, 'utf8'), options);
  return { format: 'module', source: code, shortCircuit: true };
}

// The whole command, from the shell's point of view, beside a Node that does nothing.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { leastSeconds, target } from './measure.ts';

const REPEATS = 10;
const COMMAND = 'packages/cli/bin/huygens.js';
const KITE = [COMMAND, 'solve', 'examples/kite.yaml'];

async function report(name: string, args: readonly string[], repeats = REPEATS): Promise<number> {
  const seconds = await leastSeconds(repeats, () => execFileSync(process.execPath, args, { stdio: 'pipe' }));
  console.log(`  ${seconds.toFixed(3)} s  ${name}`);
  return seconds;
}

const bare = await report('node -e 0', ['-e', '0']);
const kite = await report('huygens solve: the kite at k = 10 to 1e-10', [...KITE, '--json']);
await report('huygens --version', [COMMAND, '--version']);
const out = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-'));
try {
  await report('huygens solve --out: the same kite, with tables and pictures', [...KITE, '--out', out], 3);
} finally {
  fs.rmSync(out, { recursive: true });
}
target('seconds of the kite over node -e 0', kite - bare, { atMost: 0.3 });

// Rewrites the snapshot of the public interface in api/: npm run api
// With --check it writes nothing, and fails on any difference.
import fs from 'node:fs';
import path from 'node:path';
import { readIfThere, root } from '../workspace.js';
import { commandsAndFlags, printedJson } from './command.js';
import { exportedTypes } from './types.js';

const folder = path.join(root, 'api');
const snapshot = new Map([
  ...[...exportedTypes()].map(([name, text]) => [`${name}.txt`, text]),
  ['cli.txt', commandsAndFlags()],
  ['schema.json', printedJson('schema')],
  ['commands.json', printedJson('list', 'command', '--json')],
]);

function firstDifference(name) {
  const texts = [readIfThere(path.join(folder, name))?.replaceAll('\r', ''), snapshot.get(name)];
  if (texts[0] === texts[1]) return [];
  const [kept, found] = texts.map((text) => text?.split('\n') ?? []);
  let line = 0;
  while (kept[line] === found[line]) line++;
  return [`api/${name}:${line + 1}\n  - ${kept[line] ?? '(nothing)'}\n  + ${found[line] ?? '(nothing)'}`];
}

if (process.argv.includes('--check')) {
  const differences = [...new Set([...snapshot.keys(), ...fs.readdirSync(folder)])].flatMap(firstDifference);
  if (differences.length > 0) {
    console.error(`The public interface differs from its snapshot:\n${differences.join('\n')}`);
    console.error('If that is meant and breaks no promise, run "npm run api" and commit the change.');
    process.exitCode = 1;
  }
} else {
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  for (const [name, text] of snapshot) fs.writeFileSync(path.join(folder, name), text);
}

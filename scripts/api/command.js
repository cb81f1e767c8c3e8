// What the built command says of its own keys and flags, without the prose.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { root } from '../workspace.js';

const PROSE = ['description', 'summary'];

function huygens(...args) {
  const command = path.join(root, 'packages/cli/bin/huygens.js');
  return execFileSync(process.execPath, [command, ...args], { encoding: 'utf8', maxBuffer: 2 ** 26 });
}

export function printedJson(...args) {
  const withoutProse = (key, value) => (PROSE.includes(key) && typeof value === 'string' ? undefined : value);
  return `${JSON.stringify(JSON.parse(huygens(...args)), withoutProse, 2)}\n`;
}

/** The left column under one heading of a help text. */
function termsUnder(heading, help) {
  const section = help.split('\n\n').find((part) => part.startsWith(`${heading}:`)) ?? '';
  return section.match(/^ {2}\S+(?: \S+)*/gm) ?? [];
}

export function commandsAndFlags() {
  const overview = huygens('--help');
  const names = termsUnder('Commands', overview).map((term) => term.trim().split(' ')[0]);
  const helps = names.filter((name) => name !== 'help').map((name) => huygens(name, '--help'));
  return [overview, ...helps]
    .map((help) => `${[help.split('\n')[0], ...termsUnder('Options', help)].join('\n')}\n`)
    .join('\n');
}

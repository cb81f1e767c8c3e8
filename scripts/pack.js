// Packs each built package as it would be published: node scripts/pack.js [FOLDER]
import fs from 'node:fs';
import path from 'node:path';
import { execFileSync } from 'node:child_process';
import { pnpmPackage, root } from './workspace.js';

const folder = path.resolve(process.argv[2] ?? path.join(root, 'out/tarballs'));
fs.mkdirSync(folder, { recursive: true });
// Only pnpm turns the ranges "workspace:^" into versions.
execFileSync('npx', ['-y', pnpmPackage(), '--filter', './packages/*', 'pack', '--pack-destination', folder], {
  cwd: root,
  shell: process.platform === 'win32',
});
console.error(`The tarballs are in ${folder}`);

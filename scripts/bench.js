// Runs the benchmarks in turn, each in a process of its own: pnpm bench [NAME...] [--FLAG VALUE...]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';

const SUFFIX = '.bench.ts';
const args = process.argv.slice(2);
const firstFlag = args.findIndex((word) => word.startsWith('--'));
const [asked, flags] = firstFlag < 0 ? [args, []] : [args.slice(0, firstFlag), args.slice(firstFlag)];
const all = fs.readdirSync('bench').flatMap((file) => (file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : []));

const unknown = asked.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. Choose from: ${all.join(', ')}.`);
  process.exit(2);
}
console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of asked.length > 0 ? asked : all) {
  console.log(`\n${name}`);
  const run = spawnSync(process.execPath, ['scripts/run.js', `bench/${name}${SUFFIX}`, ...flags], { stdio: 'inherit' });
  if (run.status !== 0) process.exitCode = 1;
}

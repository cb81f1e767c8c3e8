// Large problems, each solved from a problem file by the command, with its time and peak memory.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Result } from '@huygens/core';
import { flag, target } from './measure.ts';

const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

function solveByCommand(title: string, problem: { tolerance: number } & Record<string, unknown>): Result {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-scale-'));
  const file = path.join(folder, 'problem.json');
  fs.writeFileSync(file, JSON.stringify(problem));
  const started = performance.now();
  const run = spawnSync(
    process.execPath,
    ['--import', REPORT_PEAK, 'packages/cli/bin/huygens.js', 'solve', file, '--json'],
    { encoding: 'utf8' },
  );
  const seconds = (performance.now() - started) / 1000;
  fs.rmSync(folder, { recursive: true });
  if (!run.stdout) throw new Error(`${title} was not solved:\n${run.stderr}`);
  const result = JSON.parse(run.stdout) as Result;
  const gigabytes = Number(/peak (\d+)\s*$/.exec(run.stderr)![1]) / 2 ** 20;
  const method = Object.values(result.method)
    .map(({ type }) => type)
    .join(', ');
  console.log(
    `  ${title}: ${result.unknowns} unknowns, ${seconds.toFixed(1)} s, ${gigabytes.toFixed(2)} GB, ${result.iterations ?? 'no'} steps (${method})`,
  );
  target('the estimate over the tolerance', (result.errorEstimate ?? Infinity) / problem.tolerance, { atMost: 1 });
  return result;
}

function gear(): void {
  const teeth = Number(flag('teeth') ?? 11000);
  const radius = `(1 + ${1 / teeth} * cos(${teeth} * t))`;
  const points = [
    [0.1, 0.05],
    [1 + 0.9 / teeth, 0],
    [-0.7, 0.7],
  ];
  const result = solveByCommand(`Laplace inside a gear of ${teeth} teeth`, {
    equation: 'laplace',
    domain: {
      shape: { type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` },
      boundary: { type: 'dirichlet', value: 'log((x - 2.5)^2 + (y - 1)^2)' },
    },
    tolerance: 1e-8,
    outputs: { points },
  });
  const exact = points.map(([x, y]) => Math.log((x - 2.5) ** 2 + (y - 1) ** 2));
  const errors = (result.points as { value: number }[]).map(({ value }, index) => Math.abs(value - exact[index]));
  target('unknowns', result.unknowns, { atLeast: 1e6 });
  target('the true error', Math.max(...errors) / Math.max(...exact), { atMost: 1e-8 });
}

function ellipses(): void {
  const jitter = (index: number, step: number): number => ((index * step) % 1) - 0.5;
  const bodies = Array.from({ length: 1000 }, (_, index) => ({
    shape: {
      type: 'ellipse',
      axes: [0.25 + 0.1 * jitter(index, Math.SQRT2), 0.17],
      rotate: index,
      translate: [(index % 40) + 0.2 * jitter(index, Math.E), Math.floor(index / 40) + 0.2 * jitter(index, Math.PI)],
    },
    boundary: 'sound-soft',
  }));
  solveByCommand('1,000 sound-soft ellipses, 15 wavelengths across', {
    equation: { type: 'helmholtz', k: 2 },
    bodies,
    incident: { type: 'plane-wave', angle: 0.3 },
    tolerance: 1e-6,
    outputs: {
      points: [
        [-2, 3],
        [0.5, 10.5],
      ],
      farField: { count: 360 },
    },
  });
}

const only = flag('only');
if (only !== 'ellipses') gear();
if (only !== 'gear') ellipses();

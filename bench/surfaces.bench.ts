// Two large problems on surfaces, each from a problem file, with the time, the memory and where the time goes.
//   node scripts/bench.js surfaces [--wavelengths 10] [--triangles 100000] [--threads 2]
// A size of 0 leaves that problem out. The memory is the most that the process has held so far.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Result } from '@huygens/core';
import { solveFile } from '@huygens/standard';
import { relativeError, sphereSeries } from '../validation/sphere-series.ts';
import { flag, target } from './measure.ts';
import { staged } from './stages.ts';

const POINTS = [
  [2, 0.5, 1],
  [0, -1.3, 0.4],
  [-1, 1, -3],
  [0.1, 0, 2],
];
const CHARGE = [0.2, -0.1, 0.3];
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-surfaces-'));

function measured(name: string, problem: object): Promise<Result> {
  const file = path.join(folder, 'problem.json');
  fs.writeFileSync(file, JSON.stringify(problem));
  return staged(name, (options) => solveFile(file, options));
}

/** A lumpy ball of about so many flat triangles, from the six faces of a cube. */
function lumpyBall(triangles: number): { text: string; count: number } {
  const cells = Math.round(Math.sqrt(triangles / 12));
  const lines: string[] = [];
  for (let face = 0, vertices = 0; face < 6; face++, vertices += (cells + 1) ** 2) {
    for (let i = 0; i <= cells; i++) {
      for (let j = 0; j <= cells; j++) {
        const onCube = [face < 3 ? 1 : -1, ...[i, j].map((step) => Math.tan((Math.PI / 4) * ((2 * step) / cells - 1)))];
        const [x, y, z] = [0, 1, 2].map((axis) => onCube[(axis + face) % 3] / Math.hypot(...onCube));
        lines.push(
          `v ${[x, y, z].map((part) => part * (1 + 0.12 * Math.sin(4 * x + 1) * Math.cos(3 * y - 2 * z))).join(' ')}`,
        );
        const [here, above] = [vertices + i * (cells + 1) + j + 1, vertices + (i - 1) * (cells + 1) + j + 1];
        if (i > 0 && j > 0) lines.push(`f ${above - 1} ${here - 1} ${here}`, `f ${above - 1} ${here} ${above}`);
      }
    }
  }
  return { text: lines.join('\n'), count: 12 * cells ** 2 };
}

try {
  const triangles = Number(flag('triangles') ?? 100_000);
  if (triangles > 0) {
    const { text, count } = lumpyBall(triangles);
    fs.writeFileSync(path.join(folder, 'ball.obj'), text);
    const value = `1 / sqrt(${['x', 'y', 'z'].map((axis, index) => `(${axis} - (${CHARGE[index]}))^2`).join(' + ')})`;
    const result = await measured(`A charge inside ${count} flat triangles`, {
      equation: 'laplace',
      bodies: [{ shape: { type: 'mesh', file: 'ball.obj' }, boundary: { type: 'dirichlet', value } }],
      tolerance: 1e-3,
      outputs: { points: POINTS },
    });
    const exact = POINTS.map((point) => 1 / Math.hypot(...point.map((x, axis) => x - CHARGE[axis])));
    target('error', relativeError(result, 'value', exact), { atMost: 1e-3 });
  }
  const wavelengths = Number(flag('wavelengths') ?? 10);
  if (wavelengths > 0) {
    const k = Math.PI * wavelengths;
    const result = await measured(`A soft sphere ${wavelengths} wavelengths across`, {
      equation: { type: 'helmholtz', k },
      bodies: [{ shape: { type: 'sphere', center: [0, 0, 0], radius: 1 }, boundary: 'sound-soft' }],
      incident: { type: 'plane-wave', direction: [0, 0, 1] },
      tolerance: 1e-4,
      outputs: { points: POINTS },
    });
    target('error', relativeError(result, 'scattered', POINTS.map(sphereSeries(k, 'sound-soft'))), { atMost: 1e-4 });
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}

// A large Helmholtz problem by the two-level Schwarz method, from a problem file: pnpm bench schwarz [--unknowns N]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Complex } from '@huygens/numerics';
import { readProblemFile, solve } from '@huygens/standard';
import { flag, target } from './measure.ts';

const unknowns = Number(flag('unknowns') ?? 2e6);
const cells = Math.ceil((Math.sqrt(unknowns) - 1) / 2);
/** Twenty P2 cells to a wavelength, which keeps the error of the mesh under 1% at two million unknowns. */
const k = Math.round((2 * Math.PI * cells) / 20);
/** The exact solution is a plane wave and a bump of this sharpness, which needs a source and is nil on the boundary. */
const a = 150;

function exact([x, y]: readonly number[]): Complex {
  const phase = k * (0.6 * x + 0.8 * y);
  return { re: Math.cos(phase) + Math.exp(-a * ((x - 0.5) ** 2 + (y - 0.5) ** 2)), im: Math.sin(phase) };
}

const points = Array.from({ length: 1000 }, (_, index) => [(index * Math.SQRT2) % 1, (index * Math.E) % 1]);
const r2 = '((x - 0.5)^2 + (y - 0.5)^2)';
const problem = {
  parameters: { k, a },
  equation: { type: 'helmholtz', k: 'k', source: `(4 * a - 4 * a^2 * ${r2} - k^2) * exp(-a * ${r2})` },
  domain: {
    shape: { type: 'rectangle', min: [0, 0], max: [1, 1] },
    boundary: { type: 'impedance', value: 'i * k * (0.6 * nx + 0.8 * ny - 1) * exp(i * k * (0.6 * x + 0.8 * y))' },
  },
  method: {
    discretization: { type: 'fem', element: 'p2', cells: [cells, cells] },
    solver: {
      type: 'gmres',
      tolerance: 1e-8,
      restart: 20,
      preconditioner: { type: 'schwarz', variant: 'oras', partition: 'boxes', coarse: flag('coarse') ?? 'plane-waves' },
    },
  },
  outputs: { points },
};

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-schwarz-'));
const file = path.join(folder, 'problem.json');
fs.writeFileSync(file, JSON.stringify(problem));
const started = performance.now();
const result = await solve(readProblemFile(file)).finally(() => fs.rmSync(folder, { recursive: true }));
const seconds = (performance.now() - started) / 1000;

const errors = (result.points as unknown as { value: Complex }[]).map(({ value }, index) => {
  const { re, im } = exact(points[index]);
  return Math.hypot(value.re - re, value.im - im);
});
console.log(
  `  k = ${k}, ${result.unknowns} unknowns, coarse size ${result.coarseSize}: ${result.iterations} steps, ` +
    `${seconds.toFixed(1)} s with the error estimate, ${(process.resourceUsage().maxRSS / 2 ** 20).toFixed(2)} GB`,
);
console.log(`  seconds: ${JSON.stringify(result.seconds)}; the estimate: ${result.errorEstimate?.toExponential(1)}`);
target('unknowns', result.unknowns, { atLeast: unknowns });
target('steps', result.iterations ?? Infinity, { atMost: 20 });
target('the true error, which is that of the mesh', Math.max(...errors), { atMost: 1e-2 });

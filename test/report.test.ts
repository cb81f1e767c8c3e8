// The report and the VTK files of --out, opened as their readers would.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { executablePath, launchChromium } from './chromium.ts';
import { buildCommand, folderWith, huygens } from './command.ts';

const MINUTES = 60_000;
const NAME = '</td></text><img src=x onerror="document.title=1">&amp;';
/** The field is exp(2i(x + 2y)), in a disc with a hole. */
const WAVE = `equation: { type: helmholtz, k: 2 sqrt(5) }
domain:
  shape: { type: circle, radius: 1.5 }
  boundary: { type: dirichlet, value: &wave exp(2i * (x + 2 y)) }
bodies:
  - name: '${NAME}'
    shape: { type: circle, center: [0.5, 0], radius: 0.25 }
    boundary: { type: dirichlet, value: *wave }
outputs: { grid: { min: [-1, -0.5], max: [1, 1], size: [41, 25] }, gradient: true, loads: true }
`;
const ECHO = `equation: { type: helmholtz, k: 3 }
bodies:
  - { name: '${NAME}', shape: { type: ellipse, axes: [1, 0.4] }, boundary: sound-soft }
  - { shape: { type: circle, center: [0, 1.5], radius: radius }, boundary: sound-soft }
incident: { type: plane-wave, angle: 0 }
sweep: { parameter: radius, values: [0.2, 0.4, 1.3, 0.6, 0.8] }
outputs: { farField: { count: 72 }, loads: true }
`;

const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import meshio']).status === 0);
if (!python) process.stderr.write('The VTK test is skipped: install meshio for python3.\n');

beforeAll(buildCommand, 10 * MINUTES);

describe.skipIf(!executablePath)('the report in Chromium', { timeout: 4 * MINUTES }, () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchChromium()), 2 * MINUTES);
  afterAll(() => browser.close(), MINUTES);

  async function open(problem: string, status: number): Promise<{ page: Page; troubles: string[] }> {
    const folder = folderWith({ 'a&b.yaml': problem });
    expect(huygens(folder, 'solve', 'a&b.yaml', '--out', 'out', '--threads', '1').status).toBe(status);
    // Alone, so that it can lean on no other file.
    const file = path.join(folderWith({}), 'report.html');
    fs.copyFileSync(path.join(folder, 'out/report.html'), file);
    const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
    const troubles: string[] = [];
    page.on('request', (request) => /^data:|report\.html$/.test(request.url()) || troubles.push(request.url()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    await page.goto(pathToFileURL(file).href, { timeout: 2 * MINUTES });
    return { page, troubles };
  }

  test('the wave is where it belongs, and moves as exp(-iωt); names stay text', async () => {
    const { page, troubles } = await open(WAVE, 0);
    const redness = (x: number, y: number) =>
      page.$eval(
        '#wave',
        (canvas: HTMLCanvasElement, [u, v]) => {
          const [red, , blue] = canvas.getContext('2d')!.getImageData(u * canvas.width, v * canvas.height, 1, 1).data;
          return red - blue;
        },
        [(x + 1) / 2, (1 - y) / 1.5],
      );
    // The phases there are 0, π/2 and π.
    const look = async () => {
      const colours = [
        await redness(-0.4, 0.2),
        await redness(-0.4, 0.2 + Math.PI / 8),
        await redness(-0.4, 0.2 + Math.PI / 4),
      ];
      return colours.map((colour) => (Math.abs(colour) < 10 ? 0 : Math.sign(colour)));
    };
    expect(await look()).toEqual([1, 0, -1]);
    await page.fill('#phase', '90');
    expect(await look()).toEqual([0, 1, 0]);
    await page.click('#play');
    await page.waitForFunction(() => document.querySelector('output')!.textContent !== '90°');
    await page.click('#play');
    expect(await page.textContent('#play')).toBe('Play');

    const text = await page.innerText('body');
    expect(text).toMatch(/Solved\. The estimated error is \d\.\de-\d+, for a tolerance of 1e-6.*kress.*total time/s);
    expect(text).toContain(NAME);
    expect([await page.title(), await page.locator('img').count(), troubles]).toEqual(['a&b.yaml', 0, []]);
  });

  test('a sweep has its curves, its far field and its failures', async () => {
    const { page, troubles } = await open(ECHO, 2);
    const text = (await page.textContent('body'))!;
    expect(text).toMatch(/INCOMPLETE\. 4 of 5 values of radius.*Failed points.*radius = 1\.3.*scattering width, dB/s);
    expect(text).toMatch(/at 60 degrees.*flux out of the bodies.*estimated error.*Far field at radius = 0\.2/s);
    expect(text).toContain(NAME.slice(0, 30));
    expect([await page.title(), await page.locator('img').count(), troubles]).toEqual(['a&b.yaml', 0, []]);
  });
});

test.skipIf(!python)('meshio reads the field, the walls and the density', () => {
  const folder = folderWith({
    'wave.yaml': WAVE,
    'square.yaml': `equation: laplace
domain: { shape: { type: rectangle, min: [0, 0], max: [2, 1] }, boundary: { type: dirichlet, value: x y } }
method: { quadrature: lcn }
outputs: { density: true, grid: { size: 9 } }`,
  });
  for (const name of ['wave', 'square']) expect(huygens(folder, 'solve', `${name}.yaml`, '--out', name).status).toBe(0);
  const script = `
import json, meshio, numpy as np
def length(mesh):
    ends = mesh.points[mesh.cells_dict['line']]
    return np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()
field, walls, square = (meshio.read(name + '.vtk') for name in ['wave/field', 'wave/walls', 'square/walls'])
x, y, _ = field.points.T
u, slope = (field.point_data[name + '_re'] + 1j * field.point_data[name + '_im'] for name in ['value', 'gradient'])
exact = np.exp(2j * (x + 2 * y))
print(json.dumps({
    'value': np.nanmax(abs(u.ravel() - exact)), 'slope': np.nanmax(abs(slope[:, 1] - 4j * exact)),
    'hole': bool(np.isnan(u.ravel()[np.hypot(x - 0.5, y) < 0.24]).all()), 'known': np.isfinite(u).mean(),
    'lengths': [length(walls), length(square)], 'bodies': np.unique(walls.point_data['body']).tolist(),
    'density': square.point_data['density'].ravel().tolist()}))`;
  const run = spawnSync(python!, ['-c', script], { cwd: folder, encoding: 'utf8' });
  expect(run.status, run.stderr).toBe(0);
  const read = JSON.parse(run.stdout);
  expect(read.value).toBeLessThan(1e-6);
  expect(read.slope).toBeLessThan(1e-5);
  expect([read.hole, read.known > 0.9, read.bodies]).toEqual([true, true, [-1, 0]]);
  expect(read.lengths).toEqual([expect.closeTo(3.5 * Math.PI, 2), expect.closeTo(6, 3)]);
  const { density } = JSON.parse(fs.readFileSync(path.join(folder, 'square/result.json'), 'utf8'));
  expect(read.density).toEqual(density.map(({ value }: { value: number }) => value));
});

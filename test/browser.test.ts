// The browser example, built from the compiled packages and driven in headless Chromium.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { executablePath, launchChromium } from './chromium.ts';

const MINUTES = 60_000;
const root = fileURLToPath(new URL('../examples/browser', import.meta.url));

async function openExample() {
  const { build, preview } = await import('vite');
  const outDir = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-browser-'));
  onTestFinished(() => fs.rmSync(outDir, { recursive: true }));
  const config = { root, logLevel: 'error', build: { outDir } } as const;
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  const browser = await launchChromium();
  onTestFinished(() => browser.close(), MINUTES);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(2 * MINUTES);
  await page.goto(server.resolvedUrls!.local[0]);
  return page;
}

const disc = (value: string) => `equation: laplace
domain:
  shape: circle
  boundary: { type: dirichlet, value: ${value} }
outputs: { points: [[0.5, 0.25]] }`;

describe.skipIf(!executablePath)('in Chromium', { timeout: 6 * MINUTES }, () => {
  test('the example solves in a worker, redraws after an edit and explains a refusal', async () => {
    const page = await openExample();
    const outcome = async () => {
      await page.waitForSelector('[data-state=solved], [data-state=failed]');
      return page.textContent('#status');
    };
    const value = async () => JSON.parse((await page.textContent('#points'))!.split('=')[1]);
    const colours = () =>
      page.$eval('#field', async (image: HTMLImageElement) => {
        await image.decode();
        const canvas = new OffscreenCanvas(64, 64).getContext('2d')!;
        canvas.drawImage(image, 0, 0, 64, 64);
        return [...new Set(new Uint32Array(canvas.getImageData(0, 0, 64, 64).data.buffer))];
      });

    expect(await outcome()).toMatch(/^Solved/);
    expect(page.workers()).toHaveLength(1);
    const { solve } = await import('@huygens/standard');
    const [inNode, inPage] = [(await solve(await page.inputValue('#problem'))).points[0].value, await value()];
    expect(Math.hypot(inPage.re - inNode.re, inPage.im - inNode.im)).toBeLessThan(2e-6);
    const first = await colours();
    expect(first.length).toBeGreaterThan(100);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

    await page.fill('#problem', disc('x * why'));
    expect(await outcome()).toMatch(/^Line 4: domain.boundary.value: .*why/);

    await page.fill('#problem', disc('x * y'));
    expect(await outcome()).toMatch(/^Solved/);
    expect(await value()).toBeCloseTo(0.125, 6);
    expect(await colours()).not.toEqual(first);
  });
});

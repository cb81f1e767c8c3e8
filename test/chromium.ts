import fs from 'node:fs';
import path from 'node:path';
import type { Browser } from 'playwright-core';

const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((part) => `--disable-${part}`);

/** CHROMIUM names a browser that must then be there, so that the tests cannot be skipped. */
export const executablePath =
  process.env.CHROMIUM ||
  (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
if (!executablePath) process.stderr.write('The browser test is skipped: put chromium on PATH, or set CHROMIUM.\n');

export async function launchChromium(): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: FLAGS });
}

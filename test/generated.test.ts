import fs from 'node:fs';
import { expect, test } from 'vitest';
import { CHOICES_LINE, generatedFiles } from '../scripts/generate/files.ts';

const read = (file: string) => fs.readFileSync(new URL(`../${file}`, import.meta.url), 'utf8').replaceAll('\r', '');

test.each([...generatedFiles()])('%s is current', (file, text) => {
  expect(read(file), 'Run: npm run generate').toBe(text);
  if (file.endsWith('choices.ts')) expect(read(file.replace('choices.ts', 'index.ts'))).toContain(CHOICES_LINE);
});

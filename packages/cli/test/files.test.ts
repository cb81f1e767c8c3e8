import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Json, Result } from '@huygens/core';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { writeFolder } from '../src/folder.ts';
import { jsonPieces } from '../src/json.ts';
import { tablesOf } from '../src/tables.ts';

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-'));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

const tables = (entries: Record<string, Json>) =>
  Object.fromEntries(tablesOf(entries as Result).map(([name, pieces]) => [name, [...pieces].join('')]));

test('JSON in pieces reads back as JSON.stringify does', () => {
  const long = Array.from({ length: 10_000 }, (_, i) => (i % 7 ? i : null));
  const property = fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (some) => {
    const document = { ...some, long, grid: { parts: [{ long }, long], absent: undefined } } as Record<string, Json>;
    expect(JSON.stringify(JSON.parse([...jsonPieces(document)].join('')))).toBe(JSON.stringify(document));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a table has a column for each part of a value, and leaves nulls empty', () => {
  const z = (re: number, im: number) => ({ re, im });
  const points = [
    { at: [0, 0], value: null, gradient: null },
    { at: [1, 2], value: z(3, -4), gradient: [z(5, 6), z(7, 8)] },
  ];
  const grid = { min: [0, 0], max: [1, 2], size: [2, 2], value: [1, null, 3, 4] };
  expect(tables({ points, grid, warnings: ['no table'] })).toEqual({
    'points.csv':
      'x,y,value_re,value_im,gradient_x_re,gradient_x_im,gradient_y_re,gradient_y_im\n0,0,,,,,,\n1,2,3,-4,5,6,7,8\n',
    'grid.csv': 'x,y,value\n0,0,1\n1,0,\n0,2,3\n1,2,4\n',
  });
});

test('names in a table stay text, and keys cannot leave the folder', () => {
  const bodies = ['=1+1', ' @SUM(A1)', 'a,"b"', 'a;=1'].map((name) => ({ name, flux: -1 }));
  expect(tables({ bodies })['bodies.csv']).toBe(`name,flux\n'=1+1,-1\n' @SUM(A1),-1\n"a,""b""",-1\n"a;=1",-1\n`);
  expect(Object.keys(tables({ '../farField': bodies }))).toEqual(['-far-field.csv']);
});

test('a write that fails halfway leaves the folder as it was', async () => {
  fs.writeFileSync(path.join(scratch, 'first'), 'old');
  function* failing() {
    yield 'x'.repeat(2 ** 17);
    throw Object.assign(new Error('full'), { code: 'ENOSPC' });
  }
  const files = new Map<string, Iterable<string>>().set('first', ['new']).set('second', failing());
  await expect(writeFolder(scratch, files)).rejects.toThrow(/the disk is full/);
  expect(fs.readdirSync(scratch)).toEqual(['first']);
  expect(fs.readFileSync(path.join(scratch, 'first'), 'utf8')).toBe('old');
});

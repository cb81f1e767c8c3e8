import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseTable } from '../src/index.ts';
import { LIMITS } from '../src/internal.ts';
import { decodeText } from '../src/problem/decode.ts';
import { parseJson } from '../src/problem/json.ts';
import { parseYaml } from '../src/problem/yaml.ts';
import { refusalOf, SEEDED, succeedsOrRefuses } from './reader-fixtures.ts';

describe('documents', () => {
  test('JSON is read as JSON.parse reads it', () => {
    fc.assert(
      fc.property(
        fc.json({ maxDepth: 4, stringUnit: 'binary' }).filter((text) => !text.includes('\ufffd')),
        (text) => {
          expect(parseJson(text).value).toEqual(JSON.parse(text));
        },
      ),
      SEEDED,
    );
  });

  test('YAML gives back what was written', () => {
    fc.assert(
      fc.property(
        fc.json({ maxDepth: 3 }).filter((text) => !text.includes('"<<"')),
        (text) => {
          const value: unknown = JSON.parse(text);
          expect(parseYaml(stringify(value)).value).toEqual(value);
        },
      ),
      SEEDED,
    );
  });

  test('every encoding gives the same text', () => {
    const lines = fc.array(fc.stringMatching(/^[ -~éµ°π−]{0,20}$/), { maxLength: 5 });
    fc.assert(
      fc.property(lines, fc.constantFrom('\n', '\r\n', '\r'), (parts, end) => {
        const marked = `\ufeff${parts.map((part) => `a${part}`).join(end)}`;
        for (const bytes of [
          Buffer.from(marked),
          Buffer.from(marked, 'utf16le'),
          Buffer.from(marked, 'utf16le').swap16(),
        ]) {
          expect(decodeText(bytes)).toBe(parts.map((part) => `a${part}`).join('\n'));
        }
      }),
      SEEDED,
    );
  });
});

describe('tables', () => {
  const ROWS = [
    [1.5, -2],
    [0.001, 40],
  ];

  test.each<[string, string, string[]?]>([
    ['commas', '1.5,-2\n0.001,40'],
    ['commas and spaces', ' 1.5 , -2 \n.001, +40.,\n'],
    ['aligned columns', '  1.500   -2.000\n  1E-3\t 4.0D+01\n'],
    ['tabs', 'X\tY\n1.5\t−2\n\n1e-3\t40\t\n', ['x', 'y']],
    ['decimal commas', 'x;y\n1,5;-2\n1,0E-03;40\n;\n', ['x', 'y']],
    ['decimal commas and tabs', '1,5\t-2\n0,001\t40'],
    ['decimal commas and spaces', '1,5 -2\n0,001 40'],
    ['quoted decimal commas', '"y","x"\n"1,5","-2"\n"0,001","40"', ['y', 'x']],
    ["Excel's hint", 'sep=;\n1.5;-2\n0.001;40'],
    ['a title and units', 'Probes of run 3, 2024-01-05\n\nx (m),y [m]\n1.5,-2\n0.001,40', ['x', 'y']],
    ['labels', 'id,y,x\nA 1,1.5,-2\n"B, 2",0.001,40', ['y', 'x']],
    ['remarks', 'y;x;my note\n1,5;-2;\n0,001;40;far', ['y', 'x']],
    ['a missing label', 'id\tx\ty\n\t1.5\t-2\nB\t0.001\t40', ['x', 'y']],
    ['indented by tabs', '\t1.5\t-2\n\t0.001\t40'],
    ['full-width digits', '１．５,－２\n0.001,40'],
    ['a row of units', 'y,x\nm,m\n1.5,-2\n0.001,40', ['y', 'x']],
    ['a number above the header', 'Run,3\nx,y\n1.5,-2\n0.001,40', ['x', 'y']],
    ["an airfoil's name", 'NACA 2412\n1.5 -2\n0.001 40'],
    ["NumPy's header", '# y x\n1.5 -2\n0.001 40', ['y', 'x']],
    ['comments', '# two points\n1.5,-2 # first\n% 7,7\n// none\n0.001,40'],
  ])('%s', (_, text, header) => {
    expect(parseTable(text, 'a.csv')).toMatchObject({ rows: ROWS, header });
  });

  test('each row knows its line', () => {
    expect(parseTable('x y\n\n1 2\n# no\n3 4', 'a.csv').lines).toEqual([3, 5]);
  });

  test.each<[string, number, RegExp]>([
    ['1,2\n3', 2, /1 column, and line 1 has 2/],
    ['1,2,3\n4,,6', 2, /Column 2 is empty/],
    ['1\t2\t3\n\t5\t6', 2, /Column 1 is empty/],
    ['1,2\n3,four', 2, /"four"/],
    ['1,2\ntotal,2', 2, /"total"/],
    ['1.O,2\n3,4', 1, /"1.O"/],
    ['1,two\n3,4', 1, /title or a row/],
    ['x y\none 2\n3 4', 2, /title or a row/],
    ['NaN,NaN\n3,4', 1, /"NaN"/],
    ['1,2\n#N/A,4', 2, /#N\/A/],
    ['1,2\n1e999,4', 2, /not a finite number/],
    ['1,2\n=1+1,4', 2, /not a finite number/],
    ['1.234,5;2', 1, /not a finite number/],
    ['1,5;2\n1.500;3', 2, /thousands/],
    ['1,500\t2\n3\t4', 1, /decimals or thousands/],
    ['x,y,note\n1,5,2,5,a', 2, /5 columns, and line 1 has 3/],
    ['id,x,y\nA,one,2\nB,3,4', 2, /"one"/],
    ['x,y\n', 1, /No row/],
    ['1,'.repeat(LIMITS.tableLineLength), 1, /longer than/],
  ])('case %# is refused', async (text, line, cause) => {
    const error = await refusalOf(() => parseTable(text, 'a.csv'));
    expect([error.file, error.line]).toEqual(['a.csv', line]);
    expect(error.message).toMatch(cause);
  });

  test('numbers survive any dialect exactly', () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const rows = fc.array(fc.tuple(number, number), { minLength: 1, maxLength: 5 });
    const dialect = fc.constantFrom(
      [',', '.'],
      [', ', '.'],
      [';', ','],
      [';', '.'],
      ['\t', '.'],
      ['  ', '.'],
      ['|', '.'],
    );
    fc.assert(
      fc.property(
        rows,
        dialect,
        fc.constantFrom('e', 'E', 'D'),
        fc.constantFrom('', '"'),
        (values, [separator, mark], e, quote) => {
          const cell = (value: number): string => quote + String(value).replace('.', mark).replace('e', e) + quote;
          const text = values.map((row) => row.map(cell).join(separator)).join('\n');
          expect(parseTable(text, 'a.csv').rows).toEqual(values);
        },
      ),
      SEEDED,
    );
  });

  test('any text gives rows of equal length, or a refusal', async () => {
    const texts = fc.string({ unit: fc.constantFrom(...'0123.,;\t\n\n "-ex#'), maxLength: 30 });
    const check = (text: string): void => {
      const { rows } = parseTable(text, 'a.csv');
      expect(rows.every((row) => row.length > 0 && row.length === rows[0].length && row.every(Number.isFinite))).toBe(
        true,
      );
    };
    await fc.assert(
      fc.asyncProperty(texts, (text) => succeedsOrRefuses(() => check(text))),
      { ...SEEDED, numRuns: 2000 },
    );
  });
});

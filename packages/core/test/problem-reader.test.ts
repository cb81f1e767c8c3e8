import { describe, expect, test } from 'vitest';
import type { Problem } from '../src/index.ts';
import { CLEAN, EXPECTED, JSON_TEXT, OBJECT, summary } from './problem-samples.ts';
import { optionsOf, read, refusalOf } from './reader-fixtures.ts';

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

describe('files as they are saved', () => {
  test.each<[string, unknown]>([
    ['YAML', CLEAN],
    ['JSON', JSON_TEXT],
    ['an object', OBJECT],
    ['a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['big-endian UTF-16', utf16(`\ufeff${JSON_TEXT}`).swap16()],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['Windows-1252', Buffer.from(CLEAN.replace('90 deg', '90\xb0').replace('-2.5', '\x962.5'), 'latin1')],
    [
      'a stray byte among UTF-8',
      Buffer.concat([Buffer.from('# caf\xe9\n', 'latin1'), Buffer.from(CLEAN.replace(' deg', '°'))]),
    ],
    ['a comment in another code page', Buffer.from(`# \xc4\xe8\xf1\xea\n${CLEAN}`, 'latin1')],
    ['full-width letters', CLEAN.replace('circle', 'ｃｉｒｃｌｅ').replace('2 * half', '２＊half')],
    ['a Markdown fence', `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['a tab for each level', CLEAN.replace(/^ +/gm, (indent) => '\t'.repeat(indent.length / 2))],
    ['tabs, then spaces to align', CLEAN.replace(/^ {2}/gm, '\t')],
    ['no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
    ['comments and document marks', `# A disc\n%YAML 1.1\n---\n${CLEAN.replaceAll('\n', ' # note\n\n')}...\n`],
    ['upper case', CLEAN.toUpperCase()],
    ['other word breaks', CLEAN.replace('farField', 'far_field').replace('sound-soft', 'Sound Soft')],
    [
      'other numbers',
      CLEAN.replace('1e-10', '1.0D-10').replace('0.5i', '5E-1j').replace('-2.5', '−2.5').replace('90 deg', 'π / 2**1'),
    ],
    ['yes for true', CLEAN.replace('true', 'Yes')],
    ['empty sections', `${CLEAN}plugins:\ndomain:\n`],
    [
      'JSON with comments',
      { file: 'a.json', content: `// A disc\n${JSON_TEXT.replace('"tolerance"', '/* tight */ "tolerance"')}` },
    ],
    ['JSON with trailing commas', { file: 'a.json', content: JSON_TEXT.replace(/\n *([\]}])/g, ',$1') }],
    ["Python's print of a dict", { file: 'a.json', content: JSON_TEXT.replaceAll('"', "'").replace('true', 'True') }],
    ['JSON with $schema', JSON.stringify({ $schema: './schema.json', ...OBJECT })],
  ])('%s', async (_, source) => {
    expect(summary((await read(source)).problem)).toEqual(EXPECTED);
  });

  test('anchors and merge keys', async () => {
    const text =
      'equation: laplace\nbodies:\n- &a { shape: circle, boundary: sound-soft }\n- { <<: *a, shape: { type: circle, radius: 2 } }';
    expect((await read(text)).problem.bodies.map(({ shape }) => optionsOf(shape).radius)).toEqual([1, 2]);
  });
});

describe('the problem', () => {
  test('has a default tolerance for its dimension', async () => {
    const withShape = async (shape: string): Promise<Problem> =>
      (await read({ equation: 'laplace', bodies: [{ shape, boundary: 'dirichlet' }] })).problem;
    expect(await withShape('circle')).toMatchObject({ dimension: 2, tolerance: 1e-6, toleranceStated: false });
    expect(await withShape('sphere')).toMatchObject({ dimension: 3, tolerance: 1e-4 });
  });

  test('tells each condition its side and the equation around it', async () => {
    const { problem } = await read({
      equation: { type: 'helmholtz', k: 1 },
      domain: { shape: 'lens', sides: { LEFT: 'dirichlet', right: 'sound-soft' } },
      bodies: [
        { shape: 'circle', material: { k: 2 } },
        { shape: 'circle', boundary: 'sound-soft' },
      ],
    });
    expect(problem.domain?.sides.get('left')).toMatchObject({ setting: { side: -1, equation: problem.equation } });
    expect(problem.bodies[0].material).toMatchObject({ background: problem.equation });
    expect(problem.layout.walls.filter(({ loop }) => loop === 1)).toMatchObject(
      [1, 2].map((re) => ({ condition: { setting: { side: 1, equation: { options: { k: { re } } } } } })),
    );
  });

  test('needs a condition on every side, and a material that its equation has', async () => {
    const bare = await refusalOf(
      read({ equation: 'laplace', domain: { shape: 'lens', sides: { left: 'dirichlet' } } }),
    );
    expect(bare.message).toMatch(/no condition: right/);
    const material = await refusalOf(read({ equation: 'laplace', bodies: [{ shape: 'circle', material: {} }] }));
    expect(material.message).toMatch(/no materials/);
  });

  test('tells each output what else was asked for', async () => {
    const { problem } = await read(CLEAN);
    expect(problem.outputs.get('points')).toMatchObject({ requested: { gradient: true }, problem: { dimension: 2 } });
  });

  test('has settings that can be pasted back', async () => {
    const solver = { type: 'GMRES', Restart: '10 * 0.3', preconditioner: { type: 'twice', inner: 'twice' } };
    const settingsOf = async (choice: object): Promise<object | undefined> =>
      (await read({ ...OBJECT, method: { solver: choice } })).problem.method.solver?.settings;
    const settings = await settingsOf(solver);
    const preconditioner = { type: 'twice', inner: { type: 'twice', inner: { type: 'none' } } };
    expect(settings).toEqual({ restart: 3, side: 'right', preconditioner });
    expect(await settingsOf({ type: 'gmres', ...settings })).toEqual(settings);
    expect(await settingsOf({ type: 'needy', shifts: ['2 + i', 'half'] })).toEqual({
      shifts: [{ re: 2, im: 1 }, 0.25],
    });
  });

  test('reads a table through the host, and says where it is wrong', async () => {
    const files: Record<string, string> = { 'good.csv': 'x;y\n1,5;2\n', 'bad.csv': '1,2\n3,oops\n' };
    const readFile = (path: string): Promise<Uint8Array> =>
      path in files
        ? Promise.resolve(Buffer.from(files[path]))
        : Promise.reject(Object.assign(new Error(), { code: 'ENOENT' }));
    const withFile = (file: string): ReturnType<typeof read> =>
      read(
        { file: 'disc.yaml', content: CLEAN.replace('[[3, 1], [-2.5, 2]]', `{ file: ${file} }`) },
        { host: { readFile } },
      );
    expect(optionsOf((await withFile('good.csv')).problem.outputs.get('points')).file).toMatchObject({
      rows: [[1.5, 2]],
    });
    expect(await refusalOf(withFile('bad.csv'))).toMatchObject({
      file: 'bad.csv',
      line: 2,
      key: ['outputs', 'points', 'file'],
    });
    expect(await refusalOf(withFile('no.csv'))).toMatchObject({
      line: 16,
      message: expect.stringMatching(/no such file/),
    });
  });
});

describe('overrides', () => {
  test('set, add and remove values, also inside a bare name', async () => {
    const overrides = [
      'equation.k=2 pi',
      'parameters.half=1',
      'bodies[1]={shape: circle, boundary: dirichlet}',
      'Bodies.1.shape.center=[1, 2]',
      'method.solver.restart=9',
      'incident[0].angle=1 == 1 ? 2 : 3',
      'tolerance=null',
      'outputs.farField=null',
    ];
    const before = structuredClone(OBJECT);
    expect(summary((await read(OBJECT, { overrides })).problem)).toEqual({
      k: { re: 2 * Math.PI, im: 0 },
      shapes: [
        { center: [0, 0], radius: 2 },
        { center: [1, 2], radius: 1 },
      ],
      incident: [{ angle: 2 }],
      tolerance: 1e-6,
      solver: { ...EXPECTED.solver, restart: 9 },
      outputs: EXPECTED.outputs.slice(0, 1),
    });
    expect(OBJECT).toEqual(before);
    expect((await read(CLEAN, { overrides: { tolerance: 0.1 } })).problem.tolerance).toBe(0.1);
  });

  test.each<[string, RegExp]>([
    ['equation.k', /no "="/],
    ['equation..k=1', /path/],
    ['equation.k=', /no value/],
    ['equation.kk=1', /"kk" is not known/],
    ['parameters.hlaf=1', /no "hlaf"/],
    ['bodies[3].name=a', /list of 1/],
    ['bodies.shape=circle', /list of 1/],
    ['tolerance.a=1', /no keys/],
    ['outputs.points=[[1, 2]', /value .* is wrong/],
    ['__proto__.tolerance=0.1', /not known/],
    ['tolerence=null', /no "tolerence"/],
  ])('%s is refused, with no line of the file', async (override, cause) => {
    const error = await refusalOf(read(CLEAN, { overrides: [override] }));
    expect(error.message).toMatch(cause);
    expect(error.line).toBeUndefined();
  });
});

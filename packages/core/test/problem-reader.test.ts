import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatKey, InputError, LIMITS, pointsFrom, type Problem } from '../src/index.ts';
import { optionsOf, read, refusalOf, SEEDED, succeedsOrRefuses } from './reader-fixtures.ts';

const CLEAN = `parameters:
  size: 2 * half
  half: 0.25
equation: { type: helmholtz, k: 6 + 0.5i }
bodies:
  - name: disc
    shape:
      type: circle
      radius: size
    boundary: sound-soft
incident: { type: plane-wave, angle: 90 deg }
tolerance: 1e-10
method:
  solver: gmres
outputs:
  points: [[3, 1], [-2.5, 2]]
  farField: { count: 360 }
  gradient: true
`;

const OBJECT = {
  parameters: { size: '2 * half', half: 0.25 },
  equation: { type: 'helmholtz', k: { re: 6, im: 0.5 } },
  bodies: [{ name: 'disc', shape: { type: 'circle', radius: 'size' }, boundary: 'sound-soft' }],
  incident: { type: 'plane-wave', angle: '90 deg' },
  tolerance: 1e-10,
  method: { solver: 'gmres' },
  outputs: {
    points: [
      [3, 1],
      [-2.5, 2],
    ],
    farField: { count: 360 },
    gradient: true,
  },
};

function summary({ equation, bodies, incident, tolerance, method, outputs }: Problem): unknown {
  return {
    k: optionsOf(equation).k,
    shapes: bodies.map(({ shape }) => optionsOf(shape)),
    incident: incident.map(optionsOf),
    tolerance,
    solver: method.solver?.settings,
    outputs: [...outputs].map(([name, output]) => [name, optionsOf(output)]),
  };
}

const EXPECTED = {
  k: { re: 6, im: 0.5 },
  shapes: [{ center: [0, 0], radius: 0.5 }],
  incident: [{ angle: Math.PI / 2 }],
  tolerance: 1e-10,
  solver: { restart: 50, side: 'right', preconditioner: { type: 'none' } },
  outputs: [
    [
      'points',
      [
        [3, 1],
        [-2.5, 2],
      ],
    ],
    ['farField', { count: 360 }],
  ],
};

const JSON_TEXT = JSON.stringify(OBJECT, null, 2);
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

describe('refusals give the file, line, key, cause and mend', () => {
  test.each<[string, string, number, string | undefined, RegExp, RegExp]>([
    ['tolerance', 'tolerence', 12, 'tolerence', /not known/, /Did you mean "tolerance"/],
    ['radius', 'raduis', 9, 'bodies[0].shape.raduis', /not known/, /Did you mean "radius"/],
    ['type: circle', 'type: circel', 8, 'bodies[0].shape.type', /shape "circel"/, /Did you mean "circle"/],
    ['type: circle', 'tpye: circle', 7, 'bodies[0].shape', /no "type"/, /"tpye"/],
    ['gmres', 'gmress', 14, 'method.solver', /solver "gmress"/, /Did you mean "gmres"/],
    ['solver:', 'evaluator:', 14, 'method.evaluator', /not known/, /under method.solver/],
    ['solver:', 'preconditioner:', 14, 'method.preconditioner', /option of the solver/, /inside the solver/],
    [
      'gmres',
      '{ type: gmres, restart: 2.5 }',
      14,
      'method.solver.restart',
      /cannot be 2.5/,
      /whole number of at least 1/,
    ],
    ['gmres', '{ type: gmres, restart: 7 }', 14, 'method.solver.restart', /^Not seven/, /^Try 8/],
    ['gmres', '{ type: gmres, side: rihgt }', 14, 'method.solver.side', /"rihgt"/, /Did you mean "right"/],
    ['gmres', '{ type: lu, pivot: true }', 14, 'method.solver.pivot', /not known/, /Remove it/],
    ['gmres', '{ type: needy, shifts: [] }', 14, 'method.solver.shifts', /empty list/, /at least 1 entry/],
    ['radius: size', 'radius: -size', 9, 'bodies[0].shape.radius', /which is -0.5/, /above 0/],
    ['radius: size', 'radius: sise', 9, 'bodies[0].shape.radius', /"sise"/, /Did you mean "size"/],
    ['radius: size', 'radius: 2i', 9, 'bodies[0].shape.radius', /must be real/, /real/],
    ['radius: size', 'radius: .nan', 9, 'bodies[0].shape.radius', /NaN/, /a number/],
    ['radius: size', 'radius:', 9, 'bodies[0].shape.radius', /no value/, /a number/],
    ['radius: size', 'radius: 1,5', 9, 'bodies[0].shape.radius', /comma/, /point/],
    ['radius: size', 'radius: 13', 9, 'bodies[0].shape.radius', /Unlucky/, /Add one/],
    ['radius: size', 'radius: 14', 7, 'bodies[0].shape', /Still unlucky/, /one more/],
    [', k: 6 + 0.5i', '', 4, 'equation.k', /missing/, /The wavenumber/],
    ['6 + 0.5i', '6,5', 4, 'equation.5', /not known/, /decimals with a point/],
    ['6 + 0.5i', 'hypot(3, 4)', 4, 'equation.4)', /not known/, /in quotes/],
    ['k: 6 + 0.5i', 'k:6', 4, 'equation.k:6', /not known/, /colon and a space/],
    ['half: 0.25', 'half: size / 2', 3, 'parameters.half', /size -> half -> size/, /a number/],
    ['half: 0.25', 'x: 0.25', 3, 'parameters.x', /already has a meaning/, /another name/],
    ['1e-10', '1e-16', 12, 'tolerance', /1e-16/, /at least 1e-15 and below 1/],
    ['1e-10', '1', 12, 'tolerance', /cannot be 1/, /below 1/],
    ['[-2.5, 2]', '[-2.5]', 16, 'outputs.points[1]', /has 1 entry/, /2 or 3/],
    ['[[3, 1], [-2.5, 2]]', 'many', 16, 'outputs.points', /"many"/, /a list.*file/],
    ['[[3, 1], [-2.5, 2]]', '{ file: a.csv }', 16, 'outputs.points.file', /cannot be read here/, /host/],
    ['true', 'maybe', 18, 'outputs.gradient', /"maybe"/, /true or false/],
    ['    boundary: sound-soft\n', '', 6, 'bodies[0]', /no boundary condition on bodies\[0\] \(disc\)/, /material/],
    ['sound-soft', 'sound-soft\n    material: { k: 2 }', 11, 'bodies[0].material', /both/, /Keep/],
    [
      'sound-soft',
      'sound-soft\n    sides: { top: dirichlet }',
      11,
      'bodies[0].sides.top',
      /no side "top"/,
      /no named sides/,
    ],
    ['sound-soft', '{ type: dirichlet, value: x + z }', 10, 'bodies[0].boundary.value', /two-dimensional/, /x and y/],
    [
      'sound-soft',
      'sound-soft\n  - { shape: sphere, boundary: dirichlet }',
      11,
      'bodies[1].shape',
      /3D/,
      /one dimension/,
    ],
    ['tolerance: 1e-10', 'version: 2', 12, 'version', /version 2/, /version: 1/],
    ['tolerance: 1e-10', 'tolerance: 1e-10\nTolerance: 1e-3', 13, 'Tolerance', /twice/, /Remove/],
    ['tolerance: 1e-10', '__proto__: { tolerance: 1e-3 }', 12, '__proto__', /not known/, /keys/],
    ['tolerance: 1e-10', 'tolerance: 1e-10\ntolerance: 1e-3', 13, undefined, /twice, here and on line 12/, /Remove/],
    ['radius: size', 'radius: size > 1 ? 1 : 2', 9, undefined, /YAML cannot be read/, /in quotes/],
    ['    boundary', '   boundary', 10, undefined, /YAML cannot be read/, /same column/],
    ['radius: size', 'radius: *size', 9, undefined, /no anchor/, /Add the anchor/],
    ['gradient: true', 'gradient: true\n---\na: 1', 19, undefined, /more than one/, /one problem/],
  ])('%s as %s', async (from, to, line, key, cause, mend) => {
    const error = await refusalOf(read({ file: 'disc.yaml', content: CLEAN.replace(from, to) }));
    expect([error.file, error.line, error.key && formatKey(error.key)]).toEqual(['disc.yaml', line, key]);
    expect(error.message).toMatch(cause);
    expect(error.mend).toMatch(mend);
  });

  test.each<[string, string, RegExp]>([
    ['"radius"', '"Raduis"', /not known/],
    ['"size"\n', '2 * pi\n', /should be/],
    ['"radius": "size"', '"radius": 1, "radius": 2', /twice/],
    ['"size"\n', '"size\n', /not closed/],
  ])('in JSON, %s as %s', async (from, to, cause) => {
    const error = await refusalOf(read({ file: 'disc.json', content: JSON_TEXT.replace(from, to) }));
    expect(error.line).toBe(JSON_TEXT.split('\n').findIndex((line) => line.includes('"radius"')) + 1);
    expect(error.message).toMatch(cause);
  });

  test('an error that comes later finds its line', async () => {
    const text = CLEAN.replace('sound-soft', '\n      type: dirichlet\n      VALUE: log(x)').replace(
      'gmres',
      '\n    type: gmres\n    tolerance: 0.5',
    );
    const { problem, registry, locate } = await read({ file: 'disc.yaml', content: text });
    const sampled = await refusalOf(() => problem.bodies[0].boundary?.data.sample(pointsFrom([[-1, 0]])));
    expect(locate(sampled)).toMatchObject({ file: 'disc.yaml', line: 12, key: ['bodies', 0, 'boundary', 'value'] });
    const created = await refusalOf(() => problem.method.solver?.create(registry as never));
    expect(locate(created)).toMatchObject({ line: 18, key: ['method', 'solver', 'tolerance'] });
    expect(locate(new InputError('', { mend: '', key: ['incident', 0, 'angle'] })).line).toBe(13);
    expect(locate(new InputError('', { mend: '', key: ['bodies'], file: 'b.csv' })).line).toBeUndefined();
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
    expect(problem.bodies[1].boundary).toMatchObject({ setting: { side: 1, equation: { options: { k: { re: 2 } } } } });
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

describe('limits', () => {
  const aliases = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`).join(', ')}]`);
  const endless: Record<string, unknown> = { type: 'twice' };
  endless.inner = endless;
  test.each<[string, unknown, RegExp]>([
    ['size', new Uint8Array(LIMITS.problemBytes + 1), /larger than the limit of 8 MiB/],
    ['nesting in JSON', { file: 'a.json', content: '['.repeat(1e6) }, /nested more than/],
    ['nesting in YAML', `a: ${'['.repeat(1e6)}`, /nested more than/],
    ['nested YAML lists', '- '.repeat(1e5), /nested more than/],
    ['aliases', ['a0: &a0 1', ...aliases].join('\n'), /alias/],
    ['a long text in many aliases', `a: &a ${'x'.repeat(40_000)}\nb: [${'*a,'.repeat(500)}]`, /alias/],
    ['parameters', { parameters: { ...Array(LIMITS.parameters + 1).fill(0) } }, /limit/],
    ['an alias inside its anchor', 'a: &a [*a]', /no anchor that ends/],
    [
      'an object inside itself',
      { ...OBJECT, method: { solver: { type: 'gmres', preconditioner: endless } } },
      /nested more than/,
    ],
    ['bodies', { equation: 'laplace', bodies: Array(LIMITS.bodies + 1).fill(0) }, /limit/],
    ['an empty file', ' \n', /empty/],
    ['a picture', Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 13), /not text/],
    ['tabs of unknown width', 'a:\n    b:\n\tc: 1', /width of a tab/],
  ])('%s', async (_, source, cause) => {
    expect((await refusalOf(read(source))).message).toMatch(cause);
  });
});

describe('properties', () => {
  test('a damaged file is read or refused', async () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(6),
      fc.constantFrom(...'{}[],:"\'#&*!|>-?\t\n \\/0e.', '', '<<: ', ': ', '- '),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(CLEAN, JSON_TEXT),
        fc.array(edit, { minLength: 1, maxLength: 3 }),
        (clean, edits) => {
          const text = edits.reduce(
            (now, [at, cut, added]) => now.slice(0, at % now.length) + added + now.slice((at % now.length) + cut),
            clean,
          );
          return succeedsOrRefuses(() => read(text));
        },
      ),
      SEEDED,
    );
  });

  test('any bytes are read or refused', async () => {
    await fc.assert(
      fc.asyncProperty(fc.uint8Array(), (bytes) => succeedsOrRefuses(() => read(bytes))),
      SEEDED,
    );
  });

  test('any value at any key, and any override, is read or refused', async () => {
    const paths =
      `version parameters parameters.half plugins equation equation.type equation.k domain bodies bodies.0 bodies.0.name
      bodies.0.shape bodies.0.shape.center bodies.0.boundary bodies.0.sides bodies.0.material incident tolerance method
      method.solver.side method.solver.preconditioner outputs outputs.points outputs.points.0 outputs.gradient`.split(
        /\s+/,
      );
    const values = fc.anything({
      maxDepth: 2,
      withBigInt: true,
      withMap: true,
      withTypedArray: true,
      withNullPrototype: true,
      withSparseArray: true,
    });
    const overrides = fc.oneof(
      fc.tuple(fc.constantFrom(...paths), values).map(([path, value]) => ({ [path]: value })),
      fc.tuple(fc.oneof(fc.constantFrom(...paths), fc.string()), fc.string()).map((sides) => [sides.join('=')]),
    );
    await fc.assert(
      fc.asyncProperty(overrides, (given) => succeedsOrRefuses(() => read(OBJECT, { overrides: given }))),
      { ...SEEDED, numRuns: 1500 },
    );
  });
});

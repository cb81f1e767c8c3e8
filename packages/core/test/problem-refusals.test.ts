import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatKey, InputError, pointsFrom } from '../src/index.ts';
import { LIMITS } from '../src/internal.ts';
import { CLEAN, JSON_TEXT, OBJECT } from './problem-samples.ts';
import { read, refusalOf, SEEDED, succeedsOrRefuses } from './reader-fixtures.ts';

describe('refusals give the file, line, key, cause and mend', () => {
  test.each<[string, string, number, string | undefined, RegExp, RegExp]>([
    ['tolerance', 'tolerence', 12, 'tolerence', /not known/, /Did you mean "tolerance"/],
    ['disc', '"a\\e[2J"', 6, 'bodies[0].name', /control character/, /plain text/],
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
    ['a name in another code page', Buffer.from(CLEAN.replace('disc', '\xc4\xe8\xf1\xea'), 'latin1'), /encoding/],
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

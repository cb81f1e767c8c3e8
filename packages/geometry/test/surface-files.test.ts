import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Element } from '../src/surfaces/element.ts';
import { gmsh22, type Sketch } from './gmsh-files.ts';
import {
  ball,
  glass,
  layOut,
  locate,
  measure,
  type Options,
  patchesIn,
  refusalOf,
  regionsAcross,
  solid,
} from './solid-helpers.ts';

type Polygon = readonly (readonly number[])[];

const shape = { type: 'mesh', file: 'part' };
const body = { bodies: [solid(shape)] };

/** Wound outward: x low and high, then y, then z. */
function cube(low = 0, high = 1): Polygon[] {
  const corner = (bits: string): number[] => [1, 2, 4].map((bit) => (Number(bits) & bit ? high : low));
  return ['0462', '1375', '0154', '2673', '0231', '4576'].map((face) => [...face].map(corner));
}

const halved = (faces: readonly Polygon[]): Polygon[] =>
  faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);

function textStl(faces: readonly Polygon[], name = 'part'): string {
  const facet = (face: Polygon): string =>
    `facet normal 0 0 0\n outer loop\n${face.map((at) => `  vertex ${at.join(' ')}\n`).join('')} endloop\nendfacet\n`;
  return `solid ${name}\n${faces.map(facet).join('')}endsolid ${name}\n`;
}

function binaryStl(faces: readonly Polygon[]): Uint8Array {
  const bytes = new Uint8Array(84 + 50 * faces.length);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode('solid, but binary'));
  view.setUint32(80, faces.length, true);
  faces.forEach((face, i) => face.flat().forEach((at, k) => view.setFloat32(96 + 50 * i + 4 * k, at, true)));
  return bytes;
}

const obj = (faces: readonly Polygon[]): string =>
  faces
    .map(
      (face) =>
        `${face.map((at) => `v ${at.join(' ')}\n`).join('')}f ${face.map((_, i) => `${i - face.length}/1/1`).join(' ')}\n`,
    )
    .join('');

async function expectSolid(
  file: Uint8Array | string,
  area: number,
  volume: number,
  input: Options = body,
  digits = 12,
): Promise<readonly string[]> {
  const layout = await layOut(input, file);
  const found = measure(patchesIn(layout), 4);
  expect(found.area).toBeCloseTo(area, digits);
  expect(found.volume).toBeCloseTo(volume, digits);
  return layout.warnings ?? [];
}

describe('STL and OBJ', () => {
  test.each([textStl(halved(cube())), binaryStl(halved(cube())), obj(cube())])('give a cube (%#)', async (file) => {
    expect(await expectSolid(file, 6, 1)).toEqual([]);
    expect(await expectSolid(file, 24, 8, { bodies: [solid({ ...shape, scale: -2, rotate: [1, 2, 3] })] })).toEqual([]);
    const layout = await layOut(body, file);
    expect(regionsAcross(layout, 1e-12)).toEqual(['-1,0,0']);
    const near = [1 - 1e-11, 1, 1 + 1e-11];
    expect(locate(layout, ...near.map((at) => [at, at, at]), ...near.map((at) => [at, at, 0.5]))).toEqual([
      -1, 0, 0, -1, 0, 0,
    ]);
  });

  test('are turned outward, whichever faces are flipped', async () => {
    const property = fc.asyncProperty(fc.array(fc.boolean(), { minLength: 12, maxLength: 12 }), async (flips) => {
      const file = textStl(halved(cube()).map((face, i) => (flips[i] ? face.toReversed() : face)));
      expect((await expectSolid(file, 6, 1)).join()).toContain(`${flips.filter(Boolean).length} of the 12 faces`);
    });
    await fc.assert(property, { seed: 2, numRuns: 10 });
  });

  test('lose faces that are repeated or have no area, and leave no slit', async () => {
    const [[a, b, c], ...rest] = halved(cube());
    const middle = a.map((at, k) => (at + c[k]) / 2);
    const file = textStl([[a, b, middle], [middle, b, c], [a, middle, c], [a, a, b], rest[3].toReversed(), ...rest]);
    expect((await expectSolid(file, 6, 1)).join()).toMatch(/2 faces with no area were dropped.*1 face given twice/);
  });

  test('are welded across cracks', async () => {
    const cracked = (width: number): string =>
      textStl(halved(cube()).map((face, i) => face.map((at) => at.map((own) => own + (width * i) / 12))));
    expect((await expectSolid(cracked(1e-7), 6, 1, body, 5)).join()).toMatch(/welded/);
    expect((await refusalOf(body, cracked(1e-3))).message).toMatch(/is open/);
    await expectSolid(cracked(1e-3), 6, 1, { bodies: [solid({ ...shape, weld: 2e-3 })] }, 1);
  });

  test('have hollows, which are regions of their own, and solids as sides', async () => {
    const file = textStl(halved(cube(0, 3)), 'outer wall') + textStl(halved(cube(1, 2)), 'lining');
    expect((await expectSolid(file, 60, 26)).join()).toMatch(/12 of the 24/);
    const layout = await layOut({ bodies: [glass(shape), solid(ball(0.2, [1.5, 1.5, 1.5]))] }, file);
    expect(layout.faces!.map(({ name, inside, outside }) => [name, inside, outside])).toEqual([
      ['outer wall', 1, 0],
      ['lining', 1, 2],
      [undefined, undefined, 2],
    ]);
    expect(layout.regions[2]).toEqual({ equation: layout.regions[0].equation, bounded: true });
    expect(locate(layout, ...[0, 0.5, 1, 1.1, 1.5].map((x) => [x, 1.5, 1.5]))).toEqual([0, 1, 2, 2, -1]);
    expect((await refusalOf({ bodies: [glass(shape), glass(ball(1, [1.5, 1.5, 1.5]))] }, file)).message).toMatch(
      /round a hollow/,
    );
  });

  test('have concave polygons, grooves and groups', async () => {
    const outline = [
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
    ];
    const [low, high] = [0, 1].map((z) => outline.map((at) => [...at, z]));
    const walls = low.map((at, i) => [at, low[(i + 1) % 7], high[(i + 1) % 7], high[i]]);
    const file = `# an L\no part\n${obj([low.toReversed(), ...walls])}g lid\n${obj([high]).replace('f ', 'f \\\n')}`;
    expect(await expectSolid(file, 14, 3)).toEqual([]);
    const layout = await layOut({ bodies: [{ ...solid(shape), sides: { lid: 'neumann' } }] }, file);
    expect(measure(layout.faces!.find(({ condition }) => condition!.type === 'neumann')!.patches!()).area).toBeCloseTo(
      3,
      12,
    );
    const grooves = patchesIn(layout).flatMap(({ folds }) => folds.filter((fold) => fold < 0));
    expect(grooves).toEqual([-Math.PI / 2, -Math.PI / 2]);
  });

  test.each<[string, Uint8Array | string, RegExp]>([
    ['a hole', obj(cube().slice(1)), /is open: 4 edges .* from \(0, /],
    [
      'a fin',
      obj([
        ...cube(),
        [
          [0, 0, 0],
          [1, 0, 0],
          [0, -1, -1],
        ],
      ]),
      /not a manifold: more than two faces .* \(1, 0, 0\)/,
    ],
    ['a shared vertex', obj([...cube(), ...cube(1, 2)]), /not a manifold: .* vertex \(1, 1, 1\)/],
    ['solids that overlap', obj([...cube(), ...cube(0.5, 2)]), /crosses or touches itself/],
    ['a cut binary file', binaryStl(halved(cube())).subarray(0, 300), /not a Gmsh mesh/],
    ['one flat face', textStl(halved(cube().slice(4, 5))), /is open: 4 edges/],
    ['no inside', 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\nf 2 1 4\nf 2 4 3', /encloses no volume/],
    [
      'a dart',
      gmsh22({
        nodes: [
          [0, 0, 0],
          [2, 0, 2],
          [0.5, 0.5, 0.5],
          [0, 2, 0],
        ],
        elements: [{ type: 3, nodes: [1, 2, 3, 4] }],
      }),
      /folds over itself/,
    ],
    ['a wrong index', 'v 0 0 0\nf 1 2 3', /the vertex "2"/],
    ['a decimal comma', textStl(halved(cube(0, 0.5))).replaceAll('.', ','), /not three finite numbers/],
  ])('are refused with %s', async (_, file, message) => {
    expect((await refusalOf(body, file)).message).toMatch(message);
  });
});

describe('curved elements', () => {
  test.each([6, 8, 9])('with %i nodes pass through them, and have exact derivatives', (count) => {
    const u = count === 6 ? [0, 1, 0, 0.5, 0.5, 0] : [0, 1, 1, 0, 0.5, 1, 0.5, 0, 0.5].slice(0, count);
    const v = count === 6 ? [0, 0, 1, 0, 0.5, 0.5] : [0, 0, 1, 1, 0, 0.5, 1, 0.5, 0.5].slice(0, count);
    const nodes = u.map((_, i) => [Math.sin(i * i), Math.cos(3 * i), 1 / (i + 1)]);
    const at = (s: number, t: number): Float64Array => {
      const out = new Float64Array(9);
      new Element(nodes).fill([s], [t], out);
      return out;
    };
    for (let k = 0; k < 3; k++) {
      nodes.forEach((node, i) => expect(at(u[i], v[i])[k]).toBeCloseTo(node[k], 12));
      expect(at(0.3, 0.2)[3 + k]).toBeCloseTo(at(0.8, 0.2)[k] - at(-0.2, 0.2)[k], 12);
      expect(at(0.3, 0.2)[6 + k]).toBeCloseTo(at(0.3, 0.7)[k] - at(0.3, -0.3)[k], 12);
    }
  });

  test('are the skin of a volume mesh, as a body and as the domain', async () => {
    const corners = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const middles = [
      [0.5, 0, 0],
      [0.6, 0.6, 0],
      [0, 0.5, 0],
      [0, 0, 0.5],
      [0, 0.5, 0.5],
      [0.5, 0, 0.5],
    ];
    const sketch: Sketch = {
      nodes: [...corners, ...middles],
      elements: [{ type: 11, nodes: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }],
    };
    // The Jacobian is 1 + 0.4 (x + y).
    for (const input of [body, { domain: solid(shape) }])
      expect(measure(patchesIn(await layOut(input, gmsh22(sketch)))).volume).toBeCloseTo(1.2 / 6, 12);
    expect(regionsAcross(await layOut(body, gmsh22(sketch)), 1e-10)).toEqual(['-1,0,0']);
  });
});

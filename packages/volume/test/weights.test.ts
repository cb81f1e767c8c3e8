import { quietContext } from '@huygens/core';
import { complex, type Complex, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Basis, evaluateModes, modesOf } from '../src/basis.ts';
import { CellMaker, type Vector } from '../src/cells.ts';
import { cellRule, gaugeOf, type Model, NODE } from '../src/rules.ts';
import { electricKernel, fillRows, TENSOR } from '../src/weights.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const MODELS: readonly Model[] = ['cube', 'cylinder', 'ball'];
const upright = (...widths: number[]): Vector[] => widths.map((width, k) => [0, 0, 0].with(k, width));
const SLANTED = [
  [0.5, 0, 0],
  [0.1, 0.4, 0],
  [0.6, 0, 0.8],
];

async function rowOf(model: Model, axes: Vector[], k: Complex, at: Vector, changes = {}): Promise<Float64Array> {
  const { form } = new CellMaker().make({ model, axes, centre: [0, 0, 0] }, 0);
  const [order, modes] = [3, modesOf(model, 3)];
  const request = { form, order, modes, kernel: electricKernel(k), corrects: false, tolerance: 1e-9 };
  const row = workspace.float64(TENSOR * modes.length);
  await fillRows({ ...request, exclusionRadius: 1e-3, ...changes }, [at], row, quietContext(workspace));
  return row;
}

test.each(MODELS)('the nodes of a %s give back any polynomial of its basis', (model) => {
  for (const order of [1, 4, 7]) {
    const [basis, rule] = [new Basis(model, order, workspace), cellRule(model, order)];
    const given = Float64Array.from({ length: 2 * basis.modes.length }, (_, i) => Math.sin(i + 1));
    const values = basis.expand(given, workspace);
    const last = new Float64Array(basis.modes.length);
    evaluateModes(basis.modes, order, [...rule.subarray(-NODE, -1)], last);
    expect(values.at(-2)).toBeCloseTo(
      last.reduce((sum, value, i) => sum + value * given[2 * i], 0),
      11,
    );
    basis.fit(values, workspace).forEach((value, i) => expect(value).toBeCloseTo(given[i], 10));
  }
});

test('a constant polarization gives (2/3)(1 - ika) exp(ika) - 1 at the centre of a ball', async () => {
  const row = await rowOf('ball', upright(1, 1, 1), complex(2), [0, 0, 0]);
  const [re, im] = [Math.cos(2) + 2 * Math.sin(2), Math.sin(2) - 2 * Math.cos(2)];
  const diagonal = [(2 / 3) * re - 1, (2 / 3) * im];
  [...diagonal, ...diagonal, ...diagonal, 0, 0, 0, 0, 0, 0].forEach((value, i) => expect(row[i]).toBeCloseTo(value, 8));
});

test('the static field of a box is that of the solid angles of its faces, in it, on it and beyond it', async () => {
  const width = fc.double({ min: 0.03, max: 1, noNaN: true });
  const place = fc.constantFrom(0, 0.4, -0.93, 0.999, 1 + 1e-7, -1.02, 1.7, -5);
  const property = fc.asyncProperty(width, width, fc.tuple(place, place, place), async (b, c, at) => {
    let angle = 0;
    for (let corner = 0; corner < 8; corner++) {
      const signs = [0, 1, 2].map((k) => 1 - 2 * ((corner >> k) & 1));
      const [x, y, z] = [1, b, c].map((own, k) => own * (signs[k] - at[k]));
      angle += signs[0] * signs[1] * signs[2] * Math.atan((y * z) / (x * Math.hypot(x, y, z)));
    }
    const [xx] = await rowOf('cube', upright(1, b, c), complex(0), at);
    expect(xx).toBeCloseTo(-angle / (4 * Math.PI), 7);
  });
  await fc.assert(property, { seed: 11, numRuns: 25 });
});

test.each([
  ['cube', upright(1, 0.5, 0.2)],
  ['cylinder', SLANTED],
  ['ball', upright(0.3, 1, 0.6)],
] as const)('the weights of a %s do not depend on δ, and jump by nn across its surface', async (model, axes) => {
  const k = complex(1.5, 0.3);
  const [small, large] = await Promise.all(
    [1e-4, 0.5].map((exclusionRadius) => rowOf(model, axes, k, [0.3, -0.2, 0.6], { exclusionRadius })),
  );
  small.forEach((value, i) => expect(large[i]).toBeCloseTo(value, 8));
  const scaledBy = (factor: number): Vector =>
    [0.3, 0.2, 0.9].map((at) => (factor * at) / gaugeOf(model, 0.3, 0.2, 0.9));
  const [inside, outside] = [
    await rowOf(model, axes, k, scaledBy(1 - 1e-7)),
    await rowOf(model, axes, k, scaledBy(1 + 1e-7)),
  ];
  const jump = [0, 1, 2, 3].map((entry) => outside[2 * entry] - inside[2 * entry]);
  expect(jump[0] + jump[1] + jump[2]).toBeCloseTo(1, 5);
  expect(jump[3] ** 2).toBeCloseTo(jump[0] * jump[1], 5);
});

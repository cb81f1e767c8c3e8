import {
  addScaled,
  along,
  type BoundaryRule,
  createRegistry,
  evaluators,
  type Kernel,
  largest,
  type Layer,
  type Layout,
  quietContext,
  type Values,
} from '@huygens/core';
import { Workspace, zeroMatrix } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { equalSpans, firstSpans } from '../packages/quadrature/src/panels/first-spans.ts';
import { armsOf } from '../packages/quadrature/src/panels/arms.ts';
import { spanFrom, widthOfSpan } from '../packages/quadrature/src/panels/span.ts';
import { PanelSet } from '../packages/quadrature/src/panels/panel-set.ts';
import { Conditions } from '../packages/quadrature/src/qbx/conditions.ts';
import { discsAtNodes } from '../packages/quadrature/src/qbx/discs.ts';
import { ExpandedMesh, type MeshStyle } from '../packages/quadrature/src/qbx/mesh.ts';
import { roomAtNodes } from '../packages/quadrature/src/qbx/room.ts';
import { product, setting, smoothMatrix, traceOf, tracesOfCharge, wholeMatrix } from './qbx-support.ts';

const ELLIPSE = { type: 'ellipse', axes: [1, 0.7] };
const LAPLACE = { type: 'laplace' };
const HELMHOLTZ = { type: 'helmholtz', k: 3 };

let workspace: Workspace;
beforeEach(() => void (workspace = Workspace.open()));
afterEach(() => workspace.release());

function meshOn(layout: Layout, panels: number, style: Partial<MeshStyle>): ExpandedMesh {
  const set = new PanelSet(layout, equalSpans(layout.walls.map(() => panels)), { order: 16 });
  return new ExpandedMesh(set, { order: 14, radius: 1 / 16, upsampling: 1, tolerance: 1e-12, ...style });
}

function distance(found: Values, wanted: Values): number {
  return largest(addScaled(found, -1, wanted)) / largest(wanted);
}

/** For a field that is regular inside: S ∂u - D u = u/2, and S' ∂u - D' u = ∂u/2. */
async function greenErrors(rule: BoundaryRule, kernel: Kernel, layout: Layout): Promise<number[]> {
  const [u, flux] = tracesOfCharge(rule, kernel, [1.6, 1.2], workspace);
  const apply = async (layer: Layer, density: Values): Promise<Values> =>
    product(await wholeMatrix(rule, traceOf(layer, kernel, layout), workspace), density);
  const twice = (values: Values): Values => addScaled(values, 1, values);
  return [
    distance(twice(addScaled(await apply('S', flux), -1, await apply('D', u))), u),
    distance(twice(addScaled(await apply("S'", flux), -1, await apply("D'", u))), flux),
  ];
}

describe('the operators', () => {
  test.each([LAPLACE, HELMHOLTZ, { type: 'yukawa', lambda: 2 }])(
    "meet Green's identities for $type",
    async (equation) => {
      const { layout, kernel } = await setting(equation, [ELLIPSE]);
      const [value, flux] = await greenErrors(meshOn(layout, 16, {}), kernel, layout);
      expect(value).toBeLessThan(1e-13);
      expect(flux).toBeLessThan(1e-9);
    },
  );

  test.each([
    { order: 40, radius: 1 / 8 },
    { order: 40, radius: 1 / 2 },
    { order: 6, radius: 1e-3 },
  ])('meet them at order $order and radius $radius', async (style) => {
    const { layout, kernel } = await setting(HELMHOLTZ, [ELLIPSE]);
    const [value, flux] = await greenErrors(meshOn(layout, 16, style), kernel, layout);
    expect(value).toBeLessThan(1e-12);
    expect(flux).toBeLessThan(1e-8);
  });

  test.each([3, 5])('converge in the radius as expansions of order %i must', async (order) => {
    const { layout, kernel } = await setting(LAPLACE, [ELLIPSE]);
    const [coarse, fine] = [
      await greenErrors(meshOn(layout, 12, { order, radius: 0.04 }), kernel, layout),
      await greenErrors(meshOn(layout, 12, { order, radius: 0.02 }), kernel, layout),
    ];
    expect(Math.log2(coarse[0] / fine[0])).toBeCloseTo(order + 1, 0);
    expect(Math.log2(coarse[1] / fine[1])).toBeCloseTo(order, 0);
  });

  test('need no adaptive integration with large discs and enough upsampling', async () => {
    const { layout, kernel } = await setting(LAPLACE, [ELLIPSE]);
    const mesh = meshOn(layout, 16, { order: 12, radius: 0.5, upsampling: 5, tolerance: 1e-8 });
    expect((await mesh.near(traceOf('D', kernel, layout), false, quietContext(workspace))).runs).toHaveLength(0);
    expect(Math.max(...(await greenErrors(mesh, kernel, layout)))).toBeLessThan(1e-8);
  });
});

describe.each([1, 3])('the smooth rule, upsampled %i times', (upsampling) => {
  test('gives the same entries in blocks as in runs', async () => {
    const { layout, kernel } = await setting(HELMHOLTZ, [ELLIPSE]);
    const mesh = meshOn(layout, 4, { upsampling });
    const trace = traceOf("D'", kernel, layout);
    const matrix = smoothMatrix(mesh, trace, workspace);
    const some = fc.uniqueArray(fc.nat(63), { minLength: 1, maxLength: 9 }).map((list) => Int32Array.from(list));
    const agree = (rows: Int32Array, columns: Int32Array): void => {
      const block = zeroMatrix(workspace, rows.length, columns.length, true);
      mesh.smooth.block(trace, rows, columns, block, workspace);
      rows.forEach((row, i) =>
        columns.forEach((column, j) => {
          for (const part of [0, 1])
            expect(block.data[2 * (i * block.stride + j) + part]).toBeCloseTo(
              matrix[2 * (64 * row + column) + part],
              9,
            );
        }),
      );
    };
    fc.assert(fc.property(some, some, agree), { seed: 1, numRuns: 20 });
  });

  test.each(['dense', 'fmm'])('is summed by the evaluator %s', async (name) => {
    const { layout, kernel } = await setting(HELMHOLTZ, [ELLIPSE]);
    const mesh = meshOn(layout, 48 / (1 + upsampling), { upsampling, order: 8, radius: 0.25 });
    const evaluator = createRegistry(standardPlugins)
      .defaults(evaluators)
      .find(({ type }) => type === name)!
      .create();
    const request = { kernel, charges: false, dipoles: true, gradient: true, tolerance: 1e-11 };
    const dipole = { re: mesh.nodes.weight.map((_, node) => Math.sin(node * node)) };
    const [{ value, gradient }] = await (
      await mesh.smooth.plan(request, evaluator, quietContext(workspace))
    ).apply([{ dipole }]);
    const direct = (layer: Layer): Values =>
      product(smoothMatrix(mesh, traceOf(layer, kernel, layout), workspace), dipole);
    expect(distance(value, direct('D'))).toBeLessThan(1e-11);
    expect(distance(along(mesh.nodes.normal, gradient!), direct("D'"))).toBeLessThan(1e-11);
  });
});

describe('the discs', () => {
  test('hold no point of any wall, however near two bodies come', async () => {
    const apart = async (exponent: number, turn: number): Promise<void> => {
      const centre = [Math.cos(turn), Math.sin(turn)].map((part) => (1.5 + 10 ** exponent) * part);
      const circles = [
        { center: [0, 0], radius: 1 },
        { center: centre, radius: 0.5 },
      ];
      const { layout } = await setting(
        LAPLACE,
        circles.map((circle) => ({ type: 'circle', ...circle })),
      );
      const set = new PanelSet(layout, new Conditions(layout, undefined).admit(firstSpans(layout), 8), { order: 8 });
      const [x, y] = set.nodes.position;
      const { offset } = discsAtNodes(set, { order: 4, radius: 0.25 }).sides[0];
      set.nodes.wall.forEach((wall, node) => {
        const { center, radius } = circles[1 - wall];
        const gap = Math.hypot(x[node] + offset[0][node] - center[0], y[node] + offset[1][node] - center[1]) - radius;
        expect(gap).toBeGreaterThan(Math.hypot(offset[0][node], offset[1][node]));
      });
      for (const { wanted, free } of roomAtNodes(set))
        expect(free.every((room, node) => 128 * room >= wanted[node])).toBe(true);
    };
    const uniform = (min: number, max: number): fc.Arbitrary<number> =>
      fc.nat(1000).map((step) => min + ((max - min) * step) / 1000);
    await fc.assert(fc.asyncProperty(uniform(-7, -1), uniform(0, 6), apart), { seed: 2, numRuns: 12 });
  });

  test("on a corner's arms are the same with and without the other panels", async () => {
    const drop = { type: 'curve', x: '2 * sin(t / 2)', y: '-0.15 * sin(t)' };
    const { layout } = await setting(LAPLACE, [drop, { type: 'circle', center: [0.3, 0.2], radius: 0.1 }]);
    const spans = new Conditions(layout, undefined).admit(firstSpans(layout), 8);
    const [{ arms }] = armsOf(layout, spans);
    const [start, end] = ['start', 'end'].map((name) => arms.find((arm) => arm.end === name)!);
    const level = ({ wall, end: from, inner }: typeof start): typeof spans => {
      const width = widthOfSpan(spans[inner]) / 2;
      return [0, 1, 2].map((index) => spanFrom(wall, from, index * width, 2 ** index * width));
    };
    const offsets = (on: typeof spans, panel: number): number[] =>
      discsAtNodes(new PanelSet(layout, on, { order: 8 }), { order: 4, radius: 0.5 }).sides.flatMap(({ offset }) =>
        offset.flatMap((axis) => [...axis.subarray(8 * panel, 8 * panel + 8)]),
      );
    const alone = offsets([...level(start), ...level(end).toReversed()], 2);
    offsets(spans, start.second).forEach((part, index) => expect(part).toBeCloseTo(alone[index], 14));
  });
});

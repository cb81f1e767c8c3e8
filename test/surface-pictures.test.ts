// Outputs and pictures in 3D, of fields that are known in closed form.
import { type Context, type Field, type Problem, type ProblemInput, readProblem } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { geometryPlugin } from '../packages/geometry/src/index.ts';
import { kernelsPlugin } from '../packages/kernels/src/index.ts';
import { boxAround, outputsPlugin, sampleFaces } from '../packages/outputs/src/index.ts';
import { run } from '../packages/outputs/test/scene.ts';
import { farFieldSvg, type PlottedDirection, skinOf, surfaceVtk } from '../packages/plot/src/index.ts';
import { Raster } from '../packages/plot/src/raster.ts';
import { cutOf, drawCut } from '../packages/plot/src/space/cut.ts';
import { modelOf } from '../packages/plot/src/space/model.ts';

const solid = (shape: object): object => ({ shape, boundary: 'dirichlet' });
const ball = (center: number[], radius = 1): object => solid({ type: 'sphere', center, radius });
const waves = { equation: { type: 'helmholtz', k: 2 }, bodies: [ball([0, 0, 0])] };

async function problemOf(input: object): Promise<Problem> {
  const plugins = [geometryPlugin, kernelsPlugin, outputsPlugin];
  return (await readProblem({ equation: 'laplace', ...input } as ProblemInput, { plugins })).problem;
}

/** z / r³, with the far field z. */
const dipole = {
  sample: ({ position: [x, y, z] }) =>
    Promise.resolve({ value: { re: z.map((own, i) => own / Math.hypot(x[i], y[i], own) ** 3) } }),
  farField: ([, , z]) => Promise.resolve({ re: z }),
} as Field;

test('far-field angles lie in the stated plane, and the cross-section is an area', async () => {
  const incident = { type: 'plane-wave', direction: [0, 0, 1], amplitude: 2 };
  const problem = await problemOf({ ...waves, incident, outputs: { farField: { count: 6, plane: 'zy' } } });
  const { entry } = await run<PlottedDirection[]>(problem.outputs.get('farField')!, dipole);
  expect(entry[1].direction).toEqual([0, Math.sin(Math.PI / 3), Math.cos(Math.PI / 3)]);
  expect(entry[1].crossSection).toBeCloseTo(Math.PI / 4, 14);
  expect(farFieldSvg(entry)).toContain('from the z axis toward y');
  await expect(
    problemOf({ ...waves, outputs: { farField: { directions: [[0, 0, 1]], plane: 'xz' } } }),
  ).rejects.toThrow(/plane/);
});

test.each([
  [{ bodies: [ball([0, 0, 5])] }, 2, 5],
  [{ bodies: [ball([0, 3, -2]), ball([0, 3, 2])] }, 1, 3],
  [{ ...waves, incident: { type: 'plane-wave', direction: [0, 1, 1] } }, 0, 0],
])('the default slice cuts the bodies, along the wave (%#)', async (input, axis, level) => {
  const { min, max } = boxAround(await problemOf(input));
  expect([min[axis], max[axis]]).toEqual([level, level]);
});

test.each([
  [{ type: 'torus', radii: [1, 0.5] }, 0, 2 * Math.PI],
  [{ type: 'sphere', radius: 1.5 }, 0.9, 1.44 * Math.PI],
  [{ type: 'box', min: [-1, -1, 0], max: [1, 0.5, 1] }, 1, 3],
])('a slice covers the area that it cuts from %j', async (shape, level, area) => {
  const { layout } = await problemOf({ bodies: [solid(shape)] });
  const segments = cutOf(layout, { min: [-2, -2, level], max: [2, 2, level] }, (x, y) => [50 + 25 * x, 50 - 25 * y]);
  const raster = new Raster(100, 100);
  raster.stroke = (): void => undefined;
  drawCut(raster, layout, segments, { left: 0, top: 0, right: 100, bottom: 100 });
  const covered = raster.pixels.reduce((sum, value, i) => sum + (i % 3 === 0 ? (255 - value) / (255 - 173) : 0), 0);
  expect(covered / 625 / area).toBeCloseTo(1, 2);
});

test('the surface carries the value and the normal derivative, and a conductor is coloured by the latter', async () => {
  const problem = await problemOf({ bodies: [ball([0, 0, 0])] });
  const skin = skinOf(problem.layout, 4000);
  const workspace = Workspace.open({ threads: 1 });
  const context: Context = { workspace, checkpoint: () => Promise.resolve(), warn: () => undefined };
  const fields = await sampleFaces(problem, dipole, skin, context).finally(() => workspace.release());
  const miss = (found: unknown, factor: number): number =>
    Math.max(...(found as number[]).map((value, i) => Math.abs(value - factor * skin.centres.position[2][i])));
  expect(miss(fields.value, 1)).toBeLessThan(1e-4);
  expect(miss(fields.normalDerivative, -2)).toBeLessThan(0.03);

  const { position, shade, colours } = modelOf({ skin, fields }, problem);
  expect(colours.axis.title).toBe('du/dn');
  expect(Math.max(...shade.map((share, i) => Math.abs(share - (1 - position[3 * i + 2]) / 2)))).toBeLessThan(0.03);
  const vtk = new TextDecoder('latin1').decode(surfaceVtk({ skin, fields }, problem));
  expect(vtk).toContain(`CELLS ${skin.face.length} ${5 * skin.face.length}\n`);
  expect(vtk).toContain('SCALARS normalDerivative');
});

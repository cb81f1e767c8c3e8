import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertConforms, checkKernel, checkQuadrature } from '@huygens/core/testing';
import { solveFile, standardPlugins } from '@huygens/standard';
import plugin, { anisotropicKernel } from 'huygens-plugin-anisotropic';

const A = { xx: 4, xy: 1, yy: 2 };

test('the kernel conforms', async () => {
  const equation = (u) => [A.xx * u.xx.re, 2 * A.xy * u.xy.re, A.yy * u.yy.re];
  assertConforms(await checkKernel(anisotropicKernel(A), { equation }));
});

for (const quadrature of ['kress', 'lcn']) {
  test(`${quadrature} integrates it`, async () => {
    const problem = {
      equation: { type: 'anisotropic-laplace', ...A },
      bodies: [{ shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: 'dirichlet' }],
      tolerance: 1e-12,
    };
    assertConforms(await checkQuadrature({ plugins: [...standardPlugins, plugin], problem, quadrature, bound: 1e-7 }));
  });
}

test('a linear field is recovered', async () => {
  const { points } = await solveFile('problem.yaml');
  assert.ok(Math.abs(points[0].value - 2) < 2e-9);
});

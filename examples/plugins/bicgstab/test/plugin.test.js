import { test } from 'node:test';
import { createRegistry, readChoice, solvers } from '@huygens/core';
import { assertConforms, checkAgainst, checkSolver } from '@huygens/core/testing';
import { standardPlugins } from '@huygens/standard';
import plugin from 'huygens-plugin-bicgstab';

for (const shadow of ['residual', 'random']) {
  test(`the solver conforms with the shadow ${shadow}`, async () => {
    const registry = createRegistry([plugin]);
    const choice = await readChoice(registry, solvers, { type: 'bicgstab', shadow });
    assertConforms(await checkSolver(choice.create(registry)));
  });
}

test('it agrees with LU on a scattering problem', async () => {
  const problem = {
    equation: { type: 'helmholtz', k: 8 },
    bodies: [{ shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: 'sound-soft' }],
    incident: { type: 'plane-wave', angle: 0.5 },
    tolerance: 1e-9,
    method: { solver: 'bicgstab' },
  };
  assertConforms(await checkAgainst({ plugins: [...standardPlugins, plugin], problem, reference: { solver: 'lu' } }));
});

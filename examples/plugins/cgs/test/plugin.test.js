import { test } from 'node:test';
import { createRegistry, readChoice, solvers } from '@huygens/core';
import { assertConforms, checkAgainst, checkSolver } from '@huygens/core/testing';
import { standardPlugins } from '@huygens/standard';
import plugin from 'huygens-plugin-cgs';

for (const shadow of ['residual', 'random']) {
  test(`the solver conforms with the shadow ${shadow}`, async () => {
    const registry = createRegistry([plugin]);
    const choice = await readChoice(registry, solvers, { type: 'cgs', shadow });
    assertConforms(await checkSolver(choice.create(registry)));
  });
}

test('it agrees with LU on a scattering problem', async () => {
  const problem = {
    equation: { type: 'helmholtz', k: 8 },
    bodies: [{ shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: 'sound-soft' }],
    incident: { type: 'plane-wave', angle: 0.5 },
    tolerance: 1e-9,
    method: { solver: 'cgs' },
  };
  assertConforms(await checkAgainst({ plugins: [...standardPlugins, plugin], problem, reference: { solver: 'lu' } }));
});

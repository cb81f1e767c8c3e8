// It stands alone, so that no earlier expression has loaded the parser.
import { definePlugin, solve, solvers, z } from '@huygens/core';
import { standardPlugins } from '@huygens/standard';
import { expect, test } from 'vitest';

test("an automatic choice can read a plugin's default that is an expression", async () => {
  const angles = [];
  const tilted = solvers.provide('tilted', {
    summary: 'It only shows its option.',
    options: (fields) => z.strictObject({ angle: fields.real().prefault('pi / 4').describe('An angle.') }),
    create: ({ angle }) => ({ assess: () => (angles.push(angle), { refused: 'it solves nothing' }) }),
  });
  const plugins = [...standardPlugins, definePlugin({ name: 'tilted', contributes: [tilted] })];
  const domain = { shape: { type: 'circle', radius: 1 }, boundary: { type: 'dirichlet', value: 1 } };
  expect((await solve({ equation: 'laplace', domain }, { plugins })).converged).toBe(true);
  expect(angles).toContain(Math.PI / 4);
});

import { createRegistry, equations } from '@huygens/core';
import { check, standardPlugins } from '@huygens/standard';
import { expect, test } from 'vitest';
import { SAMPLES } from '../scripts/generate/combinations/samples.ts';
import { testPart } from './combinations-support.ts';

testPart('One medium in 2D');
testPart('3D');

test('every equation has a sample', () => {
  const sampled = Object.values(SAMPLES).flatMap((samples) => samples.map(({ equation }) => equation));
  const registered = createRegistry(standardPlugins).entries(equations);
  expect(new Set(sampled)).toEqual(new Set(registered.map(({ name }) => name)));
});

test('an output that the only discretization cannot give is refused before any work', async () => {
  const { problem } = SAMPLES['One medium in 2D'].find(({ kind }) => kind.includes('source'));
  await expect(check({ ...problem, outputs: { density: true } })).rejects.toThrow(/no boundary density/);
});

test('a method that rules out the only discretization is blamed, and not the problem', async () => {
  const { problem } = SAMPLES['One medium in 2D'].find(({ kind }) => kind.includes('source'));
  await expect(check({ ...problem, method: { formulation: 'cfie' } })).rejects.toMatchObject({
    key: ['method'],
    mend: expect.stringMatching(/Leave the method out.* fem /),
  });
});

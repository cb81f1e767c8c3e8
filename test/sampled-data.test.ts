import { type Data, pointsFrom, type ProblemInput, readProblem, type ScalarForm } from '@huygens/core';
import { solve, standardPlugins } from '@huygens/standard';
import { expect, test } from 'vitest';

/** 1 + x + 10 y at x = 0, 1, 2 and y = 0, 1, with x running fastest. */
const VALUES = [1, 2, 3, 11, 12, 13];
const BY_COLUMNS = [1, 11, 2, 12, 3, 13];
const PLACE = { origin: [0, 0], extent: [2, 1] };
const DOMAIN = { shape: { type: 'rectangle', min: [0, 0], max: [2, 1] }, boundary: 'dirichlet' };

const bytesOf = (array: Float32Array | Float64Array | Int16Array) => Buffer.from(array.buffer);
const hostOf = (content: string | Uint8Array) => ({ readFile: () => Buffer.from(content) });

function npy(type: string, fortran: string, data: Buffer): Buffer {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran}, 'shape': (2, 3), }`.padEnd(117) + '\n';
  return Buffer.concat([Buffer.from('\x93NUMPY\x01\x00\x76\x00' + header, 'latin1'), data]);
}

async function dataOf(content: string | Uint8Array, options: object): Promise<Data> {
  const equation = { type: 'laplace', epsilon: { file: 'model', ...PLACE, ...options } };
  const { problem } = await readProblem({ equation, domain: DOMAIN } as ProblemInput, {
    plugins: standardPlugins,
    host: hostOf(content),
  });
  return (problem.equation.form as ScalarForm).diffusion;
}

test.each<[string, string | Uint8Array, object]>([
  ['CSV', '# a model\n1,2,3\r\n11,12,13\r\n', {}],
  ['decimal commas', '1,0;2,0;3,0\n11,0;12,0;13,0', {}],
  ['rows from the top', '11 12 13\n1 2 3', { origin: [0, 1], extent: [2, -1] }],
  ['lines that run on', '1 2 3 11\n12 13\n', { shape: [3, 2] }],
  ['other units', '.1 .2 .3\n1.1 1.2 1.3', { scale: 10, extent: undefined, spacing: [1, 1] }],
  ['centres of cells', '1 2 3\n11 12 13', { centred: true, origin: [-0.5, -0.5], extent: [3, 2] }],
  ['float64', bytesOf(Float64Array.from(VALUES)), { format: 'float64', shape: [3, 2] }],
  [
    'seismic traces',
    bytesOf(Float32Array.from(BY_COLUMNS)).swap32(),
    { format: 'float32', shape: [3, 2], endian: 'big', fastest: 'y' },
  ],
  ['npy', npy('<f4', 'False', bytesOf(Float32Array.from(VALUES))), {}],
  ['npy in Fortran order', npy('<i2', 'True', bytesOf(Int16Array.from(BY_COLUMNS))), {}],
])('a grid is read from %s, and continues beyond its edge', async (_, content, options) => {
  const { re } = (await dataOf(content, options)).sample(
    pointsFrom([
      [0.25, 0.5],
      [1.5, 0.1],
      [9, -9],
    ]),
  );
  [6.25, 3.5, 3].forEach((wanted, i) => expect(re[i]).toBeCloseTo(wanted, 12));
});

test.each<[string | Uint8Array, object, RegExp]>([
  ['1 2 3\n11 12 13', { shape: [2, 3] }, /holds 3 × 2 samples, not 2 × 3/],
  ['1 2 3\n11 12', {}, /has 2 columns/],
  ['x,y,c\n0,0,1\n1,0,2', {}, /lists points/],
  ['1 2 3\n11 12 13', { origin: [0, 0, 0], extent: [1, 1, 1], shape: [3, 2, 1] }, /two-dimensional/],
  [bytesOf(Float32Array.from(VALUES)), { format: 'float32' }, /does not tell its shape/],
  [bytesOf(Float32Array.from(VALUES)), { format: 'float64', shape: [3, 2] }, /holds 3 numbers/],
  [bytesOf(Float32Array.of(1, NaN)), { format: 'float32', shape: [2, 1] }, /NaN as its number 2/],
  [npy('<f8', 'False', bytesOf(Float32Array.from(VALUES))), {}, /its header says 48/],
])('a faulty grid is refused: %#', (content, options, message) =>
  expect(dataOf(content, options)).rejects.toThrow(message),
);

test('the mesh follows the cells of a grid, so that layers are solved exactly', async () => {
  const { points } = await solve(
    {
      equation: { type: 'laplace', epsilon: { file: 'model', ...PLACE, centred: true, interpolation: 'nearest' } },
      domain: { ...DOMAIN, boundary: 'neumann', sides: { left: 'dirichlet', right: { type: 'dirichlet', value: 1 } } },
      outputs: { points: [[1, 0.3]] },
    } as ProblemInput,
    { host: hostOf('1 100 4\n1 100 4'), threads: 1 },
  );
  expect((points as { value: number }[])[0].value).toBeCloseTo(1.005 / 1.26, 10);
});

test('a grid may be the value of a condition, where a list may stand too', async () => {
  const boundary = { type: 'dirichlet', value: { file: 'model', ...PLACE } };
  const problem = { equation: 'laplace', domain: { ...DOMAIN, boundary }, outputs: { points: [[0.25, 0.5]] } };
  const { points } = await solve(problem, { host: hostOf('1 2 3\n11 12 13') });
  expect(points[0].value).toBeCloseTo(6.25, 5);
});

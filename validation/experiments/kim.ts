import { constantValues, type Stretch, zeroValues } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { inWorkspace, stepsOf } from '../../packages/dd/test/sweeping.ts';
import { onGrid } from '../../packages/fem/test/problems.ts';
import { stationary } from '../../packages/solvers/src/iterative/stationary.ts';
import type { Experiment, Row } from '../experiment.ts';

const SOURCE = 'Kim and Zhang';
const SET_UP =
  'A guide with hard walls on the unit square, closed at x = 1 and ended by a layer at x = 0, with bilinear elements and a source in a small disc. ' +
  '`stationary` with `sweep` on 5 strips, `block-gauss-seidel`, no overlap and a `pml` of Np cells with σβ = 2, until the residual has dropped by 1e-5.';

interface Case {
  readonly k: number;
  readonly cells: number;
  readonly layers: number;
  readonly profile: 'constant' | 'quadratic';
}

function rounds({ k, cells, layers, profile }: Case): Promise<number> {
  const width = layers / cells;
  const last = Math.floor(k / Math.PI);
  const rate = (mode: number): number => Math.sqrt(Math.abs(k * k - (mode * Math.PI) ** 2));
  const mean = complex(2 / (width * rate(last + 1)), 2 / (width * rate(last)));
  const stretch: Stretch = ({ count, position: [x] }) => {
    const { re, im } = zeroValues(count, true);
    x.forEach((at, point) => {
      const shape = profile === 'constant' ? 1 : 3 * (at / width) ** 2;
      [re[point], im![point]] = at < 0 ? [mean.re * shape, mean.im * shape] : [1, 0];
    });
    return [{ re, im }, constantValues(count, 1)];
  };
  const method = {
    type: 'sweep',
    partition: { type: 'planes', x: [0.2, 0.4, 0.6, 0.8] },
    variant: 'block-gauss-seidel',
    overlap: 0,
    interface: { type: 'pml', profile, layers, stretch: mean, offset: 0 },
  };
  return inWorkspace((context) => {
    const { operator, load } = onGrid(context.workspace, {
      cells: [cells + layers, cells],
      min: [-width, 0],
      element: 'q1',
      form: { wavenumber: k },
      source: (x, y) => (Math.hypot(x - 0.1, y - 0.2) < 0.05 ? 1 : 0),
      stretch,
      complex: true,
    });
    return stepsOf(method, operator, load.vector, { method: stationary(), tolerance: 1e-5, most: 100 }, context);
  });
}

async function rowsOf(
  cases: readonly (Case & { readonly name: string; readonly published: number })[],
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const one of cases)
    rows.push({
      name: `${one.name}, Np = ${one.layers}: rounds`,
      published: one.published,
      ours: await rounds(one),
      margin: { absolute: 1 },
    });
  return rows;
}

const TABLE_2 = Object.entries({
  200: [10, 7, 6, 5, 5, 4, 4, 4, 4, 4],
  400: [11, 8, 6, 6, 5, 5, 4, 4, 4, 4],
  800: [12, 8, 7, 6, 5, 5, 5, 4, 4, 4],
}).flatMap(([cells, counts]) =>
  counts.map((published, index) => ({
    name: `h = 1/${cells}`,
    published,
    k: 80,
    cells: Number(cells),
    layers: 5 + index,
    profile: 'constant' as const,
  })),
);

const TABLE_3 = Object.entries({
  20: [6, 5, 5, 5, 6, 5, 5, 5],
  55: [10, 5, 4, 4, 6, 4, 4, 4],
  80: [11, 5, 4, 4, 5, 4, 4, 4],
  95: [15, 6, 6, 6, 7, 6, 6, 6],
}).flatMap(([k, counts]) =>
  counts.map((published, index) => {
    const profile: Case['profile'] = index < 4 ? 'constant' : 'quadratic';
    return { name: `k = ${k}, ${profile}`, published, k: Number(k), cells: 400, layers: 5 * 2 ** (index % 4), profile };
  }),
);

export const kimExperiments: readonly Experiment[] = [
  {
    title: 'The stationary double sweep, by the mesh and the width of the layer',
    source: `${SOURCE}, table 2`,
    setUp: `${SET_UP} k = 80, and the stretch is constant.`,
    run: (quick) => rowsOf(quick ? TABLE_2.slice(2, 3) : TABLE_2),
  },
  {
    title: 'The stationary double sweep, by the wavenumber and the profile of the layer',
    source: `${SOURCE}, table 3`,
    setUp: `${SET_UP} h = 1/400.`,
    run: (quick) => rowsOf(quick ? [] : TABLE_3),
  },
];

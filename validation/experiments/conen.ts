import type { LinearOperator } from '@huygens/core';
import { axpy, complex } from '@huygens/numerics';
import { type Bench, distance, schwarzOn, solveBy, withSystem } from '../../packages/dd/test/schwarz-harness.ts';
import { absorbing, dirichlet, type GridProblem, robin } from '../../packages/fem/test/problems.ts';
import { gmres } from '../../packages/solvers/src/iterative/gmres.ts';
import { solveIteratively } from '../../packages/solvers/src/iterative/solve.ts';
import { seeded } from '../../packages/solvers/test/harness.ts';
import type { Experiment, Row } from '../experiment.ts';
import { centralDtnValues } from './conen-spectrum.ts';

const SOURCE = 'Conen (2015)';
const MOST_STEPS = 400;

interface Count {
  readonly steps: number;
  readonly size?: number;
}

/** One column of a table: its name, the options of `schwarz`, and the published steps and coarse size. */
type Column = readonly [name: string, options: object, steps: number, size?: number];

function square(n: number, k: number, walls: 'waveguide' | 'free space', side = 1): GridProblem {
  const closed = walls === 'waveguide' ? { left: dirichlet(), right: dirichlet() } : {};
  return {
    cells: [n, n],
    max: [side, side],
    pattern: 'alternating',
    form: { wavenumber: k },
    conditions: { all: absorbing(k), ...closed },
    loading: { points: [{ at: [side / 2, side / 2], amplitude: 1 / n }] },
  };
}

/** GMRES, preconditioned on the left, from a random start until the error is this share of the solution. */
function countSteps(bench: Bench, exact: Float64Array, options: object, reduction = 1e-7): Promise<Count> {
  return bench.context.workspace.scoped(async (workspace) => {
    const context = { ...bench.context, workspace };
    const { size } = bench.operator;
    const { precondition, coarseSize } = await schwarzOn({ ...bench, context }, { variant: 'oras', ...options });
    const [start, product, load, iterate] = [0, 1, 2, 3].map(() => workspace.float64(2 * size));
    const random = seeded(2015);
    for (let at = 0; at < size; at++) start[2 * at] = (1 + random()) / 2;
    await bench.operator.apply(start, product, 1);
    iterate.set(bench.b);
    axpy(workspace, -1, product, iterate);
    await precondition(iterate, load);
    const operator: LinearOperator = {
      size,
      complex: true,
      async apply(x, y) {
        await bench.operator.apply(x, product, 1);
        await precondition(product, y);
      },
    };
    function monitor(correction: Float64Array): boolean {
      iterate.set(start);
      axpy(workspace, 1, correction, iterate);
      return distance(iterate, exact, true) < reduction;
    }
    const limits = { tolerance: 1e-15, maxIterations: MOST_STEPS, monitor };
    const { iterations } = await solveIteratively(gmres, operator, async (x, y) => y.set(x), load, 1, limits, context);
    return { steps: iterations!, size: coarseSize };
  });
}

function rowsOf(title: string, problem: GridProblem, columns: readonly Column[], sizeOnly = false): Promise<Row[]> {
  return withSystem(problem, async (bench) => {
    const { x: exact } = await solveBy(bench, 'sparse-lu');
    const rows: Row[] = [];
    for (const [name, options, steps, size] of columns) {
      const ours = await countSteps(bench, exact, options);
      const checked = !name.includes('plane waves');
      const margin = checked && !(sizeOnly && size) ? { absolute: Math.max(2, Math.floor(0.15 * steps)) } : undefined;
      rows.push({ name: `${title}, ${name}: steps`, published: steps, ours: ours.steps, margin });
      if (size === undefined) continue;
      const exactly = checked ? { absolute: 0 } : undefined;
      rows.push({ name: `${title}, ${name}: coarse size`, published: size, ours: ours.size!, margin: exactly });
    }
    return rows;
  });
}

function boxes(count: number, more: object = {}): object {
  return { partition: { type: 'boxes', count: [count, count] }, overlap: 2, ...more };
}

const DTN = { coarse: 'dtn' };
const MESHES = [
  { n: 100, k: 18.5 },
  { n: 200, k: 29.3 },
  { n: 400, k: 46.5 },
];

const SET_UP =
  'P1 on the unit square with alternating diagonals, a point source of strength h at the centre, ORAS with two layers ' +
  'of overlap. GMRES is preconditioned on the left, starts from a random vector in (0, 1), and stops when the largest ' +
  'error is 1e-7 of the direct solution. The thesis does not state the strength, on which the counts depend.';

const waveguide: Experiment = {
  title: 'Two-level Schwarz for Helmholtz in a waveguide',
  source: `${SOURCE}, table 6.5.1`,
  setUp: `${SET_UP} Plane waves are only reported: we take 26 directions for 25, filter them by pivoted QR and orthonormalise them, and 400 stands for more.`,
  async run(quick) {
    const published = [
      [80, 15, 16, 144, 8, 352, 144, 18, 344],
      [116, 18, 19, 224, 11, 467, 241, 26, 460],
      [156, 29, 30, 299, 400, 577, 327, 51, 624],
    ];
    const rows: Row[] = [];
    for (const [index, { n, k }] of MESHES.slice(0, quick ? 1 : undefined).entries()) {
      const [one, balancing, generic, size, waves, wavesSize, fineOne, fineBalancing, fineSize] = published[index];
      const columns: Column[] = [
        ['5 × 5, DtN, balancing', boxes(5, DTN), balancing, size],
        ['5 × 5, DtN, generic', boxes(5, { ...DTN, combine: 'generic' }), generic],
        ['5 × 5, plane waves', boxes(5, { coarse: { type: 'plane-waves', count: 26 } }), waves, wavesSize],
        ['5 × 5, one level', boxes(5), one],
        ['10 × 10, DtN, balancing', boxes(10, DTN), fineBalancing, fineSize],
        ['10 × 10, one level', boxes(10), fineOne],
      ];
      rows.push(
        ...(await rowsOf(`n = ${n}, k = ${k}`, square(n, k, 'waveguide'), columns.slice(0, quick ? 1 : undefined))),
      );
    }
    return rows;
  },
};

const freeSpace: Experiment = {
  title: 'Two-level Schwarz for Helmholtz in free space',
  source: `${SOURCE}, table 6.6.2`,
  setUp: 'As in the waveguide, with all four sides absorbing.',
  async run(quick) {
    const published = [
      [15, 144, 16, 364],
      [18, 224, 22, 460],
      [26, 315, 43, 660],
    ];
    const rows: Row[] = [];
    for (const [index, { n, k }] of quick ? [] : MESHES.entries()) {
      const [steps, size, fineSteps, fineSize] = published[index];
      const columns: Column[] = [
        ['5 × 5, DtN', boxes(5, DTN), steps, size],
        ['10 × 10, DtN', boxes(10, DTN), fineSteps, fineSize],
      ];
      rows.push(...(await rowsOf(`n = ${n}, k = ${k}`, square(n, k, 'free space'), columns)));
    }
    return rows;
  },
};

const selection: Experiment = {
  title: 'The Dirichlet-to-Neumann spectrum of a subdomain',
  source: `${SOURCE}, section 5.4 and table 5.4.2`,
  setUp:
    'The waveguide of side L with kL = 30, 5 × 5 subdomains of 40 × 40 cells, and the spectrum of the central one.',
  async run(quick) {
    const values = await centralDtnValues(square(200, 30, 'waveguide'));
    const exactly = (name: string, published: number, ours: number): Row => ({
      name,
      published,
      ours,
      margin: { absolute: 0 },
    });
    const rows = [
      exactly('eigenvalues', 176, values.length),
      exactly('negative ones', 5, values.filter((value) => value < 0).length),
      exactly('those below k', 12, values.filter((value) => value < 30).length),
    ];
    for (const [side, steps] of quick
      ? []
      : [
          [1, 18],
          [5, 18],
          [10, 17],
        ]) {
      const problem = square(200, 30 / side, 'waveguide', side);
      rows.push(...(await rowsOf(`L = ${side}`, problem, [['DtN', boxes(5, DTN), steps, 224]])));
    }
    return rows;
  },
};

const overlap: Experiment = {
  title: 'Two-level Schwarz for Helmholtz: wavenumber and overlap',
  source: `${SOURCE}, table 6.5.4`,
  setUp: 'The waveguide with 5 × 5 subdomains. At k = 1 the two-level steps are only reported.',
  async run(quick) {
    // By k: one level, two levels and the coarse size, for each of the three set-ups.
    const published = {
      1: [73, 56, 25, 94, 81, 25, 66, 39, 25],
      5: [64, 43, 25, 96, 78, 25, 55, 37, 25],
      10: [68, 21, 74, 106, 49, 74, 66, 22, 74],
      20: [84, 32, 139, 107, 32, 144, 86, 33, 139],
    };
    const setUps = [
      [100, 2],
      [400, 2],
      [400, 8],
    ];
    const rows: Row[] = [];
    for (const [k, figures] of quick ? [] : Object.entries(published)) {
      for (const [index, [n, layers]] of setUps.entries()) {
        const [one, two, size] = figures.slice(3 * index);
        const columns: Column[] = [
          ['one level', boxes(5, { overlap: layers }), one],
          ['DtN', boxes(5, { ...DTN, overlap: layers }), two, size],
        ];
        const title = `k = ${k}, n = ${n}, ${layers} layers`;
        rows.push(...(await rowsOf(title, square(n, Number(k), 'waveguide'), columns, k === '1')));
      }
    }
    return rows;
  },
};

function cube(points: number, k: (y: number) => number, conditions: GridProblem['conditions']): GridProblem {
  return {
    cells: [points - 1, points - 1, points - 1],
    form: { wavenumber: (_x, y) => k(y) },
    conditions: { all: robin((_x, y) => complex(0, -k(y))), ...conditions },
    loading: { points: [{ at: [0.5, 0.5, 0.5], amplitude: 1 / points }] },
  };
}

const inSpace: Experiment = {
  title: 'Two-level Schwarz for Helmholtz in a cube',
  source: `${SOURCE}, tables 7.2.4 and 7.2.11`,
  setUp:
    'P1 tetrahedra, graph partitions, DtN and balancing. The thesis gives neither its partitions nor its overlap and ' +
    'tolerance. We take two layers and stop as in 2D, at 1e-6, so the figures can agree only roughly.',
  async run(quick) {
    const layered = (omega: number) => (y: number) => omega / [5 / 6, 1, 2 / 3][Math.min(2, Math.floor(3 * y))];
    const cases = [
      ['three layers, ω = 10, 16 points, 16 parts', cube(16, layered(10), {}), 16, 9, 369],
      [
        'two walls, k = 10, 40 points, 64 parts',
        cube(40, () => 10, { front: dirichlet(), back: dirichlet() }),
        64,
        10,
        604,
      ],
    ] as const;
    const rows: Row[] = [];
    for (const [name, problem, count, steps, size] of quick ? [] : cases) {
      const ours = await withSystem(problem, async (bench) => {
        const options = { variant: 'oras', partition: { type: 'graph', count }, overlap: 2, ...DTN };
        const { x: exact } = await solveBy(bench, 'sparse-lu');
        return countSteps(bench, exact, options, 1e-6);
      });
      rows.push(
        { name: `${name}: steps`, published: steps, ours: ours.steps, margin: { factor: 2 } },
        { name: `${name}: coarse size`, published: size, ours: ours.size!, margin: { factor: 1.5 } },
      );
    }
    return rows;
  },
};

export const conenExperiments: readonly Experiment[] = [waveguide, freeSpace, selection, overlap, inSpace];

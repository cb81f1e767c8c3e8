import { complex } from '@huygens/numerics';
import { inWorkspace, stepsOf } from '../../packages/dd/test/sweeping.ts';
import { absorbing, dirichlet, type GridProblem, onGrid } from '../../packages/fem/test/problems.ts';
import type { Experiment, Row } from '../experiment.ts';

const K = 20;
/** Six cells to a wavelength. */
const CELLS = Math.ceil((6 * K) / (2 * Math.PI));
const STRIPS = [10, 20, 40, 80];
const SWEEPS = ['block-jacobi', 'block-gauss-seidel', 'block-symmetric-gauss-seidel', 'symmetric-gauss-seidel'];

function steps(conditions: GridProblem['conditions'], strips: number, variant: string): Promise<number> {
  return inWorkspace((context) => {
    const problem = {
      cells: [strips * CELLS, CELLS],
      max: [strips, 1],
      element: 'p3',
      form: { wavenumber: K },
      conditions,
    } as const;
    const { operator, load } = onGrid(context.workspace, problem);
    const method = { type: 'sweep', strips, variant, overlap: 2, interface: { type: 'pml', layers: 2 } };
    return stepsOf(method, operator, load.vector, { tolerance: 1e-6 }, context);
  });
}

/** `published` has a list for each sweep, and then one for Jacobi. */
function experiment(
  name: string,
  table: number,
  setUp: string,
  conditions: GridProblem['conditions'],
  published: readonly number[][],
): Experiment {
  return {
    title: `Double sweeps along ${name}`,
    source: `Bouziani, Nataf and Tournier (2023), table ${table}`,
    setUp:
      `${setUp} k = 20, a strip for each unit of length, cubic elements and six of them to a wavelength. GMRES to 1e-6 with \`sweep\`, whose strips grow by 4 cells, of which 2 are the \`pml\`. ` +
      "The layer has our default stretch and not the paper's unbounded one, so the counts stand beside its own. What is checked is that they stay flat while the strips grow eightfold in number.",
    async run(quick) {
      const rows: Row[] = [];
      for (const [index, variant] of (quick ? SWEEPS.slice(-1) : [...SWEEPS, 'jacobi']).entries()) {
        const theirs = published[quick ? SWEEPS.length - 1 : index].slice(0, quick ? 1 : undefined);
        const ours: number[] = [];
        for (const [level, count] of theirs.entries()) {
          ours.push(await steps(conditions, STRIPS[level], variant));
          rows.push({ name: `${variant}, ${STRIPS[level]} strips: steps`, published: count, ours: ours[level] });
        }
        if (ours.length < STRIPS.length) continue;
        const growth = (counts: readonly number[]): number => counts.at(-1)! / counts[0];
        rows.push({
          name: `${variant}: steps on 80 strips over those on 10`,
          published: growth(theirs),
          ours: growth(ours),
          margin: { atMost: 1.5 },
        });
      }
      return rows;
    },
  };
}

const flat = (count: number): number[] => STRIPS.map(() => count);
const SLOPE = K * Math.sin(Math.PI / 8);

export const bouzianiExperiments: readonly Experiment[] = [
  experiment(
    'a guide',
    3,
    'A guide with soft walls, open at both ends.',
    {
      all: dirichlet(),
      left: absorbing(K, (_, y) => Math.exp(-120 * (y - 0.5) ** 2) * Math.sin(Math.PI * y)),
      right: absorbing(K),
    },
    [[5, 6, 7, 6], flat(3), flat(3), flat(3), [51, 109]],
  ),
  experiment(
    'a cavity',
    9,
    'A cavity with soft walls, open at one end.',
    { all: dirichlet(), left: absorbing(K, (_, y) => complex(Math.cos(SLOPE * y), Math.sin(SLOPE * y))) },
    [flat(12), flat(6), flat(6), flat(6), [93, 193]],
  ),
];

import { inWorkspace, stepsOf, undecomposed } from '../../packages/dd/test/sweeping.ts';
import { dirichlet, onGrid } from '../../packages/fem/test/problems.ts';
import { stationary } from '../../packages/solvers/src/iterative/stationary.ts';
import type { Experiment, Row } from '../experiment.ts';

const CELLS = [79, 29];
const VISCOSITIES = [1e-1, 1e-2, 1e-3, 1e-4];
/** With one layer of overlap these give strips of 10 columns that share 3. */
const CUTS = Array.from({ length: 10 }, (_, strip) => (8 + 7 * strip) / CELLS[0]);

const open = (order: number): object => ({ overlap: 1, interface: { type: 'open', order, floor: 1e-9 } });
const TABLE = [
  { name: 'open, order 2', options: open(2), double: [22, 6, 2, 2], oneWay: [15, 2, 1, 1] },
  { name: 'open, order 1', options: open(1), double: [24, 6, 2, 2], oneWay: [19, 3, 1, 1] },
  { name: 'open, order 0', options: open(0), double: [56, 12, 4, 2], oneWay: [32, 4, 2, 1] },
  {
    name: 'characteristic',
    options: { overlap: 1, interface: 'characteristic' },
    double: [36, 8, 2, 2],
    oneWay: [32, 4, 1, 2],
  },
  // Its values are imposed one column beyond the cut.
  {
    name: 'Dirichlet',
    options: { overlap: 0, interface: 'dirichlet' },
    double: [178, 22, 8, 4],
    oneWay: [144, 16, 4, 2],
  },
];

function sweeps(diffusion: number, options: object, double: boolean): Promise<number> {
  return inWorkspace(async (context) => {
    const { operator, load } = onGrid(context.workspace, {
      cells: CELLS,
      element: 'upwind',
      form: { diffusion, velocity: [(_, y) => y, 1], reaction: 1 / 2e10 },
      conditions: { left: dirichlet(1), bottom: dirichlet(0) },
    });
    const exact = await undecomposed(operator, load.vector, context);
    const until = (field: Float64Array): boolean => field.every((value, node) => Math.abs(value - exact[node]) < 1e-5);
    const variant = double ? 'block-gauss-seidel' : 'gauss-seidel';
    const method = {
      type: 'sweep',
      partition: { type: 'planes', x: CUTS },
      unknowns: 'interface',
      variant,
      ...options,
    };
    return (double ? 2 : 1) * (await stepsOf(method, operator, load.vector, { method: stationary(), until }, context));
  });
}

export const natafExperiments: readonly Experiment[] = [
  {
    title: 'Sweeps with open boundary conditions for convection-diffusion',
    source: 'Nataf, table 3',
    setUp:
      'Upwind differences on 80 × 30 nodes with the velocity (y, 1), u = 1 on the left and 0 at the bottom, and 11 strips. `stationary` with `sweep` on the interface system, until the error is below 1e-5 everywhere. ' +
      "A double sweep counts as two. The paper's boundary data and the layout of its strips are not known, so the last two conditions are only reported.",
    async run(quick) {
      const rows: Row[] = [];
      for (const { name, options, double, oneWay } of quick ? TABLE.slice(0, 1) : TABLE) {
        for (const [index, viscosity] of VISCOSITIES.entries()) {
          for (const counts of [double, oneWay]) {
            rows.push({
              name: `${name}, ν = ${viscosity}, ${counts === double ? 'double' : 'one-way'}: sweeps`,
              published: counts[index],
              ours: await sweeps(viscosity, options, counts === double),
              margin: name.startsWith('open') ? { absolute: 4 } : undefined,
            });
          }
        }
      }
      return rows;
    },
  },
];

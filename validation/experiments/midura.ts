import type { Condition, Piece, Stretch } from '@huygens/core';
import { complex, times } from '@huygens/numerics';
import { inWorkspace, stepsOf } from '../../packages/dd/test/sweeping.ts';
import { absorbing, dirichlet, type GridProblem, neumann, onGrid } from '../../packages/fem/test/problems.ts';
import type { Experiment, Row } from '../experiment.ts';
import { annulus, framed } from './midura-meshes.ts';

const SOURCE = 'Midura (2014)';
/** The thesis's rule for the damping, on straight cuts. */
const PADE = { type: 'pade', curvature: 0 };

/** The scattered field of exp(-ikx) on the hard unit disc. */
function scattering(k: number, wall: Condition): Pick<GridProblem, 'cells' | 'form' | 'conditions' | 'complex'> {
  const disc = neumann((x, _y, _z, [nx]) => times(complex(0, k * nx), complex(Math.cos(k * x), -Math.sin(k * x))));
  return { cells: [1, 1], form: { wavenumber: k }, conditions: { left: disc, right: wall }, complex: true };
}

/** With `plainCuts`, the matrices of the cuts are those of the same mesh without its stretch. */
function steps(problem: GridProblem, method: object, plainCuts = false): Promise<number> {
  return inWorkspace((context) => {
    const { operator, load } = onGrid(context.workspace, problem);
    const { cells } = operator;
    const source = plainCuts ? onGrid(context.workspace, { ...problem, stretch: undefined }).operator.cells : cells;
    const piece = (members: Int32Array): Piece => ({ ...cells.piece(members), cut: source.piece(members).cut });
    return stepsOf(method, { ...operator, cells: { ...cells, piece } }, load.vector, { tolerance: 1e-6 }, context);
  });
}

interface Series {
  readonly name: string;
  /** By points per wavelength, and then for k = π, 2π, 3π and 4π. */
  readonly published: Record<number, readonly number[]>;
  checked(multiple: number): boolean;
  steps(k: number, spacing: number): Promise<number>;
}

async function rowsOf(series: readonly Series[], quick: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  for (const one of series) {
    for (const [points, counts] of Object.entries(one.published)) {
      for (const [index, published] of counts.entries()) {
        const multiple = index + 1;
        if (quick && (points !== '12' || multiple !== 2 || !one.checked(multiple))) continue;
        rows.push({
          name: `${one.name}, k = ${multiple}π, ${points} points a wavelength: steps`,
          published,
          ours: await one.steps(multiple * Math.PI, 2 / (multiple * Number(points))),
          margin: one.checked(multiple) ? { absolute: 4 } : undefined,
        });
      }
    }
  }
  return rows;
}

function onRings(name: string, deferred: boolean, published: Series['published']): Series {
  const partition = { type: 'rings', radii: [1.4, 1.8, 2.2, 2.6], center: [0, 0] };
  const method = { type: 'non-overlapping', partition, interface: { type: 'pade', deferred } };
  return {
    name,
    published,
    checked: () => true,
    steps: (k, spacing) => steps({ ...scattering(k, absorbing(k)), mesh: annulus(spacing) }, method),
  };
}

/** 1 + iσ/k with σ = 40 t² at a depth of t wavelengths beyond |x|, |y| = 2. */
export function frameStretch(k: number): Stretch {
  return ({ count, position }) =>
    position.map((axis) => ({
      re: new Float64Array(count).fill(1),
      im: axis.map((at) => (40 * ((Math.max(0, Math.abs(at) - 2) * k) / (2 * Math.PI)) ** 2) / k),
    }));
}

function onNine(
  name: string,
  condition: object,
  plainCuts: boolean,
  checked: Series['checked'],
  published: Series['published'],
): Series {
  const method = {
    type: 'non-overlapping',
    partition: { type: 'planes', x: [-2, 2], y: [-2, 2] },
    interface: condition,
  };
  const problem = (k: number, spacing: number): GridProblem => ({
    ...scattering(k, dirichlet()),
    mesh: framed(spacing, (2 * Math.PI) / k),
    stretch: frameStretch(k),
  });
  return { name, published, checked, steps: (k, spacing) => steps(problem(k, spacing), method, plainCuts) };
}

export const miduraExperiments: readonly Experiment[] = [
  {
    title: 'The Padé square root on rings',
    source: `${SOURCE}, tables 5.1 and 5.4`,
    setUp:
      'A hard unit disc within an absorbing wall at r = 3, linear elements, and five rings. GMRES to 1e-6 on the interface system of `non-overlapping` with `pade`. The thesis gives no mesh. Ours is polar; on an irregular one, which mixes the angular modes, the deferred form takes 4 to 8 steps more than published.',
    run: (quick) =>
      rowsOf(
        [
          onRings('Padé', false, { 12: [30, 26, 27, 28], 20: [30, 26, 26, 28] }),
          onRings('deferred', true, { 12: [38, 33, 32, 34], 20: [39, 35, 32, 35] }),
        ],
        quick,
      ),
  },
  {
    title: 'Cross points in a perfectly matched layer',
    source: `${SOURCE}, tables 4.1 and 4.3`,
    setUp:
      'A hard unit disc in a square of side 4, framed by a layer one wavelength thick. The nine subdomains are the square, and the sides and corners of the frame. ' +
      "The thesis's operator ignores the layer's stretch, so it is given the cuts of the unstretched mesh. From a problem file it follows the stretch, as in the rows marked so. " +
      'Depths in the layer are taken in wavelengths. The thesis does not state its mesh or the χ of its damping; those rows, and k = π, are only reported.',
    run: (quick) =>
      rowsOf(
        [
          onNine('Padé', PADE, true, (multiple) => multiple >= 2, {
            12: [26, 23, 20, 19],
            16: [27, 23, 23, 22],
            20: [30, 24, 23, 24],
          }),
          onNine('Padé, stretched', PADE, false, () => false, { 12: [26, 23, 20, 19] }),
          onNine('evanescent damping', { type: 'evanescent-damping' }, true, () => false, { 12: [32, 34, 33, 33] }),
        ],
        quick,
      ),
  },
];

// The radar cross-section of conducting spheres, against the Mie series.
import { magnitude } from '@huygens/numerics';
import type { Experiment, Row } from '../experiment.ts';
import { solveOnce } from '../first-resolution.ts';
import { mie } from '../mie.ts';

const CANINO = 'Canino, Ottusch, Stalzer, Visher and Wandzura (1998)';
const WAVE = { direction: [1, 0, 0], polarization: [0, 1, 0] };
const ANGLES = Array.from({ length: 181 }, (_, degrees) => (Math.PI * degrees) / 180);
const OURS =
  'Our sphere has six exact patches, each cut into equal quadrilaterals of `order` × `order` nodes, and charges are unknowns beside the currents. That leaves the equation for the currents of `mfie` as it is, and takes the hypersingular term out of `efie` and `cfie`.';

interface Setting {
  readonly k: number;
  readonly formulation: string | { readonly type: string; readonly alpha: number };
  readonly order: number;
  readonly panels: number;
  /** Of the solver and the corrections. */
  readonly tolerance: number;
}

/** The bistatic cross-section in the plane of E, over the exact one. */
async function ratios({ k, formulation, order, panels, tolerance }: Setting): Promise<number[]> {
  const problem = {
    equation: { type: 'maxwell', k },
    bodies: [{ shape: { type: 'sphere', center: [0, 0, 0], radius: 1 }, boundary: 'conductor' }],
    incident: { type: 'plane-wave', ...WAVE },
    method: { formulation, quadrature: { type: 'lcn', order, panels } },
    tolerance,
  };
  const { re, im } = (await solveOnce(problem, ANGLES)).farField;
  const series = mie({ k, layers: [{ radius: 1, conductor: true }], ...WAVE });
  return ANGLES.map((angle, index) => {
    const found = [0, 1, 2].map((axis) => axis * ANGLES.length + index).flatMap((at) => [re[at], im![at]]);
    return (
      (Math.hypot(...found) / Math.hypot(...series.farField([Math.cos(angle), Math.sin(angle), 0]).map(magnitude))) ** 2
    );
  });
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

/** Each order with the two numbers of panels that are compared, and the paper's slopes for polynomials of that degree. */
const LEVELS = [
  { order: 1, few: 4, many: 8, mfie: 2, efie: 1 },
  { order: 2, few: 3, many: 5, mfie: 3, efie: 1 },
  { order: 3, few: 3, many: 4, mfie: 5, efie: 3 },
  { order: 4, few: 2, many: 3, mfie: 5, efie: 3 },
];

const slopes: Experiment = {
  title: 'A conducting sphere: the slopes of the electric and the magnetic equation',
  source: `${CANINO}, the sphere of radius a quarter of a wavelength`,
  setUp: `The error is the largest relative one of the cross-section from 0° to 180°. The paper has curved triangles with polynomials of degree 0, 1 and 2, which are our orders 1, 2 and 3; order 4 is held against degree 2 as well. ${OURS} The slope against the width of a panel must reach the paper's to within a half.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const formulation of quick ? (['mfie'] as const) : (['mfie', 'efie'] as const)) {
      for (const { order, few, many, ...published } of quick ? LEVELS.slice(1, 2) : LEVELS) {
        const errors: number[] = [];
        for (const panels of [few, many]) {
          const all = await ratios({ k: Math.PI / 2, formulation, order, panels, tolerance: 10 ** -(order + 3) });
          errors.push(Math.max(...all.map((ratio) => Math.abs(ratio - 1))));
        }
        rows.push({
          name: `${formulation}, order ${order}: slope from ${few} to ${many} panels a side`,
          published: published[formulation],
          ours: Math.log(errors[0] / errors[1]) / Math.log(many / few),
          margin: { slack: 0.5 },
        });
      }
    }
    return rows;
  },
};

const TABLE = [
  { radius: 0.9, order: 4, panels: 2, unknowns: 600, decibels: 0.35 },
  { radius: 1.8, order: 5, panels: 3, unknowns: 2400, decibels: 0.26 },
  { radius: 2.7, order: 5, panels: 4, unknowns: 5400, decibels: 0.097 },
];

const larger: Experiment = {
  title: 'Larger conducting spheres',
  source: `${CANINO}, Table II`,
  setUp: `The root mean square error of the cross-section in dB, by \`mfie\`, with about as many unknown currents as the paper has on triangles of degree 4. ${OURS} The paper states neither its rule nor its map, so only the order of magnitude can agree: ours may be no larger.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const { radius, order, panels, unknowns, decibels } of quick ? TABLE.slice(0, 1) : TABLE) {
      const all = await ratios({ k: 2 * Math.PI * radius, formulation: 'mfie', order, panels, tolerance: 1e-3 });
      rows.push({
        name: `radius ${radius} wavelengths, ${12 * (order * panels) ** 2} currents for the paper's ${unknowns}`,
        published: decibels,
        ours: Math.sqrt(mean(all.map((ratio) => (10 * Math.log10(ratio)) ** 2))),
        margin: { atMost: 1 },
      });
    }
    return rows;
  },
};

const ORDERS = [3, 5, 7, 9];

const orders: Experiment = {
  title: 'A conducting sphere: convergence in the order',
  source: 'Gedney, Implementing the locally-corrected Nyström method, the sphere with ka = 6',
  setUp: `The sphere has 24 quadrilaterals, as in the tutorial, whose patches are interpolated. ${OURS} The error is the mean relative one of the cross-section. The tutorial gives curves alone: \`mfie\` gains almost two digits for each step of 2 in the order, \`efie\` is the slowest, and \`cfie\` with α = 0.1 lies between. So the digits that \`mfie\` gains must reach 2 to within a half, and those of the others are only reported.`,
  async run(quick) {
    const rows: Row[] = [];
    const used = quick ? ORDERS.slice(0, 2) : ORDERS;
    for (const formulation of quick ? ['mfie'] : ['mfie', { type: 'cfie', alpha: 0.1 }, 'efie']) {
      const errors: number[] = [];
      for (const order of used) {
        const all = await ratios({ k: 6, formulation, order, panels: 2, tolerance: 10 ** -(order - 1) });
        errors.push(mean(all.map((ratio) => Math.abs(ratio - 1))));
      }
      const name = typeof formulation === 'string' ? formulation : formulation.type;
      rows.push({
        name: `${name}: digits gained in a step, with errors ${errors.map((error) => error.toExponential(1)).join(', ')} at orders ${used.join(', ')}`,
        published: 2,
        ours: Math.log10(errors[0] / errors[used.length - 1]) / (used.length - 1),
        margin: name === 'mfie' ? { slack: 0.5 } : undefined,
      });
    }
    return rows;
  },
};

export const conductorExperiments: readonly Experiment[] = [slopes, larger, orders];

import { besselJ, type Complex, hankel1, magnitude, over, plus, times } from '@huygens/numerics';
import type { Experiment, Row } from '../experiment.ts';
import { echoWidths, solveOnce } from '../first-resolution.ts';

const SOURCE = 'Canino, Ottusch, Stalzer, Visher and Wandzura (1998)';
const K = 2 * Math.PI;
const DEGREE = Math.PI / 180;
const HALF_TURN = Array.from({ length: 181 }, (_, degrees) => degrees * DEGREE);

type Polarization = 'TM' | 'TE';
type Mesh = readonly [panels: number, order: number];

/** The equations of the first kind. */
const EQUATIONS = {
  TM: { boundary: 'sound-soft', formulation: 'single-layer' },
  TE: { boundary: 'sound-hard', formulation: 'double-layer' },
};

async function widths(
  shape: { type: string; radius?: number; axes?: number[] },
  polarization: Polarization,
  [panels, order]: Mesh,
  incidence: number,
  angles: readonly number[],
): Promise<number[]> {
  const { boundary, formulation } = EQUATIONS[polarization];
  const problem = {
    equation: { type: 'helmholtz', k: K },
    bodies: [{ shape, boundary }],
    incident: { type: 'plane-wave', angle: incidence },
    // With the panels fixed, the tolerance sets only how far the corrections reach.
    tolerance: 1e-12,
    method: { formulation, quadrature: { type: 'lcn', order, panels }, evaluator: 'dense', solver: 'lu' },
  };
  return echoWidths((await solveOnce(problem, angles)).farField);
}

function seriesWidths(polarization: Polarization): number[] {
  const trace = (f: typeof besselJ, n: number): Complex =>
    polarization === 'TM' ? f(n, K) : plus(f(n - 1, K), times(-1, f(n + 1, K)));
  const modes = Array.from({ length: 32 }, (_, n) =>
    over(times(n === 0 ? 1 : 2, trace(besselJ, n)), trace(hankel1, n)),
  );
  return HALF_TURN.map((angle) => {
    const terms = modes.map((mode, n) => times(Math.cos(n * angle), mode));
    return (4 / K) * magnitude(terms.reduce((sum, term) => plus(sum, term))) ** 2;
  });
}

function circleWidths(polarization: Polarization, mesh: Mesh): Promise<number[]> {
  return widths({ type: 'circle', radius: 1 }, polarization, mesh, 0, HALF_TURN);
}

async function circleError(polarization: Polarization, mesh: Mesh): Promise<number> {
  const exact = seriesWidths(polarization);
  const found = await circleWidths(polarization, mesh);
  return Math.max(...found.map((width, index) => Math.abs(width / exact[index] - 1)));
}

const PAPER_BOUNDS = { TM: 1e-6, TE: 1e-4 };
/** For 1 to 6 nodes on a panel. For TM the paper gives no figure beyond 4. */
const PAPER_SLOPES = { TM: [2, 3, 5, 5], TE: [2, 1, 3, 3, 5, 5] };
/** The coarser of the two meshes that give each slope: fine enough for the trend, and clear of rounding. */
const SLOPE_PANELS = { TM: [256, 512, 256, 64], TE: [256, 256, 128, 128, 64, 64] };

const RECOMPUTED: readonly (Record<Polarization, number> & { mesh: Mesh })[] = [
  { mesh: [4, 10], TM: 2.3e-4, TE: 8.9e-2 },
  { mesh: [4, 15], TM: 1.4e-8, TE: 1.2e-4 },
  { mesh: [4, 20], TM: 7e-12, TE: 3.9e-7 },
  { mesh: [32, 4], TM: 8.1e-7, TE: 1.6e-2 },
  { mesh: [64, 4], TM: 3.1e-8, TE: 2.1e-3 },
  { mesh: [16, 6], TM: 8.8e-8, TE: 1.1e-3 },
  { mesh: [32, 6], TM: 9.2e-10, TE: 5.6e-5 },
];
const CIRCLE_WIDTHS = { TM: [34.58456035, 2.50849793, 3.18274728], TE: [19.39205386, 2.1066736, 2.90085337] };

async function circleRows(polarization: Polarization, quick: boolean): Promise<Row[]> {
  const rows: Row[] = [
    {
      name: `${polarization}, 4 panels × 15 nodes: error (paper)`,
      published: PAPER_BOUNDS[polarization],
      ours: await circleError(polarization, [4, 15]),
      margin: { atMost: polarization === 'TM' ? 1 : 1.5 },
    },
  ];
  for (const [index, published] of (quick ? [] : PAPER_SLOPES[polarization]).entries()) {
    const [order, panels] = [index + 1, SLOPE_PANELS[polarization][index]];
    const gain =
      (await circleError(polarization, [panels, order])) / (await circleError(polarization, [2 * panels, order]));
    const name = `${polarization}, ${order} per panel: slope from ${panels} to ${2 * panels} panels (paper)`;
    rows.push({ name, published, ours: Math.log2(gain), margin: { absolute: 0.5 } });
  }
  for (const { mesh, [polarization]: published } of RECOMPUTED.slice(0, quick ? 2 : undefined)) {
    const name = `${polarization}, ${mesh[0]} panels × ${mesh[1]} nodes: error (reference)`;
    rows.push({ name, published, ours: await circleError(polarization, mesh), margin: { relative: 0.1 } });
  }
  const fine = await circleWidths(polarization, [8, 24]);
  CIRCLE_WIDTHS[polarization].forEach((published, index) => {
    const name = `${polarization}: echo width at ${90 * index}° (reference)`;
    rows.push({ name, published, ours: fine[90 * index], margin: { absolute: 1e-8 } });
  });
  return rows;
}

const circle: Experiment = {
  title: 'Local corrections on a circle',
  source: `${SOURCE}, figures 2 to 4`,
  setUp: `A circle of radius one wavelength, with equal Gauss panels (\`lcn\`) and equations of the first kind:
\`single-layer\` for TM (sound-soft), \`double-layer\` for TE (sound-hard). The error is the largest relative one of the
bistatic echo width against the series, over 0° to 180° in steps of 1°. Rows marked "paper" are figures from its text,
which are rounded to whole slopes and to powers of ten (its 1e-4 is 1.2e-4 in the reference too); its "order" is twice the nodes on a panel. Rows marked
"reference" are not the paper's: the errors come from an independent implementation that corrects every panel, and the
echo widths, from the forward direction, come from the series. The TM slopes for 2 and 3 nodes settle only on the finest
meshes: one halving earlier the first is 2.3.`,
  run: async (quick) => [...(await circleRows('TM', quick)), ...(await circleRows('TE', quick))],
};

const ELLIPSE_WIDTHS = { TM: [0.531515298, 1.085738193, 315.8398636], TE: [0.186862515, 0.730851945, 305.2603733] };

async function ellipseRows(polarization: Polarization, quick: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  const backward = async (mesh: Mesh, degrees: number): Promise<number> => {
    const angle = degrees * DEGREE;
    return (await widths({ type: 'ellipse', axes: [10, 1] }, polarization, mesh, angle, [angle + Math.PI]))[0];
  };
  for (const [index, published] of ELLIPSE_WIDTHS[polarization].entries()) {
    const degrees = 45 * index;
    const name = `${polarization} at ${degrees}°`;
    if (quick && degrees !== 90) continue;
    const fine = await backward(quick ? [20, 20] : [48, 20], degrees);
    rows.push({
      name: `${name}: echo width (reference)`,
      published,
      ours: fine,
      margin: { relative: quick ? 1e-6 : 1e-8 },
    });
    if (quick) continue;
    const ours = await backward([128, 10], degrees);
    const error = Math.abs(ours / fine - 1);
    rows.push({
      name: `${name}, 128 panels × 10 nodes: error (paper)`,
      published: 1e-6,
      ours: error,
      margin: { atMost: 1 },
    });
    if (polarization !== 'TM' || degrees === 45) continue;
    const quoted =
      degrees === 0 ? { published: 0.1, margin: { atMost: 1 } } : { published: 50, margin: { relative: 0.02 } };
    rows.push({ name: `${name}: echo width / 2π (paper)`, ours: ours / (2 * Math.PI), ...quoted });
  }
  return rows;
}

const ellipse: Experiment = {
  title: 'Local corrections on an ellipse',
  source: `${SOURCE}, figure 5`,
  setUp: `An ellipse of 20 × 2 wavelengths, with panels equal in its parameter and the same equations. Echo widths are
monostatic, in wavelengths, at angles from the long axis. The paper claims six digits with 128 panels of 10 nodes, and
quotes two TM values, which are smaller than the usual echo width by 2π. Rows marked "reference" are not the paper's:
they come from an independent spectral solver, and ours from 48 panels of 20 nodes.`,
  run: async (quick) => [...(await ellipseRows('TM', quick)), ...(quick ? [] : await ellipseRows('TE', quick))],
};

export const caninoExperiments: Experiment[] = [circle, ellipse];

import { type Complex, complex, magnitude, plus, times } from '@huygens/numerics';
import { basisOf, edgeFactor } from '../../packages/quadrature/src/panels/basis.ts';
import { legendre, rowTimes } from '../../packages/quadrature/src/panels/legendre.ts';
import type { Experiment, Row } from '../experiment.ts';
import { echoWidths, solveOnce } from '../first-resolution.ts';

const SOURCE = 'Tong and Chew (2006), figures 2 to 11';
const K = 2 * Math.PI;

interface Strip {
  readonly polarization: 'TM' | 'TE';
  readonly width: number;
  readonly centre: Complex;
  /** The limit of ηJ √d at an edge, where it is not zero. */
  readonly edge?: Complex;
  readonly echoWidth: number;
}

const STRIPS: readonly Strip[] = [
  {
    polarization: 'TM',
    width: 2,
    centre: complex(1.963249226, 0.057123745),
    edge: complex(0.316355004, 0.318590712),
    echoWidth: 25.32280531,
  },
  { polarization: 'TE', width: 2, centre: complex(1.341305521, -0.48795403), echoWidth: 24.22252664 },
  {
    polarization: 'TM',
    width: 5,
    centre: complex(2.011449589, -0.013806478),
    edge: complex(0.317802684, 0.318339805),
    echoWidth: 157.2567214,
  },
  { polarization: 'TE', width: 5, centre: complex(2.410895459, 0.350487561), echoWidth: 155.4230128 },
];

/** ηJ, normalized as in the paper, for a unit electric field at broadside. */
interface Current {
  readonly nodes: readonly number[];
  readonly echoWidth: number;
  /** Interpolated in the panels' own basis. */
  at(x: number): Complex;
}

async function currentOn(
  { polarization, width }: Strip,
  panels: number,
  order: number,
  edgeCondition = true,
): Promise<Current> {
  const soft = polarization === 'TM';
  const problem = {
    equation: { type: 'helmholtz', k: K },
    bodies: [
      { shape: { type: 'arc', x: 't', y: '0', range: [0, width] }, boundary: soft ? 'sound-soft' : 'sound-hard' },
    ],
    incident: { type: 'plane-wave', angle: Math.PI / 2 },
    tolerance: 1e-12,
    method: {
      formulation: soft ? 'single-layer' : 'double-layer',
      quadrature: { type: 'lcn', order, panels, edgeCondition },
      evaluator: 'dense',
      solver: 'lu',
    },
  };
  const { farField, density } = await solveOnce(problem, [-Math.PI / 2]);
  const length = width / panels;
  const bases = Array.from({ length: panels }, (_, panel) => {
    const edge = edgeCondition ? Number(panel === panels - 1) - Number(panel === 0) : 0;
    return basisOf(order, edge, edge === 0 ? 0 : soft ? -0.5 : 0.5);
  });
  return {
    nodes: bases.flatMap(({ nodes }, panel) => Array.from(nodes, (t) => length * (panel + (1 + t) / 2))),
    echoWidth: echoWidths(farField)[0],
    at(x) {
      const panel = Math.min(panels - 1, Math.floor(x / length));
      const t = 2 * (x / length - panel) - 1;
      const [re, im] = [density.re, density.im!].map((part) =>
        legendre(order, t).reduce(
          (sum, p, k) => sum + p * rowTimes(bases[panel].toSeries, k, order, part, panel * order),
          0,
        ),
      );
      return times(times(edgeFactor(bases[panel], t), complex(re, im)), soft ? complex(0, -1 / K) : 1);
    },
  };
}

function converged(strip: Strip): Promise<Current> {
  return currentOn(strip, 2 * strip.width + 1, 20);
}

function labelOf({ polarization, width }: Strip): string {
  return `${polarization}, w = ${width}`;
}

async function valueRows(strip: Strip): Promise<Row[]> {
  const current = await converged(strip);
  const parts = (name: string, published: Complex, ours: Complex): Row[] =>
    (['re', 'im'] as const).map((part) => ({
      name: `${labelOf(strip)}: ${part === 're' ? 'Re' : 'Im'} ${name}`,
      published: published[part],
      ours: ours[part],
      margin: { absolute: 1e-9 },
    }));
  // So close to the edge that the limit is reached, and a whole number of roundings of the panel's parameter.
  const distance = (strip.width / (2 * strip.width + 1)) * 2 ** -44;
  const rough = await currentOn(strip, 2 * strip.width + 1, 20, false);
  const echo = { published: strip.echoWidth };
  return [
    ...parts('ηJ at the centre', strip.centre, current.at(strip.width / 2)),
    ...(strip.edge ? parts('ηJ √d at an edge', strip.edge, times(Math.sqrt(distance), current.at(distance))) : []),
    { name: `${labelOf(strip)}: echo width`, ...echo, ours: current.echoWidth, margin: { relative: 1e-9 } },
    { name: `${labelOf(strip)}: echo width without the edge condition`, ...echo, ours: rough.echoWidth },
  ];
}

const values: Experiment = {
  title: 'Strips: currents and echo widths',
  source: SOURCE,
  setUp: `Flat strips of w = 2 and 5 wavelengths at broadside, sound-soft (TM) and sound-hard (TE), with \`lcn\` on
2w + 1 panels of 20 nodes. The paper has only plots, so none of these figures is its own: they come from an independent
Chebyshev spectral solver. ηJ is the current for a unit electric field, d the distance to the edge, and the echo width
the backscattered one in wavelengths. The rows with \`edgeCondition: false\` show what plain panels lose.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const strip of STRIPS.slice(0, quick ? 2 : undefined)) rows.push(...(await valueRows(strip)));
    return rows;
  },
};

/** Relative, at the nodes but for the outermost two. */
function rmsError(current: Current, reference: Current): number {
  const nodes = current.nodes.slice(1, -1);
  const errors = nodes.map((x) => magnitude(plus(current.at(x), times(-1, reference.at(x)))));
  return Math.hypot(...errors) / Math.hypot(...nodes.map((x) => magnitude(reference.at(x))));
}

async function claimRows(strip: Strip): Promise<{ rows: Row[]; gain: number }> {
  const reference = await converged(strip);
  const error = async (panels: number, degree: number, edgeCondition = true): Promise<number> =>
    rmsError(await currentOn(strip, panels, degree + 1, edgeCondition), reference);
  const exceedsOne = (name: string, ours: number): Row => ({
    name: `${labelOf(strip)}: ${name}`,
    published: 1,
    ours,
    margin: { slack: 0 },
  });
  const [coarse, fine] = [await error(10, 2), await error(40, 2)];
  const [plainCoarse, plainFine] = [await error(10, 2, false), await error(40, 2, false)];
  const plotted = strip.polarization === 'TE' && strip.width === 5 ? undefined : { atMost: 1 };
  const rows = [
    { name: `${labelOf(strip)}: error at N = 10`, published: 0.02, ours: coarse, margin: plotted },
    exceedsOne('error without / with the edge condition, N = 40', plainFine / fine),
    exceedsOne('fall of the error from N = 10 to 40, with / without it', coarse / fine / (plainCoarse / plainFine)),
    exceedsOne('error at q = 1 / at q = 2, N = 40', (await error(40, 1)) / fine),
  ];
  return { rows, gain: plainFine / fine };
}

const claims: Experiment = {
  title: 'Strips: what the edge condition gains',
  source: SOURCE,
  setUp: `The same strips on N equal panels of degree q = 2, unless stated. The error is the relative RMS error of the
current at the nodes, less the outermost two, against the converged current above. The paper's claims are in words, and
the "published" column is our reading of them: ten panels reach plotting accuracy (2%); with the edge condition the
error is smaller and falls faster, the more so at a higher degree; and TM gains more than TE. One claim is not
reproduced, and is only reported: on the wide TE strip ten panels, six nodes a wavelength, miss 2%.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const width of quick ? [2] : [2, 5]) {
      const [soft, hard] = STRIPS.filter((strip) => strip.width === width);
      const [tm, te] = [await claimRows(soft), await claimRows(hard)];
      const name = `w = ${width}: gain for TM / gain for TE, N = 40`;
      rows.push(...tm.rows, ...te.rows, { name, published: 1, ours: tm.gain / te.gain, margin: { slack: 0 } });
    }
    return rows;
  },
};

export const stripExperiments: Experiment[] = [values, claims];

import { addScaled, largest, type Values } from '@huygens/core';
import type { Experiment, Margin, Row } from '../experiment.ts';
import { type FirstSolve, solveOnce } from '../first-resolution.ts';

const SOURCE = 'Anand, Ovall and Turc (2012)';
const DIRECTIONS = Array.from({ length: 256 }, (_, index) => (2 * Math.PI * index) / 256);
const SHAPES = {
  teardrop: { x: '2 * sin(t / 2)', grading: 8 },
  boomerang: { x: '-2 / 3 * sin(3 * t / 2)', grading: 4 },
};
const RESIDUAL = 1e-8;
/** Beyond this many nodes, products are cheaper than composing the matrices. */
const MOST_DENSE = 512;

interface Run {
  readonly shape: keyof typeof SHAPES;
  /** The corner's acute angle is π over this. */
  readonly sharpness?: number;
  readonly k: number;
  readonly nodes: number;
  readonly form: object;
  readonly grading?: number;
  readonly residual?: number;
}

function run({
  shape,
  sharpness = 2,
  k,
  nodes,
  form,
  grading = SHAPES[shape].grading,
  residual = RESIDUAL,
}: Run): Promise<FirstSolve> {
  const y = `${-Math.tan(Math.PI / (2 * sharpness))} * sin(t)`;
  const problem = {
    equation: { type: 'helmholtz', k },
    bodies: [{ shape: { type: 'curve', x: SHAPES[shape].x, y }, boundary: 'sound-hard' }],
    incident: { type: 'plane-wave', angle: 0 },
    tolerance: Math.max(residual, 1e-12),
    method: {
      formulation: { type: 'regularized-cfie', unknown: 'total', ...form },
      quadrature: { type: 'sigmoid', nodes, grading },
      evaluator: nodes > MOST_DENSE ? 'fmm' : 'dense',
      solver: { type: 'gmres', tolerance: residual, preconditioner: 'none' },
    },
  };
  return solveOnce(problem, DIRECTIONS);
}

function laplaceForm(k: number, powers = [0, 1]): object {
  return { regularizer: 'laplace', powers, d: 4, eta: (k < 64 ? 1 : 8) / k };
}

async function reference(shape: Run['shape'], k: number): Promise<Values> {
  const nodes = Math.max(256, 24 * k);
  return (await run({ shape, k, nodes, form: { regularizer: 'yukawa' }, grading: 8, residual: 1e-12 })).farField;
}

function distance(left: Values, right: Values): number {
  return largest(addScaled(left, -1, right));
}

/** k, nodes, and for each shape the steps and, where a reference is affordable, the far field's error. */
const TABLE_1 = [
  { k: 1, nodes: 32, teardrop: [12, 6.2e-7], boomerang: [13, 2.3e-4] },
  { k: 1, nodes: 64, teardrop: [11, 2.6e-10], boomerang: [15, 4.8e-8] },
  { k: 4, nodes: 32, teardrop: [13, 4.2e-3], boomerang: [16, 1.8e-1] },
  { k: 4, nodes: 64, teardrop: [13, 4.9e-8], boomerang: [17, 1.3e-7] },
  { k: 8, nodes: 64, teardrop: [17, 9.7e-4], boomerang: [21, 1.5e-3] },
  { k: 8, nodes: 128, teardrop: [17, 3.9e-10], boomerang: [19, 2.1e-9] },
  { k: 16, nodes: 128, teardrop: [27, 2.4e-4], boomerang: [29, 1.6e-3] },
  { k: 16, nodes: 256, teardrop: [25, 5.3e-10], boomerang: [26, 1.3e-8] },
  { k: 32, nodes: 256, teardrop: [40, 2.7e-4], boomerang: [42, 4.5e-4] },
  { k: 32, nodes: 512, teardrop: [40, 3.5e-9], boomerang: [41, 4.0e-9] },
  { k: 64, nodes: 512, teardrop: [48, 1.1e-4], boomerang: [54, 1.4e-4] },
  { k: 128, nodes: 1024, teardrop: [80], boomerang: [94] },
  { k: 256, nodes: 2048, teardrop: [136], boomerang: [167] },
];

async function table1Rows(shape: Run['shape'], quick: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  const references = new Map<number, Values>();
  for (const { k, nodes, [shape]: figures } of TABLE_1.slice(0, quick ? 1 : undefined)) {
    const setUp = { shape, k, nodes, form: laplaceForm(k) };
    const name = `${shape}, k = ${k}, N = ${nodes}`;
    const solved = await run(setUp);
    const bound = { atMost: 1 };
    rows.push({ name: `${name}: steps`, published: figures[0], ours: solved.iterations!, margin: bound });
    const published = figures.at(1);
    if (published === undefined) continue;
    if (!references.has(k)) references.set(k, await reference(shape, k));
    const add = (what: string, { farField }: FirstSolve, margin?: Margin): number =>
      rows.push({ name: `${name}: ${what}`, published, ours: distance(farField, references.get(k)!), margin });
    if (shape === 'boomerang') add('error', solved, { atMost: published > 1e-6 ? 10 : 200 });
    else if (published > RESIDUAL) add('error', solved, published > 1e-7 ? { factor: 2 } : { atMost: 10 });
    else {
      add('error', solved);
      add('error at a residual of 1e-12', await run({ ...setUp, residual: 1e-12 }), { atMost: 10 });
    }
  }
  return rows;
}

const table1: Experiment = {
  title: 'Sound-hard corners: steps and errors of R(0,1)',
  source: `${SOURCE}, table 1`,
  setUp: `A plane wave along x falls on the sound-hard teardrop (2 sin(t/2), -sin t) and boomerang (-(2/3) sin(3t/2),
-sin t), with \`regularized-cfie\`, d = 4, and \`sigmoid\` on N nodes of grading 8 and 4. GMRES stops at a residual of
1e-8. The error is the far field's largest in 256 directions, against a fine solve. All figures are the paper's. Its
caption says η = 1/k, but from k = 64 on its steps fit the η = 8/k that its text mentions, which we use there.
Our nodes
lie half a step from the paper's, which has one on the corner. A teardrop's error below the residual depends on where
GMRES stops, so it is reported, and checked with a smaller residual. With grading 4 the boomerang converges at order 4,
here as in an independent implementation, and stays well above the paper's smallest errors.`,
  run: async (quick) => [...(await table1Rows('teardrop', quick)), ...(await table1Rows('boomerang', quick))],
};

const WAVENUMBERS = [1, 4, 8, 16, 32, 64, 128, 256];
const TABLE_7 = [
  { shape: 'teardrop', sharpness: 2, steps: [10, 14, 16, 17, 20, 21, 25, 29] },
  { shape: 'teardrop', sharpness: 6, steps: [12, 14, 15, 16, 22, 22, 26, 26] },
  { shape: 'boomerang', sharpness: 2, steps: [13, 15, 19, 22, 24, 26, 27, 32] },
  { shape: 'boomerang', sharpness: 6, steps: [22, 24, 25, 31, 41, 47, 53, 54] },
] as const;

const table7: Experiment = {
  title: 'Sound-hard corners: steps of RC(0,1)',
  source: `${SOURCE}, table 7`,
  setUp: `GMRES steps on the same curves with \`regularizer: yukawa\`, K = k/2 and η = 1, and with y scaled to give the
corner an angle of π/2 or π/6. All figures are the paper's.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const { shape, sharpness, steps } of TABLE_7) {
      for (const [index, k] of WAVENUMBERS.slice(0, quick ? 2 : undefined).entries()) {
        const nodes = Math.max(64, 8 * k);
        const { iterations } = await run({
          shape,
          sharpness,
          k,
          nodes,
          form: { regularizer: 'yukawa', K: k / 2, eta: 1 },
        });
        const name = `${shape}, angle π/${sharpness}, k = ${k}, N = ${nodes}`;
        rows.push({ name, published: steps[index], ours: iterations!, margin: { atMost: 1 } });
      }
    }
    return rows;
  },
};

/** Forward, then backward; each as its real and imaginary part. */
const FAR_FIELDS = [
  { shape: 'teardrop', k: 1, parts: [-0.03524094, 0.51958733, 0.73538529, 0.19602853] },
  { shape: 'teardrop', k: 8, parts: [-1.18569283, 1.79898997, 0.07269767, 0.09749499] },
  { shape: 'boomerang', k: 1, parts: [-0.10223872, 0.87165651, -0.46071691, -1.08455621] },
  { shape: 'boomerang', k: 8, parts: [-1.23761368, 1.76965965, 1.05787657, -0.3866393] },
] as const;
const POWERS = [
  [0, 1],
  [1, 1],
  [0, 2],
];

const agreement: Experiment = {
  title: 'Sound-hard corners: the six forms agree',
  source: `${SOURCE}, table 2`,
  setUp: `The far fields of all six forms on the curves of table 1, with 256 nodes of grading 8 and a residual of 1e-13.
The largest difference in the paper's table, which has the R forms only, is 8e-13. Rows marked "reference" are not the
paper's: they are values of the far field from an independent implementation, good to about 1e-8.`,
  async run(quick) {
    const rows: Row[] = [];
    for (const { shape, k, parts } of FAR_FIELDS.slice(0, quick ? 1 : undefined)) {
      const farField = async (form: object): Promise<Values> =>
        (await run({ shape, k, nodes: 256, form, grading: 8, residual: 1e-13 })).farField;
      const first = await farField(laplaceForm(k));
      const name = `${shape}, k = ${k}`;
      parts.forEach((published, index) => {
        const [part, ours] = index % 2 === 0 ? ['Re', first.re] : ['Im', first.im!];
        const [way, direction] = index < 2 ? ['forward', 0] : ['backward', DIRECTIONS.length / 2];
        rows.push({
          name: `${name}: ${part} ${way} (reference)`,
          published,
          ours: ours[direction],
          margin: { absolute: 5e-8 },
        });
      });
      const others = {
        R: POWERS.slice(1).map((powers) => laplaceForm(k, powers)),
        RC: POWERS.map((powers) => ({ regularizer: 'yukawa', powers })),
      };
      for (const [family, forms] of Object.entries(others)) {
        let ours = 0;
        for (const form of forms.slice(0, quick ? 1 : undefined))
          ours = Math.max(ours, distance(await farField(form), first));
        rows.push({
          name: `${name}: the ${family} forms against R(0,1)`,
          published: 8e-13,
          ours,
          margin: { atMost: 1 },
        });
      }
    }
    return rows;
  },
};

export const anandExperiments: Experiment[] = [table1, table7, agreement];

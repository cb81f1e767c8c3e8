// The volume integral equation of Chen, Cai and Zinser, and of Zinser's thesis.
import { definePlugin, discretizations, type ProblemInput, quietContext, type Result } from '@huygens/core';
import { complex, type Complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import { solve, standardPlugins } from '@huygens/standard';
import { Basis } from '../../packages/volume/src/basis.ts';
import { CellMaker } from '../../packages/volume/src/cells.ts';
import { volumeDiscretization } from '../../packages/volume/src/plan.ts';
import { cellRule, type Model, NODE } from '../../packages/volume/src/rules.ts';
import { fillRows, TENSOR } from '../../packages/volume/src/weights.ts';
import type { Experiment, Row } from '../experiment.ts';
import { mie, vectorError } from '../mie.ts';

const PAPER = 'Chen, Cai and Zinser';
const THESIS = 'Zinser (2016)';
const RADII = [0.1, 0.05, 0.025, 0.0125, 0.001];
const ENTRIES = ['11', '22', '33', '12', '13', '23'];
const C = Math.sqrt(3 / 5);
/** A target in units of C, an entry, and its value for each of the radii. */
const TABLES: readonly (readonly [number[], string, number[]])[] = [
  [[0, 0, 0], '11', [3.985701, 4.017024, 4.024872, 4.026835, 4.027477]],
  [[1, 1, 1], '11', [0.940714, 0.972063, 0.979913, 0.981876, 0.982526]],
  [[1, 1, 1], '12', [-0.998084, -0.998094, -0.998097, -0.998097, -0.998097]],
  [[0, 1, 1], '11', [-1.559532, -1.526351, -1.518059, -1.515987, -1.515302]],
  [[0, 1, 1], '22', [3.35175, 3.38217, 3.389798, 3.391707, 3.39234]],
  [[0, 1, 1], '23', [-1.579072, -1.579082, -1.579085, -1.579085, -1.579086]],
  [[0, 0, 1], '11', [0.83442, 0.866672, 0.874742, 0.87676, 0.877428]],
  [[0, 0, 1], '33', [6.455419, 6.484909, 6.492315, 6.49417, 6.494784]],
];

function nodesOf(model: Model, order: number): { at: number[]; weight: number }[] {
  const rule = cellRule(model, order);
  return Array.from({ length: rule.length / NODE }, (_, i) => ({
    at: [...rule.subarray(NODE * i, NODE * i + 3)],
    weight: rule[NODE * i + 3],
  }));
}

async function tabulated(
  target: number[],
  entry: number,
  exclusionRadius: number,
  workspace: Workspace,
): Promise<number> {
  const axes = [0, 1, 2].map((k) => [0, 0, 0].with(k, 1));
  const { form } = new CellMaker().make({ model: 'cube', centre: [0, 0, 0], axes }, 0);
  const basis = new Basis('cube', 3, workspace);
  const kernel = { k: complex(0), a: [1, 1, 1], b: [-3, -3, -1] };
  const row = workspace.float64(TENSOR * basis.modes.length);
  const request = { form, order: 3, modes: basis.modes, kernel, corrects: false, tolerance: 1e-8 };
  await fillRows({ ...request, exclusionRadius, withoutBallTerms: true }, [target], row, quietContext(workspace));
  const cosines = nodesOf('cube', 3).flatMap(({ at }) => [Math.cos(Math.hypot(...at.map((x, k) => x - target[k]))), 0]);
  const modes = basis.fit(Float64Array.from(cosines), workspace);
  const sum = basis.modes.reduce((total, _, mode) => total + modes[2 * mode] * row[TENSOR * mode + 2 * entry], 0);
  // The tables have neither the depolarization nor the kernel's 4π.
  return 4 * Math.PI * (sum + (entry < 3 ? 1 / 3 : 0));
}

const tables: Experiment = {
  title: 'The weights of a cube',
  source: `${PAPER}, tables 1 to 4`,
  setUp:
    'The integral of cos R × [(I - uu)/R + (I - 3uu)/R² + (I - 3uu)/R³] over [-1, 1]³ less a ball of radius δ, with cos R replaced by its interpolant at 27 nodes, and with no ball terms. The target is a node; c = √(3/5).',
  async run() {
    const workspace = Workspace.open();
    const rows: Row[] = [];
    for (const [signs, entry, values] of TABLES) {
      for (const [i, radius] of RADII.entries()) {
        const ours = await tabulated(
          signs.map((sign) => C * sign),
          ENTRIES.indexOf(entry),
          radius,
          workspace,
        );
        const name = `g${entry} at (${signs.map((sign) => (sign ? 'c' : 0)).join(', ')}), δ = ${radius}`;
        rows.push({ name, published: values[i], ours, margin: { absolute: 3e-5 } });
      }
    }
    workspace.release();
    return rows;
  },
};

function problemOf(shape: object, epsilon: number, rest: object): ProblemInput {
  const incident = { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] };
  return {
    equation: { type: 'maxwell', k: 1 },
    bodies: [{ shape, material: { epsilon } }],
    incident,
    ...rest,
  } as ProblemInput;
}

function fieldOf({ points }: Result): Complex[][] {
  return (points as unknown as { value: Complex[] }[]).map(({ value }) => value);
}

const independence: Experiment = {
  title: 'Independence of the exclusion ball',
  source: `${PAPER}, tables 5 and 6`,
  setUp:
    'A plane wave with k = 1 falls on the cube [-π/2, π/2]³ with χ = 4, as one cell of 27 nodes. The field at the nodes is compared with that for δ = 0.001. The paper states neither mesh nor order, so without the ball terms only the ratios of its differences can be compared.',
  async run(quick) {
    const half = Math.PI / 2;
    const shape = { type: 'box', min: [-half, -half, -half], max: [half, half, half] };
    const points = nodesOf('cube', 3).map(({ at }) => at.map((x) => half * x));
    const differences = async (withoutBallTerms: boolean, tolerance: number): Promise<number[]> => {
      const fields: Complex[][][] = [];
      for (const exclusionRadius of RADII) {
        const create = (): ReturnType<typeof volumeDiscretization> =>
          volumeDiscretization({ order: 3, exclusionRadius, withoutBallTerms });
        const contributes = [discretizations.provide('trial', { summary: 'The volume equation.', create })];
        const rest = { tolerance, method: { discretization: 'trial', solver: 'lu' }, outputs: { points } };
        fields.push(
          fieldOf(
            await solve(problemOf(shape, 5, rest), {
              plugins: [...standardPlugins, definePlugin({ name: 'trial', contributes })],
            }),
          ),
        );
      }
      return fields.slice(0, -1).map((field) => vectorError(field, fields.at(-1)!, [[1]]));
    };
    const [without, published] = [await differences(true, 1e-5), [3.36e-3, 8.264e-4, 2.044e-4, 5.039e-5]];
    const rows = [1, 2, 3].map((i): Row => ({
      name: `without the ball terms: the difference for δ = ${RADII[i - 1]} over that for ${RADII[i]}`,
      published: published[i - 1] / published[i],
      ours: without[i - 1] / without[i],
      margin: { relative: 0.1 },
    }));
    if (quick) return rows;
    const ours = Math.max(...(await differences(false, 1e-12)));
    return [...rows, { name: 'with them: the largest difference', published: 8e-12, ours, margin: { atMost: 1 } }];
  },
};

/** Each cell, and the line that the thesis fits to the logarithm of its error. */
const CELLS: readonly (readonly [Model, object, number, number])[] = [
  ['ball', { type: 'sphere' }, -0.89, 0.59],
  ['cube', { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, -0.57, 1.1],
  ['cylinder', { type: 'cylinder', from: [0, 0, -1], to: [0, 0, 1], radius: 1 }, -0.48, 0.07],
];

const convergence: Experiment = {
  title: 'Convergence in the order',
  source: `${THESIS}, figures 41 to 43`,
  setUp:
    'The relative L² error of E in one cell of order m, for k = 1. The sphere is compared with the Mie series, and the cube and the cylinder with order m + 1. The thesis does not state ε, which is 2 here, and its round cells have twice as many nodes, so its fitted lines give only the order of magnitude. Along edges the convergence is algebraic in the end, and leaves any such line.',
  async run(quick) {
    const rows: Row[] = [];
    const exact = mie({ k: 1, layers: [{ radius: 1, epsilon: 2 }] });
    for (const [model, shape, slope, intercept] of quick ? CELLS.slice(0, 1) : CELLS) {
      const nodes = nodesOf(model, 9);
      const points = nodes.map(({ at }) => at);
      const fieldAt = async (order: number): Promise<Complex[][]> =>
        fieldOf(
          await solve(
            problemOf(shape, 2, { method: { discretization: { type: 'volume', order } }, outputs: { points } }),
          ),
        );
      const norm = (field: Complex[][]): number =>
        Math.sqrt(
          field.reduce((sum, vector, i) => sum + nodes[i].weight * Math.hypot(...vector.map(magnitude)) ** 2, 0),
        );
      for (const order of quick ? [3] : [3, 4, 5, 6]) {
        const reference = model === 'ball' ? points.map((at) => exact.at(at).value) : await fieldAt(order + 1);
        const error = (await fieldAt(order)).map((vector, i) =>
          vector.map((part, k) => plus(part, times(-1, reference[i][k]))),
        );
        const [name, published] = [
          `${model === 'ball' ? 'sphere' : model}, m = ${order}`,
          10 ** (slope * order + intercept),
        ];
        rows.push({ name, published, ours: norm(error) / norm(reference), margin: { atMost: 10 } });
      }
    }
    return rows;
  },
};

/** ε, E_x at the centre, and the extinction over πa². */
const SPHERES = [
  [2, 0.9322792463, 0.1464689853, 0.1481617784],
  [5, 0.7980727977, 0.3674699522, 1.1853324524],
];

const spheres: Experiment = {
  title: 'Dielectric spheres by the volume equation',
  source: `The Mie series, as in ${THESIS}, section 4.4.2`,
  setUp: 'The unit sphere for k = 1, to a tolerance of 1e-5.',
  async run(quick) {
    const rows: Row[] = [];
    for (const [epsilon, re, im, efficiency] of quick ? [] : SPHERES) {
      const rest = {
        tolerance: 1e-5,
        method: { discretization: 'volume' },
        outputs: { points: [[0, 0, 0]], crossSections: true },
      };
      const result = await solve(problemOf({ type: 'sphere' }, epsilon, rest));
      const [[[centre]], margin] = [fieldOf(result), { absolute: 1e-6 }];
      const { extinction } = result.crossSections as { extinction: number };
      rows.push(
        { name: `ε = ${epsilon}: Re E_x at the centre`, published: re, ours: centre.re, margin },
        { name: `ε = ${epsilon}: Im E_x at the centre`, published: im, ours: centre.im, margin },
        { name: `ε = ${epsilon}: Q_ext`, published: efficiency, ours: extinction / Math.PI, margin },
      );
    }
    return rows;
  },
};

export const zinserExperiments: readonly Experiment[] = [tables, independence, convergence, spheres];

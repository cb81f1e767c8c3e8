// The clamped biharmonic problem in an ellipse, by Farkas's equations, with QBX through synthesised expansions.
import { along, type Context, type Points, quietContext, type Samples, type SumRequest } from '@huygens/core';
import { loadParser } from '@huygens/core/internal';
import { gaussLegendre, Workspace } from '@huygens/numerics';
import { taylorExpansions } from '../../packages/fmm/src/synthesis/expansions.ts';
import { range } from '../../packages/fmm/src/synthesis/indices.ts';
import { define, formulaKernel } from '../../packages/fmm/src/synthesis/kernel.ts';
import { Operators } from '../../packages/fmm/src/synthesis/operators.ts';
import { planTreeSum } from '../../packages/fmm/src/tree-sum.ts';
import { gmres } from '../../packages/solvers/src/iterative/gmres.ts';
import { solveIteratively } from '../../packages/solvers/src/iterative/solve.ts';
import type { Experiment, Row } from '../experiment.ts';

const [PANELS, NODES, FINE_NODES, QBX_ORDER] = [100, 7, 42, 5];
/** In panel lengths. */
const RADIUS = 0.3;
const RULES = { leafSize: 32, separation: 2, overhang: 0.9, fewPoints: 24, deepestDrop: 8 };
const PUBLISHED = new Map([
  [6, 7.39569e-4],
  [8, 1.88837e-4],
  [10, 3.76156e-5],
  [12, 2.52269e-6],
  [14, 8.519e-8],
  [16, 1.18994e-8],
  [18, 7.95475e-9],
]);
const STRENGTHS = [0.5, -1.3, 0.8, 1.6, -0.2, -0.9, 0.3, 1.1, -0.6, -1.4];
/**
 * With ψ the angle from the normal, K2 = cos 2ψ / 4π and K1 = ∂(log r / π - cos 2ψ / 4π) / ∂n(y). The angle of the
 * normal goes into the strengths, which leaves these three kernels.
 */
const KERNELS = [
  { formula: 'log(r) / pi', pde: 'Δu' },
  { formula: '(x^2 - y^2) / (4 pi r^2)', pde: 'Δ^2 u' },
  { formula: '2 x y / (4 pi r^2)', pde: 'Δ^2 u' },
];

type Variant = 'Taylor' | 'compressed' | 'FFT';
type Nodes = Required<Omit<Points, 'residue'>> & Record<'speed' | 'weight' | 'curvature', Float64Array>;

function nodesOf(perPanel: number): Nodes {
  const rule = gaussLegendre(perPanel);
  const count = PANELS * perPanel;
  const t = Float64Array.from(
    range(count),
    (i) => ((2 * Math.floor(i / perPanel) + 1 + rule.nodes[i % perPanel]) * Math.PI) / PANELS,
  );
  const speed = t.map((s) => Math.hypot(Math.sin(s), Math.cos(s) / 3));
  return {
    count,
    position: [t.map(Math.cos), t.map((s) => Math.sin(s) / 3)],
    normal: [t.map((s, i) => Math.cos(s) / 3 / speed[i]), t.map((s, i) => Math.sin(s) / speed[i])],
    speed,
    weight: speed.map((v, i) => (v * rule.weights[i % perPanel] * Math.PI) / PANELS),
    curvature: speed.map((v) => 1 / (3 * v ** 3)),
  };
}

function upsampled(density: Float64Array): Float64Array {
  const [coarse, fine] = [NODES, FINE_NODES].map((n) => gaussLegendre(n).nodes);
  const basis = [...fine].map((t) =>
    coarse.map((own, j) => coarse.reduce((all, other, k) => (k === j ? all : (all * (t - other)) / (own - other)), 1)),
  );
  return Float64Array.from(range(PANELS * FINE_NODES), (i) =>
    basis[i % FINE_NODES].reduce((sum, weight, j) => sum + weight * density[NODES * Math.floor(i / FINE_NODES) + j], 0),
  );
}

/** Σ s r² log r², and its derivative along a vector. */
function exactAt(x: number, y: number, alongX = 0, alongY = 0): [value: number, slope: number] {
  let [value, slope] = [0, 0];
  STRENGTHS.forEach((strength, i) => {
    const [dx, dy] = [x - 2 * Math.sin((Math.PI * i) / 5), y - 2 * Math.cos((Math.PI * i) / 5)];
    const square = dx * dx + dy * dy;
    value += strength * square * Math.log(square);
    slope += 2 * strength * (Math.log(square) + 1) * (dx * alongX + dy * alongY);
  });
  return [value, slope];
}

/** The fields of the three kernels, from the two densities one after the other. */
async function planField(
  variant: Variant,
  order: number,
  seen: Pick<SumRequest, 'targets' | 'centres' | 'gradient'>,
  context: Context,
): Promise<(densities: Float64Array) => Promise<Samples[]>> {
  const sources = nodesOf(FINE_NODES);
  const [nx, ny] = sources.normal;
  const turns = [nx.map((x, i) => x * x - ny[i] ** 2), nx.map((x, i) => 2 * x * ny[i])];
  const sums = [];
  for (const { formula, pde } of KERNELS) {
    const given = { dimension: 2, formula, pde } as const;
    const operators = new Operators(define(variant === 'Taylor' ? { ...given, pde: undefined } : given));
    const expansions = taylorExpansions(operators, 0, {
      order,
      rules: RULES,
      scale: variant === 'FFT' ? (0.8 * order) / 6 : undefined,
    });
    const kernel = { ...formulaKernel(given), expansions };
    sums.push(
      await planTreeSum(
        { ...seen, kernel, sources, charges: true, dipoles: true, tolerance: 1e-9 },
        expansions,
        context,
      ),
    );
  }
  const [logarithm, ...angular] = sums;
  return async (densities) => {
    const [first, second] = [0, 1].map((half) =>
      upsampled(densities.subarray(half * PANELS * NODES)).map((s, i) => s * sources.weight[i]),
    );
    const fields = await logarithm.apply([{ dipole: { re: first } }]);
    for (const [index, turn] of turns.entries()) {
      const strengths = {
        charge: { re: turn.map((c, i) => c * second[i]) },
        dipole: { re: turn.map((c, i) => -c * first[i]) },
      };
      fields.push(...(await angular[index].apply([strengths])));
    }
    return fields;
  };
}

async function errorOf(variant: Variant, order: number, context: Context): Promise<number> {
  const { count, position, normal, speed, curvature } = nodesOf(NODES);
  // Each node is seen from both sides, and the mean is the principal value.
  const twice = (axis: Float64Array): Float64Array => Float64Array.of(...axis, ...axis);
  const targets = { count: 2 * count, position: position.map(twice) };
  const radius = twice(speed).map((v, i) => ((i < count ? 2 : -2) * Math.PI * RADIUS * v) / PANELS);
  const centres = { order: QBX_ORDER, offset: normal.map((axis) => twice(axis).map((n, i) => n * radius[i])) };
  const onCurve = await planField(variant, order, { targets, centres, gradient: true }, context);
  async function apply(x: Float64Array, y: Float64Array): Promise<void> {
    for (let i = 0; i < count; i++) [y[i], y[count + i]] = [x[i] / 2, -curvature[i] * x[i] - x[count + i] / 2];
    for (const { value, gradient } of await onCurve(x)) {
      [value, along(normal.map(twice), gradient!)].forEach(({ re }, row) => {
        for (let i = 0; i < count; i++) y[row * count + i] += (re[i] + re[count + i]) / 2;
      });
    }
  }
  const data = context.workspace.float64(2 * count);
  for (let i = 0; i < count; i++)
    [data[i], data[count + i]] = exactAt(position[0][i], position[1][i], normal[0][i], normal[1][i]);
  const operator = { size: 2 * count, complex: false, apply };
  const limits = { tolerance: 1e-9, maxIterations: 200 };
  const { x: densities } = await solveIteratively(gmres, operator, async (x, y) => y.set(x), data, 1, limits, context);

  const inside = { count, position: position.map((axis) => axis.map((x, i) => (x * (i % 8)) / 10)) };
  const fields = await (await planField(variant, order, { targets: inside, gradient: false }, context))(densities);
  const exact = range(count).map((i) => exactAt(inside.position[0][i], inside.position[1][i])[0]);
  return (
    Math.hypot(...exact.map((u, i) => fields.reduce((rest, { value }) => rest - value.re[i], u))) / Math.hypot(...exact)
  );
}

async function rowsAt(order: number, published: number): Promise<Row[]> {
  const errors: number[] = [];
  for (const variant of ['Taylor', 'compressed', 'FFT'] as const) {
    const workspace = Workspace.open();
    errors.push(await errorOf(variant, order, quietContext(workspace)));
    workspace.release();
  }
  const margin = order <= 12 ? { absolute: 1e-5 } : { absolute: 0.025 };
  return [
    { name: `Order ${order}: error of Taylor`, published, ours: errors[0], margin: { atMost: 10 } },
    { name: `Order ${order}: compressed over Taylor`, published: 1, ours: errors[1] / errors[0], margin },
    { name: `Order ${order}: FFT over Taylor`, published: 1, ours: errors[2] / errors[0], margin },
  ];
}

export const ellipseExperiment: Experiment = {
  title: 'The biharmonic equation in an ellipse, with three kinds of expansion',
  source: 'Fernando and Klöckner (2023), table 9',
  setUp:
    'Clamped, with semi-axes 1 and 1/3; 100 panels, QBX of order 5, GMRES to 1e-9; the relative 2-norm of the error inside. ' +
    'The paper gives neither strengths, targets, nodes nor tree, so its errors are matched only in size. ' +
    'Its three variants agree to six digits up to order 12, and within 2.5% beyond.',
  async run(quick) {
    await loadParser();
    const rows: Row[] = [];
    for (const [order, published] of quick ? [] : PUBLISHED) rows.push(...(await rowsAt(order, published)));
    return rows;
  },
};

// The four layer operators of a kernel as matrices, through the contracts alone.
import {
  constantValues,
  deinterleave,
  isRefusal,
  pointsFrom,
  quadratures,
  quietContext,
  readChoice,
  readProblem,
  RUN,
  runsOfMatrix,
} from '@huygens/core';
import { complex, gemv, Workspace, zeroMatrix } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';

export const LAYERS = ['S', 'D', "S'", "D'"];

function traceOf(kernel, layer, walls) {
  const [one, none] = [walls.map(() => complex(1)), []];
  const [single, double] = layer.startsWith('S') ? [one, none] : [none, one];
  const [value, derivative] = layer.endsWith("'") ? [none, one] : [one, none];
  return { potential: { kernel, density: 0, single, double }, value, derivative };
}

/** The kernel with its pole at a point, and its normal derivative. */
export function cauchyData(kernel, at, nodes, workspace) {
  return ['value', 'derivative'].map((part) => {
    const out = workspace.float64(2 * nodes.count);
    const targets = { ...nodes, [part]: constantValues(nodes.count, 1) };
    const sources = { ...pointsFrom([at]), charge: constantValues(1, 1) };
    kernel.fill(
      { targets, sources, runs: runsOfMatrix({ rows: nodes.count, columns: 1, stride: 1 }), out, complex: true },
      workspace,
    );
    return out;
  });
}

/** Calls `use` with the nodes and a function that applies a layer to a complex density; or returns the refusal. */
export async function withLayers({ equation, shape, quadrature, tolerance = 1e-10, pole }, use) {
  const { problem, registry } = await readProblem(
    { equation, bodies: [{ shape, boundary: 'dirichlet' }] },
    { plugins: standardPlugins },
  );
  const { layout } = problem;
  const kernel = problem.equation.kernel(2);
  const traces = LAYERS.map((layer) => traceOf(kernel, layer, layout.walls));
  const scaling = layout.walls.map(() => 'value');
  const data =
    pole &&
    ((_, points, scratch) =>
      scratch.scoped((own) => deinterleave(cauchyData(kernel, pole, points, own)[1], true, points.count)));
  const system = {
    complex: true,
    densities: [{ scaling, equationScaling: scaling, traces, local: [], data }],
    constants: [],
    fields: [],
    secondKind: false,
  };
  const workspace = Workspace.open({ threads: 1 });
  try {
    const plan = (await readChoice(registry, quadratures, quadrature))
      .create()
      .assess({ layout, system, tolerance, poles: pole ? [pole] : [], workspace });
    if (isRefusal(plan)) return plan;
    const rule = plan.start();
    const { count } = rule.nodes;
    const matrices = [];
    for (const trace of traces) {
      const matrix = zeroMatrix(workspace, count, count, true);
      rule.smooth.fill(trace, runsOfMatrix(matrix), matrix.data, true, workspace);
      const { runs, values } = await rule.near(trace, true, quietContext(workspace));
      for (let at = 0; at < runs.length; at += RUN) {
        matrix.data.set(
          values.subarray(2 * runs[at + 3], 2 * (runs[at + 3] + runs[at + 2])),
          2 * (runs[at] * count + runs[at + 1]),
        );
      }
      matrices.push(matrix);
    }
    const apply = (layer, density) => {
      const result = workspace.float64(2 * count);
      gemv(workspace, matrices[LAYERS.indexOf(layer)], workspace.adopt(density), result);
      return result;
    };
    return use({ nodes: rule.nodes, kernel, apply, workspace });
  } finally {
    workspace.release();
  }
}

/** ∫|Σ factor × term| ds over the largest ∫|term| ds. */
export function defect({ weight }, ...terms) {
  const size = (values) => weight.reduce((sum, w, i) => sum + w * Math.hypot(values[2 * i], values[2 * i + 1]), 0);
  const total = terms[0][1].map((_, i) => terms.reduce((sum, [factor, values]) => sum + factor * values[i], 0));
  return size(total) / Math.max(...terms.map(([, values]) => size(values)));
}

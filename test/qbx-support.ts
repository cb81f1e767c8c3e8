import {
  type BoundaryRule,
  constantValues,
  deinterleave,
  isRefusal,
  type Kernel,
  type Layer,
  type Layout,
  quietContext,
  readProblem,
  RUN,
  type Trace,
  type Values,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { complex, type Workspace } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';

export async function setting(
  equation: object,
  shapes: readonly object[],
): Promise<{ layout: Layout; kernel: Kernel }> {
  const bodies = shapes.map((shape) => ({ shape, boundary: 'dirichlet' }));
  const { problem } = await readProblem({ equation, bodies }, { plugins: standardPlugins });
  const kernel = problem.equation.kernel(2);
  if (isRefusal(kernel)) throw new Error(kernel.refused);
  return { layout: problem.layout, kernel };
}

export function traceOf(layer: Layer, kernel: Kernel, { walls }: Layout): Trace {
  const ones = walls.map(() => complex(1));
  const [single, double] = layer.startsWith('S') ? [ones, []] : [[], ones];
  const [value, derivative] = layer.endsWith("'") ? [[], ones] : [ones, []];
  return { potential: { kernel, density: 0, single, double }, value, derivative };
}

/** Complex, row by row. */
export function smoothMatrix(
  { nodes: { count }, smooth }: BoundaryRule,
  trace: Trace,
  workspace: Workspace,
): Float64Array {
  const out = workspace.float64(2 * count * count);
  smooth.fill(trace, runsOfMatrix({ rows: count, columns: count, stride: count }), out, true, workspace);
  return out;
}

export async function wholeMatrix(rule: BoundaryRule, trace: Trace, workspace: Workspace): Promise<Float64Array> {
  const matrix = smoothMatrix(rule, trace, workspace);
  const { runs, values } = await rule.near(trace, true, quietContext(workspace));
  for (let at = 0; at < runs.length; at += RUN) {
    const entries = values.subarray(2 * runs[at + 3], 2 * (runs[at + 3] + runs[at + 2]));
    matrix.set(entries, 2 * (runs[at] * rule.nodes.count + runs[at + 1]));
  }
  return matrix;
}

export function product(matrix: Float64Array, { re, im }: Values): Values {
  const count = re.length;
  const result = { re: new Float64Array(count), im: new Float64Array(count) };
  for (let i = 0, at = 0; i < count; i++) {
    for (let j = 0; j < count; j++, at += 2) {
      result.re[i] += matrix[at] * re[j] - matrix[at + 1] * (im?.[j] ?? 0);
      result.im[i] += matrix[at + 1] * re[j] + matrix[at] * (im?.[j] ?? 0);
    }
  }
  return result;
}

/** The value and the normal derivative at the nodes of a unit charge. */
export function tracesOfCharge(
  { nodes }: BoundaryRule,
  kernel: Kernel,
  at: readonly number[],
  workspace: Workspace,
): Values[] {
  const { count } = nodes;
  const sources = { count: 1, position: at.map((value) => Float64Array.of(value)), charge: constantValues(1, 1) };
  const runs = runsOfMatrix({ rows: count, columns: 1, stride: 1 });
  return ['value', 'derivative'].map((kind) => {
    const out = workspace.float64(2 * count);
    kernel.fill(
      { targets: { ...nodes, [kind]: constantValues(count, 1) }, sources, runs, out, complex: true },
      workspace,
    );
    return deinterleave(out, true, count);
  });
}

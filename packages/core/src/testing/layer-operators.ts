// The four layer operators of a kernel as matrices, through the contracts alone.
import { complex, gemv, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { isRefusal, type Refusal } from '../contracts/context.ts';
import type { BoundarySystem, Density, Trace } from '../contracts/formulation.ts';
import type { Layout } from '../contracts/geometry.ts';
import { type Kernel, type Layer, RUN } from '../contracts/kernel.ts';
import type { Points, Values } from '../contracts/points.ts';
import type { Nodes, Resolution } from '../contracts/quadrature.ts';
import { runsOfMatrix } from '../kernels/runs.ts';
import { quietContext } from '../pipeline/context.ts';
import { pointsFrom } from '../points.ts';
import type { ChoiceInput, ProblemInput } from '../problem/input.ts';
import { readChoice, readProblem } from '../problem/read-problem.ts';
import type { Catalogue, Plugin } from '../registry/slot.ts';
import { quadratures } from '../slots.ts';
import { addScaled, constantValues, deinterleave, interleave, zeroValues } from '../values.ts';
import { withWorkspace } from './findings.ts';
import { LAYERS } from './kernel-probe.ts';

export interface QuadratureTrial {
  /** They provide the quadrature, and all that the problem names. */
  readonly plugins: readonly Plugin[];
  /** An equation and one closed body with a boundary. Its tolerance is what the quadrature is asked for. */
  readonly problem: ProblemInput;
  readonly quadrature: ChoiceInput<'quadrature'>;
}

export interface LayerOperators {
  readonly layout: Layout;
  readonly kernel: Kernel;
  readonly resolution: Resolution;
  readonly tolerance: number;
  readonly catalogue: Catalogue;
  readonly workspace: Workspace;
  /** At the nodes, the value and the normal derivative of a solution that is regular inside the body. */
  readonly solution: { readonly value: Values; readonly derivative: Values };
  /** The principal value or finite part. */
  apply(layer: Layer, density: Values): Values;
}

export function traceOf(kernel: Kernel, layer: Layer, { walls }: Layout): Trace {
  const [one, none] = [walls.map(() => complex(1)), []];
  const [single, double] = layer.startsWith('S') ? [one, none] : [none, one];
  const [value, derivative] = layer.endsWith("'") ? [none, one] : [one, none];
  return { potential: { kernel, density: 0, single, double }, value, derivative };
}

function fieldOfPole(
  kernel: Kernel,
  at: number[],
  points: Points,
  part: 'value' | 'derivative',
  workspace: Workspace,
): Values {
  const { count } = points;
  const targets = { ...points, [part]: constantValues(count, 1) };
  const sources = { ...pointsFrom([at]), charge: constantValues(1, 1) };
  const runs = runsOfMatrix({ rows: count, columns: 1, stride: 1 });
  return workspace.scoped((scratch) => {
    const out = scratch.float64(2 * count);
    kernel.fill({ targets, sources, runs, out, complex: true }, scratch);
    return deinterleave(out, true, count);
  });
}

async function matrixOf(trace: Trace, rule: Resolution, workspace: Workspace): Promise<Matrix> {
  const { count } = rule.nodes;
  const matrix = zeroMatrix(workspace, count, count, true);
  rule.smooth.fill(trace, runsOfMatrix(matrix), matrix.data, true, workspace);
  const { runs, values } = await rule.near(trace, true, quietContext(workspace));
  for (let at = 0; at < runs.length; at += RUN) {
    const [target, first, length, start] = runs.subarray(at, at + RUN);
    matrix.data.set(values.subarray(2 * start, 2 * (start + length)), 2 * (target * count + first));
  }
  return matrix;
}

/** Calls `use` with the operators on the quadrature's first resolution, with no refinement toward corners. */
export async function withLayerOperators<T>(
  trial: QuadratureTrial,
  use: (operators: LayerOperators) => T | Promise<T>,
): Promise<T | Refusal> {
  const { problem, registry } = await readProblem(trial.problem, { plugins: trial.plugins });
  const { layout, tolerance, dimension } = problem;
  if (dimension !== 2 || layout.loops.length !== 1 || layout.walls.some(({ inside }) => inside !== undefined))
    throw new RangeError('A trial of a quadrature needs a problem in the plane with one closed, impenetrable body.');
  const kernel = problem.equation.kernel(dimension);
  if (isRefusal(kernel)) return kernel;
  if (kernel.member) return { refused: `the kernel ${kernel.name} is not scalar` };
  const quadrature = (await readChoice(registry, quadratures, trial.quadrature)).create();
  const { min, max } = layout.bounds;
  const pole = max.map((high, axis) => high + 0.3 * (high - min[axis]));
  const scaling = layout.walls.map(() => 'value' as const);
  const density: Density = {
    scaling,
    equationScaling: scaling,
    traces: LAYERS.map((layer) => traceOf(kernel, layer, layout)),
    local: [],
    data: (_, points, scratch) => fieldOfPole(kernel, pole, points, 'derivative', scratch),
  };
  const system: BoundarySystem = {
    complex: true,
    densities: [density],
    constants: [],
    fields: [{ potentials: [] }],
    secondKind: false,
  };
  return withWorkspace(async (workspace) => {
    const plan = quadrature.assess({ layout, system, tolerance, poles: [pole], workspace });
    if (isRefusal(plan)) return plan;
    const resolution = plan.start();
    const { nodes } = resolution;
    const matrices: Matrix[] = [];
    for (const trace of density.traces) matrices.push(await matrixOf(trace, resolution, workspace));
    const apply = (layer: Layer, values: Values): Values =>
      workspace.scoped((scratch) => {
        const [x, y] = [scratch.float64(2 * nodes.count), scratch.float64(2 * nodes.count)];
        gemv(scratch, matrices[LAYERS.indexOf(layer)], interleave(values, true, x), y);
        return deinterleave(y, true, nodes.count);
      });
    const [value, derivative] = (['value', 'derivative'] as const).map((part) =>
      fieldOfPole(kernel, pole, nodes, part, workspace),
    );
    return use({
      layout,
      kernel,
      resolution,
      tolerance,
      catalogue: registry,
      workspace,
      solution: { value, derivative },
      apply,
    });
  });
}

/** ∫|Σ factor × term| ds over the largest ∫|term| ds. */
export function defectOf({ weight, count }: Nodes, ...terms: readonly (readonly [number, Values])[]): number {
  const size = ({ re, im }: Values): number =>
    weight.reduce((sum, w, i) => sum + w * Math.hypot(re[i], im?.[i] ?? 0), 0);
  const total = terms.reduce((sum, [factor, values]) => addScaled(sum, factor, values), zeroValues(count, false));
  return size(total) / Math.max(...terms.map(([, values]) => size(values)));
}

import { isRefusal } from '../contracts/context.ts';
import type { Evaluator } from '../contracts/evaluator.ts';
import type { Kernel } from '../contracts/kernel.ts';
import { quietContext } from '../pipeline/context.ts';
import { diameterOf, gatherPoints } from '../points.ts';
import type { ChoiceInput } from '../problem/input.ts';
import { evaluators } from '../slots.ts';
import { largest, scaled } from '../values.ts';
import type { Finding, Findings } from './findings.ts';
import { defectOf, type LayerOperators, type QuadratureTrial, traceOf, withLayerOperators } from './layer-operators.ts';

const GREEN = ["Green's identity for S and D", "Green's identity for S' and D'"];
/** From the wall, in node spacings. */
const HEIGHTS = [1e-3, 0.3, 3];

/** For a field that is regular inside, S q = (D + I/2) u and D' u = (S' - I/2) q. */
function greenDefects({
  resolution: { nodes },
  solution: { value: u, derivative: q },
  apply,
}: LayerOperators): number[] {
  return [
    defectOf(nodes, [1, apply('S', q)], [-1, apply('D', u)], [-0.5, u]),
    defectOf(nodes, [1, apply("D'", u)], [-1, apply("S'", q)], [0.5, q]),
  ];
}

/** S D' = D² - I/4, D' S = S'² - I/4 and D S = S S'. */
function calderonDefect({ resolution: { nodes }, solution: { derivative: f }, apply }: LayerOperators): number {
  return Math.max(
    defectOf(nodes, [1, apply('S', apply("D'", f))], [-1, apply('D', apply('D', f))], [0.25, f]),
    defectOf(nodes, [1, apply("D'", apply('S', f))], [-1, apply("S'", apply("S'", f))], [0.25, f]),
    defectOf(nodes, [1, apply('D', apply('S', f))], [-1, apply('S', apply("S'", f))]),
  );
}

/** S q - D u vanishes outside the body, however near to it. */
async function fieldDefect(operators: LayerOperators): Promise<number> {
  const { layout, kernel, resolution, tolerance, catalogue, solution, workspace } = operators;
  const { count, position, normal, spacing } = resolution.nodes;
  const lifted = position.map((axis, a) =>
    axis.map((x, i) => x + HEIGHTS[i % HEIGHTS.length] * spacing[i] * normal[a][i]),
  );
  const regions = layout.locate({ count, position: lifted });
  // Nodes that crowd a corner are left out, since positions alone cannot tell their side.
  const diameter = diameterOf(layout.bounds);
  const outside = [...regions.keys()].filter((i) => regions[i] === 0 && spacing[i] > 1e-4 * diameter);
  const targets = gatherPoints({ count, position: lifted }, outside);
  const potentials = [
    { potential: traceOf(kernel, 'S', layout).potential, density: solution.derivative },
    { potential: traceOf(kernel, 'D', layout).potential, density: scaled(-1, solution.value) },
  ];
  const evaluator = (summed: Kernel, sources: number, sought: number): Evaluator => {
    const all = catalogue.defaults(evaluators).map((choice) => choice.create());
    const able = all.find(
      (one) => !isRefusal(one.assess({ kernel: summed, sources, targets: sought, diameter, tolerance })),
    );
    if (!able) throw new RangeError('A trial of a quadrature needs an evaluator among its plugins.');
    return able;
  };
  const request = { potentials, targets, region: 0, gradient: false, tolerance, evaluator };
  return largest((await resolution.evaluate(request, quietContext(workspace))).value) / largest(solution.value);
}

/** Green's identities on the wall and near it and, on a smooth curve, Calderón's. `bound` is on each relative defect. */
export function checkQuadrature(trial: QuadratureTrial & { readonly bound: number }): Promise<Findings> {
  const { bound } = trial;
  return withLayerOperators(trial, async (operators): Promise<Finding[]> => {
    const smooth = operators.layout.vertices.length === 0;
    return [
      ...greenDefects(operators).map((error, index) => ({ check: GREEN[index], error, bound })),
      ...(smooth ? [{ check: "Calderón's identities", error: calderonDefect(operators), bound }] : []),
      { check: 'the field near the wall', error: await fieldDefect(operators), bound },
    ];
  });
}

/**
 * Whether the defects of Green's identities fall from the trial's quadrature to the `finer` one as the node count to
 * the power -`order`, and for D' to the power 1 - `order`. A finding's error is how far the observed order falls short.
 */
export async function checkOrder(
  trial: QuadratureTrial & { readonly finer: ChoiceInput<'quadrature'>; readonly order: number },
): Promise<Findings> {
  const runs: { count: number; defects: number[] }[] = [];
  for (const quadrature of [trial.quadrature, trial.finer]) {
    const run = await withLayerOperators({ ...trial, quadrature }, (operators) => ({
      count: operators.resolution.nodes.count,
      defects: greenDefects(operators),
    }));
    if (isRefusal(run)) return run;
    runs.push(run);
  }
  const [coarse, fine] = runs;
  if (fine.count <= coarse.count) throw new RangeError('The finer quadrature must have more nodes.');
  return GREEN.map((name, index) => {
    const observed = Math.log(coarse.defects[index] / fine.defects[index]) / Math.log(fine.count / coarse.count);
    return { check: `the order of ${name}`, error: trial.order - index - observed, bound: 0.3 };
  });
}

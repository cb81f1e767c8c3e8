// The matrix of Fikl's experiments: I/2 + D on his star, by two-sided QBX with no upsampling.
import {
  type BoundarySystem,
  constantValues,
  evaluators,
  isRefusal,
  type LinearOperator,
  quietContext,
  readProblem,
} from '@huygens/core';
import { complex, type Workspace } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import { Numbering } from '../../packages/boundary/src/system/numbering.ts';
import { buildOperator } from '../../packages/boundary/src/system/operator.ts';
import { equalSpans } from '../../packages/quadrature/src/panels/first-spans.ts';
import { PanelSet } from '../../packages/quadrature/src/panels/panel-set.ts';
import { discsAtNodes } from '../../packages/quadrature/src/qbx/discs.ts';
import { ExpandedRule } from '../../packages/quadrature/src/qbx/expanded-rule.ts';

const PANELS = 128;
const STAR = {
  type: 'curve',
  x: '0.75 * cos(t - pi / 4) * (1 + 0.5 * sin(2 * t))',
  y: 'sin(t - pi / 4) * (1 + 0.5 * sin(4 * t))',
};

/** With expansions of order p and q nodes on a panel. It has a `matrix` and `entries`, and lives in the workspace. */
export async function starOperator(p: number, q: number, workspace: Workspace): Promise<LinearOperator> {
  const source = { equation: { type: 'laplace' }, domain: { shape: STAR, boundary: 'dirichlet' } };
  const { problem, registry } = await readProblem(source, { plugins: standardPlugins });
  const { layout, equation } = problem;
  const kernel = equation.kernel(2);
  if (isRefusal(kernel)) throw new Error(kernel.refused);
  // His G is +log r / 2π, so his D is our -D.
  const potential = { kernel, density: 0, single: [], double: [complex(-1)] };
  const system: BoundarySystem = {
    complex: false,
    secondKind: true,
    constants: [],
    fields: [{ potentials: [potential] }],
    densities: [
      {
        scaling: ['value'],
        equationScaling: ['value'],
        traces: [{ potential, value: [complex(1)], derivative: [] }],
        local: [{ density: 0, factor: (_, { count }) => constantValues(count, 0.5) }],
      },
    ],
  };
  const set = new PanelSet(layout, equalSpans([PANELS]), { order: q });
  const smooth = new ExpandedRule(set, discsAtNodes(set, { order: p, radius: 0.5 }), 1);
  const none = { runs: new Int32Array(0), values: new Float64Array(0) };
  const request = {
    layout,
    numbering: new Numbering(system, set.nodes),
    rule: { nodes: set.nodes, smooth, near: (): Promise<typeof none> => Promise.resolve(none) },
    corners: [],
    evaluator: registry
      .defaults(evaluators)
      .find(({ type }) => type === 'dense')!
      .create(),
    sumTolerance: 1e-15,
    needs: ['matrix', 'entries'] as const,
  };
  return buildOperator(request, quietContext(workspace));
}

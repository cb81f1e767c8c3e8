import { gemv, norm, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { isRefusal } from '../contracts/context.ts';
import type { LinearOperator, Solver, SystemForecast } from '../contracts/solver.ts';
import { quietContext } from '../pipeline/context.ts';
import { demand, type Finding, type Findings, seededNumbers, withWorkspace, worstOf } from './findings.ts';

export interface SolverTrial {
  /** The relative residual that it is asked for, and must reach; 1e-10 if left out. */
  readonly tolerance?: number;
  /** 60 if left out. */
  readonly size?: number;
}

/** Of the right-hand sides: each must meet the tolerance by its own size. */
const SCALES = [1, 0, 1e-30, 1e30];

/** The identity plus a full matrix whose spectrum lies in a disc of radius 0.6 or less, or that with its first row zero. */
function operatorOf(size: number, complex: boolean, singular: boolean, workspace: Workspace): LinearOperator {
  const matrix = zeroMatrix(workspace, size, size, complex);
  const length = size * widthOf(complex);
  matrix.data.set(seededNumbers()(size * length).map((entry) => entry / Math.sqrt(length)));
  for (let row = 0; row < size; row++) matrix.data[row * (length + widthOf(complex))] += 1;
  if (singular) matrix.data.fill(0, 0, length);
  const kept = { ...matrix, data: workspace.copy(matrix.data) };
  return {
    size,
    complex,
    matrix,
    async apply(x, y, count) {
      for (let at = 0; at < count * length; at += length)
        gemv(workspace, kept, x.subarray(at, at + length), y.subarray(at, at + length));
    },
  };
}

function forecastOf({ size, complex }: LinearOperator, tolerance: number): SystemForecast {
  const costs = { applySeconds: 1e-9 * size ** 2, iterations: 40, wavelengths: 0 };
  return { size, complex, offers: ['matrix'], rightHandSides: SCALES.length, tolerance, ...costs };
}

async function checkOn(
  solver: Solver,
  operator: LinearOperator,
  singular: boolean,
  tolerance: number,
  workspace: Workspace,
): Promise<Findings> {
  const approach = solver.assess(forecastOf(operator, tolerance));
  if (isRefusal(approach)) return approach;
  if (approach.needs.includes('entries')) return { refused: 'it needs the entries of a kernel: use checkAgainst' };
  const length = operator.size * widthOf(operator.complex);
  const scales = singular ? [1] : SCALES;
  const b = workspace.copy(
    seededNumbers()(scales.length * length)
      .reverse()
      .map((entry, at) => entry * scales[Math.floor(at / length)]),
  );
  const inputs = [b, operator.matrix!.data];
  const before = inputs.map((input) => workspace.copy(input));
  const prepared = await approach.prepare(operator, tolerance, quietContext(workspace));
  const solution = await prepared.solve(b, scales.length);
  const { x, converged, reason } = solution;
  const common = [
    demand(
      'a finite solution in the workspace',
      workspace.holds(x) && x.length >= b.length && x.every(Number.isFinite),
    ),
    demand(
      'the inputs are left alone',
      inputs.every((input, index) => input.every((entry, at) => entry === before[index][at])),
    ),
  ];
  if (singular) return [...common, demand('a system with no solution is reported', !converged && Boolean(reason))];
  const product = workspace.float64(b.length);
  await operator.apply(workspace.adopt(x), product, scales.length);
  const residuals = scales.map((_, side) => {
    const [given, made] = [before[0], product].map((all) => all.subarray(side * length, (side + 1) * length));
    return (
      norm(workspace, workspace.copy(given.map((entry, at) => entry - made[at]))) /
      (norm(workspace, given) || Number.MIN_VALUE)
    );
  });
  const residual = Math.max(...residuals);
  return [
    ...common,
    demand('convergence is reported', converged),
    { check: `the residual of a ${operator.complex ? 'complex' : 'real'} system`, error: residual, bound: tolerance },
    {
      check: 'the stated residual is no less than the true one',
      error: residual - 1.1 * (solution.residual ?? 0),
      bound: 1e-13,
    },
  ];
}

/** Solves well-conditioned and singular dense systems, real and complex, and measures the residuals itself. */
export function checkSolver(solver: Solver, { tolerance = 1e-10, size = 60 }: SolverTrial = {}): Promise<Findings> {
  return withWorkspace(async (workspace) => {
    const findings: Finding[] = [];
    for (const complex of [false, true]) {
      for (const singular of [false, true]) {
        const found = await checkOn(
          solver,
          operatorOf(size, complex, singular, workspace),
          singular,
          tolerance,
          workspace,
        );
        if (isRefusal(found)) return found;
        findings.push(...found);
      }
    }
    return worstOf(findings);
  });
}

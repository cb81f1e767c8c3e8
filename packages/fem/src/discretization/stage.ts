// One mesh with its system and solver.
import {
  type Context,
  type LinearOperator,
  type LinearSolution,
  type Mesh,
  type PreparedSolver,
  type Problem,
  type Refusal,
  constantData,
  type Condition,
} from '@huygens/core';
import { type Objection, type RankedSolver, sidesOf } from '@huygens/core/internal';
import { axpy, complex, scaleVector, sparseToDense, type Workspace } from '@huygens/numerics';
import { discretize, type ElementName, type Statement, type System } from '../assembly/index.ts';
import { pinned } from './floating.ts';
import { isComplex, mainObjection, residualFor, solversFor } from './forecast.ts';
import type { Setting } from './setting.ts';
import { ORDERS } from './sizes.ts';

/** The error that a residual stands for is wanted to one digit. */
const ERROR_RESIDUAL = 0.1;

/** No flux of the total field. */
export const SEALED: Condition = {
  type: 'neumann',
  value: constantData(0),
  derivative: complex(1),
  data: constantData(0),
};

export interface Resolution {
  readonly mesh: Mesh;
  readonly element: ElementName;
  /** Of the layer round an open problem. */
  readonly reflection: number;
  /** Whether the solver and the form that the problem names are to be used, and not the best. */
  readonly asNamed: boolean;
}

export interface Inverted extends LinearSolution {
  /** What an inexact solver left out of `x`, roughly. */
  readonly error?: Float64Array;
}

/**
 * A potential that some wall holds is bounded, and no flux leaves far away. One that none holds may grow, so its mesh
 * ends at w = 0, and its level is set afterwards.
 */
export function isSealed({ open, unheld }: Setting): boolean {
  return open !== undefined && !open.stretch && !unheld;
}

function statementOf(setting: Setting, { mesh, element, reflection, asNamed }: Resolution): Statement {
  const { problem, open, options, mixed, incompressible } = setting;
  return {
    mesh,
    element,
    media: problem.layout.regions.map(({ equation: { form, source } }) => ({ form: form!, source })),
    sides: sidesOf(problem.layout),
    truncation: isSealed(setting) ? SEALED : undefined,
    stretch: open?.stretch?.(reflection),
    mixed: (mixed || (incompressible && !asNamed)) && ORDERS[element] > 1,
    stabilized: options.stabilized,
    complex: isComplex(problem),
  };
}

export class Stage {
  private constructor(
    readonly system: System,
    readonly choice: RankedSolver,
    private readonly solver: PreparedSolver,
    private readonly workspace: Workspace,
  ) {}

  /** It lives in the context's workspace. Solvers that have `failed` are passed over while there are others. */
  static async of(
    setting: Setting,
    resolution: Resolution,
    failed: ReadonlySet<string>,
    context: Context,
  ): Promise<Stage | Refusal> {
    const { mesh, element, asNamed } = resolution;
    const { workspace } = context;
    await context.checkpoint(`numbering ${mesh.count} cells`);
    const system = pinned(discretize(statementOf(setting, resolution), workspace));
    const { size, complex: isComplexSystem, symmetry } = system.operator;
    const objections: Objection[] = [];
    const method: Problem['method'] = asNamed ? setting.problem.method : {};
    const ranked = solversFor(
      setting,
      { cells: mesh.count, element, size: Math.max(1, size), complex: isComplexSystem, symmetry },
      method,
      context,
      objections,
    );
    const choice = ranked.find(({ solver }) => !failed.has(solver.type)) ?? ranked[0];
    if (!choice) return { refused: mainObjection(objections).reason };
    if (context.transport && failed.size > 0 && !choice.approach.distributed) {
      context.warn(
        `The ranks' ${[...failed][0]} did not converge, so each repeated the whole solve by ${choice.solver.type}.`,
      );
    }
    await context.checkpoint(`solving for ${size} unknowns by ${choice.solver.type}`);
    const operator: LinearOperator = choice.approach.needs.includes('matrix')
      ? { ...system.operator, matrix: sparseToDense(workspace, system.operator.sparse()) }
      : system.operator;
    // Conditions may fix every value of a very coarse mesh.
    const solver =
      size > 0
        ? await choice.approach.prepare(operator, residualFor(setting), context)
        : { solve: (x: Float64Array) => Promise.resolve({ x, converged: true }) };
    return new Stage(system, choice, solver, workspace);
  }

  /** `b` is in the workspace, and the results are not. */
  async solve(b: Float64Array, withError: boolean): Promise<Inverted> {
    const solved = await this.invert(b);
    if (!withError || !solved.residual || !solved.converged) return solved;
    return this.workspace.scoped(async (scratch) => {
      const residual = scratch.float64(b.length);
      const x = scratch.copy(solved.x);
      if (this.solver.residual) await this.solver.residual(x, b, residual);
      else {
        await this.system.operator.apply(x, residual, 1);
        scaleVector(scratch, -1, residual);
        axpy(scratch, 1, b, residual);
      }
      scratch.free(x);
      return { ...solved, error: (await this.invert(residual, ERROR_RESIDUAL)).x };
    });
  }

  private async invert(b: Float64Array, tolerance?: number): Promise<LinearSolution> {
    const solved = await this.solver.solve(b, 1, tolerance);
    const x = solved.x.slice();
    if (solved.x !== b && this.workspace.owns(solved.x)) this.workspace.free(solved.x);
    return { ...solved, x };
  }
}

// One resolution: from its nodes to a field.
import {
  type Approximation,
  type Catalogue,
  type Context,
  largest,
  type Problem,
  type Resolution,
  type Values,
} from '@huygens/core';
import { fieldEvaluator } from '@huygens/core/internal';
import type { Complex } from '@huygens/numerics';
import { canKeep } from './choice/engines.ts';
import { innerTolerances, type Method, recordOf } from './choice/methods.ts';
import { CompressedCorner, type Particular } from './corners/compressed.ts';
import { Densities } from './corners/densities.ts';
import { BoundaryField } from './field.ts';
import { roundingInGaps } from './gaps.ts';
import type { CurveShelf, Stage, Step } from './reuse/curves.ts';
import { solveReduced } from './solve-reduced.ts';
import { failureOf, type Goal, PreparedSystem, type Solved, solveSystem, type SystemRequest } from './solve-system.ts';
import { expanded, Numbering } from './system/numbering.ts';

/** What all the steps of a refinement share. */
export interface StepSetting {
  readonly problem: Problem;
  readonly catalogue: Catalogue;
  readonly method: Method;
  readonly context: Context;
  /** Where solvers are kept for later problems. */
  readonly shelf?: CurveShelf;
}

/** What one resolution gave. */
export interface Found {
  readonly resolution: Resolution;
  readonly densities: readonly Values[];
  readonly constants: readonly Complex[];
  readonly dataSize: number;
  readonly iterations?: number;
}

export type Start = Pick<Found, 'densities' | 'constants' | 'iterations'>;

async function solveAnew(
  { method, context, shelf }: StepSetting,
  step: Step,
  request: SystemRequest,
  goal: Goal,
): Promise<Solved> {
  const { engine } = step;
  if (shelf && canKeep(engine, method.system)) {
    const { prepared } = await shelf.add({ ...step, method, corners: request.corners }, (lasting) =>
      PreparedSystem.of({ ...request, reusable: true }, engine, goal.tolerance, lasting),
    );
    return prepared.solve(goal);
  }
  shelf?.clear();
  const { reduction } = method.system;
  return reduction
    ? solveReduced(reduction, request, engine, goal, context)
    : solveSystem(request, engine, goal, context);
}

/** A step that was kept from an earlier problem comes with its solver. */
export async function solveStep(
  setting: StepSetting,
  step: Step | Stage,
  start?: Start,
): Promise<{ approximation: Approximation; found: Found }> {
  const { problem, catalogue, method, context } = setting;
  const kept = 'prepared' in step ? step : undefined;
  const { resolution, engine, uniform: confirms } = step;
  const { solverTolerance, sumTolerance } = innerTolerances(step.aim);
  const flat = resolution.corners.length > 0 || engine.approach.needs.includes('entries');
  const numbering = new Numbering(flat ? expanded(method.system) : method.system, resolution.nodes);
  const corners =
    kept?.corners.map((corner) => corner.renumbered(numbering)) ??
    (await CompressedCorner.all(resolution.corners, numbering, context));
  const data = numbering.data(context.workspace);
  const dataSize = largest({ re: data });
  const negligible = Math.max(solverTolerance, 1e-13) * dataSize;
  const particulars = corners.map((corner) => corner.condenseData(data, negligible, context.workspace));
  const request = { layout: problem.layout, numbering, rule: resolution, corners, sumTolerance };
  const guess = start && numbering.vector(start.densities, start.constants);
  const stated = engine.solver.settings.tolerance;
  const goal = {
    data,
    tolerance: guess && typeof stated === 'number' ? stated : solverTolerance,
    withError: confirms || (method.plan.fixed && !guess),
    guess,
  };
  const solved = await (kept ? kept.prepared.solve(goal) : solveAnew(setting, step, request, goal));

  const common = {
    problem,
    system: method.system,
    tolerance: sumTolerance,
    evaluator: fieldEvaluator(problem, catalogue, sumTolerance),
  };
  const fieldOf = (
    solution: Float64Array,
    sources: readonly Particular[],
    incident?: Problem['incident'],
  ): { field: BoundaryField; densities: Densities; constants: Complex[] } => {
    const constants = numbering.constantsOf(solution);
    const densities = new Densities(resolution, numbering, solution, corners, sources);
    return {
      densities,
      constants,
      field: new BoundaryField(
        { ...common, incident: incident ?? [], isError: !incident },
        densities,
        constants,
        context.workspace,
      ),
    };
  };
  const { field, densities, constants } = fieldOf(solved.solution, particulars, problem.incident);
  const iterations = solved.iterations === undefined ? undefined : Math.max(solved.iterations, start?.iterations ?? 0);
  const found = { resolution, densities: densities.coarse.densities, dataSize, constants, iterations };
  const fixedSum = engine.evaluator.choice.settings.tolerance;
  const approximation = {
    field,
    unknowns: solved.unknowns ?? numbering.size,
    iterations,
    method: recordOf({ ...method, engine }, resolution.settings, sumTolerance),
    failure: failureOf(solved, engine, problem.tolerance, method.system.fragile),
    solverError: solved.error && fieldOf(solved.error, []).field,
    floor: typeof fixedSum === 'number' ? fixedSum : 0,
    doubt: goal.withError ? roundingInGaps(problem.layout, resolution.nodes) : 0,
    confirms,
    ...(kept && { reused: true }),
  };
  return { approximation, found };
}

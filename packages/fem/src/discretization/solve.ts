// From a resolution to an approximation.
import {
  addScaled,
  type Approximation,
  constantData,
  constantValues,
  type Context,
  interleave,
  isRefusal,
  largest,
  type Mesh,
  type MethodRecord,
  type Refusal,
} from '@huygens/core';
import type { RankedSolver } from '@huygens/core/internal';
import { times } from '@huygens/numerics';
import { indicesWhere, range } from '@huygens/numerics/internal';
import { functionOf, type Loading, type System } from '../assembly/index.ts';
import { ballsOf, centresOf, distanceFrom, distanceTo, longestSide } from './boxes.ts';
import { type Driven, MeshField, type Probes } from './field.ts';
import { balance, centred, imbalanceError, openImbalance } from './floating.ts';
import { barePoles, Subtraction } from './incident.ts';
import type { Setting } from './setting.ts';
import { isSealed, type Resolution, SEALED, Stage } from './stage.ts';

const PROBES = 200;
/** Beside a bare source the field converges slowly, so probes keep this share of the shapes' size away. */
const CLEAR_OF_SOURCE = 0.05;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** An automatic solver that fails is followed by the next in rank, up to this many in all. */
const MOST_SOLVERS = 2;
/** Data are out of balance, and not just poorly integrated, if two meshes agree on it to this share. */
const SAME_IMBALANCE = 0.05;

export interface Solved {
  readonly approximation: Omit<Approximation, 'confirms'>;
  readonly driven: Driven;
}

/** Gives the stage of a resolution, and keeps it in a lasting workspace if it can. */
export type Shelf = (
  make: (context: Context) => Promise<Stage | Refusal>,
) => Promise<{ stage: Stage | Refusal; reused: boolean }>;

export function recordOf(
  { options, element, mixed, problem }: Setting,
  { solver, approach }: RankedSolver,
  type: string,
): MethodRecord {
  const defined = <T extends object>(all: T): T =>
    Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)) as T;
  const chosen = element === 'upwind' ? {} : { element, ...(problem.equation.vector && { mixed }) };
  const { element: _element, pml, ...given } = options;
  return {
    discretization: defined({ type, ...chosen, ...given, pml: pml && { ...pml } }),
    solver: defined({ type: solver.type, ...solver.settings, ...approach.settings }),
  };
}

/** The cells near the shapes, and clear of bare sources if any are. */
function cellsToProbe(mesh: Mesh, { open, shares, problem }: Setting): Int32Array {
  const poles = barePoles(shares);
  if (!open && poles.length === 0) return range(mesh.count);
  const balls = ballsOf(mesh);
  const clearance = CLEAR_OF_SOURCE * longestSide(problem.layout.bounds);
  const all = indicesWhere(mesh.count, (cell) => !open || distanceFrom(open.core, balls, cell) < open.band);
  const clear = all.filter((cell) => poles.every((at) => distanceTo(at, balls, cell) > clearance));
  return clear.length > 0 ? clear : all;
}

/** The centres of some of those, with no symmetry. */
function probesIn(mesh: Mesh, setting: Setting): Probes[] {
  const near = cellsToProbe(mesh, setting);
  const picked = Int32Array.from({ length: PROBES }, (_, i) => near[Math.floor(((i * GOLDEN) % 1) * near.length)]);
  return [...new Set(picked.map((cell) => mesh.region[cell]))].map((region) => ({
    region,
    points: centresOf(
      mesh,
      picked.filter((cell) => mesh.region[cell] === region),
    ),
  }));
}

/** No sources, and no data in the conditions. */
function unloaded({ space: { statement } }: System): Loading {
  const zero = constantData(0);
  return {
    media: statement.media.map(({ form }) => ({
      form: form.kind === 'elastic' ? { ...form, force: undefined } : form,
    })),
    sides: statement.sides.map((side) => ({
      ...side,
      condition: side.condition && { ...side.condition, data: zero, components: undefined },
    })),
  };
}

/** Solves one problem at one resolution after another. */
export class Solving {
  private probes?: Probes[];
  private imbalance = 0;
  private readonly failed = new Set<string>();
  private readonly subtraction: Subtraction;

  constructor(
    private readonly setting: Setting,
    private readonly type: string,
    private readonly context: Context,
  ) {
    this.subtraction = new Subtraction(setting.problem, setting.shares);
  }

  async at(resolution: Resolution, withError: boolean, shelf?: Shelf): Promise<Solved | Refusal> {
    const { setting, context, failed } = this;
    const solved = await context.workspace.scoped(async (workspace) => {
      const make = (own: Context): Promise<Stage | Refusal> => Stage.of(setting, resolution, failed, own);
      const { stage, reused } = shelf
        ? await shelf(make)
        : { stage: await make({ ...context, workspace }), reused: false };
      return isRefusal(stage) ? stage : this.solve(stage, withError, reused, { ...context, workspace });
    });
    const named = resolution.asNamed && setting.problem.method.solver;
    if (isRefusal(solved) || !solved.approximation.failure || named || shelf) return solved;
    const { type } = solved.approximation.method.solver;
    if (failed.has(type) || failed.add(type).size >= MOST_SOLVERS) return solved;
    const again = await this.at(resolution, withError);
    return isRefusal(again) || again.approximation.failure ? solved : again;
  }

  private async solve(stage: Stage, withError: boolean, reused: boolean, context: Context): Promise<Solved> {
    const { setting, subtraction } = this;
    const { problem, options } = setting;
    const { system } = stage;
    const { mesh } = system.space;
    const loading = ({ workspace }: Context): Loading => ({
      // A stage from an earlier problem has that problem's sources and data.
      media: problem.layout.regions.map(({ equation: { form, source } }) => ({ form: form!, source })),
      ...subtraction.loading(mesh, workspace),
      truncation: isSealed(setting) ? subtraction.shifted(SEALED, problem.equation, workspace) : undefined,
    });
    const load = system.load(loading(context), context.transport);
    await context.transport?.sum(load.vector);
    const imbalance = balance(system, load.vector);
    const { x, error, converged, reason, iterations, coarseSize, partition, history } = await stage.solve(
      load.vector,
      withError,
    );
    load.workspace.free(load.vector);

    const driven = await this.levelled({ w: load.solution(x), subtraction, loading }, system, context);
    const doubt = this.checkBalance(Math.max(imbalance, openImbalance(setting, driven)));
    const probes = (this.probes ??= probesIn(mesh, setting));
    const sizes = problem.incident.flatMap((field) =>
      probes.map(({ points }) => largest(field.sample(points, false, context.workspace).value)),
    );
    const none = new Subtraction(problem, []);
    const leftover = error && {
      w: functionOf(system.space, system.operator.complex, error),
      subtraction: none,
      loading: () => unloaded(system),
    };
    const approximation = {
      field: new MeshField(setting, driven, probes, Math.max(0, ...sizes)),
      unknowns: system.operator.size,
      iterations,
      coarseSize,
      partition,
      history,
      method: recordOf(setting, stage.choice, this.type),
      failure: converged ? undefined : (reason?.replace(/\.$/, '') ?? `${stage.choice.solver.type} did not converge`),
      solverError: leftover && new MeshField(setting, await this.levelled(leftover, system, context), probes, 0),
      floor: options.pml?.reflection,
      doubt,
      ...(reused && { reused }),
    };
    return { approximation, driven };
  }

  /** Chooses among the solutions of a problem that has many. */
  private async levelled(driven: Driven, system: System, context: Context): Promise<Driven> {
    const { setting } = this;
    const { problem, open, unheld } = setting;
    const { w, subtraction } = driven;
    if (open && !open.stretch && unheld) {
      const level = await new MeshField(setting, driven, [], 0).levelAtInfinity(context);
      return {
        ...driven,
        w: { ...w, values: addScaled(w.values, 1, constantValues(w.values.re.length, times(-1, level))) },
      };
    }
    const motions = system.nullVectors();
    if (motions.length === 0) return driven;
    context.warn(
      problem.equation.vector
        ? "Tractions fix a solid up to a rigid motion: the displacement is given with no mean shift or turn of the domain's wall."
        : `Neumann data fix the solution up to a constant: the ${problem.incident.length > 0 ? 'scattered field' : 'solution'} is given with mean zero on the domain's wall.`,
    );
    const { complex } = system.operator;
    const functions = motions.map((re) =>
      functionOf(system.space, complex, interleave({ re }, complex, new Float64Array(re.length * (complex ? 2 : 1)))),
    );
    return {
      ...driven,
      w: centred(
        w,
        functions,
        problem,
        ({ points, region }) => subtraction.at(points, false, context.workspace, region)?.value,
      ),
    };
  }

  private checkBalance(imbalance: number): number {
    const { problem, tolerance } = this.setting;
    const settled = Math.abs(imbalance - this.imbalance) <= SAME_IMBALANCE * imbalance;
    if (settled && imbalance > Math.max(tolerance, 1e-12)) throw imbalanceError(problem, imbalance);
    return (this.imbalance = imbalance);
  }
}

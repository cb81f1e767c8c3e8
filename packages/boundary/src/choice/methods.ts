import {
  type BoundarySystem,
  type Catalogue,
  type Choice,
  evaluators,
  type Formulation,
  formulations,
  InputError,
  isRefusal,
  type MethodRecord,
  type Problem,
  type Quadrature,
  type QuadraturePlan,
  quadratures,
  type Settings,
  type Slot,
  solvers,
} from '@huygens/core';
import { candidates, describeSize, listOf, type Objection } from '@huygens/core/internal';
import type { Workspace } from '@huygens/numerics';
import { denoised } from '../denoise.ts';
import { type Engine, rankEngines, smallest } from './engines.ts';
import type { Workload } from './forecast.ts';

/** Below this forecast, weighing further formulations would cost more than it could save. */
const QUICK_SECONDS = 0.5;
const SLOTS: readonly Slot<unknown, never>[] = [solvers, evaluators, quadratures, formulations];

export interface Method {
  readonly formulation: Choice<Formulation>;
  readonly system: BoundarySystem & { readonly settings?: Settings };
  readonly quadrature: Choice<Quadrature>;
  readonly plan: QuadraturePlan;
  readonly engine: Engine;
}

/** The inner tolerances: the solver's residual well below the aim, and the sums well below the residual. */
export function innerTolerances(aim: number): Pick<Workload, 'solverTolerance' | 'sumTolerance'> {
  return { solverTolerance: Math.max(aim / 100, 2e-15), sumTolerance: Math.max(aim / 1000, 1e-15) };
}

/** The tolerance relative to the densities, where the field is a small share of them. */
export function aimOf({ tolerance }: Problem, { share = 1 }: BoundarySystem): number {
  return Math.min(tolerance, Math.max(10 * share * tolerance, 1e-13));
}

export function recordOf(
  {
    formulation,
    system,
    quadrature,
    engine,
  }: Omit<Method, 'system' | 'plan'> & { readonly system: Pick<Method['system'], 'settings' | 'complex'> },
  resolution: Settings,
  sumTolerance: number,
): MethodRecord {
  const { evaluator, solver, approach } = engine;
  const entry = (type: string, ...settings: (Settings | undefined)[]): MethodRecord[string] => {
    const all = settings.flatMap((part) => Object.entries(part ?? {})).filter(([, value]) => value !== undefined);
    return { type, ...Object.fromEntries(all) };
  };
  return {
    formulation: entry(formulation.type, formulation.settings, system.settings),
    quadrature: entry(quadrature.type, quadrature.settings, resolution),
    evaluator: entry(evaluator.choice.type, evaluator.choice.settings, evaluator.made.settings(sumTolerance)),
    solver: entry(solver.type, solver.settings, approach.settings),
  };
}

/** A doubtful forecast is no ground for displacing another rule. */
function isBetter({ quadrature, plan, engine }: Pick<Method, 'quadrature' | 'plan' | 'engine'>, best: Method): boolean {
  const isFaster = engine.seconds < best.engine.seconds;
  if (!plan.doubtful) return best.plan.doubtful || isFaster;
  return quadrature.type === best.quadrature.type && Boolean(best.plan.doubtful) && isFaster;
}

export function search(
  problem: Problem,
  catalogue: Catalogue,
  workspace: Workspace,
  objections: Objection[],
  admits: (plan: QuadraturePlan) => boolean = () => true,
): Method | undefined {
  const { layout, incident } = problem;
  const poles = incident.flatMap(({ pole }) => (pole ? [pole.at] : []));
  let best: Method | undefined;
  for (const formulation of candidates(problem, catalogue, formulations)) {
    if (best && best.engine.seconds < QUICK_SECONDS) break;
    const formulated = formulation.create().formulate(problem);
    const system = isRefusal(formulated) ? formulated : denoised(formulated, layout);
    if (isRefusal(system) || (system.fragile && !problem.method.formulation)) {
      objections.push({
        slot: formulations.name,
        type: formulation.type,
        reason: isRefusal(system) ? system.refused : system.fragile!,
      });
      continue;
    }
    const tolerance = aimOf(problem, system);
    const parametric = system.reduction ?? system.densities.some(({ multipliers }) => multipliers?.length);
    for (const quadrature of candidates(problem, catalogue, quadratures)) {
      const rivalSeconds = best && !best.plan.doubtful ? best.engine.seconds : undefined;
      const plan = quadrature.create().assess({ layout, system, tolerance, poles, rivalSeconds, workspace });
      if (isRefusal(plan) || (parametric && !plan.periodic)) {
        const reason = isRefusal(plan) ? plan.refused : `it has no periodic parameter, which ${formulation.type} needs`;
        objections.push({ slot: quadratures.name, type: quadrature.type, reason });
        continue;
      }
      if (!admits(plan)) continue;
      const work = { layout, system, quadrature: plan, nodes: plan.nodes, ...innerTolerances(tolerance) };
      const [engine] = rankEngines(problem, catalogue, work, objections);
      if (engine && (!best || isBetter({ quadrature, plan, engine }, best)))
        best = {
          formulation,
          system: plan.periodic ? system : { ...system, spans: undefined },
          quadrature,
          plan,
          engine,
        };
    }
  }
  return best;
}

/** A global rule is cheap until the solution has a local feature. For one that was chosen automatically: a local rule. */
export function localAlternative(
  method: Method,
  problem: Problem,
  catalogue: Catalogue,
  workspace: Workspace,
): Method | undefined {
  if (problem.method.quadrature || !method.plan.periodic) return undefined;
  return search(problem, catalogue, workspace, [], ({ periodic, doubtful }) => !periodic && !doubtful);
}

/** One clause for each reason that formulations give, since most of them refuse a problem for the same few. */
export function formulationsCause(objections: readonly Objection[]): string {
  const clauses = [...new Set(objections.map(({ reason }) => reason))].map((reason) => {
    const types = [...new Set(objections.filter((one) => one.reason === reason).map(({ type }) => type))];
    return `formulation ${listOf(types, 'or')} cannot be used: ${reason}`;
  });
  return clauses.join('; ');
}

function causeOf(objections: readonly Objection[]): string {
  const size = smallest(objections);
  if (size) return describeSize(size);
  // The deepest slot that was reached is the one that stood in the way.
  const { name } = SLOTS.find((slot) => objections.some((objection) => objection.slot === slot.name)) ?? formulations;
  const deepest = objections.filter(({ slot }) => slot === name);
  if (name === formulations.name) return formulationsCause(deepest) || 'no method is registered';
  return [...new Set(deepest.map(({ type, reason }) => `${name} ${type} cannot be used: ${reason}`))].join('; ');
}

/** What `find` finds. If there is nothing, the error says what would work. */
export function findOrExplain<Found>(
  problem: Problem,
  catalogue: Catalogue,
  find: (problem: Problem, objections: Objection[]) => Found | undefined,
): Found {
  const objections: Objection[] = [];
  const method = find(problem, objections);
  if (method) return method;
  const cause = causeOf(objections);
  const message = `${cause[0].toUpperCase()}${cause.slice(1)}.`;
  const works = (change: Problem['method']): boolean =>
    Boolean(find({ ...problem, method: { ...problem.method, ...change } }, []));
  const named = SLOTS.filter(({ name }) => problem.method[name]);
  for (const slot of named) {
    const others = catalogue.defaults(slot).filter((choice) => works({ [slot.name]: choice }));
    if (others.length === 0) continue;
    const mend = `Leave ${slot.name} out to have it chosen, or name one that can, with its defaults: ${others.map(({ type }) => type).join(', ')}.`;
    throw new InputError(message, { key: ['method', slot.name], mend });
  }
  if (named.length > 1 && works(Object.fromEntries(named.map(({ name }) => [name, undefined])))) {
    throw new InputError(message, { key: ['method'], mend: 'Leave the method out to have it chosen.' });
  }
  const mend = smallest(objections)
    ? 'Lower the wavenumber, loosen the tolerance or take fewer bodies; and check that lengths and wavenumber are in the same units.'
    : 'Change the problem, or load a plugin that supports it.';
  throw new InputError(message, { key: ['equation'], mend });
}

/** The cheapest combination of what the problem leaves open. */
export function chooseMethod(problem: Problem, catalogue: Catalogue, workspace: Workspace): Method {
  return findOrExplain(problem, catalogue, (changed, objections) => search(changed, catalogue, workspace, objections));
}

// What `huygens check` says to every combination of registered methods.
import {
  type Catalogue,
  type Choice,
  createRegistry,
  evaluators,
  type Forecast,
  type InputError,
  isInputError,
  type Problem,
  readChoice,
  readProblem,
  solvers,
} from '../../../packages/core/src/index.ts';
import { planProblem } from '../../../packages/core/src/internal.ts';
import { nativePlugin } from '../../../packages/native/src/index.ts';
import { standardPlugins } from '../../../packages/standard/src/plugins.ts';
import type { Sample } from './samples.ts';

/** A name for some slots, in the order of `SLOTS`. */
export type Method = Readonly<Record<string, string>>;

/** If it is refused, the last name of the method is at fault. */
export interface Verdict {
  readonly sample: Sample;
  readonly method: Method;
  readonly forecast?: Forecast;
  readonly refusal?: InputError;
}

export interface Survey {
  /** Each sample with every choice for the slots that make the linear system. */
  readonly systems: readonly Verdict[];
  /** Each such choice with every way to solve the system, on the equation's smallest sample that allows it. */
  readonly engines: readonly Verdict[];
}

/** They are told only of the linear system and its kernels, and not of the shapes and conditions. */
export const ENGINE_SLOTS: readonly string[] = [evaluators.name, solvers.name];

/** The native solvers are left out, since their verdicts depend on what a machine has installed. */
const PLUGINS = standardPlugins.filter((plugin) => plugin !== nativePlugin);
const registry = createRegistry(PLUGINS);

/** The names in each slot of `method`. */
export const SLOTS: ReadonlyMap<string, readonly string[]> = new Map(
  registry
    .slots()
    .filter(({ method }) => method)
    .map((slot) => [slot.name, registry.entries(slot).map(({ name }) => name)]),
);
export const SYSTEM_SLOTS = [...SLOTS.keys()].filter((slot) => !ENGINE_SLOTS.includes(slot));

interface Stage {
  readonly problem: Problem;
  readonly catalogue: Catalogue;
}

/** Reads a sample once. Every name takes its coarse options, also where it is only weighed, which is much quicker. */
async function stagesOf(sample: Sample): Promise<(method: Method) => Stage> {
  const { problem, registry: own } = await readProblem(sample.problem, { plugins: PLUGINS });
  const choices = new Map<string, Choice<unknown, never>>();
  for (const slot of own.slots().filter(({ method }) => method)) {
    for (const { name: type } of own.entries(slot))
      choices.set(`${slot.name} ${type}`, await readChoice(own, slot, { type, ...sample.coarse[type] }));
  }
  const coarse: Catalogue = {
    defaults: (slot) =>
      own
        .defaults(slot)
        .map((usual) => (choices.get(`${slot.name} ${usual.type}`) as typeof usual | undefined) ?? usual),
  };
  // To list its mends, a refusal plans anew with each other name of a slot. One that works is enough here.
  const automatic = (await planProblem(problem, coarse, { threads: 1 })).method;
  const mends: Partial<Method> = { formulation: automatic.formulation?.type, solver: 'gmres' };
  return (method) => {
    const named = Object.entries(method).map(([slot, type]) => [slot, choices.get(`${slot} ${type}`)!] as const);
    const defaults: Catalogue['defaults'] = (slot) =>
      coarse.defaults(slot).filter(({ type }) => !method[slot.name] || type === (mends[slot.name] ?? type));
    return { problem: { ...problem, method: Object.fromEntries(named) }, catalogue: { defaults } };
  };
}

const stages = new Map<Sample, (method: Method) => Stage>();

export async function stageOf(sample: Sample, method: Method): Promise<Stage> {
  if (!stages.has(sample)) stages.set(sample, await stagesOf(sample));
  return stages.get(sample)!(method);
}

/** By the planning of `check`. */
export async function judge(sample: Sample, method: Method): Promise<Verdict> {
  const { problem, catalogue } = await stageOf(sample, method);
  try {
    return { sample, method, forecast: await planProblem(problem, catalogue, { threads: 1 }) };
  } catch (error) {
    if (isInputError(error)) return { sample, method, refusal: error };
    throw error;
  }
}

/** Tries each name in the slot, and then the later slots. A further name only narrows the choice, so refusals are final. */
async function follow(sample: Sample, method: Method, slot: string, slots: readonly string[]): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const name of SLOTS.get(slot)!)
    verdicts.push(...(await completed(await judge(sample, { ...method, [slot]: name }), slots)));
  return verdicts;
}

/** The verdict itself, or those that name the rest of these slots, as far as its forecast uses them. */
async function completed(verdict: Verdict, slots: readonly string[]): Promise<Verdict[]> {
  const { sample, method, forecast } = verdict;
  const open = slots.find((slot) => forecast?.method[slot] && !method[slot]);
  return open ? follow(sample, method, open, slots) : [verdict];
}

/** The equation, and the names that make its linear system. */
export function systemOf({ sample, method }: Verdict): string {
  return [sample.equation, sample.layered, ...SYSTEM_SLOTS.map((slot) => method[slot])].join();
}

export async function survey(samples: readonly Sample[]): Promise<Survey> {
  const systems: Verdict[] = [];
  for (const sample of samples) systems.push(...(await follow(sample, {}, SYSTEM_SLOTS[0], SYSTEM_SLOTS)));
  const smallest = new Map<string, Verdict>();
  for (const verdict of systems) {
    const least = smallest.get(systemOf(verdict))?.forecast?.unknowns ?? Infinity;
    if (verdict.forecast && verdict.forecast.unknowns < least) smallest.set(systemOf(verdict), verdict);
  }
  const engines: Verdict[] = [];
  for (const verdict of smallest.values()) engines.push(...(await completed(verdict, ENGINE_SLOTS)));
  return { systems, engines };
}

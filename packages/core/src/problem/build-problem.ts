// From the values of a problem file to a Problem.
import { once } from '@huygens/numerics/internal';
import type { Output } from '../contracts/output.ts';
import type { Problem } from '../contracts/problem.ts';
import type { KeyPath } from '../errors.ts';
import { lacksVariable } from '../expressions/compile.ts';
import type { Entry, Registry } from '../registry/registry.ts';
import type { Choice, Plugin } from '../registry/slot.ts';
import { commands, equations, incidentFields, outputs, type OutputSetting } from '../slots.ts';
import { findEntry, namesIn, readEntry, readNamedChoice, TOP_KEYS } from './choice.ts';
import { type Identity, identityOf, type Usage } from './identity.ts';
import { LIMITS } from './limits.ts';
import { readReal } from './numbers.ts';
import { readParameters } from './parameters.ts';
import { arrange, type PartChoices, readPart } from './parts.ts';
import { settle } from './pending.ts';
import { registryFor } from './plugins.ts';
import { knownKeys } from './read-value.ts';
import { refusal, wrongValue } from './refusals.ts';
import { keysOf } from './schema-parts.ts';
import { type Host, Scope } from './scope.ts';
import { describeValue, isMap, listOf, match } from './wording.ts';

export const TOLERANCE_RANGE = { min: 1e-15, below: 1 } as const;
const DEFAULT_TOLERANCE = { 2: 1e-6, 3: 1e-4 } as const;

export function checkVersion(version: unknown): void {
  if (version === undefined || version === 1 || version === '1') return;
  const message = `The problem is written for version ${describeValue(version)} of the format, and this is version 1.`;
  throw refusal(['version'], message, 'Write "version: 1", or install a Huygens that reads that version.');
}

/** One item, or a list of them, each with its key. */
function itemsOf(input: unknown, name: string): [unknown, KeyPath][] {
  if (Array.isArray(input)) return Array.from(input, (item, index) => [item, [name, index]]);
  return input === undefined ? [] : [[input, [name]]];
}

/** Several keys that no problem has, and one command has them all: the file is that command's. */
function refuseCommandFile(keys: readonly string[], scope: Scope): void {
  const strange = keys.filter((key) => !match(key, TOP_KEYS));
  if (strange.length < 2) return;
  for (const name of namesIn(commands, scope)) {
    const schema = findEntry(commands, name, scope)?.schema();
    if (!schema || !strange.every((key) => match(key, keysOf(schema)))) continue;
    const mend = `Run it with "huygens ${name} FILE", or from a program with runCommand.`;
    throw refusal([], `These are the keys of a file for the command ${name}, and not of a problem.`, mend);
  }
}

function readMethod(input: unknown, scope: Scope): Problem['method'] {
  if (input === undefined) return {};
  const slots = scope.registry.slots().filter(({ method }) => method);
  const names = slots.map(({ name }) => name);
  if (!isMap(input)) throw wrongValue(['method'], `a map with any of ${listOf(names)}`, input);
  const stray = Object.keys(input).find((name) => match(name, ['preconditioner']));
  if (stray !== undefined) {
    const mend = 'Move it inside the solver: solver: { type: ..., preconditioner: ... }.';
    throw refusal(['method', stray], 'A preconditioner is an option of the solver.', mend);
  }
  const named = [...knownKeys(input, names, ['method'])].filter(([, value]) => value !== null);
  return Object.fromEntries(
    named.map(([name, value]) => [name, readNamedChoice(slots[names.indexOf(name)], value, ['method', name], scope)]),
  );
}

type OutputChoice = { choice: Choice<Output | undefined, OutputSetting>; options: unknown };

async function readOutputs(input: unknown, scope: Scope): Promise<Map<string, OutputChoice>> {
  const read = new Map<string, OutputChoice>();
  if (input === undefined) return read;
  const names = namesIn(outputs, scope);
  if (!isMap(input)) throw wrongValue(['outputs'], `a map with any of ${listOf(names)}`, input);
  for (const [name, value] of knownKeys(input, names, ['outputs'])) {
    const entry = findEntry(outputs, name, scope) as Entry;
    if (value === false && !entry.schema()) continue;
    read.set(name, await settle((): OutputChoice => readEntry(entry, value, ['outputs', name], scope)));
  }
  return read;
}

async function readParts(domain: unknown, bodies: unknown, equation: string, scope: Scope): Promise<PartChoices[]> {
  if (bodies !== undefined && !Array.isArray(bodies)) {
    const mend = 'Start each body with "- " in YAML, or put the bodies in [ ].';
    throw refusal(['bodies'], `"bodies" must be a list, and it is ${describeValue(bodies)}.`, mend);
  }
  if (bodies && bodies.length > LIMITS.bodies) {
    throw refusal(['bodies'], `There are ${bodies.length} bodies; the limit is ${LIMITS.bodies}.`, 'Use fewer.');
  }
  const items = itemsOf(bodies, 'bodies');
  if (domain !== undefined) items.unshift([domain, ['domain']]);
  const parts: PartChoices[] = [];
  // After a wait for a file, reading goes on from the part that needed it.
  await settle(() => {
    while (parts.length < items.length) parts.push(readPart(...items[parts.length], equation, scope));
  });
  return parts;
}

export interface Built {
  readonly problem: Problem;
  readonly registry: Registry;
  readonly usage: Usage;
  identity(): Identity;
}

/** Everything is read before anything is created, so that a slip of the pen is reported without waiting for geometry. */
export async function buildProblem(input: unknown, plugins: readonly Plugin[], host: Host): Promise<Built> {
  if (typeof input === 'string' && /^\S+\.(?:ya?ml|json)$/i.test(input)) {
    throw refusal(
      [],
      `${describeValue(input)} is the name of a file, not a problem.`,
      'Read the file, and pass { file, content }.',
    );
  }
  if (!isMap(input)) throw wrongValue([], 'keys such as "equation", "bodies" and "outputs"', input ?? null);
  // A later version's keys would otherwise be refused as unknown.
  checkVersion(input.version ?? undefined);
  const { $schema: _forEditors, ...rest } = input;
  if (!Object.keys(rest).some((key) => match(key, ['equation'])))
    refuseCommandFile(Object.keys(rest), new Scope(await registryFor(plugins, undefined, host), host));
  const given = knownKeys(rest, TOP_KEYS, []);
  const section = (name: string): unknown => given.get(name) ?? undefined;
  checkVersion(section('version'));
  const registry = await registryFor(plugins, section('plugins'), host);
  const scope = new Scope(registry, host);

  await settle(() => readParameters(section('parameters'), scope));
  const { usage } = scope;
  usage.section = 'operator';
  const equation = await settle(() => readNamedChoice(equations, given.get('equation'), ['equation'], scope));
  const parts = await readParts(section('domain'), section('bodies'), equation.type, scope);
  const { incident, stated, method } = await settle(() => ({
    incident: usage.within('rest', () =>
      itemsOf(section('incident'), 'incident').map((item) => readNamedChoice(incidentFields, ...item, scope)),
    ),
    stated: given.has('tolerance')
      ? readReal(given.get('tolerance'), ['tolerance'], scope, TOLERANCE_RANGE)
      : undefined,
    method: readMethod(section('method'), scope),
  }));
  usage.section = 'rest';
  const wanted = await readOutputs(section('outputs'), scope);

  const background = equation.create();
  const charges = {
    places: once(() => {
      const { layout } = arrange([], background, scope);
      return incident.map((choice) => choice.create({ layout }).pole?.at).filter((at) => at !== undefined);
    }),
    unseen: [...wanted.keys()].every((name) => name === 'selfEnergy'),
  };
  // Loads are integrals over the surfaces as they are given.
  const mayLengthen = background.layers && !wanted.has('loads');
  const { lengthened, ...arranged } = arrange(parts, background, scope, mayLengthen ? charges : undefined);
  const { dimension, layout } = arranged;
  if (dimension === 2 && scope.thirdAxis)
    throw lacksVariable(scope.thirdAxis.text, scope.thirdAxis.name, 2, scope.thirdAxis.key);
  const problem = {
    ...arranged,
    incident: incident.map((choice) => choice.create({ layout })),
    tolerance: stated ?? DEFAULT_TOLERANCE[dimension],
    toleranceStated: stated !== undefined,
    method,
  };
  const requested = Object.fromEntries([...wanted].map(([name, { options }]) => [name, options]));
  const made = new Map<string, Output>();
  for (const [name, { choice }] of wanted) {
    const output = choice.create({ problem, requested });
    if (output) made.set(name, output);
  }
  const whole = { ...problem, outputs: made };
  const identity = (): Identity => {
    const operator = [
      ['equation', 'tolerance', 'method'].map(section),
      parts.map(({ written }) => written.body),
      lengthened,
    ];
    const conditions = parts.map(({ written }) => written.conditions);
    return [registry, ...identityOf(whole, { operator, conditions }, usage)];
  };
  return { problem: whole, registry, usage, identity };
}

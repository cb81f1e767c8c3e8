import { Container, ContainerModule } from 'inversify';
import type { ZodType } from 'zod';
import { InputError, isInputError } from '../errors.ts';
import { readEntry } from '../problem/choice.ts';
import { fields } from '../problem/field-schemas.ts';
import { Scope } from '../problem/scope.ts';
import { describeValue, fold, isMap } from '../problem/wording.ts';
import * as stockSlots from '../slots.ts';
import { blame } from './faults.ts';
import { API_VERSION, type Catalogue, type Choice, type Contribution, type Plugin, type Slot } from './slot.ts';

export type AnySlot = Slot<unknown, never>;

/** A registered name. */
export interface Entry extends Contribution {
  readonly plugin: string;
  /** Whether the methods of its products are wrapped, to name the plugin when they throw. */
  readonly guarded: boolean;
  /** The schema of its options, made when it is first asked for. */
  schema(): ZodType | undefined;
}

export interface Registry extends Catalogue {
  /** Those of the core, then those that plugins open by contributing to them. */
  slots(): readonly AnySlot[];
  /** In the order of registration. */
  entries(slot: AnySlot): readonly Entry[];
}

const SLOT = Symbol.for('huygens.slots');

const STOCK_SLOTS: readonly AnySlot[] = [
  stockSlots.equations,
  stockSlots.materials,
  stockSlots.shapes,
  stockSlots.layouts,
  stockSlots.conditions,
  stockSlots.incidentFields,
  stockSlots.outputs,
  stockSlots.discretizations,
  stockSlots.formulations,
  stockSlots.quadratures,
  stockSlots.evaluators,
  stockSlots.solvers,
  stockSlots.preconditioners,
];

function isContribution(value: unknown): boolean {
  if (!isMap(value) || !isMap(value.slot) || !isMap(value.provider)) return false;
  const named = typeof value.name === 'string' && fold(value.name) !== '';
  return named && typeof value.slot.token === 'symbol' && typeof value.provider.create === 'function';
}

/** `origin` says where the value came from, for when it has no name. */
export function checkPlugin(value: unknown, origin: string): asserts value is Plugin {
  if (!isMap(value) || typeof value.name !== 'string' || !('apiVersion' in value)) {
    const named = isMap(value) && typeof value.name === 'string' ? ` ("${value.name}")` : '';
    throw new InputError(`${origin}${named} is not a Huygens plugin: it is ${describeValue(value)}.`, {
      mend: 'A plugin is the result of definePlugin({ name, contributes }), and a module exports it as its default.',
    });
  }
  if (value.apiVersion !== API_VERSION) {
    throw new InputError(
      `The plugin "${value.name}" is written for version ${describeValue(value.apiVersion)} of the plugin API, and this is version ${API_VERSION}.`,
      { mend: 'Install versions of the plugin and of Huygens that go together.' },
    );
  }
  if (!Array.isArray(value.contributes) || ![...value.contributes].every(isContribution)) {
    throw new InputError(`The plugin "${value.name}" has something under "contributes" that is not a contribution.`, {
      mend: 'Give it a list of slot.provide(name, { summary, options, create }).',
    });
  }
}

function entryOf(contribution: Contribution, plugin: string, guarded: boolean): Entry {
  const { slot, name, provider } = contribution;
  let schema: ZodType | undefined;
  const makeSchema = (): ZodType | undefined => {
    if (!provider.options) return undefined;
    try {
      const made = provider.options(fields);
      if (!isMap(made) || !('_zod' in made)) throw new TypeError('options(fields) must return a zod 4 schema.');
      return made;
    } catch (error) {
      throw blame(error, plugin, `the options of ${slot.name} "${name}"`);
    }
  };
  return { slot, name, provider, plugin, guarded, schema: () => (schema ??= makeSchema()) };
}

function moduleOf(plugin: Plugin, guarded: boolean, owners: Map<string, Plugin>): ContainerModule {
  for (const { slot, name } of plugin.contributes) {
    const key = `${slot.name} ${fold(name)}`;
    const owner = owners.get(key);
    if (owner) {
      const who =
        owner === plugin
          ? `The plugin "${plugin.name}" twice registers`
          : `The plugins "${owner.name}" and "${plugin.name}" both register`;
      throw new InputError(`${who} the ${slot.name} "${name}".`, { mend: 'Rename one of the two, or leave one out.' });
    }
    owners.set(key, plugin);
  }
  return new ContainerModule(({ bind }) => {
    for (const slot of new Set(plugin.contributes.map(({ slot }) => slot))) bind<AnySlot>(SLOT).toConstantValue(slot);
    for (const contribution of plugin.contributes) {
      bind<Entry>(contribution.slot.token).toConstantValue(entryOf(contribution, plugin.name, guarded));
    }
  });
}

/**
 * A throw from any plugin's `options` or `create` names the plugin. For those in `outside`, so does a throw from the
 * methods of what they create. A plugin that is listed twice counts once.
 */
export function createRegistry(plugins: readonly Plugin[], outside: readonly Plugin[] = []): Registry {
  const container = new Container();
  const owners = new Map<string, Plugin>();
  [...new Set([...plugins, ...outside])].forEach((plugin, index) => {
    checkPlugin(plugin, `Entry ${index} of the list of plugins`);
    container.load(moduleOf(plugin, !plugins.includes(plugin), owners));
  });
  const resolved = new Map<symbol, readonly unknown[]>();
  const all = <T>(token: symbol): readonly T[] => {
    if (!resolved.has(token)) resolved.set(token, container.isBound(token) ? container.getAll<T>(token) : []);
    return resolved.get(token) as readonly T[];
  };
  const slots = [...STOCK_SLOTS, ...all<AnySlot>(SLOT)].filter(
    (slot, index, list) => list.findIndex(({ token }) => token === slot.token) === index,
  );
  const defaults = new Map<symbol, Choice<unknown, never>[]>();
  const withDefaults = (entry: Entry): Choice<unknown, never>[] => {
    const { name, method } = entry.slot;
    if (entry.provider.onlyByName) return [];
    try {
      return [readEntry(entry, {}, method ? ['method', name] : [], new Scope(registry)).choice];
    } catch (error) {
      if (isInputError(error)) return [];
      throw error;
    }
  };
  const registry: Registry = {
    slots: () => slots,
    entries: (slot) => all<Entry>(slot.token),
    defaults<Product, Setting>(slot: Slot<Product, Setting>) {
      if (!defaults.has(slot.token)) defaults.set(slot.token, all<Entry>(slot.token).flatMap(withDefaults));
      return [...(defaults.get(slot.token) as Choice<Product, Setting>[])];
    },
  };
  return registry;
}

interface CacheNode {
  registry?: Registry;
  readonly next: WeakMap<object, CacheNode>;
}

const cache: CacheNode = { next: new WeakMap() };

/** The registry of these very plugins, with the schemas that it has made, for as long as the plugins live. */
export function cachedRegistry(plugins: readonly Plugin[], outside: readonly Plugin[]): Registry {
  let node = cache;
  // The root stands between the two lists.
  for (const step of [...plugins, cache, ...outside]) {
    if (!isMap(step)) return createRegistry(plugins, outside);
    const next = node.next.get(step) ?? { next: new WeakMap() };
    node.next.set(step, next);
    node = next;
  }
  return (node.registry ??= createRegistry(plugins, outside));
}

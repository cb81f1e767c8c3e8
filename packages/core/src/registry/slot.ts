import type { ZodType } from 'zod';
import type { Settings } from '../contracts/context.ts';
import type { Fields } from './fields.ts';

/** A registered name with its options read. */
export interface Choice<Product, Setting = void> {
  readonly type: string;
  /** The options as a file would give them, defaults filled in. */
  readonly settings: Settings;
  create(setting: Setting): Product;
}

/** One name in a slot. Its options are declared here once: types, defaults, checks and reference come from them. */
export interface Provider<Product, Setting, Options> {
  readonly summary: string;
  /** Keeps it out of the automatic choice, as when it needs something that may not be installed. */
  readonly onlyByName?: boolean;
  /** Left out if there are none. An object schema must be strict, and describe each key. */
  options?(fields: Fields): ZodType<Options>;
  create(options: Options, setting: Setting): Product;
}

export interface Contribution {
  readonly slot: Slot<unknown, never>;
  readonly name: string;
  readonly provider: Provider<unknown, never, unknown>;
}

/** An extension point. Any package may define one. `Setting` is what its products are told when they are made. */
export interface Slot<Product, Setting = void> {
  readonly name: string;
  readonly summary: string;
  /** Whether it is a key under `method`. */
  readonly method: boolean;
  readonly token: symbol;
  provide<Options = Record<string, never>>(name: string, provider: Provider<Product, Setting, Options>): Contribution;
}

export function defineSlot<Product, Setting = void>(
  name: string,
  { summary, method = false }: { summary: string; method?: boolean },
): Slot<Product, Setting> {
  const slot: Slot<Product, Setting> = {
    name,
    summary,
    method,
    token: Symbol.for(`huygens.slot.${name}`),
    provide: (choice, provider) => ({ slot, name: choice, provider }),
  };
  return slot;
}

/** What is registered, for those who choose automatically. */
export interface Catalogue {
  /** Each choice of the slot that needs no options and is not `onlyByName`, with its defaults, in the order of registration. */
  defaults<Product, Setting>(slot: Slot<Product, Setting>): Choice<Product, Setting>[];
}

export const API_VERSION = 1;

export interface Plugin {
  readonly name: string;
  readonly apiVersion: number;
  readonly contributes: readonly Contribution[];
}

export function definePlugin(plugin: Omit<Plugin, 'apiVersion'>): Plugin {
  return { apiVersion: API_VERSION, ...plugin };
}

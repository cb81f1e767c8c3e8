// Choices as options give them, and as a result records them.
import type { Catalogue, Choice, Settings, Slot } from '@huygens/core';

/** One of this package's own choices, with its defaults. */
export function stock<Product>(catalogue: Catalogue, slot: Slot<Product>, name: string): Choice<Product> {
  return catalogue.defaults(slot).find(({ type }) => type === name)!;
}

export function written({ type, settings }: Pick<Choice<unknown>, 'type' | 'settings'>, filledIn?: Settings): Settings {
  return { type, ...settings, ...filledIn };
}

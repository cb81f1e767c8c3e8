import type { Problem } from './contracts/problem.ts';
import type { Catalogue, Choice, Slot } from './registry/slot.ts';

/** What may fill a method slot: the choice that the problem names, or else all that are registered. */
export function candidates<Product, Setting>(
  { method }: Pick<Problem, 'method'>,
  catalogue: Catalogue,
  slot: Slot<Product, Setting>,
): Choice<Product, Setting>[] {
  const named = method[slot.name] as Choice<Product, Setting> | undefined;
  return named ? [named] : catalogue.defaults(slot);
}

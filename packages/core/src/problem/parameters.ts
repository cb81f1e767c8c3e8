import type { Complex } from '@huygens/numerics';
import { InputError, type KeyPath } from '../errors.ts';
import { isReserved } from '../expressions/lower.ts';
import { LIMITS } from './limits.ts';
import { readComplex } from './numbers.ts';
import { refusal, wrongValue } from './refusals.ts';
import type { Scope } from './scope.ts';
import { isMap, quote } from './wording.ts';

/** The Latin and Greek letters that mathjs takes in a name, less π. */
const LETTER = 'A-Za-z_À-ÖØ-öø-ʯΑ-Ωα-ορ-Ͽ';
const NAME = new RegExp(`^[${LETTER}][${LETTER}0-9]*$`);

/** Interrupts the reading of a parameter that uses one not yet read. */
class Needed extends Error {
  constructor(readonly parameter: string) {
    super();
  }
}

class Varying extends InputError {
  constructor(parameter: string) {
    super(`${quote(parameter)} changes along the sweep, so the sweep's values cannot use it.`, {
      mend: 'Use numbers, or parameters that do not depend on the swept one.',
    });
  }
}

export function checkName(name: string, key: KeyPath = ['parameters', name]): void {
  if (!NAME.test(name)) {
    throw refusal(
      key,
      `${quote(name)} cannot name a parameter.`,
      'Use letters, digits and _, and start with a letter.',
    );
  }
  if (isReserved(name)) {
    throw refusal(
      key,
      `${quote(name)} already has a meaning in expressions.`,
      `Choose another name, such as ${name}0.`,
    );
  }
}

/** Fills the scope's parameters. They may use each other, in any order. Those that depend on `swept` get no value. */
export function readParameters(input: unknown, scope: Scope, swept?: string): void {
  if (input === undefined) return;
  if (!isMap(input)) throw wrongValue(['parameters'], 'a map of names and numbers', input);
  const names = Object.keys(input);
  if (names.length > LIMITS.parameters) {
    throw refusal(
      ['parameters'],
      `There are ${names.length} parameters; the limit is ${LIMITS.parameters}.`,
      'Use fewer.',
    );
  }
  for (const name of names) checkName(name);
  const varying = new Set(swept === undefined ? [] : [swept]);
  const values = new Map<string, Complex>();
  scope.parameters = {
    keys: () => names,
    get(name) {
      if (varying.has(name)) throw new Varying(name);
      const value = values.get(name);
      if (value) scope.usage.note(name, value);
      else if (Object.hasOwn(input, name)) throw new Needed(name);
      return value;
    },
  };
  const started = new Set<string>();
  for (const first of names) {
    for (const waiting = [first]; !values.has(first) && !varying.has(first);) {
      const name = waiting[waiting.length - 1];
      const key = ['parameters', name];
      started.add(name);
      try {
        values.set(name, readComplex(input[name], key, scope, 'a number or an expression'));
        waiting.pop();
      } catch (error) {
        if (error instanceof Varying) {
          for (const dependent of waiting) varying.add(dependent);
          continue;
        }
        if (!(error instanceof Needed)) throw error;
        if (started.has(error.parameter)) {
          const cycle = [...waiting.slice(waiting.indexOf(error.parameter)), error.parameter].join(' -> ');
          throw refusal(
            key,
            `The parameters ${quote(cycle)} are defined by one another.`,
            'Give one of them a number.',
          );
        }
        waiting.push(error.parameter);
      }
    }
  }
}

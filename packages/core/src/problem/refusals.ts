// Refusals of a value that does not fit its schema, in plain words.
import type { z } from 'zod';
import { InputError, type KeyPath } from '../errors.ts';
import { placed } from '../registry/faults.ts';
import { describeValue, formatKey, quote, suggest } from './wording.ts';

export function refusal(key: KeyPath, message: string, mend: string): InputError {
  return placed(new InputError(message, { mend, key }));
}

/** The end of a key, as the subject of a sentence: "radius", "center[1]". */
export function subject(key: KeyPath): string {
  const last = key.findLastIndex((step) => typeof step === 'string');
  return key.length === 0 ? 'The problem' : quote(formatKey(key.slice(Math.max(last, 0))));
}

export function wrongValue(key: KeyPath, expected: string, input: unknown): InputError {
  if (input === undefined) return refusal(key, `${subject(key)} is missing.`, `Add it: ${expected}.`);
  if (input === null) return refusal(key, `${subject(key)} has no value.`, `Give it ${expected}.`);
  const cramped = typeof input === 'string' && /^\s*[\w-]+(:\S|\s*=)/.test(input);
  const mend = cramped ? 'Write a colon and a space after each key.' : `Give it ${expected}.`;
  return refusal(key, `${subject(key)} cannot be ${describeValue(input)}.`, mend);
}

export function unknownKey(key: KeyPath, name: string, value: unknown, known: readonly string[]): InputError {
  let mend = suggest(name, known, 'keys here');
  // Inside { }, YAML takes what follows a comma for a new key with no value.
  if (value === null && /^\d/.test(name) && !name.includes(')')) mend = 'Write decimals with a point, not a comma.';
  else if (value === null && name.includes(')')) mend = 'Inside { }, put an expression that has a comma in quotes.';
  else if (value === null && /[:=]/.test(name)) mend = 'Write a colon and a space after each key.';
  return refusal([...key, name], `The key ${quote(name)} is not known.`, mend);
}

function bound(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall): string {
  const small = issue.code === 'too_small';
  const limit = small ? issue.minimum : issue.maximum;
  const open = small ? 'more than' : 'less than';
  const amount = `${issue.exact ? 'exactly' : issue.inclusive === false ? open : small ? 'at least' : 'at most'} ${limit}`;
  if (issue.origin === 'array') return `${amount} ${limit === 1 ? 'entry' : 'entries'}`;
  return issue.origin === 'string' ? `${amount} ${limit === 1 ? 'character' : 'characters'}` : amount;
}

/** Stands for zod's own text, so that a message that a schema's author wrote can be told from it. */
export const NO_MESSAGE = 'no message';

export function refusalOf(issue: z.core.$ZodIssue, base: KeyPath, input: unknown, expected: string): InputError {
  const key = [...base, ...issue.path.filter((step) => typeof step !== 'symbol')];
  const value = issue.path.length > 0 ? issue.input : input;
  const mend: unknown = issue.code === 'custom' ? issue.params?.mend : undefined;
  if (issue.message !== NO_MESSAGE) {
    return refusal(key, issue.message, typeof mend === 'string' ? mend : `Change ${subject(key)} accordingly.`);
  }
  if (issue.code === 'too_small' || issue.code === 'too_big') {
    return refusal(key, `${subject(key)} cannot be ${describeValue(value)}.`, `Give it ${bound(issue)}.`);
  }
  if (issue.code === 'invalid_type' && issue.path.length === 0) {
    return wrongValue(key, issue.expected === 'int' ? 'a whole number' : expected, input);
  }
  return refusal(
    key,
    `${subject(key)} has a value that is not allowed.`,
    'See "huygens list" for the values it takes.',
  );
}

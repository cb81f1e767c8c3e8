// An error on its way from the rank that met it to the one that tells it.
import type { InputError } from '@huygens/core';

/** These keep a report within one alarm, even if every character must be escaped. */
const MOST_CHARACTERS = 1000;
const MOST_CAUSES = 2;

export interface Failure {
  readonly rank: number;
  readonly error: unknown;
}

function recordOf(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { message: String(error).slice(0, MOST_CHARACTERS) };
  const { name, message, stack, cause } = error;
  const { mend, key, file, line } = error as Partial<InputError>;
  const texts = Object.entries({ name, message, stack, mend, file }).map(([part, text]) => [
    part,
    text?.slice(0, MOST_CHARACTERS),
  ]);
  return {
    ...Object.fromEntries(texts),
    key,
    line,
    cause: cause !== undefined && depth < MOST_CAUSES ? recordOf(cause, depth + 1) : undefined,
  };
}

function errorOf({ cause, ...record }: { cause?: object }): Error {
  return Object.assign(new Error('', cause && { cause: errorOf(cause) }), record);
}

export function alarmFor(error: unknown): string {
  return JSON.stringify(recordOf(error));
}

export function failureFrom(rank: number, alarm: string): Failure {
  return { rank, error: errorOf(JSON.parse(alarm) as object) };
}

// How the command ends.
import { formatKey, type InputError, isInputError } from '@huygens/core';
import { tell } from './streams.ts';

export const Status = { solved: 0, fault: 1, refused: 2, notConverged: 3 } as const;

function refusalText({ file, line, key, message, mend }: InputError): string {
  const place = [file, line].filter((part) => part !== undefined).join(':');
  const heading = [place, key && formatKey(key), message].filter(Boolean).join(': ');
  return `error: ${heading}\n  ${mend}`;
}

/** The error or one of its causes, since a plugin's fault may wrap it. */
export function memoryShortage(error: unknown): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  const isShortage = error.name === 'OutOfMemoryError' || error.message === 'Array buffer allocation failed';
  return isShortage ? error : memoryShortage(error.cause);
}

/** Explains an error on standard error, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  if (isInputError(error)) {
    tell(refusalText(error));
    return Status.refused;
  }
  const shortage = memoryShortage(error);
  if (shortage) {
    tell(`error: The problem does not fit in memory: ${shortage.message}`);
    tell('  Loosen the tolerance, ask for fewer points, or leave method out so that a leaner one is chosen.');
    return Status.refused;
  }
  const inPlugin = error instanceof Error && error.name === 'PluginError';
  tell(inPlugin ? `error: ${error.message}` : 'error: This is a fault in Huygens, and not in your problem.');
  for (let link = inPlugin ? error.cause : error; link !== undefined; link = (link as Error | null)?.cause) {
    tell(link instanceof Error ? (link.stack ?? link.message) : String(link));
  }
  return Status.fault;
}

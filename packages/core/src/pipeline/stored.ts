import { InputError } from '../errors.ts';

/** For a result that may have been read from a file. */
export function checkResultVersion({ version }: { readonly version: unknown }): void {
  if (version === 1) return;
  const found = version === undefined ? 'no version' : `version ${JSON.stringify(version)}`;
  throw new InputError(`The result has ${found} of the format, and this is version 1.`, {
    mend: 'Open it with the Huygens that wrote it.',
  });
}

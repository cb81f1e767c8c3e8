import { InputError } from '@huygens/core';
import type { Koffi } from './koffi.ts';

export function loadKoffi(user: string): Koffi {
  throw new InputError(`${user} is a native library, which only Node can load.`, {
    mend: 'Leave the choice of the solver to Huygens, or run it in Node.',
  });
}

import fs from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '@huygens/core';
import type { Koffi } from './koffi.ts';

/** Threaded OpenBLAS overflows koffi's usual stack. */
const STACK_BYTES = 16 * 2 ** 20;

let loaded: Koffi | undefined;

/** It is required by no name that a bundler can follow: from this module or, in a bundle without a URL, its program. */
function requireKoffi(): Koffi {
  const from = (import.meta.url as string | undefined) ?? fs.realpathSync(process.argv[1]);
  return createRequire(from)('koffi') as Koffi;
}

/** `user` names what needs it, for the error. */
export function loadKoffi(user: string): Koffi {
  if (loaded) return loaded;
  try {
    loaded = requireKoffi();
  } catch (cause) {
    throw new InputError(`${user} is called through the package koffi, which cannot be loaded.`, {
      mend: 'Install it beside Huygens: npm install koffi (with -g if Huygens is installed so).',
      cause,
    });
  }
  try {
    loaded.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // The program has already loaded a library through koffi, and its settings stand.
  }
  return loaded;
}

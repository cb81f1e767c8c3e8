import type { Workspace } from '@huygens/numerics';
import type { Context } from '../contracts/context.ts';
import type { RunOptions } from './result.ts';

const MILLISECONDS_BETWEEN_PAUSES = 50;

function pause(): Promise<void> {
  return new Promise((resolve) => (typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve)));
}

/** Lets the event loop run now and then, however often it is called. */
export function pacer(): () => Promise<void> {
  let paused = performance.now();
  return async () => {
    if (performance.now() - paused <= MILLISECONDS_BETWEEN_PAUSES) return;
    await pause();
    paused = performance.now();
  };
}

export function createContext(
  workspace: Workspace,
  { signal, onProgress, transport }: RunOptions,
  warnings: Set<string>,
): Context {
  let paused = performance.now();
  let current: string | undefined;
  return {
    workspace,
    transport,
    warn: (message) => void warnings.add(message),
    async checkpoint(stage, fraction) {
      const due = performance.now() - paused > MILLISECONDS_BETWEEN_PAUSES;
      if (due || stage !== current) onProgress?.({ stage, fraction });
      current = stage;
      if (due) {
        await pause();
        paused = performance.now();
      }
      signal?.throwIfAborted();
    },
  };
}

/** A context for use outside a solve: it reports nothing and is never cancelled. */
export function quietContext(workspace: Workspace): Context {
  return { workspace, checkpoint: () => Promise.resolve(), warn: () => undefined };
}

import type { ThreadHost } from './threads.ts';

/** Outside Node, all work runs on the calling thread. */
export const host: ThreadHost = { available: () => 1, start: () => undefined };

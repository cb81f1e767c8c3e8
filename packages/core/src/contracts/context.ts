import type { Workspace } from '@huygens/numerics';
import type { Transport } from './transport.ts';

/** What long work is given: memory and threads, and a line to the caller. */
export interface Context {
  /** Whatever is allocated here is released by whoever made the context. */
  readonly workspace: Workspace;
  /** Left out unless several ranks share the solve. */
  readonly transport?: Transport;
  /**
   * Reports progress, lets the event loop run, and throws if the caller has cancelled.
   * It is cheap when called often: await it at least every 100 ms or so.
   */
  checkpoint(stage: string, fraction?: number): Promise<void>;
  /** Adds to the result's warnings, once for each text. */
  warn(message: string): void;
}

/** Why a method cannot run a problem, as a clause: "it needs smooth curves, and bodies[0] has corners". */
export interface Refusal {
  readonly refused: string;
}

export function isRefusal(answer: object): answer is Refusal {
  return 'refused' in answer;
}

/** A forecast for one thread, by which the automatic choice compares methods. */
export interface Cost {
  readonly seconds: number;
  readonly bytes: number;
}

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** Options as they would be written in a problem file. */
export type Settings = { readonly [key: string]: Json | undefined };

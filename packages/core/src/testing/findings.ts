import { Workspace } from '@huygens/numerics';
import { isRefusal, type Refusal } from '../contracts/context.ts';
import type { Values } from '../contracts/points.ts';
import { addScaled, largest } from '../values.ts';

/** One check. It passes if the error is within the bound, which an error that is not a number never is. */
export interface Finding {
  readonly check: string;
  readonly error: number;
  readonly bound: number;
}

/** A method that refuses the trial has shown nothing. */
export type Findings = readonly Finding[] | Refusal;

export function failuresOf(findings: readonly Finding[]): Finding[] {
  return findings.filter(({ error, bound }) => !(error <= bound));
}

/** Throws an error that lists each check that failed. */
export function assertConforms(findings: Findings): void {
  if (isRefusal(findings)) throw new Error(`Nothing was checked, since the trial was refused: ${findings.refused}.`);
  const lines = failuresOf(findings).map(
    ({ check, error, bound }) => `  ${check}: the error is ${error.toPrecision(2)}, and may be ${bound.toPrecision(2)}`,
  );
  if (lines.length > 0) throw new Error([`${lines.length} of ${findings.length} checks failed:`, ...lines].join('\n'));
}

export function demand(check: string, holds: boolean): Finding {
  return { check, error: Number(!holds), bound: 0 };
}

/** The worst of each check, in the order in which they were first made. */
export function worstOf(findings: readonly Finding[]): Finding[] {
  const worst = new Map<string, Finding>();
  for (const found of findings)
    worst.set(found.check, { ...found, error: Math.max(found.error, worst.get(found.check)?.error ?? -Infinity) });
  return [...worst.values()];
}

export function relativeError(found: Values, expected: Values, size = largest(expected)): number {
  return found.re.length === expected.re.length ? largest(addScaled(found, -1, expected)) / size : Infinity;
}

/** Numbers in (-1, 1), the same in every run, by the generator of Park and Miller. */
export function seededNumbers(): (count: number) => Float64Array {
  let state = 1;
  return (count) => Float64Array.from({ length: count }, () => (state = (48271 * state) % (2 ** 31 - 1)) / 2 ** 30 - 1);
}

export async function withWorkspace<T>(work: (workspace: Workspace) => T | Promise<T>): Promise<T> {
  const workspace = Workspace.open({ threads: 1 });
  try {
    return await work(workspace);
  } finally {
    workspace.release();
  }
}

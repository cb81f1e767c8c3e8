import type { Cost, ExpansionJob, SeparationRules } from '@huygens/core';
import type { Complex } from '@huygens/numerics';

export interface Waves {
  readonly wavenumber: Complex;
  readonly planes: 1 | 2;
}
export function rulesFor(_waves: Waves, job: ExpansionJob): SeparationRules {
  const T = (globalThis as unknown as { TUNE?: object }).TUNE;
  if (job.centreOrder === undefined)
    return { leafSize: 40, separation: 1, overhang: 0, fewPoints: 12, deepestDrop: Infinity, ...T };
  return {
    leafSize: 40,
    separation: 2,
    overhang: 0.9,
    fewPoints: 16,
    deepestDrop: Math.min(8, Math.floor(600 / job.centreOrder)),
    ...T,
  };
}
export function secondsPerPair(_waves: Waves, _job: ExpansionJob, _diameter: number): number {
  return 3e-9;
}
export function forecast(_waves: Waves, job: ExpansionJob, _diameter: number): Cost & { applySeconds: number } {
  return {
    seconds: 5e-3 + 1e-7 * job.sources,
    bytes: 500 * (job.sources + job.targets),
    applySeconds: 5e-7 * (job.sources + job.targets),
  };
}

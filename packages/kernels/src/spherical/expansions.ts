import type { ExpansionJob, Expansions, InteractionLists, Passes, Points, SumLayout, SumVectors } from '@huygens/core';
import type { Complex, Workspace } from '@huygens/numerics';
import type { Waves } from '../expansions/costs.ts';
import { reachOf } from '../expansions/orders.ts';
import { listFields, runInShares } from '../expansions/passes.ts';
import { writeRecord } from '../expansions/records.ts';
import { binary } from '../generated/spherical.ts';
import { forecast, rulesFor, secondsPerPair } from './costs.ts';
import { buildLevels, type FittedLevel, type Levels } from './levels.ts';
import { BoxAccuracy } from './orders.ts';
import { tablesFor } from './tables.ts';

function addressesOf({ position, residue, normal }: Omit<Points, 'count'>, workspace: Workspace): Int32Array {
  const addresses = [position, residue, normal].flatMap((axes) =>
    [0, 1, 2].map((axis) => axes?.[axis].byteOffset ?? 0),
  );
  return workspace.copy(Int32Array.from(addresses));
}

/** The fields stand in the order of Plan in assembly/spherical/state.ts. */
function passesOver(
  { wavenumber, planes }: Waves,
  { derivatives }: ExpansionJob,
  { tree, sources, targets, sourceStart, sourceEnd, targetCount, groups }: SumLayout,
  lists: InteractionLists,
  { records, highestOrder, expansionBytes }: Levels,
): (vectors: SumVectors, scratch: Workspace) => Passes {
  return ({ vectors, charges, dipoles, farOnly, strengths, sums }, workspace) => {
    const channels = vectors * planes;
    const scratchBytes = workspace.call(binary, 'scratchBytes', highestOrder, vectors, planes, derivatives);
    const plan = writeRecord(workspace, [wavenumber.re, wavenumber.im], {
      planes,
      channels,
      charges,
      dipoles,
      farOnly,
      derivatives,
      scratch: workspace.float64((workspace.threads * scratchBytes) / 8),
      scratchBytes,
      sources: sources.count,
      targets: targets.count,
      sourceAxes: addressesOf(sources, workspace),
      targetAxes: addressesOf(targets, workspace),
      centreAxes: addressesOf({ position: tree.centre, residue: tree.centreResidue }, workspace),
      level: tree.level,
      parent: tree.parent,
      firstChild: tree.firstChild,
      orthant: tree.orthant,
      sourceStart,
      sourceEnd,
      targetCount,
      groups,
      ...listFields(lists),
      levels: records,
      ...tablesFor(highestOrder, workspace),
      strengths,
      sums,
      multipoles: workspace.float64((channels * expansionBytes) / 8),
      locals: workspace.float64((channels * expansionBytes) / 8),
    });
    const run = runInShares(binary, plan, workspace);
    return {
      upward: (_, first, end) => run('upward', first, end),
      downward: (_, first, end) => run('downward', first, end),
      evaluate: (first, end) => run('evaluate', first, end),
    };
  };
}

/** The levels that expansions can serve, which are the deepest ones; undefined for the others. */
function fitLevels(
  wavenumber: Complex,
  job: ExpansionJob,
  { levelStart, rootHalf }: SumLayout['tree'],
  closest: number,
): (FittedLevel | undefined)[] {
  const fitted = new Array<FittedLevel | undefined>(levelStart.length - 1).fill(undefined);
  for (let level = fitted.length - 1; level >= 2; level--) {
    const accuracy = new BoxAccuracy(wavenumber, job, (Math.sqrt(3) * rootHalf) / 2 ** level, closest);
    const order = accuracy.levelOrder(levelStart[level + 1] - levelStart[level]);
    if (order === undefined) break;
    fitted[level] = { accuracy, order };
  }
  return fitted;
}

/**
 * Expansions in spherical waves for G = exp(ikr) / 4πr: Helmholtz's kernel, Yukawa's for k = iλ, and Laplace's for
 * k = 0. The last two are real.
 */
export function sphericalExpansions(wavenumber: Complex, isComplex: boolean): Expansions {
  const waves = { wavenumber, planes: isComplex ? 2 : 1 } as const;
  return {
    rules: (job) => rulesFor(waves, job),
    forecast: (job, diameter) => forecast(waves, job, diameter),
    secondsPerPair: (job) => secondsPerPair(waves, job),
    fit(job, layout, findClosest, workspace) {
      if (job.centreOrder !== undefined) throw new RangeError('In 3D, targets cannot have expansions of their own.');
      const closest = findClosest();
      const fitted = fitLevels(wavenumber, job, layout.tree, closest);
      return {
        topLevel: fitted.lastIndexOf(undefined) + 1,
        reach: reachOf(job, wavenumber.im, closest),
        prepare: (lists) =>
          passesOver(waves, job, layout, lists, buildLevels(fitted, layout.tree, lists, waves.planes, workspace)),
      };
    },
  };
}

import type { ExpansionJob, InteractionLists, Passes, SumLayout, SumVectors } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { binary } from '../generated/expansions.ts';
import type { Basis } from './basis.ts';
import type { Levels } from './levels.ts';
import type { PlanFields } from './records.ts';

/** Enough boxes in a task to pair up most translations, and few enough to share the work evenly. */
const LARGEST_SHARE = 32;

export function geometryFields({ tree, sources, targets, offset, ...ranges }: SumLayout): Partial<PlanFields> {
  return {
    sources: sources.count,
    sourceX: sources.position[0],
    sourceY: sources.position[1],
    sourceFineX: sources.residue?.[0],
    sourceFineY: sources.residue?.[1],
    normalX: sources.normal?.[0],
    normalY: sources.normal?.[1],
    targets: targets.count,
    targetX: targets.position[0],
    targetY: targets.position[1],
    targetFineX: targets.residue?.[0],
    targetFineY: targets.residue?.[1],
    offsetX: offset?.[0],
    offsetY: offset?.[1],
    level: tree.level,
    parent: tree.parent,
    firstChild: tree.firstChild,
    orthant: tree.orthant,
    centreX: tree.centre[0],
    centreY: tree.centre[1],
    centreFineX: tree.centreResidue[0],
    centreFineY: tree.centreResidue[1],
    sourceStart: ranges.sourceStart,
    sourceEnd: ranges.sourceEnd,
    targetCount: ranges.targetCount,
    groups: ranges.groups,
  };
}

export function listFields({ topLevel, peers, multipoles, locals, direct }: InteractionLists): Partial<PlanFields> {
  return {
    peerStart: peers.start,
    peers: peers.items,
    multipoleStart: multipoles.start,
    multipoleItems: multipoles.items,
    localStart: locals.start,
    localItems: locals.items,
    directStart: direct.start,
    directItems: direct.items,
    topLevel: Math.min(topLevel, 2 ** 30),
  };
}

export function jetOrderOf({ centreOrder, derivatives }: ExpansionJob): number {
  return centreOrder ?? derivatives;
}

/** Runs a module's passes over ranges of boxes or groups. */
export function runInShares(
  module: typeof binary,
  plan: Int32Array,
  workspace: Workspace,
): (name: string, first: number, end: number, ...rest: number[]) => void {
  return (name, first, end, ...rest) => {
    const share = Math.min(LARGEST_SHARE, Math.ceil((end - first) / (8 * workspace.threads)));
    workspace.parallel(module, name, Math.ceil((end - first) / share), plan, share, first, end, ...rest);
  };
}

export function passesOver(
  basis: Basis,
  job: ExpansionJob,
  layout: SumLayout,
  lists: InteractionLists,
  levels: Levels,
): (vectors: SumVectors, scratch: Workspace) => Passes {
  const orders = { derivatives: job.derivatives, jetOrder: jetOrderOf(job) };
  const lasting = { ...geometryFields(layout), ...listFields(lists), ...levels.fields, ...orders };
  const { levelStart } = layout.tree;
  return (given, scratch) => {
    const expansionLength = (levels.expansionBytes / 8) * given.vectors * basis.planes;
    const storage = {
      multipoles: scratch.float64(expansionLength),
      locals: scratch.float64(expansionLength),
      spectra: scratch.float64((levels.spectrumBytes / 8) * given.vectors),
    };
    const plan = basis.plan({ ...lasting, ...given, ...storage }, scratch.threads, scratch);
    const run = runInShares(binary, plan, scratch);
    return {
      upward: (level, first, end) => run('upward', first, end, level),
      downward(level, first, end) {
        if (levels.isDiagonal[level] && first === levelStart[level])
          run('formSpectra', first, levelStart[level + 1], level);
        run('downward', first, end, level);
      },
      evaluate: (first, end) => run('evaluate', first, end),
    };
  };
}

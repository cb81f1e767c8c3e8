// The passes of the fast multipole method, over any kernel's expansions.
import type {
  Context,
  ExpansionJob,
  Expansions,
  InteractionLists,
  KernelFamily,
  Passes,
  Strengths,
  Summation,
  SumResult,
  SumLayout,
  SumRequest,
  SumVectors,
} from '@huygens/core';
import { summedRows } from '@huygens/core/internal';
import type { Workspace } from '@huygens/numerics';
import { checkStrengths } from './checks.ts';
import { arrange } from './layout.ts';
import { buildLists } from './lists.ts';
import { StoredNearField } from './stored-near.ts';

/** Vectors share the kernel's values in batches of this many, each with expansions of its own. */
const MOST_VECTORS = 4;
// The work of one thread between checkpoints.
const BOXES_PER_STEP = 2 ** 12;
const PAIRS_PER_STEP = 2 ** 22;
/** What a target's expansions cost, in pairs. */
const PAIRS_PER_TARGET = 32;
const PARTS = ['re', 'im'] as const;
const REAL_PART = ['re'] as const;

/** The strengths of one channel of `SumVectors`. */
interface Channel {
  readonly charge?: Float64Array;
  readonly dipole?: Float64Array;
}

function jobOf({
  sources,
  targets,
  centres,
  charges,
  dipoles,
  gradient,
  hessian,
  tolerance,
}: SumRequest): ExpansionJob {
  const derivatives = hessian ? 2 : gradient ? 1 : 0;
  const counts = { sources: sources.count, targets: targets.count };
  return { ...counts, charges, dipoles, derivatives, centreOrder: centres?.order, tolerance };
}

/** How many sources each group of targets sums directly. */
function directCounts({ groups }: SumLayout, { direct: { start, items } }: InteractionLists): Int32Array {
  const counts = new Int32Array(groups.length / 3);
  for (let group = 0; group < counts.length; group++) {
    const box = groups[3 * group];
    for (let range = start[box]; range < start[box + 1]; range += 2) counts[group] += items[range + 1] - items[range];
  }
  return counts;
}

/** The groups at which the steps of the last pass end. */
function stepsOfGroups({ groups }: SumLayout, counts: Int32Array, pairsPerStep: number): number[] {
  const ends: number[] = [];
  for (let group = 0, pairs = 0; group < counts.length; group++) {
    pairs += (counts[group] + PAIRS_PER_TARGET) * (groups[3 * group + 2] - groups[3 * group + 1]);
    if (pairs < pairsPerStep && group + 1 < counts.length) continue;
    ends.push(group + 1);
    pairs = 0;
  }
  return ends;
}

/** With `direct`, the tree is a single leaf, so that every pair is summed by the kernel's near field. */
export async function planTreeSum(
  request: SumRequest,
  expansions: Expansions,
  context: Context,
  direct = false,
): Promise<Summation> {
  const { workspace } = context;
  const { kernel } = request;
  const stage = direct ? 'direct sum' : 'fast multipole sum';
  const job = jobOf(request);
  const rules = direct ? { ...expansions.rules(job), leafSize: Infinity } : expansions.rules(job);
  const { layout, sourceOrder, targetOrder, ownTargets, closest } = arrange(request, rules, workspace);
  await context.checkpoint(stage);
  const fitted = expansions.fit(job, layout, closest, workspace);
  if (fitted.warning) context.warn(fitted.warning);
  const lists = buildLists(layout, ownTargets, rules, fitted, workspace);
  await context.checkpoint(stage);
  const begin = fitted.prepare(lists);
  const counts = directCounts(layout, lists);
  const steps = stepsOfGroups(layout, counts, (PAIRS_PER_STEP * workspace.threads) / (1 + (job.centreOrder ?? 0) / 2));
  const near =
    direct || request.hessian ? undefined : new StoredNearField({ kernel, job, layout, lists, counts }, context);
  const { dimension, levelStart } = layout.tree;
  const outputs = [1, 1 + dimension, ((1 + dimension) * (2 + dimension)) / 2][job.derivatives];
  const familyRows = kernel.member && summedRows(kernel, job.derivatives > 0).length;

  async function sweepLevel(passes: Passes, pass: 'upward' | 'downward', level: number): Promise<void> {
    const stride = BOXES_PER_STEP * workspace.threads;
    for (let box = levelStart[level]; box < levelStart[level + 1]; box += stride) {
      passes[pass](level, box, Math.min(box + stride, levelStart[level + 1]));
      await context.checkpoint(stage);
    }
  }

  async function loadVectors(channels: readonly Channel[], scratch: Workspace): Promise<SumVectors> {
    const kinds = (['charge', 'dipole'] as const).filter((kind) => channels.some((channel) => channel[kind]));
    const rows = channels.flatMap((channel) => kinds.map((kind) => channel[kind]));
    const strengths = scratch.float64(rows.length * job.sources);
    rows.forEach((row, index) => row && sourceOrder.sort(row, strengths.subarray(index * job.sources)));
    return {
      vectors: kernel.complex ? channels.length / 2 : channels.length,
      charges: kinds.includes('charge'),
      dipoles: kinds.includes('dipole'),
      farOnly: (await near?.covers(kinds)) ?? false,
      strengths,
      sums: scratch.float64((familyRows ?? channels.length) * outputs * job.targets),
    };
  }

  /** The rows of each channel's sums. */
  async function sumBatch(channels: readonly Channel[], scratch: Workspace): Promise<Float64Array[][]> {
    const vectors = await loadVectors(channels, scratch);
    if (vectors.strengths.length > 0) {
      const passes = begin(vectors, scratch);
      const levels = levelStart.length - 1;
      for (let level = levels - 1; level >= lists.topLevel; level--) await sweepLevel(passes, 'upward', level);
      for (let level = lists.topLevel; level < levels; level++) await sweepLevel(passes, 'downward', level);
      for (const [step, end] of steps.entries()) {
        passes.evaluate(steps[step - 1] ?? 0, end);
        await context.checkpoint(stage, (step + 1) / steps.length);
      }
      if (vectors.farOnly) near!.add(vectors);
    }
    return Array.from({ length: familyRows ?? channels.length }, (_, channel) =>
      Array.from({ length: outputs }, (_, row) =>
        targetOrder.restore(vectors.sums.subarray((channel * outputs + row) * job.targets)),
      ),
    );
  }

  function resultOf([re, im]: readonly Float64Array[][]): SumResult {
    const [value, ...rest] = re.map((row, index) => (im ? { re: row, im: im[index] } : { re: row }));
    if (job.derivatives === 0) return { value };
    const gradient = rest.splice(0, dimension);
    return job.derivatives === 1 ? { value, gradient } : { value, gradient, hessian: rest };
  }

  async function sumFamily({ components }: KernelFamily, columns: readonly Strengths[]): Promise<SumResult[]> {
    const parts: Float64Array[][][] = [];
    for (const part of columns.some(({ charge, dipole }) => charge?.im ?? dipole?.im) ? PARTS : REAL_PART) {
      const channels = columns.map(({ charge, dipole }) => ({ charge: charge?.[part], dipole: dipole?.[part] }));
      parts.push(await workspace.scoped((scratch) => sumBatch(channels, scratch)));
    }
    const results = parts[0].map((_, row) => resultOf(parts.map((rows) => rows[row])));
    return results.map((result, row) => (row < components ? result : { value: result.value }));
  }

  return {
    async apply(strengths) {
      checkStrengths(request, strengths);
      if (kernel.member) return sumFamily(kernel.member.family, strengths);
      const sets = strengths.map(({ charge, dipole }): Channel[] => {
        const parts = kernel.complex || charge?.im || dipole?.im ? PARTS : REAL_PART;
        return parts.map((part) => ({ charge: charge?.[part], dipole: dipole?.[part] }));
      });
      const channels = sets.flat();
      const batch = (kernel.complex ? 2 : 1) * MOST_VECTORS;
      const sums: Float64Array[][] = [];
      for (let first = 0; first < channels.length; first += batch) {
        sums.push(...(await workspace.scoped((scratch) => sumBatch(channels.slice(first, first + batch), scratch))));
      }
      return sets.map((set) => resultOf(sums.splice(0, set.length)));
    },
  };
}

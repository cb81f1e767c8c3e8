// Askham's stable expansions for the fast multipole method, as assembly/biharmonic/series.ts defines them.
import {
  type ExpansionCost,
  type ExpansionJob,
  type Expansions,
  InputError,
  type InteractionLists,
  type SeparationRules,
  type SumVectors,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { cylinderTable } from '@huygens/numerics/internal';
import { geometryFields, listFields, runInShares } from '../expansions/passes.ts';
import { BLANK_PLAN, writeRecord } from '../expansions/records.ts';
import { binary } from '../generated/biharmonic.ts';
import { seriesTable } from './series.ts';
import { screeningOf, Translations } from './translations.ts';

/** How many derivatives of G a kernel's charge and its dipole stand for. */
export type SourceOrders = readonly [charge: number, dipole: number];

const HIGHEST_ORDER = 63;
/** What one more order leaves of the error, and the orders that each derivative costs. */
const CONVERGENCE = 0.45;
const ORDERS_PER_DERIVATIVE = 2;
/** Offsets along an axis in list 2. */
const SPAN = 7;
/** Seconds: a pair summed directly, an order at one point, and a complex entry of a matrix, applied and built. */
const RATES = { pair: 7e-9, screened: 8e-9, slopes: 3e-9, term: 14e-9, entry: 0.5e-9, built: 15e-9 };

function matricesOf(
  lambda: number,
  radii: Float64Array,
  order: number,
  { topLevel, offsetsUsed }: InteractionLists,
  workspace: Workspace,
): Int32Array {
  const addresses = workspace.int32(radii.length * (SPAN ** 2 + 2));
  for (let level = topLevel; level < radii.length; level++) {
    const translations = new Translations(lambda, radii[level], order);
    const blank = (): Float64Array => workspace.float64(translations.length);
    const byDistance: Float64Array[] = [];
    const row = addresses.subarray(level * (SPAN ** 2 + 2));
    for (let offset = 0; offset < SPAN ** 2; offset++) {
      if (!offsetsUsed[level * SPAN ** 2 + offset]) continue;
      const square = ((offset % SPAN) - (SPAN >> 1)) ** 2 + (Math.floor(offset / SPAN) - (SPAN >> 1)) ** 2;
      row[offset] = (byDistance[square] ??= translations.across(Math.sqrt(2 * square), blank())).byteOffset;
    }
    if (level + 1 < radii.length)
      row.set([translations.merge(blank()).byteOffset, translations.split(blank()).byteOffset], SPAN ** 2);
  }
  return addresses;
}

/** The rows of strengths of one vector, by the order of their sources. */
function strengthsOf(
  columns: readonly SourceOrders[],
  { charges, dipoles, strengths }: SumVectors,
  vector: number,
  sources: number,
): Record<string, Float64Array | undefined> {
  const orders = columns.flatMap(([charge, dipole]) => [...(charges ? [charge] : []), ...(dipoles ? [dipole] : [])]);
  const [zeroth, first, second, third] = [0, 1, 2, 3].map((order) =>
    orders.includes(order) ? strengths.subarray((vector * orders.length + orders.indexOf(order)) * sources) : undefined,
  );
  return { zeroth, first, second, third };
}

/** For a family with these columns, or a scalar kernel with one. */
export function biharmonicExpansions(lambda: number, columns: readonly SourceOrders[]): Expansions {
  function orderOf({ tolerance, dipoles, derivatives }: ExpansionJob): number {
    const taken = derivatives + Math.max(...columns.map((orders) => orders[Number(dipoles)]));
    const order = Math.log(tolerance) / Math.log(CONVERGENCE) + ORDERS_PER_DERIVATIVE * taken;
    return Math.min(HIGHEST_ORDER, Math.ceil(order) | 1);
  }

  function rules(job: ExpansionJob): SeparationRules {
    const leafSize = Math.round(16 + 1.5 * orderOf(job));
    return { leafSize, separation: 1, overhang: 0, fewPoints: Math.round(leafSize / 2), deepestDrop: Infinity };
  }

  function secondsPerPair({ derivatives }: ExpansionJob): number {
    return RATES.pair + (lambda > 0 ? RATES.screened : 0) + derivatives * RATES.slopes;
  }

  function forecast(job: ExpansionJob): ExpansionCost {
    const { sources, targets } = job;
    const [order, { leafSize }] = [orderOf(job), rules(job)];
    const boxes = (3 * (sources + targets)) / (2 * leafSize);
    const pairs = Math.min(sources * targets, 3 * leafSize * Math.min(sources, targets));
    const entries = 4 * order ** 2;
    const built = 7 * Math.log2(1 + boxes / 8) * entries;
    const far = order * (sources + targets) * RATES.term + 12 * boxes * entries * RATES.entry;
    return {
      seconds: 3e-4 + built * RATES.built,
      bytes: 1e5 + 64 * order * boxes + 16 * built,
      applySeconds: 1e-4 + pairs * secondsPerPair(job) + far,
      pairs,
    };
  }

  const fit: Expansions['fit'] = (job, layout, _closest, workspace) => {
    if (job.centreOrder !== undefined || job.derivatives > 1) {
      throw new InputError('The biharmonic kernels are summed only for values and gradients at points.', {
        mend: 'Ask for no Hessians and no centres.',
      });
    }
    const { tree, sources } = layout;
    const order = orderOf(job);
    const radii = workspace.float64(tree.levelStart.length - 1);
    radii.forEach((_, level) => (radii[level] = (Math.SQRT2 * tree.rootHalf) / 2 ** level));
    const tables = {
      cylinder: lambda > 0 ? cylinderTable(workspace, 'modified') : undefined,
      series: workspace.constant(seriesTable, seriesTable),
      radii,
      screenings: workspace.copy(radii.map((radius) => screeningOf(lambda, radius))),
    };
    const fitted = { ...BLANK_PLAN, ...geometryFields(layout), highestOrder: order, derivatives: job.derivatives };
    return {
      topLevel: 2,
      reach: Infinity,
      prepare(lists) {
        const matrices = matricesOf(lambda, radii, order, lists, workspace);
        return (given, scratch) => {
          const length = 4 * (order + 1) * tree.boxes;
          const shares = scratch.float64((scratch.threads * scratch.call(binary, 'scratchBytes')) / 8);
          const runs = Array.from({ length: given.vectors / columns.length }, (_, vector) => {
            const strengths = strengthsOf(columns, given, vector, job.sources);
            if (strengths.first && !sources.normal) throw new RangeError('These kernels must be planned with dipoles.');
            const plan = writeRecord(scratch, [0, 0, 0], {
              ...fitted,
              ...listFields(lists),
              farOnly: given.farOnly,
              levels: writeRecord(scratch, [lambda], { ...tables, matrices, ...strengths }),
              sums: given.sums.subarray(vector * (1 + 2 * job.derivatives) * job.targets),
              multipoles: scratch.float64(length),
              locals: scratch.float64(length),
              scratch: shares,
            });
            return runInShares(binary, plan, scratch);
          });
          return {
            upward: (_level, first, end) => runs.forEach((run) => run('upward', first, end)),
            downward: (_level, first, end) => runs.forEach((run) => run('downward', first, end)),
            evaluate: (first, end) => runs.forEach((run) => run('evaluate', first, end)),
          };
        };
      },
    };
  };
  return { rules, forecast, secondsPerPair, fit };
}

// Goursat's expansions of Stokes flow, as assembly/stokes/goursat.ts defines them.
import type { ExpansionCost, ExpansionJob, Expansions, SeparationRules } from '@huygens/core';
import { geometryFields, jetOrderOf, listFields, runInShares } from '../expansions/passes.ts';
import { BLANK_PLAN, writeRecord } from '../expansions/records.ts';
import { binary } from '../generated/stokes.ts';

const HIGHEST_ORDER = 64;
/** What one more order leaves of the error, for points in the corners of their boxes, and for centres, whose boxes lie further apart. */
const CONVERGENCE = { points: 0.52, centres: 0.35 };
/**
 * Seconds: a pair summed directly, and an order of one with a centre; an order of an expansion at one point; and an
 * entry of a translation's matrix.
 */
const RATES = { pair: 2e-9, logarithm: 2e-9, slopes: 2.5e-9, truncated: 0.5e-9, term: 4e-9, entry: 0.5e-9 };

function orderOf({ tolerance, dipoles, derivatives, centreOrder }: ExpansionJob): number {
  const order =
    Math.log(tolerance) / Math.log(CONVERGENCE[centreOrder === undefined ? 'points' : 'centres']) +
    3 * (Number(dipoles) + derivatives);
  return Math.min(HIGHEST_ORDER, Math.ceil(order));
}

/**
 * Row l and column k take the term s^-k of a multipole, or its logarithm for k = 0, to the term s^l of a local
 * expansion. Rows are interleaved in fours.
 */
function translationTable(): Float64Array {
  const [rows, columns] = [HIGHEST_ORDER + 4, HIGHEST_ORDER + 1];
  const table = new Float64Array(rows * columns);
  const binomials = new Float64Array(columns).fill(1);
  for (let l = 0; l < rows; l++) {
    binomials[0] = l === 0 ? 0 : -1 / l;
    for (let k = 2; l > 0 && k < columns; k++) binomials[k] += binomials[k - 1];
    binomials.forEach((entry, k) => (table[(l - (l % 4)) * columns + 4 * k + (l % 4)] = entry));
  }
  return table;
}

function rules(job: ExpansionJob): SeparationRules {
  if (job.centreOrder !== undefined) {
    const deepestDrop = Math.min(8, Math.floor(600 / job.centreOrder));
    return { leafSize: 16, separation: 2, overhang: 0.9, fewPoints: 8, deepestDrop };
  }
  const leafSize = Math.round(16 + 2 * orderOf(job));
  return { leafSize, separation: 1, overhang: 0, fewPoints: Math.round(leafSize / 2), deepestDrop: Infinity };
}

function secondsPerPair({ charges, derivatives, centreOrder }: ExpansionJob): number {
  if (centreOrder !== undefined) return (centreOrder + 6) * RATES.truncated * (1 + Number(charges) / 2 + derivatives);
  return RATES.pair + (charges ? RATES.logarithm : 0) + derivatives * RATES.slopes;
}

function forecast(job: ExpansionJob): ExpansionCost {
  const { sources, targets, centreOrder } = job;
  const [order, { leafSize }] = [orderOf(job), rules(job)];
  const boxes = (3 * (sources + targets)) / (2 * leafSize);
  const pairs = Math.min(sources * targets, centreOrder ? 90 * targets : 3 * leafSize * Math.min(sources, targets));
  const terms = order * (sources + targets * (1 + (centreOrder ?? 0) / 2));
  const translations = boxes * (centreOrder ? 20 : 12);
  return {
    seconds: 3e-4,
    bytes: 1e5 + 64 * order * boxes,
    applySeconds: 1e-4 + pairs * secondsPerPair(job) + terms * RATES.term + translations * order ** 2 * RATES.entry,
    pairs,
  };
}

export function stokesExpansions(viscosity: number): Expansions {
  return {
    rules,
    forecast,
    secondsPerPair,
    fit(job, layout, _closest, workspace) {
      const { tree, sources, targets } = layout;
      const order = orderOf(job);
      const table = workspace.constant(translationTable, translationTable);
      const zeros = workspace.float64(sources.residue && targets.residue ? 0 : Math.max(job.sources, job.targets));
      const fitted = {
        ...BLANK_PLAN,
        ...geometryFields({
          ...layout,
          sources: { ...sources, residue: sources.residue ?? [zeros, zeros] },
          targets: { ...targets, residue: targets.residue ?? [zeros, zeros] },
        }),
        levels: writeRecord(workspace, [Math.SQRT2 * tree.rootHalf, viscosity], { table }),
        highestOrder: order,
        derivatives: job.derivatives,
        jetOrder: jetOrderOf(job),
      };
      return {
        topLevel: 2,
        reach: Infinity,
        prepare: (lists) => (vectors, scratch) => {
          const length = 4 * (order + 1) * tree.boxes;
          const plan = writeRecord(scratch, [0, 0, 0], {
            ...fitted,
            ...listFields(lists),
            ...vectors,
            multipoles: scratch.float64(length),
            locals: scratch.float64(length),
            scratch: scratch.float64((scratch.threads * scratch.call(binary, 'scratchBytes')) / 8),
          });
          const run = runInShares(binary, plan, scratch);
          return {
            upward: (_level, first, end) => run('upward', first, end),
            downward: (_level, first, end) => run('downward', first, end),
            evaluate: (first, end) => run('evaluate', first, end),
          };
        },
      };
    },
  };
}

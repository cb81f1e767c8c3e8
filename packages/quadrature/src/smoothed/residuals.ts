// Outside a body, D p - S ∂p/∂n = 0 for any solution p of Helmholtz's equation. Smoothing subtracts that zero, as a
// discrete rule sees it, for the two combinations of plane waves that match the density and its slope at a foot.
import { type Points, RUN, type Trace } from '@huygens/core';
import { type Complex, complex, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/smoothed.ts';
import type { CurveNodes } from '../rule/nodes.ts';

const POINT = 8;
const SCRATCH = 32;
const ENTRIES_PER_TASK = 2 ** 12;

/** Points of a curve with their normals. */
export type Feet = Points & Pick<CurveNodes, 'curvature'>;

/** A rule's entries for D and for S alone, interleaved, in the workspace. */
export interface LayerEntries {
  readonly runs: Int32Array;
  readonly double: Float64Array;
  readonly single: Float64Array;
}

/** The trace with each of its potential's layers alone, at unit strength. */
export function layerTraces(trace: Trace): Record<'double' | 'single', Trace> {
  const { potential } = trace;
  const ones = potential.double.map(() => complex(1));
  return {
    double: { ...trace, potential: { ...potential, single: [], double: ones } },
    single: { ...trace, potential: { ...potential, single: ones, double: [] } },
  };
}

function packed({ count, position, residue, normal, curvature }: Feet, workspace: Workspace): Float64Array {
  const data = workspace.float64(POINT * count);
  [...position, ...residue!, ...normal!, curvature].forEach((column, field) => {
    for (let point = 0; point < count; point++) data[POINT * point + field] = column[point];
  });
  return data;
}

/**
 * What the entries give for the identities of p0 and p1: four numbers for each foot, which the runs' targets index.
 * `strength` is the potential's -iη.
 */
export function residualsOf(
  { runs, double, single }: LayerEntries,
  { feet, sources, k, strength }: { feet: Feet; sources: Feet; k: Complex; strength: Complex },
  outer: Workspace,
): Float64Array {
  const sums = new Float64Array(4 * feet.count);
  const count = runs.length / RUN;
  outer.scoped((workspace) => {
    const tasks = Math.min(count, Math.ceil(double.length / ENTRIES_PER_TASK));
    const out = workspace.float64(4 * count);
    const arrays = [workspace.adopt(runs), packed(feet, workspace), packed(sources, workspace), double, single];
    const numbers = [k.re, k.im, -strength.re, -strength.im];
    const scratch = workspace.float64(SCRATCH * workspace.threads);
    workspace.parallel(binary, 'residuals', tasks, tasks, count, ...arrays, ...numbers, scratch, out);
    for (let at = 0; at < out.length; at++) sums[4 * runs[RUN * (at >> 2)] + (at & 3)] += out[at];
  });
  return sums;
}

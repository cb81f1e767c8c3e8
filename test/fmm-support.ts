// Point sets and reference sums for the tests of the FMM.
import {
  type Kernel,
  largest,
  type Points,
  quietContext,
  type Samples,
  type Strengths,
  type SumRequest,
  type Values,
} from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { denseEvaluator } from '../packages/fmm/src/dense.ts';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';

export type Random = () => number;

export function generator(seed: number): Random {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Each gives x, y and perhaps their residues, for a set about 1 across. */
export const SHAPES = {
  square: (random) => [random(), random()],
  curve(random) {
    const t = 2 * Math.PI * random();
    const r = (1 + 0.3 * Math.cos(5 * t)) / 2.6;
    return [0.5 + r * Math.cos(t), 0.5 + r * Math.sin(t)];
  },
  /** Duplicates, on the centres, walls and corners of boxes: the root of this set has the half-width 1/2. */
  lattice: (random) => [0, 1].map(() => Math.min(Math.max(Math.floor(33 * random()) / 32, 2 ** -10), 1 - 2 ** -10)),
  clusters(random) {
    const cluster = Math.floor(5 * random());
    return [0.1 + 0.2 * cluster + 1e-12 * random(), 0.3 * (cluster % 3) + 1e-12 * random()];
  },
  /** Two arms that crowd a corner down to 1e-30. */
  corner(random) {
    const [distance, angle] = [0.5 * 10 ** (-30 * random()), random() < 0.5 ? 0 : 2.2];
    const [dx, dy] = [distance * Math.cos(angle), distance * Math.sin(angle)];
    return [0.5 + dx, 0.7 + dy, dx - (0.5 + dx - 0.5), dy - (0.7 + dy - 0.7)];
  },
  line: (random) => [random(), 0.25],
  onePlace: () => [0.3, 0.4],
} satisfies Record<string, (random: Random) => number[]>;

export type ShapeName = keyof typeof SHAPES;

export function pointsOn(shape: ShapeName, count: number, random: Random, size = 1): Points {
  const rows = Array.from({ length: count }, () => SHAPES[shape](random));
  const column = (index: number): Float64Array => Float64Array.from(rows, (row) => size * row[index]);
  const angles = Float64Array.from(rows, () => 2 * Math.PI * random());
  return {
    count,
    position: [column(0), column(1)],
    residue: rows[0]?.length === 4 ? [column(2), column(3)] : undefined,
    normal: [angles.map(Math.cos), angles.map(Math.sin)],
  };
}

export function randomValues(count: number, isComplex: boolean, random: Random, size = 1): Values {
  const part = (): Float64Array => Float64Array.from({ length: count }, () => size * (2 * random() - 1));
  return isComplex ? { re: part(), im: part() } : { re: part() };
}

/** `entries` is the direct sum of `kernel.fill` or `kernel.fillExpanded`, which shares no loop with the FMM. */
export async function sumBy(
  method: 'fmm' | 'dense' | 'entries',
  request: SumRequest,
  strengths: readonly Strengths[],
  threads = 1,
): Promise<Samples[]> {
  const kernel: Kernel = method === 'entries' ? { ...request.kernel, expansions: undefined } : request.kernel;
  const evaluator = method === 'fmm' ? fastEvaluator() : denseEvaluator;
  const workspace = Workspace.open({ threads });
  try {
    return await (await evaluator.plan({ ...request, kernel }, quietContext(workspace))).apply(strengths);
  } finally {
    workspace.release();
  }
}

/** The largest difference over the largest exact entry, among all the components. */
export function relativeError(found: readonly Values[], exact: readonly Values[]): number {
  const differences = exact.map(({ re, im }, index) =>
    largest({ re: re.map((x, i) => x - found[index].re[i]), im: im?.map((x, i) => x - found[index].im![i]) }),
  );
  const worst = Math.max(...differences);
  return worst === 0 ? 0 : worst / Math.max(...exact.map(largest));
}

export function worstError(found: readonly Samples[], exact: readonly Samples[]): number {
  const errors = exact.flatMap(({ value, gradient }, set) => [
    relativeError([found[set].value], [value]),
    gradient ? relativeError(found[set].gradient!, gradient) : 0,
  ]);
  return Math.max(...errors);
}

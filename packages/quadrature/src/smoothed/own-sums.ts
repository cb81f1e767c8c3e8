// The punctured sums of one ring on itself, and what they give for the plane waves.
import { type Context, RUN, slicePoints, type Values } from '@huygens/core';
import { axpy, type Workspace } from '@huygens/numerics';
import { interpolatePeriodic, modeSizes } from '../kress/fourier.ts';
import { fillOffDiagonal } from '../kress/log-factors.ts';
import { OwnRows } from '../kress/own-rows.ts';
import type { Range, Ring } from '../kress/ring.ts';
import { sidesOf, sliceSides } from '../rule/trace.ts';
import { type Feet, type LayerEntries, layerTraces, residualsOf } from './residuals.ts';
import type { LocalRule } from './rules.ts';

const ENTRIES_AT_ONCE = 2 ** 19;
const LEAST_SAMPLES = 128;

/** The nodes of a ring within `reach` places of one, and the others. */
export function bandOf({ first, count }: Range, node: number, reach: number): { near: Range[]; far: Range[] } {
  const cyclic = (start: number, length: number): Range[] => {
    const head = Math.min(length, count - start);
    const ranges = [
      { first, count: length - head },
      { first: first + start, count: head },
    ];
    return ranges.filter((range) => range.count > 0);
  };
  const width = 2 * reach + 1;
  if (width >= count) return { near: [{ first, count }], far: [] };
  const i = node - first;
  return { near: cyclic((i - reach + count) % count, width), far: cyclic((i + reach + 1) % count, count - width) };
}

/** Weighs the entries next to the diagonal as a local rule does. */
function correct({ runs, out }: OwnRows, { count }: Ring, { corrections }: LocalRule): void {
  const factors = new Map<number, number>();
  corrections.forEach((correction, index) => {
    for (const step of [(index + 1) % count, count - ((index + 1) % count)])
      factors.set(step, (factors.get(step) ?? 1) + correction);
  });
  for (let at = 0; at < runs.length && factors.size > 0; at += RUN) {
    for (let j = 0, entry = 2 * runs[at + 3]; j < runs[at + 2]; j++, entry += 2) {
      const factor = factors.get((runs[at + 1] + j - runs[at] + count) % count) ?? 1;
      out[entry] *= factor;
      out[entry + 1] *= factor;
    }
  }
}

export class OwnSums {
  private readonly sides: Record<'double' | 'single', ReturnType<typeof sidesOf>>;
  private readonly points: Feet;

  /** With no local rule, the rule is that of Martensen and Kussmaul. */
  constructor(
    private readonly rows: OwnRows,
    private readonly rule: LocalRule | undefined,
    private readonly context: Context,
  ) {
    const { trace, nodes, ring } = rows;
    const { double, single } = layerTraces(trace);
    const end = ring.first + ring.count;
    this.sides = { double: sidesOf(double, nodes), single: sidesOf(single, nodes) };
    this.points = { ...slicePoints(nodes, ring.first, end), curvature: nodes.curvature.subarray(ring.first, end) };
  }

  /** Fills the rows, and returns the residuals of the whole rule, four numbers for each node of the ring. */
  async fill(tolerance: number): Promise<Float64Array> {
    const { runs, out, trace, ring } = this.rows;
    const strength = trace.potential.single[ring.pieces[0].wall]!;
    const residuals = await this.sum(runs, true, ({ runs: own, double, single }, start, workspace) => {
      axpy(workspace, strength, single, double);
      for (let at = 0; at < own.length; at += RUN)
        out.set(double.subarray(2 * own[at + 3], 2 * (own[at + 3] + own[at + 2])), 2 * runs[start + at + 3]);
    });
    if (this.rule) (await this.farResiduals(tolerance)).forEach((part, at) => (residuals[at] += part));
    return residuals;
  }

  /**
   * Those of the nodes beyond a local rule's reach. On a smooth curve they vary smoothly with the target, so they are
   * summed at as few targets as resolve them, and the work grows only linearly with the nodes.
   */
  private async farResiduals(tolerance: number): Promise<Float64Array> {
    const { ring } = this.rows;
    const { first, count } = ring;
    const sumAt = (targets: readonly number[]): Promise<Float64Array> => {
      const runs = targets.flatMap((node) =>
        bandOf(ring, node, this.rule!.reach).far.flatMap((range) => [node, range.first, range.count, 0, 0]),
      );
      return this.sum(Int32Array.from(runs), false);
    };
    for (let samples = LEAST_SAMPLES; !ring.grading && 2 * samples <= count; samples += 2) {
      if (count % samples !== 0) continue;
      const stride = count / samples;
      const sums = await sumAt(Array.from({ length: samples }, (_, index) => first + stride * index));
      const part = (offset: number): Float64Array =>
        Float64Array.from({ length: samples }, (_, index) => sums[4 * stride * index + offset]);
      const both: Values[] = [0, 2].map((offset) => ({ re: part(offset), im: part(offset + 1) }));
      const [ofP0, ofP1] = both.map(modeSizes);
      // p1 is a length, and multiplies a slope.
      const unit = this.rows.nodes.weight[first] * stride;
      const sizes = ofP0.map((size, m) => size + ofP1[m] / unit);
      if (Math.max(...sizes.subarray(0.4 * samples)) > Math.max(1e-4 * tolerance, 1e-13) * Math.max(...sizes)) {
        samples = 2 * samples - 2;
        continue;
      }
      const fractions = Float64Array.from({ length: count }, (_, j) => j / count);
      const parts = both.map((values) => interpolatePeriodic(values, fractions)).flatMap(({ re, im }) => [re, im!]);
      return sums.map((_, at) => parts[at & 3][at >> 2]);
    }
    return sumAt(this.rows.targetsOn(ring));
  }

  /** The residuals over some runs, a few at a time: by the singular rule if `near`, and otherwise by the plain one. */
  private async sum(
    runs: Int32Array,
    near: boolean,
    use?: (entries: LayerEntries, start: number, workspace: Workspace) => void,
  ): Promise<Float64Array> {
    const { trace, ring } = this.rows;
    const { kernel, single } = trace.potential;
    const waves = {
      feet: this.points,
      sources: this.points,
      k: kernel.wavenumber,
      strength: single[ring.pieces[0].wall]!,
    };
    const residuals = new Float64Array(4 * ring.count);
    for (let start = 0, end = 0; start < runs.length; start = end) {
      let total = 0;
      for (; end < runs.length && total < Math.max(ENTRIES_AT_ONCE, 16 * ring.count); end += RUN)
        total += runs[end + 2];
      const some = runs.slice(start, end);
      for (let at = 0, entry = 0; at < some.length; entry += some[at + 2], at += RUN) some[at + 3] = entry;
      this.context.workspace.scoped((workspace) => {
        const entries = this.layers(some, total, near, workspace);
        residualsOf(entries, waves, workspace).forEach((part, at) => (residuals[at] += part));
        use?.(entries, start, workspace);
      });
      await this.context.checkpoint('smoothing the integrands', end / runs.length);
    }
    return residuals;
  }

  /** The entries of both layers, with runs that count from the ring's first node. */
  private layers(runs: Int32Array, total: number, near: boolean, workspace: Workspace): LayerEntries {
    const { trace, nodes, ring } = this.rows;
    const { kernel } = trace.potential;
    const own = runs.map((field, at) => (at % RUN < 2 ? field - ring.first : field));
    const [double, single] = [this.sides.double, this.sides.single].map((sides) => {
      const rows = new OwnRows(trace, nodes, ring, runs, workspace.float64(2 * total), true);
      // The plane waves grow as fast as the logarithm's coefficient does.
      if (!this.rule) fillOffDiagonal(rows, sides, 2 * kernel.wavenumber.im, workspace);
      else {
        kernel.fill(
          { ...sliceSides(sides, ring.first, ring.first + ring.count), runs: own, out: rows.out, complex: true },
          workspace,
        );
        if (near) correct(rows, ring, this.rule);
      }
      return rows.out;
    });
    return { runs: own, double, single };
  }
}

// The recursive skeletonization factorization (Martinsson and Rokhlin 2005; Ho and Ying 2016).
import type { Context, Entries, LinearOperator } from '@huygens/core';
import type { Inverse } from '@huygens/core/internal';
import { interpolateRows, type Matrix, widthOf, type Workspace } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import { factorBalanced } from '../balanced-lu.ts';
import { ballAround, proxiesOn, proxyCount } from './ball.ts';
import { eliminate } from './eliminate.ts';
import { type Cluster, Frontier, joined } from './frontier.ts';
import { pairedRuns, spatialHierarchy } from './hierarchy.ts';
import { type Part, ScaledEntries, type Surroundings } from './scaled-entries.ts';
import { Sweeps } from './sweeps.ts';

/** Boxes are decomposed in batches: enough to share among threads, and few enough to stay in cache. */
const BATCH_BOXES = 8;
const BATCH_DOUBLES = 2 ** 19;
const MOST_BATCH_DOUBLES = 2 ** 20;
/** Compressing a box that holds more than this share of its level costs more than it saves the last LU. */
const LARGEST_SHARE = 1 / 6;

/** What is left out is chosen for each box. */
export interface Compression {
  readonly accuracy: number;
  readonly leafSize?: number;
  readonly blocks?: number;
  readonly levels?: number;
  readonly proxies?: number;
  readonly proxyRatio?: number;
  readonly against?: 'proxies' | 'blocks';
}

export function entriesOf({ entries }: LinearOperator): Entries {
  if (!entries) throw new Error('The solver was given an operator that does not offer its entries.');
  return entries;
}

export function wholeOf({ points, border }: Entries): Part {
  return { unknowns: range(points.count), border: range(border, points.count) };
}

/** A leaf holds a few times the rank, which grows with the digits. */
export function leafSizeFor(accuracy: number): number {
  return Math.round(48 - 8 * Math.log10(accuracy));
}

/** A wide ring lowers the count of proxies, but takes in more neighbours, of which a large box has many. */
export function proxyRatioFor(unknowns: number): number {
  return 1 + Math.max(0.15, Math.min(1, 100 / unknowns));
}

interface Pending {
  readonly box: number;
  readonly cluster: Cluster;
  readonly interactions: Matrix;
}

class Compressor {
  private readonly leafSize: number;
  private readonly frontier: Frontier;
  private readonly levelStart: Int32Array;
  private largestBox = 0;

  constructor(
    private readonly scaled: ScaledEntries,
    private readonly part: Part,
    private readonly options: Compression,
    private readonly sweeps: Sweeps,
    private readonly report: (fraction: number) => Promise<void>,
  ) {
    this.leafSize = options.leafSize ?? leafSizeFor(options.accuracy);
    const hierarchy = options.blocks
      ? pairedRuns(part.unknowns, options.blocks)
      : spatialHierarchy(scaled.entries.points, part.unknowns, this.leafSize);
    this.frontier = new Frontier(scaled.entries, hierarchy);
    this.levelStart = hierarchy.levelStart;
  }

  /** Eliminates level after level, and returns what is left. */
  async run(workspace: Workspace): Promise<Cluster> {
    const { levelStart } = this;
    const finest = levelStart.length - 2;
    for (let level = finest; level > 0; level--) {
      this.largestBox = LARGEST_SHARE * this.frontier.remaining;
      const compressing = finest - level < (this.options.levels ?? Infinity);
      for (let box = levelStart[level]; box < levelStart[level + 1];) {
        if (compressing)
          box = await workspace.scoped((scratch) => this.compressBatch(scratch, box, levelStart[level + 1]));
        else this.frontier.gather(box++);
      }
      this.sweeps.endLevel();
    }
    return this.frontier.gather(0);
  }

  /** Compresses some boxes from `first`, and returns the next one. */
  private async compressBatch(workspace: Workspace, first: number, end: number): Promise<number> {
    const { frontier, scaled } = this;
    const checkpoint = (): Promise<void> => this.report(1 - frontier.remaining / this.part.unknowns.length);
    const batch: Pending[] = [];
    let [box, doubles] = [first, 0];
    for (; box < end && doubles < (batch.length < BATCH_BOXES ? MOST_BATCH_DOUBLES : BATCH_DOUBLES); box++) {
      const cluster = frontier.gather(box);
      const surroundings = this.surroundings(box, cluster.unknowns);
      if (!surroundings) continue;
      const interactions = await scaled.interactions(workspace, cluster.unknowns, surroundings);
      batch.push({ box, cluster, interactions });
      doubles += interactions.data.length;
      await checkpoint();
    }
    const stacks = batch.map(({ interactions }) => interactions);
    const interpolations = await interpolateRows(workspace, stacks, { tolerance: this.options.accuracy }, checkpoint);
    for (const [index, pending] of batch.entries()) {
      await workspace.scoped(async (scratch) => {
        const elimination = await eliminate(scratch, scaled, pending.cluster, interpolations[index], checkpoint);
        if (!elimination) return;
        this.sweeps.add(elimination);
        frontier.reduce(pending.box, elimination.skeleton, elimination.redundant);
      });
      await checkpoint();
    }
    return box;
  }

  /** Nothing if the box is better left to its parent. */
  private surroundings(box: number, unknowns: Int32Array): Surroundings | undefined {
    const { frontier, options } = this;
    const { entries } = this.scaled;

    const size = unknowns.length;
    const automatic = options.levels === undefined && options.blocks === undefined;
    if (size === 0 || (automatic && (size <= this.leafSize / 2 || size > this.largestBox))) return undefined;
    const inner = ballAround(entries, unknowns);
    if (options.against === 'blocks' || inner.radius === 0) return { near: frontier.neighbours(box) };

    const ratio = options.proxyRatio ?? proxyRatioFor(size);
    const ball = { ...inner, radius: ratio * inner.radius };
    const near = frontier.neighbours(box, ball);
    const count = options.proxies ?? proxyCount(inner, ratio, entries.wavenumber, options.accuracy);
    const far = frontier.remaining - size - near.length;
    // Proxies are of no use when they outnumber what they stand for.
    if (far <= (options.proxies === undefined ? count * entries.perProxy : 0))
      return { near: frontier.neighbours(box) };
    return { near, proxies: proxiesOn(entries, ball, count) };
  }
}

/** Gathers the unknowns of `count` vectors into `packed`, or scatters them back. */
function moveEntries(
  unknowns: Int32Array,
  width: number,
  count: number,
  x: Float64Array,
  packed: Float64Array,
  gathering: boolean,
): void {
  const length = x.length / count;
  for (let vector = 0, at = 0; vector < count; vector++) {
    for (let i = 0; i < unknowns.length; i++) {
      for (let part = 0, place = vector * length + unknowns[i] * width; part < width; part++, place++, at++) {
        if (gathering) packed[at] = x[place];
        else x[place] = packed[at];
      }
    }
  }
}

function scaleEntries(
  unknowns: Int32Array,
  factors: Float64Array,
  width: number,
  count: number,
  x: Float64Array,
): void {
  const length = x.length / count;
  for (let vector = 0; vector < count; vector++) {
    for (let i = 0; i < unknowns.length; i++) {
      for (let part = 0, place = vector * length + unknowns[i] * width; part < width; part++)
        x[place + part] *= factors[i];
    }
  }
}

/** Factors a part of the operator. With no levels it is a dense LU. The border joins in only at the top. */
export async function skeletonize(
  operator: LinearOperator,
  part: Part,
  options: Compression,
  context: Context,
): Promise<Inverse> {
  const { workspace } = context;
  const { unknowns, border } = part;
  let done = 0;
  const report = (fraction = done): Promise<void> => context.checkpoint('compressing', (done = fraction));
  const scaled = new ScaledEntries(entriesOf(operator), operator.complex, part, report);
  const sweeps = new Sweeps(workspace, operator.complex);

  const left =
    options.levels === 0 || unknowns.length === 0
      ? { unknowns, complements: [] }
      : await new Compressor(scaled, part, options, sweeps, report).run(workspace);
  const top = joined([left, { unknowns: border, complements: [] }]);
  const topUnknowns = top.unknowns;
  const inverse = await factorBalanced(workspace, await scaled.diagonalBlock(workspace, top), (fraction) =>
    context.checkpoint('factoring', fraction),
  );

  const width = widthOf(operator.complex);
  const scales = new Float64Array(unknowns.length).map((_, i) => scaled.scaleOf(unknowns[i]));
  const reciprocals = scales.map((scale) => 1 / scale);
  return {
    singular: inverse.singular,
    solveVectors(x, count): void {
      const vectors = x.subarray(0, count * operator.size * width);
      scaleEntries(unknowns, scales, width, count, vectors);
      sweeps.solve(vectors, count, () => {
        const packed = workspace.float64(count * topUnknowns.length * width);
        moveEntries(topUnknowns, width, count, vectors, packed, true);
        inverse.solveVectors(packed, count);
        moveEntries(topUnknowns, width, count, vectors, packed, false);
        workspace.free(packed);
      });
      scaleEntries(unknowns, reciprocals, width, count, vectors);
    },
  };
}

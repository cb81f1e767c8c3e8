import { type BoundarySystem, type Context, type Corner, type Kernel, slicePoints, type Values } from '@huygens/core';
import type { Matrix, Workspace } from '@huygens/numerics';
import type { Numbering } from '../system/numbering.ts';
import { amongWalls } from '../system/support.ts';
import { condense, type Condensed, levelNumbering, segmentUnknowns } from './condense.ts';
import { addProduct, put, take } from './small.ts';

/** Closer to a corner than this share of its coordinates, data cannot tell points apart. */
const DATA_RESOLUTION = 1e-12;

/** What singular data add to the details of each level, from level 1 down. Smooth data add nothing. */
export type Particular = readonly Float64Array[];

/** The same for corners whose equations agree at every level; undefined if that cannot be told. */
function likeness(
  corner: Corner,
  { system, nodes }: Pick<Numbering, 'system' | 'nodes'>,
  armWalls: readonly number[],
  kernels: Map<Kernel, number>,
  workspace: Workspace,
): string | undefined {
  if (corner.congruence === undefined) return undefined;
  let uniform = true;
  const terms = armWalls.map((wall, arm) => {
    const own = corner.nodes.subarray(2 * corner.order * arm, 2 * corner.order * (arm + 1));
    const points = slicePoints(nodes, Math.min(...own), Math.max(...own) + 1);
    const constant = ({ re, im }: Values): (number | undefined)[] => {
      uniform &&= re.every((value, i) => value === re[0] && im?.[i] === im?.[0]);
      return [re[0], im?.[0]];
    };
    return system.densities.map(({ scaling, traces, local }) => [
      scaling[wall],
      traces.map(({ value, derivative, potential }) => [
        value[wall],
        derivative[wall],
        potential.single[wall],
        potential.double[wall],
      ]),
      scaling[wall] && local.map(({ factor }) => constant(factor(wall, points, workspace))),
    ]);
  });
  const sources = system.densities.map(({ traces }) =>
    traces.map(({ potential: { kernel, density } }) => {
      if (!kernels.has(kernel)) kernels.set(kernel, kernels.size);
      return [kernels.get(kernel), density];
    }),
  );
  return uniform ? `${corner.congruence} ${JSON.stringify([sources, terms])}` : undefined;
}

/** A corner whose levels are condensed into the unknowns on its nodes. */
export class CompressedCorner {
  readonly unknowns: Int32Array;
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;
  private readonly system: BoundarySystem;
  private readonly width: number;

  private constructor(
    readonly corner: Corner,
    readonly condensed: Condensed,
    numbering: Numbering,
  ) {
    const perArm = 2 * corner.order;
    const { segments } = condensed.layout;
    const scales = (kind: 'rowScale' | 'columnScale'): Float64Array =>
      Float64Array.from({ length: segments.length * perArm }, (_, at) => {
        const { density, arm } = segments[Math.floor(at / perArm)];
        return numbering.blocks[density][kind][corner.nodes[arm * perArm + (at % perArm)]];
      });
    this.unknowns = segmentUnknowns(condensed.layout, numbering, corner.nodes, perArm);
    this.rowScale = scales('rowScale');
    this.columnScale = scales('columnScale');
    this.system = numbering.system;
    this.width = numbering.width;
  }

  static async all(corners: readonly Corner[], numbering: Numbering, context: Context): Promise<CompressedCorner[]> {
    const known = new Map<string | undefined, Condensed>();
    const kernels = new Map<Kernel, number>();
    const compressed: CompressedCorner[] = [];
    for (const corner of corners) {
      const armWalls = Array.from(
        { length: corner.nodes.length / (2 * corner.order) },
        (_, arm) => numbering.nodes.wall[corner.nodes[2 * corner.order * arm]],
      );
      const system = amongWalls(numbering.system, armWalls);
      const key = likeness(corner, { system, nodes: numbering.nodes }, armWalls, kernels, context.workspace);
      const condensed = known.get(key) ?? (await condense(corner, system, armWalls, context));
      if (key !== undefined) known.set(key, condensed);
      compressed.push(new CompressedCorner(corner, condensed, numbering));
    }
    return compressed;
  }

  /** For the same equations with other data. */
  renumbered(numbering: Numbering): CompressedCorner {
    return new CompressedCorner(this.corner, this.condensed, numbering);
  }

  /** The entries among `unknowns`, scaled as the system is. */
  block(): Matrix {
    const { block } = this.condensed;
    const { rowScale, columnScale, width } = this;
    const data = block.data.map((entry, at) => {
      const index = Math.floor(at / width);
      return entry * rowScale[Math.floor(index / block.stride)] * columnScale[index % block.stride];
    });
    return { ...block, data };
  }

  /** Condenses data that are singular at the corner into the right-hand side. Data within `error` of smooth are left. */
  condenseData(data: Float64Array, error: number, workspace: Workspace): Particular {
    const { corner, width, rowScale } = this;
    const { layout, levels } = this.condensed;
    const size = Math.max(...corner.at.map(Math.abs));
    const deepest = Math.min(corner.levels, Math.floor(Math.log2(corner.radius / (DATA_RESOLUTION * size))));
    const sample = (level: number): Float64Array => {
      const { outward, numbering } = levelNumbering(corner, level, this.system);
      return take(numbering.data(workspace), segmentUnknowns(layout, numbering, outward, 3 * corner.order), width);
    };
    let expected: Float64Array = take(data, this.unknowns, width).map(
      (value, at) => value / rowScale[Math.floor(at / width)],
    );
    let smooth = true;
    for (let level = 1; level <= deepest && smooth; level++) {
      expected = this.descend(expected, new Float64Array(expected.length / 2));
      if (level !== 2 && level !== deepest) continue;
      const found = take(sample(level), layout.inner, width);
      smooth = found.every((value, at) => Math.abs(value - expected[at]) * rowScale[Math.floor(at / width)] <= error);
    }
    if (smooth) return [];

    const particular: Float64Array[] = [];
    let below: Float64Array | undefined;
    for (let level = deepest; level >= 1; level--) {
      const values = sample(level);
      put(
        this.perSegment(layout.wavelets.analysis, below ?? take(values, layout.inner, width)),
        layout.inner,
        values,
        width,
      );
      const { inverse, feedback } = levels[level - 1];
      const details = take(values, layout.details, width);
      particular.unshift(addProduct(inverse, 1, details, new Float64Array(details.length), width));
      below = addProduct(feedback, -1, particular[0], take(values, layout.coarse, width), width);
    }
    put(
      below!.map((value, at) => value * rowScale[Math.floor(at / width)]),
      this.unknowns,
      data,
      width,
    );
    return particular;
  }

  /** The densities on the two inner panels of each segment, level by level from 1 to `depth`. */
  unfold(solution: Float64Array, particular: Particular, depth: number): Float64Array[] {
    const { width, columnScale } = this;
    let values: Float64Array = take(solution, this.unknowns, width).map(
      (value, at) => value * columnScale[Math.floor(at / width)],
    );
    return this.condensed.levels.slice(0, depth).map(({ response }, index) => {
      const details = particular[index]?.slice() ?? new Float64Array(values.length / 2);
      return (values = this.descend(values, addProduct(response, -1, values, details, width)));
    });
  }

  /** From the values on the two panels of each segment, and the details of the inner one, to those on its halves. */
  private descend(values: Float64Array, details: Float64Array): Float64Array {
    const panel = this.width * this.corner.order;
    const both = new Float64Array(values.length);
    for (let start = 0; start < values.length; start += 2 * panel) {
      both.set(details.subarray(start / 2, start / 2 + panel), start);
      both.set(values.subarray(start, start + panel), start + panel);
    }
    return this.perSegment(this.condensed.layout.wavelets.synthesis, both);
  }

  private perSegment(matrix: Matrix, values: Float64Array): Float64Array {
    const result = new Float64Array(values.length);
    for (let start = 0; start < values.length; start += this.width * matrix.rows) {
      addProduct(matrix, 1, values.subarray(start), result.subarray(start), this.width);
    }
    return result;
  }
}

import type {
  BoundaryMesh,
  Context,
  Corner,
  FieldRequest,
  NearEntries,
  QuadratureRequest,
  Refined,
  Refusal,
  Resolution,
  Samples,
  Settings,
  SmoothRule,
  Trace,
  Values,
} from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import { buildRings, type Ring, type Rings } from '../kress/ring.ts';
import { partOfRings } from '../kress/ring-part.ts';
import type { CurveNodes } from '../rule/nodes.ts';
import { roundedUp, unresolvedWalls } from './counts.ts';
import { type GradedOptions, MOST_GRADING } from './options.ts';

/** The least factor by which a confirming round must cut the error, for the change to bound what is left. */
const LEAST_GAIN = 2.5;
/** Within this many nodes of a corner, the error of a gradient is the same on every mesh. */
const BLIND_NODES = 6;

/** A rule on rings whose error falls as a power of the node count. */
export interface GradedScheme {
  readonly name: string;
  readonly request: QuadratureRequest;
  readonly options: GradedOptions;
  readonly groups: readonly { readonly walls: readonly number[]; readonly graded: boolean }[];
  readonly grading: number;
  /** Those beside `nodes` and `grading`. */
  readonly settings: Settings;
  readonly secondsPerEntry: number;
  /** Whether it can be the cheapest rule for some problem, and so is worth a careful forecast. */
  readonly competes?: boolean;
  /** For a local rule: its near entries in a row, and its order on a smooth curve. */
  readonly band?: number;
  readonly order?: number;
  /** On one ring. */
  readonly mostNodes: number;
  meshOn(rings: Rings): BoundaryMesh;
}

export class GradedResolution implements Resolution {
  readonly rings: readonly Ring[];
  readonly nodes: CurveNodes;
  readonly smooth: SmoothRule;
  readonly settings: Settings;
  readonly corners: readonly Corner[] = [];
  private readonly mesh: BoundaryMesh;
  /** Whether a gradient was asked for so near a corner that a finer mesh might repeat its error. */
  private blind = false;

  constructor(
    private readonly scheme: GradedScheme,
    private readonly counts: readonly number[],
    private readonly grading: number,
    /** By which the counts grew from the resolution before, whose error the shortfall measures. */
    private readonly lastGrowth = 1,
  ) {
    const { request, groups } = scheme;
    const members = groups.map(({ walls, graded }) => ({ walls, grading: graded ? grading : undefined }));
    ({ rings: this.rings, nodes: this.nodes } = buildRings(request.layout, members, counts));
    this.mesh = scheme.meshOn(this);
    this.smooth = this.mesh.smooth;
    this.settings = GradedResolution.settingsOf(scheme, counts, grading);
  }

  static settingsOf({ settings, options, groups }: GradedScheme, counts: readonly number[], grading: number): Settings {
    return {
      nodes: options.nodes ?? (counts.length === 1 ? counts[0] : counts),
      grading: groups.some(({ graded }) => graded) ? grading : undefined,
      ...settings,
    };
  }

  near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    return this.mesh.near(trace, complex, context);
  }

  evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    if (request.gradient) this.blind ||= this.isBlindTo(request);
    return this.mesh.evaluate(request, context);
  }

  part(walls: readonly number[]): ReturnType<NonNullable<Resolution['part']>> {
    return partOfRings(this, walls, (rings) => this.scheme.meshOn(rings));
  }

  refine(densities: readonly Values[], shortfall: number, least: number): Refined | Refusal {
    const { scheme, blind } = this;
    const { request, options, name, mostNodes } = scheme;
    const fixed = options.nodes !== undefined;
    const rough = unresolvedWalls(request, this, densities, least);
    const unresolved = !fixed && rough.includes(true);
    const growth = this.growthFor(shortfall);
    const counts = this.counts.map((count, wall) =>
      unresolved && !rough[wall] ? count : roundedUp(Math.max(count + 6, growth * count)),
    );
    if (scheme.groups.some(({ walls }) => walls.reduce((sum, wall) => sum + counts[wall], 0) > mostNodes))
      return { refused: `${name} would need more than ${mostNodes} nodes on a curve; lcn adapts` };
    const steeper = blind && (fixed || options.grading === undefined);
    const grading = steeper ? Math.min(this.grading + 2, MOST_GRADING + (fixed ? 2 : 0)) : this.grading;
    return {
      resolution: new GradedResolution(scheme, counts, grading, growth),
      uniform: fixed || !(unresolved || blind),
    };
  }

  /** At least what bounds the error at the least order to fear, and more if the usual order needs it. */
  private growthFor(shortfall: number): number {
    const { request, options, groups, order = Infinity } = this.scheme;
    // A field is singular at a corner as the distance to a power of at least 1/4, or less between materials.
    const exponent = request.layout.regions.length > 1 ? 1 / 8 : 1 / 4;
    const grading = groups.some(({ graded }) => graded) ? this.grading : Infinity;
    const feared = Math.min(order, exponent * grading);
    const least = Math.max(options.nodes === undefined ? 1.4 : 2, Math.min(LEAST_GAIN, LEAST_GAIN ** (1 / feared)));
    const wanted = (1.15 * shortfall ** (1 / Math.min(order, grading))) / this.lastGrowth;
    return Math.max(least, Math.min(order < 6 ? 8 : 2, wanted));
  }

  private isBlindTo({ targets }: FieldRequest): boolean {
    const { vertices } = this.scheme.request.layout;
    if (vertices.length === 0) return false;
    const pieces = new Map(this.rings.flatMap((ring) => ring.pieces.map((piece) => [piece.wall, piece])));
    const radius = Float64Array.from(vertices, ({ ends }) =>
      ends.reduce((most, { wall, end }) => {
        const { first, count } = pieces.get(wall)!;
        const taken = Math.min(BLIND_NODES, count >> 3);
        const start = end === 'start' ? first : first + count - taken;
        const length = this.nodes.weight.subarray(start, start + taken).reduce((sum, weight) => sum + weight, 0);
        return Math.max(most, length);
      }, 0),
    );
    const position = [0, 1].map((axis) => Float64Array.from(vertices, ({ at }) => at[axis]));
    const index = new SpatialIndex({ position, radius });
    for (let target = 0; target < targets.count; target++) if (index.around(0, targets, target) > 0) return true;
    return false;
  }
}

import type {
  BoundaryMesh,
  Context,
  Corner,
  FieldRequest,
  NearEntries,
  Nodes,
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
import { divideSpans } from './arms.ts';
import { carry } from './carry.ts';
import { cornersOn, type MeshOn, unfoldCorners } from './corners.ts';
import { isNegligible } from './judge.ts';
import { PanelSet, type PanelStyle } from './panel-set.ts';
import type { Span } from './span.ts';
import { MOST_PANELS } from './subdivide.ts';
import { tailsOf } from './tails.ts';

export const MOST_ORDER = 32;
export const ORDER_STEP = 4;
/** With a tail above this, a higher order cannot be trusted to gain much. */
const UNRESOLVED = 1e-3;
/** Tails below this are rounding. */
const LEAST_TARGET = 1e-13;
/** Rounding in an ill-conditioned system may leave a flat spectrum as high as this, which no division mends. */
const MOST_NOISE = 1e-9;

/** What stays the same while a quadrature on panels is refined. */
export interface PanelScheme {
  readonly request: QuadratureRequest;
  readonly settings: Settings;
  readonly edgeExponent?: PanelStyle['edgeExponent'];
  /** Whether the panels are the user's, so that only the order may change. */
  readonly fixed: boolean;
  /**
   * `round` counts the uniform refinements so far, and `steps` all of them. Entries between two of the `condensed`
   * panels are never used.
   */
  meshOn(set: PanelSet, round: number, condensed?: ReadonlySet<number>, steps?: number): BoundaryMesh;
  /** Divides spans further, if the rule has conditions of its own. */
  admit?(spans: readonly Span[], order: number): readonly Span[];
}

export interface PanelState {
  readonly spans: readonly Span[];
  readonly order: number;
  /** The tail above which a panel is divided. */
  readonly target: number;
  readonly round: number;
  readonly steps?: number;
}

/** Halvings toward a corner, for a density that goes as the distance. */
export function cornerDepth(tolerance: number, round: number): number {
  return (4 - Math.log2(tolerance)) * 0.75 * 1.3 ** round;
}

/** Panels refined by the tails of the density, in length where they are large and in order everywhere. */
export class PanelResolution implements Resolution {
  readonly settings: Settings;
  readonly nodes: Nodes;
  readonly smooth: SmoothRule;
  readonly corners: readonly Corner[];
  private readonly set: PanelSet;
  private readonly mesh: BoundaryMesh;

  constructor(
    private readonly scheme: PanelScheme,
    private readonly state: PanelState,
  ) {
    const { request } = scheme;
    this.settings = scheme.settings;
    this.set = this.setOn(scheme.admit?.(state.spans, state.order) ?? state.spans);
    this.mesh = scheme.meshOn(this.set, state.round, undefined, state.steps);
    this.nodes = this.mesh.nodes;
    this.smooth = this.mesh.smooth;
    this.corners = cornersOn(request, this.set, cornerDepth(request.tolerance, state.round), this.meshOn);
  }

  near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    return this.mesh.near(trace, complex, context);
  }

  evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    return this.mesh.evaluate(request, context);
  }

  part(walls: readonly number[]): ReturnType<NonNullable<Resolution['part']>> {
    return this.mesh.part?.(walls);
  }

  unfold(depths: readonly number[]): ReturnType<typeof unfoldCorners> {
    return unfoldCorners(this.set, depths, this.meshOn);
  }

  refine(densities: readonly Values[], shortfall: number, least: number): Refined | Refusal {
    const { scheme, set } = this;
    const { request } = scheme;
    const { order, round } = this.state;
    const { sizes, slow } = tailsOf(set, request.system, densities, least);
    const tails = sizes.map((tail, panel) => {
      const { span, length } = set.panels[panel];
      return scheme.fixed || isNegligible(request, span.wall, tail, length) ? 0 : tail;
    });
    const worst = tails.reduce((most, tail) => Math.max(most, tail), 0);
    // The shortfall is that of the resolution before this one, which this one has already bettered by about `gain`.
    const gain = worst ** (ORDER_STEP / order);
    const { target: before } = this.state;
    const target =
      shortfall * gain > 1 ? Math.max(Math.min(before, worst / (10 * shortfall * gain)), LEAST_TARGET) : before;
    const stubborn = (tail: number, panel: number): boolean => slow[panel] === 1 && tail > Math.max(target, MOST_NOISE);
    const uniform = worst <= UNRESOLVED && !tails.some(stubborn);
    const exhausted = uniform && order + ORDER_STEP > MOST_ORDER;
    const parts = Array.from(tails, (tail, panel) => {
      if (stubborn(tail, panel)) return 4;
      return exhausted || tail > Math.min(UNRESOLVED, uniform ? 10 * target : target) ? 2 : 1;
    });
    const spans = divideSpans(
      request.layout,
      set.panels.map(({ span }) => span),
      parts,
    );
    if (spans.length > MOST_PANELS) return { refused: `it would take more than ${MOST_PANELS} panels` };
    const next = uniform
      ? { order: order + (exhausted ? -ORDER_STEP : ORDER_STEP), round: round + 1 }
      : { order, round };
    const resolution = new PanelResolution(scheme, { spans, target, steps: (this.state.steps ?? 0) + 1, ...next });
    return { resolution, uniform, carry: (density) => carry(set, resolution.set, density) };
  }

  private readonly meshOn: MeshOn = (spans, condensed) =>
    this.scheme.meshOn(this.setOn(spans), this.state.round, condensed, this.state.steps);

  private setOn(spans: readonly Span[]): PanelSet {
    const { request, edgeExponent } = this.scheme;
    return new PanelSet(request.layout, spans, { order: this.state.order, edgeExponent });
  }
}

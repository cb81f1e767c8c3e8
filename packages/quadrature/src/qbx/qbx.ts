// Quadrature by expansion on adaptive Gauss panels.
import { describePart, type Fields, isRefusal, type Layout, type Quadrature, z } from '@huygens/core';
import { panelOptions } from '../options.ts';
import { cornersOf } from '../panels/arms.ts';
import { distinctCorners } from '../panels/corners.ts';
import { edgeExponents, firstState, isDoubtful, type PanelOptions } from '../panels/first-state.ts';
import { cornerDepth, PanelResolution, type PanelScheme } from '../panels/resolution.ts';
import { kernelsOf, stretchOf } from '../rule/trace.ts';
import { Conditions } from './conditions.ts';
import type { Expansion } from './discs.ts';
import { ExpandedMesh } from './mesh.ts';
import { wedgesOf } from './room.ts';

/** Below order 2, a derivative of the expansion hardly converges as its disc shrinks. */
const ORDERS = { min: 2, max: 40 };
/** A small disc needs few modes and damps none that the nodes can carry; its price is only a logarithm in the grading. */
const USUAL_RADIUS = 1 / 16;
const LEAST_RADIUS = 1e-4;
/** In panel lengths: how near to its wall the continuation of a resolved field is expected to be singular. */
const REACH = 0.5;
/** What each uniform refinement gains, at least, in the truncation error. */
const GAIN = 100;
/** In radians: a wedge narrower than this is a cusp. */
const NARROWEST = 1e-4;
/** Beyond this, the expansion about a round disc's centre grows too fast at the sources beside it. */
const MOST_STRETCH = 2 + 1e-9;
const SECONDS_PER_NODE = { real: 12e-6, complex: 40e-6 };
const SECONDS_PER_LEVEL = 4e-3;

export interface QbxOptions extends Partial<Expansion> {
  readonly nodesPerPanel?: number;
  readonly panels?: PanelOptions['panels'];
  readonly upsampling: number;
}

export function qbxOptions(fields: Fields): z.ZodType<QbxOptions> {
  const { order: nodesPerPanel, panels } = panelOptions(fields);
  return z.strictObject({
    order: fields
      .integer(ORDERS)
      .optional()
      .describe('The highest mode of the expansions. By default it follows from the tolerance and the radius.'),
    radius: fields
      .real({ min: LEAST_RADIUS, max: 0.5 })
      .optional()
      .describe("The centres' distance from the wall, in panel lengths. Refinement starts from it, and shrinks it."),
    nodesPerPanel,
    panels,
    upsampling: fields
      .integer({ min: 1, max: 8 })
      .prefault(1)
      .describe('Sources for each node, everywhere. Panels near a centre are upsampled further, as far as it needs.'),
  });
}

/** The truncation error goes as (r / (r + REACH))^order, where one mode is lost to a derivative. */
function firstExpansion({ order, radius }: QbxOptions, tolerance: number): Expansion {
  const error = tolerance / 10;
  if (order === undefined) {
    radius ??= USUAL_RADIUS;
    const modes = Math.ceil(Math.log(error) / Math.log(radius / (radius + REACH)));
    return { radius, order: Math.min(ORDERS.max, Math.max(4, modes)) };
  }
  const ratio = error ** (1 / order);
  return { order, radius: radius ?? Math.min(2 * USUAL_RADIUS, Math.max(LEAST_RADIUS, (REACH * ratio) / (1 - ratio))) };
}

/**
 * Every disc shrinks at each uniform refinement, also at corners, where shorter panels would change nothing. No two
 * rounds then share a truncation error, which the estimate could not see. Large discs also shrink at the other steps:
 * they damp the highest modes, which in an equation of the first kind become noise that no division of panels removes.
 */
function radiusInRound({ order, radius }: Expansion, round: number, steps: number): number {
  const undamped = Math.max(Math.min(radius, USUAL_RADIUS), radius / 4 ** (steps - round));
  return undamped * Math.min(0.7, GAIN ** (-1 / order)) ** round;
}

function findCusp(layout: Layout): string | undefined {
  const wedges = wedgesOf(layout);
  for (const { at, ends } of cornersOf(layout)) {
    const arm = ends.find(({ wall, end }) => Math.min(...Object.values(wedges[end][wall])) < NARROWEST);
    if (!arm) continue;
    const part = describePart(layout.loops[layout.walls[arm.wall].loop].part);
    return `${part} has a cusp at (${at.join(', ')}), which leaves no room for the discs of its expansions`;
  }
  return undefined;
}

export function qbx(options: QbxOptions): Quadrature {
  return {
    assess(request) {
      const { system, layout, tolerance } = request;
      const { upsampling } = options;
      if (layout.dimension !== 2) return { refused: 'it integrates along curves' };
      const kernels = kernelsOf(system);
      const lacking = kernels.find((kernel) => !kernel.fillExpanded);
      if (lacking) return { refused: `the kernel ${lacking.name} has no local expansions about centres beside a wall` };
      if (stretchOf(kernels) > MOST_STRETCH) return { refused: 'its round discs do not suit an anisotropic kernel' };
      const cusp = findCusp(layout);
      if (cusp) return { refused: cusp };
      const first = firstState(request, { order: options.nodesPerPanel, panels: options.panels });
      if (isRefusal(first)) return first;

      const expansion = firstExpansion(options, tolerance);
      const fixed = options.panels !== undefined;
      const edgeExponent = edgeExponents(request);
      const conditions = new Conditions(layout, edgeExponent);
      const scheme: PanelScheme = {
        request,
        settings: { ...expansion, nodesPerPanel: first.order, panels: options.panels, upsampling },
        fixed,
        edgeExponent,
        meshOn(set, round, condensed, steps = round) {
          const style = {
            order: expansion.order,
            radius: radiusInRound(expansion, round, steps),
            stretch: stretchOf(kernels),
            upsampling,
            tolerance,
          };
          return new ExpandedMesh(set, style, condensed);
        },
        admit: fixed ? undefined : (spans, order) => conditions.admit(spans, order),
      };
      const nodes = first.order * first.panels;
      const levels = distinctCorners(request) * 1.5 * cornerDepth(tolerance, 0);
      const waves = kernels.some(({ complex }) => complex);
      return {
        nodes,
        seconds: nodes * SECONDS_PER_NODE[waves ? 'complex' : 'real'] + levels * upsampling * SECONDS_PER_LEVEL,
        bytes: nodes * 3 * first.order * (system.complex ? 16 : 8),
        smooth: {
          entryFactor: 2 * upsampling * (1 + expansion.order / 3),
          sources: upsampling * nodes,
          targets: 2 * nodes,
          expansionOrder: expansion.order,
        },
        doubtful: isDoubtful(request),
        fixed,
        settings: scheme.settings,
        start: () => new PanelResolution(scheme, first.state!),
      };
    },
  };
}

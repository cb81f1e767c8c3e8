// The locally corrected Nyström method on adaptive Gauss panels.
import {
  type BoundaryMesh,
  type Context,
  type FieldRequest,
  isRefusal,
  type NearEntries,
  type Nodes,
  type Quadrature,
  type Samples,
  type Trace,
} from '@huygens/core';
import { correctedEntries } from './near/corrections.ts';
import { evaluateOnPanels } from './near/field.ts';
import { findNearPairs, type NearPairs, nearReach } from './near/near-pairs.ts';
import { distinctCorners } from './panels/corners.ts';
import { edgeExponents, firstState, isDoubtful, type PanelOptions } from './panels/first-state.ts';
import type { PanelSet } from './panels/panel-set.ts';
import { cornerDepth, ORDER_STEP, PanelResolution, type PanelScheme } from './panels/resolution.ts';
import { PlainRule } from './rule/plain-rule.ts';
import { isSmoothAlong, kernelsOf, lacksCurveBehaviour, stretchOf, tracesOf } from './rule/trace.ts';
import { lcnOnSurfaces } from './surfaces/rule.ts';

const SECONDS_PER_NODE = { singular: 6e-6, smooth: 0.6e-6 };
const SECONDS_PER_LEVEL = 1e-3;

class CorrectedMesh implements BoundaryMesh {
  readonly nodes: Nodes;
  readonly smooth: PlainRule;
  private pairs?: NearPairs;

  constructor(
    private readonly set: PanelSet,
    /** How far near pairs reach, in panel lengths. */
    private readonly reach: number,
    private readonly condensed?: ReadonlySet<number>,
  ) {
    this.nodes = set.nodes;
    this.smooth = new PlainRule(set.nodes);
  }

  near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    this.pairs ??= this.findPairs();
    return correctedEntries(this.set, { targets: this.nodes, pairs: this.pairs }, trace, complex, context);
  }

  evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    return evaluateOnPanels(this.set, request, context);
  }

  part(walls: readonly number[]): { mesh: BoundaryMesh; nodes: Int32Array } {
    const { set, nodes } = this.set.onWalls(walls);
    return { mesh: new CorrectedMesh(set, this.reach), nodes };
  }

  private findPairs(): NearPairs {
    const { set, condensed } = this;
    const { panel, target } = findNearPairs(set, set.nodes, this.reach);
    if (!condensed) return { panel, target };
    const used = (_: number, pair: number): boolean =>
      !(condensed.has(panel[pair]) && condensed.has(Math.floor(target[pair] / set.order)));
    return { panel: panel.filter(used), target: target.filter(used) };
  }
}

export function lcn(options: PanelOptions & { readonly edgeCondition: boolean }): Quadrature {
  return {
    onSurfaces: lcnOnSurfaces(options),
    assess(request) {
      const { system, layout, tolerance } = request;
      const lack = lacksCurveBehaviour(system);
      if (lack) return { refused: lack };
      const first = firstState(request, options);
      if (isRefusal(first)) return first;
      const { order, panels, state } = first;
      const stretch = stretchOf(kernelsOf(system));
      // A raised order keeps the near panels of the one before. With fewer, its plain rule could err just as much.
      const reachAt = (own: number): number => nearReach(own > order ? own - ORDER_STEP : own, tolerance) * stretch;
      const scheme: PanelScheme = {
        request,
        settings: { order, panels: options.panels, edgeCondition: options.edgeCondition },
        fixed: options.panels !== undefined,
        edgeExponent: options.edgeCondition ? edgeExponents(request) : undefined,
        meshOn: (set, _, condensed) => new CorrectedMesh(set, reachAt(set.order), condensed),
      };
      const smooth = tracesOf(system).every((trace) => layout.walls.every((_, wall) => isSmoothAlong(trace, wall)));
      const nodes = order * panels;
      const levels = distinctCorners(request) * 1.5 * cornerDepth(tolerance, 0);
      return {
        nodes,
        seconds: nodes * SECONDS_PER_NODE[smooth ? 'smooth' : 'singular'] + levels * SECONDS_PER_LEVEL,
        bytes: nodes * (smooth ? 1 : 2.5 * order) * (system.complex ? 16 : 8),
        doubtful: isDoubtful(request),
        fixed: scheme.fixed,
        settings: scheme.settings,
        start: () => new PanelResolution(scheme, state!),
      };
    },
  };
}

import type { BoundaryMesh, Context, FieldRequest, NearEntries, Nodes, Samples, Trace } from '@huygens/core';
import type { PanelSet } from '../panels/panel-set.ts';
import { type ClosePairs, closePairs, nearEntries } from './coefficients.ts';
import { discsAtNodes, type Expansion } from './discs.ts';
import { ExpandedRule } from './expanded-rule.ts';
import { evaluateByExpansion } from './field.ts';
import { keepPairs, unresolvedPairs } from './resolved.ts';

export interface MeshStyle extends Expansion {
  readonly upsampling: number;
  readonly tolerance: number;
}

/** Panels whose operators act through expansions. A mesh that only evaluates fields never places the nodes' discs. */
export class ExpandedMesh implements BoundaryMesh {
  readonly nodes: Nodes;
  private made?: ClosePairs & { rule: ExpandedRule };

  /** Entries between two of the `condensed` panels are never used. */
  constructor(
    private readonly set: PanelSet,
    private readonly style: MeshStyle,
    private readonly condensed?: ReadonlySet<number>,
  ) {
    this.nodes = set.nodes;
  }

  get smooth(): ExpandedRule {
    return this.operators().rule;
  }

  near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries> {
    return nearEntries(this.set, this.operators(), trace, complex, context);
  }

  evaluate(request: FieldRequest, context: Context): Promise<Samples> {
    return evaluateByExpansion(this.set, this.style, request, context);
  }

  part(walls: readonly number[]): { mesh: BoundaryMesh; nodes: Int32Array } {
    const { set, nodes } = this.set.onWalls(walls);
    return { mesh: new ExpandedMesh(set, this.style), nodes };
  }

  private operators(): NonNullable<ExpandedMesh['made']> {
    if (this.made) return this.made;
    const { set, style, condensed } = this;
    const discs = discsAtNodes(set, style);
    const rule = new ExpandedRule(set, discs, style.upsampling);
    const pairs = unresolvedPairs(set, discs, rule.fine.order, style.tolerance);
    const used = (panel: number, node: number): boolean =>
      !(condensed?.has(panel) && condensed.has(Math.floor(node / set.order)));
    return (this.made = { rule, ...closePairs(set, discs, condensed ? keepPairs(pairs, used) : pairs) });
  }
}

// What a series in the plane keeps, and whether it suits the next problem.
import type { Catalogue, Problem, Resolution } from '@huygens/core';
import { type Method, search } from '../choice/methods.ts';
import type { CompressedCorner } from '../corners/compressed.ts';
import { covers } from './coverage.ts';
import { alike, type Likeness, likenessOf } from './likeness.ts';
import type { Kept, Rung, Shelf } from './shelf.ts';

export interface Step extends Rung<Resolution> {
  /** Whether it is better everywhere than what it was refined from. */
  readonly uniform: boolean;
}

type Shelved = Step & { readonly method: Method; readonly corners: readonly CompressedCorner[] };
export type CurveShelf = Shelf<Shelved>;
export type Stage = Kept<Shelved>;
export type Pair = readonly [coarse: Stage, fine: Stage];

const likenesses = new WeakMap<Stage, Likeness>();

/** The kept stages, with their method as it applies to a problem with other data, if they can solve that. */
export function matchOnCurves(
  { pair, context: { workspace } }: CurveShelf,
  problem: Problem,
  catalogue: Catalogue,
): { method: Method; pair: Pair } | undefined {
  if (!pair) return undefined;
  const [coarse, fine] = pair;
  const { formulation, quadrature, plan } = fine.method;
  if (!fine.uniform && !plan.fixed) return undefined;
  const named = { formulation, quadrature, evaluator: fine.engine.evaluator.choice, solver: fine.engine.solver };
  const method = search({ ...problem, method: named }, catalogue, workspace, []);
  if (!method || method.system.reduction) return undefined;
  // A quadrature that was chosen for smooth data may not suit rough ones.
  if (method.plan.doubtful && !plan.doubtful && !problem.method.quadrature) return undefined;
  const same = pair.every((stage) => {
    const { resolution, method: own } = stage;
    if (!likenesses.has(stage)) likenesses.set(stage, likenessOf(own.system, resolution, workspace));
    return alike(likenesses.get(stage)!, likenessOf(method.system, resolution, workspace));
  });
  return same && covers(coarse.resolution.nodes, method.plan.start().nodes) ? { method, pair } : undefined;
}

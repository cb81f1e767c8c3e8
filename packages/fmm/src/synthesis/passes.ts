// The passes of the FMM over synthesised expansions.
import type { BoxLists, InteractionLists, Passes, SumLayout, SumVectors } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { type Pairs, pairsOf, sumDirect, sweep } from './machine.ts';
import type { Operators, Shape } from './operators.ts';
import { type AddPeers, type Level, Peers } from './peers.ts';
import { directJob, type Scene, Translations, type Vector } from './translations.ts';

export interface Plan {
  readonly operators: Operators;
  readonly shape: Shape;
  readonly order: number;
  readonly layout: SumLayout;
  readonly lists: InteractionLists;
  /** By level of the tree. */
  readonly levels: readonly Level[];
}

type Step =
  'formMultipoles' | 'shiftMultipoles' | 'shiftLocals' | 'formLocals' | 'evaluateLocals' | 'evaluateMultipoles';

/** The pairs of each step, by box or by group. Expansions that nothing reads, or that are empty, are left out. */
function pairsOfSteps({ layout, lists }: Plan, workspace: Workspace): Record<Step, Pairs> {
  const { tree, sourceStart, sourceEnd, targetCount, groups } = layout;
  const { boxes, parent, firstChild } = tree;
  const { peers, multipoles, locals } = lists;
  const has = ({ start }: BoxLists, box: number): boolean => start[box] < start[box + 1];
  const [sends, receives] = [new Uint8Array(boxes), new Uint8Array(boxes)];
  for (let at = 0; at < peers.items.length; at += 2) sends[peers.items[at]] = 1;
  for (const box of multipoles.items) sends[box] = 1;
  for (let box = 1; box < boxes; box++) {
    if (sends[parent[box]] && sourceEnd[box] > sourceStart[box]) sends[box] = 1;
    if (targetCount[box] > 0 && (receives[parent[box]] || has(peers, box) || has(locals, box))) receives[box] = 1;
  }
  const toGroups = (sourcesOf: (box: number, add: (source: number) => void) => void): Pairs => ({
    spreads: true,
    ...pairsOf(groups.length / 3, workspace, (group, add) => {
      const first = groups[3 * group + 1];
      sourcesOf(groups[3 * group], (source) => add(first, source, groups[3 * group + 2] - first));
    }),
  });
  return {
    formMultipoles: pairsOf(boxes, workspace, (box, add) => {
      if (sends[box] && firstChild[box] === firstChild[box + 1])
        add(box, sourceStart[box], sourceEnd[box] - sourceStart[box]);
    }),
    shiftMultipoles: pairsOf(boxes, workspace, (box, add) => {
      for (let child = firstChild[box]; sends[box] && child < firstChild[box + 1]; child++)
        if (sends[child]) add(box, child, 1);
    }),
    shiftLocals: pairsOf(
      boxes,
      workspace,
      (box, add) => receives[box] && receives[parent[box]] && add(box, parent[box], 1),
    ),
    formLocals: pairsOf(boxes, workspace, (box, add) => {
      const { start, items } = locals;
      for (let at = start[box]; at < start[box + 1]; at += 2) add(box, items[at], items[at + 1] - items[at]);
    }),
    evaluateLocals: toGroups((box, add) => receives[box] && add(box)),
    evaluateMultipoles: toGroups((box, add) => {
      for (let at = multipoles.start[box]; at < multipoles.start[box + 1]; at++) add(multipoles.items[at]);
    }),
  };
}

function passesOf(
  plan: Plan,
  scene: Scene,
  steps: Record<Step, Pairs>,
  vector: Vector,
  farOnly: boolean,
  scratch: Workspace,
): Passes {
  const { operators, shape, order, layout, lists, levels } = plan;
  const translations = new Translations(operators, order, shape, scene, vector, scratch);
  let table: { readonly scope: Workspace; readonly addPeers: AddPeers } | undefined;
  function take(step: Step, first: number, end: number): void {
    const pairs = steps[step];
    if (pairs.start![end] > pairs.start![first]) sweep(translations[step](), { ...pairs, first, end }, scratch);
  }
  return {
    upward(_level, first, end) {
      take('formMultipoles', first, end);
      take('shiftMultipoles', first, end);
    },
    downward(depth, first, end) {
      const level = levels[depth];
      take('shiftLocals', first, end);
      take('formLocals', first, end);
      if (level.offsets.length === 0) return;
      // A table is large in 3D, and quick to make beside the translations that it serves, so none is kept.
      if (first === level.firstBox) {
        const scope = scratch.scope();
        table = {
          scope,
          addPeers: new Peers(operators, order).begin(level, translations.multipoles, translations.locals, scope),
        };
      }
      table!.addPeers(first, end);
      if (end === level.endBox) table!.scope.release();
    },
    evaluate(first, end) {
      take('evaluateLocals', first, end);
      take('evaluateMultipoles', first, end);
      if (farOnly) return;
      sumDirect(
        directJob(operators, shape, scene, vector),
        { groups: layout.groups, first, end },
        lists.direct,
        scratch,
      );
    },
  };
}

export function passesOver(plan: Plan, workspace: Workspace): (vectors: SumVectors, scratch: Workspace) => Passes {
  const { sources, targets, offset, tree } = plan.layout;
  const halves = workspace.float64(tree.boxes);
  plan.levels.forEach(({ half, firstBox, endBox }) => halves.fill(half, firstBox, endBox));
  const scene = { sources, targets, offset, boxes: { position: tree.centre, residue: tree.centreResidue }, halves };
  const steps = pairsOfSteps(plan, workspace);
  return ({ vectors, charges, dipoles, farOnly, strengths, sums }, scratch) => {
    const shape = { ...plan.shape, charges, dipoles };
    const all = Array.from({ length: vectors }, (_, index) => {
      const own = (array: Float64Array): Float64Array => array.subarray((index * array.length) / vectors);
      return passesOf(
        { ...plan, shape },
        scene,
        steps,
        { strengths: own(strengths), sums: own(sums) },
        farOnly,
        scratch,
      );
    });
    return {
      upward: (...range) => all.forEach((passes) => passes.upward(...range)),
      downward: (...range) => all.forEach((passes) => passes.downward(...range)),
      evaluate: (...range) => all.forEach((passes) => passes.evaluate(...range)),
    };
  };
}

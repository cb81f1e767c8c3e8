// What a kernel gives the fast multipole method. The FMM owns the tree, the lists and the order of the passes; the
// kernel owns the form of its expansions, their orders and their storage.
import type { SpatialTree, Workspace } from '@huygens/numerics';
import type { Cost } from './context.ts';
import type { Axes, Points } from './points.ts';

export interface ExpansionJob {
  readonly sources: number;
  readonly targets: number;
  readonly charges: boolean;
  readonly dipoles: boolean;
  /** 0 for values, 1 for gradients too, and 2 for Hessians as well. */
  readonly derivatives: 0 | 1 | 2;
  /** The order of the targets' own expansions, if they have centres. */
  readonly centreOrder?: number;
  readonly tolerance: number;
}

/** How the tree and the lists are to be made. */
export interface SeparationRules {
  /** The most points in a leaf. */
  readonly leafSize: number;
  /** A box is far from whatever lies this many of its own widths beyond its walls. */
  readonly separation: number;
  /** A box holds discs of radius up to this many half-widths. With that margin it is their confinement region. */
  readonly overhang: number;
  /** A box with no more points than this is summed directly in place of entering list 3 or taking a list 4. */
  readonly fewPoints: number;
  /** A box of list 3 lies at most this many levels below its target. */
  readonly deepestDrop: number;
}

/** The items of box b run from start[b] to before start[b + 1]. */
export interface BoxLists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Each pair of a source and a target is reached through exactly one list, unless it is out of reach. */
export interface InteractionLists {
  /** The coarsest level that a list takes expansions from or to; Infinity if none does. */
  readonly topLevel: number;
  /**
   * List 2, two integers a box: a far box of the same level, and its offset. With R = 2 separation + 1, the digits of
   * the offset in base 2R + 1, lowest first, are R + (target's centre - source's centre) / width along each axis.
   */
  readonly peers: BoxLists;
  /** A row for each level, with 1 at each offset that list 2 has there. */
  readonly offsetsUsed: Int32Array;
  /** List 3: boxes whose multipoles are evaluated at the box's own targets. */
  readonly multipoles: BoxLists;
  /** List 4, two integers a range: sources that enter the box's local expansion. */
  readonly locals: BoxLists;
  /** List 1 and the close parts of 3 and 4, two integers a range: sources summed directly at the box's own targets. */
  readonly direct: BoxLists;
}

/** The most targets in a group. */
export const GROUP_SIZE = 64;

/** Sources and targets in the order of their tree. Arrays lie in the workspace, save `tree.levelStart`. */
export interface SumLayout {
  readonly tree: Omit<SpatialTree, 'order' | 'start' | 'end' | 'ownEnd'>;
  readonly sources: Points;
  /** The targets' centres, if they have any: the targets then lie at centre - offset. */
  readonly targets: Points;
  readonly offset?: Axes;
  /** The sources in and below each box. Only leaves hold sources of their own. */
  readonly sourceStart: Int32Array;
  readonly sourceEnd: Int32Array;
  /** How many targets lie in and below each box. */
  readonly targetCount: Int32Array;
  /** Three integers a group: a box, and the range of some of its own targets. Each target is in one group. */
  readonly groups: Int32Array;
}

/**
 * Several vectors of strengths, and their zeroed sums, in the workspace. A channel is a vector of a real kernel, or
 * the real and then the imaginary part of a vector of a complex one. For a family of kernels, the channels of the
 * strengths are its columns, and those of the sums are its `summedRows`; companions leave their derivatives zero.
 */
export interface SumVectors {
  readonly vectors: number;
  readonly charges: boolean;
  readonly dipoles: boolean;
  /** Whether the direct list is to be left out, because the FMM has stored its entries. */
  readonly farOnly: boolean;
  /** For each channel, a row of charges if there are any and then a row of dipoles. */
  readonly strengths: Float64Array;
  /** For each channel, rows for the value, the gradient, and the upper triangle of the Hessian by rows. */
  readonly sums: Float64Array;
}

/** The steps of one application, each over a range of boxes within one level, or of groups, and on all threads. */
export interface Passes {
  /** Forms multipoles: from sources in leaves, and otherwise from the children's. */
  upward(level: number, firstBox: number, endBox: number): void;
  /** Forms local expansions from the parent's and from lists 2 and 4. Levels come from the top, boxes in order. */
  downward(level: number, firstBox: number, endBox: number): void;
  /** Writes the sums: the box's local expansion, list 3 and the direct list. A coincident source is left out. */
  evaluate(firstGroup: number, endGroup: number): void;
}

/** Expansions fitted to the boxes of one tree. */
export interface FittedExpansions {
  /** Above this level, boxes are too large for expansions. */
  readonly topLevel: number;
  /** Sources further than this from a target add nothing within the tolerance; Infinity unless the kernel decays. */
  readonly reach: number;
  /** What the user is told, if the sum is not as fast as a fast multipole method should be. */
  readonly warning?: string;
  /** Builds the translations that the lists need. The result starts an application, whose storage goes in `scratch`. */
  prepare(lists: InteractionLists): (vectors: SumVectors, scratch: Workspace) => Passes;
}

/** The cost of `fit` and `prepare`, the bytes that one application adds, and its seconds. */
export interface ExpansionCost extends Cost {
  readonly applySeconds: number;
  /** How many pairs are summed directly. */
  readonly pairs: number;
}

export interface Expansions {
  rules(job: ExpansionJob): SeparationRules;
  /** `closest()` is the distance of some close pair of a source and a target that do not coincide. */
  fit(job: ExpansionJob, layout: SumLayout, closest: () => number, workspace: Workspace): FittedExpansions;
  /** For sources on curves or surfaces of this diameter. */
  forecast(job: ExpansionJob, diameter: number): ExpansionCost;
  /** What the direct list costs. */
  secondsPerPair(job: ExpansionJob): number;
}

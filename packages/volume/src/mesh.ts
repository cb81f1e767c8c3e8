// The nodes of all cells at one order. A vector field on them is an array of three complex numbers for each node.
import type { Points } from '@huygens/core';
import type { Cell } from './cells.ts';
import { cellRule, type Model, NODE } from './rules.ts';

/** Doubles in a complex vector. */
export const VECTOR = 6;

/** The cells of one model. Node i of its cell c has the number first + i × cells.length + c. */
export interface Group {
  readonly model: Model;
  readonly cells: readonly Cell[];
  readonly rule: Float64Array;
  readonly first: number;
  readonly end: number;
}

export class Mesh {
  readonly groups: readonly Group[];
  readonly nodes: Points;
  readonly weight: Float64Array;
  /** The weight in the reference cell. */
  readonly share: Float64Array;
  readonly cellOf: readonly Cell[];

  constructor(
    readonly cells: readonly Cell[],
    readonly order: number,
  ) {
    let count = 0;
    this.groups = [...new Set(cells.map(({ model }) => model))].map((model) => {
      const [own, rule, first] = [cells.filter((cell) => cell.model === model), cellRule(model, order), count];
      count += (own.length * rule.length) / NODE;
      return { model, cells: own, rule, first, end: count };
    });
    const [weight, share, ...position] = Array.from({ length: 5 }, () => new Float64Array(count));
    const cellOf: Cell[] = [];
    for (const { cells: own, rule } of this.groups) {
      for (let at = 0; at < rule.length; at += NODE) {
        for (const cell of own) {
          const { centre, axes, jacobian } = cell;
          const node = cellOf.push(cell) - 1;
          for (let k = 0; k < 3; k++)
            position[k][node] =
              centre[k] + rule[at] * axes[0][k] + rule[at + 1] * axes[1][k] + rule[at + 2] * axes[2][k];
          share[node] = rule[at + 3];
          weight[node] = jacobian * rule[at + 3];
        }
      }
    }
    [this.nodes, this.weight, this.share, this.cellOf] = [{ count, position }, weight, share, cellOf];
  }
}

// Which targets are too near a cell for its plain rule, and which of those pairs share a row of weights.
import type { Points } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import { distanceFrom, type Form, referenceOf } from './cells.ts';
import type { Mesh } from './mesh.ts';
import { type Model, NODE } from './rules.ts';
import { folderOf } from './symmetry.ts';

/** Integers in a pair: its row, its cell's place in the group, its symmetry and its target. */
export const PAIR = 4;
/** Targets that agree to this in the reference cell are one. */
const GRAIN = 2 ** -31;
/** Within this distance, in units of a cell's size, the highest modes need their weights whatever the tolerance. */
const LEAST_REACH = 0.6;

/** The near pairs of the cells of one form. */
export interface Table {
  readonly form: Form;
  readonly group: number;
  /** For each row, its target in the reference cell. */
  readonly targets: readonly (readonly number[])[];
  /** In the order of their rows. */
  readonly pairs: Int32Array;
  /** The first pair of each row, and then their end. */
  readonly start: Int32Array;
}

/** The factor by which each further degree of a rule divides its error, for a target at this distance. */
export function gainAt(model: Model, distance: number): number {
  return distance + (model === 'cube' ? Math.sqrt(1 + distance * distance) : 1);
}

/** The distance beyond which a rule with so many degrees to spare meets a tolerance. */
export function reachFor(degrees: number, tolerance: number): (model: Model) => number {
  const gain = tolerance ** (-1 / degrees);
  return (model) => Math.max(LEAST_REACH, model === 'cube' ? (gain - 1 / gain) / 2 : gain - 1);
}

class TableBuilder {
  private readonly rows = new Map<string, number>();
  private readonly targets: number[][] = [];
  private readonly pairs: number[] = [];
  private readonly fold: ReturnType<typeof folderOf>;

  constructor(
    private readonly form: Form,
    private readonly group: number,
  ) {
    this.fold = folderOf(form);
  }

  add(at: number[], cell: number, target: number): void {
    const symmetry = this.fold(at);
    const key = `${Math.round(at[0] / GRAIN)},${Math.round(at[1] / GRAIN)},${Math.round(at[2] / GRAIN)}`;
    let row = this.rows.get(key);
    if (row === undefined) this.rows.set(key, (row = this.targets.push(at) - 1));
    this.pairs.push(row, cell, symmetry, target);
  }

  build(): Table {
    const { form, group, targets } = this;
    const start = new Int32Array(targets.length + 1);
    for (let at = 0; at < this.pairs.length; at += PAIR) start[this.pairs[at] + 1]++;
    for (let row = 0; row < targets.length; row++) start[row + 1] += start[row];
    const [next, pairs] = [start.slice(), new Int32Array(this.pairs.length)];
    for (let at = 0; at < pairs.length; at += PAIR) {
      const to = PAIR * next[this.pairs[at]]++;
      for (let field = 0; field < PAIR; field++) pairs[to + field] = this.pairs[at + field];
    }
    return { form, group, targets, pairs, start };
  }
}

/** The pairs within a `reach` that is in units of each cell's size. */
export function findNear(mesh: Mesh, targets: Points, reach: (model: Model) => number): Table[] {
  const index = new SpatialIndex(targets);
  const [x, y, z] = targets.position;
  const builders = new Map<Form, TableBuilder>();
  mesh.groups.forEach(({ model, cells, rule, first }, group) => {
    const limit = reach(model);
    cells.forEach((cell, place) => {
      const { form, centre } = cell;
      if (!builders.has(form)) builders.set(form, new TableBuilder(form, group));
      const builder = builders.get(form)!;
      const count = index.within(form.size * (limit + Math.hypot(...form.extent)), centre[0], centre[1], centre[2]);
      for (const target of index.found.subarray(0, count)) {
        // A cell's own nodes are known without the rounding of their places.
        const own = targets === mesh.nodes && mesh.cellOf[target] === cell;
        const node = (NODE * (target - first - place)) / cells.length;
        const at = own
          ? [rule[node], rule[node + 1], rule[node + 2]]
          : referenceOf(cell, x[target], y[target], z[target]);
        if (own || distanceFrom(form, at) < limit) builder.add(at, place, target);
      }
    });
  });
  return [...builders.values()].map((builder) => builder.build()).filter(({ pairs }) => pairs.length > 0);
}

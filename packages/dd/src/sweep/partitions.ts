import { type Cells, type Refusal, z } from '@huygens/core';
import { listAt, rowsHolding } from '../decomposition/lists.ts';
import { cellsAtVertices } from '../decomposition/overlap.ts';
import { cellCentres, type PartitionPlan, partitions, spanOf } from '../decomposition/partition.ts';
import { countBelow } from './seams.ts';

const AXES = ['x', 'y', 'z'] as const;

/** The parts with as few cells moved to earlier ones as makes each touch only the one before and the one after. */
export function chainOf(cells: Cells, parts: Int32Array): Int32Array {
  const { corners, cornersPerCell, vertices } = cells;
  const count = parts.reduce((most, part) => Math.max(most, part), 0) + 1;
  const members = rowsHolding(parts, count, (cell) => cell);
  const { start, items } = cellsAtVertices(cells);
  const chain = parts.slice();
  const seen = new Uint8Array(vertices.count);
  let moved: number[] = [];
  for (let part = 0; part < count; part++) {
    const own = [listAt(members, part), moved];
    moved = [];
    for (const list of own) {
      for (const cell of list) {
        for (let corner = cell * cornersPerCell; corner < (cell + 1) * cornersPerCell; corner++) {
          const vertex = corners[corner];
          for (let item = start[vertex]; !seen[vertex] && item < start[vertex + 1]; item++) {
            if (chain[items[item]] <= part + 1) continue;
            chain[items[item]] = part + 1;
            moved.push(items[item]);
          }
          seen[vertex] = 1;
        }
      }
    }
  }
  return chain;
}

function increasing(number: z.ZodType<number>): z.ZodType<number[]> {
  return z
    .array(number)
    .min(1)
    .refine((list) => list.every((value, at) => at === 0 || value > list[at - 1]), {
      message: 'The cuts are not in increasing order.',
      params: { mend: 'Sort them, and name each once.' },
    });
}

export const planes = partitions.provide<{ [axis in (typeof AXES)[number]]?: number[] }>('planes', {
  summary: 'The boxes between cuts at given coordinates.',
  options(fields) {
    const cuts = (axis: string): z.ZodType<number[] | undefined> =>
      increasing(fields.real()).optional().describe(`The values of ${axis} at which to cut.`);
    return z.strictObject({ x: cuts('x'), y: cuts('y'), z: cuts('z') });
  },
  create: (options) => ({
    plan({ dimension }): PartitionPlan | Refusal {
      if (dimension === 2 && options.z) return { refused: 'its planes cut z, and the mesh is in 2D' };
      const cuts = AXES.slice(0, dimension).map((axis) => options[axis] ?? []);
      if (cuts.flat().length === 0) return { refused: 'its planes need a list x, y or z' };
      return {
        count: cuts.reduce((product, { length }) => product * (length + 1), 1),
        settings: options,
        divide(cells) {
          const centres = cellCentres(cells);
          return new Int32Array(cells.count).map((_, cell) =>
            cuts.reduce((box, along, axis) => box * (along.length + 1) + countBelow(along, centres[axis][cell]), 0),
          );
        },
      };
    },
  }),
});

function ringsOf(cells: Cells, count: number, radii?: readonly number[], center?: readonly number[]): Int32Array {
  const { vertices, corners, cornersPerCell } = cells;
  const middle = center ?? vertices.position.map(spanOf).map(({ low, length }) => low + length / 2);
  const distances = new Float64Array(vertices.count).map((_, vertex) =>
    Math.sqrt(vertices.position.reduce((sum, axis, index) => sum + (axis[vertex] - middle[index]) ** 2, 0)),
  );
  const { low, length } = spanOf(distances);
  const cuts = radii ?? Array.from({ length: count - 1 }, (_, index) => low + (length * (index + 1)) / count);
  return new Int32Array(cells.count).map((_, cell) => {
    let [near, far] = [Infinity, 0];
    for (let corner = cell * cornersPerCell; corner < (cell + 1) * cornersPerCell; corner++) {
      near = Math.min(near, distances[corners[corner]]);
      far = Math.max(far, distances[corners[corner]]);
    }
    return countBelow(cuts, (near + far) / 2);
  });
}

export const rings = partitions.provide<{ count?: number; radii?: number[]; center?: number[] }>('rings', {
  summary: 'Concentric rings or shells, from the inside out.',
  options: (fields) =>
    z
      .strictObject({
        count: fields
          .integer({ min: 1, max: 1e6 })
          .optional()
          .describe('How many, of equal width. By default it follows from the size of the system.'),
        radii: increasing(fields.real({ above: 0 }))
          .optional()
          .describe('The radii of the cuts, in place of a count.'),
        center: fields.vector().optional().describe('By default the middle of the box round the mesh.'),
      })
      .refine(({ count, radii }) => count === undefined || radii === undefined, {
        message: 'Rings take a count or radii, not both.',
        path: ['count'],
        params: { mend: 'Leave one of them out.' },
      }),
  create: ({ count, radii, center }) => ({
    plan({ dimension }, wanted): PartitionPlan | Refusal {
      if (center && center.length !== dimension)
        return { refused: `the center of its rings is not a point in ${dimension}D` };
      const parts = radii ? radii.length + 1 : (count ?? wanted);
      return {
        count: parts,
        settings: { ...(radii ? { radii } : { count: parts }), ...(center && { center }) },
        divide: (cells) => ringsOf(cells, parts, radii, center),
      };
    },
  }),
});

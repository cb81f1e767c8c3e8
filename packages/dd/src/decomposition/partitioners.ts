import { type Cells, type Refusal, z } from '@huygens/core';
import { type PartitionPlan, partitions, stripsOf } from './partition.ts';

const AXES = ['x', 'y', 'z'] as const;
export const MOST_PARTS = 1e6;
export const COUNT = 'By default it follows from the size of the system.';

/** The counts along the axes, with this product, that cut the box least. */
function factorise(count: number, extent: readonly number[]): number[] {
  if (extent.length === 1) return [count];
  const cut = (counts: number[]): number => counts.reduce((sum, along, axis) => sum + along / extent[axis], 0);
  let best: number[] | undefined;
  for (let first = count; first >= 1; first--) {
    if (count % first !== 0) continue;
    const counts = [first, ...factorise(count / first, extent.slice(1))];
    if (!best || cut(counts) < cut(best) * (1 - 1e-9)) best = counts;
  }
  return best!;
}

/** Counts along the axes that give boxes as near to cubes as may be, and about this many. */
function nearCubes(count: number, extent: readonly number[]): number[] {
  const counts = extent.map(() => 1);
  while (counts.reduce((product, along) => product * along) < count) {
    const widths = extent.map((length, axis) => length / counts[axis]);
    counts[widths.findIndex((width) => width > Math.max(...widths) * (1 - 1e-9))]++;
  }
  return counts;
}

function boxesOf(cells: Cells, counts: readonly number[]): Int32Array {
  const boxes = new Int32Array(cells.count);
  counts.forEach((count, axis) => {
    const strips = stripsOf(cells, count, axis);
    for (let cell = 0; cell < cells.count; cell++) boxes[cell] = boxes[cell] * count + strips[cell];
  });
  return boxes;
}

export const boxes = partitions.provide<{ count?: number | number[] }>('boxes', {
  summary: 'Equal boxes that fill the box round the mesh.',
  options(fields) {
    const count = fields.integer({ min: 1, max: MOST_PARTS });
    return z.strictObject({
      count: z
        .union([z.array(count).min(2).max(3), count])
        .optional()
        .describe(`How many along each axis, or in all. ${COUNT}`),
    });
  },
  create: ({ count }) => ({
    plan({ extent, dimension }, wanted): PartitionPlan | Refusal {
      const counts = typeof count === 'number' ? factorise(count, extent) : (count ?? nearCubes(wanted, extent));
      if (counts.length !== dimension) {
        return { refused: `its boxes have ${counts.length} counts, and the mesh has ${dimension} axes` };
      }
      const total = counts.reduce((product, along) => product * along);
      if (total > MOST_PARTS) return { refused: `it asks for ${total} boxes, and ${MOST_PARTS} are the most` };
      return {
        count: total,
        settings: { count: counts },
        divide: (cells) => boxesOf(cells, counts),
      };
    },
  }),
});

export const strips = partitions.provide<{ count?: number; axis?: (typeof AXES)[number] }>('strips', {
  summary: 'Strips or slabs of equal width.',
  options: (fields) =>
    z.strictObject({
      count: fields.integer({ min: 1, max: MOST_PARTS }).optional().describe(`How many. ${COUNT}`),
      axis: z.enum(AXES).optional().describe('The axis along which they follow one another. By default the longest.'),
    }),
  create: (options) => ({
    plan({ extent, dimension }, wanted): PartitionPlan | Refusal {
      const longest = extent.findIndex((length) => length > Math.max(...extent) * (1 - 1e-9));
      const { count = wanted, axis = AXES[longest] } = options;
      if (AXES.indexOf(axis) >= dimension) return { refused: `its strips follow ${axis}, and the mesh is in 2D` };
      return {
        count,
        settings: { count, axis },
        divide: (cells) => stripsOf(cells, count, AXES.indexOf(axis)),
      };
    },
  }),
});

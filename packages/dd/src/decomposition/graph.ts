import { type Cells, z } from '@huygens/core';
import { partitionGraph } from '@huygens/numerics';
import { cellsAtVertices } from './overlap.ts';
import { partitions } from './partition.ts';
import { COUNT, MOST_PARTS } from './partitioners.ts';

/** Cells are joined where they share a facet, which is as many vertices as there are axes. */
function dualGraph(cells: Cells): { start: Int32Array; neighbours: Int32Array } {
  const { count, corners, cornersPerCell, vertices } = cells;
  const { start: first, items } = cellsAtVertices(cells);
  const start = new Int32Array(count + 1);
  const neighbours = new Int32Array(count * cornersPerCell);
  const [seenBy, shared] = [new Int32Array(count).fill(-1), new Uint8Array(count)];
  for (let cell = 0, edges = 0; cell < count; start[++cell] = edges) {
    for (let corner = cell * cornersPerCell; corner < (cell + 1) * cornersPerCell; corner++) {
      for (let item = first[corners[corner]]; item < first[corners[corner] + 1]; item++) {
        const other = items[item];
        shared[other] = seenBy[other] === cell ? shared[other] + 1 : 1;
        seenBy[other] = cell;
        if (other !== cell && shared[other] === vertices.position.length) neighbours[edges++] = other;
      }
    }
  }
  return { start, neighbours: neighbours.subarray(0, start[count]) };
}

export const graph = partitions.provide<{ count?: number }>('graph', {
  summary: 'Parts of equal size with short cuts, by multilevel partitioning of the graph of the cells.',
  options: (fields) =>
    z.strictObject({ count: fields.integer({ min: 1, max: MOST_PARTS }).optional().describe(`How many. ${COUNT}`) }),
  create: (options) => ({
    plan(_volume, wanted) {
      const { count = wanted } = options;
      return {
        count,
        settings: { count },
        divide: (cells, workspace) => partitionGraph(workspace, dualGraph(cells), Math.min(count, cells.count)),
      };
    },
  }),
});

import type { Cells, Values } from '@huygens/core';
import { type Complex, complex } from '@huygens/numerics';

export function valueAt(values: Values | undefined, index: number): Complex {
  return complex(values?.re[index] ?? 0, values?.im?.[index] ?? 0);
}

export function cornersOf({ corners, cornersPerCell }: Cells, cell: number): Int32Array {
  return corners.subarray(cell * cornersPerCell, (cell + 1) * cornersPerCell);
}

/** The size of a cell along a unit vector. */
export function depthAlong(cells: Cells, cell: number, direction: readonly number[]): number {
  const corners = cornersOf(cells, cell);
  const heights = Array.from(corners, (vertex) =>
    cells.vertices.position.reduce((sum, axis, index) => sum + (axis[vertex] - axis[corners[0]]) * direction[index], 0),
  );
  return Math.max(...heights) - Math.min(...heights);
}

// Values on a grid, read between its points.

/** Rings of missing values that are filled in: a cubic stencil next to a wall reaches that far behind it. */
const RINGS = 3;

/** Row after row from the bottom; NaN where there is no value. */
export interface Image {
  readonly columns: number;
  readonly rows: number;
  readonly values: Float64Array;
}

/** Continues the values a little way behind walls, so that the edge that shows is the wall and not the grid's steps. */
export function extended({ columns, rows, values }: Image): Image {
  let known = values;
  for (let ring = 0; ring < RINGS; ring++) {
    const next = known.slice();
    for (let at = 0; at < known.length; at++) {
      if (!Number.isNaN(known[at])) continue;
      const [column, row] = [at % columns, Math.floor(at / columns)];
      const valueAt = (i: number, j: number): number =>
        i >= 0 && i < columns && j >= 0 && j < rows ? known[i + j * columns] : NaN;
      let sum = 0;
      let weights = 0;
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) {
          const near = valueAt(column + dx, row + dy);
          if (Number.isNaN(near)) continue;
          const far = valueAt(column + 2 * dx, row + 2 * dy);
          const weight = (Number.isNaN(far) ? 0.01 : 1) * (dx && dy ? 0.5 : 1);
          sum += weight * (Number.isNaN(far) ? near : 2 * near - far);
          weights += weight;
        }
      }
      next[at] = sum / weights;
    }
    known = next;
  }
  return { columns, rows, values: known };
}

interface Stencils {
  readonly index: Int32Array;
  readonly weight: Float64Array;
}

/** For the middle of each pixel, four points and their Catmull–Rom weights; in the two end cells, linear ones. */
function stencils(pixels: number, points: number): Stencils {
  const index = new Int32Array(4 * pixels);
  const weight = new Float64Array(4 * pixels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const position = ((pixel + 0.5) / pixels) * (points - 1);
    const cell = Math.floor(position);
    const t = position - cell;
    const s = 1 - t;
    const inner = cell > 0 && cell < points - 2;
    index.set(inner ? [cell - 1, cell, cell + 1, cell + 2] : [cell, cell, cell + 1, cell + 1], 4 * pixel);
    const cubic = [(-t * s * s) / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5), (-s * t * t) / 2];
    weight.set(inner ? cubic : [0, s, t, 0], 4 * pixel);
  }
  return { index, weight };
}

/** Resamples each row, and writes it as a column. */
function resampleRows({ columns, rows, values }: Image, pixels: number): Image {
  const { index, weight } = stencils(pixels, columns);
  const turned = new Float64Array(rows * pixels);
  for (let row = 0; row < rows; row++) {
    for (let pixel = 0; pixel < pixels; pixel++) {
      let sum = 0;
      for (let k = 4 * pixel; k < 4 * pixel + 4; k++) sum += weight[k] * values[row * columns + index[k]];
      turned[row + pixel * rows] = sum;
    }
  }
  return { columns: rows, rows: pixels, values: turned };
}

export function resampled(image: Image, columns: number, rows: number): Image {
  return resampleRows(resampleRows(image, columns), rows);
}

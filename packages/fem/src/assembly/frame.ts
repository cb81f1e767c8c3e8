/** The derivative of a cell's map at one point. */
export class Frame {
  /** The gradient of the reference coordinate a has its component along an axis at 3a + axis. */
  readonly inverse = new Float64Array(9);
  private readonly tangents = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);

  constructor(private readonly dimension: number) {}

  /** Moves to point q of a table of first derivatives, in the cell whose nodes start at `first`. Returns the determinant. */
  measure(coordinates: Float64Array, first: number, table: Float64Array, q: number, nodes: number): number {
    const { dimension, tangents: t, inverse } = this;
    for (let a = 0; a < dimension; a++) {
      const row = (q * (dimension + 1) + a + 1) * nodes;
      for (let axis = 0; axis < dimension; axis++) {
        const origin = coordinates[first + axis];
        let sum = 0;
        for (let i = 1; i < nodes; i++) sum += table[row + i] * (coordinates[first + dimension * i + axis] - origin);
        t[3 * a + axis] = sum;
      }
    }
    for (let a = 0, b = 3, c = 6; a < 9; a += 3, b = c, c = a - 3) {
      inverse[a] = t[b + 1] * t[c + 2] - t[b + 2] * t[c + 1];
      inverse[a + 1] = t[b + 2] * t[c] - t[b] * t[c + 2];
      inverse[a + 2] = t[b] * t[c + 1] - t[b + 1] * t[c];
    }
    const determinant = inverse[0] * t[0] + inverse[1] * t[1] + inverse[2] * t[2];
    const reciprocal = 1 / determinant;
    for (let i = 0; i < 9; i++) inverse[i] *= reciprocal;
    return determinant;
  }

  /** One component of a gradient, from its reference derivatives, which lie `step` apart. */
  component(axis: number, derivatives: ArrayLike<number>, first = 0, step = 1): number {
    let sum = 0;
    for (let a = 0; a < this.dimension; a++) sum += this.inverse[3 * a + axis] * derivatives[first + a * step];
    return sum;
  }
}

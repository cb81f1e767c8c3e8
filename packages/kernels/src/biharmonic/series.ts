const TERMS = 14;

/**
 * The power series in q of φ_0, φ_1 and φ_2, as assembly/biharmonic/pairs.ts defines and reads them. They are the
 * derivatives of Σ q^k (log - H_k) / k!², with harmonic numbers H_k, and begin here at k = 2.
 */
export function seriesTable(): number[] {
  const table: number[] = [];
  for (let k = 2, term = 1 / 4, harmonic = 3 / 2; k < 2 + TERMS; k++, term /= k ** 2, harmonic += 1 / k) {
    const orders = [
      [1, 0],
      [k, 1 / 2],
      [k * (k - 1), k - 1 / 2],
    ];
    table.push(...orders.flatMap(([power, rest]) => [term * power, term * (rest - power * harmonic)]));
  }
  return table;
}

/** Bounds on input, set above real use, so that a wrong or hostile file is refused quickly. */
export const LIMITS = {
  problemBytes: 8 * 2 ** 20,
  dataFileBytes: 256 * 2 ** 20,
  /** Lists and maps inside one another. */
  nesting: 40,
  /** In a problem file, with aliases expanded. A long text counts once for each eight characters. */
  values: 2_000_000,
  parameters: 1000,
  bodies: 100_000,
  sweepPoints: 100_000,
  /** In the results of all the points of a sweep. */
  sweepNumbers: 20_000_000,
  tableLines: 4_000_000,
  tableLineLength: 10_000,
  /** In a grid of samples, whose rows are long. */
  gridLineLength: 1_000_000,
  /** Lines of titles and comments above a table's first row. */
  tablePreamble: 1000,
  expressionLength: 50_000,
  expressionNesting: 100,
  besselOrder: 1000,
} as const;

export function describeBytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toPrecision(3))} MiB`;
}

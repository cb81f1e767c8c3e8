/** How far our figure may lie from the published one. A row with no margin is only reported. */
export type Margin =
  | { readonly absolute: number }
  | { readonly relative: number }
  /** Between published / factor and published × factor. */
  | { readonly factor: number }
  /** Ours may not exceed published × atMost. */
  | { readonly atMost: number }
  /** Ours may not fall below published - slack. */
  | { readonly slack: number };

export interface Row {
  readonly name: string;
  readonly published: number;
  readonly ours: number;
  readonly margin?: Margin;
}

/** One table or figure of a paper, run again. */
export interface Experiment {
  readonly title: string;
  /** Authors, year, and the table or figure. */
  readonly source: string;
  /** What is run, and what a reader must know to compare. Markdown. */
  readonly setUp: string;
  /** With `quick`, only rows that take a second or so in all: those run with the tests. */
  run(quick: boolean): Promise<Row[]>;
}

export function holds({ published, ours, margin }: Row): boolean {
  if (!margin) return true;
  if ('absolute' in margin) return Math.abs(ours - published) <= margin.absolute;
  if ('relative' in margin) return Math.abs(ours - published) <= margin.relative * Math.abs(published);
  if ('factor' in margin) return ours <= published * margin.factor && ours >= published / margin.factor;
  return 'atMost' in margin ? ours <= published * margin.atMost : ours >= published - margin.slack;
}

import { type Experiment, holds, type Margin, type Row } from './experiment.ts';
import { knownMiss } from './known-misses.ts';

const HEAD = `# Validation

\`pnpm validate\` runs published experiments again and writes this page; with words of a title or an author, only those
sections. It fails if a figure leaves its margin. A row marked "reported" has no margin, for the reason given in its
set-up. The rows marked "missed" are known to lie outside their margins; the command lists them, and fails if one of them grows.`;

function figure(value: number, digits: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e6) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(value) < 1e-2 ? rounded.toExponential() : String(rounded);
}

function describe(margin: Margin | undefined): string {
  if (!margin) return 'reported';
  if ('absolute' in margin) return margin.absolute === 0 ? 'equal' : `± ${figure(margin.absolute, 2)}`;
  if ('relative' in margin)
    return margin.relative < 1e-3 ? `${figure(margin.relative, 2)} relative` : `± ${figure(100 * margin.relative, 2)}%`;
  if ('factor' in margin) return `factor ${margin.factor}`;
  if ('atMost' in margin) return margin.atMost === 1 ? 'at most' : `at most × ${margin.atMost}`;
  return margin.slack === 0 ? 'at least' : `at least, less ${margin.slack}`;
}

function line(experiment: Experiment, row: Row): string {
  const published = figure(row.published, 12);
  const digits = Math.max(3, published.replace(/e.*|\D/g, '').replace(/^0+/, '').length);
  return `| ${row.name} | ${published} | ${figure(row.ours, digits)} | ${describe(row.margin)}${holds(row) ? '' : ` **missed.** ${knownMiss(experiment, row)?.cause ?? ''}`} |`;
}

export function renderSection(experiment: Experiment, rows: readonly Row[]): string {
  return [
    `## ${experiment.title}`,
    '',
    `${experiment.source}. ${experiment.setUp}`,
    '',
    '| | published | ours | margin |',
    '|---|---|---|---|',
    ...rows.map((row) => line(experiment, row)),
  ].join('\n');
}

/** The page with one section replaced or added, and all of them in the order of the experiments. */
export function withSection(page: string, section: string, experiments: readonly Experiment[]): string {
  const known = [section, ...page.trimEnd().split(/\n\n(?=## )/)];
  const sections = experiments.flatMap(({ title }) => known.find((text) => text.startsWith(`## ${title}\n`)) ?? []);
  return `${[HEAD, ...sections].join('\n\n')}\n`;
}

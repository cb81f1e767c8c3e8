// The page of combinations.
import { escaped } from '../reference.ts';
import { SAMPLES } from './samples.ts';
import { ENGINE_SLOTS, type Survey, survey, SYSTEM_SLOTS, systemOf, type Verdict } from './survey.ts';

export const HEAD = `# Combinations

Which [methods](methods.md) work together. \`npm run generate\` writes this page from what \`huygens check\` says to each
registered name on small problems. In a row, any name of one column goes with any name of the others. The tests run every
such combination against an exact or independently computed solution.

Any other combination is refused with exit 2, and the message gives the reason and the choices that can run. Options, and
features that these problems lack, can change a verdict: \`huygens check\` tells for your own file. Of the
[native solvers](../packages/native/README.md), \`openblas\` can stand for \`lu\` with \`dense\`, and \`umfpack\` for \`sparse-lu\`.
`;

type Row = readonly (readonly string[])[];

/** Joins rows that differ in one column only, for each of these columns in turn. */
function fold(rows: readonly Row[], columns: readonly number[]): Row[] {
  return columns.reduce(
    (unfolded, column) => {
      const joined = new Map<string, Row>();
      for (const row of unfolded) {
        const key = JSON.stringify(row.with(column, []));
        joined.set(key, row.with(column, [...new Set([...(joined.get(key)?.[column] ?? []), ...row[column]])]));
      }
      return [...joined.values()];
    },
    [...rows],
  );
}

function sorted(rows: readonly Row[], column: number): Row[] {
  return rows.toSorted((left, right) => left[column][0].localeCompare(right[column][0], 'en'));
}

function table(heads: readonly string[], rows: readonly Row[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const body = rows.map((row) => line(row.map((cell, column) => cell.join(heads[column] === 'problem' ? '; ' : ', '))));
  return [line(heads), line(heads.map(() => '---')), ...body].join('\n');
}

const code = (name?: string): string[] => (name ? [`\`${name}\``] : []);

function equationOf({ sample }: Verdict): string[] {
  return [`${code(sample.equation)[0]}${sample.layered ? ' with layers' : ''}`];
}

function systemCells({ method }: Verdict): Row {
  return SYSTEM_SLOTS.map((slot) => code(method[slot]));
}

/** A row for each system, where a solver that does not go with all its evaluators names those that it needs. */
function methodsTable(engines: readonly Verdict[]): string {
  const rows = [...new Set(engines.map(systemOf))].map((system): Row => {
    const own = engines.filter((verdict) => systemOf(verdict) === system);
    const names = (slot: string, some = own): string[] => [
      ...new Set(some.flatMap(({ method }) => code(method[slot]))),
    ];
    const solvers = names('solver').map((solver) => {
      const needs = names(
        'evaluator',
        own.filter(({ method }) => code(method.solver)[0] === solver),
      );
      return needs.length < names('evaluator').length ? `${solver} (with ${needs.join(' or ')})` : solver;
    });
    return [equationOf(own[0]), ...systemCells(own[0]), names('evaluator'), solvers];
  });
  return table(['equation', ...SYSTEM_SLOTS, ...ENGINE_SLOTS], sorted(fold(rows, [2, 3, 0]), 1));
}

function problemsTable(systems: readonly Verdict[]): string {
  const rows = systems.map((verdict) => [[verdict.sample.kind], equationOf(verdict), ...systemCells(verdict)]);
  return table(['problem', 'equation', ...SYSTEM_SLOTS], sorted(fold(rows, [3, 1, 4, 0]), 2));
}

/** The cause, less the name that it is about and the last clause, which tells what the sample has instead. */
function reasonOf({ message }: Error): string {
  return escaped(message.replace(/^\w+ \S+ cannot be used: /, '').replace(/, and .*|\.$/, ''));
}

function reasonsTable(refused: readonly Verdict[], before: string): string {
  const rows = [...SYSTEM_SLOTS, ...ENGINE_SLOTS].flatMap((slot) =>
    refused
      .filter(({ method }) => Object.keys(method).at(-1) === slot)
      .map(({ method, refusal }) => [[slot], code(method[slot]), [reasonOf(refusal!)]]),
  );
  const fresh = fold(rows, [1]).filter(([, , [reason]]) => !before.includes(`| ${reason} |`));
  return table(['slot', 'refused', 'because'], fresh);
}

/** The page so far with one more part, which repeats no reason. */
export function withPart(before: string, heading: string, { systems, engines }: Survey): string {
  const allowed = (verdicts: readonly Verdict[]): Verdict[] => verdicts.filter(({ refusal }) => !refusal);
  const blocks = [
    `## ${heading}`,
    methodsTable(allowed(engines)),
    'The problems that were tried, and what takes each:',
    problemsTable(allowed(systems)),
    before === HEAD ? 'The reasons for refusals:' : 'Further reasons for refusals:',
    reasonsTable(
      [...systems, ...engines].filter(({ refusal }) => refusal),
      before,
    ),
  ];
  return `${before}\n${blocks.join('\n\n')}\n`;
}

export async function combinationsPage(): Promise<string> {
  let page = HEAD;
  for (const [heading, samples] of Object.entries(SAMPLES)) page = withPart(page, heading, await survey(samples));
  return page;
}

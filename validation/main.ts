// pnpm validate [WORD...]: runs the experiments whose title or source has one of the words, or all, and writes their sections.
import fs from 'node:fs';
import { runApart, serveExperiment } from './apart.ts';
import { holds } from './experiment.ts';
import { experiments } from './experiments/index.ts';
import { knownMiss } from './known-misses.ts';
import { renderSection, withSection } from './page.ts';

const PAGE = 'docs/validation.md';

await serveExperiment(experiments);

const words = process.argv.slice(2).map((word) => word.toLowerCase());
const chosen = experiments.filter(
  ({ title, source }) => words.length === 0 || words.some((word) => `${title} ${source}`.toLowerCase().includes(word)),
);
if (chosen.length === 0) {
  console.error(`No experiment matches. There are: ${experiments.map(({ title }) => title).join('; ')}.`);
  process.exit(2);
}

const runs = [];
for (const experiment of chosen) {
  console.error(experiment.title);
  const rows = await runApart(experiment);
  runs.push({ experiment, rows });
  const section = renderSection(experiment, rows);
  fs.writeFileSync(PAGE, withSection(fs.readFileSync(PAGE, 'utf8'), section, experiments));
  if (words.length > 0) console.log(`${section}\n`);
}

const checked = runs.flatMap(({ experiment, rows }) =>
  rows.filter(({ margin }) => margin).map((row) => ({ experiment, row })),
);
const missed = checked.filter(({ row }) => !holds(row));
const failed = missed.filter(({ experiment, row }) => !knownMiss(experiment, row));
for (const miss of missed) {
  const { name, published, ours } = miss.row;
  console.log(
    `${failed.includes(miss) ? 'FAILED' : 'known miss'}: ${miss.experiment.source}: ${name}: published ${published}, ours ${ours}`,
  );
}
console.log(
  `${checked.length - missed.length} passed, ${failed.length} failed, ${missed.length - failed.length} known misses`,
);
process.exitCode = failed.length === 0 ? 0 : 1;

// pnpm soak: solves random problems whose exact solutions are known, and counts how often the result misleads.
import { parseArgs } from 'node:util';
import { draw, FAMILIES, familyOf } from './families/index.ts';
import { judge, processorSeconds, type Verdict, VERDICTS } from './judge.ts';

const USAGE = `pnpm soak [--count 500] [--seed 1] [--family NAME] [--problem N]... [--verbose]
  --family   draws every problem from one of: ${Object.keys(FAMILIES).join(', ')}
  --problem  runs only the problem with this number, and prints its file
  --verbose  prints a line for every problem`;
const FAILURES: readonly Verdict[] = ['above', 'understated', 'fault'];

function refuse(cause: string): never {
  console.error(`${cause}\n${USAGE}`);
  process.exit(2);
}

function whole(text: string): number {
  return /^\d{1,6}$/.test(text) ? Number(text) : refuse(`"${text}" is not a whole number below a million.`);
}

function readFlags(): { seed: number; indices: number[]; family?: string; chosen: boolean; verbose: boolean } {
  const options = {
    count: { type: 'string', default: '500' },
    seed: { type: 'string', default: '1' },
    family: { type: 'string' },
    problem: { type: 'string', multiple: true },
    verbose: { type: 'boolean', default: false },
  } as const;
  try {
    const { count, seed, family, problem, verbose } = parseArgs({ options }).values;
    if (family !== undefined && !Object.hasOwn(FAMILIES, family)) refuse(`There is no family "${family}".`);
    const indices = problem?.map(whole) ?? Array.from({ length: whole(count) }, (_, index) => index);
    return { seed: whole(seed), indices, family, chosen: problem !== undefined, verbose };
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const { seed, indices, family, chosen, verbose } = readFlags();
const given: Verdict[] = [];
for (const index of indices) {
  const name = family ?? familyOf(index);
  const drawn = draw(seed, index, name);
  const started = processorSeconds();
  const { verdicts, remark } = await judge(drawn);
  given.push(...verdicts);
  const seconds = (processorSeconds() - started).toFixed(1);
  if (verbose || chosen || verdicts[0] !== 'right')
    console.log(`${index} ${name}, ${seconds} s: ${verdicts.join(', ')}: ${remark}`);
  if (chosen || verdicts.some((verdict) => FAILURES.includes(verdict))) console.log(JSON.stringify(drawn.file));
}

console.log(`\n${indices.length} problems of seed ${seed}, in ${Math.round(processorSeconds())} s of processor time`);
for (const [verdict, meaning] of Object.entries(VERDICTS))
  console.log(`${String(given.filter((own) => own === verdict).length).padStart(6)}  ${meaning}`);
process.exitCode = given.includes('understated') || given.includes('fault') ? 1 : 0;

// Runs what the page of combinations allows, and looks at how the rest is refused.
import fs from 'node:fs';
import { pointsFrom, quietContext } from '@huygens/core';
import { complex, Workspace } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { HEAD, withPart } from '../scripts/generate/combinations/page.ts';
import { SAMPLES } from '../scripts/generate/combinations/samples.ts';
import { judge, SLOTS, stageOf, survey, systemOf } from '../scripts/generate/combinations/survey.ts';
import { relativeError } from './manufactured.ts';

/** The samples' resolutions give about two digits. */
const COARSE_ERROR = 0.03;
/** Evaluators and solvers share the error of the resolution, and aim far below the tolerance. */
const ENGINE_ERROR = 3e-3;

const named = ({ sample, method }) =>
  `${sample.equation}${sample.layered ? ' with layers' : ''}, ${sample.kind}: ${Object.values(method).join(' ')}`;

/** The field of one solve. Refinement and its estimate have tests of their own. */
async function fieldOf({ sample, method }) {
  const { problem, catalogue } = await stageOf(sample, method);
  const context = quietContext(Workspace.open({ threads: 1 }));
  try {
    const plan = problem.method.discretization.create().plan(problem, catalogue, context);
    const { refused, failure, field, method: used } = await plan.start(context).next({ resolution: 0, solver: 0 });
    if (refused ?? failure) throw new Error(refused ?? failure);
    expect(used).toMatchObject(
      Object.fromEntries(
        Object.entries(method)
          .slice(1)
          .map(([slot, type]) => [slot, { type }]),
      ),
    );
    const rows = [];
    for (const at of sample.points.map((point) => pointsFrom([point]))) {
      const { re, im } = (await field.sample(at, problem.layout.locate(at)[0], false, context)).value;
      rows.push(Array.from(re, (part, index) => complex(part, im?.[index])));
    }
    return rows;
  } finally {
    context.workspace.release();
  }
}

/** What is wrong with each of the combinations, which should be nothing. */
async function faultsOf(verdicts) {
  const faults = [];
  const firsts = new Map();
  for (const verdict of verdicts) {
    const key = `${verdict.sample.kind} ${systemOf(verdict)}`;
    try {
      const found = await fieldOf(verdict);
      if (!firsts.has(key)) firsts.set(key, found);
      expect(relativeError(found, verdict.sample.exact)).toBeLessThan(COARSE_ERROR);
      expect(relativeError(found, firsts.get(key))).toBeLessThan(ENGINE_ERROR);
    } catch (error) {
      faults.push(`${named(verdict)}: ${error.message}`);
    }
  }
  return faults;
}

export function testPart(heading) {
  let made;
  const surveyed = () => (made ??= survey(SAMPLES[heading]));
  const allowed = (verdicts) => verdicts.filter(({ refusal }) => !refusal);

  test(`${heading}: its part of docs/combinations.md is current`, async () => {
    const page = fs.readFileSync(new URL('../docs/combinations.md', import.meta.url), 'utf8').replaceAll('\r', '');
    const parts = page.split(/\n(?=## )/);
    const index = Object.keys(SAMPLES).indexOf(heading) + 1;
    const upTo = (end) => parts.slice(0, end).join('\n');
    expect([parts[0], parts.length], 'Run: npm run generate').toEqual([HEAD, Object.keys(SAMPLES).length + 1]);
    expect(upTo(index + 1), 'Run: npm run generate').toBe(withPart(upTo(index), heading, await surveyed()));
  });

  test(`${heading}: every combination that is allowed gives the exact field`, async () => {
    const { systems, engines } = await surveyed();
    const covered = new Map(engines.map((verdict) => [systemOf(verdict), verdict.sample]));
    const others = allowed(systems).filter((verdict) => covered.get(systemOf(verdict)) !== verdict.sample);
    expect(await faultsOf([...allowed(engines), ...others])).toEqual([]);
  });

  test(`${heading}: every refusal names its key, its cause, and only mends that work`, async () => {
    const all = Object.values(await surveyed()).flat();
    for (const verdict of all.filter(({ refusal }) => refusal)) {
      const { sample, method, refusal } = verdict;
      const [slot, name] = Object.entries(method).at(-1);
      const works = (type) =>
        allowed(all).some(
          (other) =>
            other.sample === sample &&
            Object.entries({ ...method, [slot]: type }).every(([key, value]) => other.method[key] === value),
        );
      const offered = SLOTS.get(slot).filter((type) => refusal.mend.split(':').at(-1).split(/[ ,.]/).includes(type));
      expect([`method,${slot}`, 'bodies,0'], named(verdict)).toContain(refusal.key.join());
      expect(refusal.message, named(verdict)).toMatch(new RegExp(`^${slot} ${name} cannot be used: .{15}`, 'i'));
      expect(offered.length > 0 && offered.every(works), `${named(verdict)}: ${refusal.mend}`).toBe(true);
    }
  });

  test(`${heading}: no further name lifts a refusal, and a slot that is not used takes none`, async () => {
    const { systems, engines } = await surveyed();
    const lacking = ({ method }) => [...SLOTS.keys()].filter((slot) => !method[slot]);
    const some = systems.filter(({ refusal }, index) => refusal && index % 7 === 0);
    for (const [turn, verdict] of [...some, ...allowed(engines)].entries()) {
      for (const slot of lacking(verdict).filter((_, index, open) => index === turn % open.length)) {
        const method = { ...verdict.method, [slot]: SLOTS.get(slot)[turn % SLOTS.get(slot).length] };
        expect((await judge(verdict.sample, method)).refusal, named({ ...verdict, method })).toBeDefined();
      }
    }
  });
}

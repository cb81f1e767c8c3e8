// Time and unknowns against achieved error for each quadrature, and what corners cost. One thread, warm, estimate included.
import { createRegistry, isInputError, type ProblemInput, quadratures } from '@huygens/core';
import { solve, standardPlugins } from '@huygens/standard';
import { leastSeconds, target } from './measure.ts';
import { distance, ELL, KITE, milliseconds, scatteredOf, scattering } from './problems.ts';

const ONE = { threads: 1 };
/** Runs faster than this are too short for a ratio between them to mean much. */
const LEAST_SECONDS = 5e-3;
const names = createRegistry(standardPlugins)
  .defaults(quadratures)
  .map(({ type }) => type);

async function timed(problem: ProblemInput): Promise<number> {
  const first = await leastSeconds(1, () => solve(problem, ONE));
  return Math.min(first, await leastSeconds(Math.min(40, Math.floor(1.5 / first)), () => solve(problem, ONE)));
}

let worstChoice = 1;
for (const [title, shape, boundary, k] of [
  ['sound-soft kite', KITE, 'sound-soft', 10],
  ['sound-hard L', ELL, 'sound-hard', 4],
] as const) {
  const reference = scatteredOf(
    await solve(scattering(shape, boundary, k, 1e-12, { quadrature: 'lcn', solver: 'lu' })),
  );
  console.log(`  ${title}, k = ${k}: time / unknowns / achieved error, at tolerances 1e-4, 1e-7 and 1e-10`);
  const best = new Map<number, number>();
  for (const quadrature of [...names, undefined]) {
    const cells: string[] = [];
    for (const tolerance of [1e-4, 1e-7, 1e-10]) {
      const problem = scattering(shape, boundary, k, tolerance, quadrature ? { quadrature } : {});
      const result = await solve(problem, ONE).catch((error: unknown) => {
        if (!isInputError(error)) throw error;
      });
      if (!result?.converged) {
        cells.push(result ? 'not reached' : 'refused');
        continue;
      }
      const seconds = await timed(problem);
      const chosen = quadrature ? '' : ` (${result.method.quadrature.type})`;
      cells.push(
        `${milliseconds(seconds)} / ${result.unknowns} / ${distance(scatteredOf(result), reference).toExponential(0)}${chosen}`,
      );
      if (quadrature) best.set(tolerance, Math.min(seconds, best.get(tolerance) ?? Infinity));
      else worstChoice = Math.max(worstChoice, seconds / Math.max(best.get(tolerance)!, LEAST_SECONDS));
    }
    console.log(`    | ${quadrature ?? 'automatic'} | ${cells.join(' | ')} |`);
  }
}
target('the automatic choice over the fastest quadrature, at worst', worstChoice, { atMost: 2 });

const [kite, ell] = [
  await timed(scattering(KITE, 'sound-soft', 10, 1e-10)),
  await timed(scattering(ELL, 'sound-hard', 4, 1e-10)),
];
target('the sound-hard L over the kite, at 1e-10', ell / kite, { atMost: 10 });

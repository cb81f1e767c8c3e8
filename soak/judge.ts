// Solves a drawn problem, and measures its true error as the tolerance is defined.
import { isInputError, type Result } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { solve } from '@huygens/standard';
import { type Drawn, type Exact, flattened, largestOf, type Numbers } from './problem.ts';
import { minus } from './special.ts';

/** The rounding of an exact solution, beside its largest value. Nothing else is forgiven. */
const OWN_ROUNDING = 1e-14;
const PATIENCE_SECONDS = 15;

export const VERDICTS = {
  right: 'exit 0, within the tolerance and 10 times the estimate',
  above: 'exit 0, true error above the tolerance',
  understated: 'exit 0, true error above 10 times the estimate',
  refused: 'exit 2, refused',
  missed: 'exit 3, tolerance not met',
  slow: `stopped after ${PATIENCE_SECONDS} s of processor time`,
  fault: 'exit 1, a fault',
};

export type Verdict = keyof typeof VERDICTS;

export interface Judgement {
  readonly verdicts: readonly Verdict[];
  readonly remark: string;
}

/** NaN if a number is missing. */
function errorIn(result: Result, { output, key, rows, size = largestOf(rows), conditioning = 1 }: Exact): number {
  const found = [result[output]].flat() as unknown as readonly Record<string, Numbers | null>[];
  const errors = rows.flatMap((row, index) => {
    const own = flattened(found[index][key] ?? undefined);
    return flattened(row).map((exact, at) => magnitude(minus(own[at] ?? NaN, exact)));
  });
  const rounding = OWN_ROUNDING * conditioning * Math.max(size, largestOf(rows));
  return Math.max(0, Math.max(...errors) - rounding) / size;
}

function judgeResult({ file, exact }: Drawn, result: Result): Judgement {
  const errors = exact.map((entry) => errorIn(result, entry));
  const error = Math.max(...errors);
  const { output, key } = exact[errors.findIndex((own) => Object.is(own, error))];
  const { errorEstimate, unknowns, method, warnings } = result;
  const names = Object.values(method).map(({ type }) => type);
  const remark = [
    `error ${error.toExponential(1)} in ${output}.${key}, estimate ${errorEstimate?.toExponential(1)},`,
    `tolerance ${(file.tolerance as number | undefined) ?? 'none'}; ${unknowns} unknowns by ${names.join(' ')}.`,
    ...warnings,
  ].join(' ');
  if (!result.converged) return { verdicts: ['missed'], remark };
  const verdicts: Verdict[] = [];
  if (typeof file.tolerance === 'number' && !(error <= file.tolerance)) verdicts.push('above');
  // An estimate is at most 1, which says that no digit is right.
  if (!(Math.min(error, 1) <= 10 * (errorEstimate ?? 0))) verdicts.push('understated');
  return { verdicts: verdicts.length > 0 ? verdicts : ['right'], remark };
}

export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function judge(drawn: Drawn): Promise<Judgement> {
  const patience = new AbortController();
  const end = processorSeconds() + PATIENCE_SECONDS;
  const onProgress = (): void => void (processorSeconds() > end && patience.abort());
  try {
    return judgeResult(
      drawn,
      await solve(JSON.stringify(drawn.file), { threads: 1, signal: patience.signal, onProgress }),
    );
  } catch (error) {
    if (patience.signal.aborted) return { verdicts: ['slow'], remark: '' };
    if (isInputError(error)) return { verdicts: ['refused'], remark: error.message };
    return { verdicts: ['fault'], remark: String((error as Error).stack) };
  }
}

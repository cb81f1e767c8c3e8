import { magnitude } from '@huygens/numerics';
import { isRefusal } from '../contracts/context.ts';
import type { Evaluator, Strengths, SumRequest } from '../contracts/evaluator.ts';
import type { Kernel } from '../contracts/kernel.ts';
import type { Points, Samples } from '../contracts/points.ts';
import { quietContext } from '../pipeline/context.ts';
import { type Finding, type Findings, relativeError, seededNumbers, withWorkspace, worstOf } from './findings.ts';

export interface EvaluatorTrial {
  /** What it is compared with: the dense evaluator, say. */
  readonly reference: Evaluator;
  readonly kernel: Kernel;
  /** What it is asked for, and must meet; 1e-8 if left out. */
  readonly tolerance?: number;
  /** Of the sources; 600 if left out. */
  readonly count?: number;
  /** The side of the box that holds the points: 20 / |wavenumber|, or else 1, if left out. */
  readonly length?: number;
}

function compare(name: string, found: Samples | undefined, expected: Samples, bound: number): Finding[] {
  const slopes = expected.gradient!.map((axis, index) =>
    found?.gradient ? relativeError(found.gradient[index], axis) : Infinity,
  );
  return [
    { check: `values of ${name}`, error: found ? relativeError(found.value, expected.value) : Infinity, bound },
    { check: `gradients of ${name}`, error: Math.max(...slopes), bound },
  ];
}

/** Compares sums over a cloud of points, at the sources themselves and at other targets, with those of a reference. */
export async function checkEvaluator(evaluator: Evaluator, trial: EvaluatorTrial): Promise<Findings> {
  const { reference, kernel, tolerance = 1e-8, count = 600 } = trial;
  const { dimension, wavenumber } = kernel;
  const { length = magnitude(wavenumber) > 0 ? 20 / magnitude(wavenumber) : 1 } = trial;
  const verdict = evaluator.assess({
    kernel,
    sources: count,
    targets: count,
    diameter: length * Math.sqrt(dimension),
    tolerance,
  });
  if (isRefusal(verdict)) return verdict;
  const random = seededNumbers();
  const cloud = (size: number, spread: (x: number) => number): Points => ({
    count: size,
    position: Array.from({ length: dimension }, () => random(size).map((x) => (length * spread(x)) / 2)),
  });
  const directions = cloud(count, (x) => x).position;
  const normal = directions.map((axis) => axis.map((x, j) => x / Math.hypot(...directions.map((other) => other[j]))));
  const sources = { ...cloud(count, (x) => x * Math.abs(x)), normal };
  const sets: Record<string, Strengths> = {
    charges: { charge: { re: random(count) } },
    dipoles: { dipole: { re: random(count) } },
    'complex strengths': {
      charge: { re: random(count), im: random(count) },
      dipole: { re: random(count), im: random(count) },
    },
  };
  const [names, strengths] = [Object.keys(sets), Object.values(sets)];
  return withWorkspace(async (workspace) => {
    const context = quietContext(workspace);
    const findings: Finding[] = [];
    for (const targets of [sources, cloud(Math.ceil(count / 3), (x) => x)]) {
      const request: SumRequest = { kernel, sources, targets, charges: true, dipoles: true, gradient: true, tolerance };
      const expected = await (
        await reference.plan({ ...request, tolerance: tolerance / 100 }, context)
      ).apply(strengths);
      const sum = await evaluator.plan(request, context);
      const together = await sum.apply(strengths);
      // The first results are read after this, since they are the caller's to keep.
      const [alone] = await sum.apply(strengths.slice(-1));
      findings.push(
        ...names.flatMap((name, set) => compare(name, together[set], expected[set], tolerance)),
        ...compare('a second application', alone, expected[names.length - 1], tolerance),
      );
    }
    return worstOf(findings);
  });
}

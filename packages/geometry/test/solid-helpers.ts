import {
  type InputError,
  isInputError,
  type Layout,
  type Patch,
  pointsFrom,
  type ProblemInput,
  readProblem,
} from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { kernelsPlugin } from '../../kernels/src/index.ts';
import { geometryPlugin } from '../src/index.ts';
import { cross, dot } from '../src/shapes/motion.ts';

export type Options = Record<string, unknown>;

export const solid = (shape: Options): Options => ({ shape, boundary: 'dirichlet' });
export const glass = (shape: Options): Options => ({ shape, material: { epsilon: 2 } });
export const ball = (radius: number, center = [0, 0, 0]): Options => ({ type: 'sphere', center, radius });

/** `file` is whatever file the problem names. */
export async function layOut(input: Options, file: Uint8Array | string = ''): Promise<Layout> {
  const host = { readFile: (): Uint8Array => (typeof file === 'string' ? new TextEncoder().encode(file) : file) };
  const problem = { equation: 'laplace', ...input } as ProblemInput;
  return (await readProblem(problem, { plugins: [geometryPlugin, kernelsPlugin], host })).problem.layout;
}

export async function refusalOf(...given: Parameters<typeof layOut>): Promise<InputError> {
  const answer: unknown = await layOut(...given).catch((error: unknown) => error);
  if (!isInputError(answer)) throw new Error('It is not refused.', { cause: answer });
  return answer;
}

export const locate = (layout: Layout, ...points: number[][]): number[] => [...layout.locate(pointsFrom(points))];

export const patchesIn = (layout: Layout): Patch[] => layout.faces!.flatMap((face) => face.patches!());

/** Points of a patch, with normals as long as the area is stretched. */
export function sampled(
  patch: Patch,
  u: readonly number[],
  v: readonly number[],
): { at: number[]; normal: number[] }[] {
  const { position, du, dv } = patch.sample(Float64Array.from(u), Float64Array.from(v));
  return u.map((_, i) => {
    const [at, a, b] = [position, du, dv].map((axes) => axes.map((axis) => axis[i]));
    return { at, normal: cross(a, b) };
  });
}

export function measure(patches: readonly Patch[], order = 16): { area: number; volume: number } {
  const { nodes, weights } = gaussLegendre(order);
  const pairs = [...nodes].flatMap((s, i) =>
    [...nodes].map((t, j) => [(s + 1) / 2, (t + 1) / 2, (weights[i] * weights[j]) / 4]),
  );
  const [{ at: origin }] = sampled(patches[0], [0], [0]);
  let [area, volume] = [0, 0];
  for (const patch of patches) {
    const squeeze = pairs.map(([u]) => (patch.shape === 'triangle' ? 1 - u : 1));
    sampled(
      patch,
      pairs.map(([u]) => u),
      pairs.map(([, v], i) => v * squeeze[i]),
    ).forEach(({ at, normal }, i) => {
      area += pairs[i][2] * squeeze[i] * Math.hypot(...normal);
      volume +=
        (pairs[i][2] *
          squeeze[i] *
          dot(
            normal,
            at.map((own, k) => own - origin[k]),
          )) /
        3;
    });
  }
  return { area, volume };
}

/** The regions found a little behind, on, and a little before points of the patches, as a set of triples. */
export function regionsAcross(layout: Layout, distance: number): string[] {
  const found = patchesIn(layout).flatMap((patch) =>
    sampled(patch, [0.21, 0.5, 0.013], [0.33, 0.25, 0.9]).map(({ at, normal }) => {
      const step = distance / Math.hypot(...normal);
      return locate(layout, ...[-step, 0, step].map((own) => at.map((value, k) => value + own * normal[k]))).join();
    }),
  );
  return [...new Set(found)];
}

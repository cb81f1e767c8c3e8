// The materials of an electromagnetic problem, and the closed surfaces that bound each.
import { describePart, type Face, isRefusal, type Kernel, type Problem, type Refusal } from '@huygens/core';
import { type Complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';
import { facing, radiiOf } from '../surfaces/regions.ts';

/** Maxwell's equations are the same in E and in H but for a sign, so what concerns one is indexed by its kind. */
export type Kind = 0 | 1;
export const ELECTRIC = 0;
export const MAGNETIC = 1;
/** The current of a kind is this times n × the other field. */
export const SIGNS = [1, -1] as const;

export function otherKind(kind: Kind): Kind {
  return kind === ELECTRIC ? MAGNETIC : ELECTRIC;
}

export interface Medium {
  readonly kernel: Kernel;
  /** The wavenumber in the vacuum. */
  readonly k: Complex;
  /** ε and μ. */
  readonly constants: readonly [Complex, Complex];
  /** The faces of each closed surface that bounds it. */
  readonly shells: readonly (readonly number[])[];
  /** Of the currents on those: a conductor carries no magnetic one. */
  readonly kinds: readonly Kind[];
}

export interface Media {
  readonly problem: Problem;
  readonly faces: readonly Face[];
  readonly regions: readonly Medium[];
  /** For each face, about the radius of its shape. */
  readonly radii: readonly number[];
}

export function kindsOn(faces: readonly Face[]): Kind[] {
  return faces.every(({ condition }) => condition) ? [ELECTRIC] : [ELECTRIC, MAGNETIC];
}

/** From 0 between equal materials to 1 on a conductor. */
export function contrastOf({ regions }: Media, { condition, inside, outside }: Face): number {
  if (condition) return 1;
  const [inner, outer] = [regions[inside!].constants, regions[outside!].constants];
  const jumps = inner.map(
    (own, kind) => magnitude(plus(own, times(-1, outer[kind]))) / (magnitude(own) + magnitude(outer[kind])),
  );
  return Math.min(1, jumps[ELECTRIC] + jumps[MAGNETIC]);
}

/** (inner - outer) / (inner + outer) for ε or μ. It is 0 for a conductor, whose folds the rule's imbalance serves. */
export function reflectionOf({ faces, regions }: Media, face: number, kind: Kind): Scalar {
  const { condition, inside, outside } = faces[face];
  if (condition) return 0;
  const [inner, outer] = [regions[inside!].constants[kind], regions[outside!].constants[kind]];
  return over(plus(inner, times(-1, outer)), plus(inner, outer));
}

function refuseFace(face: Face, regions: readonly Medium[]): Refusal | undefined {
  const [patches, name] = [face.patches!(), describePart(face.part)];
  if (patches.some(({ shell }) => shell !== patches[0].shell))
    return { refused: `a side of ${name} lies on several closed surfaces, which need a name or a shape each` };
  if (face.condition) return undefined;
  const [inner, outer] = [face.inside!, face.outside!].map((region) => regions[region].constants);
  const kind = inner.findIndex((constant, index) => magnitude(plus(constant, outer[index])) === 0);
  if (kind < 0) return undefined;
  return {
    refused: `${['epsilon', 'mu'][kind]} is opposite on the two sides of ${name}, so the field needs some loss`,
  };
}

export function mediaOf(problem: Problem): Media | Refusal {
  const { faces = [] } = problem.layout;
  const regions: Medium[] = [];
  for (const [region, { equation }] of problem.layout.regions.entries()) {
    const kernel = equation.kernel(3);
    if (isRefusal(kernel)) return kernel;
    if (magnitude(kernel.wavenumber) === 0) return { refused: 'it needs k, epsilon and mu other than 0' };
    const { k, epsilon, mu } = equation.electromagnetic!;
    const own = faces.flatMap((face, index) => (facing(face, region) === 0 ? [] : [index]));
    const shellOf = (face: number): number => faces[face].patches!()[0].shell;
    const shells = [...new Set(own.map(shellOf))].map((shell) => own.filter((face) => shellOf(face) === shell));
    const kinds = kindsOn(own.map((face) => faces[face]));
    regions.push({ kernel, k, constants: [epsilon.constant!, mu.constant!], shells, kinds });
  }
  const refusal = faces.map((face) => refuseFace(face, regions)).find(Boolean);
  return refusal ?? { problem, faces, regions, radii: radiiOf(faces) };
}

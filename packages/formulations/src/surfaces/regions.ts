// How the faces of a layout in space bound its regions.
import {
  describePart,
  diameterOf,
  type Face,
  isRefusal,
  type Kernel,
  type PerWall,
  type Problem,
  type Refusal,
} from '@huygens/core';
import { levelSlack, screeningBeside } from '@huygens/core/internal';
import { type Complex, complex, magnitude, plus, type Scalar } from '@huygens/numerics';
import { isLaplace } from '../walls.ts';
import { beside } from './materials.ts';

export interface Space {
  readonly problem: Problem;
  readonly faces: readonly Face[];
  /** By region. */
  readonly kernels: readonly Kernel[];
  readonly conductivities: readonly Complex[];
  /** For each face, the length over which the field varies: about its shape's radius, or 1/|k| if that is less. */
  readonly lengths: readonly number[];
  /** For each face, the closed surfaces that it lies on. */
  readonly shells: readonly ReadonlySet<number>[];
}

/** A number on the faces where `pick` gives one. */
export function onFaces({ faces }: Space, pick: (face: Face, index: number) => Scalar | undefined): PerWall {
  return faces.map((face, index) => {
    const number = pick(face, index);
    return number === undefined ? undefined : complex(number);
  });
}

/** 1 if the face's normal points into the region, -1 if it points out of it, and 0 if the face is not the region's. */
export function facing({ inside, outside }: Face, region: number): number {
  return Number(outside === region) - Number(inside === region);
}

export function regionsOf({ inside, outside }: Face): number[] {
  return [outside, inside].filter((region) => region !== undefined);
}

/** Whether a body's face looks into a hollow of that body. */
export function isHollow({ problem, faces }: Space, { outside }: Face): boolean {
  return (
    outside !== undefined && problem.layout.regions[outside].bounded && !faces.some(({ inside }) => inside === outside)
  );
}

/** A few points of each patch are enough for a length scale. */
function radiusOf(faces: readonly Face[]): number {
  const patches = faces.flatMap((face) => face.patches!());
  const [min, max] = [Infinity, -Infinity].map((start) => [start, start, start]);
  const [u, v] = [Float64Array.of(0, 1, 0, 0.5), Float64Array.of(0, 0, 1, 0.5)];
  for (let index = 0; index < patches.length; index += Math.ceil(patches.length / 500)) {
    patches[index].sample(u, v).position.forEach((values, axis) => {
      [min[axis], max[axis]] = [Math.min(min[axis], ...values), Math.max(max[axis], ...values)];
    });
  }
  return diameterOf({ min, max }) / (2 * Math.sqrt(3));
}

/** For each face, about the radius of its shape. */
export function radiiOf(faces: readonly Face[]): number[] {
  const parts = [...new Set(faces.map(({ part }) => part))];
  const radii = new Map(parts.map((part) => [part, radiusOf(faces.filter((face) => face.part === part))]));
  return faces.map(({ part }) => radii.get(part)!);
}

export function spaceOf(problem: Problem): Space | Refusal {
  const { layout, tolerance } = problem;
  const { faces = [], regions } = layout;
  if (layout.mesh && regions.some(({ equation }) => equation.layers))
    return { refused: 'among layers it takes the surface of a mesh, and not its tetrahedra' };
  const kernels: Kernel[] = [];
  for (const { equation } of regions) {
    const kernel = equation.layers?.kernel(levelSlack(layout), tolerance) ?? equation.kernel(3);
    if (isRefusal(kernel)) return kernel;
    if (kernel.member || equation.vector || equation.fourthOrder)
      return { refused: `in space it is for scalar equations of the second order, and ${equation.type} is not one` };
    if (!isLaplace(kernel) && !kernel.atWavenumber)
      return { refused: `the kernel ${kernel.name} has no form at other wavenumbers` };
    kernels.push(kernel);
  }
  const conductivities = regions.map(({ equation }) => equation.conductivity);
  const shells = faces.map((face) => new Set(face.patches!().map(({ shell }) => shell)));
  const between = new Map<number, string>();
  for (const [index, face] of faces.entries()) {
    const sides = `${face.inside} ${face.outside}`;
    for (const shell of shells[index]) {
      if ((between.get(shell) ?? sides) !== sides)
        return {
          refused: `in space it needs shapes that lie apart or nested, and ${describePart(face.part)} touches another`,
        };
      between.set(shell, sides);
    }
    if (!face.condition && magnitude(plus(beside(layout, face, face.inside).own, beside(layout, face).own)) === 0)
      return { refused: `the factors of du/dn on the two sides of ${describePart(face.part)} are opposite` };
  }
  const radii = radiiOf(faces);
  const lengths = faces.map((face, index) => {
    const [region] = regionsOf(face);
    return Math.min(radii[index], 1 / magnitude(screeningBeside(layout, face, region) ?? kernels[region].wavenumber));
  });
  return { problem, faces, kernels, conductivities, lengths, shells };
}

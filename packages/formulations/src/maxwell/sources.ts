// Strengths that give a weak scattered field without cancellation.
import { addScaled, along, gatherPoints, gatherValues, scaled, type SurfaceNodes, type Values } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, times, type Workspace } from '@huygens/numerics';
import { facing } from '../surfaces/regions.ts';
import { isSharp, largestFold } from './edges.ts';
import { ELECTRIC, MAGNETIC, type Media, type Medium, otherKind, reflectionOf } from './media.ts';
import { admittance, incidentFields, ofKind, tracesOf } from './representation.ts';
import { across, addMultiple, realVector } from './vectors.ts';

/** The nodes of one closed surface. Their normals point into the region. */
type Shell = Omit<SurfaceNodes, 'wall' | 'creases'>;

/** κ times the radius up to which the charge gives the better dipole moment, if it is the less accurate density. */
const TINY = 0.1;

/**
 * That size for each kind. At a material's sharp edges the charge converges more slowly than the current, unless the
 * other constant jumps too.
 */
function smallSizes(media: Media, shell: readonly number[]): number[] {
  const faces = shell.map((face) => media.faces[face]);
  const isEdged = faces.every(({ condition }) => !condition) && faces.some((face) => isSharp(largestFold(face)));
  return ([ELECTRIC, MAGNETIC] as const).map((kind) =>
    isEdged && shell.every((face) => magnitude(reflectionOf(media, face, otherKind(kind))) === 0) ? TINY : 1,
  );
}

function meanOf({ weight }: Shell, { re, im }: Values): Complex {
  const sum = (part?: Float64Array): number => part?.reduce((total, x, node) => total + x * weight[node], 0) ?? 0;
  return over(
    complex(sum(re), sum(im)),
    weight.reduce((area, part) => area + part),
  );
}

/**
 * On a small body the two lowest moments nearly vanish: there is no net charge, and ∫ J = -ikε ∫ x ν·E. An error in them
 * would outweigh the true field at a distance, so they are put right, by changes that are as small as that error.
 */
function conserved(medium: Medium, shell: Shell, strengths: readonly Values[], small: readonly number[]): Values[] {
  const arms = shell.position.map((axis) => {
    const centre = meanOf(shell, { re: axis }).re;
    return axis.map((x) => x - centre);
  });
  const radius = Math.sqrt(meanOf(shell, along(arms, realVector(arms))).re);
  const size = magnitude(medium.kernel.wavenumber) * radius;
  if (size > 1) return [...strengths];
  const ones = { re: new Float64Array(shell.count).fill(1) };
  const zero = scaled(0, ones);
  // Uniform currents along the axes, as far as they are tangential, made orthogonal to one another.
  const basis: { vector: Values[]; direction: number[] }[] = [];
  const dot = (direction: readonly number[], vector: readonly Complex[]): Complex =>
    vector.reduce((sum, part, axis) => plus(sum, times(direction[axis], part)), complex(0));
  const meansOf = (vector: readonly Values[]): Complex[] => vector.map((part) => meanOf(shell, part));
  for (const axis of [0, 1, 2]) {
    let direction = [0, 1, 2].map((other) => Number(other === axis));
    for (const earlier of basis) {
      const means = meansOf(earlier.vector);
      const share = means[axis].re / dot(earlier.direction, means).re;
      direction = direction.map((x, other) => x - share * earlier.direction[other]);
    }
    basis.push({
      direction,
      vector: across(
        shell.normal,
        direction.map((x) => addScaled(zero, x, ones)),
      ),
    });
  }
  return medium.kinds.flatMap((kind) => {
    const given = ofKind(strengths, kind);
    const charge = addScaled(given.charge, times(-1, meanOf(shell, given.charge)), ones);
    if (size > small[kind]) return [...given.current, charge];
    const moments = arms.map((re) => scaled({ re }, charge));
    const excess = meansOf(addMultiple(given.current, admittance(medium, kind), moments));
    const current = basis.reduce(
      (sum, { vector, direction }) =>
        addMultiple(sum, over(dot(direction, excess), -dot(direction, meansOf(vector)).re), vector),
      given.current,
    );
    return [...current, charge];
  });
}

/** The traces of a region's incident fields on a closed surface radiate nothing into it, and are left out. */
export function sourcesOf(
  media: Media,
  region: number,
  nodes: SurfaceNodes,
  strengths: readonly Values[],
  isError: boolean,
  workspace: Workspace,
): Values[] {
  const { problem, faces, regions } = media;
  const medium = regions[region];
  const sources = strengths.map(() => ({ re: new Float64Array(nodes.count), im: new Float64Array(nodes.count) }));
  const byFace = faces.map((): number[] => []);
  nodes.wall.forEach((face, node) => byFace[face].push(node));
  for (const own of medium.shells) {
    const indices = own.flatMap((face) => byFace[face]);
    const normal = nodes.normal.map((axis) =>
      Float64Array.from(indices, (node) => facing(faces[nodes.wall[node]], region) * axis[node]),
    );
    const weight = Float64Array.from(indices, (node) => nodes.weight[node]);
    const shell = { ...gatherPoints(nodes, indices), normal, weight };
    let values = strengths.map((strength) => gatherValues(strength, indices));
    if (!isError && own.every((face) => !faces[face].condition))
      values = addMultiple(values, -1, tracesOf(medium, normal, incidentFields(problem, region, shell, workspace)));
    conserved(medium, shell, values, smallSizes(media, own)).forEach(({ re, im }, strength) =>
      indices.forEach((node, at) => {
        sources[strength].re[node] = re[at];
        sources[strength].im[node] = im?.[at] ?? 0;
      }),
    );
  }
  return sources;
}

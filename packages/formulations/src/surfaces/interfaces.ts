// The two equations on a face between materials. Each is a weighted sum over the two regions of Green's identity for the
// field, or of that for its normal derivative.
import type { Face, PerWall } from '@huygens/core';
import { complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';
import { isLaplace } from '../walls.ts';
import { beside } from './materials.ts';
import { facing, onFaces, type Space } from './regions.ts';

export type Kind = 'first' | 'second';

export interface Combination {
  readonly trace: 'value' | 'derivative';
  /** Of one region, on its faces. */
  readonly weights: PerWall;
}

/** What turns the second density into the flux ε du/dn. */
export function fluxUnits(space: Space): PerWall {
  const { problem, lengths } = space;
  return onFaces(space, (face, index) => {
    if (face.condition) return undefined;
    const [inner, outer] = [face.inside, face.outside].map((region) =>
      over(1, beside(problem.layout, face, region).own),
    );
    return over(2 / lengths[index], plus(inner, outer));
  });
}

/** The weight of a region's trace of the field. With the phase of k in it there are no false solutions (Kleinman and Martin 1988). */
function mullerWeight({ problem, kernels }: Space, face: Face, region: number): Complex {
  const weightOf = (index: number): Complex => {
    // Weights that jumped along an interface would make the densities converge slowly there.
    if (face.stratum) return complex(1);
    const { own } = beside(problem.layout, face, index);
    const turn =
      isLaplace(kernels[index]) || isLaplace(kernels[0]) ? 1 : over(kernels[index].wavenumber, kernels[0].wavenumber);
    return times(magnitude(own) / magnitude(turn), turn);
  };
  const [inner, outer] = [face.inside!, face.outside!].map((index) =>
    times(beside(problem.layout, face, index).share, weightOf(index)),
  );
  return over(weightOf(region), plus(inner, outer));
}

/**
 * The first equation has the field itself on its diagonal. Of the second kind, the second has the flux there, and its
 * hypersingular parts cancel (Müller). Of the first kind, it is the difference of the identities for the field.
 */
export function combinationsOf(space: Space, region: number, kind: Kind): [Combination, Combination] {
  const on = (weight: (face: Face, index: number) => Complex | number): PerWall =>
    onFaces(space, (face, index) => (face.condition || facing(face, region) === 0 ? undefined : weight(face, index)));
  const second = on((face, index) => {
    const { share, steepening } = beside(space.problem.layout, face, region);
    return kind === 'first'
      ? facing(face, region) / (2 * share)
      : (space.lengths[index] * steepening) / (2 - 2 * share);
  });
  return [
    { trace: 'value', weights: on((face) => mullerWeight(space, face, region)) },
    { trace: kind === 'first' ? 'value' : 'derivative', weights: second },
  ];
}

// Müller's equations: CFIESK, (3.16) in Domínguez, Lyon and Turc (2016), for any arrangement of media.
import { type BoundarySystem, type Formulation, isRefusal, type Problem, type Refusal } from '@huygens/core';
import { type Complex, complex, magnitude, over, times } from '@huygens/numerics';
import { hasComplexData, isDirichlet, isLaplace, sideOf } from '../walls.ts';
import { SystemBuilder } from './builder.ts';
import { cauchyUnknowns, imposeConditions, refuseArcs } from './conditions.ts';
import { type Cauchy, combination, diagonal } from './expression.ts';
import { derivativeOf, fieldsOf, type Green, green, type Setting } from './green.ts';
import { anchor } from './levels.ts';
import { insulation, type Media, mediaOf, type Medium, refuseOpposites, scatteredShare } from './media.ts';

/** The setting of a problem with penetrable bodies, or why it has none. */
export function settingOf(problem: Problem): Setting | Refusal {
  const media = mediaOf(problem);
  if (isRefusal(media)) return media;
  return refuseOpposites(problem, media) ?? refuseArcs(problem) ?? { problem, media, builder: new SystemBuilder() };
}

/** What every formulation's system takes from its setting, once all equations are given. */
export function systemOf(
  { problem, media, builder }: Setting,
  complexOptions = false,
): Omit<BoundarySystem, 'fields' | 'secondKind'> {
  return {
    ...builder.build(),
    complex:
      complexOptions ||
      hasComplexData(problem) ||
      media.all.some(({ kernel, conductivity }) => kernel.complex || conductivity.im !== 0),
    share: scatteredShare(problem, media) / insulation(problem, media),
  };
}

/**
 * The weight of a medium's Dirichlet trace: ρ for real k and positive ρ, as in the paper. A false solution is a field
 * behind each medium's walls, and with the phase of k in the weight all their energies lie in one half plane, so that
 * there is none (Kleinman and Martin 1988). With ρ itself, a metal would trap such fields.
 */
function weightOf({ kernel, conductivity }: Medium, media: Media): Complex {
  const turn = isLaplace(kernel) ? complex(1) : over(kernel.wavenumber, media.of[0].kernel.wavenumber);
  return times(magnitude(conductivity) / magnitude(turn), turn);
}

/** The residual on the interfaces. The Neumann traces have equal weights, so that their hypersingular parts cancel. */
export function secondKindResidual({ problem, media }: Setting, greens: readonly Green[]): Cauchy {
  const { walls } = problem.layout;
  const onInterfaces = (wall: number): number => (walls[wall].condition ? 0 : -1);
  return combination(
    greens.map(({ medium, defect }) => {
      const weight = weightOf(medium, media);
      const relative = (wall: number): Complex =>
        over(weight, magnitude(media.of[walls[wall].inside ?? walls[wall].outside!].conductivity));
      return [onInterfaces, diagonal(relative, 1, defect)];
    }),
  );
}

export const secondKind: Formulation = {
  formulate(problem) {
    const setting = settingOf(problem);
    if (isRefusal(setting)) return setting;
    const { builder, media } = setting;
    const unknowns = cauchyUnknowns(setting);
    const greens = media.all.map((medium) => green(setting, unknowns, medium));
    const residual = secondKindResidual(setting, greens);
    builder.equate(unknowns.u, residual.value);
    builder.equate(unknowns.q, residual.flux);
    for (const found of greens) imposeConditions(setting, unknowns, found);
    const anchored = anchor(setting, unknowns);
    const waves = media.all.some(({ kernel }) => kernel.wavenumber.re !== 0);
    return {
      ...systemOf(setting),
      ...anchored,
      fields: fieldsOf(setting, unknowns, greens),
      derivative: derivativeOf(setting, unknowns.q),
      secondKind: problem.layout.walls.every(
        (wall) =>
          !wall.condition || (sideOf(wall) !== 0 && (isDirichlet(wall.condition) || !waves || sideOf(wall) < 0)),
      ),
    };
  },
};

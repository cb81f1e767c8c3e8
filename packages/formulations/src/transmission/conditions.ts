// The equations on walls that carry a condition, for a direct formulation.
import { type Condition, describePart, type Problem, type Refusal } from '@huygens/core';
import { type Complex, times } from '@huygens/numerics';
import { coupling } from '../layers.ts';
import { isDirichlet, isNeumann, isZero, radiusOf, sideOf } from '../walls.ts';
import { atomOn, difference, type Expression, known, multiple, sum } from './expression.ts';
import type { Green, Setting, Unknowns } from './green.ts';
import { isFloating } from './levels.ts';

export function refuseArcs({ layout }: Problem): Refusal | undefined {
  const arc = layout.walls.find(
    (wall) => wall.condition && sideOf(wall) === 0 && !isDirichlet(wall.condition) && !isNeumann(wall.condition),
  );
  if (!arc) return undefined;
  const name = describePart(layout.loops[arc.loop].part);
  return { refused: `an open arc takes a Dirichlet or a Neumann condition, and ${name} has ${arc.condition!.type}` };
}

/** u and du/dn, each on the walls where no condition makes it, or its jump across an arc, zero. */
export function cauchyUnknowns({ problem, media, builder }: Setting): Unknowns {
  const { walls } = problem.layout;
  const floating = isFloating(problem, media);
  const unless = (fixes: (condition: Condition) => boolean): number[] =>
    walls.flatMap((wall, index) => {
      const { condition } = wall;
      if (!condition || !fixes(condition) || (floating && sideOf(wall) < 0)) return [index];
      return sideOf(wall) === 0 || isZero(condition.data.constant) ? [] : [index];
    });
  return { u: builder.unknown('value', unless(isDirichlet)), q: builder.unknown('flux', unless(isNeumann)) };
}

/**
 * Where both u and du/dn are unknown, the condition is one equation. The other asks the potential behind the wall to
 * meet an absorbing condition, so that it cannot resonate there (Burton and Miller).
 */
export function imposeConditions({ problem, builder }: Setting, { u, q }: Unknowns, { medium, defect }: Green): void {
  const { layout } = problem;
  const { walls } = layout;
  const conditionOn = (wall: number): Condition => walls[wall].condition!;
  const where = (dirichlet: boolean, arc: boolean): number[] =>
    medium.walls.filter((index) => {
      const wall = walls[index];
      return wall.condition && isDirichlet(wall.condition) === dirichlet && (sideOf(wall) === 0) === arc;
    });
  const on = (chosen: readonly number[], expression: Expression): Expression => {
    const set = new Set(chosen);
    return multiple((wall) => Number(set.has(wall)), expression);
  };
  const dataOn = (chosen: readonly number[]): Expression =>
    known(chosen, (wall, points) => conditionOn(wall).data.sample(points));
  const residualOf = (chosen: readonly number[], value: Expression, flux: Expression): Expression =>
    difference(
      sum([
        multiple((wall) => conditionOn(wall).value.constant, value),
        atomOn(
          chosen.filter((wall) => !conditionOn(wall).value.constant),
          { kind: 'density', density: u.density, weight: (wall, points) => conditionOn(wall).value.sample(points) },
        ),
        multiple((wall) => conditionOn(wall).derivative, flux),
      ]),
      dataOn(chosen),
    );
  const absorbing = (wall: number): Complex =>
    times(sideOf(walls[wall]), coupling(medium.kernel, radiusOf(layout, walls[wall])));
  const behind = (chosen: readonly number[]): Expression =>
    multiple(-1, sum([on(chosen, defect.flux), multiple(absorbing, on(chosen, defect.value))]));

  const [fixed, free] = [where(true, false), where(false, false)];
  for (const [unknown, all] of [
    [u, fixed],
    [q, free],
  ] as const) {
    const chosen = all.filter((wall) => unknown.on([wall]).size > 0);
    builder.equate(unknown, residualOf(chosen, u.on(chosen), q.on(chosen)));
  }
  builder.equate(q, behind(fixed));
  // Nothing resonates outside the domain, or with no waves. There the value alone gives an equation of the second kind.
  const resonates = (wall: number): boolean => medium.kernel.wavenumber.re !== 0 && sideOf(walls[wall]) > 0;
  builder.equate(u, behind(free.filter(resonates)), 'flux');
  const calm = free.filter((wall) => !resonates(wall));
  builder.equate(u, multiple(-1, on(calm, defect.value)));

  const onArcs = (arcs: readonly number[]): Expression =>
    residualOf(arcs, on(arcs, defect.value), on(arcs, defect.flux));
  builder.equate(q, onArcs(where(true, true)), 'value');
  builder.equate(u, onArcs(where(false, true)), 'flux');
}

// The operators of Domínguez, Lyon and Turc (2016), for bodies that each lie alone in the background.
// Index 1 is the background and 2 the inside. With several bodies, an inner operator acts on each body by itself.
import { describePart, isRefusal, type Kernel, type Problem, type Refusal } from '@huygens/core';
import { type Complex, over } from '@huygens/numerics';
import { traces } from './builder.ts';
import { type Cauchy, combination, diagonal, type Expression, type Layers, multiple } from './expression.ts';
import type { Setting } from './green.ts';
import { refuseMixedWavenumbers } from './levels.ts';
import type { Medium } from './media.ts';
import { settingOf } from './second-kind.ts';

export interface Bodies extends Setting {
  readonly outer: Medium;
  readonly inner: readonly Medium[];
  readonly walls: readonly number[];
  /** The medium behind a wall. */
  behind(wall: number): Medium;
  /** du/dn outside a wall is this multiple of du/dn inside. */
  rho(wall: number): Complex;
}

/** The setting, if the paper's formulations extend to it. */
export function bodiesOf(problem: Problem): Bodies | Refusal {
  const setting = settingOf(problem);
  if (isRefusal(setting)) return setting;
  if (!problem.method.formulation) return { refused: 'it runs only when named, as second-kind scales to more bodies' };
  const { layout } = problem;
  const general = 'second-kind has no such limit';
  const odd = layout.walls.find(({ condition, outside }) => condition ?? outside !== 0);
  if (odd) {
    const name = describePart(layout.loops[odd.loop].part);
    const why = odd.condition ? 'has a boundary condition' : 'borders another body';
    return { refused: `it is for penetrable bodies that lie apart in free space, and ${name} ${why}; ${general}` };
  }
  const touching = layout.vertices.find(({ ends }) => ends.length > 2);
  if (touching)
    return { refused: `it is for bodies that lie apart, and two touch at (${touching.at.join(', ')}); ${general}` };
  const { regions } = setting.media;
  const mixed = refuseMixedWavenumbers(setting.media);
  if (mixed) return mixed;
  const [outer, ...inner] = regions;
  const behind = (wall: number): Medium => regions[layout.walls[wall].inside!];
  return {
    ...setting,
    media: { all: regions, of: regions, regions },
    outer,
    inner,
    walls: outer.walls,
    behind,
    rho: (wall) => over(behind(wall).conductivity, outer.conductivity),
  };
}

/** With the materials exchanged, a metal or a negative ρ traps waves, and those are false solutions of CFK. */
export function mayResonate({ outer, walls, behind, rho }: Bodies): string | undefined {
  const carries = ({ kernel: { wavenumber } }: Medium): boolean => wavenumber.re > wavenumber.im;
  const safe = (wall: number): boolean =>
    rho(wall).im === 0 && rho(wall).re > 0 && (carries(behind(wall)) || !carries(outer));
  return walls.every(safe) ? undefined : 'this formulation can have spurious resonances where a body is like a metal';
}

/** The part of an expression on some walls. */
export function within(walls: readonly number[], expression: Expression): Expression {
  const chosen = new Set(walls);
  return multiple((wall) => Number(chosen.has(wall)), expression);
}

/** D u - S q over a medium's walls. */
function greenLayers({ builder }: Setting, { kernel, walls }: Medium, { value, flux }: Cauchy): Layers {
  return builder.layers(kernel, { double: within(walls, value), single: multiple(-1, within(walls, flux)) });
}

/** The data as densities, so that several operators can share them. */
export function held({ builder }: Setting, { value, flux }: Cauchy): Cauchy {
  return { value: builder.hold(value, 'value').itself, flux: builder.hold(flux, 'flux').itself };
}

/** CFK = [-(K1 + K2), S1 + S2/ρ; -(N1 + ρ N2), K1' + K2'], (3.15). */
export function firstKindOperator(bodies: Bodies, data: Cauchy): Cauchy {
  const { outer, inner, rho } = bodies;
  const calderon = (medium: Medium, own: Cauchy): Cauchy => traces(greenLayers(bodies, medium, own), medium.walls);
  const fromInside = diagonal(1, (wall) => over(1, rho(wall)), data);
  return combination([
    [-1, calderon(outer, data)],
    ...inner.map((medium) => [-1, diagonal(1, rho, calderon(medium, fromInside))] as const),
  ]);
}

/** [0, S; N, 0] of one kernel on some walls. */
export function offDiagonal({ builder }: Setting, kernel: Kernel, walls: readonly number[], data: Cauchy): Cauchy {
  return {
    value: traces(builder.layers(kernel, { single: within(walls, data.flux) }), walls).value,
    flux: traces(builder.layers(kernel, { double: within(walls, data.value) }), walls).flux,
  };
}

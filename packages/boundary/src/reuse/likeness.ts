// A formulation may shape its equations after the data, so what they are is compared, and never assumed.
import {
  type BoundaryRule,
  type BoundarySystem,
  type Constant,
  type Density,
  type PerWall,
  slicePoints,
  type WallFunction,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { type Stretch, stretchesOf } from '../system/numbering.ts';

export type Likeness = readonly unknown[];

/** A term for each member of T but those that no matrix depends on. A new member must be put among the one or the other. */
type Terms<T, Others extends keyof T> = Record<Exclude<keyof T, Others>, unknown>;
type ForChoiceAndField =
  'secondKind' | 'stiff' | 'ungraded' | 'remarks' | 'checkData' | 'fields' | 'derivative' | 'loads';

/** All that the matrix of a system depends on at these nodes, which is everything but its data and its fields. */
export function likenessOf(
  system: BoundarySystem,
  { nodes, rings = [] }: BoundaryRule,
  workspace: Workspace,
): Likeness {
  const terms: unknown[] = Object.values({
    complex: system.complex,
    share: system.share,
    fragile: system.fragile,
    spans: system.spans?.join(),
    reduction: system.reduction,
    densities: system.densities.length,
    constants: system.constants.length,
  } satisfies Terms<BoundarySystem, ForChoiceAndField>);
  const stretches = stretchesOf(nodes);
  const addNumbers = (...lists: PerWall[]): void => {
    for (const list of lists) for (const number of list) terms.push(number?.re, number?.im);
  };
  const addFunction = (sample: WallFunction, where: readonly Stretch[], density: number): void => {
    for (const { wall, start, end } of where) {
      if (!system.densities[density].scaling[wall]) continue;
      const { re, im } = sample(wall, slicePoints(nodes, start, end), workspace);
      terms.push(wall);
      re.forEach((value, node) => terms.push(value, im?.[node] ?? 0));
    }
  };
  system.densities.forEach(({ scaling, equationScaling, intermediate, traces, local, multipliers = [] }, equation) => {
    terms.push(
      ...Object.values({
        scaling: scaling.join(),
        equationScaling: equationScaling.join(),
        intermediate,
        traces: traces.length,
        local: local.length,
        multipliers: multipliers.length,
      } satisfies Terms<Density, 'data'>),
    );
    for (const { potential, value, derivative } of traces) {
      const { kernel, density, single, double } = potential;
      terms.push('trace', kernel.name, JSON.stringify(kernel.tensor), density);
      addNumbers([kernel.wavenumber], single, double, value, derivative);
    }
    const own = stretches.filter(({ wall }) => scaling[wall]);
    for (const { density, factor } of local) {
      terms.push('local', equation, density);
      addFunction(factor, own, density);
    }
    for (const { density, factor, symbol } of multipliers) {
      terms.push('multiplier', density);
      addNumbers(factor);
      for (const { first, count } of rings) {
        const wall = nodes.wall
          .subarray(first, first + count)
          .find((index) => Boolean(factor[index] && scaling[index]));
        if (wall === undefined) continue;
        for (let mode = -(count >> 1); mode <= count >> 1; mode++) addNumbers([symbol(mode, wall)]);
      }
    }
  });
  for (const { intermediate, walls, columns, integrals, constants = [] } of system.constants) {
    const chosen = walls && new Set(walls);
    const own = stretches.filter(({ wall }) => !chosen || chosen.has(wall));
    terms.push(
      ...Object.values({
        intermediate,
        columns: columns.length,
        integrals: integrals.length,
        constants: constants.length,
      } satisfies Terms<Constant, 'data' | 'walls'>),
    );
    for (const { equation, factor } of columns) {
      terms.push('column', equation);
      addFunction(factor, own, equation);
    }
    for (const { density, weight } of integrals) {
      terms.push('integral', density);
      addFunction(weight, own, density);
    }
    for (const { constant, factor } of constants) terms.push(constant, factor.re, factor.im);
  }
  return terms;
}

export function alike(a: Likeness, b: Likeness): boolean {
  return a.length === b.length && a.every((term, index) => term === b[index]);
}

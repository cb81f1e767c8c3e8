// The weak form with a known function in it, point by point: ∫ density v + flux·∇v = 0 for every test function v.
import { type Values, zeroValues } from '@huygens/core';
import { cellLoadTerms, cellTerms } from './forms.ts';
import type { FiniteFunction } from './function.ts';
import { statementUnder, volumeTerms } from './load.ts';
import { Sampler } from './sampler.ts';
import type { Coefficient, Site } from './site.ts';
import type { Loading, VolumeLoad } from './statement.ts';
import { isZero, product, stretchTerms, type Term, VALUE } from './terms.ts';
import { groupBy } from './topology.ts';

/** For each block, the density and then the flux along each axis. */
export type Balance = readonly (readonly Values[])[];

export function accumulate(sum: Values, sign: number, { re, im }: Coefficient): void {
  for (const [to, from] of [
    [sum.re, re],
    [sum.im, im],
  ] as const) {
    if (!to || !from) continue;
    if (typeof from === 'number') for (let i = 0; i < to.length; i++) to[i] += sign * from;
    else for (let i = 0; i < to.length; i++) to[i] += sign * from[i];
  }
}

/** The terms of a form, with the sampled function as their trial function, less those of a load. */
export function balanceOf(
  u: FiniteFunction,
  site: Site,
  sampler: Sampler,
  form: readonly Term[],
  load: readonly Term[],
): Balance {
  const { blocks, dimension } = u.space;
  const complex = u.values.im !== undefined;
  const sums = blocks.map(() => Array.from({ length: dimension + 1 }, () => zeroValues(site.count, complex)));
  for (const { row = 0, column = 0, test, trial = VALUE, coefficient } of form) {
    if (!isZero(coefficient)) accumulate(sums[row][test], 1, product(coefficient, sampler.of(trial, column)));
  }
  for (const { row = 0, test, coefficient } of load) accumulate(sums[row][test], -1, coefficient);
  return sums;
}

/** Of the cells' own equation, with no stabilization. Every volume load must cover all of the site's cells. */
export function cellBalance(u: FiniteFunction, loading: Loading, site: Site, sampler = Sampler.at(u, site)): Balance {
  const statement = { ...statementUnder(u.space, loading), stabilized: false };
  const [form, sources] = [cellTerms, cellLoadTerms].map((termsOf) =>
    stretchTerms(site, termsOf(statement, site), statement.stretch, 'cell'),
  );
  const loads = (loading.volume ?? []).flatMap((load) => volumeTerms(u.space, site, load));
  return balanceOf(u, site, sampler, form, [...sources, ...loads]);
}

/** Sorts items by the volume loads that cover their cells, and gives each group a loading with those alone. */
export function byVolumeLoads<T>(loading: Loading, items: Iterable<T>, cellOf: (item: T) => number): [Loading, T[]][] {
  const { volume = [] } = loading;
  const covers = volume.map(({ cells }) => cells && new Set(cells));
  const covering = (item: T): VolumeLoad[] => volume.filter((_, i) => covers[i]?.has(cellOf(item)) ?? true);
  const keyOf = (item: T): string => covers.map((cells) => Number(cells?.has(cellOf(item)))).join();
  const groups = covers.some(Boolean) ? [...groupBy(items, keyOf).values()] : [[...items]];
  return groups.filter(({ length }) => length > 0).map((group) => [{ ...loading, volume: covering(group[0]) }, group]);
}

/** The flux of one block along these directions, which are given at the site's points. */
export function fluxAlong(
  directions: readonly Float64Array[],
  [density, ...flux]: readonly Values[],
  sign = 1,
): Values {
  const sum = zeroValues(density.re.length, density.im !== undefined);
  directions.forEach((re, axis) => accumulate(sum, sign, product({ re }, flux[axis])));
  return sum;
}

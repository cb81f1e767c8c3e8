// The weak form of a statement, as integrals over cells and over the facets that have natural conditions.
import type { Condition, Data, Stretch } from '@huygens/core';
import { over } from '@huygens/numerics';
import { elasticTerms, forceTerms } from './elastic-form.ts';
import { scalarTerms, sourceTerms } from './scalar-form.ts';
import { cellSites, type Coefficient, facetSites, type Site } from './site.ts';
import { conditionOn, fixesValue, ruleOf, type Space } from './space.ts';
import type { Statement } from './statement.ts';
import { derivativesAt, type Integral, product, stretchTerms, type Term, VALUE } from './terms.ts';
import type { SideFacet } from './topology.ts';

/** Where a form is integrated. */
export interface Extent {
  readonly cells: Int32Array;
  readonly facets: readonly SideFacet[];
}

export function wholeOf(space: Space): Extent {
  return { cells: space.allCells(), facets: space.facets };
}

export function extentOf(space: Space, cells: Int32Array): Extent {
  return { cells, facets: space.facetsOf(cells) };
}

/** A condition's data for each component. */
export function dataOf({ components }: Space, condition: Condition): readonly Data[] {
  return condition.components ?? new Array<Data>(components).fill(condition.data);
}

/** The same terms for each component of the field. */
export function forEachComponent({ components }: Space, terms: readonly Term[]): Term[] {
  return Array.from({ length: components }, (_, row) => terms.map((term) => ({ ...term, row, column: row }))).flat();
}

/** The condition, unless it fixes the value. */
export function naturalCondition(condition?: Condition): Condition | undefined {
  return fixesValue(condition) ? undefined : condition;
}

export function* naturalSites(
  space: Space,
  statement: Statement,
  facets: readonly SideFacet[],
): Generator<readonly [Site, Condition]> {
  for (const [site, [{ side }]] of facetSites(space, facets, (local) => ruleOf(space.element, local))) {
    const condition = naturalCondition(conditionOn(statement, side));
    if (condition) yield [site, condition];
  }
}

/** The factor that turns a condition's derivative × du/dn into the flux out of the cell. */
function outflowFactor({ statement }: Space, site: Site, { derivative }: Condition): Coefficient {
  const { form } = statement.media[site.region];
  return product(over(site.sign, derivative), form.kind === 'scalar' ? site.sample(form.diffusion) : 1);
}

export function conditionTerms(space: Space, site: Site, condition: Condition): Term[] {
  const factor = outflowFactor(space, site, condition);
  const along = product(-1, factor, condition.tangential ?? 0);
  return forEachComponent(space, [
    { test: VALUE, coefficient: product(factor, site.sampleOnSide(condition.value)) },
    ...derivativesAt(site).map((axis) => ({ test: axis, trial: axis, coefficient: along })),
  ]);
}

export function conditionDataTerms(space: Space, site: Site, condition: Condition): Term[] {
  const factor = outflowFactor(space, site, condition);
  const values = dataOf(space, condition).map((data) => product(factor, site.sampleOnSide(data)));
  return values.map((coefficient, row) => ({ row, test: VALUE, coefficient }));
}

export function cellTerms({ media, mixed = false, stabilized = true }: Statement, site: Site): Term[] {
  const { form } = media[site.region];
  return form.kind === 'scalar' ? scalarTerms(site, form, stabilized) : elasticTerms(site, form, mixed);
}

export function cellLoadTerms({ media, stabilized = true }: Statement, site: Site): Term[] {
  const { form, source } = media[site.region];
  return form.kind === 'scalar' ? sourceTerms(site, form, stabilized, source) : forceTerms(site, form);
}

/** The left-hand side. A further stretch is applied on top of the statement's. */
export function* formIntegrals(space: Space, { cells, facets }: Extent, further?: Stretch): Generator<Integral> {
  const { statement } = space;
  const integral = (site: Site, terms: readonly Term[]): Integral => {
    return { site, terms: stretchTerms(site, stretchTerms(site, terms, statement.stretch), further) };
  };
  for (const site of cellSites(space, cells, ruleOf(space.element))) yield integral(site, cellTerms(statement, site));
  for (const [site, condition] of naturalSites(space, statement, facets)) {
    yield integral(site, conditionTerms(space, site, condition));
  }
}

/** The right-hand side from sources and natural conditions. */
export function* dataIntegrals(space: Space, statement: Statement, { cells, facets }: Extent): Generator<Integral> {
  const { media, stretch } = statement;
  const loaded = media.some(({ form, source }) => (form.kind === 'scalar' ? source : form.force));
  for (const site of loaded ? cellSites(space, cells, ruleOf(space.element)) : []) {
    yield { site, terms: stretchTerms(site, cellLoadTerms(statement, site), stretch) };
  }
  for (const [site, condition] of naturalSites(space, statement, facets)) {
    yield { site, terms: stretchTerms(site, conditionDataTerms(space, site, condition), stretch) };
  }
}

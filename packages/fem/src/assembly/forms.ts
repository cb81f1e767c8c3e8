// The weak form of a statement, as integrals over cells and over the facets that have natural conditions.
import type { Condition, Data, Stretch } from '@huygens/core';
import { over } from '@huygens/numerics';
import { elasticTerms, forceTerms } from './elastic-form.ts';
import { scalarTerms, sourceTerms } from './scalar-form.ts';
import { cellSites, type Coefficient, facetSites, type Site } from './site.ts';
import { conditionOn, fixesValue, ruleOf, type Space } from './space.ts';
import type { Statement } from './statement.ts';
import { derivativesAt, type Integral, product, stretched, type Term, VALUE } from './terms.ts';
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

export function* naturalSites(
  space: Space,
  statement: Statement,
  facets: readonly SideFacet[],
): Generator<{ site: Site; condition: Condition; factor: Coefficient }> {
  for (const [site, [{ side }]] of facetSites(space, facets, (local) => ruleOf(space.element, local))) {
    const condition = conditionOn(statement, side);
    if (!condition || fixesValue(condition)) continue;
    const { form } = statement.media[site.region];
    // By this factor, derivative × du/dn becomes the flux out of the cell.
    const factor = product(
      over(site.sign, condition.derivative),
      form.kind === 'scalar' ? site.sample(form.diffusion) : 1,
    );
    yield { site, condition, factor };
  }
}

/** The left-hand side. A further stretch is applied on top of the statement's. */
export function* formIntegrals(space: Space, { cells, facets }: Extent, further?: Stretch): Generator<Integral> {
  const { statement } = space;
  const { media, mixed = false, stabilized = true, stretch } = statement;
  const integral = (site: Site, terms: Term[]): Integral => stretched(stretched({ site, terms }, stretch), further);
  for (const site of cellSites(space, cells, ruleOf(space.element))) {
    const { form } = media[site.region];
    yield integral(
      site,
      form.kind === 'scalar' ? scalarTerms(site, form, stabilized) : elasticTerms(site, form, mixed),
    );
  }
  for (const { site, condition, factor } of naturalSites(space, statement, facets)) {
    const along = product(-1, factor, condition.tangential ?? 0);
    const terms = [
      { test: VALUE, coefficient: product(factor, site.sampleOnSide(condition.value)) },
      ...derivativesAt(site).map((axis) => ({ test: axis, trial: axis, coefficient: along })),
    ];
    yield integral(site, forEachComponent(space, terms));
  }
}

/** The right-hand side from sources and natural conditions. */
export function* dataIntegrals(space: Space, statement: Statement, { cells, facets }: Extent): Generator<Integral> {
  const { media, stabilized = true, stretch } = statement;
  const loaded = media.some(({ form, source }) => (form.kind === 'scalar' ? source : form.force));
  for (const site of loaded ? cellSites(space, cells, ruleOf(space.element)) : []) {
    const { form, source } = media[site.region];
    const terms = form.kind === 'scalar' ? sourceTerms(site, form, stabilized, source) : forceTerms(site, form);
    yield stretched({ site, terms }, stretch);
  }
  for (const { site, condition, factor } of naturalSites(space, statement, facets)) {
    const terms = dataOf(space, condition).map((data, row) => {
      return { row, test: VALUE, coefficient: product(factor, site.sampleOnSide(data)) };
    });
    yield stretched({ site, terms }, stretch);
  }
}

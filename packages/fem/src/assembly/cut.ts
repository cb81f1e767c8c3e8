import { type Cut, gatherValues, InputError, type Values } from '@huygens/core';
import type { SparseMatrix, Workspace } from '@huygens/numerics';
import { ruleOn } from '../elements/quadrature.ts';
import { forEachComponent } from './forms.ts';
import type { Marks } from './marks.ts';
import { assembleMatrix, type Rows } from './matrix.ts';
import { isComplex } from './properties.ts';
import { convectionTerms } from './scalar-form.ts';
import { facetSites, type Site } from './site.ts';
import { localSlots, ruleOf, type Space } from './space.ts';
import { derivativesAt, stretchTerms, type Term, VALUE } from './terms.ts';
import type { Facet } from './topology.ts';

interface CutFacet extends Facet {
  readonly index: number;
  readonly outside: number;
}

function cutFacets(space: Space, cells: Int32Array, places: Int32Array): CutFacet[] {
  const stars = space.stars();
  const perCell = space.element.basis.cell.facets.length;
  const facets: CutFacet[] = [];
  for (const cell of cells) {
    for (let local = 0; local < perCell; local++) {
      const outside = stars.beyond(cell, local);
      if (outside >= 0 && places[outside] < 0) facets.push({ cell, local, outside, index: facets.length });
    }
  }
  return facets;
}

function shapeOf(space: Space, facets: readonly CutFacet[]): Pick<Cut, 'centres' | 'measure'> {
  const { cell } = space.element.basis;
  const count = facets.length;
  const [position, normal] = [0, 1].map(() => cell.centre.map(() => new Float64Array(count)));
  const measure = new Float64Array(count);
  for (const [site, members] of facetSites(space, facets, (local) => ruleOn(cell, 1, local))) {
    members.forEach(({ index }, i) => {
      measure[index] = site.measures().weights[i];
      site.points().position.forEach((axis, a) => (position[a][index] = axis[i]));
      site.measures().normal.forEach((axis, a) => (normal[a][index] = axis[i]));
    });
  }
  return { centres: { count, position, normal }, measure };
}

export function cutOf(space: Space, cells: Int32Array, marks: Marks, withRows: <T>(work: (rows: Rows) => T) => T): Cut {
  const { element, slots, perCell } = space;
  const facets = marks.withPlaces(cells, (places) => cutFacets(space, cells, places));
  const onFacet = element.basis.cell.facets.map((_, local) => localSlots(space, local));
  const placesOf = (some: readonly CutFacet[], { numbers }: Rows): Int32Array =>
    Int32Array.from(some.flatMap(({ cell, local }) => onFacet[local].map((i) => numbers[slots[perCell * cell + i]])));

  const matrix = (
    weights: readonly Values[],
    termsOf: (site: Site, weights: Values[]) => Term[],
    workspace: Workspace,
  ): SparseMatrix => {
    const weighted = facets.filter(({ index }) => weights.some(({ re, im }) => re[index] !== 0 || im?.[index]));
    const integrals = Array.from(
      facetSites(space, weighted, (local) => ruleOf(element, local)),
      ([site, members]) => {
        const owners = members.flatMap(({ index }) => site.rule.points.map(() => index));
        const atPoints = weights.map((weight) => gatherValues(weight, owners));
        const terms = stretchTerms(site, termsOf(site, atPoints), space.statement.stretch);
        return { site, terms: forEachComponent(space, terms) };
      },
    );
    const complex =
      (space.statement.stretch !== undefined && isComplex(space.statement)) || weights.some(({ im }) => im);
    return withRows((rows) => {
      const write = (out: Int32Array): void => out.set(placesOf(weighted, rows));
      const couplings = { size: onFacet[0].length, count: weighted.length, write };
      return assembleMatrix(space, { rows, couplings, complex }, integrals, workspace);
    });
  };
  const tangential: typeof matrix = (weights, ...rest) => {
    if (element.name !== 'cr' || weights.every(({ re, im }) => !re.some(Boolean) && !im?.some(Boolean))) {
      return matrix(weights, ...rest);
    }
    throw new InputError('The Crouzeix–Raviart element jumps along an interface, so it has no derivative there.', {
      key: ['method', 'discretization', 'element'],
      mend: 'Use the element p1, or an interface condition of order 0.',
    });
  };
  const stiffness = (site: Site, [coefficient]: Values[]): Term[] =>
    derivativesAt(site).map((axis) => ({ test: axis, trial: axis, coefficient }));

  return {
    ...shapeOf(space, facets),
    inside: Int32Array.from(facets, ({ cell }) => cell),
    outside: Int32Array.from(facets, ({ outside }) => outside),
    perFacet: onFacet[0].length,
    unknowns: withRows((rows) => placesOf(facets, rows)),
    mass: (weight, workspace) => matrix([weight], (_, [coefficient]) => [{ test: VALUE, coefficient }], workspace),
    stiffness: (weight, workspace) => tangential([weight], stiffness, workspace),
    transport: (direction, workspace) =>
      tangential(
        direction.map((re) => ({ re })),
        convectionTerms,
        workspace,
      ),
  };
}

// Integrals of a finite element function.
import { addScaled, along, type Points, type Samples, type Values } from '@huygens/core';
import { type Complex, complex, plus, times } from '@huygens/numerics';
import { type FiniteFunction, sampleSite } from './function.ts';
import { addLoads, addPointLoad, componentTerms, type Load, loadIntegrals, subtractForm, supportOf } from './load.ts';
import { cellSites, facetSites, type Site } from './site.ts';
import { conditionOn, fineRule, fixesValue, ruleOf, slotsAt, type Space } from './space.ts';
import { product, VALUE, valuesOf } from './terms.ts';
import { groupBy, type SideFacet } from './topology.ts';

/** Quadrature points of some cells or facets, equally many in each, with the function and its gradient there. */
export interface Batch {
  /** On sides, with the normal that points out of the shape. */
  readonly points: Points;
  readonly weights: Float64Array;
  readonly region: number;
  readonly cells: Int32Array;
  readonly samples: Samples;
}

function batchAt(u: FiniteFunction, site: Site): Batch {
  const { region, cells } = site;
  return { points: site.points(), weights: site.measures().weights, region, cells, samples: sampleSite(u, site) };
}

function facetsOn({ facets, mesh }: Space, sides: readonly number[], region: number): SideFacet[] {
  const wanted = new Set(sides);
  return facets.filter(({ side, cell }) => wanted.has(side) && mesh.region[cell] === region);
}

export function overCells(u: FiniteFunction, cells: Int32Array | undefined, visit: (batch: Batch) => void): void {
  const { space } = u;
  const rule = fineRule(space.element);
  for (const site of cellSites(space, cells ?? space.allCells(), rule)) visit(batchAt(u, site));
}

/** Over the sides as that region's cells see them. */
export function overSides(
  u: FiniteFunction,
  sides: readonly number[],
  region: number,
  visit: (batch: Batch) => void,
): void {
  const { space } = u;
  for (const [site] of facetSites(space, facetsOn(space, sides, region), (local) => fineRule(space.element, local)))
    visit(batchAt(u, site));
}

/** The L² norms of the error and of its gradient. */
export function errorNorms(
  u: FiniteFunction,
  exact: (points: Points, region: number) => Samples,
): { l2: number; h1: number } {
  let [l2, h1] = [0, 0];
  overCells(u, undefined, ({ points, weights, region, samples }) => {
    const square = (found: Values, wanted: Values): number => {
      const { re, im } = addScaled(found, -1, wanted);
      return re.reduce((sum, x, i) => sum + weights[i % weights.length] * (x * x + (im ? im[i] ** 2 : 0)), 0);
    };
    const { value, gradient = [] } = exact(points, region);
    l2 += square(samples.value, value);
    gradient.forEach((wanted, axis) => (h1 += samples.gradient ? square(samples.gradient[axis], wanted) : 0));
  });
  return { l2: Math.sqrt(l2), h1: Math.sqrt(h1) };
}

/** Diffusion × gradient, or the stress: for each axis, the flux of each component along it. */
export function fluxAt(
  u: FiniteFunction,
  site: Site,
  { gradient = [], companions }: Samples = sampleSite(u, site),
): Values[] {
  const { form } = u.space.statement.media[site.region];
  if (form.kind === 'scalar') {
    const diffusion = site.sample(form.diffusion);
    return gradient.map((slope) => valuesOf(product(diffusion, slope), site.count));
  }
  const length = gradient.length * site.count;
  return (companions ?? []).flatMap(({ re, im }) =>
    gradient.map((_, a) => ({
      re: re.subarray(a * length, (a + 1) * length),
      im: im?.subarray(a * length, (a + 1) * length),
    })),
  );
}

/** The flux out of the cells at the points of a site on facets. */
export function outflowAt(u: FiniteFunction, site: Site, flux = fluxAt(u, site)): Values {
  const length = u.space.components * site.count;
  const normal = site
    .measures()
    .normal.map((axis) => new Float64Array(length).map((_, i) => site.sign * axis[i % site.count]));
  return along(normal, flux);
}

/** The residual for the test function that is 1 on the facets, which by Green's identity is the flux out through them. */
function outflowThrough(u: FiniteFunction, { loading, workspace }: Load, facets: readonly SideFacet[]): Complex[] {
  const { space } = u;
  const { mesh, components, statement } = space;
  const test = new Float64Array(space.slotCount);
  for (const [local, some] of groupBy(facets, (facet) => facet.local)) {
    for (const slot of slotsAt(
      space,
      Int32Array.from(some, ({ cell }) => cell),
      local,
    ))
      test[slot] = 1;
  }
  const region = mesh.region[facets[0].cell];
  const cells = supportOf({ space, values: { re: test } }).filter((cell) => mesh.region[cell] === region);
  const own = new Set(facets);
  // The test function reaches on to the next sides. Their flux is given by a natural condition, or else estimated.
  const next = groupBy(
    space.facetsOf(cells).filter((facet) => !own.has(facet)),
    ({ side }) => {
      const condition = conditionOn(statement, side);
      return Boolean(condition) && !fixesValue(condition);
    },
  );
  const extent = { cells, facets: next.get(true) ?? [] };
  const estimated = Array.from(
    facetSites(space, next.get(false) ?? [], (local) => ruleOf(space.element, local)),
    ([site]) => {
      return { site, terms: componentTerms(space, site, VALUE, outflowAt(u, site)) };
    },
  );
  const sum = new Float64Array(2 * space.slotCount);
  addLoads(space, [...loadIntegrals(space, loading, extent), ...estimated], sum, workspace);
  for (const load of loading.points ?? []) addPointLoad(space, load, sum, (cell) => mesh.region[cell] === region);
  subtractForm(u, extent, sum, workspace);
  const flux = Array.from({ length: components }, () => ({ re: 0, im: 0 }));
  test.forEach((on, slot) => {
    if (!on) return;
    flux[slot % components].re -= sum[2 * slot];
    flux[slot % components].im -= sum[2 * slot + 1];
  });
  return flux;
}

/**
 * ∫ diffusion du/dn, or each component of ∫ σ n, over the sides as seen from a region, with n out of the shape. It comes
 * from the weak form, so fluxes balance the sources exactly, and through a whole boundary it has twice the element's order.
 */
export function fluxThrough(u: FiniteFunction, load: Load, sides: readonly number[], region: number): Complex[] {
  let total = Array.from({ length: u.space.components }, () => complex(0));
  for (const [sign, facets] of groupBy(facetsOn(u.space, sides, region), (facet) => facet.sign)) {
    const outflow = outflowThrough(u, load, facets);
    total = total.map((sum, component) => plus(sum, times(sign, outflow[component])));
  }
  return total;
}

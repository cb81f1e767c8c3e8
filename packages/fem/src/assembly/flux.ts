import { type Complex, complex, plus, times } from '@huygens/numerics';
import { byVolumeLoads, cellBalance, fluxAlong } from './balance.ts';
import { naturalCondition } from './forms.ts';
import type { FiniteFunction } from './function.ts';
import { addLoads, addPointLoad, type Load, loadIntegrals, subtractForm, supportOf } from './load.ts';
import { facetSites } from './site.ts';
import { conditionOn, facetsOn, fineRule, localSlots } from './space.ts';
import type { Loading } from './statement.ts';
import { type Integral, VALUE } from './terms.ts';
import { groupBy, type SideFacet } from './topology.ts';

type Loaded = Pick<Load, 'loading' | 'workspace'>;

/** The flux out through facets as the function's gradient gives it, as a load. */
function* gradientFluxes(u: FiniteFunction, loading: Loading, facets: readonly SideFacet[]): Generator<Integral> {
  const { space } = u;
  for (const [own, some] of byVolumeLoads(loading, facets, ({ cell }) => cell)) {
    for (const [site] of facetSites(space, some, (local) => fineRule(space.element, local))) {
      const { normal } = site.measures();
      const blocks = cellBalance(u, own, site).slice(0, space.components);
      yield {
        site,
        terms: blocks.map((block, row) => ({ row, test: VALUE, coefficient: fluxAlong(normal, block, site.sign) })),
      };
    }
  }
}

/** The residual for the test function that is 1 on the facets, which by Green's identity is the flux out through them. */
function outflowThrough(u: FiniteFunction, load: Loaded, facets: readonly SideFacet[], region: number): Complex[] {
  const { space } = u;
  const { mesh, components, statement, slots, perCell } = space;
  const { loading, workspace } = load;
  const test = new Float64Array(space.slotCount);
  for (const { cell, local } of facets) for (const i of localSlots(space, local)) test[slots[perCell * cell + i]] = 1;
  const inRegion = (cell: number): boolean => mesh.region[cell] === region;
  const cells = supportOf({ space, values: { re: test } }).filter(inRegion);

  // The test function reaches on to the next sides. Their flux is given by a natural condition, or else estimated.
  const own = new Set(facets);
  const next = space.facetsOf(cells).filter((facet) => !own.has(facet));
  const isNatural = ({ side }: SideFacet): boolean => naturalCondition(conditionOn(statement, side)) !== undefined;
  const extent = { cells, facets: next.filter(isNatural) };
  const estimated = next.filter((facet) => !isNatural(facet));

  const sum = new Float64Array(2 * space.slotCount);
  addLoads(space, loadIntegrals(space, loading, extent), sum, workspace);
  addLoads(space, gradientFluxes(u, loading, estimated), sum, workspace);
  for (const point of loading.points ?? []) addPointLoad(space, point, sum, inRegion);
  subtractForm(u, extent, sum, workspace);
  const flux = Array.from({ length: components }, () => ({ re: 0, im: 0 }));
  for (let slot = 0; slot < space.firstPressure; slot++) {
    flux[slot % components].re -= test[slot] * sum[2 * slot];
    flux[slot % components].im -= test[slot] * sum[2 * slot + 1];
  }
  return flux;
}

/**
 * ∫ diffusion du/dn, or each component of ∫ σ n, over the sides as seen from a region, with n out of the shape. It comes
 * from the weak form, so fluxes balance the sources exactly, and through a whole boundary it converges faster than the gradient.
 * The `gradient` of a volume load counts against it.
 */
export function fluxThrough(u: FiniteFunction, load: Loaded, sides: readonly number[], region: number): Complex[] {
  const { sides: all } = u.space.statement;
  // Out of a slit is away from either face.
  const signOf = ({ side, sign }: SideFacet): number =>
    all[side]?.edge && all[side].inside === region && all[side].outside === region ? -1 : sign;
  let total = Array.from({ length: u.space.components }, () => complex(0));
  for (const [sign, facets] of groupBy(facetsOn(u.space, sides, region), signOf)) {
    const outflow = outflowThrough(u, load, facets, region);
    total = total.map((sum, component) => plus(sum, times(sign, outflow[component])));
  }
  return total;
}

// The residual estimator of Babuška and Rheinboldt, in the norm of the energy: see Verfürth (2013), chapter 1.
import { type Values, zeroValues } from '@huygens/core';
import { nodesOf, tabulate } from '../elements/basis.ts';
import { type Rule, ruleAt, ruleOn } from '../elements/quadrature.ts';
import { combine } from '../elements/reference.ts';
import { accumulate, balanceOf, byVolumeLoads, cellBalance, fluxAlong } from './balance.ts';
import { moduliOf } from './elastic-form.ts';
import { conditionDataTerms, conditionTerms, naturalCondition } from './forms.ts';
import type { FiniteFunction } from './function.ts';
import { componentTerms, type Load, statementUnder } from './load.ts';
import { Sampler } from './sampler.ts';
import { cellSites, facetSites, type Site } from './site.ts';
import { conditionOn, type Space } from './space.ts';
import type { Loading } from './statement.ts';
import { product, stretchTerms, VALUE, valuesOf } from './terms.ts';

/** A flux is differentiated through its values at the element's nodes, drawn towards the centre by this factor. */
const SHRINK = 0.8;

/** The modulus of the diffusion, or the shear modulus. */
function stiffnessAt({ statement }: Space, site: Site): Float64Array {
  const { form } = statement.media[site.region];
  const modulus = form.kind === 'scalar' ? site.sample(form.diffusion) : moduliOf(form, site.innerPoints).shear;
  const { re, im } = valuesOf(modulus, site.count);
  return re.map((x, i) => (im ? Math.hypot(x, im[i]) : Math.abs(x)));
}

/** Adds (h/p)² ‖density - div flux‖² over the stiffness, and writes each cell's mean stiffness. */
function addResiduals(
  u: FiniteFunction,
  loading: Loading,
  cells: Int32Array,
  squares: Float64Array,
  stiffness: Float64Array,
): void {
  const { space } = u;
  const { dimension, components, element } = space;
  const { basis } = element;
  const [nodes, size] = [nodesOf(basis), basis.functions.length];
  const slopes = tabulate(basis, ruleAt(`all nodes of ${basis.name}`, nodes));
  const shrunk = nodes.map((node) => combine([SHRINK, 1 - SHRINK], [node, basis.cell.centre]));
  const volume = ruleOn(basis.cell, 1).weights[0];
  const sums = new Float64Array(dimension);
  for (const site of cellSites(space, cells, { ...ruleAt(`within ${basis.name}`, shrunk), touches: false })) {
    const moduli = stiffnessAt(space, site);
    for (let point = 0; point < site.count; point++) {
      stiffness[site.cells[Math.floor(point / size)]] += moduli[point] / size;
    }
    cellBalance(u, loading, site).forEach((balance, block) => {
      for (const part of ['re', 'im'] as const) {
        const [density, ...flux] = balance.flatMap((values) => values[part] ?? []);
        if (!density) continue;
        site.eachFrame((frame, determinant, point, q, index) => {
          let residual = density[point];
          for (let axis = 0; axis < dimension; axis++) {
            const along = flux[axis];
            for (let a = 0; a < dimension; a++) {
              const row = (q * (dimension + 1) + a + 1) * size;
              let sum = 0;
              for (let i = 0; i < size; i++) sum += slopes[row + i] * along[point - q + i];
              sums[a] = sum;
            }
            residual -= frame.component(axis, sums) / SHRINK;
          }
          const cell = site.cells[index];
          const area = dimension === 2 ? determinant : Math.cbrt(determinant) ** 2;
          // The pressure's equation is a strain, and not a force.
          const weight = block < components ? area / element.order ** 2 / stiffness[cell] : stiffness[cell];
          squares[cell] += (weight * residual * residual * determinant * volume) / size;
        });
      }
    });
  }
}

/** What each cell sends out through each of its facets, at points that both of a facet's cells list in one order. */
class Outflows {
  private readonly points: number;
  private readonly channels: number;
  private readonly facets: number;
  private readonly values: Values;
  private readonly measure: Float64Array;
  private readonly ranks: Int32Array;

  constructor(private readonly u: FiniteFunction) {
    const { element, components, mesh } = u.space;
    this.points = this.rule(0).points.length;
    this.channels = element.name === 'cr' ? 2 : components;
    this.facets = element.basis.cell.facets.length;
    this.values = zeroValues(mesh.count * this.facets * this.channels * this.points, u.values.im !== undefined);
    this.measure = new Float64Array(mesh.count * this.facets);
    this.ranks = new Int32Array(this.points);
  }

  /** Its points lie differently far from each corner of the facet, which is how they are put in order. */
  readonly rule = (local: number): Rule => {
    const { element, dimension } = this.u.space;
    return ruleOn(element.basis.cell, dimension === 2 ? 2 * element.order - 1 : 2, local);
  };

  add(site: Site, channels: readonly Values[]): void {
    const { points, values, ranks } = this;
    const { mesh, element, dimension } = this.u.space;
    const perCell = element.corners.functions.length;
    const shares = tabulate(element.corners, site.rule);
    const keys = new Float64Array(points);
    const { weights } = site.measures();
    for (let i = 0; i < site.cells.length; i++) {
      const facet = site.cells[i] * this.facets + (site.rule.facet ?? 0);
      this.measure[facet] = 0;
      for (let q = 0; q < points; q++) {
        this.measure[facet] += weights[i * points + q];
        keys[q] = ranks[q] = 0;
        for (let c = 0; c < perCell; c++) {
          keys[q] += shares[q * (dimension + 1) * perCell + c] * mesh.corners[perCell * site.cells[i] + c];
        }
        for (let before = 0; before < q; before++) ranks[keys[before] < keys[q] ? q : before]++;
      }
      for (let channel = 0; channel < channels.length; channel++) {
        const { re, im } = channels[channel];
        for (let q = 0; q < points; q++) {
          const at = (facet * this.channels + channel) * points + ranks[q];
          values.re[at] += re[i * points + q];
          if (values.im && im) values.im[at] += im[i * points + q];
        }
      }
    }
  }

  /** h ‖the sum of the outflows‖² over one facet, which is given by its number in each of its cells. */
  square(facet: number, twin?: number): number {
    const { re, im } = this.values;
    const { dimension, components } = this.u.space;
    const length = this.channels * this.points;
    let sum = 0;
    for (let i = 0; i < (twin === undefined ? components * this.points : length); i++) {
      const [own, other] = [facet * length + i, (twin ?? 0) * length + i];
      sum += (re[own] + (twin === undefined ? 0 : re[other])) ** 2;
      if (im) sum += (im[own] + (twin === undefined ? 0 : im[other])) ** 2;
    }
    const measure = this.measure[facet];
    return (sum / this.points) * measure * (dimension === 2 ? measure : Math.sqrt(2 * measure));
  }
}

function addFluxes(
  u: FiniteFunction,
  loading: Loading,
  cells: Int32Array,
  stiffness: Float64Array,
  outflows: Outflows,
): void {
  const { space } = u;
  for (const local of space.element.basis.cell.facets.keys()) {
    for (const site of cellSites(space, cells, outflows.rule(local))) {
      const { normal } = site.measures();
      const sampler = Sampler.at(u, site);
      const balance = cellBalance(u, loading, site, sampler).slice(0, space.components);
      const channels = balance.map((block) => fluxAlong(normal, block));
      if (space.element.name === 'cr') {
        // Its error shows in the jumps of the derivative along the edges.
        const slope = fluxAlong(
          [normal[1].map((n) => -n), normal[0]],
          [0, 1, 2].map((d) => sampler.of(d, 0)),
        );
        const re = normal[0].map((_, i) => stiffness[site.cells[Math.floor(i / site.rule.points.length)]]);
        channels.push(valuesOf(product({ re }, slope), site.count));
      }
      outflows.add(site, channels);
    }
  }
}

/** Adds what conditions and surface loads take from the outflows, and returns the outer facets where these must vanish. */
function addConditions(u: FiniteFunction, loading: Loading, outflows: Outflows): Set<number> {
  const { space } = u;
  const statement = statementUnder(space, loading);
  const natural = new Set<number>();
  for (const [site, members] of facetSites(space, space.facets, outflows.rule)) {
    const { side } = members[0];
    const condition = naturalCondition(conditionOn(statement, side));
    const [form, data] = [conditionTerms, conditionDataTerms].map((termsOf) =>
      condition ? stretchTerms(site, termsOf(space, site, condition), statement.stretch) : [],
    );
    const sums = balanceOf(u, site, Sampler.at(u, site), form, data).map(([density]) => density);
    for (const load of loading.surface ?? []) {
      if (load.region !== site.region || !load.sides.includes(side)) continue;
      for (const { row = 0, coefficient } of componentTerms(space, site, VALUE, load.sample(site.points()))) {
        accumulate(sums[row], -1, coefficient);
      }
    }
    outflows.add(site, sums.slice(0, space.components));
    // A tangential term's residual would need second derivatives.
    if (!condition || condition.tangential) continue;
    for (const { cell, local } of members) natural.add(cell * space.element.basis.cell.facets.length + local);
  }
  return natural;
}

/** The square of each cell's share of the error's energy, up to a constant factor. */
export function errorIndicators(u: FiniteFunction, { loading }: Pick<Load, 'loading'>): Float64Array {
  const { space } = u;
  const { mesh, element } = space;
  const [squares, stiffness] = [new Float64Array(mesh.count), new Float64Array(mesh.count)];
  const outflows = new Outflows(u);
  for (const [own, members] of byVolumeLoads(loading, space.allCells(), (cell) => cell)) {
    const cells = Int32Array.from(members);
    addResiduals(u, own, cells, squares, stiffness);
    addFluxes(u, own, cells, stiffness, outflows);
  }
  const natural = addConditions(u, loading, outflows);
  const stars = space.stars();
  const facets = element.basis.cell.facets.length;
  for (let facet = 0; facet < mesh.count * facets; facet++) {
    const cell = Math.floor(facet / facets);
    const other = stars.beyond(cell, facet % facets);
    if (other < 0 && natural.has(facet)) squares[cell] += outflows.square(facet) / (element.order * stiffness[cell]);
    if (other < cell) continue;
    let local = 0;
    while (stars.beyond(other, local) !== cell) local++;
    const share =
      outflows.square(facet, other * facets + local) / (element.order * (stiffness[cell] + stiffness[other]));
    squares[cell] += share;
    squares[other] += share;
  }
  return squares;
}

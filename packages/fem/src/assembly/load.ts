// Right-hand sides. Vectors over all slots are complex and interleaved here, whatever the system.
import { pointsFrom, sliceValues, type Transport, type Values, zeroValues } from '@huygens/core';
import { complex, type Scalar, times, widthOf, type Workspace } from '@huygens/numerics';
import { evaluateBasis } from '../elements/basis.ts';
import { dataIntegrals, dataOf, type Extent, extentOf, formIntegrals, wholeOf } from './forms.ts';
import type { FiniteFunction } from './function.ts';
import { Integrator } from './integrator.ts';
import { locate } from './locate.ts';
import { scaleOf } from './matrix.ts';
import { cellSites, facetSites, type Site } from './site.ts';
import { conditionOn, facetsOn, fineRule, fixesValue, nodalRule, slotsAt, type Space } from './space.ts';
import type { Loading, PointLoad, Statement, VolumeLoad } from './statement.ts';
import { type Integral, product, reciprocal, type Term, VALUE, valuesOf } from './terms.ts';

export interface Load {
  readonly loading: Loading;
  readonly workspace: Workspace;
  /** In the workspace, interleaved if the system is complex. */
  readonly vector: Float64Array;
  /** The function whose unknowns are x, with the values that the conditions fix. */
  solution(x: Float64Array): FiniteFunction;
}

export type Share = Pick<Transport, 'rank' | 'size'>;

export function statementUnder({ statement }: Space, loading: Loading): Statement {
  const { media = statement.media, sides = statement.sides, truncation = statement.truncation } = loading;
  return { ...statement, media, sides, truncation };
}

/** The terms of a load whose components lie one after another. */
export function componentTerms({ components }: Space, { count }: Site, test: number, values?: Values): Term[] {
  if (!values) return [];
  return Array.from({ length: components }, (_, row) => ({
    row,
    test,
    coefficient: sliceValues(values, row * count, (row + 1) * count),
  }));
}

export function volumeTerms(space: Space, site: Site, load: VolumeLoad): Term[] {
  const { value, gradient = [] } = load.sample(site.innerPoints(), site.region);
  return [value, ...gradient].flatMap((values, test) => componentTerms(space, site, test, values));
}

/** Every load that is an integral, within an extent or else everywhere. */
export function* loadIntegrals(space: Space, loading: Loading, within?: Extent): Generator<Integral> {
  const extent = within ?? wholeOf(space);
  yield* dataIntegrals(space, statementUnder(space, loading), extent);
  const members = within && loading.volume?.some(({ cells }) => cells) ? new Set(within.cells) : undefined;
  for (const load of loading.volume ?? []) {
    const cells = members && load.cells ? load.cells.filter((cell) => members.has(cell)) : (load.cells ?? extent.cells);
    for (const site of cellSites(space, cells, fineRule(space.element))) {
      yield { site, terms: volumeTerms(space, site, load) };
    }
  }
  for (const load of loading.surface ?? []) {
    const facets = facetsOn(space, load.sides, load.region, extent.facets);
    for (const [site] of facetSites(space, facets, (local) => fineRule(space.element, local))) {
      yield { site, terms: componentTerms(space, site, VALUE, load.sample(site.points())) };
    }
  }
}

export function addLoads(space: Space, integrals: Iterable<Integral>, sum: Float64Array, workspace: Workspace): void {
  workspace.scoped((scratch) => {
    const integrator = new Integrator(space, scratch);
    for (const integral of integrals) {
      const vectors = integrator.vectors(integral);
      if (!vectors) continue;
      const slots = slotsAt(space, integral.site.cells, integral.site.rule.facet);
      for (let i = 0; i < slots.length; i++) {
        sum[2 * slots[i]] += vectors[2 * i];
        sum[2 * slots[i] + 1] += vectors[2 * i + 1];
      }
    }
  });
}

/** Takes the form of a function with each test function, over an extent, from the sum. */
export function subtractForm(u: FiniteFunction, extent: Extent, sum: Float64Array, workspace: Workspace): void {
  const { space } = u;
  const { re, im } = u.values;
  workspace.scoped((scratch) => {
    const integrator = new Integrator(space, scratch);
    for (const integral of formIntegrals(space, extent)) {
      const matrices = integrator.matrices(integral);
      if (!matrices) continue;
      const { cells, rule } = integral.site;
      const slots = slotsAt(space, cells, rule.facet);
      const size = slots.length / cells.length;
      for (let i = 0, at = 0; i < slots.length; i++) {
        for (let j = i - (i % size), end = j + size; j < end; j++, at += 2) {
          const x = re[slots[j]];
          const y = im ? im[slots[j]] : 0;
          sum[2 * slots[i]] -= matrices[at] * x - matrices[at + 1] * y;
          sum[2 * slots[i] + 1] -= matrices[at] * y + matrices[at + 1] * x;
        }
      }
    }
  });
}

/** Adds a point load, if its cell is among those that count. */
export function addPointLoad(
  space: Space,
  load: PointLoad,
  sum: Float64Array,
  counts?: (cell: number) => boolean,
): void {
  const { element, slots, perCell, dimension } = space;
  const point = pointsFrom([load.at]);
  const { cells, reference } = locate(space, point, load.region);
  if (counts && !counts(cells[0])) return;
  const { form } = space.statement.media[space.mesh.region[cells[0]]];
  const weight = form.kind === 'scalar' ? form.weight?.sample(point) : undefined;
  const size = element.basis.functions.length;
  const shapes = new Float64Array((dimension + 1) * size);
  evaluateBasis(element.basis, reference, shapes);
  ([load.amplitude].flat() as Scalar[]).forEach((amplitude, component) => {
    const { re, im } = times(amplitude, weight ? complex(weight.re[0], weight.im?.[0]) : 1);
    for (let i = 0; i < size; i++) {
      const slot = slots[perCell * cells[0] + component * size + i];
      sum[2 * slot] += re * shapes[i];
      sum[2 * slot + 1] += im * shapes[i];
    }
  });
}

/** The values that conditions fix, by slot. Where two disagree, as at a corner, their mean. */
function fixedValues(space: Space, statement: Statement): Map<number, { re: number; im: number; count: number }> {
  const fixed = new Map<number, { re: number; im: number; count: number }>();
  for (const [site, [{ side }]] of facetSites(space, space.facets, (local) => nodalRule(space.element.basis, local))) {
    const condition = conditionOn(statement, side);
    if (!condition || !fixesValue(condition)) continue;
    const slots = slotsAt(space, site.cells, site.rule.facet);
    const nodes = site.rule.points.length;
    const factor = reciprocal(valuesOf(site.sampleOnSide(condition.value), site.count));
    dataOf(space, condition).forEach((data, component) => {
      const { re, im } = valuesOf(product(factor, site.sampleOnSide(data)), site.count);
      for (let i = 0; i < site.count; i++) {
        const slot = slots[(Math.floor(i / nodes) * space.components + component) * nodes + (i % nodes)];
        const mean = fixed.get(slot) ?? { re: 0, im: 0, count: 0 };
        mean.count++;
        mean.re += (re[i] - mean.re) / mean.count;
        mean.im += ((im?.[i] ?? 0) - mean.im) / mean.count;
        fixed.set(slot, mean);
      }
    });
  }
  return fixed;
}

/** The cells that have a slot at which the function is not zero. */
export function supportOf({ space, values: { re, im } }: FiniteFunction): Int32Array {
  const { slots, perCell } = space;
  const cells: number[] = [];
  for (let cell = 0; cell < space.mesh.count; cell++) {
    let at = perCell * cell;
    while (at < perCell * (cell + 1) && re[slots[at]] === 0 && (!im || im[slots[at]] === 0)) at++;
    if (at < perCell * (cell + 1)) cells.push(cell);
  }
  return Int32Array.from(cells);
}

/** The function whose unknowns are x, or else zero, with zeros where conditions fix the value. */
export function functionOf(space: Space, isComplex: boolean, x?: Float64Array): FiniteFunction {
  const { size, slotOf } = space;
  const width = widthOf(isComplex);
  const values = zeroValues(space.slotCount, isComplex);
  for (let i = 0; x && i < size; i++) {
    values.re[slotOf[i]] = x[width * i] * scaleOf(space, slotOf[i]);
    if (values.im) values.im[slotOf[i]] = x[2 * i + 1] * scaleOf(space, slotOf[i]);
  }
  return { space, values };
}

export function loadOf(space: Space, loading: Loading, isComplex: boolean, workspace: Workspace, share?: Share): Load {
  const { size, slotOf, mesh } = space;
  const { rank = 0, size: ranks = 1 } = share ?? {};
  const [first, end] = [rank, rank + 1].map((next) => Math.floor((next * mesh.count) / ranks));
  const isOwn = (cell: number): boolean => cell >= first && cell < end;
  const own = share && extentOf(space, space.allCells().subarray(first, end));
  const width = widthOf(isComplex);
  const fixed = fixedValues(space, statementUnder(space, loading));
  const solution = (x?: Float64Array): FiniteFunction => {
    const u = functionOf(space, isComplex, x);
    for (const [slot, { re, im }] of fixed) {
      u.values.re[slot] = re;
      if (u.values.im) u.values.im[slot] = im;
    }
    return u;
  };

  const sum = new Float64Array(2 * space.slotCount);
  addLoads(space, loadIntegrals(space, loading, own), sum, workspace);
  for (const load of loading.points ?? []) addPointLoad(space, load, sum, isOwn);
  if ([...fixed.values()].some(({ re, im }) => re !== 0 || im !== 0)) {
    const lift = solution();
    subtractForm(lift, extentOf(space, supportOf(lift).filter(isOwn)), sum, workspace);
  }
  const vector = workspace.float64(width * size);
  let imaginary = [...fixed.values()].some(({ im }) => im !== 0);
  for (let i = 0; i < size; i++) {
    for (let part = 0; part < width; part++) {
      vector[width * i + part] = sum[2 * slotOf[i] + part] * scaleOf(space, slotOf[i]);
    }
    imaginary ||= Math.abs(sum[2 * slotOf[i] + 1]) > 0;
  }
  if (imaginary && !isComplex) throw new TypeError('A complex load needs a statement that is marked complex.');
  return { loading, workspace, vector, solution };
}

// What can be said of a system without assembling it.
import type { Data, Symmetry } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { conditionTerms, naturalSites } from './forms.ts';
import { motionsAt } from './motions.ts';
import { coefficientsAt, hasFlow } from './scalar-form.ts';
import { cellSites, type Coefficient, varies } from './site.ts';
import { conditionOn, fixesValue, ruleOf, type Space } from './space.ts';
import type { Medium, Statement } from './statement.ts';
import { isZero, valuesOf } from './terms.ts';
import { groupBy } from './topology.ts';

export function isComplex({ media, sides, truncation, complex }: Statement): boolean {
  const conditions = [truncation, ...sides.map(({ condition }) => condition)].filter((one) => one !== undefined);
  const data: (Data | undefined)[] = [
    ...media.flatMap(({ form, source }): readonly (Data | undefined)[] =>
      form.kind === 'scalar'
        ? [source, form.diffusion, form.reaction, form.wavenumber, form.weight, ...(form.velocity ?? [])]
        : (form.force ?? []),
    ),
    ...conditions.flatMap(({ value, data, components = [] }) => [value, data, ...components]),
  ];
  const factors = conditions.flatMap(({ derivative, tangential }) => [derivative.im, tangential?.im]);
  return Boolean(complex) || data.some((one) => one?.complex) || factors.some(Boolean);
}

function isNegativeSomewhere(coefficient: Coefficient): boolean {
  return varies(coefficient) ? coefficient.re.some((value) => value < 0) : coefficient.re < 0;
}

function hasNegativeTerm(space: Space): boolean {
  const { statement } = space;
  for (const [site, condition] of naturalSites(space, statement, space.facets)) {
    if (conditionTerms(space, site, condition).some(({ coefficient }) => isNegativeSomewhere(coefficient))) return true;
  }
  const isPositive = (data?: Data): boolean => !data || (data.constant !== undefined && data.constant.re >= 0);
  const isPlain = ({ form }: Medium): boolean =>
    form.kind === 'elastic' || (!form.wavenumber && isPositive(form.diffusion) && isPositive(form.reaction));
  if (statement.media.every(isPlain)) return false;
  for (const site of cellSites(space, space.allCells(), ruleOf(space.element))) {
    const { form } = statement.media[site.region];
    const found = form.kind === 'scalar' && coefficientsAt(site, form);
    if (found && [found.diffusion, found.reaction].some(isNegativeSomewhere)) return true;
  }
  return false;
}

export function symmetryOf(space: Space, complex: boolean): Symmetry | undefined {
  if (space.statement.media.some(({ form }) => form.kind === 'scalar' && hasFlow(form))) return undefined;
  return complex || space.pressures || hasNegativeTerm(space) ? 'symmetric' : 'definite';
}

/** A label for each slot, the same for those that cells connect. */
function componentsOf({ slots, perCell, slotCount }: Space): Int32Array {
  const parent = range(slotCount);
  const rootOf = (slot: number): number => {
    while (parent[slot] !== slot) slot = parent[slot] = parent[parent[slot]];
    return slot;
  };
  for (let at = 0; at < slots.length; at += perCell) {
    const root = rootOf(slots[at]);
    for (let i = 1; i < perCell; i++) parent[rootOf(slots[at + i])] = root;
  }
  for (let slot = 0; slot < slotCount; slot++) parent[slot] = rootOf(slot);
  return parent;
}

/** Whether a medium has one term without derivatives, which is a constant and not zero. */
function holdsEverywhere({ form }: Medium): boolean {
  const terms = form.kind === 'scalar' ? [form.reaction, form.wavenumber].filter((term) => term !== undefined) : [];
  return terms.length === 1 && terms[0].constant !== undefined && !isZero(terms[0].constant);
}

/** The motions of each connected part that neither a condition nor a reaction holds. */
export function nullVectorsOf(space: Space): Float64Array[] {
  const { statement, slots, perCell, slotOf } = space;
  if (statement.media.every(holdsEverywhere)) return [];
  const label = componentsOf(space);
  const free = new Uint8Array(space.slotCount);
  for (let i = 0; i < slotOf.length; i++) free[label[slotOf[i]]] = 1;
  const hold = (cells: Int32Array, coefficient: Coefficient, count: number): void => {
    if (isZero(coefficient)) return;
    const { re, im } = valuesOf(coefficient, count);
    const points = count / cells.length;
    for (let i = 0; i < count; i++) {
      if (re[i] || im?.[i]) free[label[slots[perCell * cells[Math.floor(i / points)]]]] = 0;
    }
  };
  for (const { cell, side } of space.facets) {
    if (fixesValue(conditionOn(statement, side))) free[label[slots[perCell * cell]]] = 0;
  }
  for (const [site, condition] of naturalSites(space, statement, space.facets)) {
    hold(site.cells, site.sampleOnSide(condition.value), site.count);
  }
  if (!free.includes(1)) return [];
  for (const site of cellSites(space, space.allCells(), ruleOf(space.element))) {
    const { form } = statement.media[site.region];
    if (form.kind === 'scalar') hold(site.cells, coefficientsAt(site, form).reaction, site.count);
  }
  const parts = groupBy(
    slotOf.filter((slot) => free[label[slot]]),
    (slot) => label[slot],
  );
  return [...parts.values()].flatMap((part) =>
    motionsAt(space, Int32Array.from(part)).map((motion) => {
      const vector = new Float64Array(space.size);
      part.forEach((slot, i) => (vector[space.unknownOf[slot]] = motion[i]));
      return vector;
    }),
  );
}

// A slot holds one value of a finite element function. Those that no condition fixes are the unknowns.
import { type Condition, constantData, InputError, type Points, type Refusal, TRUNCATION } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { once, range } from '@huygens/numerics/internal';
import { type Basis, functionsOn, nodesOf } from '../elements/basis.ts';
import { type Element, type ElementName, elementOn } from '../elements/elements.ts';
import { type Rule, ruleAt, ruleOn } from '../elements/quadrature.ts';
import { type Geometry, geometryOf } from './geometry.ts';
import { numberNodes } from './numbering.ts';
import { type Pressures, pressuresOf } from './pressure.ts';
import { cellSites, type Site } from './site.ts';
import type { Statement } from './statement.ts';
import { groupBy, type SideFacet, sideFacets, Stars } from './topology.ts';

const ZERO: Condition = { type: 'dirichlet', value: constantData(1), derivative: complex(0), data: constantData(0) };

export interface Space extends Geometry {
  readonly statement: Statement;
  /** Of the field, a pressure apart. Component c at a node has the slot node × components + c. */
  readonly components: number;
  /** A cell's basis for each component, and then for the pressure. */
  readonly blocks: readonly Basis[];
  readonly perCell: number;
  /** Those of each cell, block after block. */
  readonly slots: Int32Array;
  readonly slotCount: number;
  /** The first slot after those of the field. */
  readonly firstPressure: number;
  readonly pressures?: Pressures;
  /** How many unknowns there are. */
  readonly size: number;
  /** The unknown of each slot, or -1. They increase with the slots. */
  readonly unknownOf: Int32Array;
  readonly slotOf: Int32Array;
  readonly facets: readonly SideFacet[];
  /** The facets on sides that these cells have. */
  facetsOf(cells: Int32Array): SideFacet[];
  allCells(): Int32Array;
  stars(): Stars;
  /** Where each slot lies. */
  places(): Points;
}

export function conditionOn(statement: Statement, side: number): Condition | undefined {
  return side === TRUNCATION ? (statement.truncation ?? ZERO) : statement.sides[side].condition;
}

export function fixesValue(condition?: Condition): boolean {
  return condition?.derivative.re === 0 && condition.derivative.im === 0;
}

/** The facets of one region's cells that lie on these sides. */
export function facetsOn(
  { facets, mesh }: Space,
  sides: readonly number[],
  region: number,
  among = facets,
): SideFacet[] {
  const wanted = new Set(sides);
  return among.filter(({ side, cell }) => wanted.has(side) && mesh.region[cell] === region);
}

/** The element's own rule, over the cell or a facet. */
export function ruleOf({ basis, cellRule, facetRule }: Element, facet?: number): Rule {
  return ruleOn(basis.cell, facet === undefined ? cellRule : facetRule, facet);
}

/** A rule that is good enough for the square of an error. */
export function fineRule({ basis, order }: Element, facet?: number): Rule {
  return ruleOn(basis.cell, 2 * order + 2, facet);
}

/** The nodes of a basis, or those on one facet. */
export function nodalRule(basis: Basis, facet?: number): Rule {
  const nodes = nodesOf(basis);
  const points = functionsOn(basis, facet).map((i) => nodes[i]);
  return ruleAt(`the nodes of ${basis.name} ${facet}`, points, facet);
}

/** Where a cell lists its slots; or, for a facet, the slots of the field on it, component after component. */
export function localSlots(space: Pick<Space, 'element' | 'components' | 'perCell'>, facet?: number): number[] {
  if (facet === undefined) return [...range(space.perCell)];
  const { basis } = space.element;
  const on = functionsOn(basis, facet);
  return [...range(space.components)].flatMap((component) => on.map((i) => component * basis.functions.length + i));
}

/** The `localSlots` of each cell, renumbered if `numbers` is given. */
export function slotsAt(
  space: Space,
  cells: Int32Array,
  facet?: number,
  numbers?: Int32Array,
  out?: Int32Array,
): Int32Array {
  const { slots, perCell } = space;
  const local = Int32Array.from(localSlots(space, facet));
  const found = out ?? new Int32Array(cells.length * local.length);
  for (let i = 0, at = 0; i < cells.length; i++) {
    for (let j = 0, first = perCell * cells[i]; j < local.length; j++) {
      const slot = slots[first + local[j]];
      found[at++] = numbers === undefined ? slot : numbers[slot];
    }
  }
  return found;
}

/** Visits the nodes of every block of these cells, with the slot at each point of the site. */
function eachNode(
  space: Space,
  cells: Int32Array,
  visit: (site: Site, slots: Int32Array, block: number) => void,
): void {
  const { blocks, perCell } = space;
  let offset = 0;
  for (const [block, basis] of blocks.entries()) {
    const size = basis.functions.length;
    for (const site of cellSites(space, cells, nodalRule(basis))) {
      const slots = new Int32Array(site.count);
      for (let i = 0, at = 0; at < slots.length; i++) {
        for (let j = 0; j < size; j++) slots[at++] = space.slots[perCell * site.cells[i] + offset + j];
      }
      visit(site, slots, block);
    }
    offset += size;
  }
}

/** Where the slots of these cells lie. `numbers` gives each its place among `count` points, or -1 to leave it out. */
export function placesIn(space: Space, cells: Int32Array, count: number, numbers: Int32Array): Points {
  const position = space.mesh.vertices.position.map(() => new Float64Array(count));
  eachNode(space, cells, (site, slots) => {
    site.points().position.forEach((axis, a) => {
      for (let i = 0; i < slots.length; i++) if (numbers[slots[i]] >= 0) position[a][numbers[slots[i]]] = axis[i];
    });
  });
  return { count, position };
}

/** Why the element cannot take a solid, or conditions with derivatives along their sides. */
export function misfitOf(name: ElementName, elastic: boolean, tangential: boolean): Refusal | undefined {
  const title = name === 'cr' ? 'the Crouzeix–Raviart element' : 'the five-point scheme';
  if (elastic && (name === 'cr' || name === 'upwind')) return { refused: `${title} is not stable for elasticity` };
  if (tangential && name === 'cr') return { refused: `${title} jumps along a side, so it has no derivative there` };
  return undefined;
}

function checkElement({ media, sides, truncation, mixed }: Statement, element: Element): void {
  const refuse = (message: string, mend: string): never => {
    throw new InputError(message, { key: ['method', 'discretization'], mend });
  };
  const elastic = media[0].form.kind === 'elastic';
  const tangential = [truncation, ...sides.map((side) => side.condition)].some((one) => one?.tangential);
  const misfit = misfitOf(element.name, elastic, tangential);
  if (misfit) refuse(`The element cannot be used: ${misfit.refused}.`, 'Use fem with the element p2.');
  if (mixed && !(elastic && element.pressure)) {
    refuse('The mixed form is for elasticity with elements of order 2 or 3.', 'Use the element p2, or leave it out.');
  }
}

function slotsOf(
  nodes: Int32Array,
  size: number,
  components: number,
  first: number,
  pressures?: Pressures,
): Int32Array {
  if (components === 1) return nodes;
  const cells = nodes.length / size;
  const extra = pressures ? pressures.ofCells.length / cells : 0;
  const slots = new Int32Array(cells * (components * size + extra));
  for (let cell = 0, at = 0; cell < cells; cell++) {
    for (let c = 0; c < components; c++) {
      for (let i = 0; i < size; i++) slots[at++] = nodes[size * cell + i] * components + c;
    }
    for (let i = 0; pressures && i < extra; i++) slots[at++] = first + pressures.ofCells[extra * cell + i];
  }
  return slots;
}

export function spaceOf(statement: Statement): Space {
  const { mesh, sides, media } = statement;
  const element = elementOn(mesh.shape, statement.element);
  checkElement(statement, element);
  const geometry = geometryOf(mesh, sides, element);
  const components = media[0].form.kind === 'elastic' ? geometry.dimension : 1;
  const { nodes, count } = numberNodes(mesh, element.basis);
  const firstPressure = count * components;
  const pressure = statement.mixed ? element.pressure : undefined;
  const pressures = pressure && pressuresOf(geometry, media, pressure, count);
  const blocks = [...new Array<Basis>(components).fill(element.basis), ...(pressure ? [pressure] : [])];
  const slots = slotsOf(nodes, element.basis.functions.length, components, firstPressure, pressures);
  const perCell = blocks.reduce((sum, { functions }) => sum + functions.length, 0);
  const slotCount = firstPressure + (pressures?.scale.length ?? 0);

  const facets = sideFacets(mesh, sides);
  const unknownOf = new Int32Array(slotCount).fill(-1);
  for (let i = 0; i < slots.length; i++) unknownOf[slots[i]] = 0;
  const onFacet = element.basis.cell.facets.map((_, local) => localSlots({ element, components, perCell }, local));
  for (const { cell, local, side } of facets) {
    if (fixesValue(conditionOn(statement, side))) {
      for (const i of onFacet[local]) unknownOf[slots[perCell * cell + i]] = -1;
    }
  }
  const slotOf = new Int32Array(slotCount);
  let size = 0;
  for (let slot = 0; slot < slotCount; slot++) if (unknownOf[slot] === 0) slotOf[(unknownOf[slot] = size++)] = slot;

  const byCell = once(() => groupBy(facets, ({ cell }) => cell));
  const space: Space = {
    ...geometry,
    ...{ statement, components, blocks, perCell, slots, slotCount, firstPressure, pressures, size, unknownOf, facets },
    slotOf: slotOf.subarray(0, size),
    facetsOf(cells) {
      const [found, table]: [SideFacet[], Map<number, SideFacet[]>] = [[], byCell()];
      for (let i = 0; i < cells.length; i++) if (table.has(cells[i])) found.push(...(table.get(cells[i]) ?? []));
      return found;
    },
    allCells: () => range(mesh.count),
    stars: once(() => new Stars(mesh)),
    places: once(() =>
      slots === mesh.corners ? mesh.vertices : placesIn(space, space.allCells(), slotCount, range(slotCount)),
    ),
  };
  return space;
}

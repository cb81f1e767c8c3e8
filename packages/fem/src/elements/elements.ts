import { type CellShape, InputError } from '@huygens/core';
import type { Basis, ShapeFunction } from './basis.ts';
import type { Exactness } from './quadrature.ts';
import { combine, REFERENCE, type ReferenceCell, type Vector } from './reference.ts';

/** `upwind` is the five-point scheme of finite differences, with convection differenced against the flow. */
export type ElementName = 'p1' | 'p2' | 'p3' | 'q1' | 'cr' | 'upwind';

export interface Element {
  readonly name: ElementName;
  /** The degree of the polynomials that it holds in full. */
  readonly order: number;
  readonly basis: Basis;
  /** The basis on the corners, which maps a cell with straight edges. */
  readonly corners: Basis;
  /** The pressure that goes with it in a Taylor–Hood pair. */
  readonly pressure?: Basis;
  readonly cellRule: Exactness;
  readonly facetRule: Exactness;
}

/** The barycentric coordinates of a simplex, as affine functions. */
function barycentric({ centre }: ReferenceCell): Vector[] {
  return [[1, ...centre.map(() => -1)], ...centre.map((_, axis) => [0, ...centre.map((_, b) => Number(b === axis))])];
}

/** The ways to write a total as an ordered sum of so many whole numbers. */
function compositions(total: number, parts: number): Vector[] {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, rest) =>
    compositions(rest, parts - 1).map((tail) => [total - rest, ...tail]),
  ).flat();
}

/** Silvester's products on equally spaced nodes. Those at the corners come first, in the corners' order. */
function lagrange(cell: ReferenceCell, order: number): Basis {
  const lambda = barycentric(cell);
  const one = [1, ...cell.centre.map(() => 0)];
  const span = (node: Vector): number => node.filter(Boolean).length;
  const nodes = compositions(order, lambda.length).sort((a, b) => span(a) - span(b));
  const functions = nodes.map((node): ShapeFunction => {
    const factors = node.flatMap((weight, corner) =>
      Array.from({ length: weight }, (_, m) => combine([order / (m + 1), -m / (m + 1)], [lambda[corner], one])),
    );
    return { node, factors };
  });
  return { name: `p${order} ${cell.shape}`, cell, functions };
}

function lagrangeElement(name: ElementName, cell: ReferenceCell, order: number): Element {
  const [basis, corners] = [lagrange(cell, order), lagrange(cell, 1)];
  const pressure = order > 1 ? lagrange(cell, order - 1) : undefined;
  return { name, order, basis, corners, pressure, cellRule: 2 * order, facetRule: 2 * order };
}

function crouzeixRaviart(cell: ReferenceCell): Element {
  const functions = barycentric(cell).map((lambda, opposite) => ({
    node: cell.corners.map((_, corner) => Number(corner !== opposite)),
    factors: [combine([1, -2], [[1, 0, 0], lambda])],
  }));
  // The midpoint is the one place of an edge where its functions are continuous.
  const basis = { name: 'cr', cell, functions };
  return { name: 'cr', order: 1, basis, corners: lagrange(cell, 1), cellRule: 2, facetRule: 1 };
}

function bilinear(name: ElementName, cell: ReferenceCell, rule: Exactness): Element {
  const functions = cell.corners.map(([x, y], own) => ({
    node: cell.corners.map((_, corner) => Number(corner === own)),
    factors: [x ? [0, 1, 0] : [1, -1, 0], y ? [0, 0, 1] : [1, 0, -1]],
  }));
  const basis = { name: 'q1', cell, functions };
  return { name, order: 1, basis, corners: basis, cellRule: rule, facetRule: rule };
}

type Maker = (cell: ReferenceCell) => Element;

const p1: Maker = (cell) => lagrangeElement('p1', cell, 1);
const p2: Maker = (cell) => lagrangeElement('p2', cell, 2);

const ELEMENTS: Readonly<Record<CellShape, Partial<Record<ElementName, Maker>>>> = {
  triangle: { p1, p2, p3: (cell) => lagrangeElement('p3', cell, 3), cr: crouzeixRaviart },
  // On a rectangle, the trapezoidal rule turns the bilinear element into the five-point scheme.
  quadrilateral: { q1: (cell) => bilinear('q1', cell, 2), upwind: (cell) => bilinear('upwind', cell, 'corners') },
  tetrahedron: { p1, p2 },
};

export function elementOn(shape: CellShape, name: ElementName): Element {
  const make = ELEMENTS[shape][name];
  if (make) return make(REFERENCE[shape]);
  const others = Object.keys(ELEMENTS[shape]).filter((other) => other !== 'upwind');
  throw new InputError(`There is no element ${name} on a ${shape}.`, {
    key: ['method', 'discretization', 'element'],
    mend: `Use ${others.join(' or ')} on this mesh.`,
  });
}

import type { Rule } from './quadrature.ts';
import { combine, type ReferenceCell, remembered, tangentsOf, type Vector } from './reference.ts';

/** A function that is 1 at its own node and 0 at the others of its basis. */
export interface ShapeFunction {
  /** Where its node lies, as whole weights on the cell's corners. */
  readonly node: Vector;
  /** It is the product of these affine functions, each a constant followed by a gradient. */
  readonly factors: readonly Vector[];
}

export interface Basis {
  /** Bases of one name are the same. */
  readonly name: string;
  readonly cell: ReferenceCell;
  readonly functions: readonly ShapeFunction[];
}

export function nodesOf({ cell, functions }: Basis): Vector[] {
  return functions.map(({ node }) => {
    const total = node.reduce((sum, weight) => sum + weight);
    return combine(node, cell.corners).map((coordinate) => coordinate / total);
  });
}

/** The indices of the functions whose nodes lie on a facet; of all of them if no facet is given. */
export function functionsOn({ cell, functions }: Basis, facet?: number): number[] {
  const lies = (weight: number, corner: number): boolean =>
    weight === 0 || facet === undefined || cell.facets[facet].includes(corner);
  return functions.flatMap(({ node }, i) => (node.every(lies) ? [i] : []));
}

export function restrictTo(basis: Basis, facet?: number): Basis {
  if (facet === undefined) return basis;
  const functions = functionsOn(basis, facet).map((i) => basis.functions[i]);
  return { name: `${basis.name} on ${facet}`, cell: basis.cell, functions };
}

/** Writes the values of all functions at a point, and then their derivatives along each axis in turn. */
export function evaluateBasis({ functions }: Basis, point: ArrayLike<number>, out: Float64Array): void {
  const size = functions.length;
  const dimension = point.length;
  for (let i = 0; i < size; i++) {
    out[i] = 1;
    for (let a = 1; a <= dimension; a++) out[a * size + i] = 0;
    for (const factor of functions[i].factors) {
      let value = factor[0];
      for (let a = 1; a <= dimension; a++) value += factor[a] * point[a - 1];
      for (let a = 1; a <= dimension; a++) out[a * size + i] = out[a * size + i] * value + out[i] * factor[a];
      out[i] *= value;
    }
  }
}

/** A derivative of a product of affine functions, once along each of the directions. */
function derivative(factors: readonly Vector[], point: Vector, directions: readonly Vector[]): number {
  const apply = (factor: Vector, to: Vector, start: number): number =>
    to.reduce((sum, coordinate, axis) => sum + coordinate * factor[axis + 1], start);
  const [first, ...rest] = directions;
  if (!first) return factors.reduce((product, factor) => product * apply(factor, point, factor[0]), 1);
  return factors.reduce(
    (sum, factor, i) => sum + apply(factor, first, 0) * derivative(factors.toSpliced(i, 1), point, rest),
    0,
  );
}

/**
 * Which derivatives a table has after the values: those along the cell's axes; those and the second ones, in the order
 * xx, yx, yy, zx, zy, zz; or those along the rule's facet.
 */
export type Derivatives = 'first' | 'second' | 'tangential';

const tables = new Map<string, Float64Array>();

/** The functions at a rule's points, indexed by point, then derivative, then function. */
export function tabulate(basis: Basis, rule: Rule, derivatives: Derivatives = 'first'): Float64Array {
  return remembered(tables, `${basis.name}, ${rule.name}, ${derivatives}`, () => {
    const { cell, functions } = basis;
    const axes = cell.centre.map((_, axis) => cell.centre.map((_, other) => Number(other === axis)));
    const along = derivatives === 'tangential' ? tangentsOf(cell, rule.facet ?? 0) : axes;
    const pairs = derivatives === 'second' ? axes.flatMap((a, i) => axes.slice(0, i + 1).map((b) => [a, b])) : [];
    const orders = [[], ...along.map((direction) => [direction]), ...pairs];
    const values = rule.points.flatMap((point) =>
      orders.flatMap((directions) => functions.map(({ factors }) => derivative(factors, point, directions))),
    );
    // Exact zeros keep the points of a side on that side.
    return Float64Array.from(values, (value) => (Math.abs(value) < 1e-14 ? 0 : value));
  });
}

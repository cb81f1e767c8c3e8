// Finite element functions from formulas, and their distance from them.
import { addScaled, gatherPoints, type Points, type Samples, type Values } from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import { type FiniteFunction, overCells, type Space } from '../src/assembly/index.ts';
import { scaleOf } from '../src/assembly/matrix.ts';
import { groupBy } from '../src/assembly/topology.ts';

/** The function with these values at the nodes. A pressure is left zero. */
export function interpolate(space: Space, sample: (points: Points, region: number) => Values): FiniteFunction {
  const { components, slotCount, mesh, element } = space;
  const regionOf = new Int32Array(space.firstPressure / components).fill(-1);
  const size = element.basis.functions.length;
  for (let cell = 0; cell < mesh.count; cell++) {
    for (let i = 0; i < size; i++) regionOf[space.slots[space.perCell * cell + i] / components] = mesh.region[cell];
  }
  const re = new Float64Array(slotCount);
  let im: Float64Array | undefined;
  for (const [region, nodes] of groupBy(range(regionOf.length), (node) => regionOf[node])) {
    if (region < 0) continue;
    const slots = nodes.map((node) => node * components);
    const found = sample(gatherPoints(space.places(), slots), region);
    if (found.im) im ??= new Float64Array(slotCount);
    for (let at = 0; at < found.re.length; at++) {
      const slot = slots[at % nodes.length] + Math.floor(at / nodes.length);
      re[slot] = found.re[at];
      if (im && found.im) im[slot] = found.im[at];
    }
  }
  return { space, values: { re, im } };
}

/** The vector of a function's unknowns. */
export function unknownsOf({ space, values }: FiniteFunction, complex: boolean): Float64Array {
  const width = widthOf(complex);
  const x = new Float64Array(width * space.size);
  space.slotOf.forEach((slot, i) => {
    x[width * i] = values.re[slot] / scaleOf(space, slot);
    if (complex && values.im) x[2 * i + 1] = values.im[slot] / scaleOf(space, slot);
  });
  return x;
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

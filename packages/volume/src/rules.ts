// The nodes of the reference cells. Each cell is a product of balls: three intervals, an interval and a disc, or one ball.
import type { Primitive } from '@huygens/core';
import { gaussJacobi, gaussLegendre } from '@huygens/numerics';

export type Model = Primitive['model'];
/** Doubles for each node: x, y, z and the weight. */
export const NODE = 4;

/** The axes of each factor. The first factor varies most slowly, so that neighbours in a rule share z, and then y. */
export const FACTORS: Readonly<Record<Model, readonly (readonly number[])[]>> = {
  cube: [[2], [1], [0]],
  cylinder: [[2], [0, 1]],
  ball: [[0, 1, 2]],
};

/** Gauss's rule along a diameter, for the weight |r|^(dimension - 1): its positive half. */
function radii(dimension: number, order: number): { radius: number; weight: number }[] {
  const [power, hasCentre] = [dimension / 2 - 1, order % 2];
  if (order === 1) return [];
  const { nodes, weights } = gaussJacobi(order >> 1, 0, power + hasCentre);
  return Array.from(nodes, (t, i) => ({
    radius: Math.sqrt((1 + t) / 2),
    weight: weights[i] / (2 ** (power + 2) * (1 + t) ** hasCentre),
  }));
}

/** The rule of one factor, exact to degree 2 order - 1. It is 0 along the other axes. */
export function factorRule(axes: readonly number[], order: number): number[] {
  const { nodes, weights } = gaussLegendre(order);
  if (axes.length === 1) return [...nodes].flatMap((at, i) => [0, 0, 0, weights[i]].with(axes[0], at));
  const rule: number[] = [];
  const rings = axes.length === 2 ? [[0, 1]] : Array.from(nodes, (height, i) => [height, weights[i]]);
  let left = axes.length === 2 ? Math.PI : (4 * Math.PI) / 3;
  for (const { radius, weight } of radii(axes.length, order)) {
    for (const [height, share] of rings) {
      const [across, each] = [radius * Math.sqrt(1 - height * height), (weight * share * Math.PI) / order];
      for (let i = 0; i < order; i++) {
        const angle = (Math.PI * (i + 0.5)) / order;
        const [x, y] = [across * Math.sin(angle), across * Math.cos(angle)];
        rule.push(x, y, radius * height, each, -x, y, radius * height, each);
        left -= 2 * each;
      }
    }
  }
  if (order % 2 === 1) rule.push(0, 0, 0, left);
  return rule;
}

/** About order³ nodes, which every reflection in a plane of the axes leaves in place. */
export function cellRule(model: Model, order: number): Float64Array {
  return FACTORS[model].reduce(
    (outer, axes) => {
      const inner = factorRule(axes, order);
      const rule = new Float64Array((outer.length * inner.length) / NODE);
      for (let i = 0, at = 0; i < outer.length; i += NODE) {
        for (let j = 0; j < inner.length; j += NODE, at += NODE) {
          for (let axis = 0; axis < 3; axis++) rule[at + axis] = outer[i + axis] + inner[j + axis];
          rule[at + 3] = outer[i + 3] * inner[j + 3];
        }
      }
      return rule;
    },
    Float64Array.of(0, 0, 0, 1),
  );
}

/** 1 on the surface of the reference cell, and in proportion to the distance from its centre. */
export function gaugeOf(model: Model, x: number, y: number, z: number): number {
  if (model === 'ball') return Math.sqrt(x * x + y * y + z * z);
  return Math.max(Math.abs(z), model === 'cube' ? Math.max(Math.abs(x), Math.abs(y)) : Math.sqrt(x * x + y * y));
}

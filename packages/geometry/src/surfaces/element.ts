// Triangles and quadrilaterals of the first or second order, through their nodes.
import type { Patch } from '@huygens/core';
import { COINCIDENCE } from '../precision.ts';
import { cross, dot } from '../shapes/motion.ts';
import { type Chart, difference, lengthOf, type Vector } from './chart.ts';

/** The total degrees of 1, u, v, uv, u², v², u²v, uv², u²v². */
const DEGREES = [0, 1, 1, 2, 2, 2, 3, 3, 4];

/** By the number of nodes, in Gmsh's order: the weight of each node but the first in each monomial but 1. */
const WEIGHTS: Readonly<Record<number, readonly Vector[]>> = {
  3: [
    [1, 0],
    [0, 1],
  ],
  4: [
    [1, 0, 0],
    [0, 0, 1],
    [-1, 1, -1],
  ],
  6: [
    [-1, 0, 4, 0, 0],
    [0, -1, 0, 0, 4],
    [0, 0, -4, 4, -4],
    [2, 0, -4, 0, 0],
    [0, 2, 0, 0, -4],
  ],
  8: [
    [-1, 0, 0, 4, 0, 0, 0],
    [0, 0, -1, 0, 0, 0, 4],
    [-1, -3, -1, -4, 4, 4, -4],
    [2, 0, 0, -4, 0, 0, 0],
    [0, 0, 2, 0, 0, 0, -4],
    [-2, 2, 2, 4, 0, -4, 0],
    [2, 2, -2, 0, -4, 0, 4],
  ],
  9: [
    [-1, 0, 0, 4, 0, 0, 0, 0],
    [0, 0, -1, 0, 0, 0, 4, 0],
    [3, 1, 3, -12, -4, -4, -12, 16],
    [2, 0, 0, -4, 0, 0, 0, 0],
    [0, 0, 2, 0, 0, 0, -4, 0],
    [-6, -2, -2, 12, 8, 4, 8, -16],
    [-2, -2, -6, 8, 4, 8, 12, -16],
    [4, 4, 4, -8, -8, -8, -8, 16],
  ],
};

export class Element implements Chart {
  readonly shape: Patch['shape'];
  readonly degree: number;
  readonly flat: boolean;
  /** x, y and z for each monomial, as far as the last that matters. */
  private readonly terms: number[];

  constructor(nodes: readonly Vector[]) {
    this.shape = nodes.length % 3 === 0 && nodes.length < 9 ? 'triangle' : 'quadrilateral';
    const offsets = nodes.slice(1).map((node) => difference(node, nodes[0]));
    const terms = [nodes[0]];
    for (const weights of WEIGHTS[nodes.length]) {
      const term = [0, 0, 0];
      for (let i = 0; i < weights.length; i++) for (let k = 0; k < 3; k++) term[k] += weights[i] * offsets[i][k];
      terms.push(term);
    }
    const small = COINCIDENCE * lengthOf(offsets[1]);
    while (terms.length > 3 && lengthOf(terms[terms.length - 1]) <= small) terms.pop();
    this.degree = DEGREES[terms.length - 1];
    const normal = cross(terms[1], terms[2]);
    this.flat =
      terms.length === 3 || (terms.length === 4 && Math.abs(dot(normal, terms[3])) <= small * lengthOf(normal));
    this.terms =
      this.degree === 1 ? terms[0].concat(terms[1], terms[2]) : DEGREES.flatMap((_, i) => terms[i] ?? [0, 0, 0]);
  }

  fill(us: ArrayLike<number>, vs: ArrayLike<number>, out: Float64Array): void {
    const { terms: c, degree } = this;
    const n = us.length;
    for (let k = 0; k < 3; k++) {
      for (let i = 0; i < n; i++) {
        const u = us[i];
        const v = vs[i];
        // The coefficients of u and of u², and what v adds to the rest.
        const first = degree === 1 ? c[3 + k] : c[3 + k] + v * (c[9 + k] + v * c[21 + k]);
        const second = degree === 1 ? 0 : c[12 + k] + v * (c[18 + k] + v * c[24 + k]);
        const bend = degree === 1 ? 0 : v * c[15 + k];
        const twist = degree === 1 ? 0 : c[9 + k] + 2 * v * c[21 + k] + u * (c[18 + k] + 2 * v * c[24 + k]);
        out[k * n + i] = c[k] + (v * (c[6 + k] + bend) + u * (first + u * second));
        out[(3 + k) * n + i] = first + 2 * u * second;
        out[(6 + k) * n + i] = c[6 + k] + 2 * bend + u * twist;
      }
    }
  }
}

// The elements of a file that fill an area or a volume, wound alike, and how they meet.
import type { CellShape, InputError } from '@huygens/core';
import { showPoint } from '../messages.ts';
import { EPSILON } from '../precision.ts';
import {
  type Elements,
  elementsOfDimension,
  firstAlike,
  type MeshFile,
  meshError,
  TOPOLOGY,
  type Topology,
} from './elements.ts';

/** An edge whose middle node lies within this share of its length from its midpoint is straight. */
const STRAIGHT = 1e-9;

/** The order in which corners, and the middles of edges, are taken to wind a cell the other way. */
const MIRRORED: Readonly<Record<CellShape, readonly number[][]>> = {
  triangle: [
    [0, 2, 1],
    [2, 1, 0],
  ],
  quadrilateral: [
    [0, 3, 2, 1],
    [3, 2, 1, 0],
  ],
  tetrahedron: [
    [0, 2, 1, 3],
    [2, 1, 0, 3, 5, 4],
  ],
};

/** The two triangles of a quadrilateral, by its nodes; 8 is its centre. */
const HALVES = [
  [0, 1, 2, 4, 5, 8],
  [0, 2, 3, 8, 6, 7],
];

export class Cells {
  readonly shape: CellShape;
  readonly topology: Topology;
  readonly count: number;
  /** Nodes of the file. */
  readonly corners: Int32Array;
  /** For each edge of each cell, the node in its middle if it is curved, and otherwise -1. Empty if none is curved. */
  readonly middles: Int32Array;
  readonly label: Int32Array;
  /** For each facet of each cell: the same facet as one of another cell, or -1 on the boundary. */
  readonly across: Int32Array;
  /** For each facet of each cell on the boundary, its label, or -1. */
  readonly sideLabel: Int32Array;
  /** What rounding may do to a coordinate. */
  readonly rounding: number;
  private readonly numbers: number[] = [];

  /** `position` has the file's nodes where they are placed, with one array for each dimension of the cells. */
  constructor(
    readonly file: MeshFile,
    readonly position: readonly Float64Array[],
    isWanted: (label: number) => boolean,
  ) {
    const given = elementsOfDimension(file, position.length).filter(({ label }) => label.some(isWanted));
    this.shape = (given.every(({ shape }) => shape === given[0].shape) ? given[0].shape : 'triangle') as CellShape;
    const [corners, middles, label]: number[][] = [[], [], []];
    const curved = given.some(({ shape, nodesEach }) => nodesEach > TOPOLOGY[shape].corners);
    const { corners: size, edges } = (this.topology = TOPOLOGY[this.shape]);
    for (const elements of given) {
      const { nodes, nodesEach } = elements;
      const pieces = elements.shape === this.shape ? [[...Array(size + edges.length).keys()]] : HALVES;
      elements.label.forEach((own, i) => {
        if (!isWanted(own)) return;
        for (const piece of pieces) {
          for (let k = 0; k < (curved ? piece.length : size); k++) {
            (k < size ? corners : middles).push(piece[k] < nodesEach ? nodes[nodesEach * i + piece[k]] : -1);
          }
          label.push(own);
          this.numbers.push(elements.numbers[i]);
        }
      });
    }
    this.count = label.length;
    this.corners = new Int32Array(corners);
    this.label = new Int32Array(label);
    const reach = position.map((axis) => corners.reduce((most, node) => Math.max(most, Math.abs(axis[node])), 0));
    this.rounding = 8 * EPSILON * Math.max(...reach);
    this.middles = this.curvedOnly(new Int32Array(middles));
    this.wind();
    [this.across, this.sideLabel] = this.join(elementsOfDimension(file, position.length - 1));
  }

  pointOf(node: number): number[] {
    return this.position.map((axis) => axis[node]);
  }

  /** The corners of a facet, numbered as in `across`. */
  cornersOfFacet(facet: number): number[] {
    const { facets, corners } = this.topology;
    const first = corners * Math.floor(facet / facets.length);
    return facets[facet % facets.length].map((corner) => this.corners[first + corner]);
  }

  /** A refusal that names some cells, and the place of the first. */
  error(cells: readonly number[], fault: string, mend: string): InputError {
    const size = this.topology.corners;
    const points = [...this.corners.subarray(size * cells[0], size * (cells[0] + 1))].map((node) => this.pointOf(node));
    const centre = points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / size);
    const width = Math.max(
      this.rounding,
      ...points.map((point) => Math.hypot(...point.map((at, axis) => at - centre[axis]))),
    );
    const named = `${cells.length > 1 ? 'elements' : 'element'} ${cells.map((cell) => this.numbers[cell]).join(' and ')}`;
    return meshError(this.file, `The ${named}, near ${showPoint(centre, 1e3 * width)}, ${fault}.`, mend);
  }

  private curvedOnly(middles: Int32Array): Int32Array {
    const { edges, corners: size } = this.topology;
    middles.forEach((middle, i) => {
      if (middle < 0) return;
      const first = size * Math.floor(i / edges.length);
      const [a, b] = edges[i % edges.length].map((corner) => this.corners[first + corner]);
      let [length, bulge] = [0, 0];
      for (const at of this.position) {
        length += Math.abs(at[b] - at[a]);
        bulge += Math.abs(at[middle] - (at[a] + at[b]) / 2);
      }
      if (bulge <= STRAIGHT * length + this.rounding) middles[i] = -1;
    });
    return middles.some((middle) => middle >= 0) ? middles : new Int32Array(0);
  }

  /** The signed area or volume of a cell with straight edges, over its longest edge to one power less. */
  private heightOf(cell: number): number {
    const { corners, shape } = this;
    const [x, y, z] = this.position;
    const first = this.topology.corners * cell;
    const [a, b, c] = [corners[first], corners[first + 1], corners[first + 2]];
    const d = shape === 'triangle' ? a : corners[first + 3];
    const [ux, uy, vx, vy, wx, wy] = [x[b] - x[a], y[b] - y[a], x[c] - x[a], y[c] - y[a], x[d] - x[a], y[d] - y[a]];
    const flat = Math.max(ux * ux + uy * uy, vx * vx + vy * vy, wx * wx + wy * wy);
    if (!z) return (ux * vy - uy * vx + (vx * wy - vy * wx)) / Math.sqrt(flat);
    const [uz, vz, wz] = [z[b] - z[a], z[c] - z[a], z[d] - z[a]];
    const volume = uz * (vx * wy - vy * wx) + vz * (wx * uy - wy * ux) + wz * (ux * vy - uy * vx);
    return volume / (flat + Math.max(uz * uz, vz * vz, wz * wz));
  }

  private wind(): void {
    for (let cell = 0; cell < this.count; cell++) {
      const height = this.heightOf(cell);
      if (!(Math.abs(height) > this.rounding)) {
        throw this.error([cell], `has no ${this.position.length === 2 ? 'area' : 'volume'}`, 'Mesh the shape again.');
      }
      if (height > 0) continue;
      [this.corners, this.middles].forEach((nodes, k) => {
        const order = MIRRORED[this.shape][k];
        if (nodes.length > 0)
          nodes.set(
            order.map((i) => nodes[order.length * cell + i]),
            order.length * cell,
          );
      });
    }
  }

  /** Pairs the facets of the cells with one another, and with the file's elements of one dimension less. */
  private join(sides: readonly Elements[]): [Int32Array, Int32Array] {
    const { facets, corners: size } = this.topology;
    const width = this.position.length;
    const total = facets.length * this.count;
    const named = sides.filter(({ shape }) => TOPOLOGY[shape].corners === width);
    const labels = named.flatMap(({ label }) => [...label]);
    const tuples = new Int32Array(width * (total + labels.length));
    const local = facets.flat();
    let at = 0;
    for (let cell = 0; cell < this.count; cell++)
      for (const corner of local) tuples[at++] = this.corners[size * cell + corner];
    for (const { nodes, nodesEach } of named)
      nodes.forEach((node, i) => i % nodesEach < width && (tuples[at++] = node));

    const isEven = (facet: number): boolean => {
      const [a, b] = [tuples[width * facet], tuples[width * facet + 1]];
      return width === 2 ? a < b : (a < b === b < tuples[3 * facet + 2]) === a < tuples[3 * facet + 2];
    };
    const across = new Int32Array(total).fill(-1);
    const sideLabel = new Int32Array(total).fill(-1);
    firstAlike(tuples, width, width, this.position[0].length).forEach((first, facet) => {
      if (first === facet || first >= total) return;
      if (facet >= total) sideLabel[first] = labels[facet - total];
      else if (across[first] < 0 && isEven(first) !== isEven(facet)) [across[first], across[facet]] = [facet, first];
      else {
        const cells = [isEven(first) === isEven(facet) ? first : across[first], facet].map((own) =>
          Math.floor(own / facets.length),
        );
        throw this.error(cells, 'overlap', 'Mesh each part of the shape once, and see that no cell is folded over.');
      }
    });
    return [across, sideLabel];
  }
}

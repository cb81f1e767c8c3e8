// What a mesh file holds, whatever its format.
import { InputError } from '@huygens/core';

export type ElementShape = 'point' | 'line' | 'triangle' | 'quadrilateral' | 'tetrahedron';

export interface Topology {
  readonly dimension: number;
  readonly corners: number;
  /** In the order of the nodes that follow the corners in an element of the second order. */
  readonly edges: readonly (readonly number[])[];
  /** Its edges in 2D and its faces in 3D, wound so that they face outward. */
  readonly facets: readonly (readonly number[])[];
}

const pairs = (digits: string): number[][] => digits.split(' ').map((word) => [...word].map(Number));

export const TOPOLOGY: Readonly<Record<ElementShape, Topology>> = {
  point: { dimension: 0, corners: 1, edges: [], facets: [] },
  line: { dimension: 1, corners: 2, edges: pairs('01'), facets: [] },
  triangle: { dimension: 2, corners: 3, edges: pairs('01 12 20'), facets: pairs('01 12 20') },
  quadrilateral: { dimension: 2, corners: 4, edges: pairs('01 12 23 30'), facets: pairs('01 12 23 30') },
  tetrahedron: { dimension: 3, corners: 4, edges: pairs('01 12 20 30 32 31'), facets: pairs('123 032 013 021') },
};

/** Elements of one shape and order, none of them twice. */
export interface Elements {
  readonly shape: ElementShape;
  /** Corners; then, in the second order, the middles of edges, and perhaps the centre of a quadrilateral. */
  readonly nodesEach: number;
  readonly nodes: Int32Array;
  /** What the file calls each element. */
  readonly numbers: readonly number[];
  /** For each element, an index into the file's `labels`. */
  readonly label: Int32Array;
}

export interface MeshFile {
  readonly path: string;
  /** x, y and z of the nodes. Some may be unused. */
  readonly position: readonly Float64Array[];
  readonly elements: readonly Elements[];
  /** Whether its format is for surfaces in space, so that a flat one is no shape in the plane. */
  readonly spatial?: boolean;
  /** Each label lists the names, and then the numbers, of the groups that an element is in. */
  readonly labels: readonly (readonly string[])[];
}

export function elementsOfDimension({ elements }: MeshFile, dimension: number): Elements[] {
  return elements.filter(({ shape }) => TOPOLOGY[shape].dimension === dimension);
}

/** The distinct labels of some elements. */
export function labelsOf({ labels }: MeshFile, elements: readonly Pick<Elements, 'label'>[]): (readonly string[])[] {
  return [...new Set(elements.flatMap(({ label }) => [...new Set(label)]))].map((label) => labels[label] ?? []);
}

export function meshError({ path }: Pick<MeshFile, 'path'>, message: string, mend: string): InputError {
  return new InputError(message, { file: path, mend });
}

/**
 * For each of some tuples of nodes, the first tuple that has the same nodes in any order. A tuple is the first `size`
 * of every `stride` entries.
 */
export function firstAlike(nodes: ArrayLike<number>, size: number, stride: number, nodeCount: number): Int32Array {
  const count = nodes.length / stride;
  const first = new Int32Array(count);
  // Tuples are chained by their least node, and told apart by their sums before their nodes are compared.
  const head = new Int32Array(nodeCount).fill(-1);
  const link = new Int32Array(count);
  const sums = new Float64Array(count);
  const holds = (whole: number, part: number): boolean => {
    for (let i = 0; i < size; i++) {
      let k = 0;
      while (k < size && nodes[stride * whole + k] !== nodes[stride * part + i]) k++;
      if (k === size) return false;
    }
    return true;
  };
  for (let tuple = 0; tuple < count; tuple++) {
    let least = nodeCount;
    for (let i = stride * tuple; i < stride * tuple + size; i++) {
      least = Math.min(least, nodes[i]);
      sums[tuple] += nodes[i];
    }
    let other = head[least];
    while (other >= 0 && !(sums[other] === sums[tuple] && holds(other, tuple))) other = link[other];
    first[tuple] = other < 0 ? tuple : other;
    if (other >= 0) continue;
    link[tuple] = head[least];
    head[least] = tuple;
  }
  return first;
}

import type { Mesh } from '@huygens/core';
import type { Basis } from '../elements/basis.ts';
import { EdgeTable } from '../mesh/edge-table.ts';
import { cornersPerCell } from './topology.ts';

/** The nodes of a basis on a mesh: first the vertices, by their own numbers, and then the others as cells meet them. */
export interface Numbering {
  readonly count: number;
  /** The node of each function of each cell. */
  readonly nodes: Int32Array;
}

export function numberNodes(mesh: Mesh, { functions }: Basis): Numbering {
  const { corners } = mesh;
  const [perCell, size] = [cornersPerCell(mesh), functions.length];
  const supports = functions.map(({ node }) => [...node.keys()].filter((corner) => node[corner] > 0));
  const atCorners = supports.every(({ length }) => length === 1);
  if (atCorners) return { count: mesh.vertices.count, nodes: corners };

  const perEdge = supports.filter(([a, b, c]) => a === 0 && b === 1 && c === undefined).length;
  const edges = new EdgeTable(mesh.count + mesh.vertices.count);
  const firstOnEdge = new Int32Array((mesh.count * perCell * (perCell - 1)) / 2);
  const nodes = new Int32Array(mesh.count * size);
  let count = supports[0].length === 1 ? mesh.vertices.count : 0;
  const numberCell = (cell: number): void => {
    for (let i = 0, at = cell * size; i < size; i++, at++) {
      const support = supports[i];
      const a = corners[perCell * cell + support[0]];
      if (support.length !== 2) {
        nodes[at] = support.length === 1 ? a : count++;
        continue;
      }
      const b = corners[perCell * cell + support[1]];
      const known = edges.count;
      const edge = edges.add(a, b);
      if (edge === known) {
        firstOnEdge[edge] = count;
        count += perEdge;
      }
      nodes[at] = firstOnEdge[edge] + functions[i].node[support[a < b ? 1 : 0]] - 1;
    }
  };
  for (let cell = 0; cell < mesh.count; cell++) numberCell(cell);
  return { count, nodes };
}

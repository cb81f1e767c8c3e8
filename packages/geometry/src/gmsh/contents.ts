// Gathers what the sections of a Gmsh file say.
import { type Elements, type ElementShape, firstAlike, type MeshFile, TOPOLOGY } from '../meshes/elements.ts';
import type { Cursor } from './cursor.ts';

/** By Gmsh's number for the type: the shape, and how many nodes it has. */
const TYPES: Readonly<Record<number, readonly [ElementShape, number] | undefined>> = {
  1: ['line', 2],
  2: ['triangle', 3],
  3: ['quadrilateral', 4],
  4: ['tetrahedron', 4],
  8: ['line', 3],
  9: ['triangle', 6],
  10: ['quadrilateral', 9],
  11: ['tetrahedron', 10],
  15: ['point', 1],
  16: ['quadrilateral', 8],
};
const OTHER_SOLIDS = [5, 6, 7, 12, 13, 14, 17, 18, 19];
const LAST_TYPE = 140;

export interface Batch {
  readonly shape: ElementShape;
  readonly nodesEach: number;
  readonly nodes: number[];
  readonly numbers: number[];
  readonly label: number[];
}

/** The physical groups that an element is in, and the entity of the geometry that it meshes. */
interface Origin {
  readonly dimension: number;
  readonly groups: readonly number[];
  readonly entity: number;
}

export class Contents {
  /** By dimension and tag. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly groupsOfEntity = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  private readonly position: number[][] = [[], [], []];
  private readonly nodeOfTag: number[] = [];
  private readonly batches = new Map<number, Batch>();
  private readonly origins: Origin[] = [];
  private readonly labels = new Map<string, number>();

  constructor(readonly cursor: Cursor) {}

  /** Reads the three coordinates of a node. */
  readNode(tag: number): void {
    const { cursor, position } = this;
    if (this.nodeOfTag[tag] !== undefined) throw cursor.error(`The node ${tag} is given twice`);
    this.nodeOfTag[tag] = position[0].length;
    for (const axis of position) {
      const value = cursor.real();
      if (!Number.isFinite(value)) throw cursor.error(`The node ${tag} has the coordinate ${value}`);
      axis.push(value);
    }
  }

  batchOf(type: number): Batch {
    let batch = this.batches.get(type);
    if (batch) return batch;
    const [shape, nodesEach] = TYPES[type] ?? this.refuseType(type);
    this.batches.set(type, (batch = { shape, nodesEach, nodes: [], numbers: [], label: [] }));
    return batch;
  }

  labelOf(dimension: number, groups: readonly number[], entity: number): number {
    const key = `${dimension} ${groups.length > 0 ? groups.join() : `entity ${entity}`}`;
    if (!this.labels.has(key)) this.labels.set(key, this.origins.push({ dimension, groups, entity }) - 1);
    return this.labels.get(key)!;
  }

  /** Reads the nodes of an element, which end its row. */
  readElement(batch: Batch, number: number, label: number): void {
    const { cursor } = this;
    for (let i = 0; i < batch.nodesEach; i++) {
      const tag = cursor.size();
      const node = this.nodeOfTag[tag];
      if (node === undefined)
        throw cursor.error(`The element ${number} has the node ${tag}, which $Nodes does not list`);
      batch.nodes.push(node);
    }
    cursor.endRow();
    batch.numbers.push(number);
    batch.label.push(label);
  }

  finish(path: string): MeshFile {
    const elements = [...this.batches.values()].map((batch) => this.distinct(batch));
    const grouped = new Set(this.origins.flatMap(({ dimension, groups }) => (groups.length > 0 ? dimension : [])));
    const labels = this.origins.map(({ dimension, groups, entity }) => {
      if (!grouped.has(dimension)) return entity > 0 ? [String(entity)] : [];
      const names = this.names[dimension];
      const taken = new Set(names.values());
      const numbers = groups.map(String).filter((number) => !taken.has(number));
      return [...groups.flatMap((group) => names.get(group) ?? []), ...numbers];
    });
    const position = this.position.map((axis) => Float64Array.from(axis));
    return { path, position, elements: elements.filter(({ label }) => label.length > 0), labels };
  }

  /** Version 2 repeats an element for each group that it is in. */
  private distinct({ shape, nodesEach, nodes, numbers, label }: Batch): Elements {
    const first = firstAlike(nodes, TOPOLOGY[shape].corners, nodesEach, this.position[0].length);
    first.forEach((original, i) => {
      if (label[original] === label[i]) return;
      const [own, other] = [this.origins[label[original]], this.origins[label[i]]];
      label[original] = this.labelOf(own.dimension, [...new Set([...own.groups, ...other.groups])], own.entity);
    });
    const isFirst = (_: number, i: number): boolean => first[i] === i;
    return {
      shape,
      nodesEach,
      nodes: new Int32Array(nodes.filter((node, i) => isFirst(node, Math.floor(i / nodesEach)))),
      numbers: numbers.filter(isFirst),
      label: new Int32Array(label.filter(isFirst)),
    };
  }

  private refuseType(type: number): never {
    const { cursor } = this;
    if (OTHER_SOLIDS.includes(type)) {
      throw cursor.error('The mesh has hexahedra, prisms or pyramids', 'Mesh it with tetrahedra alone: no Recombine.');
    }
    if (type < 1 || type > LAST_TYPE) throw cursor.error(`There is no type of element ${type}`);
    throw cursor.error(
      `The mesh has elements of type ${type}, above the second order`,
      'Mesh it with "gmsh -order 2".',
    );
  }
}

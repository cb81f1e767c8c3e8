// The sections of versions 2.2 and 4.1, as the Gmsh reference manual lays them out.
import { TOPOLOGY } from '../meshes/elements.ts';
import type { Contents } from './contents.ts';
import type { Cursor } from './cursor.ts';

export type Sections = Readonly<Record<string, ((contents: Contents) => void) | undefined>>;

function repeat(count: number, read: () => number): number[] {
  const values = [];
  while (values.length < count) values.push(read());
  return values;
}

function sizes(cursor: Cursor, count: number): number[] {
  const values = repeat(count, () => cursor.size());
  cursor.endRow();
  return values;
}

function intList(cursor: Cursor): number[] {
  return repeat(cursor.size(), () => cursor.int());
}

function writtenCount(cursor: Cursor): number {
  const count = cursor.writtenInteger();
  if (cursor.restOfLine() !== '') throw cursor.error('The section should open with one count');
  return count;
}

function checkedDimension(cursor: Cursor, dimension: number): number {
  if (dimension < 0 || dimension > 3) throw cursor.error(`There is no dimension ${dimension}`);
  return dimension;
}

function readNames({ cursor, names }: Contents): void {
  for (let left = writtenCount(cursor); left > 0; left--) {
    const dimension = checkedDimension(cursor, cursor.writtenInteger());
    const tag = cursor.writtenInteger();
    const name = cursor
      .restOfLine()
      .replace(/^"(.*)"$/, '$1')
      .trim();
    if (name !== '') names[dimension].set(tag, name);
  }
}

function readNodes2(contents: Contents, parametric: boolean): void {
  const { cursor } = contents;
  for (let left = writtenCount(cursor); left > 0; left--) {
    contents.readNode(cursor.int());
    if (parametric) {
      const [dimension] = [cursor.int(), cursor.int()];
      repeat(dimension % 3, () => cursor.real());
    }
    cursor.endRow();
  }
}

function readElements2(contents: Contents): void {
  const { cursor } = contents;
  let [type, run, tagCount] = [0, 0, 0];
  let last = { type, group: 0, entity: 0, label: 0 };
  for (let left = writtenCount(cursor); left > 0; left--, run--) {
    // Binary data give the type once for each run of elements.
    while (cursor.binary && run <= 0) [type, run, tagCount] = [cursor.int(), cursor.int(), cursor.int()];
    const number = cursor.int();
    if (!cursor.binary) [type, tagCount] = [cursor.int(), cursor.int()];
    const batch = contents.batchOf(type);
    const [group = 0, entity = 0] = repeat(tagCount, () => Math.abs(cursor.int()));
    if (type !== last.type || group !== last.group || entity !== last.entity) {
      const label = contents.labelOf(TOPOLOGY[batch.shape].dimension, group > 0 ? [group] : [], entity);
      last = { type, group, entity, label };
    }
    contents.readElement(batch, number, last.label);
  }
}

function readEntities({ cursor, groupsOfEntity }: Contents, partitioned: boolean): void {
  if (partitioned) {
    sizes(cursor, 1);
    for (let [ghosts] = sizes(cursor, 1); ghosts > 0; ghosts--) {
      repeat(2, () => cursor.int());
      cursor.allowBreak();
    }
  }
  sizes(cursor, 4).forEach((count, dimension) => {
    for (let left = count; left > 0; left--) {
      const tag = cursor.int();
      const [parentDimension] = partitioned ? [cursor.int(), cursor.int(), intList(cursor)] : [dimension];
      repeat(dimension === 0 ? 3 : 6, () => cursor.real());
      const groups = intList(cursor).map(Math.abs);
      // The cuts between partitions carry the groups of what they cut.
      groupsOfEntity[dimension].set(tag, parentDimension === dimension ? groups : []);
      if (dimension > 0) intList(cursor);
      cursor.endRow();
    }
  });
}

/** Calls `read` for each block, with the dimension and tag of its entity, its third number, and its count. */
function readBlocks(
  cursor: Cursor,
  read: (dimension: number, entity: number, kind: number, count: number) => void,
): void {
  for (let [blocks] = sizes(cursor, 4); blocks > 0; blocks--) {
    const [dimension, entity, kind] = repeat(3, () => cursor.int());
    read(checkedDimension(cursor, dimension), entity, kind, sizes(cursor, 1)[0]);
  }
}

function readNodes4(contents: Contents): void {
  const { cursor } = contents;
  readBlocks(cursor, (dimension, _entity, parametric, count) => {
    const tags = repeat(count, () => {
      const tag = cursor.size();
      cursor.allowBreak();
      return tag;
    });
    for (const tag of tags) {
      contents.readNode(tag);
      if (parametric) repeat(dimension, () => cursor.real());
      cursor.endRow();
    }
  });
}

function readElements4(contents: Contents): void {
  const { cursor } = contents;
  readBlocks(cursor, (_dimension, entity, type, count) => {
    const batch = contents.batchOf(type);
    const { dimension } = TOPOLOGY[batch.shape];
    const label = contents.labelOf(dimension, contents.groupsOfEntity[dimension].get(entity) ?? [], entity);
    for (let left = count; left > 0; left--) contents.readElement(batch, cursor.size(), label);
  });
}

export const VERSION_2: Sections = {
  $PhysicalNames: readNames,
  $Nodes: (contents) => readNodes2(contents, false),
  $ParametricNodes: (contents) => readNodes2(contents, true),
  $Elements: readElements2,
};

export const VERSION_4: Sections = {
  $PhysicalNames: readNames,
  $Entities: (contents) => readEntities(contents, false),
  $PartitionedEntities: (contents) => readEntities(contents, true),
  $Nodes: readNodes4,
  $Elements: readElements4,
};

// VTK's legacy format, in binary: the one for grids that both ParaView and meshio read, and it can hold NaN.
import { diameterOf, type Mesh } from '@huygens/core';
import { componentsOf, isScalar, planeOf, type Plotted, type PlottedGrid, type Scene } from './grid.ts';
import type { PlottedSurface } from './space/model.ts';

const CELL_TYPES = { line: 3, triangle: 5, quadrilateral: 9, tetrahedron: 10 };
/** Chords along a wall as long as the whole geometry is wide. */
const CHORDS = { inDiameter: 400, least: 32, most: 4096 };
/** Nodes further apart than this many of the steps beside them lie on different walls. */
const WIDEST_JOIN = 6;

type Numbers = ArrayLike<number | null>;
type Scalar = number | { readonly re: number; readonly im: number } | null;

/** A row of the entry `density` of a result. */
export interface PlottedNode {
  readonly body: number | string;
  readonly at: readonly number[];
  readonly normal?: readonly number[];
  readonly value: Scalar | readonly Scalar[];
}

class VtkFile {
  private readonly parts: Uint8Array[] = [];

  constructor(title: string, dataset: string) {
    this.line(`# vtk DataFile Version 4.2\n${title}\nBINARY\nDATASET ${dataset}`);
  }

  line(text: string): void {
    this.parts.push(new TextEncoder().encode(`${text}\n`));
  }

  /** The columns' entries in turn, big-endian. A missing column is zero. */
  block(heading: string, type: 'int' | 'double', columns: readonly (Numbers | undefined)[]): void {
    const [size, { length }] = [type === 'int' ? 4 : 8, columns[0]!];
    const view = new DataView(new ArrayBuffer(size * columns.length * length));
    columns.forEach((column, place) => {
      for (let row = 0; column && row < length; row++) {
        const at = size * (row * columns.length + place);
        if (type === 'int') view.setInt32(at, column[row]!);
        else view.setFloat64(at, column[row] ?? NaN);
      }
    });
    this.line(heading);
    this.parts.push(new Uint8Array(view.buffer));
    this.line('');
  }

  scalars(name: string, type: 'int' | 'double', numbers: Numbers): void {
    this.block(`SCALARS ${name} ${type} 1\nLOOKUP_TABLE default`, type, [numbers]);
  }

  /** A scalar, a vector or a matrix; those of the plane are padded with zeros. A complex one takes two arrays. */
  field(name: string, values: Plotted): void {
    const padded = (nested: Plotted | undefined, rank: number, part?: 're' | 'im'): (Numbers | undefined)[] => {
      if (rank > 0) return [0, 1, 2].flatMap((i) => padded((nested as Plotted[] | undefined)?.[i], rank - 1, part));
      return [nested && 're' in nested ? nested[part!] : (nested as Numbers | undefined)];
    };
    const rank = isScalar(values) ? 0 : isScalar(values[0]) ? 1 : 2;
    for (const part of 're' in componentsOf(values)[0] ? (['re', 'im'] as const) : [undefined]) {
      const [label, columns] = [part ? `${name}_${part}` : name, padded(values, rank, part)];
      if (rank === 0) this.scalars(label, 'double', columns[0]!);
      else this.block(`${rank === 1 ? 'VECTORS' : 'TENSORS'} ${label} double`, 'double', columns);
    }
  }

  bytes(): Uint8Array {
    const all = new Uint8Array(this.parts.reduce((sum, { length }) => sum + length, 0));
    this.parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
    return all;
  }
}

/** The entry `grid` of a result, with NaN where there is no value. */
export function gridVtk({ min, max, size, ...fields }: PlottedGrid): Uint8Array {
  const { axes } = planeOf({ min, max });
  const counts = [0, 1, 2].map((axis) => size[axes.indexOf(axis)] ?? 1);
  const step = (axis: number): number => (max[axis] - min[axis]) / (counts[axis] - 1);
  const spacing = counts.map((count, axis) => step(count > 1 ? axis : axes[0]));
  const origin = counts.map((_, axis) => min[axis] ?? 0);
  const file = new VtkFile('Huygens: the field', 'STRUCTURED_POINTS');
  file.line(`DIMENSIONS ${counts.join(' ')}\nORIGIN ${origin.join(' ')}\nSPACING ${spacing.join(' ')}`);
  file.line(`POINT_DATA ${size[0] * size[1]}`);
  for (const [name, values] of Object.entries(fields)) file.field(name, values);
  return file.bytes();
}

/** The cells with their regions and subdomains, and fields at the vertices. */
export function meshVtk(
  { shape, vertices, count, corners, region }: Mesh,
  fields: Readonly<Record<string, Plotted>>,
  partition?: Int32Array,
): Uint8Array {
  const [x, y, z] = vertices.position;
  const perCell = corners.length / count;
  const columns = Array.from({ length: perCell }, (_, k) => region.map((_region, cell) => corners[cell * perCell + k]));
  const file = new VtkFile('Huygens: the mesh', 'UNSTRUCTURED_GRID');
  file.block(`POINTS ${vertices.count} double`, 'double', [x, y, z]);
  file.block(`CELLS ${count} ${count + corners.length}`, 'int', [region.map(() => perCell), ...columns]);
  file.block(`CELL_TYPES ${count}`, 'int', [region.map(() => CELL_TYPES[shape])]);
  file.line(`CELL_DATA ${count}`);
  file.scalars('region', 'int', region);
  if (partition) file.scalars('subdomain', 'int', partition);
  file.line(`POINT_DATA ${vertices.count}`);
  for (const [name, values] of Object.entries(fields)) file.field(name, values);
  return file.bytes();
}

/** The surface in small cells, each with its body, its normal, and the fields at its centre. */
export function surfaceVtk({ skin, fields }: PlottedSurface, { layout: { faces = [] } }: Scene): Uint8Array {
  const { vertices, corners, centres, face } = skin;
  const sizes = face.map((_, cell) => (corners[4 * cell + 3] === corners[4 * cell + 2] ? 3 : 4));
  const cells = [...sizes].flatMap((size, cell) => [size, ...corners.subarray(4 * cell, 4 * cell + size)]);
  const file = new VtkFile('Huygens: the surface', 'UNSTRUCTURED_GRID');
  file.block(`POINTS ${vertices.count} double`, 'double', vertices.position);
  file.block(`CELLS ${face.length} ${cells.length}`, 'int', [cells]);
  file.block(`CELL_TYPES ${face.length}`, 'int', [
    sizes.map((size) => CELL_TYPES[size === 3 ? 'triangle' : 'quadrilateral']),
  ]);
  file.line(`CELL_DATA ${face.length}`);
  for (const [name, values] of Object.entries(fields)) file.field(name, values);
  file.block('VECTORS normal double', 'double', centres.normal!);
  file.scalars(
    'body',
    'int',
    face.map((own) => bodyNumber(faces[own].part.key[1])),
  );
  return file.bytes();
}

interface Polylines {
  readonly x: number[];
  readonly y: number[];
  readonly body: number[];
  readonly from: number[];
  readonly to: number[];
}

const bodyNumber = (body: unknown): number => (typeof body === 'number' ? body : -1);

function sampledWalls({ walls, loops, bounds }: Scene['layout']): Polylines {
  const lines: Polylines = { x: [], y: [], body: [], from: [], to: [] };
  for (const { edge, length, loop } of walls) {
    const wanted = Math.ceil((CHORDS.inDiameter * length) / diameterOf(bounds));
    const chords = Math.min(CHORDS.most, Math.max(CHORDS.least, wanted));
    const { x, y } = edge.sample(
      Float64Array.from({ length: chords + 1 }, (_, i) => i / chords),
      'start',
    );
    for (let i = 0; i <= chords; i++) {
      const point = lines.x.push(edge.start[0] + x[i]) - 1;
      lines.y.push(edge.start[1] + y[i]);
      lines.body.push(bodyNumber(loops[loop].part.key[1]));
      if (i === 0) continue;
      lines.from.push(point - 1);
      lines.to.push(point);
    }
  }
  return lines;
}

/** Joins each node to the next of its body, and the last to the first, wherever they are neighbours. */
function joinedNodes(nodes: readonly PlottedNode[]): Polylines {
  const [x, y] = [0, 1].map((axis) => nodes.map(({ at }) => at[axis]));
  const lines: Polylines = { x, y, body: nodes.map(({ body }) => bodyNumber(body)), from: [], to: [] };
  for (let first = 0, end = 1; first < nodes.length; first = end++) {
    while (end < nodes.length && nodes[end].body === nodes[first].body) end++;
    const count = end - first;
    const node = (index: number): number => first + ((index + count) % count);
    const step = (index: number): number =>
      Math.hypot(x[node(index + 1)] - x[node(index)], y[node(index + 1)] - y[node(index)]);
    for (let index = 0; index < count; index++) {
      if (step(index) > WIDEST_JOIN * Math.max(step(index - 1), step(index + 1))) continue;
      lines.from.push(node(index));
      lines.to.push(node(index + 1));
    }
  }
  return lines;
}

function addDensities(file: VtkFile, nodes: readonly PlottedNode[]): void {
  const rows = nodes.map(({ value }) => [value].flat());
  rows[0].forEach((_, density) => {
    const column = rows.map((row) => row[density]);
    const part = (name: 're' | 'im'): (number | null)[] =>
      column.map((value) => (typeof value === 'object' && value ? value[name] : value));
    const complex = column.some((value) => typeof value === 'object' && value);
    file.field(
      rows[0].length > 1 ? `density_${density}` : 'density',
      complex ? { re: part('re'), im: part('im') } : part('re'),
    );
  });
  if (nodes[0].normal)
    file.field(
      'normal',
      [0, 1].map((axis) => nodes.map(({ normal }) => normal![axis])),
    );
}

/** The walls as lines. Given the entry `density` of a result, they run through its nodes and carry it. */
export function wallsVtk({ layout }: Scene, density?: readonly PlottedNode[]): Uint8Array {
  const { x, y, body, from, to } = density?.length ? joinedNodes(density) : sampledWalls(layout);
  const file = new VtkFile('Huygens: the walls', 'UNSTRUCTURED_GRID');
  file.block(`POINTS ${x.length} double`, 'double', [x, y, undefined]);
  file.block(`CELLS ${from.length} ${3 * from.length}`, 'int', [from.map(() => 2), from, to]);
  file.block(`CELL_TYPES ${from.length}`, 'int', [from.map(() => CELL_TYPES.line)]);
  file.line(`POINT_DATA ${x.length}`);
  if (density?.length) addDensities(file, density);
  file.scalars('body', 'int', body);
  return file.bytes();
}

// VTK's legacy format, in binary: the one for grids that both ParaView and meshio read, and it can hold NaN.
import { diameterOf } from '@huygens/core';
import type { PlottedGrid, Scene } from './field.ts';

const LINE = 3;
/** Chords along a wall as long as the whole geometry is wide. */
const CHORDS = { inDiameter: 400, least: 32, most: 4096 };
/** Nodes further apart than this many of the steps beside them lie on different walls. */
const WIDEST_JOIN = 6;

type Numbers = ArrayLike<number | null>;
type Values = PlottedGrid['value'];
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

  /** A scalar, or a vector in the plane. A complex one takes two arrays. */
  field(name: string, components: readonly Values[]): void {
    for (const part of 're' in components[0] ? (['re', 'im'] as const) : [undefined]) {
      const [x, y] = components.map((values) => ('re' in values ? values[part!] : values));
      const label = part ? `${name}_${part}` : name;
      if (y) this.block(`VECTORS ${label} double`, 'double', [x, y, undefined]);
      else this.scalars(label, 'double', x);
    }
  }

  bytes(): Uint8Array {
    const all = new Uint8Array(this.parts.reduce((sum, { length }) => sum + length, 0));
    this.parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
    return all;
  }
}

/** The entry `grid` of a result, with NaN where there is no value. */
export function gridVtk(
  grid: PlottedGrid & { readonly scattered?: Values; readonly gradient?: readonly Values[] },
): Uint8Array {
  const { min, max, size, value, scattered, gradient } = grid;
  const spacing = size.map((count, axis) => (max[axis] - min[axis]) / (count - 1));
  const file = new VtkFile('Huygens: the field', 'STRUCTURED_POINTS');
  file.line(`DIMENSIONS ${size.join(' ')} 1\nORIGIN ${min.join(' ')} 0\nSPACING ${spacing.join(' ')} ${spacing[0]}`);
  file.line(`POINT_DATA ${size[0] * size[1]}`);
  file.field('value', [value]);
  if (scattered) file.field('scattered', [scattered]);
  if (gradient) file.field('gradient', gradient);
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
    file.field(rows[0].length > 1 ? `density_${density}` : 'density', [
      complex ? { re: part('re'), im: part('im') } : part('re'),
    ]);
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
  file.block(`CELL_TYPES ${from.length}`, 'int', [from.map(() => LINE)]);
  file.line(`POINT_DATA ${x.length}`);
  if (density?.length) addDensities(file, density);
  file.scalars('body', 'int', body);
  return file.bytes();
}

// Writes small Gmsh files.

export interface Sketch {
  /** Their tags count from 1, times `gap`. */
  readonly nodes: readonly (readonly number[])[];
  readonly elements: readonly {
    readonly type: number;
    readonly nodes: readonly number[];
    readonly groups?: readonly number[];
  }[];
  /** Dimension, tag and name. */
  readonly names?: readonly (readonly [number, number, string])[];
  readonly gap?: number;
}

export type Encoding = 'text' | 'little' | 'big';

/** A row of numbers, with a letter for each: i for an int, s for a size_t, d for a double. The last letter repeats. */
type Row = readonly [string, ...number[]];

const DIMENSIONS: Record<number, number> = { 1: 1, 8: 1, 15: 0, 4: 3, 11: 3 };

function encoded(rows: readonly (Row | string)[], encoding: Encoding): Uint8Array {
  const text = (line: string): number[] => [...new TextEncoder().encode(line)];
  const binary = (kind: string, value: number): number[] => {
    const view = new DataView(new ArrayBuffer(kind === 'i' ? 4 : 8));
    if (kind === 'i') view.setInt32(0, value, encoding === 'little');
    else if (kind === 'd') view.setFloat64(0, value, encoding === 'little');
    else view.setBigUint64(0, BigInt(value), encoding === 'little');
    return [...new Uint8Array(view.buffer)];
  };
  const bytes = rows.flatMap((row, i) => {
    if (typeof row === 'string')
      return text(`${encoding !== 'text' && Array.isArray(rows[i - 1]) ? '\n' : ''}${row}\n`);
    const [kinds, ...values] = row;
    return encoding === 'text'
      ? text(`${values.join(' ')}\n`)
      : values.flatMap((value, k) => binary(kinds[k] ?? kinds.at(-1), value));
  });
  return Uint8Array.from(bytes);
}

function section(name: string, rows: readonly (Row | string)[]): (Row | string)[] {
  return [`$${name}`, ...rows, `$End${name}`];
}

function opening(version: string, { names }: Sketch, encoding: Encoding): (Row | string)[] {
  const listed = names?.map(([dimension, tag, name]) => `${dimension} ${tag} "${name}"`);
  return [
    ...section('MeshFormat', encoding === 'text' ? [`${version} 0 8`] : [`${version} 1 8`, ['i', 1]]),
    ...section('Notes', ['$Nodes', 'are not here']),
    ...(listed ? section('PhysicalNames', [String(listed.length), ...listed]) : []),
  ];
}

/** An element is written once for each of its groups. */
export function gmsh22(sketch: Sketch, encoding: Encoding = 'text'): Uint8Array {
  const { nodes, gap = 1 } = sketch;
  const elements = sketch.elements.flatMap(({ groups = [0], ...element }) =>
    groups.map((group) => ({ ...element, group })),
  );
  const rows = elements.map(({ type, nodes: own, group }, i): Row => {
    const head = encoding === 'text' ? [i + 1, type, 2] : [type, 1, 2, i + 1];
    return ['i', ...head, group, 0, ...own.map((node) => gap * node)];
  });
  return encoded(
    [
      ...opening('2.2', sketch, encoding),
      ...section('Nodes', [
        String(nodes.length),
        ...nodes.map(([x, y, z = 0], i): Row => ['id', gap * (i + 1), x, y, z]),
      ]),
      ...section('Elements', [String(rows.length), ...rows]),
    ],
    encoding,
  );
}

/** Each element is an entity of its own, and the nodes are parametric. Without names there are no entities. */
export function gmsh41(sketch: Sketch, encoding: Encoding = 'text'): Uint8Array {
  const { nodes, gap = 1, names } = sketch;
  const elements = sketch.elements.map((element, i) => ({
    ...element,
    tag: i + 1,
    dimension: DIMENSIONS[element.type] ?? 2,
  }));
  const sorted = [0, 1, 2, 3].map((own) => elements.filter(({ dimension }) => dimension === own));
  const entities = sorted.flat().map(({ tag, groups = [] }): Row => {
    return [`idddddds${'i'.repeat(groups.length)}s`, tag, 0, 0, 0, 1, 1, 1, groups.length, ...groups, 0];
  });
  return encoded(
    [
      ...opening('4.1', sketch, encoding),
      ...(names ? section('Entities', [['s', ...sorted.map(({ length }) => length)], ...entities]) : []),
      ...section('Nodes', [
        ['s', 1, nodes.length, gap, gap * nodes.length],
        ['iiis', 2, 1, 1, nodes.length],
        ...nodes.map((_, i): Row => ['s', gap * (i + 1)]),
        ...nodes.map(([x, y, z = 0]): Row => ['d', x, y, z, 0.5, 0.25]),
      ]),
      ...section('Elements', [
        ['s', elements.length, elements.length, 1, elements.length],
        ...elements.flatMap(({ type, nodes: own, tag, dimension }): Row[] => [
          ['iiis', dimension, tag, type, 1],
          ['s', tag, ...own.map((node) => gap * node)],
        ]),
      ]),
    ],
    encoding,
  );
}

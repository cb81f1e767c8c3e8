// Layer matrices on curves by the plain rule, as operators with entries, for the solvers that compress them.
import {
  constantValues,
  type Entries,
  gatherPoints,
  type Kernel,
  type LinearOperator,
  type Points,
  type Proxies,
  RUN,
  type Sources,
  type Targets,
  type Values,
} from '@huygens/core';
import {
  complex,
  gaussLegendre,
  gemm,
  type Matrix,
  type Scalar,
  widthOf,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';

export interface Node {
  readonly at: readonly number[];
  readonly residue?: readonly number[];
  readonly normal: readonly number[];
  readonly weight: number;
  readonly body: number;
}

/** An unknown: how it acts as a source, and what its equation measures. */
export interface Unknown extends Node {
  readonly charge?: Scalar;
  readonly dipole?: Scalar;
  readonly value?: Scalar;
  readonly derivative?: Scalar;
  readonly diagonal: number;
}

export interface Extras {
  /** Entries that are added to the kernel's. */
  readonly couplings?: readonly { row: number; column: number; value: number }[];
  readonly border?: readonly { row(unknown: Unknown): number; column(unknown: Unknown): number }[];
  readonly unweighted?: boolean;
}

/** Gauss nodes on r = size × (1 + depth × cos 5t), with the curvature at each. */
export function starNodes(
  panels: number,
  { size = 1, depth = 0.3, centre = [0, 0], body = 0 } = {},
): (Node & { curvature: number })[] {
  const { nodes, weights } = gaussLegendre(16);
  return Array.from({ length: 16 * panels }, (_, i) => {
    const t = (2 * Math.PI * ((i >> 4) + (1 + nodes[i % 16]) / 2)) / panels;
    const [r, slope, bend] = [1 + depth * Math.cos(5 * t), -5 * depth * Math.sin(5 * t), -25 * depth * Math.cos(5 * t)];
    const [cos, sin, speed] = [Math.cos(t), Math.sin(t), Math.hypot(r, slope)];
    return {
      at: [centre[0] + size * r * cos, centre[1] + size * r * sin],
      normal: [(slope * sin + r * cos) / speed, (r * sin - slope * cos) / speed],
      weight: (size * speed * weights[i % 16] * Math.PI) / panels,
      curvature: (r * r + 2 * slope * slope - r * bend) / (size * speed ** 3),
      body,
    };
  });
}

/** Laplace's D + jump × I. */
export function doubleLayer(nodes: readonly (Node & { curvature?: number })[], jump: number): Unknown[] {
  return nodes.map((node) => ({
    ...node,
    dipole: 1,
    value: 1,
    diagonal: jump - ((node.curvature ?? 0) * node.weight) / (4 * Math.PI),
  }));
}

function placesOf(indices: Int32Array): Map<number, number> {
  const places = new Map<number, number>();
  indices.forEach((index, place) => places.set(index, place));
  return places;
}

export function layerOperator(
  workspace: Workspace,
  kernel: Kernel,
  unknowns: readonly Unknown[],
  { couplings = [], border = [], unweighted }: Extras = {},
): LinearOperator & { entries: Entries } {
  const count = unknowns.length;
  const width = widthOf(kernel.complex);
  const axes = (read: (unknown: Unknown, axis: number) => number): Float64Array[] =>
    unknowns[0].at.map((_, axis) => Float64Array.from(unknowns, (unknown) => read(unknown, axis)));
  const points: Points = {
    count,
    position: axes(({ at }, axis) => at[axis]),
    residue: axes(({ residue }, axis) => residue?.[axis] ?? 0),
    normal: axes(({ normal }, axis) => normal[axis]),
  };
  const coefficients = (key: 'charge' | 'dipole' | 'value' | 'derivative', indices: Int32Array): Values | undefined => {
    if (unknowns[0][key] === undefined) return undefined;
    const [re, im] = [new Float64Array(indices.length), new Float64Array(indices.length)];
    indices.forEach((index, place) => {
      const factor = complex(unknowns[index][key] ?? 0);
      const weight = key === 'charge' || key === 'dipole' ? unknowns[index].weight : 1;
      re[place] = weight * factor.re;
      im[place] = weight * factor.im;
    });
    return kernel.complex ? { re, im } : { re };
  };
  const placed = (indices: Int32Array): Int32Array => indices.map((index) => Math.min(index, count - 1));
  const sources = (indices: Int32Array): Sources => ({
    ...gatherPoints(points, indices),
    charge: coefficients('charge', indices),
    dipole: coefficients('dipole', indices),
  });
  const targets = (indices: Int32Array): Targets => ({
    ...gatherPoints(points, indices),
    value: coefficients('value', indices),
    derivative: coefficients('derivative', indices),
  });
  const fill = (to: Targets, from: Sources, out: Matrix): void => {
    const runs = new Int32Array(RUN * to.count);
    for (let i = 0; i < to.count; i++) {
      runs[RUN * i] = i;
      runs[RUN * i + 2] = from.count;
      runs[RUN * i + 3] = i * out.stride;
    }
    kernel.fill({ targets: to, sources: from, runs, out: out.data, complex: out.complex }, workspace);
  };
  const spacing = ({ radius, count: proxies }: Proxies): number => (2 * Math.PI * radius) / proxies;

  const entries: Entries = {
    points,
    body: Int32Array.from(unknowns, ({ body }) => body),
    weights: unweighted ? undefined : Float64Array.from(unknowns, ({ weight }) => weight),
    border: border.length,
    wavenumber: Math.hypot(kernel.wavenumber.re, kernel.wavenumber.im),
    perProxy: 1,
    block(rows, columns, out) {
      fill(targets(placed(rows)), sources(placed(columns)), out);
      const [rowPlaces, columnPlaces] = [placesOf(couplings.length > 0 ? rows : new Int32Array()), placesOf(columns)];
      const at = (i: number, j: number): number => (i * out.stride + j) * width;
      const set = (i: number, j: number, value: number): void =>
        void (out.data.fill(0, at(i, j), at(i, j + 1))[at(i, j)] = value);
      rows.forEach((row, i) => {
        if (row >= count)
          return columns.forEach((column, j) =>
            set(i, j, column < count ? border[row - count].row(unknowns[column]) : 0),
          );
        if (columnPlaces.has(row)) set(i, columnPlaces.get(row)!, unknowns[row].diagonal);
        border.forEach(
          ({ column }, b) => columnPlaces.has(count + b) && set(i, columnPlaces.get(count + b)!, column(unknowns[row])),
        );
      });
      for (const { row, column, value } of couplings) {
        if (rowPlaces.has(row) && columnPlaces.has(column))
          out.data[at(rowPlaces.get(row)!, columnPlaces.get(column)!)] += value;
      }
    },
    coupled(indices) {
      const among = new Set(couplings.length > 0 ? indices : []);
      return Int32Array.from(
        couplings.flatMap(({ row, column }) => (among.has(row) || among.has(column) ? [row, column] : [])),
      );
    },
    // Charges with dipoles span the incoming fields on every circle; charges alone miss the constant on one of radius 1.
    incoming: (rows, proxies, out) =>
      fill(
        targets(rows),
        {
          ...proxies,
          charge: constantValues(proxies.count, spacing(proxies) / proxies.radius),
          dipole: constantValues(proxies.count, -spacing(proxies)),
        },
        out,
      ),
    outgoing: (columns, proxies, out) =>
      fill(
        {
          ...proxies,
          value: constantValues(proxies.count, 1),
          derivative: constantValues(proxies.count, -proxies.radius),
        },
        sources(columns),
        out,
      ),
  };

  const size = count + border.length;
  let matrix: Matrix | undefined;
  return {
    size,
    complex: kernel.complex,
    entries,
    async apply(x, y, vectors) {
      const all = Int32Array.from({ length: size }, (_, index) => index);
      if (!matrix) entries.block(all, all, (matrix = zeroMatrix(workspace, size, size, kernel.complex)));
      const rows = (data: Float64Array): Matrix => ({ ...matrix!, rows: vectors, data });
      gemm(workspace, rows(x), matrix, rows(y), { transposeB: 'transpose' });
    },
  };
}

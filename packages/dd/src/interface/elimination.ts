// Hierarchical Schur elimination, Section 4.1 of Jerez-Hanckes, Pérez-Arancibia and Turc (2017). Subdomains merge in
// pairs until only the faces toward subdomain 0 are left. Maps are affine: their last column carries the data.
import { type Context, isRefusal, type Refusal } from '@huygens/core';
import {
  copyMatrix,
  gemm,
  gemv,
  type Matrix,
  scaleVector,
  subMatrix,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';
import type { RoundTrips } from './inverses.ts';
import { identity } from './matrices.ts';
import { countOf, type Face, onFace } from './partition.ts';
import { complexOperator, type InterfaceSystem, type RobinMaps } from './robin.ts';

type Span = Pick<Face, 'count'>;

/** The column of the data. */
const ONE: Span = { count: 1 };

/** A union of subdomains, with its Robin-to-Robin map on the faces that are still open. */
interface Group {
  readonly faces: readonly Face[];
  readonly places: ReadonlyMap<Span, number>;
  readonly map: Matrix;
}

/** The Robin data on closed faces, as a map of those on faces that were open then. */
interface Substitution {
  readonly closed: readonly Face[];
  readonly open: readonly Face[];
  readonly map: Matrix;
}

function placesOf<T extends Span>(spans: readonly T[]): Map<T, number> {
  let next = 0;
  return new Map(spans.map((span) => [span, (next += span.count) - span.count]));
}

/** Blocks of the groups' maps, and zero between faces of different groups. */
function blocksOf(
  groups: readonly Group[],
  rows: readonly Face[],
  columns: readonly Span[],
  workspace: Workspace,
): Matrix {
  const out = zeroMatrix(workspace, countOf(rows), countOf(columns), true);
  const [rowPlaces, columnPlaces] = [placesOf<Span>(rows), placesOf(columns)];
  for (const { places, map } of groups) {
    for (const [row, fromRow] of places) {
      for (const [column, fromColumn] of rowPlaces.has(row) ? places : []) {
        if (!columnPlaces.has(column)) continue;
        const to = subMatrix(out, rowPlaces.get(row)!, columnPlaces.get(column)!, row.count, column.count);
        copyMatrix(workspace, subMatrix(map, fromRow, fromColumn, row.count, column.count), to);
      }
    }
  }
  return out;
}

function gathered(vector: Float64Array, faces: readonly Face[], workspace: Workspace, last?: number): Float64Array {
  const count = countOf(faces);
  const out = workspace.float64(2 * (count + Number(last !== undefined)));
  for (const [face, place] of placesOf(faces)) out.set(onFace(vector, face), 2 * place);
  if (last !== undefined) out[2 * count] = last;
  return out;
}

function scatter(values: Float64Array, faces: readonly Face[], vector: Float64Array): void {
  for (const [face, place] of placesOf(faces))
    onFace(vector, face).set(values.subarray(2 * place, 2 * (place + face.count)));
}

/** The neighbours whose maps are smallest, which keeps the tree balanced. */
function nextPair(groups: ReadonlySet<Group>): [Group, Group] | undefined {
  const owners = new Map([...groups].flatMap((group) => group.faces.map((face) => [face, group] as const)));
  let [pair, least] = [undefined as [Group, Group] | undefined, Infinity];
  for (const [face, group] of owners) {
    const other = owners.get(face.opposite);
    if (!other || group.map.rows + other.map.rows >= least) continue;
    [pair, least] = [[group, other], group.map.rows + other.map.rows];
  }
  return pair;
}

/** Solves F_1 + S_2 F_2 = data_1 and F_2 + S_1 F_1 = data_2 on the shared faces, (4.5) to (4.9). */
async function merge(
  pair: readonly [Group, Group],
  data: Float64Array,
  roundTrips: RoundTrips,
  { kept, context }: { kept: Workspace; context: Context },
): Promise<{ group: Group; substitutions: Substitution[] } | Refusal> {
  const { workspace } = context;
  const shared = pair[0].faces.filter(({ opposite }) => pair[1].places.has(opposite));
  const closed = [shared, shared.map(({ opposite }) => opposite)];
  const open = pair.flatMap(({ faces }, side) => faces.filter((face) => !closed[side].includes(face)));
  const columns = [...open, ONE];
  const reflected = closed.map((faces) => blocksOf(pair, faces, faces, workspace));
  const [first, second] = closed.map((faces, side) => {
    const received = blocksOf(pair, closed[1 - side], columns, kept);
    scaleVector(workspace, -1, received.data);
    const own = gathered(data, faces, workspace);
    for (let at = 0; at < own.length; at++)
      received.data[2 * ((at >> 1) + 1) * received.stride - 2 + (at & 1)] += own[at];
    return received;
  });
  const roundTrip = zeroMatrix(workspace, first.rows, first.rows, true);
  gemm(workspace, reflected[1], reflected[0], roundTrip);
  gemm(workspace, reflected[1], second, first, { alpha: -1, beta: 1 });
  const failure = await roundTrips(roundTrip, first, context);
  if (failure) return { refused: failure };
  gemm(workspace, reflected[0], first, second, { alpha: -1, beta: 1 });

  const map = blocksOf(pair, open, columns, kept);
  const substitutions = [first, second].map((solved, side) => {
    gemm(workspace, blocksOf(pair, open, closed[side], workspace), solved, map, { beta: 1 });
    return { closed: closed[side], open, map: solved };
  });
  return { group: { faces: open, places: placesOf(columns), map }, substitutions };
}

/** (I - S_int S_0) F_0 = data_0 - S_int data_int, (4.10), where S_int is the map of all subdomains but 0. */
export async function eliminate(
  { partition, toRobin }: RobinMaps,
  data: Float64Array,
  { roundTrips, stored }: { readonly roundTrips: RoundTrips; readonly stored: boolean },
  context: Context,
): Promise<InterfaceSystem | Refusal> {
  const { workspace } = context;
  const leaves = partition.parts.map(({ faces }, part): Group => ({
    faces,
    places: placesOf(faces),
    map: toRobin[part],
  }));
  const groups = new Set(leaves.slice(1));
  const substitutions: Substitution[] = [];
  for (let pair = nextPair(groups); pair; pair = nextPair(groups)) {
    const two = pair;
    const merged = await workspace.scoped((scratch) =>
      merge(two, data, roundTrips, { kept: workspace, context: { ...context, workspace: scratch } }),
    );
    if (isRefusal(merged)) return merged;
    for (const group of pair) {
      groups.delete(group);
      if (group.places.has(ONE)) workspace.free(group.map.data);
    }
    groups.add(merged.group);
    substitutions.unshift(...merged.substitutions);
  }

  const { faces: outer, size } = partition.parts[0];
  const inner = outer.map(({ opposite }) => opposite);
  const affine = blocksOf([...groups], inner, [...inner, ONE], workspace);
  const [interior, exterior] = [subMatrix(affine, 0, 0, size, size), toRobin[0]];
  const reduced = gathered(data, outer, workspace);
  gemv(workspace, affine, gathered(data, inner, workspace, 1), reduced, { alpha: -1, beta: 1 });
  const matrix = stored ? identity(workspace, size) : undefined;
  if (matrix) gemm(workspace, interior, exterior, matrix, { alpha: -1, beta: 1 });
  const sent = workspace.float64(2 * size);
  const apply = (x: Float64Array, y: Float64Array): void => {
    gemv(workspace, exterior, x, sent);
    y.set(x);
    gemv(workspace, interior, sent, y, { alpha: -1, beta: 1 });
  };
  const robinData = (x: Float64Array): Float64Array => {
    const all = workspace.float64(data.length);
    const received = gathered(data, inner, workspace);
    gemv(workspace, exterior, x, received, { alpha: -1, beta: 1 });
    scatter(x, outer, all);
    scatter(received, inner, all);
    for (const { closed, open, map } of substitutions) {
      const values = workspace.float64(2 * map.rows);
      gemv(workspace, map, gathered(all, open, workspace, 1), values);
      scatter(values, closed, all);
    }
    return all;
  };
  return { operator: complexOperator(size, apply, matrix), data: reduced, robinData };
}

// Exact minimum degree for a few vertices, with their neighbours as rows of bits. Neighbours in the separators round
// them count too (Pellegrini, Roman and Amestoy 2000).
import { Ints, ints, take } from './arena';
import { Arrangement } from './graph';

/** The first word of a row holds the vertices that are being ordered. */
export const MOST_VERTICES = 64;

/** Orders a range. `bitOf` has 0 for each vertex of the whole graph, before and after. */
export function orderByDegree(arrangement: Arrangement, first: i32, count: i32, bitOf: Ints): void {
  const graph = arrangement.graph;
  const vertices = ints(graph.count).copy(count, arrangement.order.from(first));
  let known = count;
  for (let v = 0; v < count; v++) bitOf[vertices[v]] = v + 1;
  for (let v = 0; v < count; v++) {
    for (let edge = graph.start[vertices[v]], end = graph.start[vertices[v] + 1]; edge < end; edge++) {
      const u = graph.neighbours[edge];
      if (bitOf[u] != 0) continue;
      vertices[known++] = u;
      bitOf[u] = known;
    }
  }

  const rowBytes = <usize>((known + 63) >> 6) * 8;
  const rows = take(count * rowBytes);
  const degree = ints(count);
  for (let v = 0, row = rows; v < count; v++, row += rowBytes) {
    for (let at: usize = 0; at < rowBytes; at += 8) store<u64>(row + at, 0);
    store<u64>(row, (<u64>1) << v);
    for (let edge = graph.start[vertices[v]], end = graph.start[vertices[v] + 1]; edge < end; edge++) {
      const bit = bitOf[graph.neighbours[edge]] - 1;
      store<u8>(row + (bit >> 3), (<i32>load<u8>(row + (bit >> 3))) | (1 << (bit & 7)));
    }
    degree[v] = graph.start[vertices[v] + 1] - graph.start[vertices[v]] + 1;
  }
  for (let v = 0; v < known; v++) bitOf[vertices[v]] = 0;

  let left: u64 = u64.MAX_VALUE >> (64 - count);
  for (let step = 0; step < count; step++) {
    let least: i64 = i64.MAX_VALUE;
    for (let bits = left; bits; bits &= bits - 1) least = min(least, ((<i64>degree[<i32>ctz(bits)]) << 6) | ctz(bits));
    const pivot = (<i32>least) & 63;
    arrangement.place(vertices[pivot], first + step);
    const others = ~((<u64>1) << pivot);
    const pivotRow = rows + pivot * rowBytes;
    left &= others;
    for (let bits = load<u64>(pivotRow) & left; bits; bits &= bits - 1) {
      const v = <i32>ctz(bits);
      const row = rows + v * rowBytes;
      let size: u64 = 0;
      for (let at: usize = 0; at < rowBytes; at += 8) {
        const word = load<u64>(row + at) | load<u64>(pivotRow + at);
        store<u64>(row + at, word);
        size += popcnt(word);
      }
      store<u64>(row, load<u64>(row) & others);
      degree[v] = <i32>size - 1;
    }
  }
}

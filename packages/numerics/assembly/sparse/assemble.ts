// Sums a front from the matrix and from what its children leave (Duff and Reid 1983).
import { clearBytes } from '../dense/vector';
import { Ints } from '../graph/arena';
import { Frontal } from './frontal';
import { accumulate, read } from './products';
import { Front, System } from './system';

/** Children are visited from the last: this gives the one before. */
export function elderSibling(system: System, child: i32): i32 {
  return system.front(child).firstDescendant - 1;
}

export function delayedBy(front: Front): i32 {
  return front.size - front.border - front.eliminated;
}

/** Merges a sorted list into another that has room for it and shares none of its members. */
function mergeInto(list: Ints, count: i32, added: Ints, addedCount: i32): void {
  for (let to = count + addedCount; addedCount > 0;) {
    if (count > 0 && list[count - 1] > added[addedCount - 1]) list[--to] = list[--count];
    else list[--to] = added[--addedCount];
  }
}

/** The rows in order: delayed ones, the front's own, and its border. `slot` is left with the row of each position. */
function listRows(system: System, index: i32, f: Frontal, slot: Ints, added: Ints): void {
  const front = system.front(index);
  const end = front.first + front.pivots;
  const border = f.rows.from(f.candidates);
  // A position that has been met has this in `slot`: neither a row, nor the mark of another front.
  const met = ~index;
  let count = 0;
  for (let at = index - 1, delayed = 0; at >= front.firstDescendant; at = elderSibling(system, at)) {
    const child = system.front(at);
    for (let i = child.eliminated; i < child.size - child.border; i++, delayed++) {
      f.rows[delayed] = child.rows[i];
      f.columns[delayed] = child.columns[i];
    }
    let addedCount = 0;
    for (let i = child.size - child.border; i < child.size; i++) {
      const position = child.rows[i];
      added[addedCount] = position;
      addedCount += i32(position >= end) & i32(slot[position] != met);
      slot[position] = met;
    }
    mergeInto(border, count, added, addedCount);
    count += addedCount;
  }
  for (let pivot = front.first; pivot < end && count < front.border; pivot++) {
    const unknown = system.order[pivot];
    for (let at = system.rowStart[unknown], last = system.rowStart[unknown + 1]; at < last; at++) {
      const position = system.position[system.column[at]];
      if (position < end || slot[position] == met) continue;
      slot[position] = met;
      let to = count++;
      for (; to > 0 && border[to - 1] > position; to--) border[to] = border[to - 1];
      border[to] = position;
    }
  }
  for (let i = 1; i <= front.pivots; i++) f.rows[f.candidates - i] = end - i;
  for (let i = f.candidates - front.pivots; i < f.size; i++) {
    slot[f.rows[i]] = i;
    f.columns[i] = f.rows[i];
  }
}

function findEntry(system: System, row: i32, column: i32): i32 {
  let at = system.rowStart[row];
  for (let length = system.rowStart[row + 1] - at; length > 1; length -= length >> 1) {
    at += (length >> 1) * i32(system.column[at + (length >> 1)] <= column);
  }
  return at;
}

function scaledEntry<T>(system: System, at: i32, row: i32, column: i32): v128 {
  const value = read<T>(system.values + <usize>at * sizeof<T>());
  return f64x2.mul(f64x2.mul(value, f64x2.splat(system.rowScale[row])), f64x2.splat(system.columnScale[column]));
}

function addOriginals<T>(system: System, front: Front, f: Frontal, slot: Ints): void {
  for (let pivot = front.first; pivot < front.first + front.pivots; pivot++) {
    const i = system.order[pivot];
    for (let at = system.rowStart[i], end = system.rowStart[i + 1]; at < end; at++) {
      const j = system.column[at];
      const position = system.position[j];
      if (position < pivot) continue;
      accumulate<T>(f.entry<T>(slot[pivot], slot[position]), inline.always(scaledEntry<T>(system, at, i, j)));
      if (f.symmetric || position == pivot) continue;
      accumulate<T>(f.entry<T>(slot[position], slot[pivot]), scaledEntry<T>(system, findEntry(system, j, i), j, i));
    }
  }
}

function addRemainder<T>(f: Frontal, size: i32, rowOf: Ints, from: usize): void {
  const end = changetype<usize>(rowOf.from(size));
  for (let i = 0; i < size; i++) {
    const row = f.entry<T>(rowOf[i], 0);
    let column = changetype<usize>(f.symmetric ? rowOf.from(i) : rowOf);
    for (; column + 4 < end; column += 8, from += 2 * sizeof<T>()) {
      inline.always(accumulate<T>(row + load<u32>(column) * sizeof<T>(), read<T>(from)));
      inline.always(accumulate<T>(row + load<u32>(column, 4) * sizeof<T>(), read<T>(from + sizeof<T>())));
    }
    if (column == end) continue;
    inline.always(accumulate<T>(row + load<u32>(column) * sizeof<T>(), read<T>(from)));
    from += sizeof<T>();
  }
}

/** `slot` and `list` have room for all of the system's unknowns, and `slot` holds no negative number. */
export function assemble<T>(system: System, index: i32, f: Frontal, slot: Ints, list: Ints): void {
  const front = system.front(index);
  listRows(system, index, f, slot, list);
  for (let i = 0; i < f.size; i++) {
    const first = f.symmetric ? i & ~3 : 0;
    clearBytes(f.stride - first * sizeof<T>(), f.entry<T>(i, first));
  }
  addOriginals<T>(system, front, f, slot);
  for (let at = index - 1, delayed = 0; at >= front.firstDescendant; at = elderSibling(system, at)) {
    const child = system.front(at);
    const size = child.size - child.eliminated;
    for (let i = 0; i < size; i++)
      list[i] = i < size - child.border ? delayed++ : slot[child.rows[child.eliminated + i]];
    addRemainder<T>(f, size, list, child.remainder);
  }
}

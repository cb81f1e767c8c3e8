// From the matrices of cells to compressed rows. `places` gives the `size` rows of each cell, or -1 for none.

function get(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * <usize>index);
}

function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + 4 * <usize>index, value);
}

/** Adds one to an entry, and returns what it was. */
function bump(array: usize, index: i32): i32 {
  const before = get(array, index);
  set(array, index, before + 1);
  return before;
}

/** Counts the cells of each row, two places late in `start`; or, given `listed`, lists them and moves the starts on. */
export function listCells(from: i32, to: i32, size: i32, places: usize, start: usize, listed: usize): void {
  for (let cell = from, at = from * size; cell < to; cell++) {
    for (let i = 0; i < size; i++, at++) {
      const row = get(places, at);
      if (row < 0) continue;
      if (listed) set(listed, inline.always(bump(start, row + 1)), cell);
      else inline.always(bump(start, row + 2));
    }
  }
}

/**
 * Visits once each row that shares a cell with one of a run of rows. Without `column` it counts them, two places late in
 * `next`. With it, it writes the transpose, which is the same pattern with sorted rows, and moves the starts on.
 * `seen` is zeroed before the first pass, and begins with a place for row -1.
 */
export function couple(
  from: i32,
  to: i32,
  size: i32,
  places: usize,
  start: usize,
  listed: usize,
  seen: usize,
  next: usize,
  column: usize,
): void {
  for (let row = from; row < to; row++) {
    const mark = column ? ~row : row + 1;
    let count = 0;
    set(seen, 0, mark);
    for (let at = get(start, row), end = get(start, row + 1); at < end; at++) {
      let place = places + 4 * <usize>size * get(listed, at);
      const last = place + 4 * size;
      do {
        const other = load<i32>(place) + 1;
        const fresh = get(seen, other) != mark;
        set(seen, other, mark);
        count += <i32>fresh;
        if (column && fresh) set(column, inline.always(bump(next, other)), row);
        place += 4;
      } while (place < last);
    }
    if (!column) set(next, row + 2, count);
  }
}

/**
 * Adds the cells' complex matrices. Each of the tasks, whose number is a power of two, has its own runs of rows, so the
 * sums do not depend on the threads. `scratch` has an integer for each row and task.
 */
export function scatter(
  task: i32,
  _thread: i32,
  tasks: i32,
  rows: i32,
  cells: i32,
  size: i32,
  places: usize,
  matrices: usize,
  rowStart: usize,
  column: usize,
  values: usize,
  complex: bool,
  scratch: usize,
): void {
  const entryOf = scratch + 4 * <usize>task * rows;
  for (let cell = 0; cell < cells; cell++, places += 4 * size) {
    for (let i = 0; i < size; i++, matrices += 16 * size) {
      const row = get(places, i);
      if (row < 0 || ((row >> 7) & (tasks - 1)) != task) continue;
      let at = get(rowStart, row);
      const end = get(rowStart, row + 1);
      do set(entryOf, get(column, at), at);
      while (++at < end);
      let j = 0;
      do {
        const other = get(places, j);
        if (other < 0) continue;
        const entry = v128.load(matrices + 16 * j);
        const to = values + ((<usize>get(entryOf, other)) << (complex ? 4 : 3));
        if (complex) v128.store(to, f64x2.add(v128.load(to), entry));
        else store<f64>(to, load<f64>(to) + f64x2.extract_lane(entry, 0));
      } while (++j < size);
    }
  }
}

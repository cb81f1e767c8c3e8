import { once } from '@huygens/numerics/internal';

/** A table as large as the mesh that work on a small part of it may borrow, one piece of work at a time. */
export class Marks {
  private readonly table: () => Int32Array;

  constructor(size: number) {
    this.table = once(() => new Int32Array(size).fill(-1));
  }

  /** The table gives the last place of each of the items in their list, and -1 for everything else. */
  withPlaces<T>(items: Int32Array, work: (places: Int32Array) => T): T {
    const places = this.table();
    number(items, places);
    try {
      return work(places);
    } finally {
      clear(items, places);
    }
  }

  /** The distinct items that are not negative, in the order of their first places. It overwrites the list. */
  distinct(items: Int32Array): Int32Array {
    const seen = this.table();
    let count = 0;
    for (let i = 0; i < items.length; i++) {
      if (items[i] >= 0 && seen[items[i]] < 0) seen[(items[count++] = items[i])] = 0;
    }
    const found = items.slice(0, count);
    clear(found, seen);
    return found;
  }
}

function number(items: Int32Array, places: Int32Array): void {
  for (let i = 0; i < items.length; i++) places[items[i]] = i;
}

function clear(items: Int32Array, places: Int32Array): void {
  for (let i = 0; i < items.length; i++) places[items[i]] = -1;
}

/** Lists laid end to end: list i is `items` from start[i] up to start[i + 1]. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** For each of `count` values, the rows that hold it, in order. Negative values are passed over. */
export function rowsHolding(values: Int32Array, count: number, rowOf: (place: number) => number): Lists {
  const start = new Int32Array(count + 2);
  for (let place = 0; place < values.length; place++) if (values[place] >= 0) start[values[place] + 2]++;
  for (let value = 2; value < start.length; value++) start[value] += start[value - 1];
  const items = new Int32Array(start[count + 1]);
  for (let place = 0; place < values.length; place++) {
    if (values[place] >= 0) items[start[values[place] + 1]++] = rowOf(place);
  }
  return { start: start.subarray(0, count + 1), items };
}

export function listAt({ start, items }: Lists, index: number): Int32Array {
  return items.subarray(start[index], start[index + 1]);
}

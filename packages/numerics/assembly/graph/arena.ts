// Arrays by pointer, and a stack of scratch memory to take them from. Each thread has its own `arena`.

@unmanaged
export class Ints {
  [key: number]: i32;

  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  @inline from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  fill(count: i32, value: i32): Ints {
    for (let i = 0; i < count; i++) this[i] = value;
    return this;
  }

  /** The source may overlap this array if it lies above it. */
  copy(count: i32, source: Ints): Ints {
    for (let i = 0; i < count; i++) this[i] = source[i];
    return this;
  }
}

@unmanaged
export class Doubles {
  [key: number]: f64;

  @inline @operator('[]') get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }

  fill(count: i32, value: f64): Doubles {
    for (let i = 0; i < count; i++) this[i] = value;
    return this;
  }
}

export class arena {
  /** Setting it back to an earlier value frees all that was taken since. */
  static top: usize = 0;
  static end: usize = 0;
}

export function useArena(start: usize, end: usize): void {
  arena.top = start;
  arena.end = end;
}

/** Not cleared. */
export function take(bytes: usize): usize {
  const start = arena.top;
  const size = (bytes + 15) & ~15;
  if (size > arena.end - start) unreachable();
  arena.top = start + size;
  return start;
}

export function record<T>(): T {
  return changetype<T>(take(offsetof<T>()));
}

export function ints(count: i32): Ints {
  return changetype<Ints>(take(4 * <usize>count));
}

export function doubles(count: i32): Doubles {
  return changetype<Doubles>(take(8 * <usize>count));
}

/** Bits that look random, and are the same on every run. */
export function scramble(seed: u32): u32 {
  seed = (seed ^ (seed >> 16) ^ 0x5bd1e995) * 0x9e3779b1;
  seed = (seed ^ (seed >> 15)) * 0x85ebca6b;
  return seed ^ (seed >> 13);
}

// A multi-index is one integer, with a byte for each axis, so that indices add and subtract as integers do.

export const unit = (axis: number): number => 1 << (8 * axis);
export const part = (index: number, axis: number): number => (index >> (8 * axis)) & 255;
export const degreeOf = (index: number): number => part(index, 0) + part(index, 1) + part(index, 2);

/** Whether no part of `index` is below that of `other`. */
export function covers(index: number, other: number): boolean {
  return part(index, 0) >= part(other, 0) && part(index, 1) >= part(other, 1) && part(index, 2) >= part(other, 2);
}

const FACTORIALS = [1];
export function factorial(n: number): number {
  return (FACTORIALS[n] ??= n * factorial(n - 1));
}

export function factorialOf(index: number): number {
  return factorial(part(index, 0)) * factorial(part(index, 1)) * factorial(part(index, 2));
}

/** Visits the indices that `top` covers, up to a degree, with the first axis running fastest. */
export function eachBelow(top: number, degree: number, visit: (index: number) => void): void {
  for (let z = 0; z <= Math.min(part(top, 2), degree); z++)
    for (let y = 0; y <= Math.min(part(top, 1), degree - z); y++)
      for (let x = 0; x <= Math.min(part(top, 0), degree - z - y); x++) visit(x | (y << 8) | (z << 16));
}

export function indicesUpTo(dimension: number, degree: number): number[] {
  const indices: number[] = [];
  eachBelow(unit(dimension) - 1, degree, (index) => indices.push(index));
  return indices;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Makes each value when it is first asked for. An operator thus records only what its outputs need. */
export function lazily<Value, Key = number>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    let value = made.get(key);
    if (value === undefined) made.set(key, (value = make(key)));
    return value;
  };
}

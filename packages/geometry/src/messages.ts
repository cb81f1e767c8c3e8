export function showNumber(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** A point, to a millionth of `size`: the length of the shape that it lies on. */
export function showPoint(point: readonly number[], size: number): string {
  const show = (value: number): string => {
    const digits = 6 + Math.ceil(Math.log10(Math.abs(value) / size));
    return digits >= 1 ? showNumber(value, Math.min(17, digits)) : '0';
  };
  return `(${point.map(show).join(', ')})`;
}

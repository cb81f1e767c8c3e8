// Values of a problem or a result, as a person reads them.
import type { Json } from './contracts/context.ts';

function numberText(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}

/** In YAML's flow style, with complex numbers as a + bi. Longer lists than `mostItems` are cut short. */
export function valueText(value: Json | undefined, digits = 15, mostItems = Infinity): string {
  if (typeof value === 'number') return numberText(value, digits);
  if (typeof value !== 'object' || value === null) return value === undefined ? '' : String(value);
  if (Array.isArray(value)) {
    const items = value.slice(0, mostItems).map((item: Json) => valueText(item, digits, mostItems));
    return `[${items.join(', ')}${value.length > mostItems ? ', ...' : ''}]`;
  }
  const { re, im } = value as Record<string, Json>;
  if (typeof re === 'number' && typeof im === 'number') {
    return `${numberText(re, digits)} ${im < 0 ? '-' : '+'} ${numberText(Math.abs(im), digits)}i`;
  }
  const { type, ...options } = value as Record<string, Json | undefined>;
  const given = Object.entries(options).filter(([, option]) => option !== undefined);
  const parts = given.map(([key, option]) => `${key}: ${valueText(option, digits, mostItems)}`);
  if (type === undefined) return `{ ${parts.join(', ')} }`;
  return parts.length === 0 ? valueText(type) : `${valueText(type)} (${parts.join(', ')})`;
}

export interface Random {
  between(low: number, high: number): number;
  /** Evenly in the logarithm. */
  spread(low: number, high: number): number;
  /** From a half to one in size, with either sign. */
  signed(): number;
  chance(probability: number): boolean;
  pick<T>(list: readonly T[]): T;
  direction(dimension: number): number[];
}

export function seeded(seed: number): Random {
  let state = seed * 2654435761 + 1;
  function next(): number {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const between = (low: number, high: number): number => low + (high - low) * next();
  return {
    between,
    spread: (low, high) => low * (high / low) ** next(),
    signed: () => between(0.5, 1) * (next() < 0.5 ? -1 : 1),
    chance: (probability) => next() < probability,
    pick: (list) => list[Math.floor(next() * list.length)],
    direction(dimension) {
      const [angle, z] = [between(0, 2 * Math.PI), dimension === 3 ? between(-1, 1) : 0];
      const across = Math.sqrt(1 - z * z);
      return [across * Math.cos(angle), across * Math.sin(angle), z].slice(0, dimension);
    },
  };
}

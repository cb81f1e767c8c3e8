// Densities as plain data, from one problem to the next.
import type { Guess, Nodes, Values } from '@huygens/core';
import { stretchesOf } from './system/numbering.ts';

export function byWall(nodes: Nodes, densities: readonly Values[]): Guess['densities'] {
  const stretches = stretchesOf(nodes);
  return densities.map(({ re, im }) =>
    stretches.map(({ start, end }) => ({
      re: Array.from(re.subarray(start, end)),
      im: im && Array.from(im.subarray(start, end)),
    })),
  );
}

/** A wall with another number of nodes is interpolated by their order. Undefined if the walls are not the same. */
export function atNodes(nodes: Nodes, densities: Guess['densities']): Values[] | undefined {
  const stretches = stretchesOf(nodes);
  if (densities.some((walls) => walls.length !== stretches.length)) return undefined;
  const joined = (walls: readonly (readonly number[])[]): Float64Array => {
    const values = new Float64Array(nodes.count);
    stretches.forEach(({ start, end }, wall) => {
      const old = walls[wall];
      for (let node = start; node < end; node++) {
        const place = ((node - start) * old.length) / (end - start);
        const left = Math.floor(place);
        values[node] = old[left] + (place - left) * (old[Math.min(left + 1, old.length - 1)] - old[left]);
      }
    });
    return values;
  };
  return densities.map((walls) => ({
    re: joined(walls.map(({ re }) => re)),
    im: walls[0].im && joined(walls.map(({ im }) => im!)),
  }));
}

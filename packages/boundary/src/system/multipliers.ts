// Fourier multipliers on rings. Each is a circulant, which one FFT of its symbol gives.
import type { BoundaryRule, Multiplier, PerWall, Scaling } from '@huygens/core';
import { complex, inverseFft, times } from '@huygens/numerics';
import type { Numbering } from './numbering.ts';
import type { Triplets } from './triplets.ts';

/** Entry j is that of a source j places before its target. The highest mode, a cosine, takes the mean of ±m. */
function circulantOf(symbol: Multiplier['symbol'], wall: number, count: number): Float64Array {
  const entries = new Float64Array(2 * count);
  for (let mode = -(count >> 1); mode <= count >> 1; mode++) {
    const { re, im } = times(2 * Math.abs(mode) === count ? 0.5 : 1, symbol(mode, wall));
    entries[2 * ((mode + count) % count)] += re;
    entries[2 * ((mode + count) % count) + 1] += im;
  }
  inverseFft(entries);
  return entries;
}

export function addMultipliers({ system, nodes, blocks }: Numbering, { rings }: BoundaryRule, out: Triplets): void {
  system.densities.forEach(({ multipliers = [], equationScaling }, equation) => {
    for (const { density, factor, symbol } of multipliers) {
      const [row, column] = [blocks[equation], blocks[density]];
      for (const { first, count } of rings!) {
        const all = Array.from({ length: count }, (_, j) => first + j);
        const targets = all.filter((node) => factor[nodes.wall[node]] && row.index[node] >= 0);
        if (targets.length === 0) continue;
        const speed = (scaling: PerWall<Scaling>, node: number): number =>
          scaling[nodes.wall[node]] === 'flux' ? (nodes.weight[node] * count) / (2 * Math.PI) : 1;
        const sources = all.filter((node) => column.index[node] >= 0);
        const scales = sources.map((node) => column.columnScale[node] * speed(system.densities[density].scaling, node));
        const circulant = circulantOf(symbol, nodes.wall[targets[0]], count);
        for (const target of targets) {
          const { re, im } = times(
            factor[nodes.wall[target]] ?? complex(0),
            row.rowScale[target] / speed(equationScaling, target),
          );
          sources.forEach((source, j) => {
            const at = 2 * ((target - source + count) % count);
            const [real, imaginary] = [scales[j] * circulant[at], scales[j] * circulant[at + 1]];
            out.add(row.index[target], column.index[source], re * real - im * imaginary, re * imaginary + im * real);
          });
        }
      }
    }
  });
}

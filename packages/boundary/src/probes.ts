import { type Layout, type Points, pointsFrom } from '@huygens/core';

const PROBES = 48;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Probes {
  readonly region: number;
  readonly points: Points;
}

const found = new WeakMap<Layout, Probes[]>();

/** Points spread over the walls, with no symmetry, grouped by the region from which they are seen. */
export function probesOf(layout: Layout): Probes[] {
  if (!found.has(layout)) {
    const { walls } = layout;
    const rows = new Map<number, number[][]>();
    for (let probe = 0; probe < PROBES && walls.length > 0; probe++) {
      const { edge, inside, outside } = walls[Math.floor((probe * walls.length) / PROBES)];
      const { x, y } = edge.sample(Float64Array.of(0.02 + 0.96 * (((probe + 1) * GOLDEN) % 1)), 'start');
      const region = outside ?? inside!;
      rows.set(region, [...(rows.get(region) ?? []), [edge.start[0] + x[0], edge.start[1] + y[0]]]);
    }
    found.set(
      layout,
      [...rows].map(([region, points]) => ({ region, points: pointsFrom(points) })),
    );
  }
  return found.get(layout)!;
}

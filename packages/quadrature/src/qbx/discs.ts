import type { Centres } from '@huygens/core';
import { gather } from '@huygens/core/internal';
import type { PanelSet } from '../panels/panel-set.ts';
import { roomAtNodes } from './room.ts';

export interface Expansion {
  /** The highest mode kept. */
  readonly order: number;
  /** In panel lengths, where nothing is in the way. Elsewhere a disc takes the same share of the room that it has. */
  readonly radius: number;
  /** An anisotropic kernel has its poles up to this many times nearer to a panel. */
  readonly stretch?: number;
}

/** The discs through which some targets see the field. Each target takes the mean over the sides. */
export interface Discs extends Pick<Expansion, 'stretch'> {
  readonly sides: readonly Centres[];
  /** The largest at each target. */
  readonly radius: Float64Array;
}

/** One disc on either side of each node. */
export function discsAtNodes(set: PanelSet, { order, radius, stretch }: Expansion): Discs {
  const [front, back] = roomAtNodes(set).map(({ free }) => free.map((room) => 2 * radius * room));
  const centres = (radii: Float64Array, side: number): Centres => ({
    order,
    offset: set.nodes.normal.map((axis) => axis.map((part, node) => side * radii[node] * part)),
  });
  return {
    stretch,
    sides: [centres(front, 1), centres(back, -1)],
    radius: front.map((size, node) => Math.max(size, back[node])),
  };
}

export function gatherCentres({ order, offset }: Centres, targets: ArrayLike<number>): Centres {
  return { order, offset: offset.map((axis) => gather(axis, targets)) };
}

import type { Contribution } from '@huygens/core';
import { stockOrders } from './orders.ts';
import { planes, rings } from './partitions.ts';
import { nonOverlapping, sweep, twoParameter } from './providers.ts';

export const sweepContributions: readonly Contribution[] = [
  sweep,
  nonOverlapping,
  twoParameter,
  ...stockOrders,
  planes,
  rings,
];

import type { Contribution } from '@huygens/core';
import { stockOrders } from './orders.ts';
import { planes, rings } from './partitions.ts';
import { nonOverlapping, sweep, twoParameter } from './providers.ts';
import { zeroFrequency } from './zero-frequency.ts';

export const sweepContributions: readonly Contribution[] = [
  sweep,
  nonOverlapping,
  twoParameter,
  zeroFrequency,
  ...stockOrders,
  planes,
  rings,
];

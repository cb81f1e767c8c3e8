// The six splittings of the interface system I - T of Bouziani, Nataf and Tournier (2023), each as an order of solves.
import { type Contribution, defineSlot } from '@huygens/core';

/** Neighbours: earlier ones, later ones, or all. */
export type Side = -1 | 1 | 0;

/** One solve. It uses the newest data from some neighbours, and renews the data of some. */
export interface Step {
  readonly subdomain: number;
  readonly reads: Side;
  readonly sends: Side;
}

/** Solves that do not wait for each other. */
export type Stage = readonly Step[];

export interface Order {
  /** Whether the data start as those that each subdomain's own load sends, and not as zero. */
  readonly primed: boolean;
  stages(count: number): Stage[];
}

export const orders = defineSlot<Order>('order', { summary: 'The order in which subdomains pass data on.' });

export function together(count: number): Stage {
  return Array.from({ length: count }, (_, subdomain) => ({ subdomain, reads: 0, sends: 0 }));
}

function forward(count: number, reads: Side = 0): Stage[] {
  return Array.from({ length: count - 1 }, (_, subdomain) => [{ subdomain, reads, sends: 1 }]);
}

function backward(count: number, reads: Side = 0): Stage[] {
  return Array.from({ length: count - 1 }, (_, done) => [{ subdomain: count - 1 - done, reads, sends: -1 }]);
}

function crossing(count: number): Stage[] {
  const back = backward(count, 1);
  return forward(count, -1).map((stage, index) => [...stage, ...back[index]]);
}

export const JACOBI: Order = { primed: true, stages: () => [] };

const ORDERS: Record<string, Order & { readonly summary: string }> = {
  jacobi: { summary: 'All strips at once.', ...JACOBI },
  'gauss-seidel': {
    summary: 'All at once, and then a sweep forward.',
    primed: true,
    stages: (count) => forward(count),
  },
  'symmetric-gauss-seidel': {
    summary: 'All at once, and then a sweep forward and one back.',
    primed: true,
    stages: (count) => [...forward(count), ...backward(count)],
  },
  'block-jacobi': { summary: 'Two sweeps at once, from either end.', primed: false, stages: crossing },
  'block-gauss-seidel': {
    summary: 'A sweep forward and one back: the classical double sweep.',
    primed: false,
    stages: (count) => [...forward(count), ...backward(count)],
  },
  'block-symmetric-gauss-seidel': {
    summary: 'Sweeps forward, back and forward again.',
    primed: false,
    stages: (count) => [...forward(count), ...backward(count), ...forward(count)],
  },
};

export const stockOrders: readonly Contribution[] = Object.entries(ORDERS).map(([name, order]) =>
  orders.provide(name, { summary: order.summary, create: () => order }),
);

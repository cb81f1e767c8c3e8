import type { Layout, ReductionForecast } from '@huygens/core';
import type { Options } from './options.ts';
import type { Subdomain } from './subdomains.ts';

const ENTRY_BYTES = 16;
const SECONDS_PER_ENTRY = 75e-9;
/** Of one complex multiplication and addition in a product of matrices. */
const SECONDS_PER_PRODUCT = 4e-10;
const STORED_BYTES_PER_SECOND = 1.5e10;
/** Krylov steps for each digit, over the root of the wavelengths along all walls. */
const STEPS = { robin: 7, dtn: 2, 'square-root': 2.5, eliminated: 1.8 };

export function forecastOf(
  { walls }: Layout,
  subdomains: readonly Subdomain[],
  { transmission, elimination }: Options,
  { nodes, tolerance }: { readonly nodes: number; readonly tolerance: number },
): ReductionForecast {
  const sizes = subdomains.map(({ outward }) => (nodes * outward.size) / walls.length);
  const total = (power: number): number => sizes.reduce((sum, size) => sum + size ** power, 0);
  const eliminated = elimination !== 'none';
  const size = Math.round(eliminated ? sizes[0] : 2 * nodes);
  const waves = walls.reduce((sum, { length, inside, outside }) => {
    const [inner, outer] = [inside!, outside!].map((region) => Math.abs(subdomains[region].kernel.wavenumber.re));
    return sum + (length * Math.max(inner, outer)) / (2 * Math.PI);
  }, 1);
  const [layers, products] = transmission === 'dtn' ? [7, 6.5] : [5, 5];
  const merges = { none: 0, lu: 3, neumann: 20 }[elimination];
  const largest = sizes.reduce((most, own) => Math.max(most, own), 0);
  return {
    size,
    complex: true,
    offers: ['matrix'],
    seconds: layers * total(2) * SECONDS_PER_ENTRY + (products + merges) * total(3) * SECONDS_PER_PRODUCT,
    bytes: ENTRY_BYTES * ((eliminated ? 6 : 3) * total(2) + 4 * largest ** 2),
    applySeconds: (ENTRY_BYTES * (eliminated ? 2 * size ** 2 : total(2))) / STORED_BYTES_PER_SECOND,
    iterations: -Math.log10(tolerance) * Math.sqrt(waves) * STEPS[eliminated ? 'eliminated' : transmission],
  };
}

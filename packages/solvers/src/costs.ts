import { widthOf } from '@huygens/numerics';

/** Measured rates of one thread, for forecasts. */
const LU_FLOPS_PER_SECOND = 19e9;
const COMPLEX_LU_COST = 3.2;
const STREAMED_BYTES_PER_SECOND = 15e9;

export function entryBytes(complex: boolean): number {
  return 8 * widthOf(complex);
}

export function streamSeconds(bytes: number): number {
  return bytes / STREAMED_BYTES_PER_SECOND;
}

/** Factoring a matrix, with the passes that fill, balance and check it. */
export function luSeconds(size: number, complex: boolean): number {
  const flops = (2 / 3) * size ** 3 * (complex ? COMPLEX_LU_COST : 1);
  return flops / LU_FLOPS_PER_SECOND + 16 * streamSeconds(size ** 2 * entryBytes(complex));
}

/** Solving with the factors: one vector runs at the speed of memory, and many at that of the product. */
export function substitutionSeconds(size: number, complex: boolean, count: number): number {
  const flops = 2 * size ** 2 * widthOf(complex) ** 2;
  return streamSeconds(size ** 2 * entryBytes(complex)) + ((count - 1) * flops) / LU_FLOPS_PER_SECOND;
}

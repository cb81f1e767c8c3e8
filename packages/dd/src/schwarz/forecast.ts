// What a Schwarz method is expected to cost, from a typical subdomain.
import type { Cost, LocalSolver } from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import type { SubdomainForecast, VolumeSystem } from '../coarse/slot.ts';
import type { Method } from './prepare.ts';

/** By dimension: the unknowns of a subdomain when the options give no count. */
const USUAL_SIZE = { 2: 5000, 3: 3000 };
const FEWEST_SUBDOMAINS = 4;
/** The share of a factorization's peak memory that is left when it is done. */
const KEPT = 0.7;
/** Measured rates of one thread. */
const BYTES_PER_SECOND = 8e9;
const SECONDS_PER_CELL = 5e-7;
const ASSEMBLY_SECONDS_PER_ENTRY = 1e-7;
const COARSE_FLOPS_PER_SECOND = 5e9;
const SECONDS_PER_SUBDOMAIN = 2e-3;
/** Products with Z and with A in one application, and applications of the first level. */
const PASSES = {
  additive: { basis: 2, matrix: 0, first: 1 },
  deflated: { basis: 2, matrix: 1, first: 1 },
  balancing: { basis: 4, matrix: 2, first: 1 },
  generic: { basis: 2, matrix: 1, first: 2 },
};

/** How many cells wide each of so many subdomains is. */
export function cellsAcross({ cells, dimension }: VolumeSystem['volume'], count: number): number {
  return (cells / count / (dimension === 2 ? 2 : 6)) ** (1 / dimension);
}

/** The same for any number of ranks up to it, so that they change no result. */
export function usualCount({ size, volume, ranks = 1 }: VolumeSystem): number {
  const count = Math.max(FEWEST_SUBDOMAINS, Math.round(size / USUAL_SIZE[volume.dimension]));
  return Math.max(ranks, Math.min(count, Math.ceil(volume.cells / 8)));
}

export function typicalSubdomain(
  system: VolumeSystem,
  count: number,
  overlap: number,
  solver: LocalSolver,
): SubdomainForecast & { readonly bytes: number } {
  const { dimension, cells, extent } = system.volume;
  const across = cellsAcross(system.volume, count);
  const sidesCut = 1 - count ** (-1 / dimension);
  const growth = Math.min(count, (1 + (sidesCut * (2 * overlap + 1)) / across) ** dimension);
  const size = Math.ceil((system.size / count) * growth);
  const side = (extent.reduce((product, length) => product * length) * (growth / count)) ** (1 / dimension);
  const volume = { ...system.volume, cells: (cells / count) * growth, extent: extent.map(() => side) };
  const { seconds, bytes, solveSeconds } = solver.forecast({ ...system, size, volume });
  return {
    size,
    cut: Math.ceil(2 * dimension * sidesCut * size ** (1 - 1 / dimension)),
    wavelengths: (system.wavelengths * side) / Math.max(...extent),
    overlaps: across / (2 * overlap + 1),
    factorSeconds: seconds,
    solveSeconds,
    bytes,
  };
}

function expectedSteps(system: VolumeSystem, local: SubdomainForecast, method: Method): number {
  const { kind, dimension } = system.volume;
  const across = Math.min(method.partition.count, system.volume.cells) ** (1 / dimension);
  const digits = Math.max(1, -Math.log10(system.tolerance));
  if (!method.coarse) return digits * (1 + across * (kind === 'waves' ? 2 : 0.7 * Math.sqrt(local.overlaps)));
  return digits * method.coarse.stepsPerDigit * (method.combine === 'additive' ? 1.7 : 1);
}

/** For one rank. The discretization counts the bytes of the matrix, whose place the shares take. */
export function forecastSchwarz(
  system: VolumeSystem,
  local: ReturnType<typeof typicalSubdomain>,
  method: Method,
): Cost & { readonly applySeconds: number; readonly iterations: number } {
  const { size, complex, volume, ranks = 1 } = system;
  const count = Math.min(method.partition.count, volume.cells);
  const entryBytes = 8 * widthOf(complex);
  const stack = (count * local.size) / ranks;
  const matrixBytes = (size / ranks) * volume.entriesPerRow * (entryBytes + 4);
  const assembly = stack * volume.entriesPerRow * ASSEMBLY_SECONDS_PER_ENTRY;
  const productSeconds = (matrixBytes + 6 * stack * entryBytes) / BYTES_PER_SECOND;
  const turns = method.variant === 'alternating' ? 2 ** volume.dimension : 1;
  const firstSeconds = (count / ranks) * local.solveSeconds + (turns - 0.5) * productSeconds;
  const first = {
    seconds:
      volume.cells * SECONDS_PER_CELL + assembly + (count / ranks) * (local.factorSeconds + SECONDS_PER_SUBDOMAIN),
    bytes: (count / ranks) * KEPT * local.bytes + stack * (3 * entryBytes + 24),
    applySeconds: firstSeconds,
    iterations: Math.ceil(expectedSteps(system, local, method)),
  };
  if (!method.coarse) return first;

  const { modes, seconds } = method.coarse;
  const passes = PASSES[method.combine];
  // The vectors of waves are real in a subdomain that lies clear of the boundary.
  const inner = volume.kind === 'waves' ? Math.max(0, 1 - 2 / count ** (1 / volume.dimension)) ** volume.dimension : 0;
  const basisBytes = stack * modes * (inner * 8 + (1 - inner) * entryBytes);
  // The coarse matrix is that of a grid of subdomains, with dense blocks for entries. A dissection fills this many.
  const blocks = Math.min(count, volume.dimension === 2 ? 3.5 * Math.log2(2 * count) : 20 * Math.cbrt(count)) * count;
  const coarseBytes = blocks * modes ** 2 * entryBytes;
  const coarseFlops =
    widthOf(complex) ** 2 * (12 * stack * modes ** 2 + 20 * count ** (3 - 3 / volume.dimension) * modes ** 3);
  return {
    ...first,
    seconds:
      first.seconds +
      assembly +
      (count / ranks) * seconds +
      modes * productSeconds +
      coarseFlops / COARSE_FLOPS_PER_SECOND,
    bytes: first.bytes + basisBytes + coarseBytes + 3 * stack * entryBytes,
    applySeconds:
      passes.first * firstSeconds +
      passes.matrix * productSeconds +
      (passes.basis * (basisBytes + coarseBytes / 2)) / BYTES_PER_SECOND,
  };
}

// What the methods on an interface system share before they run: their choices, refusals and costs.
import {
  type Catalogue,
  type Choice,
  type Context,
  type Cost,
  type Fields,
  isRefusal,
  type LinearOperator,
  type LocalSolver,
  localSolvers,
  type Preconditioner,
  type PreconditionerApproach,
  type Preconditioning,
  type Refusal,
  type Settings,
  type SystemForecast,
  type VolumeForecast,
  type z,
} from '@huygens/core';
import { type Partitioner, type PartitionPlan, partitions } from '../decomposition/partition.ts';
import { stock, written } from '../options.ts';
import { type InterfaceCondition, interfaces, type Transmission } from '../transmission/slot.ts';
import { Network } from './network.ts';
import { chainOf } from './partitions.ts';

/** A default subdomain is about this many nodes across. */
const NODES_ACROSS = 40;
/** To assemble and keep one entry of a local matrix. */
const ENTRY = { seconds: 1.5e-7, bytes: 20 };

export interface Options {
  readonly strips?: number;
  readonly partition?: Choice<Partitioner>;
  readonly localSolver?: Choice<LocalSolver>;
}

export interface Demands {
  /** Whether each subdomain may touch only the one before and the one after. */
  readonly chain: boolean;
  readonly overlap: number;
  readonly auxiliary: number;
  /** For each subdomain: how many problems are factored, and solved in one step. */
  readonly problems: number;
  readonly solves: number;
  readonly settings: Settings;
  /** The steps that gain one digit, for so many subdomains in a row. */
  stepsPerDigit(inRow: number): number;
  prepare(network: Network, solver: LocalSolver): Promise<Preconditioning>;
}

export function localSolverField(fields: Fields): z.ZodType<Choice<LocalSolver> | undefined> {
  return fields.choice(localSolvers).optional().describe('By default the one with the least forecast time.');
}

/** For systems that come from cells. Cuts that absorb serve a closed cavity too, whose real system then goes in complex numbers. */
export function onCells(assess: Preconditioner['assess']): Preconditioner {
  return {
    assess(system) {
      const { volume, offers, symmetry } = system;
      if (!volume || !offers.includes('cells')) return { refused: 'it needs the cells of a volume mesh' };
      return assess(volume.kind === 'waves' ? { ...system, complex: true, symmetry: symmetry && 'symmetric' } : system);
    },
  };
}

/** The condition that is named, or else `forWaves` or the best for another equation. */
export function transmissionFor(
  named: Choice<InterfaceCondition> | undefined,
  forWaves: string,
  system: SystemForecast,
  catalogue: Catalogue,
): { transmission: Transmission; settings: Settings } | Refusal {
  const kind = system.volume?.kind;
  const name = kind === 'waves' ? forWaves : kind === 'convection' ? 'open' : 'optimized';
  const choice = named ?? stock(catalogue, interfaces, name);
  const transmission = choice.create().assess(system);
  return isRefusal(transmission) ? transmission : { transmission, settings: written(choice) };
}

export function cheapestSolver(
  named: Choice<LocalSolver> | undefined,
  system: Parameters<LocalSolver['forecast']>[0],
  catalogue: Catalogue,
): (ReturnType<LocalSolver['forecast']> & { readonly choice: Choice<LocalSolver> }) | Refusal {
  const [best] = (named ? [named] : catalogue.defaults(localSolvers))
    .map((choice) => ({ choice, ...choice.create().forecast(system) }))
    .sort((a, b) => a.seconds - b.seconds);
  return best ?? { refused: 'no plugin provides a localSolver' };
}

function nodesAlong({ extent, dimension }: VolumeForecast, size: number): number {
  const longest = Math.max(...extent);
  return (size / extent.reduce((product, length) => (product * length) / longest, 1)) ** (1 / dimension);
}

function partitionFor(
  options: Options,
  chain: boolean,
  system: SystemForecast,
  catalogue: Catalogue,
): PartitionPlan | Refusal {
  const { size, ranks = 1 } = system;
  const volume = system.volume!;
  const natural = chain ? nodesAlong(volume, size) / NODES_ACROSS : size / NODES_ACROSS ** volume.dimension;
  const choice = options.partition ?? stock(catalogue, partitions, chain ? 'strips' : 'boxes');
  const plan = choice.create().plan(volume, options.strips ?? Math.max(2, ranks, Math.round(natural)));
  if (isRefusal(plan)) return plan;
  if (plan.count < ranks) return { refused: `it has ${plan.count} subdomains for ${ranks} ranks` };
  const settings =
    chain && !options.partition ? { strips: plan.count } : { partition: { type: choice.type, ...plan.settings } };
  return { ...plan, settings };
}

function partsOf(plan: PartitionPlan, chain: boolean, { cells }: LinearOperator, context: Context): Int32Array {
  const parts = plan.divide(cells!, context.workspace);
  if (!chain) return parts;
  const chained = chainOf(cells!, parts);
  if (chained.some((part, cell) => part !== parts[cell])) {
    context.warn('Some strips were too thin or too short to part their neighbours, and took cells from later ones.');
  }
  return chained;
}

export function approachOf(
  options: Options,
  demands: Demands,
  system: SystemForecast,
  catalogue: Catalogue,
): PreconditionerApproach | Refusal {
  const { chain, overlap, auxiliary, problems, solves } = demands;
  const plan = partitionFor(options, chain, system, catalogue);
  if (isRefusal(plan)) return plan;
  const { count } = plan;
  const { complex, symmetry, ranks = 1 } = system;
  const volume = system.volume!;
  const inRow = chain ? count : count ** (1 / volume.dimension);
  const across = nodesAlong(volume, system.size) / inRow;
  const growth = 1 + (2 * (overlap + auxiliary)) / across;
  const size = Math.ceil((system.size / count) * growth ** (chain ? 1 : volume.dimension));
  const longest = volume.extent.indexOf(Math.max(...volume.extent));
  const extent = volume.extent.map((length, axis) => (chain && axis !== longest ? length : (length * growth) / inRow));
  const local = { size, complex, symmetry, volume: { ...volume, extent, cells: (volume.cells * size) / system.size } };
  const best = cheapestSolver(options.localSolver, local, catalogue);
  if (isRefusal(best)) return best;
  const total = (unit: keyof Cost): number =>
    (problems * count * (best[unit] + ENTRY[unit] * size * volume.entriesPerRow)) / ranks;
  return {
    needs: ['cells'],
    distributed: true,
    settings: { ...plan.settings, ...demands.settings, localSolver: written(best.choice) },
    seconds: total('seconds'),
    bytes: total('bytes'),
    applySeconds: solves * count * best.solveSeconds,
    iterations: Math.ceil(-Math.log10(system.tolerance) * demands.stepsPerDigit(inRow)),
    async prepare(operator, _tolerance, context) {
      const parts = partsOf(plan, chain, operator, context);
      const network = await Network.of(operator, parts, { overlap, complex }, context);
      return demands.prepare(network, best.choice.create());
    },
  };
}

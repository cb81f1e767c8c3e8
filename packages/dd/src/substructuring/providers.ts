import {
  type Choice,
  type Context,
  type Contribution,
  type Cost,
  type Fields,
  isRefusal,
  type LinearOperator,
  type LocalSolver,
  localSolvers,
  type PreconditionerApproach,
  type Preconditioning,
  preconditioners,
  type Refusal,
  type Settings,
  z,
} from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import { floating } from '../coarse/floating.ts';
import { type CoarseSpace, coarseSpaces, type SubdomainForecast, type VolumeSystem } from '../coarse/slot.ts';
import { type Partitioner, partitions } from '../decomposition/partition.ts';
import { written } from '../options.ts';
import { typicalSubdomain, usualCount } from '../schwarz/forecast.ts';
import { localProblems } from '../schwarz/local-problems.ts';
import { condense, type Condensed } from './condense.ts';
import { interfaceInverse } from './direct.ts';
import { feti } from './feti.ts';
import { type BatchOf, neumannProblems, type NeumannProblems } from './neumann.ts';
import { balanced, neumannNeumann } from './primal.ts';
import { type Scaling, SCALINGS } from './skeleton.ts';

/** Measured rates of one thread. */
const SECONDS_PER_UNKNOWN = 5e-6;
const DENSE_FLOPS_PER_SECOND = 2e9;
const BYTES_PER_SECOND = 8e9;
/** Those that need nothing of a subdomain's inside. */
const INTERFACE_SPACES = ['geneo', 'floating', 'nicolaides'];

interface Options {
  readonly partition: Choice<Partitioner>;
  readonly localSolver: Choice<LocalSolver>;
  readonly weights?: Scaling;
}

interface Work {
  readonly condensed: Condensed;
  readonly operator: LinearOperator;
  readonly solver: LocalSolver;
  readonly batchOf: BatchOf;
  readonly context: Context;
  neumann(): Promise<NeumannProblems>;
}

/** What one method does with the Schur system. */
interface Treatment {
  readonly stepsPerDigit: number;
  /** How many dense matrices of the size of a subdomain's interface it keeps for each. */
  readonly blocks: number;
  readonly settings?: Settings;
  prepare(work: Work): Promise<Preconditioning>;
}

function forecast(
  { size, complex, ranks = 1, tolerance }: VolumeSystem,
  count: number,
  local: SubdomainForecast & { readonly bytes: number },
  { stepsPerDigit, blocks }: Treatment,
): Cost & { applySeconds: number; iterations: number } {
  const held = count / ranks;
  const denseBytes = held * blocks * local.cut ** 2 * (4 + 8 * widthOf(complex));
  const denseSeconds = (blocks * widthOf(complex) ** 2 * local.cut ** 3) / DENSE_FLOPS_PER_SECOND;
  return {
    seconds:
      (size / ranks) * SECONDS_PER_UNKNOWN +
      held * (local.factorSeconds + (local.cut * local.solveSeconds) / 2 + denseSeconds),
    bytes: held * 1.5 * local.bytes + denseBytes,
    applySeconds: denseBytes / BYTES_PER_SECOND,
    iterations: Math.ceil(stepsPerDigit * Math.max(1, -Math.log10(tolerance))),
  };
}

function assess(
  { partition: partitioner, localSolver, weights }: Options,
  system: VolumeSystem,
  treat: (local: SubdomainForecast, across: number) => Treatment | Refusal,
): PreconditionerApproach | Refusal {
  const { volume, ranks = 1 } = system;
  const partition = partitioner.create().plan(volume, usualCount(system));
  if (isRefusal(partition)) return partition;
  if (partition.count < Math.max(2, ranks)) {
    return { refused: `it has ${partition.count} subdomains, and needs at least ${Math.max(2, ranks)}` };
  }
  const solver = localSolver.create();
  const local = typicalSubdomain(system, partition.count, 0, solver);
  const treatment = treat(local, partition.count ** (1 / volume.dimension));
  if (isRefusal(treatment)) return treatment;
  return {
    ...forecast(system, partition.count, local, treatment),
    needs: ['cells'],
    distributed: true,
    definite: system.symmetry === 'definite',
    settings: {
      partition: written(partitioner, partition.settings),
      ...(weights && { weights }),
      ...treatment.settings,
      localSolver: written(localSolver),
    },
    async prepare(operator, _tolerance, context): Promise<Preconditioning> {
      const condensed = await condense(operator, { partition, weights: weights ?? 'stiffness', solver }, context);
      const [cells, { symmetry }, { decomposition }] = [operator.cells!, operator, condensed.vectors];
      const problemOf = localProblems(cells, decomposition);
      const batchOf: BatchOf = (subdomains, passing) => {
        const problems = subdomains.map((subdomain) => problemOf(subdomain, passing.workspace));
        return { problems, cells, symmetry, solver, context: passing };
      };
      const neumann = (): Promise<NeumannProblems> =>
        neumannProblems(condensed, { symmetry, solver }, batchOf, context);
      const made = await treatment.prepare({ condensed, operator, solver, batchOf, context, neumann });
      return { recast: condensed.recast, ...made, partition: decomposition.partition };
    },
  };
}

function substructuring<Own>(
  name: string,
  summary: string,
  own: (fields: Fields) => z.ZodRawShape,
  treat: (options: Own, system: VolumeSystem, local: SubdomainForecast, across: number) => Treatment | Refusal,
): Contribution {
  return preconditioners.provide<Options & Own>(name, {
    summary,
    onlyByName: true,
    options: (fields) =>
      z.strictObject({
        partition: fields.choice(partitions).prefault('graph').describe('How the cells are divided.'),
        ...own(fields),
        localSolver: fields
          .choice(localSolvers)
          .prefault('sparse-lu')
          .describe('The direct solver of the subdomains and of the coarse problem.'),
      }) as z.ZodType as z.ZodType<Options & Own>,
    create: (options) => ({
      assess({ volume, ...rest }) {
        if (!volume || !rest.offers.includes('cells')) return { refused: 'it needs the cells of a volume mesh' };
        const system = { ...rest, volume };
        return assess(options, system, (local, across) => treat(options, system, local, across));
      },
    }),
  });
}

function weightsOption(): z.ZodRawShape {
  return {
    weights: z
      .enum(SCALINGS)
      .prefault('stiffness')
      .describe('How subdomains share an unknown: by the diagonals of their matrices, which suits jumps, or equally.'),
  };
}

const NOT_DEFINITE: Refusal = { refused: 'it needs a positive definite system; schur and neumann-neumann take any' };

export const substructuringMethods: readonly Contribution[] = [
  floating,
  substructuring<{ direct: boolean }>(
    'schur',
    'Eliminates the insides of subdomains, and iterates on their interface.',
    () => ({
      direct: z.boolean().prefault(false).describe('Also factors the interface system, so that one step solves it.'),
    }),
    ({ direct }, { volume }, { cut }, across) => ({
      stepsPerDigit: direct ? 0.1 : across * Math.sqrt(cut),
      blocks: direct ? 4 + 2 * across ** (volume.dimension - 2) * Math.log2(across) : 1,
      settings: { direct },
      prepare: async ({ condensed, operator: { symmetry }, solver, context }) => ({
        precondition: direct ? await interfaceInverse(condensed, symmetry, solver, context) : async (x, y) => y.set(x),
      }),
    }),
  ),
  substructuring(
    'neumann-neumann',
    'Preconditions the interface system by Neumann problems on the subdomains, with no coarse space.',
    weightsOption,
    (_options, { wavelengths }, _local, across) => ({
      stepsPerDigit: 2 * across * (1 + wavelengths),
      blocks: 2,
      prepare: async ({ condensed, neumann }) => ({ precondition: neumannNeumann(condensed, await neumann()) }),
    }),
  ),
  substructuring<{ coarse: Choice<CoarseSpace> }>(
    'bdd',
    'Balancing domain decomposition: Neumann–Neumann with a coarse space, for a definite system.',
    (fields) => ({
      ...weightsOption(),
      coarse: fields
        .choice(coarseSpaces)
        .prefault('geneo')
        .describe(`One of ${INTERFACE_SPACES.join(', ')}.`),
    }),
    ({ coarse }, system, local) => {
      if (system.symmetry !== 'definite') return NOT_DEFINITE;
      const plan = INTERFACE_SPACES.includes(coarse.type) ? coarse.create().assess(system, local) : undefined;
      if (!plan) return { refused: `its coarse space must be one of ${INTERFACE_SPACES.join(', ')}` };
      if (isRefusal(plan)) return plan;
      return {
        stepsPerDigit: 2,
        blocks: 4,
        settings: { coarse: written(coarse, plan.settings) },
        prepare: async ({ condensed, neumann, batchOf, solver, context }) =>
          balanced(condensed, await neumann(), { coarse: plan, solver }, batchOf, context),
      };
    },
  ),
  substructuring(
    'feti',
    'Tears the subdomains apart and iterates on the forces between them, for a definite system.',
    weightsOption,
    (_options, { symmetry }) =>
      symmetry !== 'definite'
        ? NOT_DEFINITE
        : {
            stepsPerDigit: 6,
            blocks: 3,
            prepare: async ({ condensed, neumann, solver, context }) =>
              feti(condensed, await neumann(), solver, context),
          },
  ),
];
